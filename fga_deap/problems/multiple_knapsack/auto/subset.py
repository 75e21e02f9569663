"""An exact 0-1 knapsack over a few items, by meeting in the middle; the weights' size does not matter."""

import numpy as np

from fga_deap.base.compiler import kernel

MOST_ITEMS = 20
_ROOM = 2 ** (MOST_ITEMS // 2 + 1)  # for one half: its list may double with each item


def subset_scratch() -> tuple[np.ndarray, np.ndarray]:
    """The working memory of `best_subset`."""
    return np.empty((2 * _ROOM, 2), np.int64), np.empty(2 * _ROOM, np.float64)


@kernel
def best_subset(
    weights: np.ndarray, values: np.ndarray, count: int, capacity: int, states: np.ndarray, worth: np.ndarray
) -> int:
    """The bit mask of the most valuable choice that fits, among the first `count` items."""
    low, high, middle, end = 0, 0, 0, 0
    for half in range(2):  # each lists its undominated choices by rising weight
        low, high, middle = middle, end, end
        states[end, 0], states[end, 1], worth[end] = 0, 0, 0.0
        end += 1
        for item in range(half, count, 2):
            weight, value = weights[item], values[item]
            if value <= 0 or weight > capacity:
                continue
            without, beside, top, record = middle, middle, end, -1.0
            while beside < end:
                load = states[beside, 0] + weight
                if load > capacity:
                    break
                take = (without == end) | (load < states[without, 0])
                source = beside if take else without
                total = worth[source] + value * take
                states[top, 0] = states[source, 0] + weight * take
                states[top, 1], worth[top] = states[source, 1] | (take << item), total
                top += total > record
                record = max(record, total)
                beside += take
                without += 1 - take
            for source in range(without, end):
                if worth[source] > record:
                    states[top, 0], states[top, 1], worth[top] = (
                        states[source, 0],
                        states[source, 1],
                        worth[source],
                    )
                    top += 1
            middle, end = end, top
    mask, record, other = 0, -1.0, end - 1
    for state in range(low, high):
        while states[other, 0] + states[state, 0] > capacity:
            other -= 1
        if worth[state] + worth[other] > record:
            mask, record = states[state, 1] | states[other, 1], worth[state] + worth[other]
    return mask
