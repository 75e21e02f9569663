"""The direct encoding: a gene is its item's knapsack, or -1 for an item left out."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base import clock
from fga_deap.base.batch import as_row, population_of, rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Genes, Individual
from fga_deap.base.rng import below, streams
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.packing import Packing, check_length, packing_of


class Places(Genes):
    """Each item's knapsack, or -1."""

    storage = np.int16


def places_of(genes: np.ndarray, packing: Packing) -> np.ndarray:
    """A copy for kernels, in which a gene that names no knapsack is -1."""
    check_length(genes, len(packing.weights))
    known = (genes >= 0) & (genes < len(packing.capacities))
    return np.ascontiguousarray(np.where(known, genes, np.int16(-1)), np.int16)


@kernel
def unload(places: np.ndarray, packing: Packing, room: np.ndarray) -> int:
    """Take the items of lowest ratio out of overfull knapsacks. Sets `room`; returns the profit left."""
    profits, weights, order = packing.profits, packing.weights, packing.order
    for knapsack in range(len(room)):
        room[knapsack] = packing.capacities[knapsack]
    for item in range(len(places)):
        if places[item] >= 0:
            room[places[item]] -= weights[item]
    total = 0
    for rank in range(len(order) - 1, -1, -1):
        item = order[rank]
        place = places[item]
        if place >= 0 and room[place] < 0:
            room[place] += weights[item]
            places[item] = -1
        elif place >= 0:
            total += profits[min(place, len(profits) - 1), item]
    return total


@kernel
def _totals(places: np.ndarray, packing: Packing, room: np.ndarray, totals: np.ndarray) -> None:
    for row in range(len(places)):
        totals[row] = unload(places[row], packing, room)


def _evaluate_batch(genes: np.ndarray, packing: Packing) -> np.ndarray:
    totals = np.empty(len(genes), np.int64)
    _totals(places_of(genes, packing), packing, np.empty_like(packing.capacities), totals)
    return totals / packing.scale


@with_batch(_evaluate_batch)
def evaluate(individual: Individual, packing: Packing) -> tuple[float]:
    """The profit of the solution that `decode` gives."""
    return (float(_evaluate_batch(as_row(individual), packing)[0]),)


def decode(individual: Individual, packing: Packing) -> list[int | None]:
    """Each item's knapsack or None, once overfull knapsacks have lost their items of lowest ratio.

    An item is left out of a knapsack where it earns nothing.
    """
    places = places_of(as_row(individual), packing)[0]
    unload(places, packing, np.empty_like(packing.capacities))
    places[packing.profits[np.minimum(places, len(packing.profits) - 1), np.arange(len(places))] == 0] = -1
    return [None if place < 0 else place for place in places.tolist()]


@kernel
def _top_up(places: np.ndarray, packing: Packing, room: np.ndarray) -> None:
    profits, weights = packing.profits, packing.weights
    too_heavy = 2**62
    for item in packing.order:
        if places[item] >= 0 or weights[item] >= too_heavy:
            continue
        best, most, fits = -1, 0, False
        for knapsack in range(len(room)):
            profit = profits[min(knapsack, len(profits) - 1), item]
            fits |= weights[item] <= room[knapsack]
            if weights[item] <= room[knapsack] and profit > most:
                best, most = knapsack, profit
        if not fits:
            too_heavy = weights[item]
        elif best >= 0:
            places[item] = best
            room[best] -= weights[item]


def _repair_batch(genes: np.ndarray, packing: Packing) -> None:
    places, room = places_of(genes, packing), np.empty_like(packing.capacities)
    for row in places:
        unload(row, packing, room)
        if packing.profits.shape[1] * len(room) < 100_000 or not clock.out_of_time():
            _top_up(row, packing, room)
    genes[:] = places


@with_batch(_repair_batch)
def repair(individual: Individual, packing: Packing) -> tuple[Individual]:
    """Unload overfull knapsacks; then, by falling ratio, put what is left out where it earns most."""
    return rewrite(_repair_batch, individual, packing)


@kernel
def _scatter(places: np.ndarray, packing: Packing, room: np.ndarray, rng: np.ndarray) -> None:
    start = below(rng, len(places))
    for step in range(len(places)):
        item, place = (start + step) % len(places), below(rng, len(room) + 1) - 1
        if place >= 0 and packing.weights[item] <= room[place]:
            places[item] = place
            room[place] -= packing.weights[item]


def _random_batch(count: int, packing: Packing) -> np.ndarray:
    places, rngs = np.full((count, len(packing.weights)), -1, np.int16), streams(count)
    for row in range(count):
        _scatter(places[row], packing, packing.capacities.copy(), rngs[row:])
    return places


@with_batch(_random_batch)
def random_places(packing: Packing) -> Places:
    """A feasible individual: each item draws a knapsack, or none, and goes there if it still fits."""
    return Places(_random_batch(1, packing)[0].tolist())


def assignment_toolbox(problem: MultipleKnapsackData, packing: Packing | None = None) -> Toolbox:
    """A toolbox with `individual`, `population`, `evaluate`, `repair` and `decode`."""
    packing = packing or packing_of(problem)
    toolbox = Toolbox()
    toolbox.register("individual", random_places, packing=packing)
    toolbox.register("population", population_of, Places, toolbox.individual)
    for function in evaluate, repair, decode:
        toolbox.register(function.__name__, function, packing=packing)
    return toolbox
