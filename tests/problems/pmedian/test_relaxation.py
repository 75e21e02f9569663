import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fga_deap import PMedian, generate_pmedian
from fga_deap.base import clock
from fga_deap.problems.pmedian import neighbours
from fga_deap.problems.pmedian.bound.relaxation import relax
from tests.problems.pmedian.instances import FORMS, by_highs, cost_matrix, instance, optimum, problems
from tests.problems.pmedian.ruled import all_answers, by_milp, ruled


@settings(max_examples=60)
@given(problems())
def test_the_bound_never_passes_the_optimum(problem):
    relaxation, best = relax(problem), optimum(problem)
    assert 0 <= relaxation.bound <= best
    assert relaxation.bound <= relaxation.target <= best * (1 + 1e-9)
    assert relaxation.openness.sum() == pytest.approx(problem.p)


@pytest.mark.parametrize("form", FORMS)
def test_the_bound_is_close_to_the_lp(form):
    problem = instance(form, 2, 30, 25, 4)
    lp = by_highs(problem, whole=False)
    assert 0.995 * lp - 1e-9 <= problem.bound() <= np.ceil(lp + 1e-6)


@pytest.mark.parametrize("length", [1, 2, 5])
@pytest.mark.parametrize("form", ["whole", "none"])
def test_the_bound_holds_with_short_lists(form, length, monkeypatch):
    monkeypatch.setattr(neighbours, "list_length", lambda _: length)
    problem = instance(form, 0, 12, 12, 3)
    assert problem.bound() <= optimum(problem)


def test_whole_numbers_too_long_for_a_float_are_not_rounded_past_the_optimum():
    problem = PMedian(np.array([[3, 5, 9], [9, 5, 3], [1, 1, 1]]) + 2**60 - 100, 2)
    assert problem.bound() <= problem.value([0, 2])


def test_a_bound_cut_short_is_valid_and_is_not_kept():
    problem = instance("floor", 0, 0, 12, 3)
    with clock.deadline(0):
        assert problem.bound() == 0
    neighbours.neighbours_of(problem)
    with clock.deadline(0):
        early = problem.bound()
    assert early < problem.bound() <= optimum(problem)


def test_the_bound_draws_no_random_numbers():
    before = random.getstate()
    instance("none", 0, 0, 30, 3).bound()
    assert random.getstate() == before


@pytest.mark.parametrize("form", FORMS)
def test_lists_hold_the_cheapest_sites_in_order(form):
    problem = instance(form, 0, 50, 150, 50)
    lists, costs = neighbours.neighbours_of(problem), cost_matrix(problem)
    assert lists.sites.shape[1] < 150
    assert np.array_equal(lists.costs, np.sort(costs)[:, : lists.sites.shape[1]])
    assert np.array_equal(lists.costs, np.take_along_axis(costs, lists.sites, 1))
    assert np.array_equal(lists.sites[*lists.mentions.T], np.repeat(np.arange(150), np.diff(lists.starts)))


def test_lists_that_were_given_up_are_tried_again_only_with_more_time(monkeypatch):
    problem, attempts = PMedian(np.eye(4), 2), []
    monkeypatch.setattr(neighbours, "_build", lambda *_: attempts.append(clock.remaining()))
    for seconds in 100, 50, 200:
        with clock.deadline(seconds):
            assert neighbours.neighbours_of(problem) is None
    assert attempts == pytest.approx([100, 200], abs=20)


def test_p_cannot_change_under_a_kept_bound():
    with pytest.raises(AttributeError):
        PMedian(np.eye(4), 2).p = 3


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_the_bound_with_rules_never_passes_the_optimum(seed):
    if answers := all_answers(problem := ruled(seed)):
        assert problem.bound() <= min(answers.values()) + 1e-9


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"load_factor": 0.95},
        {"opening_cost": 2000},
        {"opening_cost": 900, "p": None},
        {"max_distance": 380},
    ],
)
def test_the_bound_includes_the_rules(more):
    def generated(**more):
        return generate_pmedian(**{"points": 50, "p": 6, "seed": 2, "sites": 24, "max_demand": 9} | more)

    problem = generated(rules=14, **more)
    lp = by_milp(problem, whole=False)
    assert 1.01 * generated().bound() < 0.995 * lp <= problem.bound() <= lp + 1e-6


@pytest.mark.parametrize("stand_in", [2000, 999_999, 10**12, np.inf])
def test_a_stand_in_for_too_far_does_not_spoil_the_bound(stand_in):
    towns = generate_pmedian(70, 12, seed=1, max_demand=99)
    distances = towns.distances.round()
    lp = by_milp(PMedian(distances, 12, towns.demand, max_distance=215), whole=False)
    assert PMedian(np.where(distances > 215, stand_in, distances), 12, towns.demand).bound() >= 0.99 * lp
