import pickle
import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

import fga_deap as fga
from tests.instances import SEARCH
from tests.problems.multiple_knapsack.reference import exhaustive, plain_optimum, tiny_problems

CASES = Path(__file__).parents[1] / "cases"
PROBLEM = fga.generate_multiple_knapsack(120, 8, seed=1)
ALGORITHMS = {
    "auto": "auto",
    "fuzzy": fga.variant("auto", "fuzzy", fuzzy=True),
    "mga": "mga",
    "random": fga.variant("mga", "random", start="random", mate=fga.cxTwoPoint),
}
each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS.values(), ids=ALGORITHMS)


@given(tiny_problems())
def test_auto_proves_tiny_optima_at_once(problem):
    result = fga.solve(problem, SEARCH, seed=1)
    assert (result.value, result.stopped_by) == (exhaustive(problem), "optimal")
    assert result.generations <= 1


@given(tiny_problems())
def test_mga_holds_the_optimum_of_its_partition(problem):
    parts = fga.recipe(problem, "mga").toolbox.improve.keywords["parts"]
    assert fga.solve(problem, "mga", seed=1, generations=3).value == exhaustive(problem, parts)


@pytest.mark.parametrize("options", [{}, {"correlated": False}, {"correlated": False, "identical": True}])
def test_the_heuristic_alone_finds_the_milp_optimum(options):
    problem = fga.generate_multiple_knapsack(20, 3, seed=2, **options)
    result = fga.solve(problem, fga.variant("auto", "heuristic", intensify=None), seed=1, generations=30)
    assert result.value == round(plain_optimum(problem, whole=True))


@pytest.mark.parametrize(
    ("name", "optimum"), [("huge-capacities", 116), ("item-left-out", 30), ("more-knapsacks-than-items", 5)]
)
def test_awkward_cases(name, optimum):
    problem = fga.read(CASES / f"{name}.json")
    assert fga.solve(problem, SEARCH, seed=1).value == optimum
    assert 0 < fga.solve(problem, "mga", seed=1, generations=20).value <= optimum


@each_algorithm
def test_decimals_fill_exactly_and_one_unit_too_much_does_not(algorithm):
    for weights, capacity, value in ([0.1, 0.2], 0.3, 0.3), ([10**17, 10**17 + 1], 2 * 10**17, 0.2):
        problem = fga.MultipleKnapsack([0.1, 0.2], weights, [capacity])
        assert fga.solve(problem, algorithm, seed=1, generations=5).value == value


def test_rounded_data_is_solved_but_not_called_proved():
    rng = np.random.default_rng(0)
    problem = fga.MultipleKnapsack(rng.random((2, 7)) * 1e-9, rng.random(7) ** 9 * 1e3, [30.1, 70.7])
    result = fga.solve(problem, seed=1)
    assert (result.value, result.stopped_by) == (
        pytest.approx(exhaustive(problem), rel=1e-12, abs=0),
        "stall",
    )


def test_profits_past_a_floats_digits_are_not_called_proved():
    problem = fga.MultipleKnapsack([2**55, 2**55 + 1], [1, 1], [1])
    assert fga.solve(problem, seed=1).stopped_by == "stall"


@pytest.mark.parametrize(
    ("options", "gap"), [({}, 0.1), ({"identical": True}, 0.02), ({"correlated": False}, 0.2)]
)
def test_auto_comes_close_to_the_bound(options, gap):
    assert (
        fga.solve(fga.generate_multiple_knapsack(1000, 20, seed=1, **options), seed=1, generations=8).gap
        < gap
    )


@each_algorithm
def test_a_resumed_run_equals_an_unbroken_one(algorithm, tmp_path):
    whole = fga.solve(PROBLEM, algorithm, seed=4, generations=6)
    fga.solve(PROBLEM, algorithm, seed=4, generations=3, checkpoint=tmp_path / "run")
    resumed = fga.solve(PROBLEM, algorithm, seed=4, generations=6, checkpoint=tmp_path / "run")
    assert (resumed.solution, resumed.evaluations) == (whole.solution, whole.evaluations)


@each_algorithm
def test_a_pickled_toolbox_runs_the_same(algorithm):
    plan, ends = fga.recipe(PROBLEM, algorithm), []
    for toolbox in plan.toolbox, pickle.loads(pickle.dumps(plan.toolbox)):
        random.seed(1)
        ends.append(plan.loop(toolbox.population(n=4), toolbox, ngen=2)[0])
    assert ends[0] == ends[1]


@each_algorithm
def test_with_no_time_there_is_still_an_answer(algorithm):
    result = fga.solve(PROBLEM, algorithm, seed=1, time_limit=1e-9)
    assert 0 < result.value < PROBLEM.bound() <= result.bound


def test_an_unknown_start_is_refused():
    with pytest.raises(fga.InputError, match="start must be"):
        fga.recipe(PROBLEM, "mga", start="lp")


def test_two_workers_give_a_checked_answer_that_repeats():
    first, again = (fga.solve(PROBLEM, seed=1, generations=3, workers=2) for _ in range(2))
    assert first.solution == again.solution
    assert PROBLEM.value(first.solution) > 0.99 * PROBLEM.bound()
