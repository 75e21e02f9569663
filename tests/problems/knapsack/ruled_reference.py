"""Tiny knapsacks with random rules, quantities and signs, and all their solutions by exhaustive search."""

import itertools
import random

from hypothesis import strategies as st

import fga_deap as fga
from tests.problems.rules.reference import keeps, random_rules, typed


def random_ruled(seed):
    rng = random.Random(seed)
    several, lowest, unit = rng.random() < 0.4, rng.choice([0, -4]), rng.choice([1, 10])
    count = rng.randint(1, 4 if several else 7)
    quantities = [rng.randint(0, 4) for _ in range(count)] if several else None
    weights = [[rng.randint(lowest, 9) / unit for _ in range(count)] for _ in range(rng.randint(1, 3))]
    capacities = [rng.randint(-2 * (min(row) < 0), 6 * count) / unit for row in weights]
    profits = [rng.randint(lowest, 12) / rng.choice([1, unit]) for _ in range(count)]
    return fga.Knapsack(
        profits, weights, capacities, random_rules(rng, count, 3) or [fga.Pick([0])], quantities
    )


def all_solutions(problem):
    """The value of each feasible solution, which is a tuple."""

    def total(amounts, units):
        return sum(typed(amount) * count for amount, count in zip(amounts.tolist(), units, strict=True))

    most = [1] * len(problem.profits) if problem.quantities is None else problem.quantities
    limits = list(zip(problem.weights, problem.capacities.tolist(), strict=True))
    return {
        tuple(item for item, count in enumerate(units) for _ in range(count)): float(
            total(problem.profits, units)
        )
        for units in itertools.product(*(range(top + 1) for top in most))
        if all(total(row, units) <= typed(limit) for row, limit in limits)
        and all(keeps(rule, units) for rule in problem.rules)
    }


tiny_ruled = st.builds(random_ruled, st.integers(0, 10**6))
