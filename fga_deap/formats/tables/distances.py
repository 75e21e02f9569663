"""Tables of distances: a row a customer, a column a site."""

import re
from itertools import takewhile

import numpy as np

from fga_deap.formats.instance import folded, quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import edges, words
from fga_deap.formats.tables.matrix import distances_in, filled
from fga_deap.formats.tables.numerals import readings
from fga_deap.formats.tables.places import DEMANDS, claim_sites, is_capacity, site_terms
from fga_deap.formats.tables.rules import ROLES as RULES
from fga_deap.formats.tables.sheet import TOP, Row, Sheet
from fga_deap.formats.tables.survey import Survey
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.pmedian.problem import PMedian


def is_matrix(sheet: Sheet) -> bool:
    """Whether a sheet shows that it holds distances. Any table has rows and columns, so it takes more."""
    start, first = _corner(sheet)
    header, *rows = sheet.rows[start : start + 20_000]
    if _is_square([header, *rows], first) or _is_square(rows, first):
        return True
    # A table of capacities beneath also lists the headings down its first column.
    rows = list(takewhile(lambda row: words.key(row.cells[-1]) not in words.CAPACITY, rows))
    for named in (first, max(len(row.cells) for row in [header, *rows[:TOP]]) - 1):
        sites = {
            folded(cell) for at, cell in enumerate(header.cells) if at != named and edges.may_be_site(cell)
        }
        shared = len(sites & {folded(row.at(named)) for row in rows})
        if sites and (shared == len(sites) or (shared > 2 and 2 * shared > len(sites))):
            return True
    last = len(rows) > 0 and folded(header.cells[-1]) == "from"
    return last or (any(map(edges.may_be_site, header.cells[first + 1 :])) and _says_corner(header.at(first)))


def read_distances(survey: Survey, sheet: Sheet, others: list[Table]) -> PMedian:
    """The problem of a matrix, with or without names along its edges."""
    survey.options.allow("a table of distances", "p", "capacities")
    start, first = _corner(sheet)
    header, *rows = sheet.rows[start:]
    labels = header.cells[first:]
    numbered = labels in (words.counting(len(labels), 0), words.counting(len(labels), 1))
    bare = _is_square([header, *rows], first) or (all(map(readings, labels)) and not numbered)
    if bare:
        header, rows = Row(header.line, [""] * len(header.cells), header.width), [header, *rows]
    table = Table(survey, sheet, header, rows)
    named = None if bare or _is_square(table.rows, first) else _name_column(table, first)
    if named is not None and not sheet.lines and _rows_are_sites(table, named):
        return read_distances(survey, sheet.turned([header, *table.rows]), others)
    survey.use(table)
    for column in range(first):
        table.assign(column, "ignore", "empty")
    if named is not None:
        table.assign(named, "customer")
    columns = table.free() if bare else edges.site_columns(table, named)
    table.roles |= dict.fromkeys(columns, "site")
    sites = Roster("site", len(columns), None if bare else table.titles(columns))
    tables = [table, *([] if named is None else edges.take_site_rows(table, named, columns))]
    drop_totals(table, table.having("site", "demand"))
    names = sites.names if len(table.rows) == sites.count else None
    if named is not None:
        names = [row.at(named) or sheet.place(row) for row in table.rows]
    matrix = np.column_stack([distances_in(table, column) for column in columns])
    if names:
        edges.doubt_strangers(table, matrix, columns, names)
    survey.settle()
    matrix = filled(table, matrix, columns, names or [], first if named is None else named)
    table.customers = range(len(table.rows))
    owners = [next(iter(sites.find(name)), None) for name in names or ()]
    if len(set(owners) - {None}) == sites.count:  # each site has a row, which may say more of it
        table.members = owners
        claim_sites(table)
    customers = Roster("customer", len(table.rows), names)
    return PMedian(matrix, **site_terms(tables, others, sites, customers, matrix))


def _corner(sheet: Sheet) -> tuple[int, int]:
    """The row and column at which the matrix starts: titles above it are narrower than its rows."""
    top = sheet.rows[:TOP]
    counts = [sum(map(bool, row.cells)) for row in top]
    most = max(counts)
    start = next(
        at for at, row in enumerate(top) if counts[at] >= min(2, most) and len(row.cells) >= most - 1
    )
    first = min(next(at for at, cell in enumerate(row.cells) if cell) for row in top[start:])
    return start, first


def _says_corner(heading: str) -> bool:
    return bool(re.search(r"\b(distances?|from)\b|customers? ?[/\\]", folded(heading)))


def _is_square(rows: list[Row], first: int) -> bool:
    """Whether rows without names form a square with zeros on its diagonal."""
    return len(rows) > 1 and all(
        len(row.cells) == first + len(rows) and 0 in readings(row.at(first + at)).values()
        for at, row in enumerate(rows)
    )


def _name_column(table: Table, first: int) -> int | None:
    """The column of the rows' names: the first, unless that holds numbers and another holds text."""
    if given := table.having("name", "customer", "distance"):
        return given[0]
    heading, sites = table.headings[first], set(filter(edges.may_be_site, table.headings[first + 1 :]))
    sure = set(table.cells(first)) >= sites or _says_corner(heading) or first in table.given
    texts = [
        column
        for column in table.free()
        if table.sample(column) and not edges.holds_distances(table, column)
        if words.key(table.headings[column]) not in words.REMARK and edges.like_names(table, column)
    ]
    if table.roles.get(first, "site") != "site":
        return next(iter(texts), None)
    if not sure and table.is_numeric(first) and texts:
        return texts[0]
    sure = sure or words.is_identifier(heading) or words.has(heading, words.CUSTOMER + words.ORIGIN)
    if not sure and (table.is_numeric(first) or all(map(readings, table.headings[first + 1 :]))):
        fault = "the first row must name the sites and the first column the customers; do they?"
        table.doubt(first, fault, "customer")
        table.survey.settle()
    return first


def _rows_are_sites(table: Table, named: int) -> bool:
    """Whether demand is a row, or a site's figure is a column, or the corner says so."""
    if table.given.get(named) in ("site", "customer"):
        return table.given[named] == "site"
    places = set(table.cells(named))
    headings = [table.headings[c] for c in table.free() if c != named and table.headings[c] not in places]
    if table.having("demand") or any(words.says(heading, DEMANDS) for heading in headings):
        return False
    ends = table.rows[:1] + table.rows[-3:]
    if "demand" in table.given_rows.values() or any(words.key(row.at(named)) in words.DEMAND for row in ends):
        return True
    if len(places & set(table.headings)) > 1:
        return False
    figures = any(is_capacity(heading) or words.has(heading, words.OPENING_COST) for heading in headings)
    if table.having("capacity", "opening-cost", *RULES) or figures:
        return True
    if words.says(corner := table.headings[named], words.SITE) and not table.survey.options.format:
        table.doubt(named, f"under {quoted(corner)}, is each row a 'site', or a 'customer'?", "site")
        table.survey.settle()
    return False
