"""The parts of `auto`."""

import random

import numpy as np
import pytest
from deap import algorithms, tools
from hypothesis import given

import fga_deap as fga
from fga_deap.base.batch import batch_form
from fga_deap.problems.knapsack.auto.core import Core
from fga_deap.problems.knapsack.auto.tabu import tabu_search
from fga_deap.problems.knapsack.relaxation import relax
from tests.problems.knapsack.reference import MEDIUM, any_size, best_value, seeds, small
from tests.tools.kit import applied, containers, random_bits


def evaluated(toolbox, count):
    population = toolbox.population(n=count)
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    return population


@given(small)
def test_regret_bounds_every_string_that_goes_against_the_lp(problem):
    core = Core.of(problem)
    items, count = core.packing.items, len(problem.profits)
    strings = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
    strings = strings[(strings @ problem.weights[:, items].T <= problem.capacities).all(axis=1)]
    regrets = np.where(strings != core.packing.reference[:count], core.regret, 0).sum(axis=1)
    assert (strings @ problem.profits[items] <= core.bound * (1 + 1e-9) - regrets).all()


def test_a_large_problem_keeps_its_least_doubtful_items_fixed():
    problem = fga.generate_knapsack(2000, 3, seed=1)
    relaxation = relax(problem)
    core = Core.of(problem)
    outside = np.setdiff1d(np.arange(2000), core.packing.items)
    assert 200 < len(core.regret) < 400
    assert core.regret.max() <= core.outside == np.abs(relaxation.reduced[outside]).min()
    assert core.packing.fixed.tolist() == outside[relaxation.reduced[outside] > 0].tolist()


@given(any_size, containers, seeds)
def test_tabu_search_is_feasible_and_no_worse_than_repair(problem, container, seed):
    core = Core.of(problem)
    toolbox, string = core.toolbox(), random_bits(len(core.regret))
    repaired = toolbox.repair(list(string))[0]
    toolbox.register("repair", tabu_search, core=core)
    random.seed(seed)
    searched, matrix = applied(toolbox.repair, container, string), np.array([string], np.int8)
    random.seed(seed)
    batch_form(toolbox.repair)(matrix)
    assert matrix[0].tolist() == searched
    assert (
        (problem.value(toolbox.decode(searched)),) == toolbox.evaluate(searched) >= toolbox.evaluate(repaired)
    )


def test_tabu_search_improves_most_new_individuals():
    toolbox = fga.recipe(MEDIUM).toolbox
    gains = [toolbox.evaluate(toolbox.repair(one)[0]) > one.fitness.values for one in evaluated(toolbox, 50)]
    assert sum(gains) > 40


def test_the_mutation_prefers_doubtful_genes():
    toolbox = fga.recipe(fga.generate_knapsack(256, 5, seed=1)).toolbox
    core = toolbox.mutate.keywords["core"]
    flips = np.array([toolbox.mutate([0] * 256, flips=1)[0] for _ in range(1000)])[:, core.doubtful]
    assert (flips.sum(axis=1) == 1).all()
    assert 800 < flips[:, : core.inner].sum() < 950


@given(small.filter(lambda problem: problem.profits.sum() < 10**9))
def test_exact_search_brings_the_optimum_into_a_list(problem):
    toolbox = fga.recipe(problem).toolbox
    population = toolbox.intensify(evaluated(toolbox, 3))
    assert max(problem.value(toolbox.decode(one)) for one in population) == best_value(problem)


def test_exact_search_improves_a_member_where_no_proof_is_in_reach():
    toolbox = fga.recipe(fga.generate_knapsack(400, 10, seed=1)).toolbox
    before = evaluated(toolbox, 10)
    after = toolbox.intensify(list(before))
    ((old, new),) = [pair for pair in zip(before, after, strict=True) if pair[0] is not pair[1]]
    assert toolbox.evaluate(new) > old.fitness.values


def test_exact_search_needs_fitness():
    toolbox = fga.recipe(MEDIUM).toolbox
    with pytest.raises(fga.InputError, match="evaluate the population first"):
        toolbox.intensify(toolbox.population(n=3))


def test_the_parts_run_in_a_stock_loop():
    toolbox, best = fga.recipe(MEDIUM).toolbox, tools.HallOfFame(1)
    flip = toolbox.mutate
    toolbox.register("mutate", lambda individual: toolbox.repair(*flip(individual)))
    algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.9, 1, 10, halloffame=best, verbose=False)
    assert MEDIUM.value(toolbox.decode(best[0])) > 0.99 * MEDIUM.bound()
