import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems.pmedian import coarse, neighbours
from fga_deap.problems.pmedian.bound.map_dual import MapDual
from fga_deap.problems.pmedian.places.cells import split
from tests.problems.pmedian.instances import cost_matrix, instance

FORMS = "globe", "none", "nearest", "floor", "ceil"


@pytest.fixture
def as_if_large(monkeypatch):
    def shrink():
        monkeypatch.setattr(coarse, "_ENTRIES", 20_000)
        monkeypatch.setattr(neighbours, "_MOST_ENTRIES", 40_000)

    return shrink


@given(st.sampled_from(FORMS), st.integers(0, 999), st.integers(1, 150), st.floats(0.01, 1))
def test_a_site_never_earns_more_than_the_cells_allow(form, seed, cells, reach):
    problem, rng = instance(form, seed, 0, 150, 4), np.random.default_rng(seed)
    counted, axes = problem.demand > 0, problem._metric.by_customer
    labels = split(axes[:, counted], problem.demand[counted].astype(float), cells)
    dual = MapDual(problem, counted, labels, rng.permutation(150))
    prices = (
        rng.uniform(0, reach * problem.distances.max(), labels.max() + 1)[labels] * problem.demand[counted]
    )
    exact = (prices[:, None] - cost_matrix(problem)[counted]).clip(0).sum(axis=0)
    earnings, _ = dual._serve(offers := dual.by_cell(labels, prices), np.zeros(150), np.ones(len(offers)))
    assert (earnings >= exact * (1 - 1e-12)).all()
    if form == "none" and cells == 150:
        assert earnings == pytest.approx(exact, abs=1e-6)


@pytest.mark.parametrize(
    "more",
    [{}, {"p": 1}, {"sites": 300}, {"rules": 6}, {"p": None, "opening_cost": 30_000}, {"max_distance": 330}],
)
def test_the_coarse_search_and_its_bound_come_close_to_the_full_ones(more, as_if_large):
    options = {"points": 600, "p": 6, "seed": 1, "clusters": 9, "max_demand": 9} | more
    full = fga.solve(fga.generate_pmedian(**options), seed=1, generations=5)
    as_if_large()
    problem = fga.generate_pmedian(**options)
    assert fga.recipe(problem).toolbox.improve.func is fga.map_search
    result = fga.solve(problem, seed=1, generations=10)
    assert 0.97 * full.value < result.bound <= full.value * (1 + 1e-9)
    assert result.value < 1.005 * full.value


@pytest.mark.parametrize("places", [1, 3, 50])
def test_points_may_coincide(places, as_if_large):
    as_if_large()
    rng = np.random.default_rng(0)
    problem = fga.PMedian.from_points(rng.random((places, 2))[rng.integers(places, size=600)], 5)
    result = fga.solve(problem, seed=1, generations=3)
    assert coarse.is_large_map(problem) and result.bound <= result.value
    assert (result.value == 0) == (places <= 5)


@pytest.mark.parametrize("form", FORMS)
def test_the_map_search_makes_nothing_worse(form):
    problem = instance(form, 0, 0, 60, 4)
    best = fga.solve(problem, seed=1)
    assert problem.value(fga.map_search(list(best.solution), problem, kicks=3)[0]) == pytest.approx(
        best.value
    )
    with pytest.raises(fga.InputError, match="from_points"):
        fga.map_search([0], fga.PMedian(np.eye(2), 1))


def test_few_depots_among_many_customers_get_cells_even_with_no_time_limit():
    sizes = (10_000, 20), (10_000, 100), (6000, 20)
    assert [coarse.is_large_map(fga.generate_pmedian(*size, seed=1)) for size in sizes] == [
        True,
        False,
        False,
    ]
