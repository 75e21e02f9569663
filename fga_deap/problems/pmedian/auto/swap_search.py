"""Local search by swaps, as a toolbox's `improve`."""

from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import streams
from fga_deap.problems.pmedian.auto.descent import NOISE, Trail, search, serve_from
from fga_deap.problems.pmedian.auto.service import WORK, unserved
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import Neighbours, lists_suffice, neighbours_of
from fga_deap.problems.pmedian.sites import (
    check_room,
    refuse_capacities,
    site_rows,
    site_weights,
    slots_in,
    store,
)
from fga_deap.problems.pmedian.sweep import sweep
from fga_deap.problems.pmedian.terms import terms_of

_WORK_BETWEEN_POLLS = 10_000_000
_FINE_NOISE = 1e-14
_LONGEST_TRAIL = 1000
_PAIRS_OF_A_SWEEP = 100_000_000


def _improve(
    problem: PMedianData, lists: Neighbours, sites: np.ndarray, kicks: int, wheel: np.ndarray, rng: np.ndarray
) -> None:
    metric, terms = problem._metric, terms_of(problem)
    service, served = unserved(sites, problem.n_customers, terms), 0
    while served < problem.n_customers:
        if clock.out_of_time():
            return
        served = serve_from(metric, lists, service, served, service.tally[WORK] + _WORK_BETWEEN_POLLS)
    slots, held = np.empty((2, _LONGEST_TRAIL), np.int64)
    trail = Trail(slots, held, np.zeros(1, np.int64), np.zeros(1), wheel)
    while kicks >= 0 and not clock.out_of_time():
        noise = NOISE * (service.near.sum() + terms.opening[sites].sum()) + _FINE_NOISE * terms.fine
        until = service.tally[WORK] + _WORK_BETWEEN_POLLS
        kicks = search(metric, lists, terms, service, trail, kicks, noise, until, rng)
    if trail.cost[0] > 0:  # time ran out in the middle of a kick
        for step in reversed(range(trail.length[0])):
            sites[slots[step]] = held[step]


def _swap_search_batch(genes: np.ndarray, problem: PMedianData, kicks: int = 0, promise: Any = None) -> None:
    check_room(genes, problem)
    refuse_capacities("swap_search", problem)
    rows, rngs, kicks = site_rows(genes, problem), streams(len(genes)), whole_number("kicks", kicks)
    wheel = site_weights(promise, problem).cumsum()
    lists = (
        neighbours_of(problem) if problem.p not in (1, problem.n_sites) and lists_suffice(problem) else None
    )
    for index, row in enumerate(rows):
        sites = slots_in(row, problem)
        if lists:
            _improve(problem, lists, sites, kicks, wheel, rngs[index:])
        else:
            sweep(problem, sites, rngs[index:], _PAIRS_OF_A_SWEEP // problem.n_customers + 1)
        store(row, sites, problem)
    genes[:] = rows


@with_batch(_swap_search_batch)
def swap_search(
    individual: Individual, problem: PMedianData, kicks: int = 0, promise: Any = None
) -> tuple[Individual]:
    """Swap sites while that lowers the cost; then try `kicks` times to get out of the local optimum.

    A kick opens a site, drawn in proportion to its `promise`, and descends again around it. It is undone if
    that ends worse. Where neighbour lists would be too long to keep, this is a `mutHyper` of bounded length.
    """
    return rewrite(_swap_search_batch, individual, problem, kicks, promise)
