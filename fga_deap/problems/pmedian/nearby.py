"""Answers one step from a given one, from which the alternatives to a large problem are drawn."""

from collections.abc import Iterator, Sequence

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.pmedian.answers import Served
from fga_deap.problems.pmedian.data import PMedianData

_CANDIDATES = 6  # closed sites that are tried in place of each open one


def moved_sites(problem: PMedianData, solution: Sequence[int]) -> Iterator[list[int]]:
    """The solution with one site moved to a closed one near it; first those that cost its customers least."""
    (served, distances), places = problem.assignment(solution), problem._places
    closed = np.setdiff1d(np.flatnonzero(~problem.rulebook.forbidden), solution)
    opening = np.zeros(problem.n_sites) if problem.opening_costs is None else problem.opening_costs
    moves = []
    for site in solution:
        customers = np.flatnonzero(served == site)
        if len(customers) == 0 or problem.rulebook.required[site] or clock.out_of_time():
            continue
        near = places.row(customers[distances[customers].argmin()])[closed]
        for other in closed[np.argsort(near, kind="stable")[:_CANDIDATES]].tolist():
            longer = places.between(customers, np.full(len(customers), other)) - distances[customers]
            loss = (longer.clip(max=1e200) * problem.demand[customers]).sum()
            moves.append((loss + opening[other] - opening[site], site, other))
    for _, site, other in sorted(moves):
        sites = sorted({*solution, other} - {site})
        yield (
            sites
            if problem.capacities is None
            else Served(sites, np.where(served == site, other, served).tolist())
        )
