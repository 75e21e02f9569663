"""The plan as flat tables: the user's own rows, and beside each what the answers decide."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from fga_deap.base.errors import InputError
from fga_deap.formats.source import Grid
from fga_deap.formats.tables.numerals import Stored, Uncalculated
from fga_deap.formats.views import view_of
from fga_deap.formats.views.view import Columns, View, called
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

# Not 007 or 1.200, which may be codes or have a thousands mark.
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.([0-9]{1,2}|[0-9]{4,15}))?")


class Flat(NamedTuple):
    """A table by columns. The first `own` are the user's; those at `choices` say what is chosen."""

    title: str
    columns: Columns
    own: int
    choices: list[int]


def plan_tables(problem: Problem, result: Result) -> list[Flat]:
    """A table of the items or the customers; then one of the sites, unless the first holds them too."""
    views = [
        view_of(problem, result.solution),
        *(view_of(problem, other.solution) for other in result.alternatives),
    ]
    decisions = [view.decisions() for view in views]
    grids = list(problem.source.grids) if problem.source else []
    grids += _own_grids(views[0])
    main = next((grid for grid in grids if grid.customers), grids[0])
    members = next(grid for grid in grids if grid.members)
    titles = ("Plan", "Sites")
    return [
        _flat(title, grid, decisions)
        for title, grid in zip(titles, [main, members][: 2 - (members is main)], strict=False)
    ]


def plan_frame(problem: Problem, result: Result) -> Any:
    """A pandas frame with a row an item or customer: the columns of the file, and then the decision.

    That is `chosen` (with quantities, `taken`); `goes to`; or `open`, `served by` and `distance`. Each of
    the result's alternatives adds these columns again.
    """
    try:
        import pandas
    except ImportError:
        raise InputError("a frame needs pandas: pip install pandas") from None
    return pandas.DataFrame(plan_tables(problem, result)[0].columns)


def _flat(title: str, grid: Grid, decisions: list[tuple[Columns, Columns]]) -> Flat:
    columns: Columns = {}
    for column, heading in enumerate(grid.headings):
        values = grid.numbers.get(column)
        if values is None:
            values = _typed([row[column] if column < len(row) else "" for row in grid.rows])
        if heading or any(value is not None for value in values):
            columns[_unique(heading or f"column {column + 1}", columns)] = getattr(
                values, "tolist", lambda v=values: v
            )()
    own, choices = len(columns), []
    for place, sides in enumerate(decisions):
        for owners, side in zip((grid.members, grid.customers), sides, strict=True):
            for heading, values in side.items() if owners else ():
                choices += [len(columns)] * (side is sides[0])
                heading = _unique(f"{heading} (alternative {place})" if place else heading, columns)
                columns[heading] = [None if owner is None else values[owner] for owner in owners or ()]
    return Flat(title, columns, own, choices)


def _own_grids(view: View) -> list[Grid]:
    """The members and the customers from the problem's own data."""
    problem, (members, customers) = view.problem, view.data()

    def grid(noun: str, count: int, names: Any, data: Columns, owners: Any) -> Grid:
        numbers = dict(enumerate([[called(noun, at, names) for at in range(count)], *data.values()]))
        return Grid("", [noun, *data], (), numbers, *owners)

    sites = range(len(view.units))
    if not customers:
        return [grid(view.member, len(sites), problem.names, members, (sites, None))]
    if problem.points is not None and problem.site_points is None:
        return [grid("place", len(sites), problem.names, customers, (sites, sites))]
    return [
        grid(
            "customer", problem.n_customers, problem.customers, customers, (None, range(problem.n_customers))
        ),
        grid("site", len(sites), problem.names, members, (sites, None)),
    ]


def _typed(cells: Sequence[str]) -> list[Any]:
    """Numbers if all cells are plainly so, and otherwise text."""
    filled = [cell for cell in cells if cell and not isinstance(cell, Uncalculated)]
    if all(isinstance(cell, Stored) or _PLAIN_NUMBER.fullmatch(cell) for cell in filled):
        numbers = {cell: int(cell) if cell.lstrip("-").isdigit() else float(cell) for cell in filled}
        return [numbers.get(cell, str(cell) or None) for cell in cells]
    return [str(cell) or None for cell in cells]


def _unique(heading: str, columns: Columns) -> str:
    while heading in columns:
        heading += " (2)"
    return heading
