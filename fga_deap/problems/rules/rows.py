"""Sparse linear rows in the user's own numbers, and their exact check."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from fga_deap.base import decimals

Label = str | Callable[[int], str] | None

_MOST = 2**61  # a scaled row's total stays below this


@dataclass(frozen=True, eq=False)
class Rows:
    """`values . x[columns] <= limits`, or `==` if `equal`; row r has the entries `starts[r]:starts[r + 1]`.

    A `label` of None marks a model's structure, which is never blamed for a clash. A phrase makes the
    whole block one statement, and a function of the row makes each row one. `negated` marks the rows that
    the user stated as "at least".
    """

    starts: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    limits: np.ndarray
    label: Label = None
    equal: bool = False
    negated: np.ndarray | None = None

    @classmethod
    def of(
        cls, rows: Any, columns: Any, values: Any, limits: Any, label: Label = None, equal: bool = False
    ) -> Self:
        """From the row, column and value of each entry, in any order; one value may stand for all."""
        rows, columns, limits = np.asarray(rows, np.int64), np.asarray(columns, np.int64), np.asarray(limits)
        values = np.broadcast_to(values, rows.shape)
        kept = np.flatnonzero(values)
        kept = kept[np.argsort(rows[kept], kind="stable")]
        starts = np.searchsorted(rows[kept], np.arange(len(limits) + 1))
        return cls(starts, columns[kept], values[kept], limits, label, equal)

    @classmethod
    def dense(
        cls, table: Any, limits: Any, label: Label = None, columns: Any = None, equal: bool = False
    ) -> Self:
        """From a table with a row for each limit; `columns` are its variables, by default the first ones."""
        table = np.asarray(table)
        rows, places = np.nonzero(table)
        variables = places if columns is None else np.asarray(columns)[places]
        return cls.of(rows, variables, table[rows, places], limits, label, equal)

    def __len__(self) -> int:
        return len(self.limits)

    @cached_property
    def owners(self) -> np.ndarray:
        """The row of each entry."""
        return np.repeat(np.arange(len(self)), np.diff(self.starts))

    def say(self, row: int) -> str:
        """What a row demands, in the user's names."""
        return self.label(row) if callable(self.label) else self.label or "the form of a solution"

    def over(self, variables: np.ndarray | None) -> Self:
        """The same rows, with column j standing for `variables[j]`."""
        return self if variables is None else replace(self, columns=np.asarray(variables)[self.columns])

    def take(self, rows: np.ndarray) -> Self:
        """Some of the rows, by their numbers."""
        sizes = np.diff(self.starts)[rows]
        starts = np.concatenate([[0], np.cumsum(sizes)])
        entries = np.repeat(self.starts[rows] - starts[:-1], sizes) + np.arange(starts[-1])
        label = partial(_relabelled, self.label, rows) if callable(self.label) else self.label
        negated = None if self.negated is None else self.negated[rows]
        return type(self)(
            starts, self.columns[entries], self.values[entries], self.limits[rows], label, self.equal, negated
        )

    def matrix(self, width: int) -> Any:
        """The values as a SciPy matrix of floats."""
        from scipy.sparse import csr_array

        return csr_array((self.values.astype(np.float64), self.columns, self.starts), (len(self), width))

    def total(self, row: int, x: np.ndarray) -> Decimal:
        """A row's left side for whole numbers `x`, to the digit."""
        entries = slice(self.starts[row], self.starts[row + 1])
        pairs = zip(self.values[entries].tolist(), x[self.columns[entries]].tolist(), strict=True)
        return decimals.exact_sum(
            decimals.EXACT.multiply(decimals.as_typed(value), int(units)) for value, units in pairs if units
        )

    def broken(self, x: np.ndarray) -> np.ndarray:
        """The rows that whole numbers `x` break. Only a close call needs every digit."""
        terms, limits = self.values.astype(np.float64) * x[self.columns], self.limits.astype(np.float64)
        excess = np.bincount(self.owners, terms, len(self)) - limits
        size = np.bincount(self.owners, np.abs(terms), len(self)) + np.abs(limits)
        broken = excess != 0 if self.equal else excess > 0
        whole = self.values.dtype.kind in "biu" and self.limits.dtype.kind in "biu"
        for row in np.flatnonzero(
            (np.abs(excess) <= 1e-9 * size) & (size > (2**52 if whole else 0))
        ).tolist():
            total, limit = self.total(row, x), decimals.as_typed(self.limits[row : row + 1].tolist()[0])
            broken[row] = total != limit if self.equal else total > limit
        return np.flatnonzero(broken)

    def integers(self, most: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray, bool]:
        """Values and limits for kernels, each row scaled to 64-bit integers, and whether nothing was rounded.

        Sums fit for any x up to `most` (default 1). Values round up and limits down: what holds after, held.
        """
        units = np.ones(len(self.columns)) if most is None else np.maximum(most, 1)[self.columns]
        floats, edges = self.values.astype(np.float64), self.limits.astype(np.float64)
        sizes = np.bincount(self.owners, np.abs(floats) * units, len(self))
        edges = edges.clip(-2 * sizes - 1, 2 * sizes + 1)  # further out, a limit says no more
        plain = np.bincount(self.owners, floats != np.rint(floats), len(self)) == 0
        plain &= sizes < 2**51
        values = np.where(plain[self.owners], floats, 0).astype(np.int64)
        limits, exact = np.where(plain, np.floor(edges), 0).astype(np.int64), True
        for row in np.flatnonzero(~plain):
            entries = slice(self.starts[row], self.starts[row + 1])
            limit = self.limits[row : row + 1].tolist()[0]
            values[entries], limits[row], whole = _scaled(self.values[entries], limit, sizes[row])
            exact &= whole
        return values, limits, exact


def numbers(values: Sequence[int | float]) -> np.ndarray:
    """Python's numbers as an array that keeps every digit of each."""
    array = np.array(values) if len(values) else np.empty(0, np.int64)
    return np.array(values, object) if array.dtype.kind == "f" and np.abs(array).max() >= 2**53 else array


def _scaled(values: np.ndarray, limit: float, size: float) -> tuple[Any, int, bool]:
    """One row of `Rows.integers`, whose terms add up to at most `size`."""
    short = decimals.to_integers(np.abs(values)) if values.dtype != object else None
    if short and short.exact and size * short.scale < _MOST:
        scale, integers, exact = Fraction(decimals.as_typed(short.scale)), short.integers, True
        integers = np.where(values < 0, -integers, integers)
    else:
        scale = Fraction(10) ** math.floor(math.log10(_MOST / 2) - math.log10(size))
        typed = [Fraction(decimals.as_typed(value)) * scale for value in values.tolist()]
        integers, exact = (
            np.array([math.ceil(value) for value in typed]),
            all(v.denominator == 1 for v in typed),
        )
    return integers, max(-_MOST, min(_MOST, math.floor(Fraction(decimals.as_typed(limit)) * scale))), exact


def _relabelled(label: Callable[[int], str], rows: np.ndarray, row: int) -> str:
    return label(int(rows[row]))
