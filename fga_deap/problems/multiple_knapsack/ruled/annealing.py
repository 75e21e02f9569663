"""Simulated annealing over chains of refills, under rules and several limits."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import InputError, positive_number, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import streams, uniform
from fga_deap.problems.multiple_knapsack.packing import check_length
from fga_deap.problems.multiple_knapsack.ruled.chain import chain
from fga_deap.problems.multiple_knapsack.ruled.fleet import Fleet
from fga_deap.problems.multiple_knapsack.ruled.loading import (
    BROKEN,
    MOST_MOVES,
    PROFIT,
    Loading,
    empty_loading,
    load,
)
from fga_deap.problems.multiple_knapsack.ruled.refill import Shortlist, empty_shortlist

_VISITS = 20_000_000  # of an item or a row, between two looks at the clock


def open_places(genes: np.ndarray, fleet: Fleet) -> np.ndarray:
    """A copy for kernels, in which a gene that names no knapsack open to its item is -1."""
    if not isinstance(fleet, Fleet):
        raise InputError(f"fleet must come from fleet_of(problem), but is a {type(fleet).__name__}")
    check_length(genes, len(fleet.weights))
    places = np.where((genes >= 0) & (genes < len(fleet.prices)), genes, np.int16(-1)).astype(np.int16, "C")
    places[fleet.earnings[places, np.arange(len(fleet.weights))] == -np.inf] = -1
    return places


@bare_kernel
def _anneal(
    best: np.ndarray,
    loading: Loading,
    shortlist: Shortlist,
    fleet: Fleet,
    steps: int,
    heat: float,
    queue: np.ndarray,
    rng: np.ndarray,
) -> bool:
    """Cool from `heat` to nothing. `best` ends as the best solution met; returns whether that is feasible."""
    counts, places, knapsacks = loading.counts, loading.places, len(fleet.prices)
    load(loading, fleet, best)
    record, feasible, done = counts[PROFIT], counts[BROKEN] == 0, 0
    while done < steps:
        unit = max(1.0, abs(fleet.bound * fleet.scale - record)) / knapsacks
        least = unit * heat * (1 - done / steps) * np.log(1 - uniform(rng))
        done += chain(loading, shortlist, fleet, unit, least, queue, rng)
        better = not feasible or counts[PROFIT] > record or (counts[PROFIT] == record and done >= steps)
        if better and (counts[BROKEN] == 0 or done >= steps):  # a tie drifts across plateaus
            record, feasible = counts[PROFIT], counts[BROKEN] == 0
            for item in range(len(best)):
                best[item] = places[item]
    return feasible


def anneal_batch(genes: np.ndarray, fleet: Fleet, steps: int = 1000, heat: float = 0.2) -> None:
    """The batch form of `anneal_loads`."""
    steps, heat = whole_number("steps", steps, 1), positive_number("heat", heat)
    places, rngs = open_places(genes, fleet), streams(len(genes))
    loading, shortlist = empty_loading(fleet), empty_shortlist(fleet)
    queue, items = np.empty(2 * MOST_MOVES + 2, np.int64), len(fleet.weights)
    effort = min(items, 50 * len(fleet.prices) + 2000) + (len(fleet.prices) + 1000) * fleet.prices.shape[1]
    at_once = max(1, _VISITS // (effort + len(fleet.limits)))
    for row, best in enumerate(places):
        done, feasible = 0, False
        while done < (steps if feasible else steps + 5 * items + 200) and not clock.out_of_time():
            count = min(at_once, steps)
            feasible = _anneal(best, loading, shortlist, fleet, count, heat, queue, rngs[row:])
            done += count
    genes[:] = places


@with_batch(anneal_batch)
def anneal_loads(
    individual: Individual, fleet: Fleet, steps: int = 1000, heat: float = 0.2
) -> tuple[Individual]:
    """Improve an assignment under rules by about so many `steps`. A feasible one stays so, and gets no worse.

    An infeasible one is mended first, for a while. The first temperature is `heat` times a knapsack's share
    of the gap to the bound.
    """
    return rewrite(anneal_batch, individual, fleet, steps, heat)
