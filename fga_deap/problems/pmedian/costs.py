"""What individuals cost. One that breaks a rule pays a fine, and so costs more than any that does not."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import as_row, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Individual
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import NO_LISTS, Neighbours, built_neighbours, usual_p
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, least_costs
from fga_deap.problems.pmedian.sites import among, assigned_in, open_in, site_rows
from fga_deap.problems.pmedian.terms import excess_of, room_left, terms_of

_PAIRS_BETWEEN_POLLS = 50_000_000
_PAIRS_A_CUSTOMER = 20  # the time of its root and arcsine


@kernel
def _cost_by_lists(
    metric: Metric, lists: Neighbours, sites: np.ndarray, least: np.ndarray, is_open: np.ndarray
) -> None:
    for site in sites:
        is_open[site] = True
    for customer in range(len(least)):
        least[customer] = metric.too_far
        for rank in range(lists.sites.shape[1]):
            if is_open[lists.sites[customer, rank]]:
                least[customer] = lists.costs[customer, rank]
                break
        else:
            for site in sites:
                least[customer] = min(least[customer], cost_between(metric, customer, site))
    for site in sites:
        is_open[site] = False


@kernel
def _costs(metric: Metric, lists: Neighbours, rows: np.ndarray, out: np.ndarray) -> None:
    least, is_open = np.empty(len(metric.demand)), np.zeros(metric.sites, np.bool_)
    for row in range(len(rows)):
        # Both ways give the same numbers. A column is read several customers at a time, a list is not.
        if len(lists.sites) and rows.shape[1] ** 2 > 20 * metric.sites:
            _cost_by_lists(metric, lists, rows[row], least, is_open)
        else:
            least_costs(metric, rows[row], least)
        total = 0.0
        for customer in range(len(least)):
            total += least[customer]
        out[row] = total


def _site_charges(problem: PMedianData, sites: np.ndarray) -> float:
    """The opening costs of different sites, and the fines for the rules that they break."""
    terms = terms_of(problem)
    excess = excess_of(terms, sites)
    faults = excess[-1] and excess[-1] + (excess[:-1].clip(0) * terms.weights).sum()
    return float(terms.opening[sites].sum() + faults * terms.fine)


def _ruled_cost(problem: PMedianData, lists: Neighbours, row: np.ndarray) -> float:
    terms, metric, sites = terms_of(problem), problem._metric, np.unique(open_in(row, problem))
    faults = problem.p - len(sites) if problem.p else 0
    if problem.capacities is None:
        _costs(metric, lists, sites[None], cost := np.empty(1))
    else:
        served = assigned_in(row, problem)
        distances = problem._places.between(np.arange(len(served)), served)
        unserved = (distances > metric.limit) | ~among(served, sites, problem)
        cost = np.where(unserved, 0, distances) * metric.demand
        room = room_left(terms, served)
        faults += unserved.sum() + (room.min() < 0) - room.clip(None, 0).sum() / max(1, terms.loads.max())
    return float(cost.sum() + _site_charges(problem, sites) + faults * terms.fine)


def costs_of(genes: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The cost of each row. Where one batch would overrun the clock, the rows left over cost infinity."""
    rows, out = site_rows(genes, problem, distinct=False), np.full(len(genes), np.inf)
    lists, p = built_neighbours(problem), usual_p(problem)
    each = _PAIRS_A_CUSTOMER + (min(p, 20 * problem.n_sites // p) if lists else p)
    step, ruled = max(1, _PAIRS_BETWEEN_POLLS // (each * problem.n_customers)), problem.ruled
    for start in range(0, len(rows), step):
        if start and clock.out_of_time():
            break
        part = slice(start, start + step)
        if ruled:
            out[part] = [_ruled_cost(problem, lists or NO_LISTS, row) for row in rows[part]]
        else:
            _costs(problem._metric, lists or NO_LISTS, rows[part], out[part])
    return out


@with_batch(costs_of)
def total_cost(individual: Individual, problem: PMedianData) -> tuple[float]:
    """The customers' demand-weighted distance to the individual's sites, with opening costs and fines."""
    return (float(costs_of(as_row(individual), problem)[0]),)


def _feasible_batch(genes: np.ndarray, problem: PMedianData) -> np.ndarray:
    return costs_of(genes, problem) < problem._metric.too_far


@with_batch(_feasible_batch)
def is_feasible(individual: Individual, problem: PMedianData) -> bool:
    """Whether the individual keeps every rule and capacity, and reaches every customer."""
    return bool(_feasible_batch(as_row(individual), problem)[0])
