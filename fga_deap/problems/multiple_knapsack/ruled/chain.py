"""A chain of moves that goes on while a knapsack waits for a refill, or a rule for its mending."""

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.multiple_knapsack.ruled.fleet import FAVOURITES, Fleet
from fga_deap.problems.multiple_knapsack.ruled.loading import (
    BROKEN,
    CHAIN,
    MOST_MOVES,
    MOVED,
    PENDING,
    PROFIT,
    Loading,
    move,
    objections,
)
from fga_deap.problems.multiple_knapsack.ruled.refill import HALF, Mood, Shortlist, best_load, draw_up

_DEPTH = 6  # once a chain has reached so many knapsacks, it disturbs no more of its own accord
_LONGEST = 40  # steps
_SAMPLE = 100  # items of a broken row that are considered for mending it


@bare_kernel
def _step(
    loading: Loading, fleet: Fleet, item: int, place: int, queue: np.ndarray, head: int, tail: int
) -> int:
    """Move an item, on the trail. Its knapsacks join the queue, unless they wait or are in hand."""
    before, moved = np.int64(loading.places[item]), loading.counts[MOVED]
    loading.trail[moved, 0], loading.trail[moved, 1], loading.counts[MOVED] = item, before, moved + 1
    move(loading, fleet, item, place)
    for knapsack in (before, place):
        queue[tail], waiting = knapsack, head
        while queue[waiting] != knapsack:
            waiting += 1
        if waiting == tail and knapsack >= 0:
            tail += 1
    return tail


@bare_kernel
def _mending(loading: Loading, fleet: Fleet, mood: Mood, row: int, rng: np.ndarray) -> tuple[int, int]:
    """The cheapest item to pack or to leave out for the sake of a broken row, or -1, and its new place."""
    starts, items, values = fleet.by_rule
    length, deficit = starts[row + 1] - starts[row], -loading.slack[row]
    offset, least, best, goal = below(rng, length), np.inf, -1, -1
    for index in range(min(length, _SAMPLE)):
        entry = starts[row] + (offset + index) % length
        item = items[entry]
        packed = loading.places[item] >= 0
        if (values[entry] > 0) == packed and loading.pinned[item] != loading.counts[CHAIN]:
            place = fleet.favourites[item, 0 if below(rng, 2) else below(rng, FAVOURITES)]
            place = below(rng, len(fleet.prices)) if below(rng, 4) == 0 else place
            place = place if fleet.earnings[place, item] > -np.inf else fleet.favourites[item, 0]
            gain = (
                loading.earned[item] if packed else fleet.earnings[place, item]
            ) - mood.heed * fleet.charges[item]
            cost = max(gain if packed else -gain, 0.0) + mood.fine * objections(loading, fleet, item)
            cost = (cost + (1 + mood.noise) * uniform(rng)) / min(abs(values[entry]), deficit)
            if cost < least:
                least, best, goal = cost, item, -1 if packed else place
    return best, goal


@bare_kernel
def _fault(loading: Loading, rng: np.ndarray) -> int:
    """A knapsack that is overfull, or the number of knapsacks plus a row that is broken."""
    knapsacks, resources = loading.room.shape
    count = knapsacks + len(loading.slack)
    fault = below(rng, count)
    for _ in range(count):
        fault = fault + 1 if fault + 1 < count else 0
        if fault >= knapsacks and loading.slack[fault - knapsacks] < 0:
            break
        for resource in range(resources if fault < knapsacks else 0):
            if loading.room[fault, resource] < 0:
                return fault
    return fault


@inlined_kernel
def _spare(loading: Loading, fleet: Fleet, knapsack: int) -> float:
    """What a knapsack's room is worth at the LP's prices."""
    worth = 0.0
    for resource in range(loading.room.shape[1]):
        worth += fleet.prices[knapsack, resource] * loading.room[knapsack, resource]
    return worth


@bare_kernel
def chain(
    loading: Loading,
    shortlist: Shortlist,
    fleet: Fleet,
    unit: float,
    least: float,
    queue: np.ndarray,
    rng: np.ndarray,
) -> int:
    """Refill a knapsack, then whatever that disturbed, and so on; returns the number of steps.

    All is undone if it gains under `least` or breaks something. While something is broken already, the
    chain starts there and is judged by what it mends. `unit` is the scale of the losses at stake.
    """
    counts, tolls, knapsacks = loading.counts, shortlist.tolls, len(fleet.prices)
    counts[CHAIN], counts[MOVED], counts[PENDING] = counts[CHAIN] + 1, 0, 0
    profit, sound, excess = counts[PROFIT], counts[BROKEN] == 0, loading.excess[0]
    fine = unit * (uniform(rng) if below(rng, 2) else 1000.0 * below(rng, 2))
    mood = Mood(
        5 + below(rng, HALF - 4), 0.4 * unit * uniform(rng) ** 2, fine, min(1.0, 1e-9 + 2 * uniform(rng))
    )
    depth, toll, relief = 1 + below(rng, _DEPTH), 1.5 * unit * uniform(rng), below(rng, 3) / 2
    kick, first, second = below(rng, 4) > 0, below(rng, knapsacks), below(rng, knapsacks)
    if not sound:
        first, kick = _fault(loading, rng), below(rng, 4) == 0
    elif not kick and _spare(loading, fleet, second) > _spare(loading, fleet, first):
        first = second
    queue[0], loading.pending[0] = first, first - knapsacks
    head, tail, counts[PENDING], steps = np.int64(0), np.int64(first < knapsacks), first >= knapsacks, 0
    while (head < tail or counts[PENDING]) and steps < _LONGEST and counts[MOVED] + 2 * HALF < MOST_MOVES:
        if counts[PENDING]:
            row = loading.pending[counts[PENDING] - 1]
            item, place = _mending(loading, fleet, mood, row, rng) if loading.slack[row] < 0 else (-1, -1)
            if item >= 0:
                loading.pinned[item], steps = counts[CHAIN], steps + 1
                tail = _step(loading, fleet, item, place, queue, head, tail)
            elif sound and loading.slack[row] < 0:
                break
            else:
                counts[PENDING] -= 1
            continue
        knapsack, steps = queue[head], steps + 1
        for other in range(knapsacks):  # a knapsack with room to spare has less to lose
            tolls[other] = (
                max(0.0, toll - relief * _spare(loading, fleet, other)) if tail <= depth else np.inf
            )
        for waiting in range(head, tail):
            tolls[queue[waiting]] = 0.0
        tolls[knapsack] = np.inf
        partner = queue[head + 1] if head + 1 < tail else below(rng, knapsacks)
        count = draw_up(shortlist, loading, fleet, mood, knapsack, partner, rng)
        forced = below(rng, count) if kick and steps == 1 and count else np.int64(-1)
        chosen = best_load(shortlist, loading, fleet, knapsack, count, forced)
        if chosen < 0 and sound:
            break
        for slot in range(count):
            item, wanted = shortlist.items[slot], chosen >= 0 and chosen >> slot & 1 == 1
            if wanted != (loading.places[item] == knapsack):
                place = knapsack if wanted else shortlist.goals[item]
                if wanted or (slot == forced and place < 0):
                    loading.pinned[item] = counts[CHAIN]
                tail = _step(loading, fleet, item, place, queue, head, tail)
        head += 1
        hoped = 0.0  # if the waiting knapsacks fill up exactly, at the LP's prices
        for waiting in range(head, tail):
            hoped += _spare(loading, fleet, queue[waiting])
        if sound and counts[PENDING] == 0 and counts[PROFIT] - profit + hoped < least:
            break
    if sound:
        kept = counts[BROKEN] == 0 and counts[PROFIT] - profit >= least
    else:
        kept = loading.excess[0] <= excess - 0.1 * np.log(1 - uniform(rng))
    for index in range(-1 if kept else counts[MOVED] - 1, -1, -1):
        move(loading, fleet, loading.trail[index, 0], loading.trail[index, 1])
    return max(steps, 1)
