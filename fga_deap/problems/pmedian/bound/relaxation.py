"""A Lagrangian lower bound, raised by the volume algorithm (Barahona and Anbil)."""

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.pmedian.bound.dual import ROUNDING_ERROR, Dual
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import check_reach
from fga_deap.problems.pmedian.neighbours import Neighbours, neighbours_of, usual_p
from fga_deap.problems.pmedian.sites import genes_of

_MOST_ROUNDS = 3000
_MOST_WORK = 2_000_000_000
_MOST_WEIGHT = 0.2  # of one round in the running averages
_PATIENCE = 20  # failed rounds before the step shrinks
_LEAST_STEP = 1e-5
_SHARE_OF_TIME = 0.3
_JUMP = 4  # a distance so many times the next shorter one may stand for "too far"


class Relaxation(NamedTuple):
    """No solution costs less than `bound`, and a fitness of `target` or less is optimal.

    `openness` says for each site, from 0 to 1, how far the relaxed solution opens it.
    """

    bound: float
    target: float
    openness: np.ndarray


_known: WeakKeyDictionary[PMedianData, Relaxation] = WeakKeyDictionary()


class _Volume:
    """The best prices so far, and running averages of the subgradients and of the open sites.

    The costs of distances above `longest` do not set the size of a step.
    """

    def __init__(self, problem: PMedianData, lists: Neighbours, longest: float) -> None:
        self.dual, costs, p = Dual(problem, lists), lists.costs, usual_p(problem)
        region, last, rules = problem.n_sites // p, costs.shape[1] - 1, np.zeros(len(self.dual.limits))
        lowest, weighty = costs[:, 0], problem.demand > 0
        self.lowest, self.listed = np.append(lowest, rules), np.append(costs[:, last], rules + np.inf)
        # A price beyond its list takes a look at every site, so only so many may go there.
        self.most_beyond = min(2 * costs.size, _MOST_WORK // 100) // problem.n_sites
        if problem.capacities is not None and costs.shape[1] < problem.n_sites:
            self.most_beyond = 0
        # A price moves in proportion to the costs around its customer, which demand and density vary.
        dearest = np.maximum(lowest, np.where(weighty, longest, 0) * problem.demand)
        spread = np.minimum(costs[:, min(region + 1, last)], dearest) - lowest
        usual = np.median(spread[spread > 0]) if spread.any() else np.minimum(costs[:, last], dearest).mean()
        opening = np.quantile(self.dual.terms.opening[:-1], 0.3) * p / len(costs) / 4
        usual = usual or opening or 1.0
        scale = np.where(
            weighty | problem.ruled, np.minimum(spread, 1000 * usual) + usual / 10 + opening, 0.0
        )
        self.scale = np.append(scale, rules + scale.sum() / p / 4)
        self.prices = np.append(np.minimum(costs[:, min(region // 2, last)], lowest + scale), rules)
        self.value, opened, self.direction = self.dual(self.prices)
        self.openness = np.zeros(problem.n_sites)
        self.openness[opened] = 1
        self.step, self.failures, self.customers = 0.1, 0, len(costs)

    def advance(self, upper: float) -> bool:
        """Try one step towards `upper`, the cost of some solution; False once no step can help."""
        direction, scale, rules = self.direction, self.scale, slice(self.customers, None)
        if len(scale) > self.customers:  # a rule that holds for nothing has no say
            scale = scale.copy()
            scale[rules] *= (self.prices[rules] > 0) | (direction[rules] > 0)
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
    check_reach(problem)
    relaxation, finished = Relaxation(0.0, 0.0, np.zeros(problem.n_sites)), False
    if problem.p == 1 and not problem.ruled and problem.n_sites * problem.n_customers <= _MOST_WORK:
        with clock.deadline(_SHARE_OF_TIME * clock.remaining()):
            costs = costs_of(np.arange(problem.n_sites)[:, None], problem)
        relaxation.openness[costs.argmin()] = 1
        if finished := bool(np.isfinite(costs).all()):
            relaxation = _proved(problem, costs.min() * (1 - ROUNDING_ERROR), relaxation.openness)
    elif lists := neighbours_of(problem):
        with clock.deadline(_SHARE_OF_TIME * clock.remaining()):
            for longest in _longest_distances(problem, lists):
                other, finished, upper = _climb(problem, _Volume(problem, lists, longest))
                relaxation = max(other, relaxation, key=lambda one: one.bound)
                if not finished or upper <= 1.05 * relaxation.target:
                    break
    relaxation.openness.flags.writeable = False
    if finished:
        _known[problem] = relaxation
    return relaxation


def _longest_distances(problem: PMedianData, lists: Neighbours) -> list[float]:
    """Guesses at the longest distance that an answer uses: below a stand-in such as 999999, and above it."""
    customers = np.flatnonzero(problem.demand)[:: max(1, problem.n_customers // 500)]
    costs = lists.costs[customers, : problem.n_sites // usual_p(problem) + 2]
    distances = np.sort(
        (costs / problem.demand[customers, None])[(costs > 0) & (costs < problem._metric.too_far)]
    )
    jumps = np.flatnonzero(distances[1:] > _JUMP * distances[:-1])
    longest = distances.max(initial=0) if problem.ruled else np.inf
    return [*distances[jumps[jumps >= len(distances) // 50][:1]], longest]


def _climb(problem: PMedianData, volume: _Volume) -> tuple[Relaxation, bool, float]:
    """The relaxation, whether it had all the time that it wanted, and the cost of some solution."""
    all_open, upper = volume.lowest.sum() * (1 - ROUNDING_ERROR), problem._metric.too_far

    def so_far() -> Relaxation:
        return _proved(problem, max(volume.value, all_open), volume.openness)

    for count in range(_MOST_ROUNDS):
        if count % 50 == 0:
            if problem.capacities is None:
                p = problem.p or max(1, round(volume.openness.sum()))
                rounded = genes_of(volume.openness.argpartition(-p)[-p:].tolist(), problem)
                upper = min(upper, costs_of(rounded[None], problem)[0])
            if upper <= so_far().target:
                break
        if clock.out_of_time():
            return so_far(), False, upper
        if volume.dual.work > _MOST_WORK or not volume.advance(upper):
            break
    return so_far(), True, upper


def _proved(problem: PMedianData, value: float, openness: np.ndarray) -> Relaxation:
    """Where all costs are whole numbers, so is the optimum. A fitness with a fine in it is no target."""
    value = min(value, problem._metric.too_far * 0.75)
    figures = problem.demand, problem.demand if problem.opening_costs is None else problem.opening_costs
    if problem._places.whole and all(numbers.dtype.kind == "i" for numbers in figures):
        return Relaxation(
            float(math.ceil(value)), min(float(math.ceil(value)), problem._metric.too_far * 0.75), openness
        )
    return Relaxation(float(value), float(value) * (1 + 1e-9), openness)
