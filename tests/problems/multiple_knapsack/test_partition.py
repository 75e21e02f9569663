import tracemalloc

import numpy as np
import pytest
from hypothesis import given

from fga_deap import MultipleKnapsack, generate_multiple_knapsack
from fga_deap.base import clock
from fga_deap.problems.multiple_knapsack.packing import packing_of
from fga_deap.problems.multiple_knapsack.papers.dynamic import dp_population
from fga_deap.problems.multiple_knapsack.papers.partition import greedy_repair, partition_items
from tests.problems.multiple_knapsack.reference import exhaustive, tiny_problems


def start(problem, count):
    """The partition, and the values of the first population, which must be feasible as it is."""
    partition = partition_items(packing_of(problem))
    parts = partition.parts.tolist()
    return parts, [
        problem.value([part if bit else None for part, bit in zip(parts, bits, strict=True)])
        for bits in dp_population(partition, count)
    ]


def test_an_item_goes_where_it_earns_most_until_that_part_is_full():
    problem = MultipleKnapsack([[9, 1, 9, 9, 9], [1, 9, 1, 1, 1]], [1] * 5, [9, 9])
    assert start(problem, 1)[0] == [0, 1, 0, 0, 1]


@given(tiny_problems())
def test_the_dp_equals_exhaustive_search(problem):
    parts, values = start(problem, 7)
    assert np.ptp(np.bincount(parts, minlength=len(problem.capacities))) <= 1
    assert values[0] == max(values) == exhaustive(problem, parts)


@pytest.mark.parametrize("seed", range(3))
def test_the_dp_is_exact_with_weights_near_a_billion(seed):
    weights = np.random.default_rng(seed).integers(10**8, 3 * 10**8, 12)
    problem = MultipleKnapsack(weights + 10**7, weights, [10**9])
    assert start(problem, 1)[1] == [exhaustive(problem)]


def test_a_thinned_table_stays_small_and_good():
    weights = np.random.default_rng(0).integers(10**6, 10**7, 400)
    problem = MultipleKnapsack(weights + 10**5, weights, [10**9])
    start(MultipleKnapsack([1], [1], [1]), 1)  # compiling is not what is measured
    tracemalloc.start()
    values = start(problem, 2)[1]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6 and values[0] > 0.9995 * problem.bound()


def test_the_population_is_varied():
    assert len(set(start(generate_multiple_knapsack(90, 3, seed=1), 30)[1])) > 25


def test_out_of_time_the_population_keeps_its_size():
    problem = generate_multiple_knapsack(90, 3, seed=1)
    with clock.deadline(0):
        values = start(problem, 30)[1]
    assert len(values) == 30 and values[0] > 0.9 * problem.bound()


def test_repair_drops_the_lowest_ratios_of_overfull_knapsacks_only():
    profits = [[10, 2, 9, 0, 0, 0], [0, 0, 0, 1, 1, 1]]
    partition = partition_items(packing_of(MultipleKnapsack(profits, [5, 2, 3, 4, 4, 4], [8, 12])))
    assert greedy_repair([1] * 6, partition) == ([1, 0, 1, 1, 1, 1],)
