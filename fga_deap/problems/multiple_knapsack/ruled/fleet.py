"""A multiple knapsack under rules as kernels take it: in exact integers, with the LP's advice."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.decimals import to_integers
from fga_deap.base.errors import InputError
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.packing import at_most
from fga_deap.problems.multiple_knapsack.ruled.prices import prices_of

FAVOURITES = 3


class Sparse(NamedTuple):
    """Line i has the entries `starts[i]:starts[i + 1]`, each with its place `across` the lines."""

    starts: np.ndarray
    across: np.ndarray
    values: np.ndarray


class Fleet(NamedTuple):
    """`profits / scale` are the problem's, and all advice is in their units; only `bound` is not.

    Unless `exact`, the profits had too many digits. Sizes are rounded so that what fits here does fit.
    """

    profits: np.ndarray  # k x n
    weights: np.ndarray  # n x r
    capacities: np.ndarray  # k x r
    by_rule: Sparse
    by_item: Sparse
    limits: np.ndarray  # of the rules' rows
    shares: np.ndarray  # one over a usual amount: of each resource, and then in each row
    prices: np.ndarray  # k x r
    earnings: np.ndarray  # k x n: the profit less the price of the room; -inf where an item may not go
    charges: np.ndarray  # the rules' price for packing an item; -inf if it must be packed
    favourites: np.ndarray  # the knapsacks where each item earns most
    scale: float
    exact: bool
    bound: float


def fleet_of(problem: MultipleKnapsackData) -> Fleet:
    """Solve the LP relaxation, and gather what `anneal_loads` needs. May raise Infeasible."""
    if not isinstance(problem, MultipleKnapsackData):
        raise InputError(f"a fleet needs a MultipleKnapsack, not {type(problem).__name__}")
    advice = prices_of(problem)
    usable = np.where(advice.open, problem.profits, 0)
    integers, scale, exact = to_integers(np.abs(usable))
    profits = np.sign(usable).astype(np.int64) * integers.reshape(usable.shape)
    columns = zip(problem.weight_table, problem.capacity_table.T, strict=True)
    weights, capacities, scales = (
        np.array(part) for part in zip(*(_sizes(*pair) for pair in columns), strict=True)
    )
    prices = advice.room * scale / scales
    earnings = np.where(advice.open, profits - np.einsum("kr,rn->kn", prices, weights), -np.inf)
    ties = np.random.default_rng(0).uniform(0, 1e-7 * max(1, np.abs(profits).max()), earnings.shape)
    favourites = np.argsort(-earnings - ties, axis=0)[np.arange(FAVOURITES) % len(profits)]
    by_rule, by_item, limits, amounts = _rules(problem)
    return Fleet(
        np.array(profits, order="C"),
        np.array(weights.T, order="C"),
        np.array(capacities.T, order="C"),
        by_rule,
        by_item,
        limits,
        1 / np.maximum(np.append(np.abs(weights).mean(axis=1), amounts), 1),
        np.array(prices, order="C"),
        np.array(earnings, order="C"),
        np.where(advice.must, -np.inf, advice.charges * scale),
        np.array(favourites.T, order="C"),
        scale,
        exact,
        float(advice.bound),
    )


def _sizes(weights: np.ndarray, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """One resource in integers, and its scale."""
    # A huge number that only means "no limit" or "never fits" must not cost the others their digits.
    weights = at_most(weights, float(capacities.max()) - float(weights.clip(max=0).sum(dtype=np.float64)))
    capacities = at_most(capacities, float(np.abs(weights).sum(dtype=np.float64)))
    integers, scale, exact = to_integers(np.abs(weights), capacities)
    sizes, limits = np.split(integers, [len(weights)])
    freed = sizes if exact else np.floor(-weights * scale * (1 - 2.0**-51)).astype(np.int64)
    return np.where(weights < 0, -freed, sizes), limits, scale


def _rules(problem: MultipleKnapsackData) -> tuple[Sparse, Sparse, np.ndarray, np.ndarray]:
    """The rules' rows both ways round, their limits, and each row's mean amount."""
    logic, totals = problem.rulebook.rows()
    values, limits = (
        np.append(*pair) for pair in zip(logic.integers()[:2], totals.integers()[:2], strict=True)
    )
    rows, items = (
        np.append(logic.owners, len(logic) + totals.owners),
        np.append(logic.columns, totals.columns),
    )

    def sparse(lines: np.ndarray, across: np.ndarray, count: int) -> Sparse:
        order = np.argsort(lines, kind="stable")
        return Sparse(np.searchsorted(lines[order], np.arange(count + 1)), across[order], values[order])

    by_rule = sparse(rows, items, len(limits))
    amounts = np.bincount(rows, np.abs(values), len(limits)) / np.maximum(np.diff(by_rule.starts), 1)
    return by_rule, sparse(items, rows, problem.profits.shape[1]), limits, amounts
