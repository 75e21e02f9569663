"""One exact refill of a knapsack with several limits, from a shortlist of the items nearest to moving."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.multiple_knapsack.auto.refill import enlist
from fga_deap.problems.multiple_knapsack.ruled.fleet import FAVOURITES, Fleet
from fga_deap.problems.multiple_knapsack.ruled.loading import CHAIN, Loading, objections

HALF = 7  # the most items that may leave, and the most that may enter
_WINDOW = 2000  # items that a refill looks at, or 50 a knapsack if that is more


class Shortlist(NamedTuple):
    """The `items` to decide on. Outside this knapsack, an item would earn `hopes` in its entry of `goals`."""

    items: np.ndarray
    costs: np.ndarray
    goals: np.ndarray
    hopes: np.ndarray
    tolls: np.ndarray  # what it is deemed to cost to disturb each knapsack
    space: np.ndarray  # for the items listed, by resource
    sums: np.ndarray  # for each half of the list, each resource and then the value, by subset
    scores: np.ndarray


class Mood(NamedTuple):
    """What a chain draws for itself, as no one choice suits all instances."""

    half: int
    noise: float
    fine: float  # deemed cost of breaking a rule's row, which a later step must mend
    heed: float  # the share of the rules' charges that counts


def empty_shortlist(fleet: Fleet) -> Shortlist:
    """Memory for a `Shortlist`."""
    (knapsacks, resources), items = fleet.capacities.shape, len(fleet.weights)
    return Shortlist(
        np.empty(2 * HALF, np.int64),
        np.empty(2 * HALF),
        np.empty(items, np.int64),
        np.empty(items),
        np.zeros(knapsacks),
        np.empty(resources, np.int64),
        np.zeros((2, resources + 1, 2**HALF), np.int64),
        np.empty(2**HALF, np.int64),
    )


@bare_kernel
def draw_up(
    shortlist: Shortlist,
    loading: Loading,
    fleet: Fleet,
    mood: Mood,
    knapsack: int,
    partner: int,
    rng: np.ndarray,
) -> int:
    """List the items that are cheapest to give up, and as many cheapest to take in; returns how many.

    An item given up may go to a favourite or to `partner`.
    """
    items, costs, goals, hopes, tolls, _, _, _ = shortlist
    places, earned, charges, here = loading.places, loading.earned, fleet.charges, fleet.earnings[knapsack]
    half, noise, fine, heed = mood
    for slot in range(2 * half):
        items[slot], costs[slot] = -1, np.inf
    to_leave = to_enter = np.inf
    window = min(len(places), max(_WINDOW, 50 * len(tolls)))
    item, chain = below(rng, len(places)), loading.counts[CHAIN]
    for _ in range(window):
        item = item + 1 if item + 1 < len(places) else 0
        place = places[item]
        if place != knapsack:
            hope = earned[item] + tolls[max(place, 0)] if place >= 0 else heed * charges[item]
            if hope - here[item] < to_enter and loading.pinned[item] != chain:
                hope = max(hope, here[item] - 1e6 * (noise + 1))  # finite, even if it must be packed
                if place < 0:
                    hope += fine * objections(loading, fleet, item)
                cost = hope - here[item] + noise * uniform(rng)
                if cost < to_enter:
                    goals[item], hopes[item] = place, hope
                    to_enter = enlist(items, costs, half, 2 * half, item, cost)
        elif loading.pinned[item] != chain:
            hope, goal = heed * charges[item], -1
            if here[item] - hope < to_leave:
                hope -= fine * objections(loading, fleet, item)
            for choice in range(FAVOURITES + 1):
                other = fleet.favourites[item, choice] if choice < FAVOURITES else partner
                there = fleet.earnings[other, item] - tolls[other]
                if there > hope:
                    hope, goal = there, other
            cost = here[item] - hope + noise * uniform(rng)
            if cost < to_leave:
                goals[item], hopes[item] = goal, hope
                to_leave = enlist(items, costs, np.int64(0), half, item, cost)
    count = 0
    for slot in range(2 * half):
        items[count] = items[slot]
        count += items[slot] >= 0
    return count


@bare_kernel
def best_load(
    shortlist: Shortlist, loading: Loading, fleet: Fleet, knapsack: int, count: int, forced: int
) -> int:
    """The best of the listed items that fit, as bits, with slot `forced` changed if it can be; else -1."""
    items, values, _, _, _, space, sums, scores = shortlist
    resources, size = len(space), 1e-300
    for resource in range(resources):
        space[resource] = loading.room[knapsack, resource]
    for slot in range(count):
        item = items[slot]
        values[slot] = fleet.profits[knapsack, item] - shortlist.hopes[item]
        size += abs(values[slot])
        for resource in range(resources if loading.places[item] == knapsack else 0):
            space[resource] += fleet.weights[item, resource]
    if forced >= 0:
        values[forced] = -size if loading.places[items[forced]] == knapsack else size
    # Every subset of each half; a score carries its subset in its last bits.
    first, unit = count // 2, 2.0**45 / size
    for slot in range(count):
        table, bit = sums[np.int64(slot >= first)], 1 << (slot if slot < first else slot - first)
        for line in range(resources + 1):
            step = (
                fleet.weights[items[slot], line]
                if line < resources
                else (np.int64(values[slot] * unit) << 8) + bit
            )
            for subset in range(bit):
                table[line, bit + subset] = table[line, subset] + step
    subsets, none = 1 << (count - first), -(2**62)
    best, chosen, worth = none, -1, sums[1, resources]
    for part in range(1 << first):
        sizes, left = sums[1, 0], space[0] - sums[0, 0, part]
        for subset in range(subsets):
            scores[subset] = worth[subset] if sizes[subset] <= left else none
        for resource in range(1, resources):
            sizes, left = sums[1, resource], space[resource] - sums[0, resource, part]
            for subset in range(subsets):
                scores[subset] = scores[subset] if sizes[subset] <= left else none
        top = none
        for subset in range(subsets):
            top = max(top, scores[subset])
        if top > none and top + sums[0, resources, part] > best:
            best, chosen = top + sums[0, resources, part], (top & 255) << first | part
    return chosen
