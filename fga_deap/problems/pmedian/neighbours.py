"""Each customer's cheapest sites, in order. They make a step cost the size of a region, not of the map."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.metric import MATRIX, Metric, cost_between, costs_from

_MOST_ENTRIES = 24_000_000  # of 20 bytes each
_ENTRIES_BETWEEN_POLLS = 200_000
_SAMPLE = 50
_SHARE_OF_TIME = 0.6
_REGIONS = 8  # a list spans so many regions of average size


class Neighbours(NamedTuple):
    """`sites` and their `costs`, a row a customer. Whoever needs more than a row holds asks the metric.

    The entries that name a site are `mentions[starts[site]:starts[site + 1]]`, as (customer, rank).
    """

    sites: np.ndarray
    costs: np.ndarray
    starts: np.ndarray
    mentions: np.ndarray


NO_LISTS = Neighbours(
    np.empty((0, 0), np.int32), np.empty((0, 0)), np.empty(0, np.int64), np.empty((0, 2), np.int32)
)

# Not on the problem itself, or the lists would be pickled with it.
_built: WeakKeyDictionary[PMedianData, Neighbours] = WeakKeyDictionary()
_guessed: WeakKeyDictionary[PMedianData, int] = WeakKeyDictionary()
_too_few_seconds: WeakKeyDictionary[PMedianData, float] = WeakKeyDictionary()


def usual_p(problem: PMedianData) -> int:
    """`p`, or where that is free a guess at it, from the costs of some customers."""
    if problem.p:
        return problem.p
    if problem not in _guessed:
        sample = range(0, problem.n_customers, max(1, problem.n_customers // _SAMPLE))
        by_rank, row = np.zeros(problem.n_sites), np.empty(problem.n_sites)
        for customer in sample:
            costs_from(problem._metric, customer, row)
            by_rank += np.sort(row.clip(0, 2 * row[row < problem._metric.too_far].max(initial=0)))
        counts = np.arange(1, problem.n_sites + 1)
        travel = by_rank[problem.n_sites // (2 * counts)] * problem.n_customers / len(sample)
        assert problem.opening_costs is not None
        guess = 1 + (travel + counts * np.quantile(problem.opening_costs, 0.3)).argmin()
        _guessed[problem] = max(int(guess), int(problem.rulebook.required.sum()))
    return _guessed[problem]


def list_length(problem: PMedianData) -> int:
    """How many sites a customer's list holds."""
    wanted = _REGIONS * problem.n_sites // usual_p(problem) + 32
    wanted = min(wanted, problem._places.most_in_reach() + 1)
    return max(1, min(problem.n_sites, wanted, _MOST_ENTRIES // problem.n_customers))


def lists_suffice(problem: PMedianData) -> bool:
    """Whether most lists reach the second nearest median; with many customers and a small p they do not."""
    return list_length(problem) >= min(
        problem._places.most_in_reach(), 4 * problem.n_sites // usual_p(problem)
    )


def built_neighbours(problem: PMedianData) -> Neighbours | None:
    """The lists, if they have been built."""
    return _built.get(problem)


def neighbours_of(problem: PMedianData) -> Neighbours | None:
    """The lists, built on first use; None if they would take most of the time that is left."""
    seconds = clock.remaining()
    if problem not in _built and seconds > _too_few_seconds.get(problem, 0):
        if (lists := _build(problem, list_length(problem))) is not None:
            _built[problem] = lists
        elif not clock.interrupted():
            _too_few_seconds[problem] = seconds
    return _built.get(problem)


@kernel
def _price(
    metric: Metric, start: int, stop: int, sites: np.ndarray, costs: np.ndarray, counts: np.ndarray
) -> None:
    """Fill in the costs. The sites come in order but for rounding errors, which insertion puts right."""
    for customer in range(start, stop):
        for rank in range(sites.shape[1]):
            site = sites[customer, rank]
            cost, place = cost_between(metric, customer, site), rank
            while place and costs[customer, place - 1] > cost:
                sites[customer, place] = sites[customer, place - 1]
                costs[customer, place] = costs[customer, place - 1]
                place -= 1
            sites[customer, place], costs[customer, place] = site, cost
            counts[site + 1] += 1


@kernel
def _mention(start: int, stop: int, sites: np.ndarray, ends: np.ndarray, mentions: np.ndarray) -> None:
    for customer in range(start, stop):
        for rank in range(sites.shape[1]):
            site = sites[customer, rank]
            mentions[ends[site], 0], mentions[ends[site], 1] = customer, rank
            ends[site] += 1


def _build(problem: PMedianData, length: int) -> Neighbours | None:
    if clock.out_of_time():
        return None
    metric, customers = problem._metric, problem.n_customers
    sites, costs = np.empty((customers, length), np.int32), np.empty((customers, length))
    starts, find = np.zeros(metric.sites + 1, np.int64), problem._places.finder(length)
    step = max(1, _ENTRIES_BETWEEN_POLLS // (metric.sites if metric.form == MATRIX else length))
    blocks = [(start, min(start + step, customers)) for start in range(0, customers, step)]
    began, allowed = clock.now(), _SHARE_OF_TIME * clock.remaining()
    for start, stop in blocks:
        spent = clock.now() - began
        # Giving up early leaves the time to a search without lists.
        if clock.out_of_time() or (spent > allowed / 8 and spent * customers > allowed * start > 0):
            return None
        sites[start:stop] = find(start, stop)
        _price(metric, start, stop, sites, costs, starts)
    starts = starts.cumsum()
    ends, mentions = starts.copy(), np.empty((sites.size, 2), np.int32)
    for start, stop in blocks:
        if clock.out_of_time():
            return None
        _mention(start, stop, sites, ends, mentions)
    return Neighbours(sites, costs, starts, mentions)
