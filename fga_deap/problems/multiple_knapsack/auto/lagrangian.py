"""A bound that knows items are whole: each item charges a fee, and each knapsack then loads itself alone."""

from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel

_CELLS = 4_000_000


class Tables(NamedTuple):
    """`gains[rows[i, k], room >> shift]` is the most that knapsack k nets from the items from i on.

    `fees[i]` is the sum of those items' fees. Dropping the low bits of weights and room keeps this a bound.
    """

    gains: np.ndarray
    rows: np.ndarray
    fees: np.ndarray
    shift: int


@kernel
def _tabulate(
    nets: np.ndarray, weights: np.ndarray, capacities: np.ndarray, tables: Tables, wanted: np.ndarray
) -> float:
    """Fill the tables, and count in `wanted` the knapsacks that take each item; returns their total net."""
    gains, rows, _, shift = tables
    for room in range(gains.shape[1]):
        gains[0, room] = 0.0
    total, used = 0.0, 0
    for knapsack in range(len(capacities)):
        room, row = capacities[knapsack] >> shift, 0
        rows[len(weights), knapsack] = 0
        for item in range(len(weights) - 1, -1, -1):
            net, weight = nets[item, knapsack], weights[item] >> shift
            if net > 0:
                used += 1
                old, new, row = gains[row], gains[used], used
                for load in range(weight):
                    new[load] = old[load]
                without, beside = old[weight:], new[weight:]
                for load in range(room + 1 - weight):
                    beside[load] = max(without[load], old[load] + net)
            rows[item, knapsack] = row
        total += gains[row, room]
        for item in range(len(weights)):
            if gains[rows[item, knapsack], room] > gains[rows[item + 1, knapsack], room]:
                wanted[item] += 1
                room -= weights[item] >> shift
    return total


def tighten(
    profits: np.ndarray, weights: np.ndarray, capacities: np.ndarray, fees: np.ndarray, goal: float, work: int
) -> tuple[float, Tables]:
    """Lower the bound towards `goal` by subgradient steps on the fees, filling about `work` cells in all.

    `profits` has a row an item, and is negative where the item cannot fit.
    """
    memory, rows = np.empty(_CELLS), np.empty((len(weights) + 1, len(capacities)), np.int64)
    largest = int(capacities.max())

    def bound_at(fees: np.ndarray) -> tuple[float, Tables, np.ndarray]:
        nets, wanted = profits - fees[:, None], np.zeros(len(fees))
        height = int(np.count_nonzero(nets > 0)) + 1
        shift = (largest // min(_CELLS // height, 8192)).bit_length()
        gains = memory[: height * ((largest >> shift) + 1)].reshape(height, -1)
        tables = Tables(gains, rows, np.append(fees[::-1].cumsum()[::-1], 0), shift)
        return _tabulate(nets, weights, capacities, tables, wanted) + tables.fees[0], tables, wanted

    best, best_fees, direction, pace, stalled = np.inf, fees, np.zeros(len(fees)), 1.0, 0
    while work > 0 and pace > 0.002 and best > goal and not clock.out_of_time():
        bound, tables, wanted = bound_at(fees)
        work -= tables.gains.size + 100_000
        stalled = 0 if bound < best else stalled + 1
        if bound < best:
            best, best_fees = bound, fees
        if stalled == 10:
            pace, stalled = pace / 2, 0
        direction = 0.6 * direction + np.where(fees > 0, wanted - 1, np.maximum(wanted - 1, 0))
        length = float(np.square(direction).sum())
        if length < 1e-9:
            break
        fees = np.maximum(fees + pace * (bound - goal) / length * direction, 0)
    return bound_at(best_fees)[:2]
