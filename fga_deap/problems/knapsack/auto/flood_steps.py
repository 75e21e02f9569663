"""A flood: a breadth-first walk by swaps through the strings whose energy lies under a water level.

The level rises and falls so that about _FRONT strings wait their turn. Energies are rough and may wrap
around, which only misleads the walk: a string's room and profit are exact.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.simd import fits, lowest_bit, trade_rows
from fga_deap.problems.knapsack.auto.flood_scan import GENES, entrants, leavers
from fga_deap.problems.knapsack.packing import ONE
from fga_deap.problems.knapsack.swap_steps import codes_for

_FRONT, _RING = 128, 512  # waiting strings: the aim, and the most
_DAMPING, _DRIFT, _SURGE = 0.25, 0.001, 8  # rises of the level: as the front shrinks, is small, or is gone
_SEEN = 2**18  # places for codes of visited strings; a newer one takes an older one's
_STEEPEST = 16_000  # the greatest change of energy that a scan can look for
_CODES = codes_for(GENES).view(np.int64)
_ENERGY, _PROFIT, _CODE, _LOW, _HIGH = range(5)  # the columns of a string's record


class Landscape(NamedTuple):
    """Up to GENES genes, those `present` in the start, and its `field` of energy and its `room`.

    `weights` ends with a row of zeros.
    """

    present: np.ndarray
    pairs: np.ndarray
    field: np.ndarray
    weights: np.ndarray
    room: np.ndarray
    profits: np.ndarray


def flood(land: Landscape, steps: int, goal: int, count: int) -> tuple[np.ndarray, int]:
    """The best `count` feasible strings met that gain at least `goal` on the start; and the steps made."""
    genes = len(land.present)
    records = np.zeros((_RING, 5), np.int64)
    records[0, _LOW:] = _words(land.present)
    fields, rooms = np.tile(land.field, (_RING, 1)), np.tile(land.room, (_RING, 1))
    finds = np.full((count, 5), goal - 1, np.int64)
    made = _flood(
        *(land.pairs, land.weights, land.profits, _CODES, _words(np.ones(genes, bool)).view(np.uint64)),
        *(records, fields, rooms, np.ones(_SEEN, np.int32), finds, steps),
    )
    finds = finds[(-finds[:, _PROFIT]).argsort(kind="stable")[: np.count_nonzero(finds[:, _PROFIT] >= goal)]]
    strings = np.unpackbits(finds[:, _LOW:].astype("<i8", order="C").view(np.uint8), 1, genes, "little")
    return strings, made


def _words(genes: np.ndarray) -> np.ndarray:
    return (
        np.packbits(np.pad(genes != 0, (0, 128 - len(genes))), bitorder="little").view("<i8").astype(np.int64)
    )


@bare_kernel
def _flood(
    pairs: np.ndarray,
    weights: np.ndarray,
    profits: np.ndarray,
    codes: np.ndarray,
    usable: np.ndarray,
    records: np.ndarray,
    fields: np.ndarray,
    rooms: np.ndarray,
    seen: np.ndarray,
    finds: np.ndarray,
    steps: int,
) -> int:
    head, tail, worst, level, seen[0] = 0, 1, 0, 0.0, 0
    for step in range(steps):
        node, before = head & (_RING - 1), tail
        present = np.uint64(records[node, _LOW]), np.uint64(records[node, _HIGH])
        rise = np.int64(level) - records[node, _ENERGY]
        rise = _STEEPEST if rise > _STEEPEST else -_STEEPEST if rise < -_STEEPEST else rise
        low, high = entrants(pairs, fields, node, present, rise)
        low, high = low & usable[0] & ~present[0], high & usable[1] & ~present[1]
        while low | high:
            entrant, low, high = _pop(low, high)
            out_low, out_high = leavers(pairs, fields, node, entrant, rise)
            out_low, out_high = out_low & present[0], out_high & present[1]
            while out_low | out_high and tail - head < _RING:
                leaver, out_low, out_high = _pop(out_low, out_high)
                code = records[node, _CODE] ^ codes[entrant] ^ codes[leaver]
                if seen[code & (_SEEN - 1)] == code >> 32:
                    continue
                seen[code & (_SEEN - 1)], new = code >> 32, tail & (_RING - 1)
                tail += 1
                trade_rows(fields, new, node, pairs, entrant, leaver)
                trade_rows(rooms, new, node, weights, leaver, entrant)
                change = np.int64(fields[node, entrant]) - fields[node, leaver] - pairs[entrant, leaver]
                records[new, _ENERGY], records[new, _CODE] = records[node, _ENERGY] + change, code
                records[new, _PROFIT] = records[node, _PROFIT] + profits[entrant] - profits[leaver]
                records[new, _LOW], records[new, _HIGH] = records[node, _LOW], records[node, _HIGH]
                records[new, _LOW + (entrant >> 6)] ^= 1 << (entrant & 63)
                records[new, _LOW + (leaver >> 6)] ^= 1 << (leaver & 63)
                if records[new, _PROFIT] > finds[worst, _PROFIT] and fits(
                    weights, len(weights) - 1, rooms[new]
                ):
                    for column in range(5):
                        finds[worst, column] = records[new, column]
                    for other in range(len(finds)):
                        worst = other if finds[other, _PROFIT] < finds[worst, _PROFIT] else worst
        level += _DAMPING * (1 - tail + before) + _DRIFT * (_FRONT - tail + head)
        if tail - head > 1:
            head += 1
        elif rise == _STEEPEST:
            return step
        else:
            level += _SURGE
    return steps


@bare_kernel
def _pop(low: np.uint64, high: np.uint64) -> tuple[int, np.uint64, np.uint64]:
    """The first gene of a set, and the rest."""
    if low:
        return lowest_bit(low), low & (low - ONE), high
    return 64 + lowest_bit(high), low, high & (high - ONE)
