"""A mutation for every form of individual."""

import random

import numpy as np

from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.sites import check_room, open_in, site_rows, store


def _site_batch(genes: np.ndarray, problem: PMedianData) -> None:
    check_room(genes, problem)
    rows = site_rows(genes, problem)
    for row in rows:
        sites = open_in(row, problem)
        closed = np.delete(np.arange(problem.n_sites), sites)
        if problem.p is None:
            sites = np.append(sites, np.full(len(sites) // 2 + 1, -1))
            closed = np.append(closed, np.full(len(closed) // 2 + 1, -1))
        if len(closed):
            sites[random.randrange(len(sites))] = closed[random.randrange(len(closed))]
        if sites.max() >= 0:
            store(row, sites, problem)
    genes[:] = rows


@with_batch(_site_batch)
def mutSite(individual: Individual, problem: PMedianData) -> tuple[Individual]:
    """Swap an open site for a closed one; where p is free, perhaps only open or close one. Repair follows."""
    return rewrite(_site_batch, individual, problem)
