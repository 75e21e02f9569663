"""The first population from a dynamic programme on each part (Ahmed and Younas, section 3.2).

A row of the table keeps only the loads at which its profit rises, so its size does not depend on the units
of the weights. It is exact until a row outgrows its share of memory; such a row is thinned.
"""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Bits, Individual, Species
from fga_deap.problems.multiple_knapsack.papers.partition import Partition

_ENTRIES_A_PART = 8_000_000  # 9 bytes each
_ENTRIES_IN_ALL = 150_000_000  # this one limits the time


@kernel
def _table(
    profits: np.ndarray, weights: np.ndarray, capacity: int, width: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Row i, from `starts[i]`, has rising loads of the first i items, and whether each takes the last."""
    starts = np.empty(len(weights) + 2, np.int64)
    loads = np.empty((len(weights) + 2) * width, np.int64)
    takes = np.empty(len(loads), np.bool_)
    values, following = np.empty(2 * width, np.int64), np.empty(2 * width, np.int64)
    starts[0], starts[1], loads[0], values[0] = 0, 1, 0, 0
    for item in range(len(weights)):
        first, end = starts[item], starts[item + 1]
        without, beside, size = first, first, np.int64(0)
        while True:
            load = loads[beside] + weights[item] if beside < end else capacity + 1
            take = without == end or load < loads[without]
            if take:
                if load > capacity:
                    break
                value = values[beside - first] + profits[item]
                beside += 1
            else:
                load, value = loads[without], values[without - first]
                without += 1
            if size == 0 or value > following[size - 1]:
                size -= size > 0 and load == loads[end + size - 1]
                loads[end + size], takes[end + size], following[size] = load, take, value
                size += 1
        if size > width:
            size = _thin(loads[end:], takes[end:], following, size, width)
        starts[item + 2] = end + size
        values, following = following, values
    return starts, loads, takes


@kernel
def _thin(loads: np.ndarray, takes: np.ndarray, values: np.ndarray, size: int, width: int) -> int:
    """Keep the first and the last entry, and of each stretch between them the one that stands out most."""
    kept = 1
    for stretch in range(width - 2):
        low, high = 1 + stretch * (size - 2) // (width - 2), 1 + (stretch + 1) * (size - 2) // (width - 2)
        slope = (values[high] - values[kept - 1]) / (loads[high] - loads[kept - 1])
        best = low
        for entry in range(low + 1, high):
            if values[entry] - values[best] > slope * (loads[entry] - loads[best]):
                best = entry
        loads[kept], takes[kept], values[kept] = loads[best], takes[best], values[best]
        kept += 1
    loads[kept], takes[kept], values[kept] = loads[size - 1], takes[size - 1], values[size - 1]
    return kept + 1


@kernel
def _trace(
    starts: np.ndarray,
    loads: np.ndarray,
    takes: np.ndarray,
    weights: np.ndarray,
    row: int,
    limit: int,
    bits: np.ndarray,
) -> int:
    """Set the bits of the best choice from the first `row` items within `limit`; returns its last, or -1."""
    last = -1
    for item in range(row - 1, -1, -1):
        low, high = starts[item + 1], starts[item + 2]
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if loads[middle] <= limit else (low, middle)
        limit = loads[low]
        if takes[low]:
            bits[item], last = 1, max(last, item)
            limit -= weights[item]
    return last


def _solutions(profits: np.ndarray, weights: np.ndarray, capacity: int, width: int, count: int) -> np.ndarray:
    """`count` choices from one part, the best first; they repeat if the table has too few."""
    table = _table(profits, weights, capacity, width)
    bits = np.zeros((count, len(weights)), np.int8)
    cells, made = [(len(weights), capacity)], 0
    while made < min(count, len(cells)) and not (made and clock.out_of_time()):
        row, limit = cells[made]
        last = _trace(*table, weights, row, limit, bits[made])
        made += 1
        if last >= 0 and limit == capacity:
            cells.append((last, capacity))  # the next row with another answer
        if last >= 0 and limit > weights[last]:
            cells.append((last + 1, limit - int(weights[last]) - 1))
    return bits[np.arange(count) % made]


def dp_population(partition: Partition, n: int) -> list[Individual]:
    """`n` feasible individuals read from the tables. The first is optimal for the partition, unless thinned.

    The others use fewer of the items, or the capacity less the last item's weight and one unit.
    """
    if whole_number("n", n) == 0:
        return []
    parts, profits, weights, capacities, order, _ = partition
    genes = np.zeros((n, len(parts)), np.int8)
    order = order[np.argsort(parts[order], kind="stable")]
    members = np.split(order, np.searchsorted(parts[order], np.arange(1, len(capacities))))
    for items, capacity in zip(members, capacities.tolist(), strict=True):
        if len(items):
            width = min(_ENTRIES_A_PART // len(items), _ENTRIES_IN_ALL // len(parts))
            width = 2 if clock.out_of_time() else min(width, capacity + 2, 2 ** min(len(items), 30))
            genes[:, items] = _solutions(profits[items], weights[items], capacity, width, n)
    return Species(Bits()).individuals(genes)
