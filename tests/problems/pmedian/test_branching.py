import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.base import clock
from fga_deap.problems.pmedian.bound.branching import branch_and_bound
from fga_deap.problems.pmedian.bound.relaxation import relax
from tests.problems.pmedian.instances import FORMS, instance, optimum
from tests.problems.pmedian.ruled import all_answers, ruled


def check(problem, best, margin):
    """From a worse answer it finds the optimum, and below that nothing. Rough prices make it branch."""
    relaxation = relax(problem, work=0)
    genes, proved = branch_and_bound(problem, relaxation, best + margin, 10**11)
    assert proved and problem.toolbox().evaluate(genes)[0] == pytest.approx(best)
    assert branch_and_bound(problem, relaxation, best - 1e-6, 10**11) == (None, True)


@given(st.sampled_from(FORMS), st.integers(0, 999), st.integers(2, 5), st.sampled_from([1, 500]))
def test_a_proof_equals_exhaustive_search(form, seed, p, margin):
    problem = instance(form, seed, 20, 12, p)
    check(problem, optimum(problem), margin)


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_a_proof_under_rules_equals_exhaustive_search(seed):
    problem = ruled(seed, 8, 7, without=["capacities"])
    if problem.ruled and (answers := all_answers(problem)):
        check(problem, min(answers.values()), 0.5)


def test_nothing_is_proved_without_the_work_or_the_time():
    problem = instance("whole", 0, 60, 40, 5)
    assert not branch_and_bound(problem, relax(problem), np.inf, 1).proved
    with clock.deadline(0):
        assert not branch_and_bound(problem, relax(problem), np.inf, 10**11).proved


def test_more_generations_buy_a_proof_that_the_bound_does_not_give():
    problem = instance("whole", 0, 60, 20, 3)
    result = fga.solve(problem, seed=1, generations=1000)
    assert problem.bound() < result.bound == result.value == optimum(problem)
    assert result.stopped_by == "optimal"


def test_on_a_list_the_hook_puts_the_optimum_in():
    problem = instance("whole", 0, 25, 14, 3)
    population = fga.exact_sites(problem.toolbox().population(n=3), problem)
    assert min(map(problem.value, population)) == optimum(problem)
