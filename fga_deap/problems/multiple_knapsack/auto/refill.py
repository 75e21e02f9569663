"""One exact refill of a knapsack, which may draw on other knapsacks and so leave them in need of theirs."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.multiple_knapsack.auto.guide import Guide
from fga_deap.problems.multiple_knapsack.auto.subset import MOST_ITEMS, best_subset, subset_scratch


class Loading(NamedTuple):
    """A feasible solution under change. Arrays over knapsacks end with an entry for -1, no knapsack."""

    places: np.ndarray
    room: np.ndarray
    earned: np.ndarray  # by each item where it is
    taken_in: np.ndarray  # the chain in which each item was last packed
    tolls: np.ndarray  # what it is deemed to cost to disturb each knapsack


class Shortlist(NamedTuple):
    """The items that a refill decides on. One that leaves hopes to earn `hopes` in its entry of `goals`."""

    items: np.ndarray
    costs: np.ndarray
    goals: np.ndarray
    hopes: np.ndarray
    weights: np.ndarray
    values: np.ndarray
    states: np.ndarray
    worth: np.ndarray


def empty_loading(items: int, knapsacks: int) -> Loading:
    """Memory for a `Loading`."""
    places, room = np.empty(items, np.int16), np.zeros(knapsacks + 1, np.int64)
    return Loading(places, room, np.zeros(items), np.zeros(items, np.int64), np.zeros(knapsacks + 1))


def empty_shortlist(items: int) -> Shortlist:
    """Memory for a `Shortlist`; `goals` and `hopes` go by item."""
    numbers, reals = np.empty((2, MOST_ITEMS), np.int64), np.empty((2, MOST_ITEMS))
    goals, hopes = np.empty(items, np.int64), np.empty(items)
    return Shortlist(numbers[0], reals[0], goals, hopes, numbers[1], reals[1], *subset_scratch())


@kernel
def enlist(items: np.ndarray, costs: np.ndarray, first: int, end: int, item: int, cost: float) -> float:
    """Insert into a stretch sorted by cost, whose last entry drops out; returns the cost now to beat."""
    slot = end - 1
    while slot > first and costs[slot - 1] > cost:
        items[slot], costs[slot] = items[slot - 1], costs[slot - 1]
        slot -= 1
    items[slot], costs[slot] = item, cost
    return costs[end - 1]


@kernel
def draw_up(
    shortlist: Shortlist,
    loading: Loading,
    guide: Guide,
    knapsack: int,
    partner: int,
    half: int,
    chain: int,
    noise: float,
    rng: np.ndarray,
) -> None:
    """List the `half` items that are cheapest to give up, and as many that are cheapest to take in.

    An item given up may go to a favourite or to `partner`. One packed earlier in the `chain` stays put.
    """
    profits, weights, capacities = guide.packing.profits, guide.packing.weights, guide.packing.capacities
    prices, favourites = guide.prices, guide.favourites
    places, _, earned, taken_in, tolls = loading
    items, costs, goals, hopes = shortlist.items, shortlist.costs, shortlist.goals, shortlist.hopes
    row, price = profits[min(knapsack, len(profits) - 1)], prices[knapsack]
    for slot in range(2 * half):
        items[slot], costs[slot] = -1, np.inf
    to_leave = to_enter = np.inf
    for item in range(len(places)):
        if places[item] != knapsack:
            hope = earned[item] + tolls[places[item]]
            cost = hope - row[item] + price * weights[item]
            if cost < to_enter and taken_in[item] != chain and weights[item] <= capacities[knapsack]:
                cost += noise * uniform(rng)
                if cost < to_enter:
                    hopes[item] = hope
                    to_enter = enlist(items, costs, half, 2 * half, item, cost)
        elif taken_in[item] != chain:
            hope, goal = 0.0, -1
            for choice in range(3):
                other = favourites[item, choice] if choice < 2 else partner
                there = (
                    profits[min(other, len(profits) - 1), item] - prices[other] * weights[item] - tolls[other]
                )
                if there > hope and weights[item] <= capacities[other]:
                    hope, goal = there, other
            cost = earned[item] - hope + noise * uniform(rng)
            if cost < to_leave:
                goals[item], hopes[item] = goal, hope
                to_leave = enlist(items, costs, np.int64(0), half, item, cost)


@kernel
def changes(
    shortlist: Shortlist,
    loading: Loading,
    guide: Guide,
    knapsack: int,
    half: int,
    kick: bool,
    rng: np.ndarray,
) -> int:
    """Find the best load from the shortlist, and leave on it the items that must move; returns how many.

    A `kick` forces one random item to move, or a knapsack at its best would never change.
    """
    profits, items, weights, values = (
        guide.packing.profits,
        shortlist.items,
        shortlist.weights,
        shortlist.values,
    )
    places, count, capacity = loading.places, np.int64(0), loading.room[knapsack]
    for slot in range(2 * half):
        item = items[slot]
        if item >= 0:
            items[count], weights[count] = item, guide.packing.weights[item]
            values[count] = profits[min(knapsack, len(profits) - 1), item] - shortlist.hopes[item]
            capacity += weights[count] * (places[item] == knapsack)
            count += 1
    if kick and count:
        forced, all_others = below(rng, count), 1.0
        for slot in range(count):
            all_others += abs(values[slot])
        values[forced] = 0.0 if places[items[forced]] == knapsack else all_others
    chosen, moving = best_subset(weights, values, count, capacity, shortlist.states, shortlist.worth), 0
    for slot in range(count):
        if (chosen >> slot & 1) != (places[items[slot]] == knapsack):
            items[moving] = items[slot]
            moving += 1
    return moving


@kernel
def move(loading: Loading, guide: Guide, item: int, place: int) -> int:
    """Put an item into a knapsack, or leave it out; returns the gain in profit."""
    profits, weight, before = guide.packing.profits, guide.packing.weights[item], loading.places[item]
    profit = profits[min(place, len(profits) - 1), item] if place >= 0 else 0
    loading.room[before] += weight
    loading.room[place] -= weight
    loading.places[item] = place
    loading.earned[item] = profit - guide.prices[place] * weight if place >= 0 else 0.0
    return profit - (profits[min(before, len(profits) - 1), item] if before >= 0 else 0)
