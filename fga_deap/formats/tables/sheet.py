"""A grid of text cells, and how a CSV file becomes one."""

import csv
import gc
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice, repeat
from operator import attrgetter
from typing import Any, NamedTuple

from fga_deap.base.errors import InputError
from fga_deap.base.limits import check_size
from fga_deap.formats.tables.numerals import readings

MAX_TABLE_CELLS = 30_000_000
TOP = 50  # rows that are searched for the delimiter and the header
CELLS = attrgetter("cells")  # of a Row

_CUSTOMARY_MARKS = {"\t": None, ";": ",", "|": None, ",": "."}
_UNSEEN = str.maketrans("\xa0\u202f\u2009", "   ", "\u200b\u200e\u200f\u2060")


class Row(NamedTuple):
    """A row that is not blank: its 1-based line, and its trimmed cells up to the last that is filled."""

    line: int
    cells: list[str]
    width: int  # with the empty cells at its end

    def at(self, column: int) -> str:
        """A cell, or "" beyond the last."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows of a CSV file, or of the worksheet with this `title`."""

    rows: list[Row]
    mark: str | None = None  # the decimal mark that goes with the delimiter
    title: str = ""
    lines: tuple[int, ...] = ()  # in a sheet that was turned, the line that each column came from

    def place(self, row: Row | None, column: int | None = None) -> str:
        """Where a row, a column or a cell is, in the terms of the program that made the file."""
        line = None if row is None else row.line
        if self.lines:
            line, column = None if column is None else self.lines[column], line and line - 1
        if column is None:
            return f"{'row' if self.title else 'line'} {line}"
        if not self.title:
            return f"{f'line {line}, ' if line else ''}column {column + 1}"
        letters, rest = "", column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"cell {letters}{line}" if line else f"column {letters}"

    def turned(self, rows: Sequence[Row]) -> "Sheet":
        """A sheet whose columns are `rows`."""
        width = max(len(row.cells) for row in rows)
        columns = ((column + 1, [row.at(column) for row in rows]) for column in range(width))
        lines = () if self.lines else tuple(row.line for row in rows)
        return replace(self, rows=filled_rows(columns), lines=lines)


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would walk a million new rows again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():  # make the new objects old, or they are all walked at once
            gc.freeze()
            gc.unfreeze()
        if enabled:
            gc.enable()


def filled_rows(lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """The rows that hold something, from numbered lists of trimmed cells."""
    rows, count, new = [], 0, tuple.__new__  # which is twice as fast as Row(...)
    for line, cells in lines:
        count += (width := len(cells))
        if count > MAX_TABLE_CELLS:
            check_size("cells", count, MAX_TABLE_CELLS)
        if width < 2 or not cells[-1]:
            while cells and not cells[-1]:
                cells.pop()
            if not cells or (len(cells) == 1 and cells[0].startswith("#")):
                continue
        rows.append(new(Row, (line, cells, width)))
    return rows


def trimmed(text: str) -> str:
    """A cell without the space around it, and without differences that the eye cannot see."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text).translate(_UNSEEN)).strip()


def csv_sheet(text: str) -> Sheet:
    """Split a text at commas, semicolons, tabs or bars."""
    if stated := re.match(r'"?sep=([,;\t|])"?[,;\t| ]*$', text, re.IGNORECASE | re.MULTILINE):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        top = list(islice(filter(str.strip, io.StringIO(text[:5_000_000])), TOP))
        delimiter = max(_CUSTOMARY_MARKS, key=lambda candidate: _regularity(top, candidate))
    check_size("cells", text.count(delimiter), MAX_TABLE_CELLS)
    return Sheet(filled_rows(_records(text, delimiter)), _CUSTOMARY_MARKS[delimiter])


def _records(text: str, delimiter: str) -> Iterable[tuple[int, list[str]]]:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        for code, plain in _UNSEEN.items():
            text = text.replace(chr(code), " " if plain else "")
    if '"' in text:
        return _quoted_records(text, delimiter)
    records: Iterable[list[str]] = map(str.split, text.split("\n"), repeat(delimiter))
    spaces = (f" {delimiter}", f"{delimiter} ", " \n", "\n ", *"\t\v\f".replace(delimiter, ""))
    if not text.isascii() or " " in text[:1] + text[-1:] or any(space in text for space in spaces):
        records = (list(map(str.strip, cells)) for cells in records)
    return enumerate(records, 1)


def _quoted_records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, or a stray quote would swallow the rows after it; but that must not forbid space after a quote.
    text = re.sub(rf'" ++(?=[{delimiter}\n]|\Z)', '"', text) if '" ' in text else text

    def reader() -> Any:
        return csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)

    spaces = (f" {delimiter}", " \n", ' "', '" ', *"\t\v\f".replace(delimiter, ""))
    if text.isascii() and not text.endswith(" ") and not any(space in text for space in spaces):
        with suppress(csv.Error):
            records = list(quick := reader())
            if quick.line_num == len(records):  # no cell runs over a line's end
                return enumerate(records, 1)
    return _checked_records(reader(), delimiter)


def _checked_records(reader: Any, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_holds_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error
            yield line, list(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a quotation mark is misplaced or never closed") from None


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a quoted cell looks like rows that lie between two stray quotes."""
    parts = cell.replace("\n", delimiter).split(delimiter)
    return "\n" in cell and len(parts) >= width and sum(bool(readings(part)) for part in parts) > 1


def _regularity(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many lines a delimiter splits, and then how many numbers it sets free."""
    rows = [re.sub(r'"[^"]*"', "0", line).split(delimiter, TOP) for line in lines]
    return sum(len(row) > 1 for row in rows), sum(
        bool(readings(cell.strip())) for row in rows for cell in row
    )
