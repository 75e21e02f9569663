"""A Lagrangian lower bound, and how far the relaxed solution opens each site."""

from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.pmedian.bound.dual import ROUNDING_ERROR
from fga_deap.problems.pmedian.bound.list_dual import ListDual
from fga_deap.problems.pmedian.bound.map_dual import MapDual
from fga_deap.problems.pmedian.bound.volume import Volume
from fga_deap.problems.pmedian.coarse import Coarse, coarse_of, is_large_map
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import check_reach
from fga_deap.problems.pmedian.neighbours import Neighbours, neighbours_of, usual_p
from fga_deap.problems.pmedian.places.cells import split
from fga_deap.problems.pmedian.sites import genes_of

_MOST_ROUNDS = 3000
_MOST_WORK = 2_000_000_000
_SHARE_OF_TIME = 0.3
_MAP_SEARCH_SECONDS = 2.0  # that the bound of a large map leaves to the search in any case
_MOST_MAP_ROUNDS = 150
_JUMP = 4  # a distance so many times the next shorter one may stand for "too far"


class Relaxation(NamedTuple):
    """No solution costs less than `bound`, and a fitness of `target` or less is optimal.

    `openness` says for each site, from 0 to 1, how far the relaxed solution opens it. `prices` and their
    `scale` are where the volume algorithm ended, if it ran on the lists.
    """

    bound: float
    target: float
    openness: np.ndarray
    prices: np.ndarray = np.empty(0)
    scale: np.ndarray = np.empty(0)


_known: WeakKeyDictionary[PMedianData, Relaxation] = WeakKeyDictionary()


def relax(problem: PMedianData, work: int = _MOST_WORK) -> Relaxation:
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
    elif is_large_map(problem):
        if not clock.out_of_time():
            relaxation, finished = _on_a_map(problem)
    elif lists := neighbours_of(problem):
        with clock.deadline(_SHARE_OF_TIME * clock.remaining()):
            for longest in _longest_distances(problem, lists):
                other, finished, upper = _climb(problem, _start(problem, lists, longest), work)
                relaxation = max(other, relaxation, key=lambda one: one.bound)
                if not finished or upper <= 1.05 * relaxation.target:
                    break
    relaxation.openness.flags.writeable = False
    if finished:
        _known[problem] = relaxation
    return relaxation


def _on_a_map(problem: PMedianData) -> tuple[Relaxation, bool]:
    """The coarse map's openness, and a bound of the real one that sets out from the coarse map's prices."""
    coarse, openness = coarse_of(problem), np.zeros(problem.n_sites)
    rough = relax(coarse.problem, _MOST_WORK // 3)
    openness[coarse.sites] = rough.openness
    if clock.out_of_time() or not (len(rough.prices) or usual_p(problem) == 1):
        return Relaxation(0.0, 0.0, openness), False
    with clock.deadline(_SHARE_OF_TIME * (clock.remaining() - _MAP_SEARCH_SECONDS)):
        volume, guess = _start_on_a_map(problem, coarse, rough), rough.bound * coarse.unit
        for _ in range(_MOST_MAP_ROUNDS):
            if abs(volume.value / (guess or 1) - 1) < 0.003 or volume.dual.work > 4 * _MOST_WORK:
                break
            if clock.out_of_time() or not volume.advance(1.01 * max(guess, volume.value)):
                break
        finished = not clock.out_of_time() and coarse.problem in _known
    return _proved(problem, max(0.0, volume.value), openness), finished


def _start_on_a_map(problem: PMedianData, coarse: Coarse, rough: Relaxation) -> Volume:
    demand, small, p = problem._metric.demand, coarse.problem, usual_p(problem)
    counted = demand > 0
    cells, parents = coarse.cell[counted], np.unique(coarse.cell[counted], return_inverse=True)[1]
    labels = split(problem._metric.by_customer[:, counted], demand[counted], 250 * p + 2000, parents)
    by_unit = np.full((2, small.n_customers), problem._places.longest())  # so that one site serves all
    if len(rough.prices):
        by_unit = np.array([rough.prices, rough.scale])[:, : small.n_customers] / small.demand
    dual = MapDual(problem, counted, labels, coarse.tree.indices)
    prices, scale = (dual.by_cell(labels, figures[cells] * demand[counted]) for figures in by_unit)
    return Volume(dual, *dual.with_rules(prices, scale, p), step=0.03)


def _start(problem: PMedianData, lists: Neighbours, longest: float) -> Volume:
    """The costs of distances above `longest` do not set the size of a step."""
    dual, costs, p = ListDual(problem, lists), lists.costs, usual_p(problem)
    region, last = problem.n_sites // p, costs.shape[1] - 1
    lowest, weighty = costs[:, 0], problem.demand > 0
    # A price moves in proportion to the costs around its customer, which demand and density vary.
    dearest = np.maximum(lowest, np.where(weighty, longest, 0) * problem.demand)
    spread = np.minimum(costs[:, min(region + 1, last)], dearest) - lowest
    usual = np.median(spread[spread > 0]) if spread.any() else np.minimum(costs[:, last], dearest).mean()
    opening = np.quantile(dual.terms.opening[:-1], 0.3) * p / len(costs) / 4
    usual = usual or opening or 1.0
    scale = np.where(weighty | problem.ruled, np.minimum(spread, 1000 * usual) + usual / 10 + opening, 0.0)
    return Volume(
        dual, *dual.with_rules(np.minimum(costs[:, min(region // 2, last)], lowest + scale), scale, p)
    )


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


def _climb(problem: PMedianData, volume: Volume, work: int) -> tuple[Relaxation, bool, float]:
    """The relaxation, whether it had all the time that it wanted, and the cost of some solution."""
    all_open, upper = volume.dual.lowest.sum() * (1 - ROUNDING_ERROR), problem._metric.too_far

    def so_far() -> Relaxation:
        relaxation = _proved(problem, max(volume.value, all_open), volume.openness)
        return relaxation._replace(prices=volume.prices, scale=volume.scale)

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
        if volume.dual.work > work or not volume.advance(upper):
            break
    return so_far(), True, upper


def _all_whole(problem: PMedianData) -> bool:
    opening = problem.demand if problem.opening_costs is None else problem.opening_costs
    return problem._places.whole and problem.demand.dtype.kind == opening.dtype.kind == "i"


def target_of(problem: PMedianData, bound: Any) -> Any:
    """The cost up to which a bound proves an answer. Where all costs are whole numbers, so is the optimum."""
    return np.ceil(bound) if _all_whole(problem) else bound * (1 + 1e-9)


def _proved(problem: PMedianData, value: float, openness: np.ndarray) -> Relaxation:
    value = min(value, problem._metric.too_far / 2)  # a fitness with a fine in it must not reach the target
    target = float(target_of(problem, value))
    return Relaxation(
        target if _all_whole(problem) else float(value), min(target, 0.75 * problem._metric.too_far), openness
    )
