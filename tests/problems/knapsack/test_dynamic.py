import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems.knapsack.auto.dynamic import count_rules_out
from fga_deap.problems.knapsack.auto.states import search_states
from tests.instances import SEARCH
from tests.problems.knapsack.reference import best_value, random_knapsack, seeds, tops


def by_table(weights, profits, room):
    """The textbook recursion over every capacity."""
    best = np.zeros(room + 1, np.int64)
    for weight, profit in zip(weights, profits, strict=True):
        if weight <= room:
            best[weight:] = np.maximum(best[weight:], best[: room + 1 - weight] + profit)
    return int(best[-1])


def family(seed, most):
    """Pisinger's kinds, and sizes that halve as in Jooken's; sorted by profit over weight."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, most)
    weights = rng.integers(1, 100, count) + (4000 >> rng.integers(1, 9, count)) * (seed % 3 == 0)
    noise = rng.integers(1, 100, count)
    profits = [noise, weights + noise, weights + 10, (weights - 10).clip(1), 3 * -(-weights // 3)][seed % 5]
    order = (-profits / weights).argsort()
    return weights[order], profits[order], int(weights.sum() * rng.uniform(0.1, 0.9))


@given(seeds, st.booleans(), st.sampled_from([1, 7, 2**16]))
def test_states_give_a_choice_that_fits_and_the_optimum_when_complete(seed, heavy_first, width):
    weights, profits, room = family(seed, 150)
    better, _, complete = search_states(weights, profits, room, -1, width, heavy_first)
    assert weights[better].sum() <= room
    assert complete or width < 2**16
    assert not complete or profits[better].sum() == by_table(weights, profits, room)


@given(seeds, st.booleans())
def test_states_find_the_last_unit_and_nothing_past_it(seed, heavy_first):
    weights, profits, room = family(seed, 150)
    best = by_table(weights, profits, room)
    assert profits[search_states(weights, profits, room, best - 1, 2**16, heavy_first).better].sum() == best
    assert search_states(weights, profits, room, best, 2**16, heavy_first).better is None


def test_the_count_never_rules_out_a_better_choice_and_sometimes_settles_the_best():
    settled = 0
    for seed in range(150):
        data = family(seed, 60)
        assert not count_rules_out(*data, by_table(*data) - 1)
        settled += count_rules_out(*data, by_table(*data))
    assert settled > 15


@given(st.builds(random_knapsack, st.integers(1, 14), st.just(1), seeds, tops))
def test_auto_proves_tiny_cases(problem):
    result = fga.solve(problem, SEARCH, seed=1)
    assert (result.value, result.stopped_by) == (best_value(problem), "optimal")


@pytest.mark.parametrize("seed", range(15))
def test_auto_proves_cases_larger_than_a_core_beside_a_resource_that_cannot_run_out(seed):
    weights, profits, room = family(seed, 900)
    problem = fga.Knapsack(profits, [np.ones_like(weights), weights], [2 * len(weights), room])
    result = fga.solve(problem, seed=1)
    assert (result.value, result.stopped_by) == (by_table(weights, profits, room), "optimal")


def test_the_core_reaches_an_item_that_the_lp_dislikes():
    rng = np.random.default_rng(1)
    weights = np.append(rng.integers(10, 13, 600) * 2, 1001)  # only the poor last item fills an odd capacity
    problem = fga.Knapsack(np.append(weights[:-1] * 10, 10_005), weights, 3001)
    assert fga.solve(problem, seed=1).value == 30_005


def test_two_binding_resources_are_refused():
    core = fga.Core.of(fga.generate_knapsack(40, 2, seed=1))
    toolbox = core.toolbox()
    population = toolbox.population(n=3)
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    with pytest.raises(fga.InputError, match="only one resource can run out"):
        fga.dynamic_search(population, core)
