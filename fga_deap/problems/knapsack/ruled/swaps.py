"""Tabu search as for a plain knapsack, on a menu of moves, with weights and profits of either sign."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import below, mix, streams
from fga_deap.base.simd import BLOCK, add_row, differing, fits, lowest_bit, subtract_row
from fga_deap.problems.knapsack.ruled.coding import Coding, check_coding
from fga_deap.problems.knapsack.ruled.menu import LONGEST_MOVE, Menu, new_menu, offer, serve
from fga_deap.problems.knapsack.ruled.moves import State, System, load, new_state, store
from fga_deap.problems.knapsack.swap_scan import SLOTS
from fga_deap.problems.knapsack.swap_steps import NEVER, Scan, codes_for, new_scan, seat, swap

_HALF = 8000  # rough numbers lie within this of it
_CODES = codes_for(2 * SLOTS) * (np.arange(2 * SLOTS) % SLOTS > 0)
_ONE = np.uint64(1)


class Quest(NamedTuple):
    """A search of so many `steps` for a profit of `goal`, and then for a `unit` more than its best."""

    goal: float
    unit: float
    steps: int
    doubtful: np.ndarray
    wanted: np.ndarray  # the genes for the menu
    chosen: np.ndarray  # the entries that are present in the best string


@bare_kernel
def _walk(menu: Menu, scan: Scan, quest: Quest, room: np.ndarray, total: float, code: np.uint64) -> None:
    """Choose the best feasible string met; without one, the nearest."""
    weights, profits, factors, outs, ins = (
        menu.weights,
        menu.profits,
        scan.factors,
        menu.counts[0],
        menu.counts[1],
    )
    for slot in range(outs + ins):
        entry = slot if slot < outs else SLOTS + slot - outs
        for column in range(len(factors)):
            amount = weights[entry, column] if column < len(factors) - 1 else -profits[entry]
            scan.rough[entry, column] = _HALF + 0.5 + min(max(amount * factors[column], -_HALF), _HALF)
    for slot in range(SLOTS):
        scan.absent[slot], scan.inside[slot], quest.chosen[slot] = slot, SLOTS + slot, SLOTS + slot
    seat(scan, ins, outs)
    best, nearest = (total, -1) if fits(weights, 0, room) else (-np.inf, NEVER)
    for _ in range(quest.steps):
        leaving, entering, code, rating = swap(
            scan, ins, outs, room, total - max(quest.goal, best + quest.unit), code
        )
        if rating == NEVER:
            break
        add_row(room, weights, leaving)
        subtract_row(room, weights, entering)
        total += profits[entering] - profits[leaving]
        if total > best and fits(weights, 0, room):
            best, rating = total, -1
        elif rating >= nearest:
            continue
        nearest = rating
        for slot in range(ins):
            quest.chosen[slot] = scan.inside[slot]


@bare_kernel
def _search(
    system: System, state: State, menu: Menu, scan: Scan, quest: Quest, genes: np.ndarray, rngs: np.ndarray
) -> None:
    """The menu starts with the genes that go against the LP, and goes on with most of the doubtful ones."""
    wanted, blocks = quest.wanted, len(system.reference) // BLOCK
    for row in range(len(genes)):
        rng, count = rngs[row:], 0
        if not load(system, state, genes, row):
            continue
        turn = below(rng, blocks)
        for block in range(blocks):
            start = (block + turn) % blocks * BLOCK
            apart = differing(state.bits, 0, system.reference, 0, start)
            while apart and count < len(wanted):
                wanted[count], apart, count = start + lowest_bit(apart), apart & (apart - _ONE), count + 1
        for gene in quest.doubtful[: len(wanted) - count]:
            wanted[count] = gene
            count += below(rng, 8) > 0
        offer(system, state, menu, wanted[:count], rng)
        _walk(menu, scan, quest, state.room, state.profit[0], mix(rng[0]))
        serve(state, menu, quest.chosen[: menu.counts[1]])
        store(state, genes, row)


@lru_cache(1)
def _factors(coding: Coding) -> np.ndarray:
    """What a unit of each dense row, and of profit, counts in a rating. Their sums must fit in 16 bits."""
    system, near = coding.system, coding.doubtful[: 4 * SLOTS]
    worth = coding.prices / system.norms
    mean = worth.mean() if worth.any() else np.abs(system.profits[:-1]).mean() / max(len(worth), 1) or 1.0
    # A row without a price can still be overrun, so most of each price is the mean one.
    factors = np.append((0.25 * worth + 0.75 * mean) * system.norms, 1)
    table = np.abs(np.column_stack((system.weights[near, : len(worth)], system.profits[near]))) * factors
    return factors / (max(table.max() / _HALF, table.sum(axis=1).mean() / 40_000) or 1.0)


def _swap_batch(
    genes: np.ndarray, coding: Coding, steps: int = 50, population: Population | None = None
) -> None:
    system, factors = check_coding(coding).system, _factors(coding)
    worst = np.nan if population is None else float(population.scores.min())
    goal = worst * coding.scale + coding.unit if worst >= coding.floor else -np.inf
    lists = coding.doubtful, np.empty(3 * SLOTS, np.int64), np.empty(SLOTS, np.int64)
    quest = Quest(goal, coding.unit, whole_number("steps", steps), *lists)
    menu = new_menu(system, min(48, max(20, len(factors))))
    scan = new_scan(np.empty((2 * SLOTS, len(factors)), np.uint32), factors, 2 * _HALF, _CODES)
    with coding.editing(genes) as bits:
        _search(system, new_state(system, LONGEST_MOVE), menu, scan, quest, bits, streams(len(bits)))


@with_batch(_swap_batch)
def swap_moves(
    individual: Individual, coding: Coding, steps: int = 50, population: Population | None = None
) -> tuple[Individual]:
    """Replace a mended string by the best feasible one met in so many `steps` of tabu search, or the nearest.

    In our loops, which pass the `population`, the search aims to beat its worst member.
    """
    return rewrite(_swap_batch, individual, coding, steps, population)
