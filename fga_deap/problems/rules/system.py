"""Rows in floats, for solvers. Rounding here only ever lets more through; `Rows.broken` has the last word."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from fga_deap.problems.rules.rows import Rows

_ROUNDS = 100
_WIDEST = 17  # HiGHS tells 1 from 0 beside coefficients of up to 2 ** 17


class System(NamedTuple):
    """Entries in the order of their rows, the `owners`; `values . x <= limits`, or `==` where `equal`."""

    owners: np.ndarray
    columns: np.ndarray
    values: np.ndarray
    limits: np.ndarray
    equal: np.ndarray
    width: int

    @classmethod
    def of(cls, blocks: Sequence[Rows], width: int) -> Self:
        """Blocks of rows, one after another."""
        blocks = [*blocks, Rows.of([], [], 0, [])]
        firsts = np.cumsum([0, *map(len, blocks)])
        return cls(
            np.concatenate([rows.owners + first for rows, first in zip(blocks, firsts, strict=False)]),
            np.concatenate([rows.columns for rows in blocks]),
            np.concatenate([rows.values.astype(np.float64) for rows in blocks]),
            np.concatenate([rows.limits.astype(np.float64) for rows in blocks]),
            np.concatenate([np.full(len(rows), rows.equal) for rows in blocks]),
            width,
        )

    def sums(self, terms: np.ndarray) -> np.ndarray:
        """A number an entry, added up by row."""
        return np.bincount(self.owners, terms, len(self.limits)).astype(np.float64, copy=False)

    def take(self, rows: np.ndarray) -> "System":
        """The rows of a mask."""
        kept = rows[self.owners]
        owners = (np.cumsum(rows) - 1)[self.owners[kept]]
        return System(
            owners, self.columns[kept], self.values[kept], self.limits[rows], self.equal[rows], self.width
        )

    def narrowed(self, low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The ranges of whole numbers that the rows leave, one row at a time; None if a row cannot hold."""
        low, high = low.astype(np.float64), high.astype(np.float64)
        doubt = 1e-11 * (self.sums(np.abs(self.values) * high[self.columns]) + np.abs(self.limits))
        sides = [(self, doubt)]
        if self.equal.any():
            twin = self.take(self.equal)
            sides.append((twin._replace(values=-twin.values, limits=-twin.limits), doubt[self.equal]))
        for _ in range(_ROUNDS):
            settled = True
            for side, margin in sides:
                columns, rising = side.columns, side.values > 0
                lows, highs = low[columns], high[columns]
                slack = side.limits - side.sums(side.values * np.where(rising, lows, highs)) + margin
                if (slack < 0).any() or (low > high).any():
                    return None
                with np.errstate(over="ignore"):
                    reach = slack[side.owners] / np.abs(side.values)
                if len(tight := np.flatnonzero(reach < highs - lows)):
                    capped, lifted, settled = tight[rising[tight]], tight[~rising[tight]], False
                    np.minimum.at(high, columns[capped], lows[capped] + np.floor(reach[capped]))
                    np.maximum.at(low, columns[lifted], highs[lifted] - np.floor(reach[lifted]))
            if settled:
                break
        return None if (low > high).any() else (low.astype(np.int64), high.astype(np.int64))

    def free_part(self, low: np.ndarray, high: np.ndarray) -> tuple["System", np.ndarray, np.ndarray]:
        """The rows that still matter over x - low, for the variables that can move, at a scale fit for HiGHS.

        Also the numbers of those rows, and what each was multiplied by.
        """
        free = low < high
        taken = self.values * low[self.columns]
        limits = self.limits - self.sums(taken)
        spans = self.values * (high - low)[self.columns]
        moves = self.sums(spans != 0) > 0
        matters = moves & (self.equal | (self.sums(spans.clip(0)) > limits))
        kept = matters[self.owners] & free[self.columns]
        owners, values = (np.cumsum(matters) - 1)[self.owners[kept]], self.values[kept]
        largest = np.zeros(matters.sum())
        np.maximum.at(largest, owners, np.abs(values))
        powers = np.frexp(largest)[1]
        scales = np.ldexp(1.0, (powers.clip(1, _WIDEST) - powers).clip(max=1000))
        # A row too wide for HiGHS is loosened, so that its tolerances cut off no answer.
        blur = 1e-15 * (self.sums(np.abs(taken)) + np.abs(self.limits))[matters] * scales
        blur = np.where(scales < 1, 1e-3, 0) + np.where(blur > 1e-9, 100 * blur, 0)
        limits, equal = limits[matters] * scales, self.equal[matters]
        columns = (np.cumsum(free) - 1)[self.columns[kept]]
        part = System(
            owners, columns, values * scales[owners], limits + blur * ~equal, equal, int(free.sum())
        )
        return part, np.flatnonzero(matters), scales
