"""Rows of totals and other summaries, which must never pass for an item or a customer."""

import math
from collections.abc import Sequence
from functools import cache, partial

from fga_deap.formats.instance import quoted
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import rough
from fga_deap.formats.tables.numerals import Readings, Uncalculated, measure, scaled
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table

# A total that says what it is may be the sum of numbers that were rounded for display.
_ROUNDED, _EXACT = 0.01, 1e-9
_FOOT = 5  # rows at the end of a table, where its average or maximum would stand
_KEEP = "to keep it, give it the role 'name'"


def drop_totals(table: Table, columns: Sequence[int], capacities: Row | None = None) -> None:
    """Leave out a first or last row that sums `columns`; doubt one that may or may not.

    A sum down a whole column takes in the row of `capacities` too.
    """
    sums = _Sums(table, columns)
    for end in (-1, 0):
        if len(table.rows) > 1 and sums.is_total(end % len(table.rows), capacities):
            table.take([table.rows[end]], "ignore", "a total")
            sums = _Sums(table, columns)
    unusual = table.unusual()
    faults = sums.subtotals(unusual)
    for at in unusual:
        for cell in sums.labels(at):
            if words.is_total(cell):
                faults[at] = f"{quoted(cell)} is not the sum of all the other rows"
            elif at >= len(table.rows) - _FOOT and (
                words.key(cell) in words.STATISTIC or sums.is_mean(at, cell)
            ):
                faults[at] = f"{quoted(cell)} looks like a summary of other rows"
    for at, fault in sorted(faults.items()):
        if table.rows[at].line not in table.given_rows:
            table.doubt_row(table.rows[at], f"{fault}; {_KEEP}", "ignore")
    table.survey.settle()


class _Sums:
    def __init__(self, table: Table, columns: Sequence[int]) -> None:
        self.table, self.columns = table, columns
        self.text = sorted(set(range(len(table.headings))) - set(columns))
        self.values = cache(partial(rough, table))

    def labels(self, at: int) -> list[str]:
        return [self.table.rows[at].at(column) for column in self.text]

    def stated(self, at: int, column: int) -> Readings:
        return _amounts(self.table.rows[at], column)

    def adds_up(self, at: int, span: slice, column: int, tolerance: float, extra: Row | None = None) -> bool:
        """Whether a cell is the sum of a `span` of its column, and of an `extra` row."""
        more = _amounts(extra, column) if extra else {}
        return any(
            math.isclose(stated, self.values(column)[mark][span].sum() + more.get(mark, 0), rel_tol=tolerance)
            for mark, stated in self.stated(at, column).items()
        )

    def is_total(self, at: int, capacities: Row | None) -> bool:
        table, row, labels = self.table, self.table.rows[at], self.labels(at)
        cells = {column: row.at(column) for column in self.columns}
        filled = [
            c for c, cell in cells.items() if cell not in words.NOTHING and type(cell) is not Uncalculated
        ]
        if row.line in table.given_rows or not filled:
            return row.line not in table.given_rows and any(map(words.is_total, labels))
        said = any(map(words.mentions_total, labels))
        others, count = slice(0, at) if at else slice(1, None), len(table.rows) - 1
        # A region's row has the sum of its towns' demands, but not of their coordinates.
        amounts = [column for column in filled if table.roles.get(column) not in words.AXES]
        if amounts and (said or (count > 3 and len(set(table.cells(amounts[0])[:50])) > 4)):
            filled = amounts
        if not any(
            all(self.adds_up(at, others, column, _ROUNDED if said else _EXACT, extra) for column in filled)
            for extra in ([None, capacities] if capacities and said else [None])
        ):
            return False
        unnamed = not any(labels) and any(any(table.cells(column)) for column in self.text)
        if said or (unnamed and count > 1):
            return True
        # The far corner of a map is often the sum of the others.
        if count > 2 and any(any(self.stated(at, column).values()) for column in amounts):
            table.doubt_row(row, f"this row is the sum of the others; {_KEEP}", "ignore")
        return False

    def is_mean(self, at: int, label: str) -> bool:
        """Whether a row such as "Overall average" holds the mean of the rows above it."""
        return (
            at > 1
            and words.has(label, ("average", "avg", "mean"))
            and all(
                any(
                    math.isclose(stated, self.values(column)[mark][:at].mean(), rel_tol=_ROUNDED)
                    for mark, stated in self.stated(at, column).items()
                )
                for column in self.columns[:1]
            )
        )

    def subtotals(self, unusual: list[int]) -> dict[int, str]:
        """A name such as "Total quality" may be an item's, so the numbers of the row decide."""
        count, faults = len(self.table.rows), {}
        said = {at for at in unusual if any(map(words.mentions_total, self.labels(at)))}
        fullest = min(map(self.table.cells, self.text), key=lambda cells: cells.count(""), default=[])
        blank = [at for at, cell in enumerate(fullest) if not cell] if any(fullest) else []
        marks = [-1, *sorted(said | {at for at in blank if not any(self.labels(at))}), count]
        for before, at, after in zip(marks, marks[1:], marks[2:], strict=False):
            above, below, many = slice(before + 1, at), slice(at + 1, after), at - before > 2
            filled = [column for column in self.columns if any(self.stated(at, column).values())]
            groups, tolerance = ([above, below], _ROUNDED) if at in said else ([above] * many, _EXACT)
            if filled and any(
                all(self.adds_up(at, g, column, tolerance) for column in filled) for g in groups
            ):
                faults[at] = "this row is a subtotal of its neighbours"
            elif filled and at in said and at == count - 1 and many and self._is_largest(at, above, filled):
                faults[at] = "this row looks like a total, but is not the sum of the others"
        return faults

    def _is_largest(self, at: int, span: slice, columns: list[int]) -> bool:
        return all(
            any(self.values(c)[mark][span].max() < value for mark, value in self.stated(at, c).items())
            for c in columns
        )


def _amounts(row: Row, column: int) -> Readings:
    found = measure(row.at(column))
    return {mark: scaled(value, found.power) for mark, value in found.readings.items()}
