"""A solution under change, which may break limits and rules for a while, and its moves."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.problems.multiple_knapsack.ruled.fleet import Fleet

PROFIT, BROKEN, MOVED, PENDING, CHAIN = range(5)
MOST_MOVES = 400  # in a chain
_MOST_PENDING = 64


class Loading(NamedTuple):
    """`counts` has the profit, how many limits and rows are broken, two lengths, and the chain's number."""

    places: np.ndarray
    room: np.ndarray  # k x r
    slack: np.ndarray  # of each rule's row
    earned: np.ndarray  # by each packed item where it is
    pinned: np.ndarray  # the last chain in which an item was told to stay as it is
    trail: np.ndarray  # the chain's moves: an item, and where it came from
    pending: np.ndarray  # rows that the chain has made worse and left broken
    counts: np.ndarray
    excess: np.ndarray  # one number: by how many usual amounts the limits and rows are broken


def empty_loading(fleet: Fleet) -> Loading:
    """Memory for a `Loading`."""
    items = len(fleet.weights)
    return Loading(
        np.empty(items, np.int16),
        np.empty_like(fleet.capacities),
        np.empty_like(fleet.limits),
        np.zeros(items),
        np.zeros(items, np.int64),
        np.empty((MOST_MOVES, 2), np.int64),
        np.empty(_MOST_PENDING, np.int64),
        np.zeros(5, np.int64),
        np.zeros(1),
    )


@bare_kernel
def move(loading: Loading, fleet: Fleet, item: int, place: int) -> None:
    """Put an item into a knapsack, or leave it out, whatever that breaks."""
    room, slack, counts, shares = loading.room, loading.slack, loading.counts, fleet.shares
    before, resources, broken, excess = np.int64(loading.places[item]), room.shape[1], 0, 0.0
    for sign in range(-1, 2, 2):
        knapsack = place if sign > 0 else before
        if knapsack >= 0:
            counts[PROFIT] += sign * fleet.profits[knapsack, item]
            for resource in range(resources):
                old = room[knapsack, resource]
                new = room[knapsack, resource] = old - sign * fleet.weights[item, resource]
                broken += (1 if new < 0 else 0) - (1 if old < 0 else 0)
                excess += (min(old, 0) - min(new, 0)) * shares[resource]
    if (place >= 0) != (before >= 0):
        (starts, rows, values), sign = fleet.by_item, 1 if place >= 0 else -1
        for entry in range(starts[item], starts[item + 1]):
            row = rows[entry]
            old = slack[row]
            new = slack[row] = old - sign * values[entry]
            if min(old, new) < 0:
                broken += (1 if new < 0 else 0) - (1 if old < 0 else 0)
                excess += (min(old, 0) - min(new, 0)) * shares[resources + row]
                if new < old and counts[PENDING] < _MOST_PENDING:
                    loading.pending[counts[PENDING]] = row
                    counts[PENDING] += 1
    counts[BROKEN] += broken
    loading.excess[0] = loading.excess[0] + excess if counts[BROKEN] else 0.0
    loading.places[item], loading.earned[item] = place, fleet.earnings[max(place, 0), item]


@bare_kernel
def load(loading: Loading, fleet: Fleet, places: np.ndarray) -> None:
    """Start from `places`, all of which are open to their items."""
    counts, resources = loading.counts, loading.room.shape[1]
    counts[PROFIT], counts[BROKEN], loading.excess[0] = 0, 0, 0.0
    for knapsack in range(len(loading.room)):
        for resource in range(resources):
            loading.room[knapsack, resource] = fleet.capacities[knapsack, resource]
    for row in range(len(fleet.limits)):
        loading.slack[row] = fleet.limits[row]
        counts[BROKEN] += fleet.limits[row] < 0
        loading.excess[0] -= min(fleet.limits[row], 0) * fleet.shares[resources + row]
    for item in range(len(places)):
        loading.places[item] = -1
        if places[item] >= 0:
            move(loading, fleet, item, np.int64(places[item]))


@inlined_kernel
def objections(loading: Loading, fleet: Fleet, item: int) -> int:
    """How many more rows would be broken if a packed item were left out, or another packed."""
    starts, rows, values = fleet.by_item
    sign, count = 1 if loading.places[item] < 0 else -1, 0
    for entry in range(starts[item], starts[item + 1]):
        slack = loading.slack[rows[entry]]
        count += slack >= 0 and slack < sign * values[entry]
    return count
