import pytest

import fga_deap as fga
from fga_deap.base import clock
from fga_deap.problems.knapsack.auto import large_items
from fga_deap.problems.knapsack.auto.large_items import FREE, decide_large_items
from fga_deap.problems.knapsack.relaxation import relax
from tests.problems.knapsack.reference import milp_value, mixed_sizes

pytestmark = pytest.mark.pulp


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("steps", [1, 1000])
def test_branching_tightens_the_bound_and_keeps_it_valid(seed, steps, monkeypatch):
    monkeypatch.setattr(large_items, "_MOST_STEPS", steps)
    problem = mixed_sizes(150, 3, seed)
    decided, bound = decide_large_items(problem, relax(problem))
    assert milp_value(problem) <= bound < problem.bound()
    assert (decided != FREE).any()
    assert (problem.weights @ (decided == 1) <= problem.capacities).all()


@pytest.mark.parametrize("unit", [1, 100])
def test_auto_comes_near_the_optimum_and_claims_no_proof_by_search_in_a_part(unit):
    whole = mixed_sizes(400, 3, seed=1)
    problem = fga.Knapsack(whole.profits / unit, whole.weights / unit, whole.capacities / unit)
    result = fga.solve(problem, fga.variant("auto", "x", target=None, proof=False), seed=1, generations=100)
    assert 0.9999 * (optimum := milp_value(whole)) / unit < result.value < result.bound
    assert result.stopped_by == "generations"
    proved = fga.solve(problem, seed=1, generations=100)
    assert (proved.stopped_by, round(proved.value * unit)) == ("optimal", round(optimum))


def test_items_of_like_size_are_left_to_the_search():
    problem = fga.generate_knapsack(300, 3, seed=1)
    decided, bound = decide_large_items(problem, relax(problem))
    assert (set(decided), bound) == ({FREE}, problem.bound())


def test_without_time_nothing_is_decided():
    problem = mixed_sizes(150, 3, seed=1)
    relaxation = relax(problem)
    with clock.deadline(0):
        decided, bound = decide_large_items(problem, relaxation)
    assert not (decided == 1).any()
    assert bound >= milp_value(problem)
