"""A menu of moves that keep the sparse rows in any combination, so that each acts like an item."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.simd import add_row, subtract_row
from fga_deap.problems.knapsack.ruled.moves import MOVED, State, System, move, undo
from fga_deap.problems.knapsack.swap_scan import SLOTS

LONGEST_MOVE = 16
_LOCKED = 2**62


class Menu(NamedTuple):
    """Entries below SLOTS are absent, and taking one makes its move. The others are present until it is made.

    The first entry on each side is empty. An entry's move flips `genes[entry, : lengths[entry]]`.
    """

    weights: np.ndarray
    profits: np.ndarray
    genes: np.ndarray
    lengths: np.ndarray
    counts: np.ndarray  # of absent and of present entries
    most: np.ndarray
    lowest: np.ndarray  # the slack that the last move left in its rows


def new_menu(system: System, present: int) -> Menu:
    """An empty menu with room for so many `present` entries."""
    return Menu(
        weights=np.zeros((2 * SLOTS, len(system.room)), np.int64),
        profits=np.zeros(2 * SLOTS),
        genes=np.empty((2 * SLOTS, LONGEST_MOVE), np.int64),
        lengths=np.zeros(2 * SLOTS, np.int64),
        counts=np.ones(2, np.int64),
        most=np.array([SLOTS, present]),
        lowest=np.empty_like(system.slack),
    )


@bare_kernel
def offer(system: System, state: State, menu: Menu, genes: np.ndarray, rng: np.ndarray) -> None:
    """Add the moves of `genes`, until the menu is full. Their genes are locked, and their slack set aside."""
    counts, most, bits = menu.counts, menu.most, state.bits[0]
    for gene in genes:
        if counts[0] + counts[1] == most[0] + most[1]:
            break
        unwanted = system.first[gene] == system.first[gene + 1] and counts[bits[gene]] == most[bits[gene]]
        if unwanted or state.locks[gene] == _LOCKED or not move(system, state, gene, rng):
            continue
        moved, items, size = state.moved[: state.tally[MOVED]], 0, 0.0
        for one in moved:
            sign = 2 * bits[one] - 1
            items, size = items + sign, size + sign * (system.profits[one] - system.worth[one])
            for row in system.rows[system.first[one] : system.first[one + 1]]:
                menu.lowest[row] = state.slack[row]
        undo(system, state)
        present = np.int64(items < 0 or (items == 0 and size < 0))
        if counts[present] == most[present]:
            continue
        entry = present * SLOTS + counts[present]
        counts[present] += 1
        menu.lengths[entry], menu.profits[entry] = len(moved), 0
        for column in range(menu.weights.shape[1]):
            menu.weights[entry, column] = 0
        for place, one in enumerate(moved):
            menu.genes[entry, place], state.locks[one] = one, _LOCKED
            if bits[one] == present:
                add_row(menu.weights[entry], system.weights, one)
            else:
                subtract_row(menu.weights[entry], system.weights, one)
            menu.profits[entry] += system.profits[one] if bits[one] == present else -system.profits[one]
            for row in system.rows[system.first[one] : system.first[one + 1]]:
                state.slack[row] = min(state.slack[row], menu.lowest[row])


@bare_kernel
def serve(state: State, menu: Menu, chosen: np.ndarray) -> None:
    """Change the string, and nothing else of the state, so that just the `chosen` entries are present.

    This empties the menu.
    """
    for side in range(2):
        for entry in range(side * SLOTS, side * SLOTS + menu.counts[side]):
            for gene in menu.genes[entry, : menu.lengths[entry]]:
                state.bits[0, gene] ^= side
                state.locks[gene] = 0
        menu.counts[side] = 1
    for entry in chosen:
        for gene in menu.genes[entry, : menu.lengths[entry]]:
            state.bits[0, gene] ^= 1
