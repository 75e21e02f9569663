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
from fga_deap.problems.pmedian.sites import check_room, site_rows, site_weights
from fga_deap.problems.pmedian.sweep import sweep

_WORK_BETWEEN_POLLS = 10_000_000
_LONGEST_TRAIL = 1000
_PAIRS_OF_A_SWEEP = 100_000_000


def _improve(
    problem: PMedianData, lists: Neighbours, sites: np.ndarray, kicks: int, wheel: np.ndarray, rng: np.ndarray
) -> None:
    metric, service = problem._metric, unserved(sites, problem.n_customers, problem.n_sites)
    served = 0
    while served < problem.n_customers:
        if clock.out_of_time():
            return
        served = serve_from(metric, lists, service, served, service.tally[WORK] + _WORK_BETWEEN_POLLS)
    slots, held = np.empty((2, _LONGEST_TRAIL), np.int64)
    trail = Trail(slots, held, np.zeros(1, np.int64), np.zeros(1))
    while kicks >= 0 and not clock.out_of_time():
        noise, until = NOISE * service.near.sum(), service.tally[WORK] + _WORK_BETWEEN_POLLS
        kicks = search(metric, lists, service, trail, kicks, wheel, noise, until, rng)
    if trail.cost[0] > 0:  # time ran out in the middle of a kick
        for step in reversed(range(trail.length[0])):
            sites[slots[step]] = held[step]


def _swap_search_batch(genes: np.ndarray, problem: PMedianData, kicks: int = 0, promise: Any = None) -> None:
    check_room(genes, problem)
    rows, rngs, kicks = site_rows(genes, problem), streams(len(genes)), whole_number("kicks", kicks)
    wheel = site_weights(promise, problem).cumsum()
    lists = neighbours_of(problem) if 1 < problem.p < problem.n_sites and lists_suffice(problem) else None
    for row, sites in enumerate(rows):
        if lists:
            _improve(problem, lists, sites, kicks, wheel, rngs[row:])
        else:
            sweep(problem, sites, rngs[row:], _PAIRS_OF_A_SWEEP // problem.n_customers + 1)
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
