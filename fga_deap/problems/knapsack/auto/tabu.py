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
from fga_deap.base.rng import mix, streams
from fga_deap.base.simd import add_row, fits, subtract_row
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.packing import drop, fill, weigh
from fga_deap.problems.knapsack.swap_steps import NEVER, Scan, codes_for, new_scan, seat, swap

_TOP = 12_000  # the greatest rough weight, and the offset that keeps differences positive


@lru_cache(1)
def _rough(core: Core) -> tuple[np.ndarray, np.ndarray, int, np.ndarray]:
    """What a scan needs. A gene's rough row is its weights and its shortfall from the greatest profit."""
    packing = core.packing
    profits = np.append(packing.profits[:-1], 0)
    table = np.column_stack((packing.weights[:, : len(packing.units)], profits)).astype(float)
    # The large items of a widened core would leave the others few bits, so they shrink.
    top = np.maximum(table[core.doubtful[: core.near]].max(axis=0), 1)
    table /= np.maximum((table / top).max(axis=1, keepdims=True), 1)
    table[:, -1] = table[:, -1].max() - table[:, -1]
    greatest = np.maximum(table.max(axis=0), 1)
    worth = core.prices * packing.units * greatest[:-1] * packing.scale
    # A resource without a price can still be overrun, so most of each price is the mean one.
    worth = np.append(0.25 * worth + 0.75 * worth.mean() + 1e-9, greatest[-1])
    factors = _TOP * worth / worth.max() / greatest
    codes = np.append(codes_for(packing.length), np.uint64(0))
    return (
        np.ascontiguousarray(np.rint(table * factors), np.uint32),
        factors.astype(np.float32).astype(float),
        _TOP,
        codes,
    )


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
def _tabu(
    genes: np.ndarray,
    data: tuple[np.ndarray, ...],
    scan: Scan,
    least_goal: int,
    steps: int,
    leavers: int,
    rngs: np.ndarray,
) -> None:
    (weights, reference, spare, profits), length = data, genes.shape[1]
    work, room = np.zeros((2, len(reference) + 1), np.int8), np.empty_like(spare)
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
        ins = _enlist(work, length, np.int64(1), scan.inside[:leavers])
        outs = _enlist(work, length, np.int64(0), scan.absent)
        seat(scan, ins, outs)
        for _ in range(steps):
            leaving, entering, code, rating = swap(scan, ins, outs, room, float(total - goal), code)
            if rating == NEVER:
                break
            work[0, leaving], work[0, entering] = 0, 1
            add_row(room, weights, leaving)
            subtract_row(room, weights, entering)
            total += profits[entering] * (entering < length) - profits[leaving] * (leaving < length)
            if total >= goal and fits(weights, length, room):
                goal = total + 1
                for gene in range(length):
                    genes[row, gene] = work[0, gene]


def _tabu_batch(genes: np.ndarray, core: Core, steps: int = 50, population: Population | None = None) -> None:
    check_core(core)
    packing = core.packing
    worst = np.nan if population is None else population.scores.min()
    goal = round(worst * packing.scale) + 1 if 0 <= worst * packing.scale < 2**62 else 0
    data = packing.weights, packing.reference, packing.room, packing.profits
    leavers = min(48, max(20, len(packing.units)))  # each resource adds an item that the LP takes in part
    with packing.editing(genes) as bits:
        _tabu(
            bits,
            data,
            new_scan(*_rough(core)),
            goal,
            whole_number("steps", steps),
            leavers,
            streams(len(genes)),
        )


@with_batch(_tabu_batch)
def tabu_search(
    individual: Individual, core: Core, steps: int = 50, population: Population | None = None
) -> tuple[Individual]:
    """Repair a string, and replace it by the best feasible one met in so many `steps` of tabu search.

    In our loops, which pass the `population`, the search aims to beat its worst member.
    """
    return rewrite(_tabu_batch, individual, core, steps, population)
