"""Exact search of a few dozen items: depth-first branch and bound on a dense dual simplex tableau.

A level of the search is a block of `table`: the basic values, then a vector for each nonbasic column. A
vector holds the resources, the item count, and last the profit. A variable t stands at 0 while nonbasic; its
label is 2 * item where t = x, and 2 * item + 1 where t = 1 - x. Columns whose reduced cost exceeds the gap
are dropped in every pivot, so deep levels are narrow. The root branches on the item count, after Vasquez
and Hao.

A `trail` lets a search pause. Its first row holds its length and the first floor. Each other row names a
branching on the way to the next node, and the floor at which its second side began: enough to retrace it.
"""

from collections.abc import Callable

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.simd import REAL_LANES, subtract_multiple

_ZERO, _SCRATCH, _ROOT = range(3)  # vectors of the table
_SLACK, _FREE = -1, -2  # labels
_PRUNED, _DOUBTFUL = -1, -2
_FIRST_SIDE = -2  # in a trail; no floor is so low
_int: Callable[[int], int] = np.int64  # type: ignore[assignment]  # a literal would compile a kernel again
_FEASIBLE = 1e-7
_LEAST_PIVOT = 1e-9
_LEAST_WEIGHT = 1e-5  # of its resource's greatest; from 1e-6 down, rounding can prune the optimum


@kernel
def _pivot(
    table: np.ndarray,
    labels: np.ndarray,
    basis: np.ndarray,
    x: np.ndarray,
    source: int,
    target: int,
    columns: int,
    level: int,
    row: int,
    goal: float,
    keep: bool,
    cutoff: float,
) -> int:
    """Move a basic variable to `goal`, from one block into another; returns the columns that are left."""
    profit = table.shape[1] - 1
    sign = 1.0 if table[source, row] < goal else -1.0
    entering, least = -1, np.inf
    for column in range(source + 1, source + columns + 1):
        slope = -sign * table[np.uint64(column), np.uint64(row)]
        ratio = (table[np.uint64(column), np.uint64(profit)] + 1e-9) / max(slope, 1e-300)
        ratio = ratio if slope > _LEAST_PIVOT else np.inf
        entering = column if ratio < least else entering
        least = min(least, ratio)
    if entering < 0:
        return _PRUNED
    element = table[entering, row]
    step = (table[source, row] - goal) / element
    gap = table[source, profit] - step * table[entering, profit] - cutoff
    if gap < 0:
        return _PRUNED
    if abs(element) < 100 * _LEAST_PIVOT:
        return _DOUBTFUL
    leaving, basis[level, row] = basis[level, row], labels[entering]
    if leaving >= 0:
        leaving ^= (sign < 0) if keep else (goal > 0.5)
    subtract_multiple(table, _SCRATCH, entering, 0.0, _ZERO)
    table[_SCRATCH, row] -= 1
    subtract_multiple(table, target, source, step, _SCRATCH)
    table[target, row] = step
    inverse, cost, last = 1 / element, table[entering, profit], target
    for column in range(source + 1, source + columns + 1):
        factor, label = table[np.uint64(column), np.uint64(row)] * inverse, labels[np.uint64(column)]
        if column == entering:
            continue
        if table[np.uint64(column), np.uint64(profit)] - factor * cost > gap and label >= 0:
            x[np.uint64(label >> 1)] = label & 1
        else:
            last += 1
            subtract_multiple(table, last, column, factor, _SCRATCH)
            labels[np.uint64(last)] = label
    if keep:
        last += 1
        subtract_multiple(table, last, _ZERO, sign * inverse, _SCRATCH)
        table[last, row], labels[last] = sign * inverse, leaving
    elif leaving >= 0:
        x[leaving >> 1] = leaving & 1
    return last - target


@kernel
def _flip(
    table: np.ndarray,
    labels: np.ndarray,
    x: np.ndarray,
    source: int,
    target: int,
    columns: int,
    flipped: int,
    cutoff: float,
) -> int:
    """Set a nonbasic variable to 1, into another block; returns the columns that are left."""
    profit = table.shape[1] - 1
    subtract_multiple(table, target, source, 1.0, flipped)
    gap, last = table[target, profit] - cutoff, target
    if gap < 0:
        return _PRUNED
    for column in range(source + 1, source + columns + 1):
        label = labels[column]
        if column == flipped or (table[column, profit] > gap and label >= 0):
            x[label >> 1] = (label & 1) ^ (column == flipped)
        else:
            last += 1
            subtract_multiple(table, last, column, 0.0, _ZERO)
            labels[last] = label
    return last - target


@kernel
def _root(weights: np.ndarray, room: np.ndarray, profits: np.ndarray, depth: int) -> np.ndarray:
    """The table, with every item taken in its first block. Each resource's greatest weight becomes 1."""
    count, resources = weights.shape
    width = (resources + 1) // REAL_LANES * REAL_LANES + REAL_LANES
    table = np.empty((_ROOT + depth * (depth + 3) // 2, width))
    table[: _ROOT + count + 1] = 0
    for resource in range(resources):
        heaviest, left = 1, room[resource]
        for item in range(count):
            heaviest, left = max(heaviest, weights[item, resource]), left - weights[item, resource]
        table[_ROOT, resource] = left / heaviest
        for item in range(count):
            table[_ROOT + 1 + item, resource] = -weights[item, resource] / heaviest
    for item in range(count):
        table[_ROOT + 1 + item, resources], table[_ROOT + 1 + item, -1] = 1, profits[item]
        table[_ROOT, resources] += 1
        table[_ROOT, -1] += profits[item]
    return table


@kernel
def _well_scaled(table: np.ndarray, count: int, resources: int) -> bool:
    for vector in range(_ROOT + 1, _ROOT + 1 + count):
        for resource in range(resources):
            if 0 < -table[vector, resource] < _LEAST_WEIGHT:
                return False
    return True


@kernel
def _checked_profit(weights: np.ndarray, room: np.ndarray, profits: np.ndarray, x: np.ndarray) -> int:
    """The profit of `x` in exact integers; -1 if it does not fit."""
    for resource in range(len(room)):
        load = 0
        for item in range(len(x)):
            load += weights[item, resource] * x[item]
        if load > room[resource]:
            return -1
    total = 0
    for item in range(len(x)):
        total += profits[item] * x[item]
    return total


@kernel
def _read_off(
    table: np.ndarray, labels: np.ndarray, basis: np.ndarray, x: np.ndarray, block: int, columns: int
) -> None:
    for column in range(block + 1, block + columns + 1):
        if labels[column] >= 0:
            x[labels[column] >> 1] = labels[column] & 1
    for row in range(len(basis)):
        if basis[row] >= 0:
            x[basis[row] >> 1] = (basis[row] & 1) ^ (table[block, row] > 0.5)


@kernel
def search(
    weights: np.ndarray,
    room: np.ndarray,
    profits: np.ndarray,
    floor: int,
    budget: int,
    best: np.ndarray,
    trail: np.ndarray,
) -> tuple[int, int, bool]:
    """Write into `best` the most profitable choice of items that beats `floor`, if there is one.

    Returns the profit reached, how much of the `budget` was spent, and whether nothing better exists. A
    `trail` has no rows, or 3 * items + 5. Its length comes back as 0 if rounding has put a proof in doubt.
    """
    count, resources = weights.shape
    table = _root(weights, room, profits, count + 3)
    profit, effort = table.shape[1] - 1, 4 + table.shape[1] // REAL_LANES
    noise = (0.02 if len(trail) else 1e-6) + 1e-10 * table[_ROOT, profit]
    labels, x = np.empty(len(table), np.int64), np.zeros(count, np.int64)
    for item in range(count):
        labels[_ROOT + 1 + item] = 2 * item + 1
    basis = np.full((count + 3, resources + 1), _SLACK)
    basis[0, resources] = _FREE
    # For each level: its block, its columns, and the branch that remains: a column, or a row and its goal.
    blocks, widths = np.empty(count + 3, np.int64), np.empty(count + 3, np.int64)
    waiting, goals = np.empty(count + 3, np.int64), np.empty(count + 3)
    level, block, columns = _int(0), _int(_ROOT), count
    spent, pivots, counts_tried, sound = 0, 0, 0, _well_scaled(table, count, resources)
    marks, depth, retraced, latest = np.empty(count + 3, np.int64), 0, 0, floor
    if len(trail):
        retraced, floor = trail[0, 0], trail[0, 1] if trail[0, 0] else floor
        trail[0, 0], trail[0, 1] = 0, floor

    while sound if len(trail) else spent < budget:
        cutoff = floor + 1 - noise
        spent += effort * (max(columns, 0) + 8)
        row, goal, keep, source = _int(-1), 0.0, False, block
        if columns < 0:  # back to the branch that waits a level up
            sound &= columns == _PRUNED
            if level == 0:
                return max(floor, latest), spent, sound
            level, pivots = level - 1, 0
            if len(trail):
                depth = marks[level]
                if trail[depth, 1] == _FIRST_SIDE:
                    retraced, trail[depth, 1] = 0, max(floor, latest)
                floor = trail[depth, 1]
                cutoff = floor + 1 - noise
            source = block = blocks[level]
            columns, column = widths[level], waiting[level]
            if level and column <= 0:
                row, goal = -column, goals[level]
            elif level:
                x[labels[column] >> 1] = labels[column] & 1
                subtract_multiple(table, column, block + columns, 0.0, _ZERO)
                labels[column] = labels[block + columns]
                columns = columns - 1 if table[block, profit] >= cutoff else _PRUNED
        else:
            worst, split, nearest = _FEASIBLE, _int(-1), _FEASIBLE
            for basic in range(resources + 1):
                value, label = table[block, basic], basis[level, basic]
                inside = min(value, 1 - value) if label >= 0 else min(value, 0.0) * (label == _SLACK)
                row, worst = basic if -inside > worst else row, max(worst, -inside)
                split, nearest = basic if inside > nearest else split, max(nearest, inside)
            if row >= 0:
                goal, keep, pivots = 1.0 if table[block, row] > 0 else 0.0, True, pivots + 1
                if pivots > 20 * (count + resources):
                    row, columns = -1, _DOUBTFUL
            elif split < 0:
                _read_off(table, labels, basis[level], x, block, columns)
                found = _checked_profit(weights, room, profits, x)
                if found > floor:
                    floor = found
                    for item in range(count):
                        best[item] = x[item]
                columns = _PRUNED if table[block, profit] < floor + 0.5 else _DOUBTFUL
            elif counts_tried > 2 * count and level == 0:
                columns = _PRUNED
            else:
                blocks[level], widths[level], pivots = block, columns, 0
                for basic in range(resources + 1):
                    basis[level + 1, basic] = basis[level, basic]
                block += columns + 1
                dearest, cost = _int(-1), (table[source, profit] - cutoff) / 2
                for column in range(source + 1, block):
                    if table[column, profit] > cost and labels[column] >= 0:
                        dearest, cost = column, table[column, profit]
                if level == 0:  # item counts, outwards from the LP's
                    total, counts_tried = table[source, resources], counts_tried + 1
                    side = 1 if (total > np.rint(total)) == (counts_tried % 2 == 0) else -1
                    row, goal = resources, np.rint(total) + side * (counts_tried // 2)
                elif dearest > 0:  # setting so dear a column leaves a small tree, and fixing it costs nothing
                    waiting[level] = dearest
                    columns = _flip(table, labels, x, source, block, columns, dearest, cutoff)
                else:
                    row, goal = split, 1.0 if table[source, split] > 0.5 else 0.0
                    waiting[level], goals[level] = -split, 1 - goal
                if len(trail):
                    depth = marks[level] = depth + 1
                    label = (
                        labels[dearest] ^ 1 if row < 0 else int(goal) ^ (basis[level, row] if level else 0)
                    )
                    if depth > retraced:
                        trail[depth, 0], trail[depth, 1] = label, _FIRST_SIDE
                        if spent >= budget:
                            trail[0, 0] = depth
                            break
                    sound &= trail[depth, 0] == label
                    if trail[depth, 1] != _FIRST_SIDE:
                        row, columns = -1, _PRUNED
                level += 1
        if row >= 0:
            before = columns
            columns = _pivot(table, labels, basis, x, source, block, columns, level, row, goal, keep, cutoff)
            if columns < 0 and source != block and abs(table[source, row] - goal) < _FEASIBLE:
                # The count is at its goal and cannot move that way, so search on without fixing it.
                columns = _flip(table, labels, x, source, block, before, _int(_ZERO), cutoff)
    return max(floor, latest), spent, False
