"""Several of an item: the most of each, and solutions that list an item as often as it is taken."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.problems import inputs
from fga_deap.problems.inputs import called
from fga_deap.problems.problem import checked_choice

MAX_UNITS = 50_000_000  # in a solution, which lists every one
_ENDLESS = 2**40


def checked_quantities(
    quantities: Any, weights: np.ndarray, capacities: np.ndarray, names: Sequence[str] | None
) -> np.ndarray | None:
    """The most of each item, or None where that is one. One number stands for all; `inf` is what fits."""
    if quantities is None:
        return None
    count = weights.shape[1]
    labels = names or (hasattr(quantities, "keys") and [str(item) for item in range(count)]) or None
    given = inputs.aligned("quantities", quantities, labels)
    given = given if inputs.is_sequence(given) else [given] * count
    if len(given) != count:
        raise InputError(f"there are {len(given)} quantities for {count} items")
    endless = np.zeros(count, bool) if inputs.is_table(given) else np.asarray(given, object) == np.inf
    if endless.any():
        given = [0 if without_end else one for without_end, one in zip(endless, given, strict=True)]
    most = inputs.vector("quantities", given, lambda item: f"the quantity of {called('item', item, names)}")
    for item in np.flatnonzero(most % 1)[:1]:
        raise InputError(f"the quantity of {called('item', item, names)} is no whole number: {most[item]}")
    most = most.astype(np.int64)
    if endless.any():
        most[endless] = within_reach(np.where(endless, _ENDLESS, most), weights, capacities)[endless]
        for item in np.flatnonzero(endless & (most == _ENDLESS))[:1]:
            raise InputError(f"no capacity limits {called('item', item, names)}, so it needs a quantity")
    most.flags.writeable = False
    return None if (most == 1).all() else most


def within_reach(most: np.ndarray, weights: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """`most`, cut to a little more than could ever fit, so that it is still a capacity that rules it out."""
    reach = np.full(len(most), float(_ENDLESS))
    for row, capacity in zip(weights, capacities.tolist(), strict=True):
        room = max(0.0, capacity - float((np.minimum(row, 0) * most.astype(np.float64)).sum()))
        with np.errstate(over="ignore"):
            reach[row > 0] = np.minimum(reach[row > 0], room / row[row > 0] * (1 + 1e-9) + 1)
    return np.minimum(most, reach.astype(np.int64))


def units_of(solution: Sequence[int], most: np.ndarray | None, count: int) -> np.ndarray:
    """How often a solution lists each of `count` items."""
    if most is None:
        return np.bincount(checked_choice("item", solution, count), minlength=count)
    checked_choice("item", list(dict.fromkeys(solution)), count)
    units = np.bincount(np.array(solution, np.int64), minlength=count)
    for item in np.flatnonzero(units > most)[:1]:
        raise InputError(f"the solution holds {units[item]} of item {item}, whose quantity is {most[item]}")
    return units


def listed(units: np.ndarray) -> list[int]:
    """The solution that takes so many `units` of each item."""
    if (total := int(units.sum())) > MAX_UNITS:
        raise InputError(
            f"the answer has {total:,} units, and a solution lists at most {MAX_UNITS:,}: count in packs"
        )
    return np.repeat(np.arange(len(units)).astype(object), units).tolist()


def doubling_runs(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each count split into 1, 2, 4 and so on, and a rest: whose each part is, and its size.

    Some of a count's parts add up to any number up to it.
    """
    parts = [
        np.clip(counts - (2**power - 1), 0, 2**power)
        for power in range(int(counts.max(initial=1)).bit_length() or 1)
    ]
    return np.concatenate([np.flatnonzero(part) for part in parts]), np.concatenate(
        [part[part > 0] for part in parts]
    )
