"""A Lagrangian lower bound, raised by the volume algorithm (Barahona and Anbil).

Each customer offers a price in place of having to be served exactly once. A site earns what the prices
exceed its costs by, and the p that earn most open. For any prices, their sum less those earnings is a bound.
"""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.metric import Metric, cost_between, costs_from
from fga_deap.problems.pmedian.neighbours import Neighbours, neighbours_of

_MOST_ROUNDS = 3000
_MOST_WORK = 2_000_000_000
_MOST_WEIGHT = 0.2  # of one round in the running averages
_PATIENCE = 20  # failed rounds before the step shrinks
_LEAST_STEP = 1e-5
_SHARE_OF_TIME = 0.3
_ROUNDING_ERROR = 1e-11  # of the sums behind a bound


class Relaxation(NamedTuple):
    """No solution costs less than `bound`, and a fitness of `target` or less is optimal.

    `openness` says for each site, from 0 to 1, how far the relaxed solution opens it.
    """

    bound: float
    target: float
    openness: np.ndarray


_known: WeakKeyDictionary[PMedianData, Relaxation] = WeakKeyDictionary()


@kernel
def _earn(
    metric: Metric,
    lists: Neighbours,
    prices: np.ndarray,
    reach: np.ndarray,
    earnings: np.ndarray,
    row: np.ndarray,
) -> np.int64:
    """Add up the earnings, and note how far down its list each price reaches; returns the work done."""
    length, work = lists.sites.shape[1], np.int64(0)
    for customer in range(len(prices)):
        price, rank = prices[customer], np.uint64(0)
        if price > lists.costs[customer, length - 1]:
            costs_from(metric, customer, row)
            for site in range(len(row)):
                earnings[site] += max(0.0, price - row[site])
            reach[customer], work = -1, work + len(row)
            continue
        while lists.costs[customer, rank] < price:
            earnings[np.uint32(lists.sites[customer, rank])] += price - lists.costs[customer, rank]
            rank += np.uint64(1)
        reach[customer], work = rank, work + np.int64(rank) + 40
    return work


@kernel
def _shortfall(
    metric: Metric,
    lists: Neighbours,
    prices: np.ndarray,
    reach: np.ndarray,
    opened: np.ndarray,
    out: np.ndarray,
) -> None:
    """For each customer, one less the number of open sites that take its price: a subgradient."""
    for customer in range(len(out)):
        out[customer] = 1.0
        if reach[customer] < 0:
            for site in opened:
                out[customer] -= cost_between(metric, customer, site) < prices[customer]
    for site in opened:
        for entry in range(lists.starts[site], lists.starts[site + 1]):
            customer = lists.mentions[entry, 0]
            out[customer] -= lists.mentions[entry, 1] < reach[customer]


class _Dual:
    """The Lagrangian function; it counts its work."""

    def __init__(self, problem: PMedianData, lists: Neighbours) -> None:
        self.metric, self.lists, self.p, self.work = problem._metric, lists, problem.p, 0
        self.reach, self.row = np.empty(problem.n_customers, np.int32), np.empty(problem.n_sites)

    def __call__(self, prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        earnings, shortfall = np.zeros(len(self.row)), np.empty(len(prices))
        self.work += _earn(self.metric, self.lists, prices, self.reach, earnings, self.row)
        opened = earnings.argpartition(-self.p)[-self.p :]
        _shortfall(self.metric, self.lists, prices, self.reach, opened, shortfall)
        paid, earned = float(prices.sum()), float(earnings[opened].sum())
        return paid - earned - _ROUNDING_ERROR * (paid + earned), opened, shortfall


class _Volume:
    """The best prices so far, and running averages of the subgradients and of the open sites."""

    def __init__(self, problem: PMedianData, lists: Neighbours) -> None:
        self.dual, costs = _Dual(problem, lists), lists.costs
        region, last = problem.n_sites // problem.p, costs.shape[1] - 1
        self.lowest = costs[:, 0].copy()
        self.listed = costs[:, last].copy()
        # A price beyond its list takes a look at every site, so only so many may go there.
        self.most_beyond = min(2 * costs.size, _MOST_WORK // 100) // problem.n_sites
        # A price moves in proportion to the costs around its customer, which demand and density vary.
        spread = costs[:, min(region + 1, last)] - self.lowest
        usual = np.median(spread[spread > 0]) if spread.any() else costs[:, last].mean() or 1.0
        self.scale = np.where(problem.demand > 0, np.minimum(spread, 1000 * usual) + usual / 10, 0.0)
        self.prices = np.minimum(costs[:, min(region // 2, last)], self.lowest + self.scale)
        self.value, opened, self.direction = self.dual(self.prices)
        self.openness = np.zeros(problem.n_sites)
        self.openness[opened] = 1
        self.step, self.failures = 0.1, 0

    def advance(self, upper: float) -> bool:
        """Try one step towards `upper`, the cost of some solution; False once no step can help."""
        direction, scale = self.direction, self.scale
        norm = float((direction * direction * scale).sum())
        if norm == 0 or self.step < _LEAST_STEP:
            return False
        # A forbidding cost in that solution must not set the length of a step.
        rise = self.step * min(upper - self.value, max(abs(self.value), scale.sum()) / 10)
        trial = np.maximum(self.prices + rise / norm * scale * direction, self.lowest)
        if np.count_nonzero(trial > self.listed) > self.most_beyond:
            trial, self.most_beyond = np.minimum(trial, self.listed), 0
        value, opened, shortfall = self.dual(trial)
        if value > self.value:
            self.value, self.prices, self.failures = value, trial, 0
            if (shortfall * direction * scale).sum() >= 0:
                self.step = min(2.0, self.step * 1.1)
        else:
            self.failures += 1
            self.step *= 0.66 if self.failures % _PATIENCE == 0 else 1
        turn = shortfall - direction
        shortest = -(turn * direction * scale).sum() / ((turn * turn * scale).sum() or 1.0)
        weight = min(_MOST_WEIGHT, max(_MOST_WEIGHT / 10, shortest))
        direction += weight * turn
        self.openness *= 1 - weight
        self.openness[opened] += weight
        return True


def relax(problem: PMedianData) -> Relaxation:
    """The relaxation. It draws no random numbers, and takes at most a share of the time that is left."""
    if problem in _known:
        return _known[problem]
    relaxation, finished = Relaxation(0.0, 0.0, np.zeros(problem.n_sites)), False
    if problem.p == 1 and problem.n_sites * problem.n_customers <= _MOST_WORK:
        with clock.deadline(_SHARE_OF_TIME * clock.remaining()):
            costs = costs_of(np.arange(problem.n_sites)[:, None], problem)
        relaxation.openness[costs.argmin()] = 1
        if finished := bool(np.isfinite(costs).all()):
            relaxation = _proved(problem, costs.min() * (1 - _ROUNDING_ERROR), relaxation.openness)
    elif lists := neighbours_of(problem):
        with clock.deadline(_SHARE_OF_TIME * clock.remaining()):
            relaxation, finished = _climb(problem, _Volume(problem, lists))
    relaxation.openness.flags.writeable = False
    if finished:
        _known[problem] = relaxation
    return relaxation


def _climb(problem: PMedianData, volume: _Volume) -> tuple[Relaxation, bool]:
    """The relaxation, and whether it had all the time that it wanted."""
    all_open, upper = volume.lowest.sum() * (1 - _ROUNDING_ERROR), np.inf

    def so_far() -> Relaxation:
        return _proved(problem, max(volume.value, all_open), volume.openness)

    for count in range(_MOST_ROUNDS):
        if count % 50 == 0:
            rounded = volume.openness.argpartition(-problem.p)[None, -problem.p :]
            upper = min(upper, costs_of(rounded, problem)[0])
            if upper <= so_far().target:
                break
        if clock.out_of_time():
            return so_far(), False
        if volume.dual.work > _MOST_WORK or not volume.advance(upper):
            break
    return so_far(), True


def _proved(problem: PMedianData, value: float, openness: np.ndarray) -> Relaxation:
    """Where all costs are whole numbers, so is the optimum."""
    whole = problem.distances.dtype.kind == "i" if problem.points is None else problem.rounding != "none"
    if whole and problem.demand.dtype.kind == "i":
        return Relaxation(float(math.ceil(value)), float(math.ceil(value)), openness)
    return Relaxation(float(value), float(value) * (1 + 1e-9), openness)
