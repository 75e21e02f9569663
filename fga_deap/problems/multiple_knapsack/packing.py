"""A multiple knapsack as kernels take it: in exact integers."""

import math
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base.decimals import to_integers
from fga_deap.base.errors import InputError
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData


class Packing(NamedTuple):
    """`profits / scale` are the problem's. They have a single row where the knapsack does not matter.

    `order` lists the items by falling ratio of their best profit to their weight. Unless `exact`, the data
    had too many digits, and was rounded so that what fits here also fits in the problem.
    """

    profits: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    order: np.ndarray
    scale: float
    weight_scale: float
    exact: bool


def by_falling_ratio(profits: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Items by falling profit over weight, the weightless first."""
    with np.errstate(over="ignore"):
        ratios = np.divide(profits, weights, out=np.full(len(weights), np.inf), where=weights > 0)
    return np.argsort(-ratios, kind="stable")


def packing_of(problem: MultipleKnapsackData) -> Packing:
    """The integer form of a problem without rules."""
    if problem.ruled:
        raise InputError(f"this operator cannot honour {', '.join(problem.features)}; use those of `auto`")
    given = problem.distinct_profits
    profits = to_integers(given)
    # A huge number that only means "no limit" or "never fits" must not cost the others their digits.
    weights = at_most(problem.weights, float(problem.capacities.max()))
    capacities = at_most(problem.capacities, float(weights.sum(dtype=np.float64)))
    sizes, table = to_integers(weights, capacities), profits.integers.reshape(given.shape)
    weights, capacities = np.split(sizes.integers, [len(weights)])
    order = by_falling_ratio(table.max(axis=0), weights)
    return Packing(
        table, weights, capacities, order, profits.scale, sizes.scale, profits.exact and sizes.exact
    )


def at_most(values: np.ndarray, enough: float) -> np.ndarray:
    """The values, of which any beyond twice `enough` is cut down to about that."""
    ceiling = 2 * math.ceil(enough) + 1
    return np.minimum(values, ceiling) if ceiling < values.max().item() else values


def optimal_from(problem: MultipleKnapsackData, packing: Any, bound: float) -> float | None:
    """The fitness that `bound` proves optimal; None where floats cannot tell such fitnesses apart."""
    exact = packing.exact or (problem.profits.dtype.kind == "i" and packing.scale == 1)
    if exact and abs(bound) * packing.scale < 2**52:
        step = max(1, int(np.gcd.reduce(packing.profits, axis=None)))
        return math.floor((bound + abs(bound) * 1e-13) * packing.scale) // step * step / packing.scale
    return bound - abs(bound) * 1e-14 if problem.profits.dtype.kind == "f" else None


def check_length(genes: np.ndarray, items: int) -> None:
    """Refuse rows that do not have a gene an item."""
    if genes.shape[1] != items:
        raise InputError(f"an individual has {genes.shape[1]} genes, but there are {items} items")
