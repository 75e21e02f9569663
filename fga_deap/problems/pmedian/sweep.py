"""One sweep over the customers prices a closed site against all open ones.

So trying every pair costs customers x sites, whatever p is.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.rng import shuffle
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, least_costs
from fga_deap.problems.pmedian.terms import Terms, excess_of, fine_change, terms_of, toggle

_PAIRS_BETWEEN_POLLS = 4_000_000
_NOISE = 1e-12  # of the sums behind a swap's profit


class _Sweep(NamedTuple):
    sites: np.ndarray  # by slot
    slots: np.ndarray  # each customer's two cheapest, or one past the last
    costs: np.ndarray
    column: np.ndarray
    loss: np.ndarray  # by slot, and one more
    excess: np.ndarray


@bare_kernel
def _offer(slot: int, column: np.ndarray, slots: np.ndarray, costs: np.ndarray) -> None:
    """Keep each customer's two cheapest `slots` and their `costs` up to date as a site opens in `slot`."""
    for customer in range(len(column)):
        cost = column[customer]
        if cost < costs[0, customer]:
            slots[1, customer], costs[1, customer] = slots[0, customer], costs[0, customer]
            slots[0, customer], costs[0, customer] = slot, cost
        elif cost < costs[1, customer]:
            slots[1, customer], costs[1, customer] = slot, cost


@bare_kernel
def _withdraw(metric: Metric, sites: np.ndarray, slot: int, slots: np.ndarray, costs: np.ndarray) -> None:
    """The same as the site in `slot` closes."""
    for customer in range(slots.shape[1]):
        if slots[0, customer] == slot:
            slots[0, customer], costs[0, customer] = slots[1, customer], costs[1, customer]
        elif slots[1, customer] != slot:
            continue
        slots[1, customer], costs[1, customer] = len(sites), metric.too_far
        for other in range(len(sites)):
            if other != slot and other != slots[0, customer] and sites[other] >= 0:
                cost = cost_between(metric, customer, sites[other])
                if cost < costs[1, customer]:
                    slots[1, customer], costs[1, customer] = other, cost


@bare_kernel
def _try_sites(metric: Metric, terms: Terms, state: _Sweep, candidates: np.ndarray) -> None:
    sites, slots, costs, column, loss, excess = state
    for index, site in enumerate(candidates):
        least_costs(metric, candidates[index : index + (site >= 0)], column)
        for slot in range(len(loss)):
            loss[slot] = 0.0
        gain = 0.0
        for customer in range(np.uint64(len(column))):
            change = min(column[customer], costs[1, customer]) - costs[0, customer]
            gain -= min(change, 0.0)
            loss[np.uint64(slots[0, customer])] += max(change, 0.0)
        charge, best = terms.opening[site] + toggle(terms, excess, site, np.int64(1)), np.int64(0)
        for slot in range(len(sites) if terms.fine else 0):
            loss[slot] += fine_change(terms, excess, sites[slot], np.int64(-1)) - terms.opening[sites[slot]]
        for slot in range(len(sites)):
            best = np.int64(slot) if loss[slot] < loss[best] else best
        better = loss[best] + charge < gain - _NOISE * (gain + abs(charge))
        toggle(terms, excess, sites[best] if better else site, np.int64(-1))
        if better:
            _withdraw(metric, sites, best, slots, costs)
            _offer(best, column, slots, costs)
            sites[best] = site


def try_sites(metric: Metric, terms: Terms, sites: np.ndarray, candidates: np.ndarray) -> None:
    """Swap each of some closed sites for the one in `sites` that lowers the cost most, if any does."""
    customers = len(metric.demand)
    slots, costs = np.full((2, customers), len(sites)), np.full((2, customers), metric.too_far)
    state = _Sweep(
        sites, slots, costs, np.empty(customers), np.empty(len(sites) + 1), excess_of(terms, sites)
    )
    step = max(1, _PAIRS_BETWEEN_POLLS // (customers + len(sites)))
    for slot in np.flatnonzero(sites >= 0).tolist():
        if slot % step == 0 and clock.out_of_time():
            return
        least_costs(metric, sites[slot : slot + 1], state.column)
        _offer(slot, state.column, slots, costs)
    for start in range(0, len(candidates), step):
        if clock.out_of_time():
            return
        _try_sites(metric, terms, state, candidates[start : start + step])


def sweep(problem: PMedianData, sites: np.ndarray, rng: np.ndarray, tries: int | None) -> None:
    """Try the closed sites in random order. Where p is free, some of the tries close a site."""
    closed = np.delete(np.arange(problem.n_sites), sites[sites >= 0])
    if problem.p is None:
        closed = np.append(closed, np.full(len(sites), -1))
    shuffle(rng, closed)
    try_sites(problem._metric, terms_of(problem), sites, closed[:tries])
