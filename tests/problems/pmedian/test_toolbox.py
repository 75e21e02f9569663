import math
import pickle
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fga_deap import InputError, PMedian
from fga_deap.base import clock
from fga_deap.problems.pmedian import costs as costs_module
from fga_deap.problems.pmedian.neighbours import neighbours_of
from fga_deap.problems.pmedian.repair import random_sites
from tests.problems.pmedian.instances import FORMS, instance, is_solution, problems


@given(problems())
def test_fitness_is_the_cost(problem):
    toolbox = problem.toolbox()
    for individual in toolbox.population(n=3):
        assert is_solution(individual, problem)
        assert individual.fitness.weights == (-1.0,)
        assert toolbox.evaluate(individual)[0] == pytest.approx(problem.value(toolbox.decode(individual)))


@given(problems(30))
def test_each_customer_is_assigned_a_nearest_open_site(problem):
    sites, distances = random_sites(problem), problem.distances
    served_by, distance = problem.assignment(sites)
    assert set(served_by) <= set(sites)
    assert distance == pytest.approx(distances[:, sites].min(axis=1))
    assert distance == pytest.approx(distances[np.arange(problem.n_customers), served_by])


@pytest.mark.parametrize("form", FORMS)
def test_neighbour_lists_do_not_change_a_fitness(form):
    problem = instance(form, 1, 70, 200, 80)
    toolbox = problem.toolbox()
    population = [*toolbox.population(n=5), [7] * 80]
    without = list(map(toolbox.evaluate, population))
    neighbours_of(problem)
    assert list(map(toolbox.evaluate, population)) == without


@given(problems(), st.data())
def test_repair_mends_anything_and_keeps_what_is_sound(problem, data):
    genes = st.integers(-3, 12) | st.sampled_from([2.5, math.nan, math.inf, 10**30])
    given_genes = data.draw(st.lists(genes, min_size=problem.p, max_size=problem.p))
    toolbox = problem.toolbox()
    (mended,) = toolbox.repair(list(given_genes))
    assert is_solution(mended, problem)
    assert set(given_genes) & set(range(problem.n_sites)) <= set(mended)
    problem.value(toolbox.decode(given_genes))


@pytest.mark.parametrize(
    ("genes", "message"),
    [([0, 5], "no site 5"), ([-1, 0], "no site -1"), ([0.5, 1], "no site 0.5"), ([0], "1 genes, but p is 2")],
)
def test_evaluate_refuses_what_is_no_solution(genes, message):
    with pytest.raises(InputError, match=message):
        instance("whole", 0, 4, 5, 2).toolbox().evaluate(genes)


def test_genes_too_narrow_for_the_sites_are_refused():
    with pytest.raises(InputError, match="cannot hold 300"):
        instance("none", 0, 0, 300, 2).toolbox().repair(np.zeros(2, np.int8))


def test_a_toolbox_pickles_without_the_lists():
    problem = instance("none", 0, 0, 300, 5)
    neighbours_of(problem)
    pickled = pickle.dumps(problem.toolbox())
    assert len(pickled) < 30_000
    assert pickle.loads(pickled).evaluate([0, 1, 2, 3, 4]) == problem.toolbox().evaluate([0, 1, 2, 3, 4])


def test_promise_steers_the_draw_but_rules_nothing_out():
    problem = PMedian(np.ones((1, 6)), 3)
    drawn = [set(random_sites(problem, [0, 0, 5, 0, 1, 0])) for _ in range(40)]
    assert all(len(sites) == 3 and {2, 4} <= sites for sites in drawn)
    assert set().union(*drawn) == set(range(6))
    assert is_solution(random_sites(problem, [0] * 6), problem)
    for promise, message in ([1, 2], "2 numbers for 6"), ([1, -1, 1, 1, 1, 1], "site 1 is negative"):
        with pytest.raises(InputError, match=message):
            random_sites(problem, promise)


@pytest.mark.parametrize("promise", [None, range(1, 31)])
def test_individuals_are_the_same_one_by_one_and_in_a_batch(promise):
    problem = instance("none", 0, 0, 30, 4)
    singles = [random_sites(problem, promise) for _ in range(3)]
    random.seed(0)
    assert random_sites.batch(3, problem, promise).tolist() == singles


def test_a_long_batch_stops_at_the_deadline(monkeypatch):
    monkeypatch.setattr(costs_module, "_PAIRS_BETWEEN_POLLS", 1)
    with clock.deadline(0):
        costs = costs_module.costs_of(np.array([[0], [1]]), PMedian([[3, 4]], 1))
    assert costs.tolist() == [3, math.inf]
