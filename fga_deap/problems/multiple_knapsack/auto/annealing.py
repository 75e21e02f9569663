"""Simulated annealing whose step is a chain of exact refills."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import positive_number, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams, uniform
from fga_deap.problems.multiple_knapsack.assignment import places_of, unload
from fga_deap.problems.multiple_knapsack.auto.guide import Guide, check_guide
from fga_deap.problems.multiple_knapsack.auto.refill import (
    Loading,
    Shortlist,
    changes,
    draw_up,
    empty_loading,
    empty_shortlist,
    move,
)
from fga_deap.problems.multiple_knapsack.auto.subset import MOST_ITEMS

_DEPTH = 6  # once a chain has reached so many knapsacks, it disturbs no more
_LONGEST = _DEPTH + MOST_ITEMS  # refills in a chain
_VISITS = 10_000_000  # of an item, between two looks at the clock


@kernel
def _chain(
    loading: Loading,
    shortlist: Shortlist,
    guide: Guide,
    chain: int,
    unit: float,
    least: float,
    queue: np.ndarray,
    trail: np.ndarray,
    rng: np.ndarray,
) -> tuple[int, int]:
    """Refill a knapsack, then those that this disturbed, and so on; undo it all if it gains under `least`.

    Returns the gain and the number of refills. Each chain draws its own settings, as no one choice suits
    all instances; `unit` is the scale of the losses at stake. A row of `trail` holds an item that moved,
    where it came from, and whether it is meant for another knapsack.
    """
    places, room, tolls, prices = loading.places, loading.room, loading.tolls, guide.prices
    half = 5 + below(rng, 3) if below(rng, 16) else MOST_ITEMS // 2
    depth, toll, noise = 1 + below(rng, _DEPTH), 1.5 * unit * uniform(rng), 0.4 * unit * uniform(rng) ** 2
    relief, kick = below(rng, 3) / 2, below(rng, 4) > 0
    first, second = below(rng, len(prices)), below(rng, len(prices))
    queue[0] = first if kick or prices[first] * room[first] > prices[second] * room[second] else second
    head, tail, moved, gain = 0, 1, 0, 0
    while head < min(tail, _LONGEST):
        knapsack = queue[head]
        head += 1
        for other in range(len(prices)):  # a knapsack with room to spare has less to lose
            tolls[other] = max(0.0, toll - relief * prices[other] * room[other]) if tail <= depth else np.inf
        for waiting in range(head, tail):
            tolls[queue[waiting]] = 0.0
        tolls[knapsack] = np.inf
        partner = queue[head] if head < tail else below(rng, len(prices))
        draw_up(shortlist, loading, guide, knapsack, partner, half, chain, noise, rng)
        for slot in range(changes(shortlist, loading, guide, knapsack, half, kick and head == 1, rng)):
            item = shortlist.items[slot]
            leaves = places[item] == knapsack
            disturbed = shortlist.goals[item] if leaves else places[item]
            trail[moved, 0], trail[moved, 1], trail[moved, 2] = item, places[item], leaves and disturbed >= 0
            moved += 1
            gain += move(loading, guide, item, -1 if leaves else knapsack)
            if not leaves:
                loading.taken_in[item] = chain
            queue[tail], waiting = disturbed, head
            while queue[waiting] != disturbed:
                waiting += 1
            tail += waiting == tail and disturbed >= 0
        hoped = 0.0  # if the waiting knapsacks take what is meant for them, and fill up at the LP's prices
        for waiting in range(head, tail):
            hoped += prices[queue[waiting]] * room[queue[waiting]]
        for step in range(moved):
            if trail[step, 2] and places[trail[step, 0]] < 0:
                hoped += guide.earnings[trail[step, 0]]
        if gain + hoped < least:
            break
    if gain < least:
        for step in range(moved - 1, -1, -1):
            gain += move(loading, guide, trail[step, 0], trail[step, 1])
    return gain, head


@kernel
def _anneal(
    best: np.ndarray,
    value: int,
    loading: Loading,
    shortlist: Shortlist,
    guide: Guide,
    refills: int,
    heat: float,
    queue: np.ndarray,
    trail: np.ndarray,
    rng: np.ndarray,
) -> int:
    """Cool from `heat` to nothing, starting from `best`, which ends as the best solution met."""
    places = loading.places
    for knapsack in range(len(guide.prices)):
        loading.room[knapsack] = guide.packing.capacities[knapsack]
    for item in range(len(best)):
        places[item], loading.taken_in[item] = -1, -1
        move(loading, guide, item, np.int64(best[item]))
    record, done = value, np.int64(0)
    while done < refills:
        unit = max(1.0, guide.bound * guide.packing.scale - record) / len(guide.prices)
        least = unit * heat * (1 - done / refills) * np.log(1 - uniform(rng))
        gain, length = _chain(loading, shortlist, guide, done, unit, least, queue, trail, rng)
        value, done = value + gain, done + length
        if value > record or (value == record and done >= refills):  # a tie drifts across plateaus
            record = value
            for item in range(len(best)):
                best[item] = places[item]
    return record


def _anneal_batch(genes: np.ndarray, guide: Guide, refills: int = 1000, heat: float = 0.5) -> None:
    check_guide(guide)
    refills, heat = whole_number("refills", refills), positive_number("heat", heat)
    places, rngs = places_of(genes, guide.packing), streams(len(genes))
    items, knapsacks = len(guide.order), len(guide.prices)
    loading, shortlist = empty_loading(items, knapsacks), empty_shortlist(items)
    queue = np.empty(_LONGEST * MOST_ITEMS + 2, np.int64)
    trail, at_once = np.empty((len(queue), 3), np.int64), max(1, _VISITS // (items + knapsacks + 1000))
    for row, best in enumerate(places):
        value = unload(best, guide.packing, np.empty(knapsacks, np.int64))
        for done in range(0, refills, at_once):
            if clock.out_of_time():
                break
            count = min(at_once, refills - done)
            value = _anneal(best, value, loading, shortlist, guide, count, heat, queue, trail, rngs[row:])
    genes[:] = places


@with_batch(_anneal_batch)
def anneal_refills(
    individual: Individual, guide: Guide, refills: int = 1000, heat: float = 0.5
) -> tuple[Individual]:
    """Improve an assignment by about so many `refills`; the result is feasible, and no worse.

    The first temperature is `heat` times a knapsack's share of the gap to the bound.
    """
    return rewrite(_anneal_batch, individual, guide, refills, heat)
