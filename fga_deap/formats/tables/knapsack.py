"""A table with a row an item, as a knapsack. One whose limits belong to knapsacks goes on to `fleet`."""

from collections.abc import Sequence

import numpy as np

from fga_deap.formats.instance import listed, quoted
from fga_deap.formats.tables import fleet, words
from fga_deap.formats.tables.companions import limits_table
from fga_deap.formats.tables.figures import numbers, rough
from fga_deap.formats.tables.items import (
    doubt_profit,
    flagged,
    likely_profits,
    read_items,
    suggested_limit,
    sure_profit,
)
from fga_deap.formats.tables.leftovers import describes, row_names
from fga_deap.formats.tables.limits import Limits, take_limit_columns, take_limit_rows, take_stray_limits
from fga_deap.formats.tables.marks import are_marks, verdicts
from fga_deap.formats.tables.numerals import measure
from fga_deap.formats.tables.scales import check_limit
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table, label
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.problem import Problem

ROLES = ("name", "profit", "resource", "quantity", "capacity")


def read_packing(items: Table, others: list[Table], above: Sequence[Row]) -> Problem:
    """The problem of a table of items. `others` are the tables beside it, and `above` its title rows."""
    options = items.survey.options
    options.allow("a table of items", "capacities")
    options.refuse("a table of items", "max_distance")
    profit = sure_profit(items)
    likely = [] if profit is not None else likely_profits(items)
    limits = take_limit_rows(items, likely[0] if len(likely) == 1 and _lacks(items, likely[0]) else profit)
    second = limits_table(items, others, has_limits=limits.row is not None)
    names = (row_names(second) or [second.sheet.place(row) for row in second.rows]) if second else []
    named = {items.position(str(name)) for name in (*names, *(options.capacities or ()))}
    if profit is None:
        among = [column for column in likely if column not in named and column not in limits.most]
        profit = items.claim("profit", bool, among=among)
    items.survey.settle()
    # The second table lists knapsacks, unless it names columns of amounts.
    amounts = [
        c for c in map(items.position, names) if c is not None and not are_marks(verdicts(items, c, ""))
    ]
    if profit is None and options.format != "knapsack-table":
        return fleet.read_profit_by_knapsack(items, limits, second, others)
    if profit is None:
        doubt_profit(items, list(limits.most))
    trucks = second and not amounts and (fleet.is_fleet(second) or None in map(items.position, names))
    if options.format == "multiple-knapsack-table" or (trucks and not options.format):
        return fleet.read_one_profit(items, limits, second, others)
    if second:
        _add_listed(items, limits, second, names)
    elif not options.format and limits.row is None:
        _check_given_names(items)
    return _knapsack(items, limits, others, above)


def _knapsack(items: Table, limits: Limits, others: list[Table], above: Sequence[Row]) -> Knapsack:
    given = flagged(items, "capacities")
    open_to_limits = [c for c in items.figures() if not describes(items, c)] + items.having("resource")
    open_to_limits = [c for c in open_to_limits if not words.says(items.headings[c], words.QUANTITY)]
    take_limit_columns(items, limits, open_to_limits)
    if not limits.most:
        _doubt_unnamed_limits(items, bool(given))
    unlimited = [c for c in open_to_limits if items.roles.get(c) != "capacity"]
    take_stray_limits(items, limits, unlimited, above)
    limits.most |= given
    limits.labels |= dict.fromkeys(given, "")
    limits.least |= flagged(items, "minimums")
    for column in limits.most:
        items.roles.setdefault(column, "resource")
    _doubt_missing_limits(items, limits)
    columns = [column for column in items.having("resource") if column in limits.most]
    resources = items.titles(columns)
    names, rules = read_items(items, limits, others)
    weights = [numbers(items, column) for column in columns]
    profits, quantities = (
        numbers(items, found[0]) if (found := items.having(role)) else None for role in ("profit", "quantity")
    )
    for column in columns:
        check_limit(items, limits, column)
        total = words.is_total(items.headings[column]) and column not in items.given
        if total and np.allclose(2 * rough(items, column)["."], np.sum(weights, axis=0) + profits):
            items.doubt(
                column, "this is the sum of the profit and the weights; is it a 'resource'?", "ignore"
            )
    items.survey.settle()
    capacities = [limits.most[column] for column in columns]
    return Knapsack(profits, weights, capacities, rules, quantities, names=names, resources=resources)


def _lacks(items: Table, column: int) -> bool:
    """Whether no row of capacities has a number for a column, which would make it a resource."""
    rows = [items.rows[at] for at in items.unusual()]
    rows = [row for row in rows if words.key(label(row)) in words.CAPACITY and sum(map(bool, row.cells)) > 2]
    return not any(any(measure(row.at(column)).readings.values()) for row in rows)


def _add_listed(items: Table, limits: Limits, second: Table, names: list[str]) -> None:
    """The limits of a second table, with a row a resource."""
    sides = {
        "capacity": (limits.most, second.claim("capacity", words.is_limit, among=second.figures())),
        "minimum": (limits.least, second.claim("minimum", lambda heading: words.has(heading, words.MINIMUM))),
    }
    fleet.leave_out_rest(second)
    drop_totals(second, second.having(*sides))
    for role, (side, at) in sides.items():
        if at is None:
            continue
        for name, cell, limit in zip(names, second.cells(at), numbers(second, at, 0), strict=False):
            column = items.position(name)
            if column is None or (items.roles.get(column), role) == ("profit", "capacity") or column in side:
                fault = (
                    f"two {role.replace('y', 'ie')}s"
                    if column in side
                    else f"a {role}, but no column of its own"
                )
                raise second.refusal(second.header, None, f"the resource {quoted(name)} has {fault}")
            if not words.is_missing(cell):
                side[column] = limit
                limits.labels.setdefault(column, name if "(" in name else second.headings[at])


def _doubt_unnamed_limits(items: Table, given: bool) -> None:
    """A first or last row without a profit may hold the limits, under a label that we do not know."""
    (profit,) = items.having("profit")
    for row in (items.rows[-1], items.rows[0]):
        amounts = any(measure(row.at(column)).readings for column in items.figures())
        unknown = row.line not in items.given_rows and not words.mentions_total(label(row))
        named = words.has(label(row), words.ABOUT_LIMITS) and not given
        bare = not row.at(profit) or (named and row.at(profit) in ("0", *words.NOTHING))
        if amounts and unknown and bare and profit not in items.given:
            items.doubt_row(row, "if this row holds the limits, give it the role 'capacity'", "capacity")
            items.survey.settle()


def _doubt_missing_limits(items: Table, limits: Limits) -> None:
    """Ask for the limit of each column that is surely a resource; with none at all, of the likeliest."""
    missing = [c for c in items.having("resource") if c not in limits.most and c not in limits.least]
    if not limits.most and not missing:
        free = [c for c in items.figures() if c not in limits.least and not describes(items, c)]
        missing = [c for c in free if words.has(items.headings[c], words.LIKE_RESOURCE)]
        missing = (
            missing or [c for c in free if not are_marks(verdicts(items, c, ""))][:1] or list(limits.least)
        )
        if not missing:
            raise items.refusal(items.header, None, "there is no column of numbers for a resource")
    for column in missing:
        limit, handle = suggested_limit(items, column), items.handle(column)
        fault = (
            f"{quoted(items.title(column))} has no capacity: give it in a row named 'capacity', or put your "
            f"own in place of {limit}, which is half of the column's total"
        )
        items.survey.doubt(str(items.refusal(items.header, column, fault)), capacities={handle: limit})
    if missing:
        items.survey.settle()


def _check_given_names(items: Table) -> None:
    """Limits that name no column may be misspelt resources or knapsacks, so the user has to say which."""
    given = [str(name) for name in items.survey.options.capacities or ()]
    unknown = given and all(items.position(name) is None for name in given)
    if unknown and any(words.key(heading) in words.WEIGHT for heading in items.headings):
        fault = f"capacities (--capacity): no column is named {listed(given)}; are these knapsacks to fill?"
        items.survey.doubt(fault, format="multiple-knapsack-table")
        items.survey.settle()
