"""Rules in columns: must-haves, dependencies, exclusions and groups."""

import re
from collections import defaultdict
from functools import partial
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import listed, loosely, nearest, quoted
from fga_deap.formats.roster import Groups, Roster, flag_rules
from fga_deap.formats.tables import words
from fga_deap.formats.tables.figures import check_calculated
from fga_deap.formats.tables.marks import are_marks, is_status, verdict, verdicts
from fga_deap.formats.tables.sheet import Row
from fga_deap.formats.tables.table import Table
from fga_deap.problems.rules.statements import Forbid, Needs, Pick, Require, Rule, Total

ROLES = ("required", "candidate", "needs", "excludes", "group")


def claim_rules(table: Table, noun: str) -> None:
    """Give their roles to the columns whose headings, or whose words, state a rule."""
    required = words.REQUIRED + words.EXISTING * (noun == "site")
    for column in table.free():
        heading = table.headings[column]
        if not table.sample(column):
            continue
        said = verdicts(table, column, noun)
        marked = not {"yes", "no"}.isdisjoint(said.values()) and (
            are_marks(said) or not table.is_numeric(column)
        )
        if words.says(heading, words.NEEDS):
            table.assign(column, "needs")
        elif words.says(heading, words.EXCLUDES) and not are_marks(said):
            table.assign(column, "excludes")
        elif is_status(said) or (marked and words.says(heading, required)):
            table.assign(column, "required")
        elif are_marks(said) and words.says(heading, words.FORBIDDEN):
            table.assign(column, "excludes")
        elif are_marks(said) and words.says(heading, words.CANDIDATE):
            table.assign(column, "candidate")


def all_rules(tables: list[Table], roster: Roster) -> list[Rule]:
    """The rules of the tables whose rows speak of members, and then those of the flags."""
    readers = {"required": _statuses, "candidate": _statuses, "needs": _needs, "excludes": _exclusions}
    rules = [
        rule
        for table in tables
        for column in table.having(*readers)
        for rule in readers[table.roles[column]](table, column, roster)
    ]
    return rules + flag_rules(tables[0].survey.options, roster, partial(_groups, tables, roster.noun))


def admitted(table: Table, column: int, noun: str) -> list[bool]:
    """For each row, whether a column with the role `candidate` lets it be chosen."""
    said = {cell: verdict(cell, noun) for cell in set(table.cells(column))}
    good = {"yes", "required", "optional", "site", "current"}
    if good.isdisjoint(said.values()):  # then only those that are out are marked
        good = {"", "?"}
    elif {"", "yes", "no"} <= set(said.values()) and column not in table.given:
        table.doubt(column, "some cells are empty; if that means no, name the column's role", "candidate")
    return [said[cell] in good for cell in table.cells(column)]


def _filled(table: Table, column: int) -> list[tuple[int, Row, str]]:
    """The member, the row and the cell, for each cell that says something."""
    entries = zip(table.members or (), table.rows, table.cells(column), strict=False)
    filled = [(member, row, cell) for member, row, cell in entries if cell and member is not None]
    for _, row, _ in filled:
        check_calculated(table, row, column)
    return [entry for entry in filled if not words.is_missing(entry[2])]


def _statuses(table: Table, column: int, roster: Roster) -> list[Rule]:
    role, found = table.roles[column], defaultdict(list)
    rules: list[Rule] = []
    said = {cell: verdict(cell, roster.noun) for cell in set(table.cells(column))}
    for member, row, cell in _filled(table, column):
        if cell.isdecimal() and said[cell] == "?" and table.having("quantity"):
            name = f"the quantity of {roster.names[member] if roster.names else member}"
            rules.append(Total({member: 1}, at_least=int(cell[:18]), name=name))
        elif said[cell] in ("?", "current") and column not in table.given and role == "required":
            fault = f"{quoted(cell)} is neither yes nor no; if it means no, name the column's role"
            table.doubt(column, fault, role, row)
            break
        else:
            found[said[cell]].append(member)
    required, barred = found["required"], found["forbidden"] + found["withdrawn"]
    if role == "required":
        # Beside "Closed" alone, "Open" only says that a site can be used.
        required += found["yes"] + found["current"] * bool(found["optional"] or not found["withdrawn"])
    else:
        rows = zip(table.members or (), admitted(table, column, roster.noun), strict=False)
        barred = [member for member, allowed in rows if member is not None and not allowed]
    for members, rule, state in (required, Require, "required"), (barred, Forbid, "ruled out"):
        if members := list(dict.fromkeys(members)):
            rules.append(rule(*members))
            _remark(table, column, f"{len(members):,} {state}")
    if found["?"] and not rules and role == "required":
        raise table.refusal(table.header, column, "no cell of this column says yes or 'required'")
    return rules


def _references(table: Table, column: int, roster: Roster) -> list[tuple[int, list[int]]]:
    found = []
    for member, row, cell in _filled(table, column):
        if verdict(cell, "") == "no" and not roster.find(cell):
            continue
        try:
            found.append((member, [roster.one(name) for name in roster.split(cell)]))
        except InputError as error:
            table.doubt(column, f"{error}", "ignore", row)
            return []
    return [(member, others) for member, others in found if others]


def _needs(table: Table, column: int, roster: Roster) -> list[Rule]:
    found = _references(table, column, roster)
    if words.says(table.headings[column], words.NEEDED_BY):
        _remark(table, column, f"those named need the row, on {len(found):,} of the rows")
        return [Needs(other, member) for member, others in found for other in others]
    _remark(table, column, f"on {len(found):,} of the rows")
    return [Needs(member, *others) for member, others in found]


def _exclusions(table: Table, column: int, roster: Roster) -> list[Rule]:
    """Other members' names; or marks on those that are out; or a label that alternatives share."""
    filled, said = _filled(table, column), verdicts(table, column, roster.noun)
    named = any(roster.find(name) for _, _, cell in filled for name in roster.split(cell))
    heading = table.headings[column]
    grouped = words.has(heading, (*words.GROUP, *words.ALTERNATIVES[:4], "set"))
    if are_marks(said) and not grouped and (not named or not words.says(heading, words.EXCLUDES)):
        barred = [member for member, _, cell in filled if said[cell] == "yes"]
        _remark(table, column, f"{len(barred):,} ruled out")
        return [Forbid(*barred)] if barred else []
    shared = _labelled(table, column)
    if grouped:
        shared = {label: members for label, members in shared.items() if verdict(label, "") != "no"}
    if (grouped or not named) and shared and all(len(members) > 1 for members in shared.values()):
        _remark(table, column, "at most one of each label")
        return [Pick(list(members), at_most=1, name=label) for label, members in shared.items()]
    pairs = {
        tuple(sorted((a, b))) for a, others in _references(table, column, roster) for b in others if a != b
    }
    _remark(table, column, f"{len(pairs):,} pair{'s' * (len(pairs) != 1)}")
    return [Pick(list(pair), at_most=1) for pair in sorted(pairs)]


def _groups(tables: list[Table], noun: str, name: str) -> Groups:
    """The group with this label, in any column of text; or each group of the column with this heading."""
    wanted = loosely(name)
    columns = [(t, c) for t in tables for c in (*t.having("group"), *t.free())]
    found: list[tuple[Table, int, Any]] = [
        (table, column, {label: members})
        for table, column in columns
        if table.roles.get(column) == "group" or not table.is_numeric(column)
        for label, members in _labelled(table, column, wanted).items()
    ]
    for surer in (lambda t, c: c in t.having("group"), lambda t, c: words.has(t.headings[c], words.GROUP)):
        found = [entry for entry in found if surer(*entry[:2])] or found
    if len(found) > 1:
        table, column, _ = found[0]
        rivals = listed([other.title(at) for other, at, _ in found])
        table.doubt(column, f"more than one column has the group {quoted(name)}: {rivals}", "group")
    for table, column in [] if found else columns:
        if table.position(name) == column:
            groups, heading = _labelled(table, column), table.headings[column]
            if are_marks(said := verdicts(table, column, noun)):
                groups = {
                    heading: [member for member, _, cell in _filled(table, column) if said[cell] == "yes"]
                }
            found = [(table, column, groups)]
    if not found:
        labels = (cell for table, column in columns for cell in dict.fromkeys(table.cells(column)))
        if wanted != "all":
            raise InputError(f"no group is named {quoted(name)}{nearest(name, labels)}")
        return {}
    found[0][0].assign(found[0][1], "group")
    return found[0][2]


def _labelled(table: Table, column: int, wanted: str | None = None) -> dict[str, list[int]]:
    """The members under each label, or under the `wanted` one; "PG/SG" is then two labels."""
    groups: dict[str, list[int]] = defaultdict(list)
    spelling: dict[str, str] = {}
    for member, _, cell in _filled(table, column):
        labels = [cell] if wanted is None else [cell, *map(str.strip, re.split("[/,;|]", cell))]
        if label := next((label for label in labels if wanted in (None, loosely(label))), None):
            groups[spelling.setdefault(loosely(label), label)].append(member)
    return dict(groups)


def _remark(table: Table, column: int, remark: str) -> None:
    table.remarks[column] = ", ".join(filter(None, (table.remarks.get(column), remark)))
