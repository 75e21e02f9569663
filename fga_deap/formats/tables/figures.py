"""The numbers of a column: its decimal mark, its unit, and what its empty cells mean."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from fga_deap.formats.instance import quoted
from fga_deap.formats.source import Owners
from fga_deap.formats.tables import numerals, words
from fga_deap.formats.tables.numerals import Measure, Number, Uncalculated, measure, readings, scaled
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table
from fga_deap.problems.inputs import LARGEST

_EVIDENCE = 5000  # rows that are searched for proof of the decimal mark
_MOST_FAULTS = 20  # in a column with more, leaving rows out is no remedy
_AFFIXES = re.compile(r"(?P<sign>[$€£¥₹] ?)?[-0-9.,]+(?P<unit>[^0-9]*)")
_GROUPED = {
    mark: re.compile(rf"\0(?:-?(?:[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]+)?\0)*+")
    for mark, group in (".,", ",.")
}
_THREE_PLACES = re.compile(r"[.,][0-9]{3}(?![0-9])")
_SIXTIETHS = r"([0-5]?\d(?:\.\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"(-?)(\d{{1,3}})° ?{_SIXTIETHS}['\u2032\u2019] ?(?:{_SIXTIETHS}(?:\"|''|\u2033|\u201d))? ?([NSEW]?)"
)
_ANGLES = {"lat": 90, "lon": 360}
_SIGNED = ("profit", "resource", "x", "y", "lat", "lon")


def numbers(table: Table, column: int, empty: Number | None = None, at: Sequence[int] | None = None) -> Any:
    """The numbers of a column, in all rows or `at` some positions.

    An empty cell is `empty`. Without that it is a doubt, which the user settles by naming the column's role.
    """
    cells = table.cells(column) if at is None else [table.cells(column)[position] for position in at]
    role = table.roles[column]
    largest = _ANGLES.get(role, LARGEST)
    values = _plain(table, column, cells)
    if values is None or np.abs(values).max() > largest or (role not in _SIGNED and values.min() < 0):
        rows = table.rows if at is None else [table.rows[position] for position in at]
        return _one_by_one(table, column, rows, empty)
    values = values.astype(np.int64) if (values == np.rint(values)).all() else values
    if unit := measure(cells[0]).unit:
        _note_unit(table, column, unit)
    elif at is None:
        table.numbers[column] = values
    return values


def limit_in(table: Table, row: Row, column: int, cell: str | None = None) -> Number:
    """The number that a special row has for a column; a unit must be that of the column."""
    check_calculated(table, row, column)
    cell = row.at(column) if cell is None else cell
    found = measure(re.sub(r"^(<=?|>=?|≤|≥) ?", "", cell) if cell[:1] in "<>≤≥" else cell)
    others = [measure(other) for other in table.sample(column)]
    if found.unit == "m" and any(other.power for other in others):
        found = Measure(found.readings, 6)
    known = {"", *(other.unit for other in others), *re.findall(r"\w+", table.headings[column].lower())}
    if not found.readings or not {found.unit, f"{found.unit}s"} & known:
        raise table.refusal(row, column, f"{quoted(cell)} is not a number in the unit of its column")
    return _value(table, row, column, found, [], cell)


def by_owner(table: Table, column: int, owners: Owners, count: int, empty: Number | None = None) -> Any:
    """A number for each of `count` customers or sites, from the rows that speak of them; None if none do."""
    at = [position for position, owner in enumerate(owners) if owner is not None]
    found: list[Any] = [None] * count
    values = numbers(table, column, empty, None if len(at) == len(owners) else at)
    for position, value in zip(at, values.tolist() if hasattr(values, "tolist") else values, strict=True):
        owner = owners[position] or 0
        if found[owner] not in (None, value):
            fault = f"{value} differs from the {found[owner]} that an earlier row has for the same place"
            table.doubt(column, fault, "ignore", table.rows[position])
            break
        found[owner] = value
    return found


def rough(table: Table, column: int) -> dict[str, np.ndarray]:
    """A column under each decimal mark, with 0 for what is no number; good enough to check a total."""
    cells = table.cells(column)
    if (values := _plain(table, column, cells)) is not None:
        return dict.fromkeys(".,", values)
    found = list(map(cache(measure), cells))
    return {
        mark: np.clip([e.readings.get(mark, 0) * 10.0**e.power for e in found], -LARGEST, LARGEST)
        for mark in ".,"
    }


def check_calculated(table: Table, row: Row, column: int) -> None:
    """Refuse a cell whose formula has no result."""
    if isinstance(cell := row.at(column), Uncalculated):
        fault = (
            f"the formula {quoted(str(cell))} was saved without its result; open the workbook in a "
            "spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it, or write values"
        )
        raise table.refusal(row, column, fault)


def _plain(table: Table, column: int, cells: Sequence[str]) -> np.ndarray | None:
    """All cells at once, if they are written alike and leave no doubt."""
    if not cells or not (first := _AFFIXES.fullmatch(cells[0])):
        return None
    text, angle = "\0" + "\0".join(cells) + "\0", table.roles.get(column) in _ANGLES
    if first["unit"]:
        found, suffix = measure(cells[0]), first["unit"] + "\0"
        if angle or found.power or not found.readings or text.count(suffix) != len(cells):
            return None
        text = text.replace(suffix, "\0")
    text = text.replace(f"\0{first['sign']}", "\0") if first["sign"] else text
    if not text.isascii() or text.encode().translate(None, b"-0123456789.,\0"):
        return None
    marks = [mark for mark in ".," if mark in text]
    if marks and not angle and _THREE_PLACES.search(text):
        mark = _mark(table, column)
        if mark and marks != [mark] and _GROUPED[mark].fullmatch(text):
            text = text.replace("." if mark == "," else ",", "")
        elif marks != [mark]:
            return None
    try:
        values = np.array(text[1:-1].replace(",", ".").split("\0"), float)
    except ValueError:
        return None
    return values if np.abs(values).max() < 2**53 else None


def _one_by_one(table: Table, column: int, rows: Sequence[Row], empty: Number | None) -> list[Number]:
    role, cells = table.roles[column], [row.at(column) for row in rows]
    found = _in_one_unit(table, column, list(map(cache(_degrees if role in _ANGLES else measure), cells)))
    values: list[Number] = []
    mark: list[str] = []
    gaps, faults = [], []
    for row, cell, entry in zip(rows, cells, found, strict=True):
        if entry.readings:
            values.append(_value(table, row, column, entry, mark, cell))
            if values[-1] < 0 and role not in _SIGNED:
                raise table.refusal(row, column, f"{cell} is negative")
            continue
        check_calculated(table, row, column)
        values.append(empty or 0)
        if not words.is_missing(cell) or role in words.AXES:
            faults.append(row)
        elif empty is None and cell.strip("$€£ ") in words.NOTHING[1:]:  # the accountant's zero
            table.survey.notes.append("A dash in a column of amounts counts as 0.")
        elif empty is None:
            gaps.append(row)
    for row in faults:
        cell = row.at(column)
        fault = f"{quoted(cell)} is not a number" if cell else "the cell is empty"
        fault += " in the unit of its column" * bool(measure(cell).readings)
        if len(faults) > _MOST_FAULTS or 2 * len(faults) > len(rows):
            raise table.refusal(row, column, fault + "; a unit must be the same on every cell" * bool(cell))
        table.doubt_row(row, f"{fault}; correct it, or leave the row out", "ignore", column)
    if gaps:
        _settle_gaps(table, column, gaps)
    if len(rows) == len(table.rows) and not any(entry.unit for entry in found):
        table.numbers[column] = [v if e.readings else None for v, e in zip(values, found, strict=True)]
    return values


def _in_one_unit(table: Table, column: int, found: list[Measure]) -> list[Measure]:
    """The cells, of which those in another unit than most are no numbers."""
    if table.roles[column] in _ANGLES:
        return list(map(_angle, found))
    if any(entry.power for entry in found):
        found = [Measure(entry.readings, 6) if entry.unit == "m" else entry for entry in found]
        table.survey.notes.append(f"In {quoted(table.title(column))}, k is a thousand and M a million.")
    units = [entry.unit for entry in found if any(entry.readings.values())]
    unit = max(sorted(set(units)), key=units.count, default="") if len(set(units)) < 50 else ""
    if unit:
        _note_unit(table, column, unit)
    return [e if e.unit == unit or not any(e.readings.values()) else Measure({}) for e in found]


def _note_unit(table: Table, column: int, unit: str) -> None:
    table.survey.notes.append(f"{quoted(table.title(column))} is in {quoted(unit)}.")


def _degrees(cell: str) -> Measure:
    if not (match := _SEXAGESIMAL.fullmatch(cell)):
        return measure(cell)
    value = int(match[2]) + float(match[3]) / 60 + float(match[4] or 0) / 3600
    return Measure(dict.fromkeys(".,", -value if match[1] else value), 0, match[5].lower())


def _angle(found: Measure) -> Measure:
    side = found.unit.lstrip("° ")
    if found.power or side not in ("", "n", "e", "s", "w"):
        return Measure({})
    return Measure({mark: -abs(v) if side in ("s", "w") else v for mark, v in found.readings.items()})


def _settle_gaps(table: Table, column: int, gaps: list[Row]) -> None:
    row, role = gaps[0], table.roles[column]
    if not table.sheet.title and row.width <= column and column not in table.given:
        fault = f"the row is cut short: {row.width} of {len(table.headings)} cells"
    else:
        fault = f"{quoted(row.at(column))} is not a number" if row.at(column) else "the cell is empty"
    if column in table.given:
        table.survey.notes.append(f"Empty cells of {quoted(table.title(column))} count as 0 ({len(gaps):,}).")
    else:
        more = f", as in {len(gaps) - 1:,} more rows" * (len(gaps) > 1)
        table.doubt(column, f"{fault}{more}; if that means 0, name the column's role", role, row)


def _value(table: Table, row: Row, column: int, found: Measure, mark: list[str], cell: str) -> Number:
    """`mark` keeps the column's decimal mark once it is known."""
    limit = _ANGLES.get(table.roles.get(column, ""))
    if not numerals.in_doubt(found.readings):
        value = next(iter(found.readings.values()))
    elif limit or (found.power > 3 and table.sheet.mark != "," and "." in cell):  # 8.336M is no 8,336M
        value = min(found.readings.values(), key=abs)
    else:
        mark[:] = mark or _mark(table, column, cell) or ()
        mark[:] = mark or _assumed_mark(table, row, column, found, cell)
        value = found.readings[mark[0]]
    if abs(value := scaled(value, found.power)) > (limit or LARGEST):
        raise table.refusal(row, column, f"{cell} is past the limit of {limit or LARGEST:g}")
    return value


def _assumed_mark(table: Table, row: Row, column: int, found: Measure, cell: str) -> str:
    """Where nothing shows the decimal mark: the customary one, once the user has named the column's role."""
    small, large = sorted(found.readings.values(), key=abs)
    fault = f"{quoted(cell)} may mean {small} or {large}; write {large}, or {cell}0 for a decimal"
    mark = table.sheet.mark or "."
    if column in table.given:
        table.survey.notes.append(f"In {quoted(table.title(column))}, {cell} is {found.readings[mark]}.")
    else:
        fault += f"; or name the column's role, which makes it {found.readings[mark]}"
        table.doubt(column, fault, table.roles.get(column, "resource"), row)
    return mark


def _mark(table: Table, column: int, *more: str) -> str | None:
    cells = [*table.cells(column)[:_EVIDENCE], *more]
    if all(isinstance(cell, numerals.Stored) or cell.lstrip("-").isdigit() for cell in cells):
        return "." if any("." in cell for cell in cells) else None
    bare = [
        cell if readings(cell) else re.sub(r"^[A-Za-z ]+|(?<=\d)[^\d]+[23]?$", "", cell) for cell in cells
    ]
    return (
        numerals.proven_mark(map(readings, bare))
        or table.proven_mark
        or _mark_of_degrees(table)
        or numerals.customary_mark(
            bare, table.sheet.mark or ("." if re.search("[$£₹]", "".join(bare)) else None)
        )
    )


def _mark_of_degrees(table: Table) -> str | None:
    """No latitude is in the thousands, so 42.357 shows the mark."""
    cells = "".join(cell for column in table.having(*_ANGLES) for cell in table.sample(column))
    marks = [mark for mark in ".," if mark in cells]
    return marks[0] if len(marks) == 1 else None
