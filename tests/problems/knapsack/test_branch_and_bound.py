import numpy as np
import pytest
from hypothesis import given, settings

from fga_deap import Knapsack, generate_knapsack
from fga_deap.problems.knapsack.auto.branch_and_bound import search
from fga_deap.problems.knapsack.auto.exact_search import NO_TRAIL
from tests.problems.knapsack.reference import best_value, milp_value, small


def searched(problem, floor=-1, budget=10**9):
    best = np.zeros(len(problem.profits), np.int64)
    data = problem.weights.T.copy(), problem.capacities.copy(), problem.profits.copy()
    reached, spent, complete = search(*data, floor, budget, best, NO_TRAIL)
    return reached, spent, complete, np.flatnonzero(best).tolist()


@settings(max_examples=400)
@given(small)
def test_it_equals_exhaustive_search(problem):
    reached, _, complete, solution = searched(problem)
    assert problem.value(solution) == reached
    assert complete or problem.profits.sum() > 10**9  # there, rounding hides a difference of one
    assert not complete or reached == best_value(problem)


@pytest.mark.parametrize("profits", ["correlated", "uncorrelated", "strong"])
def test_it_equals_a_milp(profits):
    problem = generate_knapsack(26, 3, seed=1, profits=profits)
    reached, _, complete, _ = searched(problem)
    assert (reached, complete) == (round(milp_value(problem)), True)
    assert searched(problem, floor=reached - 1)[0] == reached
    assert searched(problem, floor=reached)[2:] == (True, [])


def test_it_claims_no_proof_where_weights_differ_too_much_in_size():
    assert searched(Knapsack([3, 2, 2], [10**4, 9000, 1], 10**4))[::2] == (4, True)
    assert searched(Knapsack([3, 2, 2], [10**7, 9000, 1], 10**7))[::2] == (4, False)


def test_it_stops_at_its_budget_and_claims_nothing():
    _, spent, complete, _ = searched(generate_knapsack(100, 10, seed=1), budget=10**5)
    assert 10**5 <= spent < 2 * 10**5
    assert not complete
