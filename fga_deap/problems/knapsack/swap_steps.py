"""The step of a tabu search: the swap that leaves the least violation, of those that lead somewhere new.

Swaps are rated in 16 bits. `rough` has a row an item, whose last column stands for its profit, and `top` is
at least the greatest difference within a column.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.base.rng import GOLDEN, mix
from fga_deap.problems.knapsack.swap_scan import PAIR, SLOTS, lowest_slot, rate_swaps, shift_rows

NEVER = 0xFFFF


class Scan(NamedTuple):
    """Items `inside` are swapped for `absent` ones. A string is known by the XOR of its items' `codes`."""

    rough: np.ndarray
    factors: np.ndarray  # what turned each column's numbers into rough ones
    top: int
    codes: np.ndarray
    inside: np.ndarray
    absent: np.ndarray
    visited: np.ndarray
    offered: np.ndarray
    excess: np.ndarray
    ratings: np.ndarray
    least: np.ndarray
    relief: np.ndarray
    shifts: np.ndarray


def new_scan(rough: np.ndarray, factors: np.ndarray, top: int, codes: np.ndarray) -> Scan:
    """Working space for one batch of searches."""
    columns = len(factors)
    flat = np.zeros((2 * columns + SLOTS + 2) * SLOTS, np.uint16)
    aligned = flat[(-flat.ctypes.data & 63) // 2 :][: len(flat) - SLOTS].reshape(-1, SLOTS)
    vectors = aligned[:columns], aligned[columns : 2 * columns], aligned[2 * columns : -1], aligned[-1:]
    lists = np.empty(SLOTS, np.int64), np.empty(SLOTS, np.int64), np.zeros(2048, np.uint64)
    pairs = np.zeros((SLOTS, columns), np.uint32), np.empty(columns, np.uint32)
    return Scan(rough, factors, top, codes, *lists, *vectors, *pairs)


@bare_kernel
def seat(scan: Scan, ins: int, outs: int) -> None:
    """Begin a search, once so many items are listed as inside and as absent."""
    for slot in range(SLOTS):
        for column in range(len(scan.factors)):
            scan.offered[column, slot] = scan.rough[scan.absent[slot], column] if slot < outs else NEVER
    for slot in range(ins):
        for column in range(len(scan.factors)):
            scan.relief[slot, column] = (scan.rough[scan.inside[slot], column] + scan.top) * PAIR


@inlined_kernel
def _shift(room: float, top: int) -> np.int32:
    """What turns a rough weight into the excess that it would cause, plus `top`, as a pair."""
    return (top - np.int32(min(max(room, -2.0 * top), float(top)))) * PAIR


@inlined_kernel
def swap(
    scan: Scan, ins: int, outs: int, room: np.ndarray, lead: float, code: np.uint64
) -> tuple[int, int, np.uint64, int]:
    """Step from a string that leaves `room` and has a `lead` over the profit sought.

    Returns the items that leave and enter, the new string's code, and its rating: NEVER if there is no swap.
    """
    rough, factors, top, codes, inside, absent, visited, offered, excess, ratings, least, relief, shifts = (
        scan
    )
    resources, mask = len(factors) - 1, np.uint64(len(visited) - 1)
    visited[code & mask] = code
    for column in range(resources):
        shifts[column] = _shift(float(room[column]) * factors[column], top)
    shifts[resources] = _shift(lead * factors[resources], top)
    shift_rows(excess, offered, shifts)
    for slot in range(0, ins, 2):
        rate_swaps(excess, relief, slot, ratings, least)
    for slot in range(ins, SLOTS):
        least[0, slot] = NEVER
    while True:
        giving = lowest_slot(least, 0)
        taking = lowest_slot(ratings, giving)
        if least[0, giving] == NEVER or taking >= outs:
            return 0, 0, code, NEVER
        leaving, entering = inside[giving], absent[taking]
        after = code ^ codes[leaving] ^ codes[entering]
        if visited[after & mask] != after:
            break
        ratings[giving, taking] = NEVER
        least[0, giving] = ratings[giving, lowest_slot(ratings, giving)]
    inside[giving], absent[taking] = entering, leaving
    for column in range(resources + 1):
        relief[giving, column] = (rough[entering, column] + top) * PAIR
    for column in range(resources + 1):
        offered[column, taking] = rough[leaving, column]
    return leaving, entering, after, np.int64(least[0, giving])  # type: ignore[return-value]


def codes_for(count: int) -> np.ndarray:
    """A fixed random word for each of so many items."""
    return mix.py_func(np.arange(count, dtype=np.uint64) + GOLDEN)  # type: ignore[attr-defined]
