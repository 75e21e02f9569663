"""Workbooks for the tests."""

import csv
import io
import re

import openpyxl


def saved(**sheets):
    """A workbook with these rows, or this CSV text, on each sheet. The sheet "Old" is hidden."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        page.sheet_state = "hidden" if title == "Old" else "visible"
        for row in typed(rows) if isinstance(rows, str) else rows:
            page.append(row)
    book.save(file)
    return file.getvalue()


def typed(text):
    """The cells that a spreadsheet makes of a CSV text."""
    european = text.count(";") > text.count(",")

    def value(cell):
        if re.fullmatch(r"-?\d+([.,]\d+)?" if european else r"-?\d+(\.\d+)?", cell):
            return float(cell.replace(",", "."))
        if not european and re.fullmatch(r"\d{1,3}(,\d{3})+", cell):
            return int(cell.replace(",", ""))
        return {"TRUE": True, "FALSE": False, "": None}.get(cell, cell)

    return [list(map(value, row)) for row in csv.reader(io.StringIO(text), delimiter=",;"[european])]
