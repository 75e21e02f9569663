import pytest
from hypothesis import given

import fga_deap as fga
from fga_deap.base import clock
from fga_deap.problems.multiple_knapsack.auto import proof
from fga_deap.problems.multiple_knapsack.auto.guide import guide_of
from tests.problems.multiple_knapsack.reference import exhaustive, plain_optimum, solution_of, tiny_problems


@given(tiny_problems())
def test_the_search_equals_exhaustive_search(problem):
    found, complete = proof.search_exactly(guide_of(problem), -1, 50_000)
    assert complete and problem.value(solution_of(found)) == exhaustive(problem)


@pytest.mark.parametrize("options", [{}, {"correlated": False}, {"identical": True}])
def test_the_search_equals_a_milp_however_often_it_pauses(monkeypatch, options):
    monkeypatch.setattr(proof, "_AT_ONCE", 100)
    problem = fga.generate_multiple_knapsack(14, 3, seed=1, **options)
    guide, optimum = guide_of(problem), round(plain_optimum(problem, whole=True))
    for known in 0, optimum - 1:
        found, complete = proof.search_exactly(guide, known, 10**7)
        assert complete and problem.value(solution_of(found)) == optimum
    assert proof.search_exactly(guide, optimum, 10**7) == (None, True)


def test_a_search_cut_short_proves_nothing():
    guide = guide_of(fga.generate_multiple_knapsack(60, 6, seed=1))
    assert not proof.search_exactly(guide, 0, 100)[1]
    with clock.deadline(0):
        assert not proof.search_exactly(guide, 0, 10**9)[1]


def test_on_a_list_the_optimum_replaces_a_member():
    problem = fga.generate_multiple_knapsack(8, 2, seed=1)
    toolbox = problem.toolbox()
    population = proof.branch_and_bound(toolbox.population(n=3), guide_of(problem))
    assert max(map(toolbox.evaluate, population)) == (exhaustive(problem),)
