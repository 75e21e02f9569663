"""The toolbox functions for knapsacks with rules."""

import pickle
import random
from functools import cache, partial

import numpy as np
import pytest
from deap import algorithms, tools
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems.knapsack.ruled.exact import open_ranges
from fga_deap.problems.knapsack.ruled.pieces import Pieces
from fga_deap.problems.knapsack.ruled.toolbox import coding_toolbox, rounded_lp
from fga_deap.problems.rules.milp import optimise
from tests.problems.knapsack.ruled_reference import all_solutions, tiny_ruled

MIXES = {
    "minimums": (50, 2, {"minimums": 2}),
    "groups": (100, 2, {"groups": 20, "tightness": 0.17}),
    "conflicts": (70, 1, {"conflicts": 300}),
    "dependencies": (130, 2, {"dependencies": 90, "profits": "uncorrelated"}),
    "quantities": (20, 2, {"quantity": 50, "minimums": 1}),
    "everything": (65, 2, {"conflicts": 25, "dependencies": 15, "groups": 4, "minimums": 1, "quantity": 2}),
}


@cache
def mix(name):
    items, resources, options = MIXES[name]
    return fga.generate_knapsack(items, resources, seed=1, **options)


@given(tiny_ruled)
def test_any_string_is_scored_decoded_and_repaired_as_a_feasible_solution(problem):
    values = all_solutions(problem)
    if not values:
        with pytest.raises(fga.Infeasible):
            problem.toolbox()
        return
    toolbox = problem.toolbox()
    for individual in toolbox.population(n=6):
        assert toolbox.feasible(individual)
        individual[:] = [random.randint(0, 1) for _ in individual]
        (value,) = toolbox.evaluate(individual)
        assert value == values[tuple(toolbox.decode(individual))]
        toolbox.repair(individual)
        assert toolbox.feasible(individual)
        assert toolbox.evaluate(individual) == (values[tuple(toolbox.decode(individual))],)


@given(tiny_ruled)
def test_a_search_keeps_a_string_feasible_and_never_loses(problem):
    if values := all_solutions(problem):
        coding = fga.Coding.of(problem)
        toolbox = coding_toolbox(coding)
        for individual in filter(toolbox.feasible, toolbox.population(n=4)):
            before = toolbox.evaluate(individual)
            fga.swap_moves(individual, coding)
            assert toolbox.feasible(individual)
            assert before <= toolbox.evaluate(individual) == (values[tuple(toolbox.decode(individual))],)
            before = toolbox.evaluate(individual)
            assert toolbox.evaluate(*fga.anneal_conflicts(individual, coding, sweeps=40)) >= before
            assert toolbox.feasible(individual)


@given(tiny_ruled)
def test_reduced_costs_fix_nothing_that_a_solution_as_good_needs(problem):
    if values := all_solutions(problem):
        coding = fga.Coding.of(problem)
        for solution, value in values.items():
            (low, high), x = open_ranges(coding, value), coding.model.variables(solution)
            assert ((low <= x) & (x <= high)).all()


@given(st.integers(0, 10**9), st.floats(0, 1), st.floats(0, 1))
def test_every_count_has_a_string(most, in_lp, wanted):
    pieces, shares = Pieces.around(np.array([most * in_lp]), np.array([most]), np.empty(0, int))
    assert shares @ pieces.units == pytest.approx(most * in_lp, abs=1e-5)
    assert len(pieces.units) < 64
    assert pieces.variables(pieces.genes(np.array([int(most * wanted)]))).tolist() == [int(most * wanted)]


@pytest.mark.parametrize("name", MIXES)
def test_the_compiled_searches_alone_reach_the_optimum(name):
    problem = mix(name)
    best = problem.model().value(optimise(problem.model()).x)
    alone = fga.variant("auto", "alone", intensify=None, target=best)
    assert fga.solve(problem, alone, seed=1, generations=300).value == best


def test_auto_anneals_where_conflicts_are_many():
    assert fga.recipe(mix("conflicts")).toolbox.repair.func is fga.anneal_conflicts
    assert fga.recipe(mix("groups")).toolbox.repair.func is not fga.anneal_conflicts


def test_the_milp_proves_a_large_problem_from_its_reduced_costs():
    problem = fga.generate_knapsack(1700, 1, seed=1, profits="uncorrelated", conflicts=300, dependencies=200)
    result = fga.solve(problem, fga.variant("auto", "no target", target=None), seed=1)
    assert (result.stopped_by, result.value) == (
        "optimal",
        problem.model().value(optimise(problem.model()).x),
    )


def test_the_milp_on_a_part_improves_a_weak_search():
    problem = mix("everything")
    coding = fga.Coding.of(problem)
    toolbox = coding_toolbox(coding)
    population = [rounded_lp(coding, doubt=1) for _ in range(2)]
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    before = max(map(toolbox.evaluate, population))
    assert max(map(toolbox.evaluate, fga.milp_near_lp(population, coding, size=30))) > before


def test_a_clash_that_the_lp_cannot_see_is_found_in_a_large_problem():
    plain = fga.generate_knapsack(200, 2, seed=1)
    rules = [fga.Pick(pair, 1, 1) for pair in ([0, 1], [1, 2], [0, 2])]
    with pytest.raises(fga.Infeasible, match="item 0 and item 2"):
        fga.solve(fga.Knapsack(plain.profits, plain.weights, plain.capacities, rules), seed=1)


def test_deaps_own_loop_and_operators_keep_the_rules():
    problem = mix("everything")
    toolbox = problem.toolbox()
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
    population, _ = algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.5, 0.5, 5, verbose=False)
    assert all(one.fitness.values == (problem.value(toolbox.decode(one)),) for one in population)


@pytest.mark.parametrize("name", ["conflicts", "everything"])
def test_a_seed_repeats_through_a_checkpoint_and_the_plan_can_travel(name, tmp_path):
    run = partial(fga.solve, mix(name), seed=3)
    run(generations=2, checkpoint=tmp_path / "run")
    resumed, unbroken = run(generations=4, checkpoint=tmp_path / "run"), run(generations=4)
    assert (resumed.solution, resumed.evaluations) == (unbroken.solution, unbroken.evaluations)
    toolbox = pickle.loads(pickle.dumps(fga.recipe(mix(name)).toolbox))
    assert len(toolbox.improve(toolbox.individual())) == 1


@pytest.mark.parametrize("operator", [fga.mutRegret, fga.swap_moves, fga.anneal_conflicts])
def test_an_operator_checks_its_coding_and_the_length(operator):
    with pytest.raises(fga.InputError, match=r"Coding\.of"):
        operator([0, 1], mix("groups"))
    with pytest.raises(fga.InputError, match="2 genes, but needs 100"):
        operator([0, 1], fga.Coding.of(mix("groups")))


def test_annealing_gains_where_groups_and_dependencies_block_most_moves():
    coding = fga.Coding.of(fga.generate_knapsack(300, 2, seed=1, conflicts=6000, dependencies=80, groups=15))
    toolbox = coding_toolbox(coding)
    start = toolbox.individual()
    (annealed,) = fga.anneal_conflicts(toolbox.clone(start), coding)
    assert toolbox.feasible(annealed)
    assert toolbox.evaluate(annealed) > toolbox.evaluate(start)
