"""Opening costs, rules on sites and capacities, in the form that kernels read.

Searches may break a rule or leave a customer out of reach, at a fine that is more than any answer costs.
Site -1 stands for no site.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.model import room_for_all


class Terms(NamedTuple):
    """A site's entries in the rules' rows begin at its place in `starts`.

    A solution's *excess* is by how much each row passes its limit, followed by the number of broken rows.
    """

    opening: np.ndarray  # by site, and then 0
    starts: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    weights: np.ndarray  # by row: one over its largest value
    all_closed: np.ndarray  # the excess with no open site
    loads: np.ndarray  # in whole units, as are the capacities
    capacities: np.ndarray
    fine: float
    free: bool  # whether p is
    exact: bool  # otherwise some digits did not fit, and the limits are a hair too strict


_known: WeakKeyDictionary[PMedianData, Terms] = WeakKeyDictionary()


def terms_of(problem: PMedianData) -> Terms:
    """The terms, built on first use."""
    if problem not in _known:
        _known[problem] = _build(problem)
    return _known[problem]


def _build(problem: PMedianData) -> Terms:
    blocks, count = list(problem.rulebook.rows()), problem.n_sites
    loads, capacities, exact = np.empty(0, np.int64), np.empty(0, np.int64), True
    if problem.capacities is not None:
        blocks.append(room_for_all(problem))
        plenty = 2 * np.ceil(problem.loads.sum(dtype=np.float64))
        integers, _, exact = decimals.to_integers(problem.loads, np.minimum(problem.capacities, plenty))
        loads, capacities = integers[:-count], np.append(integers[-count:], 0)
    all_values, all_limits, exacts = zip(*(block.integers() for block in blocks), strict=True)
    firsts = np.cumsum([0, *map(len, blocks)])
    rows = np.concatenate([block.owners + first for block, first in zip(blocks, firsts, strict=False)])
    sites, values = np.concatenate([block.columns for block in blocks]), np.concatenate(all_values)
    order, limits, largest = sites.argsort(kind="stable"), np.concatenate(all_limits), np.ones(firsts[-1])
    np.maximum.at(largest, rows, np.abs(values).astype(np.float64))
    opening = np.zeros(count + 1)
    opening[:count] = 0 if problem.opening_costs is None else problem.opening_costs
    return Terms(
        *(opening, np.searchsorted(sites[order], np.arange(count + 1)), rows[order], values[order]),
        *(1 / largest, np.append(-limits, np.count_nonzero(limits < 0)), loads, capacities),
        *(problem._metric.too_far if problem.ruled else 0.0, problem.p is None, exact and all(exacts)),
    )


@inlined_kernel
def fine_change(terms: Terms, excess: np.ndarray, site: int, sign: int) -> float:
    """By how much the fines would rise if a site opened (`sign` 1) or closed (-1)."""
    change = 0.0
    if site >= 0 and len(terms.rows):
        for entry in range(terms.starts[site], terms.starts[site + 1]):
            before = max(0, excess[terms.rows[entry]])
            after = max(0, excess[terms.rows[entry]] + sign * terms.values[entry])
            change += min(1, after) - min(1, before) + (after - before) * terms.weights[terms.rows[entry]]
    return change * terms.fine


@inlined_kernel
def toggle(terms: Terms, excess: np.ndarray, site: int, sign: int) -> float:
    """Open or close a site in `excess`; returns the rise in the fines."""
    change = fine_change(terms, excess, site, sign)
    if site >= 0 and len(terms.rows):
        for entry in range(terms.starts[site], terms.starts[site + 1]):
            row = terms.rows[entry]
            excess[-1] -= excess[row] > 0
            excess[row] += sign * terms.values[entry]
            excess[-1] += excess[row] > 0
    return change


@bare_kernel
def _open_all(terms: Terms, excess: np.ndarray, sites: np.ndarray) -> None:
    for site in sites:
        toggle(terms, excess, site, np.int64(1))


def excess_of(terms: Terms, sites: np.ndarray) -> np.ndarray:
    """The excess with these sites open."""
    excess = terms.all_closed.copy()
    if len(terms.rows):
        _open_all(terms, excess, sites)
    return excess


def room_left(terms: Terms, served: np.ndarray) -> np.ndarray:
    """Each site's capacity less the loads of those whom it has `served`; -1 serves those who wait."""
    room = terms.capacities.copy()
    np.subtract.at(room, served, terms.loads)
    return room[:-1]
