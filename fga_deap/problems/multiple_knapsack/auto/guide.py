"""What the LP's prices say about each item, and first solutions that follow them."""

from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import InputError
from fga_deap.base.rng import below, streams
from fga_deap.problems.multiple_knapsack.assignment import Places
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.packing import Packing, by_falling_ratio, packing_of
from fga_deap.problems.multiple_knapsack.relaxation import relax


class Guide(NamedTuple):
    """A packing with the `prices` of its room. An item earns its profit less the price of its weight.

    `earnings` are each item's best, at least 0, and `favourites` the two knapsacks where it earns most.
    `order` is for packing a first solution. All are in the packing's units; `bound` is in the problem's.
    """

    packing: Packing
    prices: np.ndarray
    earnings: np.ndarray
    favourites: np.ndarray
    order: np.ndarray
    bound: float


@kernel
def _rank(packing: Packing, prices: np.ndarray, best: np.ndarray, favourites: np.ndarray) -> None:
    profits, weights = packing.profits, packing.weights
    for knapsack in range(len(prices)):
        row = profits[min(knapsack, len(profits) - 1)]
        for item in range(len(weights)):
            earned = row[item] - prices[knapsack] * weights[item]
            if earned > best[item, 1] and weights[item] <= packing.capacities[knapsack]:
                best[item, 1], favourites[item, 1] = earned, knapsack
                if earned > best[item, 0]:
                    best[item, 1], favourites[item, 1] = best[item, 0], favourites[item, 0]
                    best[item, 0], favourites[item, 0] = earned, knapsack


def guide_of(problem: MultipleKnapsackData) -> Guide:
    """Solve the LP relaxation, and gather what the operators of `auto` need."""
    if not isinstance(problem, MultipleKnapsackData):
        raise InputError(f"a guide needs a MultipleKnapsack, not {type(problem).__name__}")
    packing, (bound, prices) = packing_of(problem), relax(problem)
    prices = prices * (packing.scale / packing.weight_scale)
    shape = len(packing.weights), 2
    best, favourites = np.full(shape, -1e300), np.zeros(shape, np.int64)
    _rank(packing, prices, best, favourites)
    order = by_falling_ratio(best[:, 0], packing.weights)
    # Where a knapsack holds few items, or any will do, the heavy ones need first pick of the room.
    if len(order) < 60 * len(prices) or len(packing.profits) == 1:
        wanted = order[: np.count_nonzero(best[:, 0] > 0)]
        wanted[:] = wanted[np.argsort(-packing.weights[wanted], kind="stable")]
    return Guide(packing, prices, np.maximum(best[:, 0], 0), favourites, order, bound)


def check_guide(guide: Guide) -> None:
    """Refuse anything else, such as the problem itself."""
    if not isinstance(guide, Guide):
        raise InputError(f"guide must come from guide_of(problem), but is a {type(guide).__name__}")


@kernel
def _follow(places: np.ndarray, guide: Guide, room: np.ndarray, rng: np.ndarray) -> None:
    profits, weights, prices = guide.packing.profits, guide.packing.weights, guide.prices
    for item in guide.order:
        most, knapsack = -np.inf, below(rng, len(room))  # ties go to the tightest fit, then by chance
        for _ in range(len(room)):
            knapsack = knapsack + 1 if knapsack + 1 < len(room) else 0
            if weights[item] <= room[knapsack]:
                earned = profits[min(knapsack, len(profits) - 1), item] - prices[knapsack] * weights[item]
                if earned > most or (earned == most and room[knapsack] < room[places[item]]):
                    most, places[item] = earned, knapsack
        if places[item] >= 0:
            room[places[item]] -= weights[item]


def _priced_batch(count: int, guide: Guide) -> np.ndarray:
    check_guide(guide)
    places, rngs = np.full((count, len(guide.order)), -1, np.int16), streams(count)
    for row in range(count):
        if row and clock.out_of_time():
            places[row] = places[0]
        else:
            _follow(places[row], guide, guide.packing.capacities.copy(), rngs[row:])
    return places


@with_batch(_priced_batch)
def priced_places(guide: Guide) -> Places:
    """A feasible individual: each item in turn goes where it earns most, among the knapsacks with room."""
    return Places(_priced_batch(1, guide)[0].tolist())
