"""The search that goes on from generation to generation, its bounds, and HiGHS behind it."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems.knapsack.auto.branch_and_bound import search
from fga_deap.problems.knapsack.auto.cuts import branch_and_cut
from fga_deap.problems.knapsack.auto.ladder import Ladder
from fga_deap.problems.knapsack.toolbox import profit
from tests.problems.knapsack.reference import (
    best_value,
    milp_value,
    mixed_sizes,
    random_knapsack,
    seeds,
    small,
)

HARD = fga.generate_knapsack(250, 10, seed=1)


@st.composite
def awkward(draw):
    """A small problem and its optimum, with decimals, huge numbers, or sizes over many powers of ten."""
    rng = np.random.default_rng(draw(seeds))
    items, resources = draw(st.integers(6, 15)), draw(st.integers(2, 5))
    least, most = draw(st.sampled_from([(0, 1), (0, 4), (0, 7), (0, 13), (6, 6.001), (12, 12.00001)]))
    weights = (10 ** rng.uniform(least, most, (resources, items))).astype(np.int64)
    profits = [weights.sum(axis=0) // resources, rng.integers(1, 50, items)][draw(st.booleans())]
    # Some choice just fits, or just fails to.
    capacities = weights @ (rng.random(items) < 0.5) + rng.integers(-1, 1, resources, endpoint=True)
    whole, unit = fga.Knapsack(profits, weights, capacities.clip(0)), draw(st.sampled_from([1, 100]))
    return fga.Knapsack(profits / unit, weights / unit, whole.capacities / unit), best_value(whole) / unit


def value_of(string, core):
    return profit.batch(string[None], core.packing).item()


def paused_search(problem, floors, budget):
    """The profit reached, whether that is proved, and the calls; `floors` gives the floor of each call."""
    data = problem.weights.T.copy(), problem.capacities.copy(), problem.profits.copy()
    best, trail = np.zeros(len(data[2]), np.int64), np.zeros((3 * len(data[2]) + 5, 2), np.int64)
    reached = -1
    for call in range(10**6):
        floor = max(reached, floors(call))
        reached, _, complete = search(*data, floor, budget, best, trail)
        assert reached == floor or problem.value(np.flatnonzero(best).tolist()) == reached
        if trail[0, 0] == 0:
            break
    return reached, complete, call + 1


@settings(max_examples=300)
@given(small, st.sampled_from([0, 500, 3000]), st.integers(0, 20))
def test_a_search_that_pauses_and_learns_of_better_floors_equals_exhaustive_search(problem, budget, rise):
    best = best_value(problem)
    reached, complete, _ = paused_search(
        problem, lambda call: min(best - 1, best * call * rise // 100 - 1), budget
    )
    assert reached == best if complete else problem.profits.sum() > 10**9


def test_a_search_may_pause_at_every_node():
    problem = fga.generate_knapsack(26, 3, seed=1)
    reached, complete, calls = paused_search(problem, lambda _: -1, 0)
    assert (reached, complete) == (round(milp_value(problem)), True)
    assert calls > 50


def test_a_trail_of_another_search_proves_nothing():
    def run(problem, budget):
        data = problem.weights.T.copy(), problem.capacities.copy(), problem.profits.copy()
        return search(*data, -1, budget, np.zeros(40, np.int64), trail)[2]

    trail = np.zeros((125, 2), np.int64)
    run(fga.generate_knapsack(40, 5, seed=1), 50_000)
    assert trail[0, 0] > 0
    assert (run(fga.generate_knapsack(40, 5, seed=2), 10**9), trail[0, 0]) == (False, 0)


@settings(max_examples=100)
@given(awkward(), st.sampled_from([0, 10**6]))
def test_every_rung_is_a_bound(case, budget):
    (problem, best), record = case, 0.0
    core = fga.Core.of(problem)
    ladder = Ladder(core.bound * (1 + 1e-12))
    while ladder.reached > record and not ladder.broken:
        ladder = Ladder(**json.loads(json.dumps(vars(ladder))))
        if (found := ladder.climb(core, record, budget, False).better) is not None:
            record = value_of(found, core)
        assert record <= best <= max(ladder.reached, record)


@settings(max_examples=80)
@given(awkward(), st.sampled_from([1, 1000]))
def test_highs_gives_a_bound(case, nodes):
    problem, best = case
    core = fga.Core.of(problem)
    start = core.packing.reference[: core.packing.length]
    found, bound = branch_and_cut(core, start, value_of(start, core), nodes)
    assert found is None or value_of(start, core) <= value_of(found, core) <= best
    assert best <= max(bound, value_of(start, core))


@settings(max_examples=40)
@given(awkward())
def test_a_run_claims_nothing_false(case):
    problem, best = case
    result = fga.solve(problem, fga.variant("auto", "weak", size=4, batch=2), seed=1, generations=3)
    assert result.value <= best <= result.bound * (1 + 1e-12)
    assert result.stopped_by != "optimal" or result.value == best


@pytest.mark.parametrize(
    "problem",
    [
        fga.generate_knapsack(40, 4, seed=2, decimals=2),
        fga.generate_knapsack(300, 2, seed=1, profits="uncorrelated"),
        fga.generate_knapsack(200, 20, seed=1, density=0.03),
        mixed_sizes(300, 2, seed=1),
        random_knapsack(30, 3, 2, 10**9),
    ],
    ids=["decimals", "beyond the core", "sparse", "uneven", "large numbers"],
)
def test_it_proves_what_highs_does(problem):
    result = fga.solve(problem, seed=1, generations=2000)
    assert result.stopped_by == "optimal"
    assert result.value == pytest.approx(milp_value(problem), rel=1e-9)


def test_an_unfinished_proof_lowers_the_bound_and_takes_little_time():
    memories = []
    result = fga.solve(
        HARD, seed=1, generations=200, callback=lambda run: memories.append(run.population.memory)
    )
    assert result.value < result.bound < HARD.bound() - 0.2 * (HARD.bound() - result.value)
    assert memories[-1]["proof work"] < 0.25 * 200 * 1_700_000


def test_islands_report_their_bound():
    plan, seen = fga.recipe(HARD), []
    islands = [plan.toolbox.population(n=plan.size) for _ in range(2)]
    fga.eaIslands(islands, plan.toolbox, ngen=4, epoch=2, loop=plan.loop, callback=seen.append)
    assert seen[-1].best < seen[-1].population.memory["bound"] < plan.bound - 1


def test_a_proof_goes_on_from_a_checkpoint(tmp_path):
    problem, path = fga.generate_knapsack(100, 10, seed=2), tmp_path / "run"
    whole = fga.solve(problem, seed=1, generations=2000)
    assert whole.stopped_by == "optimal"
    part = fga.solve(problem, seed=1, generations=whole.generations - 3, checkpoint=path)
    assert part.bound > whole.bound
    rest = fga.solve(problem, seed=1, generations=2000, checkpoint=path)
    assert (rest.stopped_by, rest.generations, rest.solution) == (
        "optimal",
        whole.generations,
        whole.solution,
    )


def test_a_condition_of_the_user_gets_neither_proof_nor_bound():
    problem = fga.generate_knapsack(30, 3, seed=1)
    result = fga.solve(problem, fga.variant("auto", "own", feasible=lambda _: True), seed=1, generations=10)
    assert (result.stopped_by, result.bound) == ("generations", problem.bound())


def test_a_repair_that_spoils_the_optimum_gets_no_proof():
    def empty(individual):
        individual[:] = [0] * len(individual)
        return (individual,)

    problem = fga.generate_knapsack(14, 3, seed=1)
    result = fga.solve(problem, fga.variant("auto", "spoilt", repair=empty), seed=1, generations=5)
    assert (result.stopped_by, result.value, result.bound) == ("generations", 0, best_value(problem))
