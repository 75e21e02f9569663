"""The LP relaxation of a knapsack: its bound, its duals, and what they say about each item."""

import math
from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.decimals import to_integers
from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.linear import Programme, Row, affordable

_SAMPLE_EVERY = 8


class Relaxation(NamedTuple):
    """`bound` follows from the duals alone, so it holds even where time cut the LP short."""

    bound: float
    target: float  # a profit this high is optimal
    step: float  # every total profit is a multiple of this; 0 if there is no such number
    x: np.ndarray
    prices: np.ndarray  # the duals: what a unit of each resource is worth
    reduced: np.ndarray  # each item's profit less its weights at the duals' prices
    utility: np.ndarray  # its profit over those priced weights


def _heaviest(problem: KnapsackData) -> np.ndarray:
    """Each resource's greatest weight that fits: a huge one, meant to forbid its item, must set no scale."""
    weights = problem.weights
    fitting = weights.max(axis=1, where=weights <= problem.capacities[:, None], initial=0)
    heaviest = np.where(fitting > 0, fitting, weights.max(axis=1))
    return np.where(heaviest > 0, heaviest, 1.0)


def scaled(problem: KnapsackData) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Profits, weights and capacities, with the greatest profit and each row's `_heaviest` at 1."""
    heaviest = _heaviest(problem)
    with np.errstate(over="ignore"):
        weights = np.minimum(problem.weights / heaviest[:, None], 1e12)
        capacities = np.minimum(problem.capacities / heaviest, weights.sum(axis=1) + 1)
    return problem.profits / (float(problem.profits.max()) or 1.0), weights, capacities


def resource_rows(weights: np.ndarray, capacities: np.ndarray) -> list[Row]:
    """An LP row for each resource."""
    return [
        Row(row.nonzero()[0], row[row != 0], limit) for row, limit in zip(weights, capacities, strict=True)
    ]


def binds_once(problem: KnapsackData) -> bool:
    """Whether just one resource can run out."""
    totals = problem.weights.sum(axis=1, dtype=np.float64)
    return np.count_nonzero(totals > problem.capacities * (1 - 1e-9)) == 1


def relax(problem: KnapsackData, by_sorting: bool = False) -> Relaxation:
    """Solve the relaxation, as far as the deadline allows. Sorting does that if one resource binds."""
    profits, weights, capacities = scaled(problem)
    x, prices = (_sort if by_sorting else _sift)(profits, weights, capacities)
    unit = float(problem.profits.max())
    priced = prices @ weights
    reduced = problem.profits - unit * priced
    bound = unit * float(prices @ capacities) + float(reduced[reduced > 0].sum())
    integers, scale, exact = to_integers(problem.profits)
    step = int(np.gcd.reduce(integers)) / scale if exact else 0.0
    ceiling = bound + 1e-14 * (bound + float(problem.profits[reduced > 0].sum(dtype=np.float64)))
    target = target_under(ceiling, step)
    # The small terms order the items that use only resources without a price.
    utility = profits / (priced + 1e-9 * weights.mean(axis=0) + 1e-30)
    return Relaxation(bound, target, step, x, unit * prices / _heaviest(problem), reduced, utility)


def target_under(bound: float, step: float) -> float:
    """The profit from which a solution is optimal, if every total is a multiple of `step`."""
    return (math.floor(bound / step) - 0.5) * step if step else bound


def _dual_value(
    prices: np.ndarray, profits: np.ndarray, weights: np.ndarray, capacities: np.ndarray
) -> float:
    return float(prices @ capacities + np.maximum(profits - prices @ weights, 0).sum())


def _sift(profits: np.ndarray, weights: np.ndarray, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The solution and the prices. Of many items, only the doubtful ones enter the LP."""
    resources, items = weights.shape
    width = int(3 * math.sqrt(weights.size)) + 5 * resources
    if weights.size <= 20_000 or items <= 3 * width:
        best, free = _sort(profits, weights, capacities)[1], np.ones(items, bool)
    else:
        sample = np.random.default_rng(0).permutation(items)[: items // _SAMPLE_EVERY]
        best = _sift(profits[sample], weights[:, sample], capacities / _SAMPLE_EVERY)[1]
        free = np.zeros(items, bool)
        free[np.abs(profits - best @ weights).argsort(kind="stable")[:width]] = True
    reduced = profits - best @ weights
    order = np.flatnonzero(~free & (reduced > 0))
    order = order[(-reduced[order]).argsort(kind="stable")]
    free[order[(weights[:, order].cumsum(axis=1) > capacities[:, None]).any(axis=0)]] = True
    x = (reduced > 0).astype(np.float64)
    # A variable costs PuLP as much as eight coefficients.
    while affordable(int(np.count_nonzero(weights[:, free]) + 8 * free.sum())):
        room = np.maximum(capacities - weights @ np.where(free, 0, x), 0)
        solution = Programme(profits[free], resource_rows(weights[:, free], room)).solve()
        best = min(solution.prices, best, key=lambda one: _dual_value(one, profits, weights, capacities))
        if not solution.optimal:
            break
        x[free] = solution.x
        regret = np.where(free, 0, (1 - 2 * x) * (profits - solution.prices @ weights))
        misplaced = (-regret).argsort(kind="stable")[: min(width, np.count_nonzero(regret > 1e-11))]
        if len(misplaced) == 0:
            return x, solution.prices
        if clock.out_of_time():
            break
        free[misplaced] = True
    return x, best


def _sort(profits: np.ndarray, weights: np.ndarray, capacities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The solution and the prices for the one constraint that adds up the shares of all capacities."""
    shares = np.where(weights.sum(axis=1) > capacities, 1 / np.maximum(capacities, 1e-9), 0)
    size = shares @ weights
    ratios = profits / np.maximum(size, 1e-30)
    order = (-ratios).argsort(kind="stable")
    excess = size[order].cumsum() - shares @ capacities
    beyond, x = order[excess > 0], np.empty(len(order))
    x[order] = (1 - excess / np.maximum(size[order], 1e-30)).clip(0, 1)
    return x, shares * (ratios[beyond[0]] if len(beyond) else 0)
