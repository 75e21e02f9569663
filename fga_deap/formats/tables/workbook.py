"""The sheets of an .xlsx workbook."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import repeat
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.base.limits import check_size
from fga_deap.formats.tables.numerals import Stored, Uncalculated
from fga_deap.formats.tables.sheet import Sheet, filled_rows, trimmed
from fga_deap.formats.text import MAX_BYTES

SIGNATURE = b"PK\x03\x04"
MAX_ROWS = 1_048_576  # Excel's own limit
# How XlsxWriter and openpyxl say that they stored no results, or zeros in their place.
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(1|true)"')
_FORMULA = re.compile(rb"<(\w+:)?f[ >]")
_OTHER_RESULT = re.compile(rb"(</f>|<f [^>]*/>)<v>(?!0<)")


def workbook_sheets(content: bytes) -> list[Sheet]:
    """The visible sheets that hold something; a formula counts as the value last saved with it."""
    try:
        import openpyxl
    except ImportError:
        raise InputError("reading .xlsx needs the extra xlsx: pip install openpyxl") from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size("unpacked bytes", sum(part.file_size for part in archive.infolist()), MAX_BYTES)
            if "[Content_Types].xml" not in archive.namelist():
                raise InputError("this archive is not an .xlsx workbook: unpack it, or save it as .xlsx")
            suspect = _may_lack_results(archive)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True) if suspect else None
            sheets = [
                Sheet(filled_rows(_records(sheet, formulas and formulas[sheet.title])), title=sheet.title)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
        raise InputError(f"the workbook is damaged or cut short ({type(error).__name__})") from None
    if not any(sheet.rows for sheet in sheets):
        raise InputError("the workbook is empty")
    return [sheet for sheet in sheets if sheet.rows]


def _may_lack_results(archive: zipfile.ZipFile) -> bool:
    def parts(stem: str) -> Iterator[bytes]:
        return (archive.read(name) for name in archive.namelist() if stem in name)

    def found(pattern: re.Pattern[bytes], stem: str) -> bool:
        return any(map(pattern.search, parts(stem)))

    # LibreOffice keeps XlsxWriter's zeros when it saves, but drops the sign that they are no results.
    zeros = sum(part.count(b"</f><v>0</v>") for part in parts("worksheets/")) > 1
    zeros = zeros and not found(_OTHER_RESULT, "worksheets/")
    return zeros or (found(_NEVER_CALCULATED, "workbook.xml") and found(_FORMULA, "worksheets/"))


def _records(sheet: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    def rows(page: Any, values_only: bool) -> Any:
        page.reset_dimensions()  # the size that a file states may be far off, either way
        return page.iter_rows(values_only=values_only)

    twins = repeat(()) if formulas is None else rows(formulas, False)
    for line, (values, written) in enumerate(zip(rows(sheet, True), twins, strict=False), 1):
        check_size("rows", line, MAX_ROWS)
        cells = [_text(value) for value in values]
        for column, cell in enumerate(written):
            if cell.data_type == "f" and not values[column]:
                cells[column] = Uncalculated(getattr(cell.value, "text", cell.value) or "=")
        yield line, cells


def _text(value: Any) -> str:
    if isinstance(value, float) and math.isfinite(value):
        return Stored(f"{value:.15g}")  # the digits that a spreadsheet shows: its 0.1 + 0.2 is 0.3
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return "" if value is None else trimmed(str(value))
