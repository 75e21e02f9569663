"""Local search on a large map: swaps on a coarse map, then short steps on the real one."""

from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual
from fga_deap.problems.pmedian.auto.swap_search import swap_search
from fga_deap.problems.pmedian.coarse import coarse_of
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.metric import Metric, cost_between
from fga_deap.problems.pmedian.places.points import tree_of
from fga_deap.problems.pmedian.repair import mend_sites, repair_sites
from fga_deap.problems.pmedian.sites import (
    check_room,
    genes_of,
    open_in,
    refuse_capacities,
    site_rows,
    site_weights,
    store,
)
from fga_deap.problems.pmedian.terms import Terms, excess_of, fine_change, terms_of, toggle

_ROUNDS, _STEPS = 6, 12
_STRIDES = np.array([1.0, 4.0, 8.0])  # of Weiszfeld's step, beside those around twice that step
_AROUND = 9


class Pairs(NamedTuple):
    """Customer i's two nearest `slots` and their `costs` are entries 2i and 2i + 1.

    The `entries` of a slot begin at its place in `starts`.
    """

    slots: np.ndarray
    costs: np.ndarray
    starts: np.ndarray
    entries: np.ndarray
    sites: np.ndarray
    pulls: np.ndarray  # by slot: Weiszfeld's step towards the middle of its customers
    stirred: np.ndarray  # by slot: whether it or a neighbour has moved
    taken: np.ndarray  # by site
    excess: np.ndarray


@bare_kernel
def _step(
    metric: Metric, terms: Terms, pairs: Pairs, slots: np.ndarray, candidates: np.ndarray, sums: np.ndarray
) -> None:
    """Move each of `slots` to the best in its row of `candidates`, if that is better."""
    for row, slot in enumerate(slots):
        now, entries = pairs.sites[slot], pairs.entries[pairs.starts[slot] : pairs.starts[slot + 1]]
        relief, cost = toggle(terms, pairs.excess, now, np.int64(-1)), terms.opening[now]
        for index, site in enumerate(candidates[row]):
            sums[index] = terms.opening[site] + (relief + fine_change(terms, pairs.excess, site, np.int64(1)))
        for entry in entries:
            other = pairs.costs[entry ^ 1]
            cost += min(other, pairs.costs[entry])
            for index in range(candidates.shape[1]):
                sums[index] += min(other, cost_between(metric, entry >> 1, candidates[row, index]))
        best, cost = now, cost * (1 - 1e-12)
        for index, site in enumerate(candidates[row]):
            if sums[index] < cost and not pairs.taken[site]:
                best, cost = site, sums[index]
        toggle(terms, pairs.excess, best, np.int64(1))
        pairs.taken[now], pairs.taken[best], pairs.sites[slot] = False, True, best
        for entry in entries[: len(entries) * (best != now)]:
            pairs.costs[entry] = cost_between(metric, entry >> 1, best)
            pairs.stirred[slot] = pairs.stirred[pairs.slots[entry ^ 1]] = True


@bare_kernel
def _pull(metric: Metric, pairs: Pairs, slots: np.ndarray) -> None:
    for slot in slots:
        site, x, y, z, total = pairs.sites[slot], 0.0, 0.0, 0.0, 1e-300
        for entry in pairs.entries[pairs.starts[slot] : pairs.starts[slot + 1]]:
            if 0 < pairs.costs[entry] <= pairs.costs[entry ^ 1]:
                weight = metric.demand[entry >> 1] ** 2 / pairs.costs[entry]
                x += weight * (metric.by_customer[0, entry >> 1] - metric.by_site[0, site])
                y += weight * (metric.by_customer[1, entry >> 1] - metric.by_site[1, site])
                z += weight * (metric.by_customer[2, entry >> 1] - metric.by_site[2, site])
                total += weight
        pairs.pulls[slot, 0], pairs.pulls[slot, 1], pairs.pulls[slot, 2] = x / total, y / total, z / total


def _pairs(problem: PMedianData, sites: np.ndarray) -> Pairs:
    metric, count = problem._metric, len(sites)
    slots = tree_of(metric.by_site[:, sites]).query(metric.by_customer.T, 2)[1].ravel()  # `count` for none
    customers = np.arange(len(slots)) >> 1
    distances = problem._places.between(customers, sites[slots % count])
    costs = np.where(
        (distances <= metric.limit) & (slots < count), distances * metric.demand[customers], metric.too_far
    )
    starts = np.append(0, np.bincount(slots, minlength=count).cumsum())
    entries = slots.astype(np.min_scalar_type(count)).argsort(kind="stable")
    state = (
        np.zeros((count, 3)),
        np.ones(count + 1, np.bool_),
        np.bincount(sites, minlength=problem.n_sites) > 0,
    )
    return Pairs(slots, costs, starts, entries, sites, *state, excess_of(terms_of(problem), sites))


def _settle(problem: PMedianData, sites: np.ndarray) -> None:
    """Let the sites step to others nearby, until few do."""
    metric, tree = problem._metric, coarse_of(problem).tree
    for _ in range(_ROUNDS):
        if clock.out_of_time():
            return
        pairs = _pairs(problem, sites)
        before = pairs.costs.reshape(-1, 2).min(axis=1).sum()
        for _ in range(_STEPS):
            slots = np.flatnonzero(pairs.stirred[:-1])
            if len(slots) == 0 or clock.out_of_time():
                break
            pairs.stirred.fill(False)
            _pull(metric, pairs, slots)
            here, pulls = metric.by_site[:, sites[slots]].T, pairs.pulls[slots]
            around = tree.query(here + 2 * pulls, min(_AROUND, problem.n_sites))[1].reshape(len(slots), -1)
            candidates = np.hstack(
                (around, tree.query(here[:, None] + _STRIDES[:, None] * pulls[:, None])[1])
            )
            _step(metric, terms_of(problem), pairs, slots, candidates, np.empty(candidates.shape[1]))
        if pairs.costs.reshape(-1, 2).min(axis=1).sum() >= before * (1 - 1e-5 * len(sites) ** 0.75):
            return


def _swapped(problem: PMedianData, sites: np.ndarray, kicks: int, weights: np.ndarray) -> np.ndarray:
    """The sites after `swap_search` on the coarse map; those left alone keep their exact places."""
    coarse, axes = coarse_of(problem), problem._metric.by_site
    nearest = tree_of(axes[:, coarse.sites]).query(axes[:, sites].T)[1]
    genes, real = genes_of(nearest.tolist(), coarse.problem)[None], coarse.sites.copy()
    repair_sites.batch(genes, coarse.problem)  # type: ignore[attr-defined]
    swap_search.batch(genes, coarse.problem, kicks, weights[coarse.sites])  # type: ignore[attr-defined]
    if not problem.ruled:
        real[nearest] = np.where(np.isin(sites, real), real[nearest], sites)
    return real[open_in(genes[0], coarse.problem)]


def _map_batch(genes: np.ndarray, problem: PMedianData, kicks: int = 0, promise: Any = None) -> None:
    check_room(genes, problem)
    refuse_capacities("map_search", problem)
    if problem.points is None:
        raise InputError("map_search needs a problem made by from_points; use swap_search")
    rows, weights = site_rows(genes, problem), site_weights(promise, problem)
    for row in rows:
        if clock.out_of_time():
            break
        store(new := row.copy(), _swapped(problem, open_in(row, problem), kicks, weights), problem)
        if problem.ruled:
            mend_sites(problem, new)
        _settle(problem, sites := open_in(new, problem))
        store(new, sites, problem)
        after, before = costs_of(np.array([new, row]), problem)
        row[:] = new if after <= before else row
    genes[:] = rows


@with_batch(_map_batch)
def map_search(
    individual: Individual, problem: PMedianData, kicks: int = 0, promise: Any = None
) -> tuple[Individual]:
    """For very many points: `swap_search` on a coarse map, after which the sites step to better ones nearby.

    It needs no neighbour lists of the whole map, and its time grows in proportion to the points.
    """
    return rewrite(_map_batch, individual, problem, kicks, promise)
