"""Refusing a CSV file of too many items from its two ends, without the time that reading it would take."""

import re

from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_ITEMS, MAX_POINTS, check_size
from fga_deap.formats.instance import Options
from fga_deap.formats.tables.layout import layouts
from fga_deap.formats.tables.limits import take_limit_rows
from fga_deap.formats.tables.sheet import csv_sheet
from fga_deap.formats.tables.survey import Survey
from fga_deap.formats.tables.table import label
from fga_deap.formats.tables.words import mentions_total

_END = 20_000  # characters at each end, where the header and the limits are
_NO_ITEM = re.compile(r"\n(?:[^\n0-9]*+(?=\n)|#)")  # a line without a digit, or a comment


def check_length(text: str, options: Options) -> None:
    """Refuse a text whose ends and whose count of lines show that it is past a limit."""
    if text.count("\n") < MAX_ITEMS:
        return
    start, end = text.find("\n", _END), text.rfind("\n", 0, -_END)
    middle = text[start : end + 1]
    if '"' in middle and any(line.count('"') % 2 for line in middle.split("\n")):
        return  # a cell spans lines
    lower = middle.lower()
    if any(stem in lower for stem in ("capacit", "limit", "available", "total")):
        return  # not every line may be an item
    try:
        layout = layouts(csv_sheet(text[:start] + text[end:]), options)[0]
        table = layout.table(Survey(options))
        take_limit_rows(table, None)
    except InputError:
        return
    repeats = middle.count(table.headings[-1]) if any(map(str.isdigit, "".join(table.headings))) else 0
    count = middle.count("\n") - 1 - len(_NO_ITEM.findall(middle)) - repeats
    count += sum(not mentions_total(label(row)) for row in table.rows)
    if layout.kind == "items":
        check_size("items", count, MAX_ITEMS)
    if layout.kind == "points":
        check_size("points", count, MAX_POINTS)
