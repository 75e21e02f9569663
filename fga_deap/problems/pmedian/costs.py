"""What rows of site numbers cost."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import as_row, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Individual
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.metric import Metric, cost_between, least_distances
from fga_deap.problems.pmedian.neighbours import NO_LISTS, Neighbours, built_neighbours
from fga_deap.problems.pmedian.sites import site_rows

_PAIRS_BETWEEN_POLLS = 50_000_000
_PAIRS_A_CUSTOMER = 20  # the time of its root and arcsine


@kernel
def _cost_by_columns(metric: Metric, sites: np.ndarray, least: np.ndarray) -> None:
    least_distances(metric, sites, least)
    for customer in range(len(least)):
        least[customer] *= metric.demand[customer]


@kernel
def _cost_by_lists(
    metric: Metric, lists: Neighbours, sites: np.ndarray, least: np.ndarray, is_open: np.ndarray
) -> None:
    for site in sites:
        is_open[site] = True
    for customer in range(len(least)):
        least[customer] = np.inf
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
            _cost_by_columns(metric, rows[row], least)
        total = 0.0
        for customer in range(len(least)):
            total += least[customer]
        out[row] = total


def costs_of(genes: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The cost of each row. Where one batch would overrun the clock, the rows left over cost infinity."""
    rows, out = site_rows(genes, problem, distinct=False), np.full(len(genes), np.inf)
    lists = built_neighbours(problem)
    each = _PAIRS_A_CUSTOMER + (min(problem.p, 20 * problem.n_sites // problem.p) if lists else problem.p)
    step = max(1, _PAIRS_BETWEEN_POLLS // (each * problem.n_customers))
    for start in range(0, len(rows), step):
        if start and clock.out_of_time():
            break
        _costs(problem._metric, lists or NO_LISTS, rows[start : start + step], out[start : start + step])
    return out


@with_batch(costs_of)
def total_cost(individual: Individual, problem: PMedianData) -> tuple[float]:
    """The demand-weighted distance from the customers to the individual's sites."""
    return (float(costs_of(as_row(individual), problem)[0]),)
