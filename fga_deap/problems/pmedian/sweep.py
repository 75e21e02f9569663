"""One sweep over the customers prices a closed site against all open ones.

So trying every pair costs customers x sites, whatever p is.
"""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel
from fga_deap.base.rng import shuffle
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.metric import Metric, cost_between, costs_to

_PAIRS_BETWEEN_POLLS = 4_000_000
_NOISE = 1e-12  # of the sums behind a swap's profit


@kernel
def _offer(slot: int, column: np.ndarray, slots: np.ndarray, costs: np.ndarray) -> None:
    """Keep each customer's two cheapest `slots` and their `costs` up to date as a site opens in `slot`."""
    for customer in range(len(column)):
        cost = column[customer]
        if cost < costs[0, customer]:
            slots[1, customer], costs[1, customer] = slots[0, customer], costs[0, customer]
            slots[0, customer], costs[0, customer] = slot, cost
        elif cost < costs[1, customer]:
            slots[1, customer], costs[1, customer] = slot, cost


@kernel
def _withdraw(metric: Metric, sites: np.ndarray, slot: int, slots: np.ndarray, costs: np.ndarray) -> None:
    """The same as the site in `slot` closes."""
    for customer in range(slots.shape[1]):
        if slots[0, customer] == slot:
            slots[0, customer], costs[0, customer] = slots[1, customer], costs[1, customer]
        elif slots[1, customer] != slot:
            continue
        slots[1, customer], costs[1, customer] = -1, np.inf
        for other in range(len(sites)):
            if other != slot and other != slots[0, customer]:
                cost = cost_between(metric, customer, sites[other])
                if cost < costs[1, customer]:
                    slots[1, customer], costs[1, customer] = other, cost


@kernel
def _try_sites(
    metric: Metric,
    sites: np.ndarray,
    candidates: np.ndarray,
    slots: np.ndarray,
    costs: np.ndarray,
    column: np.ndarray,
    loss: np.ndarray,
) -> None:
    for site in candidates:
        costs_to(metric, site, column)
        for slot in range(len(loss)):
            loss[slot] = 0.0
        gain = 0.0
        for customer in range(len(column)):
            change = min(column[customer], costs[1, customer]) - costs[0, customer]
            gain -= min(change, 0.0)
            loss[slots[0, customer]] += max(change, 0.0)
        best = np.int64(0)
        for slot in range(len(loss)):
            best = np.int64(slot) if loss[slot] < loss[best] else best
        if loss[best] < gain * (1 - _NOISE):
            _withdraw(metric, sites, best, slots, costs)
            _offer(best, column, slots, costs)
            sites[best] = site


def sweep(problem: PMedianData, sites: np.ndarray, rng: np.ndarray, tries: int | None) -> None:
    metric, customers = problem._metric, problem.n_customers
    closed = np.delete(np.arange(problem.n_sites), sites)
    shuffle(rng, closed)
    slots, costs = np.full((2, customers), -1), np.full((2, customers), np.inf)
    column, loss = np.empty(customers), np.empty(len(sites))
    step = max(1, _PAIRS_BETWEEN_POLLS // customers)
    for slot, site in enumerate(sites.tolist()):
        if slot % step == 0 and clock.out_of_time():
            return
        costs_to(metric, site, column)
        _offer(slot, column, slots, costs)
    closed = closed[:tries]
    for start in range(0, len(closed), step):
        if clock.out_of_time():
            return
        _try_sites(metric, sites, closed[start : start + step], slots, costs, column, loss)
