"""Further tables, beneath the main one or on other sheets: limits, and more columns for the same names."""

from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.leftovers import name_column
from fga_deap.formats.tables.rules import ROLES, claim_rules
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals


def limits_table(items: Table, others: list[Table], has_limits: bool) -> Table | None:
    """The table that lists resources or knapsacks with their limits. It is then in use."""
    for table in others:
        beneath, headings = (
            table.sheet is items.sheet and table.header > items.header,
            [table.headings[c] for c in table.figures()],
        )
        fleet = any(words.has(text, words.FLEET) for text in (table.sheet.title, table.headings[0]))
        shared = fleet and any(
            items.position(heading) is not None or words.has(heading, words.PAYLOAD) for heading in headings
        )
        if not (shared or table.having("capacity") or any(map(words.is_limit, table.headings[1:]))):
            continue
        if has_limits and beneath:
            raise table.refusal(table.header, None, "capacities are given both here and in a row above")
        flags = items.survey.options.capacities or ()
        if beneath or not (has_limits or (fleet and any(items.position(str(n)) is not None for n in flags))):
            table.used = True
            return table
    return None


def owners_in(table: Table, roster: Roster) -> list[int | None] | None:
    """Whom each row speaks of, by the first column that mostly holds the roster's names."""
    for column in sorted({*table.having("name", roster.noun), *table.free()}):
        cells = table.sample(column)
        named = table.is_label(column) or column in table.roles or words.is_code(table.headings[column])
        if (named or not table.is_numeric(column)) and 2 * sum(map(bool, map(roster.find, cells))) > len(
            cells
        ):
            drop_totals(table, [c for c in table.figures() if c != column])
            table.assign(column, "name")
            return [next(iter(roster.find(cell)), None) for cell in table.cells(column)]
    return None


def join(others: list[Table], roster: Roster) -> list[Table]:
    """The tables that state rules about the members by name. They are then in use."""
    joined = []
    for table in others:
        if table.used or (owners := owners_in(table, roster)) is None:
            continue
        claim_rules(table, roster.noun)
        if table.having(*ROLES):
            attach(table, owners, roster)
            table.members = owners
            joined.append(table)
    return joined


def attach(table: Table, owners: list[int | None], roster: Roster) -> None:
    """Put a table to use, and doubt each row of it that speaks of nobody."""
    table.used = True
    column = name_column(table) or 0
    for row, owner in zip(table.rows, owners, strict=True):
        if owner is None or len(roster.find(row.at(column))) > 1:
            try:
                roster.one(row.at(column))
            except ValueError as error:
                table.doubt_row(row, str(error), "ignore")
