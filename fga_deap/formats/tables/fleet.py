"""A table with a row an item, as a multiple knapsack.

The knapsacks are the rows of a second table, or columns that hold each item's profit in that knapsack.
"""

from typing import Any, NamedTuple

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import listed, quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import numbers
from fga_deap.formats.tables.items import doubt_profit, flagged, read_items
from fga_deap.formats.tables.leftovers import describes, leave_out, row_names
from fga_deap.formats.tables.limits import Limits, limited_column
from fga_deap.formats.tables.marks import are_marks, verdict, verdicts
from fga_deap.formats.tables.rules import admitted
from fga_deap.formats.tables.scales import converted
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack


class _Fleet(NamedTuple):
    names: list[str]
    weights: list[int]  # columns of the items
    capacities: list[list[Any]]  # for each of those, a limit a knapsack


def is_fleet(table: Table) -> bool:
    """Whether a table says that its rows are knapsacks."""
    return any(words.has(text, words.FLEET) for text in (table.sheet.title, *table.headings[:1]))


def leave_out_rest(second: Table) -> None:
    """Settle the other columns of a table of limits."""
    roster = Roster("item", len(second.rows), None)
    leave_out(second, roster, lambda _: ("only names and capacities are read here", "ignore"))


def read_one_profit(items: Table, limits: Limits, second: Table | None, others: list[Table]) -> Any:
    """The problem in which an item has the same profit in every knapsack."""
    if limits.row is not None:
        raise items.refusal(limits.row, None, "a row of capacities does not go with a list of knapsacks")
    if second:
        fleet = _listed(items, second, [])
    elif given := items.survey.options.capacities:
        fleet = _Fleet(list(map(str, given)), [_weight(items, [])], [list(given.values())])
    else:
        raise InputError(
            "there are no knapsacks: list them beneath the items under the headings 'knapsack' and "
            "'capacity', or give --capacity NAME=LIMIT for each"
        )
    return _built(items, limits, others, fleet, [])


def read_profit_by_knapsack(items: Table, limits: Limits, second: Table | None, others: list[Table]) -> Any:
    """The problem in which each knapsack has a column of profits; an empty cell is not allowed."""
    if second:
        found = [items.position(name) for name in row_names(second) or ()]
        columns = [column for column in found if column is not None]
    else:
        limits.most |= flagged(items, "capacities")
        found = columns = sorted(limits.most)  # type: ignore[assignment]
    weights = items.having("resource") or [
        c for c in items.free() if words.key(items.headings[c]) in words.WEIGHT
    ]
    if (
        not columns
        or None in found
        or set(weights) & set(columns)
        or not (weights or (second and is_fleet(second)))
    ):
        doubt_profit(items, columns)
    for column in columns:
        items.assign(column, "profit", "in that knapsack")
    if second:
        fleet = _listed(items, second, columns)
        columns = [column for column in map(items.position, fleet.names) if column is not None]
    else:
        fleet = _Fleet(items.titles(columns), [_weight(items, columns)], [[limits.most[c] for c in columns]])
    return _built(items, limits, others, fleet, columns)


def _weight(items: Table, taken: list[int]) -> int:
    among = [column for column in items.free() if column not in taken]
    column = items.claim("resource", lambda heading: words.key(heading) in words.WEIGHT, among=among)
    if column is None:
        columns = listed([heading for heading in items.headings if heading])
        fault = "a multiple knapsack needs a column 'weight', and the limits of a knapsack must be named"
        raise items.refusal(items.header, None, f"{fault} after its columns: {columns}")
    return column


def _listed(items: Table, second: Table, profits: list[int]) -> _Fleet:
    """The knapsacks of a second table, each of whose limits is matched to a column of the items."""
    free = [column for column in items.figures() if column not in profits and not describes(items, column)]
    free = items.having("resource") or [c for c in free if not are_marks(verdicts(items, c, ""))] or free
    limited: dict[int, int] = {}
    for at in sorted({*second.figures(), *second.having("capacity", "resource")}):
        heading = second.headings[at]
        worded = words.is_limit(heading) or words.has(heading, words.PAYLOAD)
        if at in second.given or worded or items.position(heading) in free:
            column = limited_column(items, heading, [column for column in free if column not in limited])
            if column is None and not limited:
                column = _weight(items, profits)
            if column is not None:
                limited[column] = at
                second.assign(at, "capacity", f"of {quoted(items.title(column))}")
                items.assign(column, "resource")
    if not limited:
        raise second.refusal(second.header, None, "no column of this table is a capacity")
    drop_totals(second, list(limited.values()))
    names = row_names(second) or [second.sheet.place(row) for row in second.rows]
    leave_out_rest(second)
    weights, options = sorted(limited), items.survey.options
    capacities = [converted(second, limited[column], items.headings[column]) for column in weights]
    if len(weights) == 1:
        return _Fleet(names, weights, [options.limits("knapsack", names, capacities[0])])
    labels = [[f"{name} {items.title(column)}" for name in names] for column in weights]
    stated = options.limits("limit", np.ravel(labels).tolist(), [c for row in capacities for c in row])
    return _Fleet(names, weights, [stated[at : at + len(names)] for at in range(0, len(stated), len(names))])


def _built(items: Table, limits: Limits, others: list[Table], fleet: _Fleet, profits: list[int]) -> Any:
    knapsacks = Roster("knapsack", len(fleet.names), fleet.names)
    eligibility = _claim_eligibility(items, knapsacks)
    limits.least |= flagged(items, "minimums")
    if set(limits.least) & set(profits):
        raise InputError("a knapsack can have no minimum load")
    names, rules = read_items(items, limits, others)
    for column in items.having("quantity"):
        items.doubt(
            column, "a multiple knapsack takes each row once, so it has no use for quantities", "ignore"
        )
    for column in set(items.having("resource")) - {*fleet.weights, *limits.least}:
        items.doubt(column, f"no knapsack has a limit for {quoted(items.title(column))}", "ignore")
    allowed = np.ones((len(fleet.names), len(items.rows)), bool)
    for at, column in enumerate(profits):
        allowed[at] = [not words.is_missing(cell) for cell in items.cells(column)]
    if not allowed.all():
        items.survey.notes.append("An item is not allowed in a knapsack whose cell is empty.")
    for column in eligibility:
        _restrict(items, column, knapsacks, allowed)
    earned = [numbers(items, column, 0) for column in profits] or numbers(items, items.having("profit")[0])
    weights = [numbers(items, column) for column in fleet.weights]
    items.survey.settle()
    data = earned, weights[0], fleet.capacities[0]
    keywords: dict[str, Any] = {"names": names, "knapsacks": fleet.names}
    if len(weights) > 1:
        data = earned, weights, list(zip(*fleet.capacities, strict=True))
        keywords["resources"] = items.titles(fleet.weights)
    return MultipleKnapsack(*data, rules, None if allowed.all() else allowed, **keywords)


def _claim_eligibility(items: Table, knapsacks: Roster) -> list[int]:
    """The columns of marks under a knapsack's name, and those that list the knapsacks an item may go to."""
    found = []
    for column in sorted({*items.free(), *items.having("candidate")}):
        heading, sample = items.headings[column], items.sample(column)
        listing = not items.is_numeric(column) and not items.is_label(column)
        listing = listing and any(all(map(knapsacks.find, knapsacks.split(cell))) for cell in sample)
        sure = column in items.given or words.has(heading, (*words.CANDIDATE, "only"))
        if listing and not sure:
            fault = f"{quoted(items.title(column))} names knapsacks: those allowed ('candidate')?"
            items.doubt(column, fault, "candidate")
        if listing or (knapsacks.find(heading) and are_marks(verdicts(items, column, ""))):
            items.assign(column, "allowed", "where each item may go")
            found.append(column)
    return found


def _restrict(items: Table, column: int, knapsacks: Roster, allowed: np.ndarray) -> None:
    if own := knapsacks.find(items.headings[column]):
        allowed[own] &= admitted(items, column, "item")
        return
    for item, (row, cell) in enumerate(zip(items.rows, items.cells(column), strict=True)):
        if not words.is_missing(cell) and cell.lower() not in ("any", "all") and verdict(cell, "") != "yes":
            try:
                named = [knapsacks.one(name) for name in knapsacks.split(cell)]
            except InputError as error:
                raise items.refusal(row, column, str(error)) from None
            allowed[:, item] &= np.isin(np.arange(knapsacks.count), named)
