"""A large map at a lower resolution: a customer for each cell, and a site near it."""

import math
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import built_neighbours, list_length, lists_suffice, usual_p
from fga_deap.problems.pmedian.places.cells import cells_of, split
from fga_deap.problems.pmedian.places.points import tree_of
from fga_deap.problems.rules.statements import Require, Rule, Total

_ENTRIES = 3_000_000  # of the coarse map's neighbour lists
_ENTRIES_A_SECOND = 600_000  # lists that a time limit can afford
_LEAST_CELLS_A_MEDIAN = 8
_LONG_LIST, _MANY_ENTRIES = 1500, 20_000_000  # past both, cells give the better bound, and sooner


class Coarse(NamedTuple):
    """The small `problem`, the numbers of its `sites` in the large one, and each customer's `cell`.

    Its costs are in a `unit` of their own. The `tree` holds all the sites.
    """

    problem: PMedianData
    sites: np.ndarray
    cell: np.ndarray
    unit: float
    tree: Any


_known: WeakKeyDictionary[PMedianData, Coarse] = WeakKeyDictionary()


def _cell_count(problem: PMedianData) -> int:
    p = usual_p(problem)
    return max(_LEAST_CELLS_A_MEDIAN * p, math.isqrt(_ENTRIES * p // 8))


def is_large_map(problem: PMedianData) -> bool:
    """Whether there are coordinates, and the neighbour lists would take too much memory or time."""
    if problem.points is None or problem.n_customers * problem.n_sites < 2 * _cell_count(problem) ** 2:
        return False
    if not lists_suffice(problem):
        return bool(problem.demand.any())
    entries = problem.n_customers * list_length(problem)
    unwieldy = list_length(problem) > _LONG_LIST and entries > _MANY_ENTRIES
    slow = entries > _ENTRIES_A_SECOND * clock.remaining() and not built_neighbours(problem)
    return (unwieldy or slow) and problem.capacities is None and bool(problem.demand.any())


def coarse_of(problem: PMedianData) -> Coarse:
    """The coarse map, built on first use. It has no capacities, and the rules of its own sites."""
    if problem not in _known:
        _known[problem] = _build(problem)
    return _known[problem]


def _build(problem: PMedianData) -> Coarse:
    metric, count, unit = problem._metric, _cell_count(problem), float(problem.demand.max()) or 1.0
    weights, tree = metric.demand / unit + 1e-12, tree_of(metric.by_site)
    cell = split(metric.by_customer, weights, count)
    weight, centre, _, _ = cells_of(metric.by_customer, weights, cell)
    logic = problem.rulebook.logic
    needed = np.flatnonzero(problem.rulebook.required), logic.columns[logic.values < 0][: count // 2]
    sites = np.unique(np.concatenate([_delegates(problem, centre, tree), *needed]))
    if problem.n_sites <= count or len(sites) <= usual_p(problem):
        sites = np.union1d(sites, np.arange(min(count, problem.n_sites)))
    x, y, z = centre / metric.scale
    points = (
        np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
        if problem.great_circle
        else np.array([x, y])
    )
    places = problem.points if problem.site_points is None else problem.site_points
    assert places is not None
    opening = None if problem.opening_costs is None else problem.opening_costs[sites] / unit
    data = points.T, problem.p, weight, _rules_over(problem, sites), opening
    more: dict[str, Any] = {"sites": places[sites], "great_circle": problem.great_circle}
    small = problem.from_points(*data, **more)
    if problem.max_distance is not None:
        reach = max(problem.max_distance, small._places.shortest().max())
        small = problem.from_points(*data, max_distance=reach, **more)
    return Coarse(small, sites, cell, unit, tree)


def _delegates(problem: PMedianData, centre: np.ndarray, tree: Any) -> np.ndarray:
    """A site for each cell: the nearest, or the cheapest to open of those around it."""
    nearest = tree.query(centre.T)[1]
    if problem.opening_costs is not None:
        distances, cells = tree_of(centre).query(problem._metric.by_site.T)
        order = np.lexsort((distances, problem.opening_costs, cells))
        firsts = order[np.diff(cells[order], prepend=-1) > 0]
        nearest[cells[firsts]] = firsts
    return nearest


def _rules_over(problem: PMedianData, sites: np.ndarray) -> list[Rule]:
    """The rules with all other sites closed."""
    required = np.flatnonzero(problem.rulebook.required[sites]).tolist()
    rules: list[Rule] = [Require(*required)] if required else []
    for rows in problem.rulebook.rows():
        part = rows.matrix(problem.n_sites)[:, sites]
        for row in np.flatnonzero((np.diff(part.indptr) > 0) & (part.maximum(0).sum(axis=1) > rows.limits)):
            entries = slice(*part.indptr[row : row + 2])
            amounts = dict(zip(part.indices[entries].tolist(), part.data[entries].tolist(), strict=True))
            rules.append(Total(amounts, at_most=float(rows.limits[row])))
    return rules
