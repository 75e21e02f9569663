"""Where a table of items keeps its limits: in rows, in a column of their own, or in a line near the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from fga_deap.formats.instance import quoted
from fga_deap.formats.source import Part
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import limit_in
from fga_deap.formats.tables.leftovers import describes
from fga_deap.formats.tables.numerals import Number, Uncalculated, measure, readings
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table, label

_SIGNS = {"<=": "≤", "=<": "≤", "<": "≤", "≤": "≤", ">=": "≥", "=>": "≥", ">": "≥", "≥": "≥", "=": "="}
_ABOUT_A_LIMIT = {*words.CAPACITY, *words.LIKE_CAPACITY, *words.MINIMUM, "total", "of"}
_IN_A_LABEL = {*_ABOUT_A_LIMIT, *words.USE, *words.LIKE_RESOURCE, *words.ABOUT_LIMITS, *words.FLEET}


@dataclass
class Limits:
    """The most and the least of each column that has a limit, and the row of capacities if there is one.

    `labels` are what the file calls each upper limit.
    """

    most: dict[int, Number] = field(default_factory=dict)
    least: dict[int, Number] = field(default_factory=dict)
    row: Row | None = None
    labels: dict[int, str] = field(default_factory=dict)


def take_limit_rows(items: Table, profit: int | None) -> Limits:
    """Take the rows of capacities and minimums out of the items, and read them."""
    figures = [c for c in range(len(items.headings)) if not items.is_label(c) and items.is_numeric(c)]
    found: dict[str, list[Row]] = {"capacity": [], "minimum": [], "signs": [], "use": [], "": []}
    for at in items.unusual():
        found[_kind(items, items.rows[at], profit, figures)].append(items.rows[at])
    signs = {c: _SIGNS.get(row.at(c)) for row in found["signs"] for c in figures}
    items.take(found["signs"], "ignore", "signs of the limits")
    items.take(found["use"], "ignore", "what is used")
    limits = Limits(row=next(iter(found["capacity"]), None))
    for role in ("capacity", "minimum"):
        items.take(found[role], role)
    for role in ("capacity", "minimum"):
        for row in found[role]:
            for column, cell in _limit_cells(items, row, profit if role == "capacity" else None, figures):
                sign = signs.get(column) or _SIGNS.get(cell[:1]) or "≤≥"[role == "minimum"]
                for side in [limits.most] * (sign != "≥") + [limits.least] * (sign != "≤"):
                    if column in side:
                        items.doubt_row(row, f"a second row of {role.replace('y', 'ie')}s", "ignore")
                    side[column] = limit_in(items, row, column, cell)
                if role == "capacity":
                    limits.labels[column] = label(row)
    return limits


def take_limit_columns(items: Table, limits: Limits, resources: Sequence[int]) -> None:
    """Read each column that holds one number under a heading such as `Capacity` or `Max weight`."""
    for column in sorted({*items.figures(), *items.having("capacity")} - {*limits.most}):
        heading, given = items.headings[column], items.given.get(column) == "capacity"
        if not given and not words.is_limit(heading):
            continue
        filled = [at for at, cell in enumerate(items.cells(column)) if cell]
        single = len({items.cells(column)[at] for at in filled}) == 1
        target = limited_column(
            items, heading, [c for c in resources if c != column and c not in limits.most]
        )
        if single and target is not None:
            items.assign(column, "capacity", f"of {quoted(items.title(target))}")
            limits.labels[target] = heading
            limits.most[target] = limit_in(
                items, items.rows[filled[0]], target, items.cells(column)[filled[0]]
            )
        elif given:
            fault = "a column of capacities holds one number, under a heading that names its resource"
            raise items.refusal(items.header, column, fault)


def take_stray_limits(items: Table, limits: Limits, resources: Sequence[int], above: Sequence[Row]) -> None:
    """Read lines such as `Budget: 500` above or beneath the table, for resources that have no limit yet."""
    for row in (*above, *items.footnotes):
        if items.survey.role_of([items.sheet.place(row)]) == "ignore":
            items.special.append(Part("row", items.sheet.place(row), "ignore"))
            continue
        cells = [part.strip() for cell in row.cells for part in re.split("[:=]", cell) if part.strip()]
        for name, cell in pairwise(cells):
            if not measure(cell).readings or not (words.is_limit(name) or words.has(name, words.MINIMUM)):
                continue
            side = limits.most if words.is_limit(name) else limits.least
            target = limited_column(items, name, [column for column in resources if column not in side])
            year = re.fullmatch(r"20\d\d", cell) and words.has(name, words.PERIOD)
            owned = not limits.most and words.phrase(name).endswith((" capacity", " budget", " limit"))
            if year or not (owned or _only_about_limits(items, name)):
                target = None
            if target is not None:
                side[target] = limit_in(items, Row(row.line, [], 0), target, cell)
                limits.labels.setdefault(target, name)
            role = "ignore" if target is None else "capacity" if side is limits.most else "minimum"
            remark = "outside the table" if target is None else f"of {quoted(items.title(target))}"
            items.special.append(Part("row", name, role, remark))


def limited_column(items: Table, name: str, columns: Sequence[int]) -> int | None:
    """Which of `columns` a limit called `name` is for: "Max weight" and "Limit (kg)" find "Weight (kg)"."""

    def terms(text: str) -> set[str]:
        return set(words.phrase(re.sub(r"[()\[\]]", " ", text)).split())

    wanted = terms(name)
    for ignored in (set(), _ABOUT_A_LIMIT):
        scores = [len((wanted - ignored) & terms(items.headings[column])) for column in columns]
        if any(scores) and scores.count(max(scores)) == 1:
            return columns[scores.index(max(scores))]
    if len(columns) == 1:
        return columns[0]
    kinds = ("cost", "price", "salary", "capex", "investment") if "budget" in wanted else words.WEIGHT
    likely = [column for column in columns if words.has(items.headings[column], kinds)]
    return likely[0] if len(likely) == 1 and wanted <= _ABOUT_A_LIMIT else None


def _kind(items: Table, row: Row, profit: int | None, figures: list[int]) -> str:
    if given := items.given_rows.get(row.line):
        return "capacity" if given == "capacity" else ""
    name = label(row)
    if words.key(name) in words.CAPACITY:
        return "capacity"
    cells = {column: row.at(column) for column in figures}
    if any(cell in _SIGNS for cell in cells.values()):
        return "signs"
    if words.says(name, words.USE[:3]) and row in items.rows[-4:]:
        return "use"
    least = words.has(name, words.MINIMUM) or words.says(name, ("required", "requirement", "target"))
    kind = "use" if words.has(name, words.USE) else "minimum" if least else "capacity" * words.is_limit(name)
    if not kind:
        return ""
    # An item has a profit and weights, even one that is called "Budget".
    empty = {column for column, cell in cells.items() if words.is_missing(cell) or cell == name}
    lone = len(figures) > 1 and empty >= set(figures) - {profit}
    if _only_about_limits(items, name):
        return kind * bool(empty if profit is None else lone or profit in empty or row.at(profit) == "0")
    if profit in empty and profit not in items.given:
        role = "capacity" if kind == "capacity" else "ignore"
        items.doubt_row(row, f"{quoted(name)} has no profit; is it a limit, or an item ('name')?", role)
    return ""


def _only_about_limits(items: Table, name: str) -> bool:
    """Whether a label has no word but those of limits and of the headings, as "Ceiling repair" has."""
    known = {*_IN_A_LABEL, *(word for heading in items.headings for word in words.phrase(heading).split())}
    return all(word in known or word.isdigit() for word in words.phrase(name).split())


def _limit_cells(items: Table, row: Row, profit: int | None, figures: list[int]) -> list[tuple[int, str]]:
    """The columns for which a row has a limit. A lone limit may stand anywhere, if its label says whose."""
    filled = [
        column
        for column, cell in enumerate(row.cells)
        if (words.is_amount(cell) or isinstance(cell, Uncalculated)) and items.roles.get(column) != "ignore"
    ]
    amounts = [c for c in filled if not items.is_label(c) or items.given.get(c) == "resource"]
    others = [
        c for c in figures if c != profit and items.roles.get(c) != "ignore" and not describes(items, c)
    ]
    lone = len(filled) == 1 and (filled == [profit] or (not amounts and row.at(0) == label(row)))
    if lone and (target := limited_column(items, label(row), others)) is not None:
        return [(target, row.at(filled[0]))]
    if profit in amounts and any(measure(row.at(profit)).readings.values()):
        items.doubt_row(row, "the row of capacities cannot have a profit", "ignore", profit)
    _check_identifiers(items, row, filled)
    return [(column, row.at(column)) for column in amounts if column != profit]


def _check_identifiers(items: Table, row: Row, filled: list[int]) -> None:
    """Doubt a column with a limit that may be row numbers as well as a resource."""
    flagged = {items.position(str(name)) for name in items.survey.options.capacities or ()}
    for column in filled:
        if not any(readings(row.at(column)).values()) or column in flagged or column in items.given:
            continue
        before = sum(other.line < row.line for other in items.rows)
        cells = [*items.cells(column)[:before], row.at(column), *items.cells(column)[before:]]
        counts = cells[0] in ("0", "1") and cells == words.counting(len(cells), int(cells[0]))
        if not items.is_label(column):
            if counts and len(cells) > 4:
                items.doubt(column, "this column only counts the rows; it may be a 'resource'", "ignore")
        elif not counts and label(row) and column > row.cells.index(label(row)):
            items.doubt(
                column, "a capacity for a column of identifiers; it may be a 'resource'", "ignore", row
            )
