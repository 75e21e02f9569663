"""The plan as an .xlsx workbook: a summary sheet, and the user's rows with the decisions."""

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from itertools import islice
from typing import Any

from fga_deap.base.limits import check_size
from fga_deap.formats import account
from fga_deap.formats.plan import Flat, plan_tables
from fga_deap.formats.tables.workbook import MAX_ROWS
from fga_deap.formats.views import view_of
from fga_deap.formats.views.view import Listing
from fga_deap.formats.wording import Share, columns_wide, counted, harmless, some
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

_MAX_COLUMNS, _MAX_CHARACTERS = 16_384, 32_767  # Excel's own limits
_MOST_ROWS = 200  # of a list on the summary sheet
_DAY = re.compile(r"(19|20)\d\d-\d\d-\d\d")


def plan_workbook(problem: Problem, result: Result) -> bytes:
    """The content of the file. No cell is a formula."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = _Sheet(book, "Summary", [32, 16, 16, 16, 16], aligned=True)
    sheet.page.sheet_view.showGridLines = False
    for cells, heading in _summary(problem, result):
        sheet.append(cells, range(len(cells) * heading))
    for table in plan_tables(problem, result):
        _add_table(book, table)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _summary(problem: Problem, result: Result) -> Iterator[tuple[list[Any], bool]]:
    """Rows, and whether each is a heading."""
    view = view_of(problem, result.solution)
    yield ["The answer", None], True
    for title, text in account.headline(result, view):
        yield [title, result.value, view.measure] if title == "Value" else [title, text], False
    for block in account.answer(result, view):
        yield [], False
        if isinstance(block, str):
            yield [block], False
        elif isinstance(block, Listing):
            yield block.headings, True
            yield from ((row, False) for row in block.rows[:_MOST_ROWS])
            if len(block.rows) > _MOST_ROWS:
                yield [f"... and {len(block.rows) - _MOST_ROWS:,} more"], False
        else:
            for title, names in block.groups[:_MOST_ROWS]:
                yield [title, counted(len(names), block.noun), some(names, 12)], False
    if read := account.what_was_read(problem):
        yield [], False
        yield ["What was read", None], True
        yield from ((list(fact), False) for fact in read)


def _add_table(book: Any, table: Flat) -> None:
    check_size("columns in a workbook", len(table.columns), _MAX_COLUMNS)
    widths = [
        min(
            4
            + max(
                columns_wide(str(cell)[:12] if isinstance(cell, float) else str(cell))
                for cell in (heading, *cells[:200])
            ),
            45,
        )
        for heading, cells in table.columns.items()
    ]
    rows, count = zip(*table.columns.values(), strict=True), len(next(iter(table.columns.values())))
    for part, start in enumerate(range(0, count, MAX_ROWS - 1), 1):
        sheet = _Sheet(book, table.title + f" {part}" * (part > 1), widths)
        sheet.page.freeze_panes = "B2"
        sheet.page.auto_filter.ref = f"A1:{sheet.letter(len(widths))}{min(count - start + 1, MAX_ROWS)}"
        sheet.append(list(table.columns), range(len(widths)))
        for row in islice(rows, MAX_ROWS - 1):
            sheet.append(row, marked=[at for at in table.choices if row[at]])


class _Sheet:
    def __init__(self, book: Any, title: str, widths: list[int], aligned: bool = False) -> None:
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Alignment, Font, PatternFill
        from openpyxl.utils import get_column_letter

        self.page, self.new_cell, self.letter = book.create_sheet(title), WriteOnlyCell, get_column_letter
        self.bold = Font(name="Calibri", bold=True)
        self.grey, self.green = (PatternFill("solid", fgColor=colour) for colour in ("E7E9EC", "D5EFDF"))
        self.left = Alignment(horizontal="left", indent=1) if aligned else None
        self.page.sheet_properties.pageSetUpPr.fitToPage, self.page.page_setup.fitToHeight = True, 0
        for column, width in enumerate(widths, 1):
            self.page.column_dimensions[get_column_letter(column)].width = width

    def append(self, values: Iterable[Any], headings: Iterable[int] = (), marked: Iterable[int] = ()) -> None:
        cells = [self._cell(value) for value in values]
        for cell in cells if self.left else ():
            cell.alignment = self.left
        for at in headings:
            cells[at].font, cells[at].fill = self.bold, self.grey
        for at in marked:
            cells[at].fill = self.green
        self.page.append(cells)

    def _cell(self, value: Any) -> Any:
        value = ("no", "yes")[value] if isinstance(value, bool) else value
        if isinstance(value, str) and _DAY.fullmatch(value):
            with suppress(ValueError):
                value = date.fromisoformat(value)
        if isinstance(value, str):
            cell = self.new_cell(self.page, harmless(value)[:_MAX_CHARACTERS])
            cell.data_type = "s"  # or "=A1" would be a formula, and "#N/A" an error
            return cell
        cell = self.new_cell(self.page, float(value) if isinstance(value, Share) else value)
        if isinstance(value, Share):
            cell.number_format = "0.0%"
        return cell
