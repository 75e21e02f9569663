"""The columns that nothing has claimed: one names the rows, and each other is left out or doubted."""

import re
from collections.abc import Callable
from itertools import islice

from fga_deap.formats.instance import quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import check_calculated
from fga_deap.formats.tables.marks import are_marks, verdicts
from fga_deap.formats.tables.numerals import Uncalculated, measure, readings
from fga_deap.formats.tables.prose import rule_among
from fga_deap.formats.tables.sheet import TOP
from fga_deap.formats.tables.table import Table

_EVIDENCE = 5000  # rows that show what kind of text a column holds
_PLACES = ("city", "town", "county", "region", "state", "district", "province", "capital", "municipality")
_EXCLUDING = words.EXCLUDES + words.ALTERNATIVES
_RULES = words.REQUIRED + words.FORBIDDEN + words.NEEDS + _EXCLUDING + ("existing",)


def name_column(table: Table) -> int | None:
    """The likeliest column to name the rows; it gets the role."""
    if (given := table.claim("name")) is not None:
        return given
    first_used = min(set(table.roles) - set(table.having("ignore")), default=0)

    def rank(column: int) -> tuple[bool, ...]:
        key, label = words.key(table.headings[column]), table.is_label(column)
        remark = not label and column > first_used
        code = (label and key not in words.NAME) or words.is_code(key)
        cells = table.cells(column)[:_EVIDENCE]
        category = 4 * len(set(cells)) < 3 * len(cells)
        named = key.endswith("name") and not category
        return not named, remark, key != "name", table.is_numeric(column), category, code, not label

    free = [
        column
        for column in table.free()
        if any(table.cells(column))
        and (
            table.is_label(column)
            or words.is_code(table.headings[column])
            or (not column and describes(table, column) == "row numbers")
            or not (table.is_numeric(column) or are_marks(verdicts(table, column, "")))
        )
    ]
    column = min(free, key=rank, default=None)
    if column is not None:
        table.assign(column, "name")
    return column


def row_names(table: Table) -> list[str] | None:
    """What each row is called."""
    if (column := name_column(table)) is None:
        return None
    names = table.cells(column)
    for row in table.rows[:TOP]:
        check_calculated(table, row, column)
    if words.phrase(table.headings[column]) == "first name" and column not in table.given:
        for last in table.free():
            if words.phrase(table.headings[last]) in ("last name", "second name", "surname"):
                table.assign(last, "name")
                names = [f"{a} {b}".strip() for a, b in zip(names, table.cells(last), strict=True)]
    if "" in names:
        return [name or table.sheet.place(row) for name, row in zip(names, table.rows, strict=True)]
    return names


def aliases(table: Table) -> list[list[str]]:
    """The columns of identifiers, by which rules may also name a row."""
    return [table.cells(c) for c in table.free() if table.is_label(c) or words.is_code(table.headings[c])]


def describes(table: Table, column: int) -> str:
    """Why a column of numbers is no amount, if that is plain: it numbers, dates or describes the rows."""
    heading, cells = table.headings[column], table.cells(column)
    if table.is_label(column) or words.is_code(heading):
        return "identifiers"
    if words.has(heading, words.DESCRIPTIVE) or words.says(heading, words.DIVISION):
        return "descriptive"
    years = all(re.fullmatch(r"(1[89]|20)\d\d", cell) for cell in table.sample(column))
    if years and words.has(heading, ("year", "yr", "founded", "opened", "built", "since", "season", "fy")):
        return "years"
    counts = cells[:TOP] in (_count(cells, 0), _count(cells, 1))
    if words.has(heading, words.LIKE_RESOURCE + words.DEMAND + words.LIKE_DEMAND + words.DISTANCE):
        ratio = (words.has(heading, ("per",)) or "/" in heading) and words.has(
            heading, words.PROFIT + words.LIKE_PROFIT
        )
        return "row numbers" if counts and table.sheet.lines and not column else "descriptive" * ratio
    return "row numbers" * (counts and len(cells) > (4 if column else 2))


def leave_out(table: Table, roster: Roster, unused: Callable[[int], tuple[str, str] | None]) -> None:
    """Leave out plain text and identifiers, and doubt all that looks like more.

    `unused` gives the fault of a column of numbers, and its likeliest role; or None if it cannot matter.
    """
    for column in table.free():
        heading, sample, numeric = table.headings[column], table.sample(column), table.is_numeric(column)
        if not sample:
            table.assign(column, "ignore", "empty")
        elif numeric and (reason := describes(table, column)) and not _may_rule(table, column, reason):
            table.assign(column, "ignore", reason)
        elif found := _like_a_rule(table, column, roster):
            fault, role = found
            table.doubt(column, f"{quoted(table.title(column))} looks like a rule: {fault}", role)
        elif numeric and any(readings(cell) or isinstance(cell, Uncalculated) for cell in sample):
            if found := unused(column):
                table.doubt(column, *found)
            else:
                table.assign(column, "ignore", "numbers")
        elif numeric and not table.is_label(column):
            table.assign(column, "ignore", f"amounts such as {quoted(sample[0])}, not used")
        elif words.says(heading, words.GROUP):
            table.assign(column, "group", "no rule without --pick")
        else:
            table.assign(column, "ignore", "text")


def _may_rule(table: Table, column: int, reason: str) -> bool:
    """Whether numbers that seem to describe the rows are marks, as under "Status", or stand under a rule."""
    heading, said = table.headings[column], verdicts(table, column, "")
    marks = are_marks(said) and len(said) > 1 and "yes" in said.values() and len(table.rows) > 2
    marks = marks and reason == "descriptive" and words.has(heading, ("status", "type", "class", "category"))
    return marks or (
        reason != "years" and words.has(heading, _RULES) and len(set(table.cells(column))) < len(table.rows)
    )


def _like_a_rule(table: Table, column: int, roster: Roster) -> tuple[str, str] | None:
    heading, said = table.headings[column], verdicts(table, column, roster.noun)
    meanings, ruling = (
        set(said.values()),
        words.has(heading, _RULES) and not words.has(heading, ("not", "non")),
    )
    if len(said) == 1 and not ruling:
        return None
    marks = sum(said.get(cell) in ("yes", "no") for cell in table.sample(column))
    spelt = any(len(cell) > 1 and meaning == "yes" for cell, meaning in said.items())
    if are_marks(said) or (spelt and 2 * marks >= len(table.sample(column)) and not table.is_numeric(column)):
        likeliest = "excludes" if words.has(heading, words.FORBIDDEN + _EXCLUDING) else "required"
        fault = (
            "it holds marks; the role 'required' takes those marked, 'candidate' only those, 'excludes' none"
        )
        return (fault, likeliest if ruling else "ignore") if "yes" in meanings or ruling else None
    for meaning in ("required", "forbidden", "withdrawn", "current", "customer", "site"):
        if meaning in meanings and (meaning != "current" or "optional" in meanings):
            cell = min(cell for cell in said if said[cell] == meaning)
            role = "candidate" if meaning in ("customer", "site") else "required"
            return f"it says {quoted(cell)} of some rows; its role may be {role!r} or 'ignore'", role
    if table.is_numeric(column) and not ruling:
        return None
    if found := _names_others(table, column, roster):
        return found
    prose = rule_among(table.cells(column)[:_EVIDENCE], roster)
    return (prose, "ignore") if prose else _under_a_rule(table, column)


def _names_others(table: Table, column: int, roster: Roster) -> tuple[str, str] | None:
    heading = table.headings[column]
    rows = zip(table.members or (), table.cells(column), strict=False)
    filled = list(islice(((member, cell) for member, cell in rows if not words.is_missing(cell)), TOP))
    if words.has(heading, _PLACES) or not _may_hold_names(roster, [cell for _, cell in filled]):
        return None
    others = [
        cell
        for member, cell in filled
        if not measure(cell).readings or words.has(heading, _RULES)
        if all(found and member not in found for found in map(roster.find, roster.split(cell) or [""]))
    ]
    if 2 * len(others) <= len(filled):
        return None
    role = "excludes" if words.has(heading, _EXCLUDING + words.FORBIDDEN) else "needs"
    sure = words.has(heading, (*_EXCLUDING, *words.NEEDS, *words.NEEDED_BY, "after"))
    fault = f"it names other rows, as {quoted(others[0])}; its role may be 'needs', 'excludes' or 'ignore'"
    return fault, role if sure else "ignore"


def _may_hold_names(roster: Roster, cells: list[str]) -> bool:
    """Spares a long table the index of its names."""
    if roster.count <= _EVIDENCE:
        return True
    firsts = {re.split("[,;|]", cell)[0] for cell in cells}
    return any(not firsts.isdisjoint(labels) for labels in roster.labels)


def _under_a_rule(table: Table, column: int) -> tuple[str, str] | None:
    """A heading that speaks of a rule, above cells that are few or alike, as those of a rule are."""
    heading, cells = table.headings[column], table.cells(column)[:_EVIDENCE]
    if not words.has(heading, (*_RULES, "injury", "availability")) or len(set(cells)) in (1, len(cells)):
        return None
    if table.is_numeric(column) and not words.has(heading, words.NEEDS + _EXCLUDING):
        return None  # "Staff required" is an amount
    shared = all(cells.count(cell) > 1 for cell in set(table.sample(column)))
    role = "excludes" if shared and words.has(heading, _EXCLUDING) else "ignore"
    return f"its heading speaks of one, but {quoted(table.sample(column)[0])} is not understood", role


def _count(cells: list[str], first: int) -> list[str]:
    return words.counting(min(len(cells), TOP), first)
