"""A crossover that keeps the sites of a region together. It needs distances, but no coordinates."""

import numpy as np

from fga_deap.base.batch import vary, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.metric import distances_from
from fga_deap.problems.pmedian.sites import assigned_in, check_room, open_in, site_rows


def _exchange(problem: PMedianData, left: np.ndarray, right: np.ndarray, rng: np.ndarray) -> None:
    own, other = np.flatnonzero(~np.isin(left, right)), np.flatnonzero(~np.isin(right, left))
    if len(own) < 2:
        return
    costs = _around_a_customer(problem, rng)
    own = own[costs[left[own]].argsort(kind="stable")]
    other = other[costs[right[other]].argsort(kind="stable")]
    ours, theirs = costs[left[own]], costs[right[other]]
    # A circle that holds as many sites of one parent as of the other leaves no gap and no crowd at its edge.
    even = np.flatnonzero(np.maximum(ours, theirs)[:-1] <= np.minimum(ours, theirs)[1:])
    count = 1 + (even[below(rng, len(even))] if len(even) else below(rng, len(own) - 1))
    own, other = own[:count], other[:count]
    left[own], right[other] = right[other], left[own]


def _exchange_bits(problem: PMedianData, left: np.ndarray, right: np.ndarray, rng: np.ndarray) -> None:
    disputed = np.flatnonzero(left != right)
    if len(disputed) > 1:
        order = _around_a_customer(problem, rng)[disputed].argsort(kind="stable")
        near = disputed[order[: 1 + below(rng, len(disputed) - 1)]]
        left[near], right[near] = right[near], left[near]


def _around_a_customer(problem: PMedianData, rng: np.ndarray) -> np.ndarray:
    customers, distances = np.flatnonzero(problem.demand), np.zeros(problem.n_sites)
    if len(customers):
        distances_from(problem._metric, int(customers[below(rng, len(customers))]), distances)
    return distances


def _follow(problem: PMedianData, children: np.ndarray) -> None:
    """A customer takes the other parent's site if that is new to the child, or if its own has closed."""
    parents = [assigned_in(child, problem).copy() for child in children]
    for child, own, other in zip(children, parents, parents[::-1], strict=True):
        sites = open_in(child, problem)
        moves = ~np.isin(own, sites) | np.isin(other, np.setdiff1d(sites, own))
        assigned_in(child, problem)[moves] = other[moves]


def _region_batch(genes: np.ndarray, problem: PMedianData) -> None:
    check_room(genes, problem)
    rows, rngs = site_rows(genes, problem), streams(len(genes) // 2)
    for pair in range(len(rngs)):
        couple = rows[2 * pair : 2 * pair + 2]
        left, right = couple[:, : problem.p or problem.n_sites]
        (_exchange if problem.p else _exchange_bits)(problem, left, right, rngs[pair:])
        if problem.capacities is not None:
            _follow(problem, couple)
    genes[:] = rows


@with_batch(_region_batch)
def cxRegion(ind1: Individual, ind2: Individual, problem: PMedianData) -> tuple[Individual, ...]:
    """Exchange the sites around a random customer, as many of one parent as of the other.

    Sites that the parents share stay in both children. Under capacities customers follow their sites, and
    the children may need repair.
    """
    return vary(_region_batch, (ind1, ind2), problem)
