"""A crossover that keeps the sites of a region together. It needs distances, but no coordinates."""

import numpy as np

from fga_deap.base.batch import vary, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.metric import costs_from
from fga_deap.problems.pmedian.sites import check_room, site_rows


def _exchange(problem: PMedianData, left: np.ndarray, right: np.ndarray, rng: np.ndarray) -> None:
    own, other = np.flatnonzero(~np.isin(left, right)), np.flatnonzero(~np.isin(right, left))
    if len(own) < 2:
        return
    customers, costs = np.flatnonzero(problem.demand), np.zeros(problem.n_sites)
    if len(customers):
        costs_from(problem._metric, int(customers[below(rng, len(customers))]), costs)
    own = own[costs[left[own]].argsort(kind="stable")]
    other = other[costs[right[other]].argsort(kind="stable")]
    ours, theirs = costs[left[own]], costs[right[other]]
    # A circle that holds as many sites of one parent as of the other leaves no gap and no crowd at its edge.
    even = np.flatnonzero(np.maximum(ours, theirs)[:-1] <= np.minimum(ours, theirs)[1:])
    count = 1 + (even[below(rng, len(even))] if len(even) else below(rng, len(own) - 1))
    own, other = own[:count], other[:count]
    left[own], right[other] = right[other], left[own]


def _region_batch(genes: np.ndarray, problem: PMedianData) -> None:
    check_room(genes, problem)
    rows, rngs = site_rows(genes, problem), streams(len(genes) // 2)
    for pair in range(len(rngs)):
        _exchange(problem, rows[2 * pair], rows[2 * pair + 1], rngs[pair:])
    genes[:] = rows


@with_batch(_region_batch)
def cxRegion(ind1: Individual, ind2: Individual, problem: PMedianData) -> tuple[Individual, ...]:
    """Exchange the sites around a random customer, as many of one parent as of the other.

    Sites that the parents share stay in both children.
    """
    return vary(_region_batch, (ind1, ind2), problem)
