"""The parts of `auto` for sparse knapsacks."""

import random

import numpy as np
import pytest
from hypothesis import given, settings

import fga_deap as fga
from fga_deap.base.batch import batch_form
from fga_deap.problems.knapsack.auto.core import Core
from fga_deap.problems.knapsack.auto.groups import cxGroups
from fga_deap.problems.knapsack.auto.messages import _tolls, pass_messages
from fga_deap.problems.knapsack.auto.regions import anneal_regions
from tests.problems.knapsack.reference import any_size, milp_value, optimum, seeds
from tests.tools.kit import applied, containers, outcomes, random_bits

sparse = seeds.map(lambda seed: fga.generate_knapsack(1 + seed % 400, 20, seed=seed, density=0.03))


def parts(problem):
    core = Core.of(problem)
    return core, core.toolbox()


@given(any_size | sparse, containers, seeds)
def test_annealing_is_feasible_and_no_worse_than_repair(problem, container, seed):
    core, toolbox = parts(problem)
    string = random_bits(len(core.regret))
    random.seed(seed)
    annealed, matrix = applied(anneal_regions, container, string, core=core), np.array([string], np.int8)
    random.seed(seed)
    batch_form(anneal_regions)(matrix, core)
    assert matrix[0].tolist() == annealed
    assert problem.value(core.packing.solution(matrix[0])) >= toolbox.evaluate(*toolbox.repair(string))[0]


@given(any_size | sparse, containers, seeds)
def test_crossover_only_exchanges_genes(problem, container, seed):
    core, toolbox = parts(problem)
    parents = np.array(toolbox.population(n=2), np.int8)
    random.seed(seed)
    children = applied(cxGroups, container, *parents.tolist(), core=core)
    assert (np.sum(children, axis=0) == parents.sum(axis=0)).all()
    random.seed(seed)
    batch_form(cxGroups)(parents, core)
    assert parents.tolist() == children


def test_crossover_takes_the_better_side_of_each_independent_difference():
    problem = fga.Knapsack([9, 5, 8, 4], [[3, 3, 0, 0], [0, 0, 3, 3]], [4, 4])
    core, toolbox = parts(problem)
    first, second = ([int(item in chosen) for item in core.packing.items] for chosen in ([0, 3], [1, 2]))
    children = {
        tuple(toolbox.decode(child)) for child, _ in outcomes(cxGroups, first, second, tries=50, core=core)
    }
    assert (0, 2) in children
    assert not children & {(0, 3), (1, 2), (1, 3)}


@given(seeds)
def test_a_toll_is_what_an_item_costs_the_others(seed):
    rng = np.random.default_rng(seed)
    count, room = rng.integers(2, 9), int(rng.integers(30, 120))
    weights, worth = rng.integers(1, 30, count), rng.integers(-20, 50, count).clip(0).astype(np.int32)
    tolls = np.zeros(count, np.int64)
    _tolls(weights, room, worth, np.zeros((count + 4, 512), np.int32), tolls)
    for item, toll in enumerate(tolls):
        others = np.delete(worth, item), np.delete(weights, item)[None]
        assert toll == optimum(*others, room) - optimum(*others, room - weights[item])


@settings(max_examples=30)
@given(any_size | sparse, seeds)
def test_messages_keep_the_members_feasible_and_the_best_as_good(problem, seed):
    core, toolbox = parts(problem)
    random.seed(seed)
    members = toolbox.population(n=3)
    for member in members:
        member.fitness.values = toolbox.evaluate(member)
    before = max(member.fitness.values[0] for member in members)
    after = pass_messages(members, core, sweeps=3)
    assert max(problem.value(core.packing.solution(np.array(member))) for member in after) >= before


@pytest.mark.parametrize("decimals", [0, 2])
def test_messages_beat_annealing(decimals):
    problem = fga.generate_knapsack(600, 60, seed=2, density=0.01, decimals=decimals)
    without = fga.variant("auto", "annealing", messages=False)
    assert (
        fga.solve(problem, seed=1, generations=4).value > fga.solve(problem, without, 1, generations=12).value
    )


def test_auto_finds_the_optimum_of_independent_knapsacks():
    problem = fga.generate_knapsack(400, 40, seed=1, density=0)
    result = fga.solve(problem, seed=1, generations=60)
    assert result.logbook[-1]["crossover"] == "cxGroups"
    assert result.value == pytest.approx(milp_value(problem))
