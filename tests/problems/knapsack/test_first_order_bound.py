import pytest

import fga_deap as fga
from fga_deap.problems.knapsack import first_order
from fga_deap.problems.rules.bound import relax


@pytest.fixture(autouse=True)
def _no_simplex(monkeypatch):
    monkeypatch.setattr(first_order, "_SIMPLEX_UP_TO", 0)


@pytest.mark.parametrize(
    "options",
    [
        {"conflicts": 2000},
        {"dependencies": 300, "minimums": 2},
        {"groups": 60, "tightness": 0.17},
        {"quantity": 90},
    ],
)
def test_the_bound_is_at_most_a_hair_above_the_lps(options):
    problem = fga.generate_knapsack(300, 3, seed=1, **options)
    exact = relax(problem.model()).bound
    assert exact * (1 - 1e-12) <= problem.bound() <= exact * 1.0005


def test_rows_that_no_fractions_keep_are_a_clash():
    plain = fga.generate_knapsack(300, 3, seed=1)
    rule = fga.Total(plain.weights[1], at_least=1.01 * plain.capacities[1], name="spend")
    with pytest.raises(fga.Infeasible, match="spend"):
        fga.Knapsack(plain.profits, plain.weights, plain.capacities, [rule]).bound()
