"""What points, matrices and lists of pairs share: demand, and the sites' capacities, costs and rules."""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from fga_deap.formats.instance import quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.companions import attach, owners_in
from fga_deap.formats.tables.figures import by_owner
from fga_deap.formats.tables.leftovers import describes, leave_out
from fga_deap.formats.tables.numerals import measure
from fga_deap.formats.tables.rules import ROLES as RULES
from fga_deap.formats.tables.rules import all_rules, claim_rules
from fga_deap.formats.tables.table import Table
from fga_deap.problems.rules.statements import Forbid, Require

ROLES = ("name", "x", "y", "lat", "lon", "demand", "customer", "site", "distance", "capacity", "opening-cost")
DEMANDS = words.DEMAND + words.LIKE_DEMAND
_AMOUNTS = (*DEMANDS, "t", "kg", "lb", "tonne", "ton", "pallet", "order", "unit")
_NO_AMOUNTS = (
    "rank",
    "ranking",
    "density",
    "date",
    "type",
    "class",
    "category",
    "status",
    "zip",
    "postcode",
    "phone",
)


def claim_demand(table: Table) -> int | None:
    """The column of demand, by a sure heading, then by a usual one, then by a word in it."""
    figures = [column for column in table.figures() if not describes(table, column)]
    likely = {table.headings[column] for column in figures}
    return table.claim(
        "demand",
        lambda heading: words.key(heading) in words.DEMAND,
        lambda heading: heading in likely and words.has(heading, ("demand",)),
        lambda heading: heading in likely and words.has(heading, DEMANDS) and not words.is_limit(heading),
    )


def is_capacity(heading: str) -> bool:
    """Whether a heading or a label is that of the sites' capacities; "Supply hub" is a place."""
    return words.has(heading, words.SITE_CAPACITY) or words.says(heading, ("supply",))


def claim_sites(table: Table) -> None:
    """Give their roles to the columns that say something of a site."""
    claim_rules(table, "site")
    figures = table.figures()
    table.claim("opening-cost", lambda heading: words.has(heading, words.OPENING_COST), among=figures)
    table.claim("capacity", is_capacity, among=figures)


def site_terms(
    tables: list[Table], others: list[Table], sites: Roster, customers: Roster, distances: Any = None
) -> dict[str, Any]:
    """The keywords of a PMedian, from `tables` whose rows have owners and from `others` that name them."""
    survey = tables[0].survey
    options = survey.options
    options.refuse("a p-median", "minimums")
    tables = tables + [table for table in others if not table.used and _joined(table, sites, customers)]
    for table in tables:
        for column in [] if table.members else table.having(*RULES):
            table.doubt(column, f"{quoted(table.title(column))} speaks of sites, and no row is one", "ignore")
    terms = {
        "demand": _figures(tables, "demand", customers),
        "opening_costs": _figures(tables, "opening-cost", sites),
        "capacities": _figures(tables, "capacity", sites),
        "rules": all_rules([table for table in tables if table.members] or tables[:1], sites),
    }
    for table in tables:
        if terms["demand"] is None and table.customers:
            _doubt_like_demand(table)
        leave_out(table, sites if table.members else customers, partial(_unused, table, terms["demand"]))
    if terms["capacities"] is None:
        options.refuse("sites without capacities", "capacities")
    else:
        terms["capacities"] = options.limits("site", sites.names or (), terms["capacities"])
    if options.p is None and terms["opening_costs"] is None:
        fault = "the file does not say how many sites to open: give p (-p), or a cost of opening each"
        survey.doubt(fault, p=_suggested_p(terms, sites.count, distances, options.max_distance))
    survey.settle()
    names = {"names": sites.names, "customers": customers.names}
    return terms | names | {"p": options.p, "max_distance": options.max_distance}


def _joined(table: Table, sites: Roster, customers: Roster) -> bool:
    """Whether a table has more to say of the sites or the customers."""
    claim_sites(table)
    claim_demand(table)
    if table.having("capacity", "opening-cost", *RULES) and (owners := owners_in(table, sites)):
        table.members = owners
    if table.having("demand") and (owners := owners_in(table, customers)):
        table.customers = owners
    # A table of all places may have rows that are only sites, or only customers.
    if not (table.members and table.customers):
        for owned, roster in (table.members, sites), (table.customers, customers):
            if owned:
                attach(table, list(owned), roster)
    table.used = bool(table.members or table.customers)
    return table.used


def _figures(tables: list[Table], role: str, roster: Roster) -> list[Any] | None:
    """A number for each site or customer, from the column with this role."""
    found = [(table, column) for table in tables for column in table.having(role)]
    for table, column in found[1:]:
        table.doubt(column, f"another column is already the {role}", "ignore")
    if not found:
        return None
    table, column = found[0]
    owners = table.customers if role == "demand" else table.members
    if not owners:
        table.doubt(
            column, f"{quoted(table.title(column))} belongs to a {roster.noun}, and no row is one", "ignore"
        )
        return None
    unlimited = math.inf if role == "capacity" else None
    values = by_owner(table, column, owners, roster.count, unlimited)
    if unlimited in values and unlimited:
        table.survey.notes.append(f"A site with no {quoted(table.title(column))} has no limit.")
    if None in values and not table.survey.doubts:
        name = roster.names[values.index(None)] if roster.names else ""
        table.doubt(column, f"no row gives the {role} of the {roster.noun} {quoted(name)}", "ignore")
    return values


def _doubt_like_demand(table: Table) -> None:
    """With no demand, doubt amounts that would pass for description: "Demand index", "40 t" and "~1200"."""
    for column in table.free():
        heading, sample = table.headings[column], table.sample(column)
        if not sample or table.is_label(column) or words.is_code(heading):
            continue
        worded = words.has(heading, DEMANDS) and not words.has(heading, _NO_AMOUNTS)
        if not table.is_numeric(column):
            if worded and all(re.match(r"(\W|ca?\.|about|approx\.?)? ?\d", cell) for cell in sample):
                fault = f"{quoted(heading)} looks like demand, but {quoted(sample[0])} is not a number"
                table.doubt(column, f"{fault}; correct it, or leave the column out", "ignore")
        elif (worded and describes(table, column) == "descriptive") or words.has(
            measure(sample[0]).unit, _AMOUNTS
        ):
            role = "ignore" if table.having("demand") else "demand"
            table.doubt(column, f"{quoted(heading)} may be the 'demand', or to 'ignore'", role)


def _unused(table: Table, demand: Any, column: int) -> tuple[str, str] | None:
    heading = table.headings[column]
    role, telling = "ignore", (*DEMANDS, *words.LIKE_OPENING_COST, *words.CAPACITY, *words.LIKE_CAPACITY)
    extent = words.has(heading, words.EXTENT) and not words.has(heading, words.MAYBE_DEMAND)
    if not words.has(heading, telling) and (demand is not None or extent):
        return None
    if table.members and words.has(heading, words.LIKE_OPENING_COST) and not table.having("opening-cost"):
        role = "opening-cost"
    elif demand is None and table.customers and not table.having("demand"):
        alone = len(table.figures()) == 1 and not set(table.sample(column)) <= set("0123")
        role = "demand" if alone or words.has(heading, words.MAYBE_DEMAND) else "ignore"
    roles = "'demand', 'capacity', 'opening-cost' or 'ignore'"
    return f"{quoted(table.title(column))} holds numbers of no known use; its role may be {roles}", role


def _suggested_p(terms: dict[str, Any], count: int, distances: Any, farthest: float | None) -> int:
    """A few sites beyond those required, and enough to reach and to hold everyone."""
    required, barred = (
        {member for rule in terms["rules"] if isinstance(rule, kind) for member in rule.members}
        for kind in (Require, Forbid)
    )
    p = min(3, (count + 1) // 2) if not required else len(required) + 1
    if distances is not None:
        near = np.isfinite(distances) if farthest is None else distances <= farthest
        covering = len(required)
        while len(near) and near.any():
            near, covering = near[~near[:, near.sum(axis=0).argmax()]], covering + 1
        p = max(p, covering)
    if terms["capacities"] is not None and None not in (*terms["capacities"], *(terms["demand"] or ())):
        held = np.cumsum(sorted(terms["capacities"], reverse=True))
        p = max(p, 2 + int(np.searchsorted(held, sum(terms["demand"] or [0]))))
    return max(1, min(p, count - len(barred)))
