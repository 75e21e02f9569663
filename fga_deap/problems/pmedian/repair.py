"""Mending individuals: first their form, then the rules that they break."""

import random
from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Individual, Sites
from fga_deap.base.rng import below, numpy_generator, streams
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import spare_answer
from fga_deap.problems.pmedian.neighbours import usual_p
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, least_costs
from fga_deap.problems.pmedian.sites import (
    among,
    assigned_in,
    check_room,
    gene_count,
    genes_of,
    open_in,
    site_weights,
    slots_in,
    store,
    whole_rows,
)
from fga_deap.problems.pmedian.sweep import try_sites
from fga_deap.problems.pmedian.terms import Terms, excess_of, room_left, terms_of

_PATIENCE = 12  # rounds that mend nothing
_CANDIDATES = 16


@kernel
def _mend(rows: np.ndarray, held_by: np.ndarray, rngs: np.ndarray) -> None:
    for row in range(len(rows)):
        for gene in range(rows.shape[1]):
            site = rows[row, gene]
            if site < 0 or held_by[site] == row:
                rows[row, gene] = -1
            else:
                held_by[site] = row
        rng = rngs[row:]
        for gene in range(rows.shape[1]):
            while rows[row, gene] < 0:
                site = below(rng, len(held_by))
                if held_by[site] != row:
                    rows[row, gene], held_by[site] = site, row


@bare_kernel
def _assign(
    metric: Metric, terms: Terms, sites: np.ndarray, served: np.ndarray, waiting: np.ndarray, room: np.ndarray
) -> None:
    """Send each of those `waiting` to the cheapest site with room, or else to the one with most."""
    for customer in waiting:
        best, least, lacking = sites[0], np.inf, terms.loads[customer] - room[sites[0]] + 1
        for site in sites:
            cost, short = cost_between(metric, customer, site), max(0, terms.loads[customer] - room[site])
            if least >= metric.too_far > cost or (
                (cost < metric.too_far or least >= metric.too_far) and (short, cost) < (lacking, least)
            ):
                best, least, lacking = site, cost, short
        served[customer] = best
        room[best] -= terms.loads[customer]


def assign_strays(problem: PMedianData, row: np.ndarray) -> None:
    """Under capacities, find a site for each customer whose own is closed or out of reach; heaviest first."""
    if problem.capacities is None:
        return
    terms, sites, served = terms_of(problem), open_in(row, problem), assigned_in(row, problem)
    stays = among(served, sites, problem)
    stays[stays] = problem._places.between(np.flatnonzero(stays), served[stays]) <= problem._limit
    room, waiting = room_left(terms, np.where(stays, served, -1)), np.flatnonzero(~stays)
    _assign(
        problem._metric, terms, sites, served, waiting[(-terms.loads[waiting]).argsort(kind="stable")], room
    )


def _repair_batch(genes: np.ndarray, problem: PMedianData) -> None:
    check_room(genes, problem)
    rows = whole_rows(genes, problem)
    if problem.p:
        _mend(sites := rows[:, : problem.p].copy(), np.full(problem.n_sites, -1), streams(len(rows)))
        rows[:, : problem.p] = sites
    else:
        for bits in rows[:, : problem.n_sites]:
            bits[:] = bits > 0
            bits[random.randrange(len(bits))] |= not bits.any()
    if problem.capacities is not None:
        for row in rows:
            assign_strays(problem, row)
    genes[:] = rows


@with_batch(_repair_batch)
def repair_sites(individual: Individual, problem: PMedianData) -> tuple[Individual]:
    """Replace each repeated site, and each gene that is no site, by a random closed one.

    Under capacities, customers of closed sites go to open ones. Rules may still be broken.
    """
    return rewrite(_repair_batch, individual, problem)


def mend_sites(problem: PMedianData, row: np.ndarray) -> None:
    """Change a few of a row's sites, so that they keep the rules and reach everyone if that is easy."""
    _lower_fines(problem, sites := slots_in(row, problem))
    if sites.max() >= 0:
        store(row, sites, problem)


def _lower_fines(problem: PMedianData, sites: np.ndarray) -> None:
    """Swap sites while that lowers the fines, whatever it costs; where none does, swap one at random."""
    terms, rng = terms_of(problem), numpy_generator()
    limited = problem.max_distance is not None or problem._places.partial
    costs = np.empty(problem.n_customers if limited else 1)
    metric = problem._metric._replace(demand=np.zeros(len(costs)))
    terms, least, idle = terms._replace(opening=np.zeros_like(terms.opening)), np.inf, 0
    while idle < _PATIENCE and not clock.out_of_time():
        least_costs(metric, sites[sites >= 0], costs)
        excess, missed = excess_of(terms, sites), np.flatnonzero(costs)
        if (faults := len(missed) + excess[-1]) == 0:
            return
        least, idle = (faults, 0) if faults < least else (least, idle + 1)
        entries = np.flatnonzero((excess[terms.rows] > 0) & (terms.values < 0))
        wanted = [
            np.searchsorted(terms.starts, entries, "right") - 1,
            rng.integers(problem.n_sites, size=_CANDIDATES),
        ]
        for customer in rng.permutation(missed)[:_CANDIDATES]:
            wanted.append(
                rng.permutation(np.flatnonzero(problem._places.row(customer) <= problem._limit))[:4]
            )
        closed = rng.permutation(np.setdiff1d(np.concatenate(wanted), sites))[: len(sites) + 4 * _CANDIDATES]
        if idle > 1 and len(closed):
            sites[rng.integers(len(sites))], closed = closed[0], closed[1:]
        try_sites(metric, terms, sites, np.append(np.full(terms.free * excess[-1], -1)[: len(sites)], closed))


def _mend_loads(problem: PMedianData, row: np.ndarray) -> None:
    """Take customers at random from the sites that hold too much, and find them others."""
    terms, served, rng = terms_of(problem), assigned_in(row, problem), numpy_generator()
    for attempt in range(_PATIENCE):
        assign_strays(problem, row)
        room = room_left(terms, served)
        if room.min() >= 0 or attempt == _PATIENCE - 1 or clock.out_of_time():
            return
        share = (attempt + 1) / (_PATIENCE - 2)
        served[rng.random(len(served)) < np.where(room[served] < 0, 0.3 + share, attempt and share)] = -1


def _rules_batch(genes: np.ndarray, problem: PMedianData) -> None:
    _repair_batch(genes, problem)
    rows, fine = whole_rows(genes, problem), problem._metric.too_far
    for index in np.flatnonzero(costs_of(rows, problem) >= fine):
        row = rows[index]
        mend_sites(problem, row)
        if problem.capacities is not None:
            _mend_loads(problem, row)
        if costs_of(row[None], problem)[0] >= fine and (spare := spare_answer(problem)) is not None:
            row[:] = genes_of(spare, problem)
    genes[:] = rows


@with_batch(_rules_batch)
def keep_rules(individual: Individual, problem: PMedianData) -> tuple[Individual]:
    """`repair_sites`, and then a few changes so that every rule holds.

    Where none are found, the individual becomes an answer of HiGHS's. Raises Infeasible if there is none.
    """
    return rewrite(_rules_batch, individual, problem)


def _random_batch(count: int, problem: PMedianData, promise: Any = None) -> np.ndarray:
    genes = np.full((count, gene_count(problem)), -1, np.int64)
    if promise is not None or problem.p is None:
        weights = site_weights(promise, problem)
        for row in genes:  # the first p to finish a race are a weighted draw without replacement
            order = (numpy_generator().exponential(size=len(weights)) / weights).argsort()
            store(row, order[: usual_p(problem)], problem)
    if promise is None or problem.capacities is not None:
        _repair_batch(genes, problem)
    return genes


@with_batch(_random_batch)
def random_sites(problem: PMedianData, promise: Any = None) -> Sites:
    """An individual of p random sites, drawn evenly or in proportion to each site's `promise`."""
    return Sites(_random_batch(1, problem, promise)[0].tolist())


def _allowed_batch(count: int, problem: PMedianData) -> np.ndarray:
    _rules_batch(genes := _random_batch(count, problem), problem)
    return genes


@with_batch(_allowed_batch)
def allowed_sites(problem: PMedianData) -> Sites:
    """A random individual that keeps the rules."""
    return Sites(_allowed_batch(1, problem)[0].tolist())
