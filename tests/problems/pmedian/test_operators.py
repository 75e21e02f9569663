import array
import random
from functools import partial

import numpy as np
import pytest
from deap import algorithms, tools
from hypothesis import given

from fga_deap import InputError, PMedian, cxPartiallyMapped, hypermutation, mutHyper
from fga_deap.base import clock, rng
from fga_deap.base.population import Population
from fga_deap.problems.pmedian import neighbours
from fga_deap.problems.pmedian.auto import swap_search as search_module
from fga_deap.problems.pmedian.auto.region_crossover import cxRegion
from fga_deap.problems.pmedian.auto.swap_search import swap_search
from fga_deap.problems.pmedian.repair import random_sites, repair_sites
from tests.problems.pmedian.instances import (
    FORMS,
    best_after_one_swap,
    cost_matrix,
    instance,
    is_solution,
    problems,
)

KICKED = partial(swap_search, kicks=10)


@pytest.mark.parametrize(("seed", "p"), list(enumerate([1, 2, 5, 19, 20])))
def test_hypermutation_follows_its_definition(seed, p):
    problem = instance("whole", seed, 25, 20, p)
    costs, start = cost_matrix(problem), random_sites(problem)
    closed, expected = np.delete(np.arange(20), start), list(start)
    with rng.seeded(None):
        rng.shuffle(rng.streams(1), closed)
    for site in closed.tolist():
        swaps = [[*expected[:slot], site, *expected[slot + 1 :]] for slot in range(p)]
        expected = min([expected, *swaps], key=lambda sites: costs[:, sites].min(axis=1).sum())
    with rng.seeded(None):
        assert mutHyper(list(start), costs.tolist()) == (expected,)
    assert mutHyper(start, problem) == (expected,)


@given(problems(40))
def test_no_search_makes_a_solution_worse(problem):
    for operator in mutHyper, partial(mutHyper, tries=2), swap_search, KICKED:
        individual = random_sites(problem)
        before = problem.value(individual)
        assert operator(individual, problem)[0] is individual
        assert problem.value(individual) <= before


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(("p", "length"), [(1, None), (2, None), (30, None), (30, 20), (60, 8)])
def test_repeated_swap_search_ends_where_no_swap_helps(form, p, length, monkeypatch):
    if length:  # short lists leave many customers beyond them
        monkeypatch.setattr(neighbours, "list_length", lambda _: length)
    problem = instance(form, p, 90, 120, p)
    individual, before = random_sites(problem), None
    while individual != before:
        before = list(individual)
        swap_search(individual, problem)
    assert best_after_one_swap(problem, individual) == pytest.approx(problem.value(individual), rel=1e-9)


@pytest.mark.parametrize("form", ["whole", "floor"])
def test_polling_the_clock_does_not_change_a_search(form, monkeypatch):
    problem = instance(form, 0, 150, 150, 15)
    start = random_sites(problem)
    with rng.seeded(1):
        expected = KICKED(list(start), problem)
    monkeypatch.setattr(search_module, "_WORK_BETWEEN_POLLS", 1)
    with rng.seeded(1):
        assert KICKED(list(start), problem) == expected


def test_a_search_cut_off_at_any_moment_is_no_worse(monkeypatch):
    problem = instance("floor", 0, 0, 40, 6)
    (start,) = swap_search(random_sites(problem), problem, kicks=50)
    monkeypatch.setattr(search_module, "_WORK_BETWEEN_POLLS", 100)
    for polls in range(80):
        monkeypatch.setattr(clock, "out_of_time", partial(next, iter([False] * polls), True))
        assert problem.value(KICKED(list(start), problem)[0]) <= problem.value(start)


def test_kicks_leave_local_optima():
    problem = instance("none", 0, 0, 300, 30)
    (start,) = swap_search(random_sites(problem), problem)
    assert problem.value(swap_search(list(start), problem, kicks=300)[0]) < problem.value(start)


def test_without_room_for_lists_the_search_sweeps(monkeypatch):
    monkeypatch.setattr(neighbours, "_MOST_ENTRIES", 100)
    problem = instance("none", 0, 0, 100, 3)
    start = random_sites(problem)
    assert problem.value(swap_search(list(start), problem)[0]) < problem.value(start)
    assert neighbours.built_neighbours(problem) is None


@given(problems(20))
def test_region_crossover_deals_out_the_parents_sites(problem):
    parents = random_sites(problem), random_sites(problem)
    left, right = cxRegion(*map(list, parents), problem)
    assert is_solution(left, problem) and is_solution(right, problem)
    assert sorted(left + right) == sorted(parents[0] + parents[1])


def test_region_crossover_moves_whole_regions():
    problem = PMedian.from_points([(x, 0) for x in (0, 1, 100, 101, 200, 201, 300, 301)], 4)
    children = {tuple(sorted(cxRegion([0, 2, 4, 6], [7, 5, 3, 1], problem)[0])) for _ in range(60)}
    assert len(children) > 4
    assert all([site // 2 for site in child] == [0, 1, 2, 3] for child in children)


@pytest.mark.parametrize(
    ("operator", "arity"), [(mutHyper, 1), (swap_search, 1), (repair_sites, 1), (cxRegion, 2)]
)
@pytest.mark.parametrize("kind", [list, partial(array.array, "i"), np.array])
def test_wrapper_and_batch_form_agree(operator, arity, kind):
    problem = instance("nearest", 0, 0, 50, 6)
    genes = random_sites.batch(4, problem)
    individuals = [kind(row) for row in genes.tolist()]
    with rng.seeded(None):
        operator.batch(genes, problem)
    for start in range(0, 4, arity):
        operator(*individuals[start : start + arity], problem)
    assert list(map(list, individuals)) == genes.tolist()


@pytest.mark.parametrize(
    "operator", [mutHyper, swap_search, lambda one, problem: cxRegion(one, [0, 1], problem)]
)
@pytest.mark.parametrize(("genes", "message"), [([1, 1], "same site twice"), ([0, 9], "no site 9")])
def test_what_is_no_solution_is_refused(operator, genes, message):
    with pytest.raises(InputError, match=message):
        operator(genes, instance("whole", 0, 4, 5, 2))


@pytest.mark.parametrize("mutate", [mutHyper, KICKED])
@pytest.mark.parametrize("by_region", [False, True])
def test_inside_stock_easimple(mutate, by_region):
    problem = instance("whole", 3, 30, 14, 3)
    toolbox, best = problem.toolbox(), tools.HallOfFame(1)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mate", partial(cxRegion, problem=problem) if by_region else cxPartiallyMapped)
    toolbox.register("mutate", mutate, problem=problem)
    algorithms.eaSimple(toolbox.population(n=10), toolbox, 0.7, 0.3, 6, halloffame=best, verbose=False)
    assert best[0].fitness.values == (best_after_one_swap(problem, best[0]),)


def test_the_hook_takes_a_tenth_at_its_rate():
    problem = instance("none", 0, 0, 60, 8)
    individuals = problem.toolbox().population(n=30)
    assert sum(one not in individuals for one in hypermutation(list(individuals), problem)) == 3

    def acts(generation, rate):
        population = Population.of(individuals)
        population.generation, population.scores[:] = generation, 0
        hypermutation.batch(population, problem, rate)
        return np.isnan(population.scores).any()

    random.seed(1)
    assert acts(1, 1e-9) and not acts(2, 1e-9) and not acts(1, 0)
    assert 10 < sum(acts(2, 0.25) for _ in range(100)) < 40
    with pytest.raises(InputError, match="rate"):
        hypermutation(individuals, problem, 2)
