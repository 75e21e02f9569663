import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import fga_deap as fga
from fga_deap.base import clock
from fga_deap.problems.rules.bound import relax
from fga_deap.problems.rules.milp import optimise
from tests.problems.rules.reference import choice_model, keeps, random_rules, typed

pytestmark = pytest.mark.pulp


def best_of_all(profits, rules, most=1):
    feasible = (x for x in product(range(most + 1), repeat=len(profits)) if all(keeps(r, x) for r in rules))
    return max((sum(typed(p) * n for p, n in zip(profits, x, strict=True)) for x in feasible), default=None)


def hard_model():
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (20, 150))
    rules = [fga.Total(row, at_most=row.sum() // 4) for row in weights]
    return choice_model(weights.mean(axis=0).astype(int) + rng.integers(0, 500, 150), rules)


@pytest.mark.parametrize("seed", range(60))
def test_the_milp_and_the_bound_agree_with_exhaustive_search(seed):
    rng = random.Random(seed)
    profits = [rng.randint(-5, 20) / rng.choice([1, 4]) for _ in range(7)]
    rules = random_rules(rng, 7, 7)
    model, best = choice_model(profits, rules), best_of_all(profits, rules)
    x, bound, proved = optimise(model)
    assert proved
    if best is None:
        assert x is None
        return
    assert all(keeps(rule, x) for rule in rules)
    assert model.value(x) == bound == best <= relax(model).bound
    least = replace(model, objective=-model.objective, maximise=False)
    assert relax(least).bound <= optimise(least).bound == -best


@pytest.mark.parametrize("most", [1, 2])
@pytest.mark.parametrize("base", [10**7, 10**12, 10**17, 0.1])
def test_no_tolerance_lets_an_answer_through_or_hides_one(base, most):
    rng = random.Random(1)
    step = 1 if base > 1 else 1e-13
    weights = [round(base + step * rng.randint(0, 5), 14) for _ in range(6)]
    profits = [10 + round((weight - base) / step) for weight in weights]
    rules = [fga.Total(weights, at_most=round(3 * base + 6 * step, 14))]
    model = choice_model(profits, rules, most=most)
    x, _, proved = optimise(model)
    assert keeps(rules[0], x)
    assert proved and model.value(x) == best_of_all(profits, rules, most)


def test_gains_too_fine_for_floats_are_not_called_proved():
    outcome = optimise(choice_model([10**17, 10**17 + 1, 5], [fga.Pick([0, 1], at_most=1)]))
    assert outcome.x is not None and not outcome.proved and outcome.bound >= 10**17 + 6


def test_ranges_fix_variables():
    model = choice_model([5, 4, 3, 2], [fga.Pick(range(4), at_most=2)])
    assert optimise(model, low=[0, 0, 0, 1], high=[0, 1, 1, 1]).x.tolist() == [0, 1, 0, 1]


def test_a_limit_on_nodes_repeats_and_one_on_time_ends_the_search():
    model = hard_model()
    with clock.deadline(0.05):
        assert not optimise(model).proved and clock.state.cut_short
    low, high = np.zeros(150), np.arange(150) < 45
    first, second = (optimise(model, low=low, high=high, nodes=1) for _ in range(2))
    assert first.x.tolist() == second.x.tolist() and first.bound == second.bound


def test_the_bound_is_the_lp_s():
    from scipy.optimize import linprog

    model = hard_model()
    rows = model.rows[1]
    lp = linprog(-model.objective, rows.matrix(150), rows.limits, bounds=(0, 1))
    assert relax(model).bound == pytest.approx(-lp.fun, rel=1e-9)
