"""Tabu search through infeasible strings, after Vasquez and Hao.

A profit to beat counts as one more constraint. Each step makes the swap that leaves the least priced
violation, among those that lead to a string not yet visited. Swaps are rated roughly, in 16 bits; whether a
string fits is decided exactly.
"""

from functools import lru_cache

import numpy as np

from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import GOLDEN, mix, streams
from fga_deap.base.simd import add_row, fits, subtract_row
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.swap_scan import PAIR, SLOTS, lowest_slot, rate_swaps, shift_rows
from fga_deap.problems.knapsack.packing import drop, fill, weigh

_TOP = 12_000  # the greatest rough weight, and the offset that keeps differences positive
_NEVER = 0xFFFF


@lru_cache(1)
def _rough(core: Core) -> tuple[np.ndarray, np.ndarray]:
    """Each gene's weights and its shortfall from the greatest profit; and the factors that scaled them."""
    packing = core.packing
    profits = np.append(packing.profits[:-1], 0)
    table = np.column_stack((packing.weights[:, : len(packing.units)], profits.max() - profits)).astype(float)
    greatest = np.maximum(table.max(axis=0), 1)
    worth = core.prices * packing.units * greatest[:-1] * packing.scale
    # A resource without a price can still be overrun, so most of each price is the mean one.
    worth = np.append(0.25 * worth + 0.75 * worth.mean() + 1e-9, greatest[-1])
    factors = _TOP * worth / worth.max() / greatest
    return np.rint(table * factors).astype(np.uint32), factors.astype(np.float32)


@kernel
def _aligned(rows: int) -> np.ndarray:
    flat = np.zeros((rows + 1) * SLOTS, np.uint16)
    start = (-np.int64(flat.ctypes.data) & 63) // 2
    return flat[start : start + rows * SLOTS].reshape(rows, SLOTS)


@kernel
def _enlist(work: np.ndarray, length: int, value: int, slots: np.ndarray) -> int:
    """Fill `slots` with "no item", then the most useful absent or the least useful present items."""
    slots[0], count = length, 1
    for step in range(length):
        gene = length - 1 - step if value else step
        slots[count] = gene
        count += work[0, gene] == value
        if count == len(slots):
            break
    return count


@kernel
def _shift(room: float, factor: float) -> np.int32:
    """What turns a rough weight into the excess that it would cause, plus _TOP, as a pair."""
    return (_TOP - np.int32(min(max(room * factor, -2.0 * _TOP), float(_TOP)))) * PAIR


@kernel
def _tabu(
    genes: np.ndarray,
    weights: np.ndarray,
    reference: np.ndarray,
    spare: np.ndarray,
    profits: np.ndarray,
    rough: np.ndarray,
    factors: np.ndarray,
    least_goal: int,
    steps: int,
    leavers: int,
    rngs: np.ndarray,
) -> None:
    length, resources = genes.shape[1], len(factors) - 1
    work, room = np.zeros((2, len(reference) + 1), np.int8), np.empty_like(spare)
    inside, absent = np.empty(leavers, np.int64), np.empty(SLOTS, np.int64)
    offered, excess = _aligned(resources + 1), _aligned(resources + 1)
    ratings, least = _aligned(SLOTS), _aligned(1)
    relief, shifts = np.zeros((SLOTS, resources + 1), np.uint32), np.empty(resources + 1, np.uint32)
    codes, visited = np.zeros(length + 1, np.uint64), np.zeros(2048, np.uint64)
    for gene in range(length):
        codes[gene] = mix(np.uint64(gene) + GOLDEN)

    for row in range(len(genes)):
        weigh(genes, row, weights, reference, spare, work, room)
        drop(weights, work, room)
        fill(weights, work, room)
        total = profits[length]
        for gene in range(length):
            genes[row, gene] = work[0, gene]
            total += profits[gene] * (work[0, gene] - reference[gene])
        # Each row's codes start from a random word, so `visited` needs no clearing.
        goal, code = max(least_goal, total + 1), mix(rngs[row])
        ins = _enlist(work, length, np.int64(1), inside)
        outs = _enlist(work, length, np.int64(0), absent)
        for slot in range(SLOTS):
            for column in range(resources + 1):
                offered[column, slot] = rough[absent[slot], column] if slot < outs else _NEVER
        for slot in range(ins):
            for column in range(resources + 1):
                relief[slot, column] = (rough[inside[slot], column] + _TOP) * PAIR

        for _ in range(steps):
            visited[code & np.uint64(len(visited) - 1)] = code
            for column in range(resources):
                shifts[column] = _shift(float(room[column]), factors[column])
            shifts[resources] = _shift(float(total - goal), factors[resources])
            shift_rows(excess, offered, shifts)
            for slot in range(0, ins, 2):
                rate_swaps(excess, relief, slot, ratings, least)
            for slot in range(ins, SLOTS):
                least[0, slot] = _NEVER
            while True:
                giving = lowest_slot(least, 0)
                taking = lowest_slot(ratings, giving)
                if least[0, giving] == _NEVER or taking >= outs:
                    taking = -1
                    break
                after = code ^ codes[inside[giving]] ^ codes[absent[taking]]
                if visited[after & np.uint64(len(visited) - 1)] != after:
                    break
                ratings[giving, taking] = _NEVER
                least[0, giving] = ratings[giving, lowest_slot(ratings, giving)]
            if taking < 0:
                break
            code, leaving, entering = after, inside[giving], absent[taking]
            inside[giving], absent[taking] = entering, leaving
            work[0, leaving], work[0, entering] = 0, 1
            add_row(room, weights, leaving)
            subtract_row(room, weights, entering)
            total += profits[entering] * (entering < length) - profits[leaving] * (leaving < length)
            for column in range(resources + 1):
                relief[giving, column] = (rough[entering, column] + _TOP) * PAIR
            for column in range(resources + 1):
                offered[column, taking] = rough[leaving, column]
            if total >= goal and fits(weights, length, room):
                goal = total + 1
                for gene in range(length):
                    genes[row, gene] = work[0, gene]


def _tabu_batch(genes: np.ndarray, core: Core, steps: int = 50, population: Population | None = None) -> None:
    check_core(core)
    packing = core.packing
    worst = np.nan if population is None else population.scores.min()
    goal = round(worst * packing.scale) + 1 if 0 <= worst * packing.scale < 2**62 else 0
    data = packing.weights, packing.reference, packing.room, packing.profits, *_rough(core)
    leavers = min(48, max(20, len(packing.units)))  # each resource adds an item that the LP takes in part
    with packing.editing(genes) as bits:
        _tabu(bits, *data, goal, whole_number("steps", steps), leavers, streams(len(genes)))


@with_batch(_tabu_batch)
def tabu_search(
    individual: Individual, core: Core, steps: int = 50, population: Population | None = None
) -> tuple[Individual]:
    """Repair a string, and replace it by the best feasible one met in so many `steps` of tabu search.

    In our loops, which pass the `population`, the search aims to beat its worst member.
    """
    return rewrite(_tabu_batch, individual, core, steps, population)
