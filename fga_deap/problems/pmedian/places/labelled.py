"""Pairing pandas objects and mappings by their labels, where position would mislead."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.problems import inputs


def row_names(names: Any, table: Any) -> Any:
    """The names that were given for a table's rows, or else its own labels."""
    if names is None:
        return as_text(inputs.labels(table))
    rows = _index(table)
    return as_text(inputs.aligned("names", names, rows) if _same(_index(names), rows) else names)


def as_text(names: Any) -> Any:
    """A tuple of strings; whatever is no list is left for `checked_names` to refuse."""
    return tuple(str(name) for name in names) if inputs.is_sequence(names) else names


def is_several(values: Any) -> bool:
    """Whether `values` is more than one number for all."""
    return isinstance(values, Mapping) or inputs.is_sequence(values)


def columns_of(table: Any) -> Any:
    """Something whose rows are labelled as a table's columns are."""
    return table.iloc[:0].T if hasattr(table, "iloc") else None


def columns_like(frame: Any, other: Any) -> Any:
    """Put a frame's columns into the order of another's, if they have the same headings."""
    ours, theirs = inputs.labels(frame, "columns"), inputs.labels(other, "columns")
    return frame[list(other.columns)] if _same(ours, theirs) and ours != theirs else frame


def by_row(what: str, figures: Any, table: Any, names: Sequence[str] | None, count: int) -> Any:
    """Figures in the order of a table's `count` rows, which have `names`."""
    rows = _index(table)
    if isinstance(figures, Mapping):
        keys = [str(key) for key in figures]
        orders = [names, rows or [str(row) for row in range(count)]]
    else:
        keys = inputs.labels(figures) or []
        orders = [rows, names]
    for order in orders:
        if _same(keys, order):
            return inputs.aligned(what, figures, order)
    # Nothing fits. Labels that were meant as names are refused; mere row numbers go by position.
    misspelt = any(not key.isdigit() for key in set(keys).intersection(names or ()))
    wanted = names if isinstance(figures, Mapping) or misspelt else inputs.labels(table)
    return inputs.aligned(what, figures, wanted)


def latitude_first(points: Any) -> Any:
    """Turn a frame round if its headings say that the longitude comes first."""
    columns = list(getattr(points, "columns", ()))
    if len(columns) != 2:
        return points
    first, second = (set(re.findall("[a-z]+", str(column).lower())) for column in columns)
    if first & {"lon", "lng", "long", "longitude"} or second & {"lat", "latitude"}:
        return points[columns[::-1]]
    if (first, second) == ({"x"}, {"y"}):  # on a map x is the longitude, but our first column is not
        raise InputError("x and y do not say which is the latitude: name the columns lat and lon")
    return points


def _index(values: Any) -> list[str] | None:
    """A pandas object's row labels, even if they only count: they show how another one was sorted."""
    return [str(label) for label in values.index] if hasattr(values, "iloc") else None


def _same(some: Sequence[str] | None, others: Sequence[str] | None) -> bool:
    return bool(some and others and sorted(some) == sorted(others))
