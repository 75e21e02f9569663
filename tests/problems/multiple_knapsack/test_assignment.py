import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fga_deap import InputError, MultipleKnapsack
from tests.problems.multiple_knapsack.reference import solution_of, tiny_problems

ANY_GENES = st.lists(st.integers(-3, 4) | st.sampled_from([65536, -(2**40)]), min_size=6, max_size=6)


@given(tiny_problems(), ANY_GENES)
def test_any_genes_decode_to_a_feasible_solution_worth_their_fitness(problem, genes):
    toolbox, genes = problem.toolbox(), genes[: len(problem.weights)]
    solution = toolbox.decode(genes)
    assert toolbox.evaluate(genes) == (problem.value(solution),)
    assert all(place in (None, gene) for place, gene in zip(solution, genes, strict=True))


@given(tiny_problems(), ANY_GENES)
def test_repair_leaves_no_room_for_another_item(problem, genes):
    (genes,) = problem.toolbox().repair(genes[: len(problem.weights)])
    solution = solution_of(genes)
    problem.value(solution)
    for item in (item for item, place in enumerate(solution) if place is None):
        for knapsack in problem.profits[:, item].nonzero()[0]:
            with pytest.raises(InputError, match="exceeds"):
                problem.value([*solution[:item], knapsack, *solution[item + 1 :]])


@given(tiny_problems())
def test_new_individuals_are_feasible(problem):
    for individual in problem.toolbox().population(n=3):
        problem.value(solution_of(individual))


def test_a_capacity_without_limit_costs_no_digits():
    toolbox = MultipleKnapsack([1, 2], [0.1, 0.2], [0.3, 9e18]).toolbox()
    assert toolbox.decode([0, 0]) == [0, 0]


def test_genes_may_be_real_or_unsigned():
    toolbox = MultipleKnapsack([1, 2, 4], [1, 1, 1], [5, 5]).toolbox()
    assert toolbox.decode([np.nan, 1.0, np.inf]) == [None, 1, None]
    assert toolbox.decode(np.array([0, 255, 1], np.uint8)) == [0, None, 1]


def test_a_wrong_length_is_refused():
    with pytest.raises(InputError, match="2 genes, but there are 3 items"):
        MultipleKnapsack([1, 2, 4], [1, 1, 1], [5]).toolbox().evaluate([0, 0])
