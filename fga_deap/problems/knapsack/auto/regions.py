"""Annealing for a sparse knapsack. A move flips one gene, and searches the genes around it exactly."""

import math

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import positive_number, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams, uniform
from fga_deap.problems.knapsack.auto.branch_and_bound import search
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.groups import Links, links_of, sort_groups
from fga_deap.problems.knapsack.packing import profits_of, rooms_of
from fga_deap.problems.knapsack.toolbox import repair

_SIZE = 14  # the genes of a region
_BUDGET = 200_000  # of its exact search


@kernel
def _doubtful_place(count: int, rng: np.ndarray) -> int:
    """A random place in a list that starts with the least regret."""
    return int(count * uniform(rng) ** 1.5)


@kernel
def _grow(
    links: Links, seed: int, region: np.ndarray, touched: np.ndarray, place: np.ndarray, rng: np.ndarray
) -> tuple[int, int]:
    """Gather doubtful genes outwards from the `seed`, and their resources; returns how many of each.

    `place` gives each resource's index in `touched`, and is -1 for the others.
    """
    region[0], count, rows, listed, each = seed, 1, 0, 0, 3 + below(rng, 6)
    for turn in range(4 * _SIZE):
        while listed < count:
            for link in range(links.first[region[listed]], links.first[region[listed] + 1]):
                if place[links.resources[link]] < 0:
                    place[links.resources[link]], touched[rows] = rows, links.resources[link]
                    rows += 1
            listed += 1
        if count == _SIZE or rows == 0 or turn == 4 * _SIZE - 1:
            break
        resource = touched[turn // each % rows]
        start, end = links.head[resource], links.head[resource + 1]
        gene = links.users[start + _doubtful_place(end - start, rng)]
        known = False
        for other in range(count):
            known |= region[other] == gene
        if not known:
            region[count] = gene
            count += 1
    return count, rows


@kernel
def _flip(links: Links, string: np.ndarray, room: np.ndarray, gene: int) -> None:
    string[gene] = 1 - string[gene]
    for link in range(links.first[gene], links.first[gene + 1]):
        room[links.resources[link]] += links.amounts[link] * (1 - 2 * string[gene])


@kernel
def _move(
    links: Links,
    profits: np.ndarray,
    string: np.ndarray,
    room: np.ndarray,
    region: np.ndarray,
    touched: np.ndarray,
    place: np.ndarray,
    loss: int,
) -> None:
    """Flip the region's first gene and set the others optimally, unless that loses more than `loss`."""
    left, floor = np.empty(len(touched), np.int64), -loss - 1
    for row in range(len(touched)):
        left[row] = room[touched[row]]
    for index in range(len(region)):
        gene = region[index]
        change = string[gene] if index else 2 * string[gene] - 1
        floor += change * profits[gene]
        for link in range(links.first[gene], links.first[gene + 1]):
            left[place[links.resources[link]]] += change * links.amounts[link]
    free, count, wanted = np.empty(len(region), np.int64), 0, np.zeros(len(touched), np.int64)
    for index in range(1, len(region)):
        gene, fits = region[index], True
        for link in range(links.first[gene], links.first[gene + 1]):
            fits &= links.amounts[link] <= left[place[links.resources[link]]]
        if fits:
            free[count] = gene
            count += 1
            for link in range(links.first[gene], links.first[gene + 1]):
                wanted[place[links.resources[link]]] += links.amounts[link]
    column, tight = np.full(len(touched), -1), 0
    for row in range(len(touched)):
        if left[row] < 0:
            return
        if wanted[row] > left[row]:
            column[row], left[tight] = tight, left[row]
            tight += 1
    weights, gains = np.zeros((count, tight), np.int64), np.empty(count, np.int64)
    for item in range(count):
        gains[item] = profits[free[item]]
        for link in range(links.first[free[item]], links.first[free[item] + 1]):
            if column[place[links.resources[link]]] >= 0:
                weights[item, column[place[links.resources[link]]]] = links.amounts[link]
    chosen, floor = np.zeros(count, np.int64), max(floor, -1)
    no_trail = np.empty((0, 2), np.int64)
    if search(weights, left[:tight], gains, floor, np.int64(_BUDGET), chosen, no_trail)[0] > floor:
        for index in range(len(region)):
            if string[region[index]] or index == 0:
                _flip(links, string, room, region[index])
        for item in range(count):
            if chosen[item]:
                _flip(links, string, room, free[item])


@kernel
def _anneal(
    links: Links,
    profits: np.ndarray,
    doubtful: np.ndarray,
    string: np.ndarray,
    room: np.ndarray,
    moves: int,
    heat: float,
    rng: np.ndarray,
) -> None:
    region, touched, place = np.empty(_SIZE, np.int64), np.empty(len(room), np.int64), np.full(len(room), -1)
    for move in range(moves):
        seed = doubtful[_doubtful_place(len(doubtful), rng)]
        count, rows = _grow(links, seed, region, touched, place, rng)
        loss = int(min(-heat * (1 - move / moves) * math.log(1 - uniform(rng)), 2.0**61))
        _move(links, profits, string, room, region[:count], touched[:rows], place, loss)
        for row in range(rows):
            place[touched[row]] = -1


def _anneal_batch(genes: np.ndarray, core: Core, moves: int = 6, heat: float = 0.5) -> None:
    check_core(core)
    packing, links, resources = core.packing, links_of(core), len(core.prices)
    total, rngs = whole_number("moves", moves) * resources, streams(len(genes))
    with packing.editing(genes) as bits:
        repair.batch(bits, packing)  # type: ignore[attr-defined]
        rooms = rooms_of(bits, packing.weights, packing.reference, packing.room).astype(np.int64)
        gaps = core.bound - profits_of(bits, packing.profits, packing.reference, packing.scale)
        for row, start in enumerate(positive_number("heat", heat) * packing.scale * gaps / resources):
            if clock.out_of_time():
                break
            walker = bits[row].copy()
            _anneal(links, packing.profits, core.doubtful, walker, rooms[row], total, start, rngs[row:])
            sort_groups(links, packing.profits, bits[row], walker)


@with_batch(_anneal_batch)
def anneal_regions(
    individual: Individual, core: Core, moves: int = 6, heat: float = 0.5
) -> tuple[Individual]:
    """Repair a string, anneal a copy with so many `moves` a resource, and keep each change that gains.

    The temperature starts at `heat` times a resource's share of the string's gap to the bound.
    """
    return rewrite(_anneal_batch, individual, core, moves, heat)
