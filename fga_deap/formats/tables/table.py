"""A header and the rows beneath it, and the role of each column and special row."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import compress, islice
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import folded, listed, position_of, quoted
from fga_deap.formats.source import Grid, Owners, Part
from fga_deap.formats.tables import words
from fga_deap.formats.tables.numerals import Uncalculated, measure, proven_mark, readings
from fga_deap.formats.tables.sheet import CELLS, TOP, Row, Sheet
from fga_deap.formats.tables.survey import Survey

_FEW = 2000  # rows, each of which can be looked at closely
_STEMS = ("tota", "sum", "somme", "gesamt", "capacit", "limit", "availab", "budget", "minimum")


class Table:
    """`rows` are those beneath `header`, without units, footnotes, repeats of the header and special rows.

    `roles` and `remarks` are by column. `given` are the roles that came from the user. `members`
    and `customers` say whom each row speaks of, if the table is `used`.
    """

    def __init__(self, survey: Survey, sheet: Sheet, header: Row, rows: Sequence[Row]) -> None:
        self.survey, self.sheet, self.header = survey, sheet, header
        self.headings = [" ".join(cell.split()) for cell in header.cells]
        rows, self.footnotes = _split_footnotes(header, rows)
        self.rows = list(compress(rows, map(header.cells.__ne__, map(CELLS, rows))))
        if self.rows and words.are_units(self.rows[0].cells):
            del self.rows[0]
        if not self.rows:
            raise self.refusal(header, None, "there are no rows beneath the header")
        self._cells: dict[int, list[str]] = {}
        self._check_widths()
        self.given = self._given_columns()
        self.roles = dict(self.given)
        self.roles |= {c: "ignore" for c in self.free() if _is_commented(self.headings[c])}
        self.remarks: dict[int, str] = {}
        self.numbers: dict[int, Any] = {}
        self.special: list[Part] = []
        self.used = False
        self.members: Owners | None = None
        self.customers: Owners | None = None
        self.given_rows = self._given_rows()
        if self.given_rows:
            self.take([row for row in self.rows if self.given_rows.get(row.line) == "ignore"], "ignore")

    def _check_widths(self) -> None:
        """Cells under no heading are a column, unless a comma may have pushed them there."""
        count, width, sheet = len(self.headings), self.header.width, self.sheet
        odd = [row for row in self.rows if row.width > width or len(row.cells) > count]
        for row in odd:
            wider = row.width > width and not sheet.title
            shifted = wider and readings(row.at(count - 1)) and not self.is_numeric(count - 1)
            stray = len(odd) < len(self.rows) and any(measure(cell).readings for cell in row.cells[count:])
            if shifted or (len(row.cells) > count and (wider or stray)):
                hint = "; a name or number with a comma in it needs quotes" if sheet.mark == "." else ""
                found = row.width if shifted else len(row.cells)
                raise self.refusal(row, None, f"{found} cells, but the header has {count}{hint}")
            self.headings += [""] * (len(row.cells) - len(self.headings))

    def _given_columns(self) -> dict[int, str]:
        places = [folded(self.sheet.place(None, column)) for column in range(len(self.headings))]
        given = {}
        for name, role in self.survey.given.items():
            column = places.index(folded(name)) if folded(name) in places else self.position(name)
            if column is not None:
                given[column] = role
                self.survey.unmatched.pop(name, None)
        return given

    def _given_rows(self) -> dict[int, str]:
        if not self.survey.unmatched:
            return {}
        wanted, found = set(map(folded, self.survey.unmatched)), {}
        for row in self.rows:
            if names := wanted & {folded(label(row)), folded(self.sheet.place(row))}:
                found[row.line] = str(self.survey.role_of(names))
        return found

    def position(self, name: str) -> int | None:
        """The one column that is called so."""
        if (found := position_of(name, self.headings) if name else None) is not None:
            return found
        joined = [re.sub(r"[ _]", "", text) for text in (name, *self.headings)]
        return position_of(joined[0], joined[1:]) if joined[0] else None

    def cells(self, column: int) -> list[str]:
        """A column, top to bottom."""
        if column not in self._cells:
            self._cells[column] = [
                cells[column] if column < len(cells) else "" for cells in map(CELLS, self.rows)
            ]
        return self._cells[column]

    def sample(self, column: int) -> list[str]:
        """The first cells of a column that hold something."""
        return list(islice((cell for row in self.rows if not words.is_missing(cell := row.at(column))), TOP))

    def is_numeric(self, column: int) -> bool:
        """Whether most of what a column holds, at the top, is numbers, with one unit at most."""
        cells = self.sample(column)
        found = [measure("0" if isinstance(cell, Uncalculated) else cell) for cell in cells]
        units = [entry.unit for entry in found if entry.readings]
        return 2 * (len(units) if len(set(units)) == 1 else units.count("")) > len(cells)

    @cached_property
    def proven_mark(self) -> str | None:
        """The decimal mark that the first rows of all the columns of numbers prove."""
        columns = [
            c for c in range(min(len(self.headings), TOP)) if not self.is_label(c) and self.is_numeric(c)
        ]
        return proven_mark(readings(row.at(column)) for row in self.rows[:_FEW] for column in columns)

    def is_label(self, column: int) -> bool:
        """Whether a column names or numbers the rows. One with no heading can do so only at the left."""
        heading = self.headings[column]
        return words.is_identifier(heading) and bool(heading or not any(self.headings[:column]))

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [column for column in range(len(self.headings)) if column not in self.roles]

    def figures(self) -> list[int]:
        """The free columns of numbers, but for identifiers."""
        return [column for column in self.free() if not self.is_label(column) and self.is_numeric(column)]

    def having(self, *roles: str) -> list[int]:
        """The columns with one of these roles."""
        return sorted(column for column, role in self.roles.items() if role in roles)

    def assign(self, column: int, role: str, remark: str = "") -> None:
        """Give a column its role."""
        self.roles[column] = role
        if remark:
            self.remarks[column] = remark

    def claim(self, role: str, *tests: Callable[[str], Any], among: Collection[int] | None = None) -> Any:
        """The one column with this role, or None: the user's, or the first whose heading passes a test."""
        found = self.having(role)
        if len(found) > 1:
            rivals = listed([self.title(column) for column in found])
            raise self.refusal(self.header, None, f"only one column can be the {role}: {rivals}")
        free = self.free() if among is None else [column for column in among if column not in self.roles]
        for test in tests:
            found = found or [column for column in free if test(self.headings[column])]
        if len(found) > 1:
            rivals = listed([self.headings[column] for column in found])
            found.sort(key=lambda column: not words.has(self.headings[column], ("total",)))
            remedy = {self.handle(column): "ignore" if column != found[0] else role for column in found}
            fault = f"more than one column could be the {role}: {rivals}"
            self.survey.doubt(str(self.refusal(self.header, None, fault)), columns=remedy)
            self.roles |= dict.fromkeys(found, "ignore")
        if found:
            self.roles[found[0]] = role
        return found[0] if found else None

    def title(self, column: int) -> str:
        """A column's heading, or else its place."""
        return self.headings[column] or self.sheet.place(None, column)

    def titles(self, columns: Sequence[int]) -> list[str]:
        """The headings of `columns`, which must be there and differ."""
        seen = {""}
        for column in columns:
            heading = self.headings[column]
            if folded(heading) in seen and column not in self.given:
                fault = f"the heading {quoted(heading)} is used twice" if heading else "the heading is empty"
                self.doubt(column, fault, "ignore")
            seen.add(folded(heading))
        return [self.title(column) for column in columns]

    def unusual(self) -> list[int]:
        """The positions of the rows that may be special: all of a short table."""
        count = len(self.rows)
        if count <= _FEW:
            return list(range(count))
        found = {*range(TOP), *range(count - TOP, count)}
        for column in range(min(len(self.headings), TOP)):
            if self.is_label(column) or not self.is_numeric(column):
                text = "\0".join(self.cells(column)).lower()
                found.update(at for stem in _STEMS for at in _positions(text, stem))
        return sorted(found)

    def take(self, rows: Collection[Row], role: str, remark: str = "") -> None:
        """Set special rows apart."""
        if not rows:
            return
        for row in rows:
            self.special.append(Part("row", label(row) or self.sheet.place(row), role, remark))
            at = len(self.rows) - 1 if self.rows[-1] is row else self.rows.index(row)
            del self.rows[at]
            for cells in self._cells.values():
                del cells[at]
        if not self.rows:
            raise self.refusal(row, None, "the table has no other rows than this")

    def handle(self, column: int) -> str:
        """What to call a column in a flag."""
        heading = self.headings[column]
        usable = heading.isprintable() and self.position(heading) == column
        return heading if usable else self.sheet.place(None, column)

    def refusal(self, row: Row, column: int | None, fault: str) -> InputError:
        """An error at a row or a cell."""
        heading = "" if column is None or row is self.header else self.headings[column]
        sheet = f"sheet {quoted(self.sheet.title)}, " * self.survey.many_sheets
        place = f"{sheet}{self.sheet.place(row, column)}{heading and f' ({quoted(heading)})'}"
        return InputError(f"{place}: {fault}")

    def doubt(self, column: int, fault: str, role: str, row: Row | None = None) -> None:
        """Note a doubt about a column, and its likeliest role."""
        message = str(self.refusal(row or self.header, column, fault))
        self.survey.doubt(message, columns={self.handle(column): role})
        self.roles.setdefault(column, role)

    def doubt_row(self, row: Row, fault: str, role: str, column: int | None = None) -> None:
        """Note a doubt about a row, and its likeliest role."""
        name = label(row)
        alone = len(self.rows) <= _FEW and sum(name in other.cells for other in self.rows) <= 1
        usable = name and name.isprintable() and alone and self.position(name) is None
        handle = name if usable else self.sheet.place(row)
        self.survey.doubt(str(self.refusal(row, column, fault)), columns={handle: role})

    def parts(self) -> Iterator[Part]:
        """Each column and special row with its role, as the user sees them in the file."""
        kinds = {"column": "row", "row": "column"} if self.sheet.lines else {}
        columns = [
            Part("column", self.title(column), self.roles[column], self.remarks.get(column, ""))
            for column in sorted(self.roles)
            if self.headings[column] or self.remarks.get(column) != "empty"
        ]
        for part in (*columns, *self.special):
            sheet = self.sheet.title * self.survey.many_sheets
            yield part._replace(kind=kinds.get(part.kind, part.kind), sheet=sheet)

    def grid(self) -> Grid:
        """The rows, to hand back with the answer."""
        rows = list(map(CELLS, self.rows))
        return Grid(self.sheet.title, self.headings, rows, self.numbers, self.members, self.customers)


def label(row: Row) -> str:
    """The first text of a row."""
    return next((cell for cell in row.cells if cell and not measure(cell).readings), "")


def _is_commented(heading: str) -> bool:
    return heading[:1] == "#" and heading[1:2] not in ("", " ") and not heading[1].isdigit()


def _positions(text: str, stem: str) -> Iterator[int]:
    """Which of the cells that `text` joins hold `stem`."""
    cell, start = 0, 0
    while (found := text.find(stem, start)) >= 0:
        cell, start = cell + text.count("\0", start, found), found + 1
        yield cell


def _split_footnotes(header: Row, rows: Sequence[Row]) -> tuple[Sequence[Row], Sequence[Row]]:
    """Set apart lone texts at the end, from the first that follows a blank line."""
    start = len(rows)
    while start and sum(map(bool, rows[start - 1].cells)) == 1 and not readings(rows[start - 1].cells[-1]):
        start -= 1
    for position in range(start, len(rows)):
        if rows[position].line > (rows[position - 1] if position else header).line + 1:
            return rows[:position], rows[position:]
    return rows, ()
