"""Where the tables of a sheet are, and which kind each is."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import Options, folded, position_of
from fga_deap.formats.tables import words
from fga_deap.formats.tables.distances import is_matrix
from fga_deap.formats.tables.numerals import measure, readings
from fga_deap.formats.tables.pairs import lists_pairs
from fga_deap.formats.tables.places import DEMANDS
from fga_deap.formats.tables.points import axis_of, is_point
from fga_deap.formats.tables.sheet import CELLS, TOP, Row, Sheet
from fga_deap.formats.tables.survey import Survey
from fga_deap.formats.tables.table import Table, label

_PROFITS = words.PROFIT + words.LIKE_PROFIT
_GLANCE = 5000  # rows that show what kind a table is
_OF_A_TABLE = (
    *words.CAPACITY,
    *words.DEMAND,
    *words.OPENING_COST,
    *words.NEEDS,
    *words.EXCLUDES,
    "max",
    "lat",
)


class Layout(NamedTuple):
    """The rows from `start` to `end`, whose `kind` is "items", "points", "matrix", "pairs" or None."""

    sheet: Sheet
    kind: str | None
    start: int
    end: int
    sure: bool = True  # or else it gives way to a sheet that is

    def table(self, survey: Survey) -> Table:
        """The table, with no role but those that the user gave."""
        rows = self.sheet.rows
        return Table(survey, self.sheet, rows[self.start], rows[self.start + 1 : self.end])

    def headings(self) -> list[str]:
        """Those that are not empty."""
        return [cell for cell in self.sheet.rows[self.start].cells if cell]


def layouts(sheet: Sheet, options: Options) -> list[Layout]:
    """The main table of a sheet, and then those beneath and above it."""
    whole = Layout(sheet, None, _header(sheet), len(sheet.rows))
    main = _places(whole, options) or _items(whole, options) or _guessed(whole, options) or whole
    rows = main.sheet.rows
    starts = [main.start, *_further_headers(rows, main.start), len(rows)]
    found = [main._replace(end=starts[1])]
    for start, end in pairwise(starts[1:]):
        found.append(
            Layout(main.sheet, "points" if _has_axes(rows[start].cells, options) else None, start, end)
        )
    for at, (row, below) in enumerate(pairwise(rows[: main.start])):
        if (
            _texts(row) == _filled(row) > 1
            and _has(row.cells[1:], words.CAPACITY)
            and _texts(below) < _filled(below)
        ):
            return [*found, Layout(main.sheet, None, at, main.start)]
    return found


def _places(whole: Layout, options: Options) -> Layout | None:
    sheet, format, given = whole.sheet, options.format, set((options.columns or {}).values())
    if format in ("distance-table", "pair-table"):
        return whole._replace(kind="matrix" if format == "distance-table" else "pairs")
    header, below = sheet.rows[whole.start].cells, sheet.rows[whole.start + 1 : whole.start + 2]
    shaped = _has_axes(header, options) or any(map(is_point, (cell for row in below for cell in row.cells)))
    starts = [_find(sheet, words.LATITUDE, words.LONGITUDE), _find(sheet, words.X, words.Y)]
    starts = (
        [whole.start] * shaped + starts
        if _texts(sheet.rows[whole.start]) > 2
        else [*starts, *[whole.start] * shaped]
    )
    points = next((whole._replace(kind="points", start=at) for at in starts if at is not None), None)
    if format or given & set(words.AXES):
        return points if format in (None, "points-table") else None
    packing = given & {"profit", "resource", "quantity"} or _find(sheet, words.PROFIT) is not None
    if packing and not options.p and options.max_distance is None:
        return None
    limited = options.capacities or _has(_foot(sheet), words.CAPACITY)
    if limited and not options.p and _has(header, _PROFITS):
        return None
    if _lists_pairs(whole, options):
        return whole._replace(kind="pairs")
    if is_matrix(sheet):  # before points, since its sites may be called X and Y
        return whole._replace(kind="matrix")
    return points if options.p or not limited or _has(header, words.SITE_CAPACITY) else None


def _items(whole: Layout, options: Options) -> Layout | None:
    sheet, start = whole.sheet, whole.start
    if options.format == "points-table":
        return None
    header, found = sheet.rows[start], _find(sheet, words.PROFIT + words.WEIGHT)
    named = _named(header.cells, options, "profit") or _has(header.cells, _PROFITS)
    unheaded = _texts(header) == 1 and not readings(header.cells[0])
    top = sheet.rows[start : start + TOP]
    if (unheaded or not named) and not options.p and _items_run_across(top, options):
        turned = sheet.turned(sheet.rows[start:])
        return Layout(turned, "items", 0, len(turned.rows), False)
    if found is not None and found != start:  # it may be a title, or a row such as `weight, 50`
        row = sheet.rows[found]
        narrower = named and len(row.cells) < len(header.cells)
        found = None if narrower or (found > start and _texts(row) == 1) else found
    if found is not None:
        return whole._replace(kind="items", start=found)
    return whole._replace(kind="items", sure=False) if named and (options.format or not options.p) else None


def _guessed(whole: Layout, options: Options) -> Layout | None:
    """The kind that the flags, or the last rows, suggest for a table whose headings say nothing."""
    header, foot = whole.sheet.rows[whole.start].cells, _foot(whole.sheet)
    if len(header) < 2 or options.format == "points-table":
        return None
    if not options.format:
        corner = words.DISTANCE + words.ORIGIN + words.SITE
        wide = sum(not words.says(cell, words.DEMAND) for cell in header) > 3
        headed = words.has(header[0], corner) or (
            wide and (not header[0] or words.has(header[0], words.CUSTOMER))
        )
        headed = headed or sum(words.has(cell, words.FACILITY) for cell in header[1:]) > 1
        headed = headed or _named_alike(header[1:])
        served = any(words.key(label) in words.DEMAND[:2] for label in foot)
        if served or (len(header) > 2 and headed and (options.p or _has(foot, words.OPENING_COST))):
            return whole._replace(kind="matrix", sure=False)
    limited = (
        options.format or options.capacities or any(words.key(label) in words.CAPACITY for label in foot)
    )
    listing = whole.sheet.title and any(map(words.is_limit, header[1:]))
    return whole._replace(kind="items", sure=False) if limited and not options.p and not listing else None


def _named_alike(headings: Sequence[str]) -> bool:
    """Whether all but the demand are names of one pattern, as "Oak Primary" and "Elm Primary" are."""
    names = [words.phrase(cell).split() for cell in headings[:200] if not words.says(cell, DEMANDS)]
    shared = set.intersection(*map(set, names)) if len(names) > 2 else set()
    return any(word.isalpha() and not words.has(word, DEMANDS + _PROFITS) for word in shared)


def _foot(sheet: Sheet) -> list[str]:
    return [label(row) for row in sheet.rows[1:][-3:]]


def _find(sheet: Sheet, *wanted: Collection[str]) -> int | None:
    """The position of the widest early row that has a heading from each of `wanted`."""
    found = {
        position: (len(row.cells), _texts(row))
        for position, row in enumerate(sheet.rows[:TOP])
        if len(row.cells) > 1 and all(any(words.key(cell) in keys for cell in row.cells) for keys in wanted)
    }
    return max(found, key=found.__getitem__, default=None)


def _header(sheet: Sheet) -> int:
    """The first early row that is as wide as those beneath it, and is not a title above another header."""
    rows = sheet.rows[:TOP]
    for at, row in enumerate(rows):
        below = [other for other in rows[at + 1 : at + 4] if _filled(other) > 1]
        wide = not any(any(map(readings, other.cells[len(row.cells) :])) for other in below[:2])
        second = next(iter(below), row)
        worded = _texts(second) == _filled(second) or _filled(second) > _filled(row) + 1
        if _is_setting(row) and any(_texts(other) == _filled(other) > 2 for other in rows[at + 1 : at + 12]):
            continue
        if _filled(row) > 1 and wide and not (worded and _texts(second) > _texts(row)):
            return at
    return 0


def _is_setting(row: Row) -> bool:
    """Whether a row is a label and a number, as `Budget, 500` is, perhaps with a unit after it."""
    cells = [cell for cell in row.cells if cell]
    return (
        2 <= len(cells) <= 3
        and [bool(measure(cell).readings) for cell in cells] == [False, True, False][: len(cells)]
    )


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _texts(row: Row) -> int:
    return sum(bool(cell) and not readings(cell) for cell in row.cells[:200])


def _has(cells: Sequence[str], keys: Collection[str]) -> bool:
    return any(words.has(cell, keys) for cell in cells[:200])


def _named(cells: Sequence[str], options: Options, role: str) -> bool:
    """Whether the user gave one of these cells a role."""
    names = [str(name) for name, given in (options.columns or {}).items() if given == role]
    return any(position_of(name, cells) is not None or folded(name).startswith("column ") for name in names)


def _has_axes(header: Sequence[str], options: Options) -> bool:
    axes = {*map(axis_of, header[:200]), *(axis for axis in words.AXES if _named(header, options, axis))}
    return axes >= {"x", "y"} or axes >= {"lat", "lon"}


def _lists_pairs(whole: Layout, options: Options) -> bool:
    try:
        table = whole._replace(end=whole.start + _GLANCE).table(Survey(options))
    except InputError:  # the reader will say what is wrong
        return False
    return 2 < len(table.headings) < 40 and lists_pairs(table)


def _items_run_across(rows: Sequence[Row], options: Options) -> bool:
    """Whether the profit is a row: its label stands at the left of numbers, as do those of the other rows."""
    first = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    labels = [row.at(first) for row in rows if any(measure(cell).readings for cell in row.cells[first + 1 :])]
    named = _named(labels, options, "profit") or _has(labels, _PROFITS)
    return named and not any(map(readings, labels)) and not _has(rows[0].cells[first + 1 :], words.WEIGHT)


def _further_headers(rows: Sequence[Row], start: int) -> list[int]:
    """The positions of the rows that head another table, such as `truck, capacity`."""
    header, found = rows[start].cells, []
    sample = rows[min(start + 1, len(rows) - 1)].cells
    column = next((at for at, cell in enumerate(sample) if measure(cell).readings), 0)
    for at, cells in enumerate(map(CELLS, rows)):
        if column < len(cells) and (cells[column].isdigit() or cells[column].lstrip("$€£-")[:1].isdigit()):
            continue
        if not start + 1 < at < len(rows) - 1 or any(measure(cell).readings for cell in reversed(cells)):
            continue
        known = _has(cells[1:], _OF_A_TABLE + _PROFITS) or not set(cells[1:]).isdisjoint(header)
        apart = known and rows[at].line > rows[at - 1].line + 1
        limits = any(words.key(cell) in words.CAPACITY for cell in cells[1:])
        if (apart or limits) and cells != header and min(map(_filled, rows[at : at + 2])) > 1:
            found.append(at)
    return found
