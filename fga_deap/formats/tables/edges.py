"""The columns and rows along a matrix that are no distances: demand, coordinates, and the sites' figures."""

import re
from collections.abc import Sequence

import numpy as np

from fga_deap.formats.instance import folded, quoted
from fga_deap.formats.tables import words
from fga_deap.formats.tables.leftovers import describes
from fga_deap.formats.tables.marks import verdict
from fga_deap.formats.tables.matrix import UNUSABLE, unlike
from fga_deap.formats.tables.numerals import measure
from fga_deap.formats.tables.places import DEMANDS, claim_sites
from fga_deap.formats.tables.rules import ROLES as RULES
from fga_deap.formats.tables.sheet import TOP, Row
from fga_deap.formats.tables.table import Table

_GLOBE = words.LATITUDE + words.LONGITUDE
_NO_SITES: tuple[str, ...] = ("id", "code", "zip", "postcode", "to", "distance", "nearest")
_NO_SITES += (
    "dest",
    "destination",
    "shortest",
    "closest",
    "farthest",
    "nearest distance",
    "min distance",
    "row total",
)
_NO_SITES += words.STATISTIC + words.CAPACITY + words.REMARK
_SURE_DEMANDS = ("demand", "population", *(f"{word} per" for word in DEMANDS))
_FIGURES = words.OPENING_COST + words.SITE_CAPACITY
_MARKS = words.REQUIRED + words.EXISTING + words.FORBIDDEN + words.CANDIDATE + words.GROUP


def may_be_site(heading: str) -> bool:
    """Whether a heading can be a site's name."""
    other = words.says(heading, DEMANDS) or words.key(heading) in _GLOBE + words.REMARK
    return bool(heading) and not other and not re.match(r"#[^\d\s]", heading)


def holds_distances(table: Table, column: int) -> bool:
    """Whether a column is mostly numbers, or words for "too far"."""
    cells = table.sample(column)
    numbers = sum(bool(measure(cell).readings) for cell in cells)
    barred = sum(cell.lower() in UNUSABLE and (numbers > 0 or cell.lower() != "x") for cell in cells)
    return table.is_numeric(column) or (barred > 0 and 2 * (numbers + barred) > len(cells))


def like_names(table: Table, column: int) -> bool:
    """Whether the cells of a column mostly differ."""
    return 2 * len(set(table.sample(column))) > len(table.sample(column))


def site_columns(table: Table, named: int | None) -> list[int]:
    """The columns that are sites. Of the others, some get their roles here, and the rest stay free."""
    places = set() if named is None else set(map(folded, table.cells(named)))
    strangers = [column for column in table.free() if folded(table.headings[column]) not in places]
    square = len(places & set(map(folded, table.headings))) > 1
    table.claim(
        "demand",
        lambda heading: words.key(heading) in words.DEMAND,
        lambda heading: words.says(heading, DEMANDS) or words.has(heading, _SURE_DEMANDS),
        among=strangers,
    )
    others = set()
    for column in sorted(set(strangers) & set(table.free())):
        heading = table.headings[column]
        key = re.sub(r" (distance|km|miles)$", "", words.key(heading))
        if key in _GLOBE or (square and key in words.X + words.Y):
            table.assign(column, "ignore", "coordinates")
        elif (
            not holds_distances(table, column)
            or words.has(key, _FIGURES)
            or words.says(key, (*_MARKS, "supply"))
        ):
            others.add(column)
        elif key in words.REMARK or (column < (named or 0) and describes(table, column) == "identifiers"):
            table.assign(column, "ignore", "not a site")
        elif words.is_total(key) or key in _NO_SITES or _like_demand(key) or _numbers_rows(table, column):
            demand = _like_demand(key) and not table.having("demand")
            fault = f"{quoted(heading)} is not a site, unless you give it the role 'site'"
            table.doubt(column, fault, "demand" if demand else "ignore")
    if not (columns := sorted({*table.free(), *table.having("site")} - others)):
        table.survey.settle()
        raise table.refusal(table.header, None, "there is no column for a site")
    return columns


def _like_demand(heading: str) -> bool:
    """ "Loads per week" is; "Freight terminal" and a site called "T" are not."""
    rate = words.has(heading, [word for word in words.MAYBE_DEMAND if word.startswith("per ")])
    return (
        words.has(heading, DEMANDS) or rate or (len(heading) > 2 and words.says(heading, words.MAYBE_DEMAND))
    )


def _numbers_rows(table: Table, column: int) -> bool:
    labelled = words.is_code(table.headings[column]) or table.headings[column] == "#"
    return (
        labelled
        and describes(table, column) == "identifiers"
        and table.cells(column)[:TOP]
        in (words.counting(min(len(table.rows), TOP), first) for first in (0, 1))
    )


def take_site_rows(table: Table, named: int, columns: list[int]) -> list[Table]:
    """The rows that say something of each site, as a table of their own with a row a site."""
    headings, found = set(table.headings), []
    for row in (table.rows[at] for at in table.unusual()):
        name, given = row.at(named), table.given_rows.get(row.line)
        cells = [row.at(column) for column in columns[:TOP]]
        worded = not any(measure(cell).readings for cell in cells) and any(
            verdict(cell, "site") not in ("", "?") for cell in cells
        )
        labelled = words.says(name, (*_MARKS, *words.CAPACITY, "supply")) or words.has(name, _FIGURES)
        if given in (*RULES, "capacity", "opening-cost") or (
            not given and name not in headings and (worded or labelled)
        ):
            found.append(row)
    if not found:
        return []
    kept = [
        Row(row.line, [row.at(column) for column in (named, *columns)], 0) for row in (table.header, *found)
    ]
    kept[0].cells[0] = "site"
    sheet = table.sheet.turned(kept)
    rows = [row._replace(line=column + 1) for row, column in zip(sheet.rows, (named, *columns), strict=False)]
    sites = Table(table.survey, sheet, rows[0], rows[1:])
    table.take(found, "")
    table.survey.use(sites)
    sites.members, sites.roles[0] = range(len(sites.rows)), ""
    claim_sites(sites)
    sites.claim("capacity", lambda heading: words.key(heading) in words.CAPACITY, among=sites.figures())
    return [sites]


def doubt_strangers(table: Table, matrix: np.ndarray, columns: list[int], customers: Sequence[str]) -> None:
    """Doubt a column, or a row at an end, that is unlike the distances or alone in naming no known place."""
    places, sites = list(map(folded, customers)), [folded(table.headings[column]) for column in columns]
    shared = set(places) & set(sites)
    square = len(shared) > 2 and len(shared) == min(len(places), len(sites))
    lines = [at for at, site in enumerate(sites) if columns[at] not in table.given and site not in shared]
    for at in sorted({*unlike(matrix.T, lines), *(lines if square and len(lines) == 1 else ())}):
        fault = f"{quoted(table.title(columns[at]))} is unlike the distances: is it 'demand', or a 'site'?"
        table.doubt(columns[at], fault, "ignore" if table.having("demand") else "demand")
        table.roles[columns[at]] = "demand"
    table.survey.settle()
    ends = sorted({0, *range(max(len(places) - 3, 0), len(places))})
    ends = [at for at in ends if table.rows[at].line not in table.given_rows and places[at] not in shared]
    likeliest = dict.fromkeys(unlike(matrix, ends), "ignore")
    for keys, role in (DEMANDS, "demand"), (words.LIKE_OPENING_COST, "opening-cost"):
        worded = words.says if role == "demand" else words.has
        likeliest |= {
            at: role
            for at in ends
            if worded(customers[at], keys) or (at in likeliest and words.has(customers[at], keys))
        }
    for at, role in sorted(likeliest.items()):
        roles = "'opening-cost', 'capacity', 'demand', 'customer' or 'ignore'"
        fault = f"{quoted(customers[at])} is unlike the customers around it; its role may be {roles}"
        table.doubt_row(table.rows[at], fault, "ignore" if table.having(role) else role)
