"""Pairing the tables of several limits, and of what is allowed, with the other data by their labels."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.problems import inputs
from fga_deap.problems.alignment import by_label

_WORDS = ("profits", "weights", "knapsacks")


def paired(profits: Any, weights: Any, capacities: Any, names: Any, knapsacks: Any, resources: Any) -> tuple:
    """The same six, with the items, the knapsacks and the resources each in one order."""
    if isinstance(weights, Mapping) and all(map(_is_row, weights.values())) and weights:
        resources = list(weights) if resources is None else resources
        weights = inputs.aligned("weights", weights, [str(name) for name in resources])
    if hasattr(weights, "columns"):
        first: Any = next(iter(_rows(capacities)), None)
        limits, labels = (len(first), _labels(first)) if _is_row(first) else (1, None)
        labels = labels if resources is None else [str(name) for name in resources]
        by_item = bool(labels) and set(inputs.labels(weights, "columns") or ()) == set(labels or ())
        weights = weights.T if by_item or weights.shape[0] != limits == weights.shape[1] else weights
        resources = inputs.labels(weights) if resources is None else resources
        weights = _in_order("weights", _rows(weights), inputs.labels(weights), resources)
    if not (inputs.is_sequence(weights) and len(weights) and _is_row(next(iter(weights)))):
        return *by_label(_WORDS, profits, weights, capacities, names, knapsacks), resources

    # The first row of weights, and the knapsacks' positions, are paired as a single limit would be.
    rows, labels = _rows(capacities), _labels(capacities)
    if len(weights) == 1 and not any(map(_is_row, rows)):
        rows = [[capacity] for capacity in rows]
    if not all(map(_is_row, rows)):
        raise InputError(f"with {len(weights)} rows of weights, capacities needs a row for each knapsack")
    places = _numbered(len(rows), labels)
    if not all(map(_is_row, weights)):
        raise InputError("weights must be a list of numbers, or of rows of numbers")
    order = next(filter(None, map(_labels, weights)), None)
    listed = [inputs.aligned("weights", row, order) for row in weights]
    if len({len(row) for row in listed}) > 1:
        raise InputError("the rows of weights differ in length")
    columns = _numbered(len(listed[0]), order)
    profits, columns, places, names, knapsacks = by_label(_WORDS, profits, columns, places, names, knapsacks)
    weights = [[row[column] for column in columns] for row in map(list, listed)]
    resources = next(filter(None, map(_labels, rows)), None) if resources is None else resources
    wanted = None if resources is None else [str(name) for name in resources]
    capacities = [list(inputs.aligned("capacities", rows[place], wanted)) for place in places]
    return profits, weights, capacities, names, knapsacks, resources


def allowed_table(
    allowed: Any, shape: tuple[int, int], knapsacks: Sequence[str] | None, names: Sequence[str] | None
) -> np.ndarray | None:
    """A k x n table of truth values, or None if everything is allowed."""
    if allowed is None:
        return None
    if hasattr(allowed, "columns"):
        square = shape[0] == shape[1]
        by_item = bool(names) and set(inputs.labels(allowed) or ()) == set(names or ()) != set(
            knapsacks or ()
        )
        allowed = allowed.T if (by_item if square else allowed.shape == shape[::-1]) else allowed
    if isinstance(allowed, Mapping) or hasattr(allowed, "columns"):
        rows = _in_order("allowed", _rows(allowed), _labels(allowed), knapsacks)
        allowed = [inputs.aligned("allowed", row, names) for row in rows]

    def describe(knapsack: int, item: int) -> str:
        where = inputs.called("knapsack", knapsack, knapsacks)
        return f"allowed for {inputs.called('item', item, names)} in {where}"

    table = inputs.table("allowed", allowed, describe, shape[1])
    if len(table) != shape[0]:
        raise InputError(f"there are {len(table)} rows of allowed for {shape[0]} knapsacks")
    for knapsack, item in np.argwhere((table != 0) & (table != 1))[:1]:
        raise InputError(f"{describe(knapsack, item)} must be true or false, not {table[knapsack, item]}")
    table = table == 1
    table.flags.writeable = False
    return None if table.all() else table


def _is_row(value: Any) -> bool:
    return inputs.is_sequence(value) or isinstance(value, Mapping)


def _rows(table: Any) -> list[Any]:
    if hasattr(table, "columns"):
        return [row for _, row in table.astype(object).iterrows()]  # as objects, whole numbers stay whole
    if isinstance(table, Mapping):
        return list(table.values())
    return list(table) if inputs.is_sequence(table) else [table]


def _labels(values: Any) -> list[str] | None:
    return [str(key) for key in values] if isinstance(values, Mapping) else inputs.labels(values)


def _numbered(count: int, labels: list[str] | None) -> Any:
    if labels is not None and len(set(labels)) < count:
        raise InputError(f"the label {max(labels, key=labels.count)!r} is given twice")
    return list(range(count)) if labels is None else dict(zip(labels, range(count), strict=True))


def _in_order(what: str, rows: list[Any], labels: list[str] | None, wanted: Any) -> list[Any]:
    wanted = None if wanted is None else [str(name) for name in wanted]
    return [rows[index] for index in inputs.aligned(what, _numbered(len(rows), labels), wanted)]
