"""Which problems the tables of a file hold, and what was read for each."""

import re
from dataclasses import replace
from functools import partial

from fga_deap.base.errors import InputError
from fga_deap.formats.doubts import Doubt, Doubtful
from fga_deap.formats.instance import Instance, Options, folded, listed, nearest, quoted
from fga_deap.formats.source import Part, Source
from fga_deap.formats.tables import knapsack, places, rules, words
from fga_deap.formats.tables.distances import read_distances
from fga_deap.formats.tables.layout import Layout, layouts
from fga_deap.formats.tables.pairs import read_pairs
from fga_deap.formats.tables.points import read_points
from fga_deap.formats.tables.prose import doubt_margins
from fga_deap.formats.tables.sheet import Sheet
from fga_deap.formats.tables.survey import Survey
from fga_deap.formats.tables.table import Table, label
from fga_deap.problems.problem import Problem

_NEEDS = {
    "knapsack-table": "a knapsack needs a column 'profit' or 'value'",
    "multiple-knapsack-table": "a multiple knapsack needs a column 'weight'",
    "points-table": "points need 'x' and 'y', or 'lat' and 'lon'",
    "pair-table": "pairs need 'from', 'to' and 'distance'",
    "distance-table": "distances need 'from' in the corner, or --format distance-table",
}
_RULES = (*words.REQUIRED, *words.FORBIDDEN, *words.NEEDS, *words.EXCLUDES, "rules", "existing")


def read_tables(sheets: list[Sheet], options: Options, index: int | str | None = None) -> list[Instance]:
    """An instance for each table that makes a problem, with the tables that complete it.

    Sheets of customers and of sites make one problem, unless an `index` asks for one sheet.
    """
    if options.format and options.format not in _NEEDS:
        raise InputError(f"the file is a workbook, so format {options.format} does not apply")
    if not sheets[0].rows:
        raise InputError("the file holds no data")
    by_sheet, survey = [layouts(sheet, options) for sheet in sheets], Survey(options)
    mains = [first for first, *_ in by_sheet if first.kind and _role(survey, first) != "ignore"]
    mains = [main for main in mains if not _only_limits(main)] or mains
    asked = folded(str(index))
    mains = [main for main in mains if main.sure or folded(main.sheet.title) == asked] or mains
    if not mains:
        raise _unknown(by_sheet[0][0], options)
    if index is None:
        mains = _joined(mains, survey)
    instances = []
    for main in mains:
        spare = [found for found in by_sheet if found[0] is main or not any(found[0] is m for m in mains)]
        others = [other for found in spare for other in found if other is not main]
        others.sort(key=lambda other: other.sheet is not main.sheet)
        instances.append(Instance(partial(_build, main, others, options), main.sheet.title))
    return instances


def _joined(mains: list[Layout], survey: Survey) -> list[Layout]:
    """The one table that leads, if the others are lists of its customers and its sites."""
    sides = [_side(survey, main) for main in mains if main.kind == "points"]
    rest = [main for main in mains if main.kind != "points"]
    if len(rest) == 1 and rest[0].kind != "items" and all(sides):
        return rest
    if not rest and len(sides) == 2 and sides[0] != sides[1]:
        return [mains[sides[0] == "site" or sides[1] == "customer"]]
    return mains


def _build(main: Layout, others: list[Layout], options: Options) -> Problem:
    survey = Survey(options)
    survey.many_sheets = any(other.sheet.title != main.sheet.title for other in others)
    tables = [_companion(survey, other, main) for other in others]
    beside = [table for table in tables if table]
    points = [table for table, other in zip(tables, others, strict=True) if table and other.kind == "points"]
    problem = _read(survey, main, beside, points[0] if points else None)
    used = list(dict.fromkeys(table for table in (*survey.tables, *beside) if table.used))
    parts = [part for table in used for part in table.parts() if part.role]
    for other, table in zip(others, tables, strict=True):
        if table not in used:
            parts.append(Part("table", _handle(other), "ignore"))
            if table and ((other.sheet is main.sheet and other.start > main.start) or _states_rules(other)):
                refusal = table.refusal(table.header, None, "this table is not understood")
                survey.doubt(str(refusal), columns={_handle(other): "ignore"})
    _check_matched(survey, used)
    survey.settle()
    grids = tuple(table.grid() for table in used if table.members or table.customers)
    problem.source = Source(tuple(parts), tuple(dict.fromkeys(survey.notes)), grids)
    return problem


def _read(survey: Survey, main: Layout, beside: list[Table], points: Table | None) -> Problem:
    side = _side(survey, main)
    allowed = (*(knapsack.ROLES if main.kind == "items" else places.ROLES), *rules.ROLES, "ignore")
    for name, role in survey.given.items():
        if role not in allowed:
            content = "items" if main.kind == "items" else "places"
            raise InputError(f"the role {role!r} of {quoted(name)} does not apply to a table of {content}")
    if main.kind == "matrix":
        problem = read_distances(survey, replace(main.sheet, rows=main.sheet.rows[: main.end]), beside)
        doubt_margins(survey.tables[0])
        return problem
    survey.use(table := main.table(survey))
    doubt_margins(table)
    _check_matched(survey, [table, *beside])
    if main.kind == "items":
        return knapsack.read_packing(table, beside, main.sheet.rows[: main.start])
    if main.kind == "pairs":
        return read_pairs(table, beside)
    if points and side == "site":
        survey.use(points)
        return read_points(points, beside, table)
    return read_points(table, beside, points)


def _companion(survey: Survey, layout: Layout, main: Layout) -> Table | None:
    try:
        return None if _role(survey, layout) == "ignore" else layout.table(survey)
    except InputError:
        if layout.sheet is main.sheet:
            raise
        return None  # a sheet of notes


def _handle(layout: Layout) -> str:
    """What to call a table in a flag: by its sheet, or by the line of its header."""
    rows, title = layout.sheet.rows, layout.sheet.title
    whole = title and layout.end == len(rows) and layout.start < 4 and title not in layout.headings()
    return title if whole else layout.sheet.place(rows[layout.start])


def _role(survey: Survey, layout: Layout) -> str | None:
    return survey.role_of([_handle(layout)])


def _side(survey: Survey, layout: Layout) -> str | None:
    """Whether a table of points says that it holds the sites, or the customers."""
    if (given := _role(survey, layout)) in ("site", "customer"):
        return given
    headings = layout.headings()
    for text in (layout.sheet.title, headings[0]):
        for side, keys in ("customer", words.CUSTOMER), ("site", words.SITE):
            if words.has(text, keys):
                return side
    figures = any(words.has(heading, words.OPENING_COST + words.SITE_CAPACITY) for heading in headings)
    return (
        "site" if figures and not any(words.says(heading, places.DEMANDS) for heading in headings) else None
    )


def _only_limits(layout: Layout) -> bool:
    """Whether a table that has a weight lists knapsacks or limits, not items."""
    headings = layout.headings()
    profit = any(words.has(cell, words.PROFIT + words.LIKE_PROFIT) for cell in headings)
    listing = any(
        words.has(text, words.FLEET) or words.is_limit(text) for text in (layout.sheet.title, headings[0])
    )
    labels = [label(row) for row in layout.sheet.rows[layout.start : layout.end][-3:]]
    return layout.kind == "items" and listing and not profit and not any(map(words.is_limit, labels[1:]))


def _states_rules(layout: Layout) -> bool:
    texts = (layout.sheet.title, *layout.headings())
    return len(texts) > 2 and any(words.says(text, _RULES) for text in texts)


def _check_matched(survey: Survey, tables: list[Table]) -> None:
    for name in survey.unmatched:
        headings = [heading for table in tables for heading in table.headings if heading]
        hint = nearest(name, headings) or f"; the headings are {listed(headings)}"
        raise InputError(f"columns (--column): no one column, row or sheet is named {quoted(name)}{hint}")


def _unknown(layout: Layout, options: Options) -> InputError:
    """The refusal of a table of no known kind; with a guess at its kind, if it has columns of numbers."""
    sheet, format = layout.sheet, options.format
    place = sheet.place(sheet.rows[layout.start])
    fault = f"{place}: no known table has the headings {listed(layout.headings())}: "
    fault += _NEEDS[format] if format else "; ".join(_NEEDS.values())
    fault += "; --column HEADING=ROLE gives any column such a role"
    try:
        table = layout.table(Survey(options))
    except InputError:
        return InputError(fault)
    figures = table.figures()
    if len(figures) < 2 or format in ("pair-table", "distance-table"):
        return InputError(fault)
    costly = any(words.has(table.headings[c], words.LIKE_RESOURCE) for c in figures) or len(figures) == 2
    if not options.p and format != "points-table" and (costly or format or options.capacities):
        plain = [c for c in figures if not words.has(table.headings[c], words.LIKE_RESOURCE)] or figures
        limited = {table.position(str(name)) for name in options.capacities or ()}
        column = next((column for column in plain if column not in limited), plain[0])
        return Doubtful(Doubt(fault, {"columns": {table.handle(column): "profit"}}))
    demand = [
        column for column in figures if words.has(table.headings[column], words.DEMAND + words.LIKE_DEMAND)
    ]
    axes = [table.handle(column) for column in figures if column not in demand]
    if degrees := _like_degrees(table, [column for column in figures if column not in demand]):
        return Doubtful(Doubt(fault, {"columns": dict(zip(degrees, ("lat", "lon"), strict=True))}))
    if format or (len(axes) == 2 and table.headings[0]):
        return Doubtful(Doubt(fault, {"columns": dict(zip(axes, "xy", strict=False))}))
    return Doubtful(Doubt(fault, {"format": "distance-table"}))


def _like_degrees(table: Table, columns: list[int]) -> list[str]:
    """The two columns that have the size and the many decimals of degrees, if there are just two."""
    found = [
        c for c in columns if all(re.fullmatch(r"[-+]?1?\d?\d[.,]\d{3,}", cell) for cell in table.sample(c))
    ]
    found.sort(
        key=lambda column: any(re.match(r"[-+]?(9\d|1\d\d)[.,]", cell) for cell in table.sample(column))
    )
    return [table.handle(column) for column in found] if len(found) == 2 else []
