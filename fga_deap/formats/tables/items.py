"""What both kinds of table with a row an item share: the profit, the names and the rules."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fga_deap.base.limits import MAX_ITEMS, check_size
from fga_deap.formats.instance import listed, nearest, quoted
from fga_deap.formats.roster import Roster
from fga_deap.formats.tables import words
from fga_deap.formats.tables.companions import join
from fga_deap.formats.tables.figures import numbers, rough
from fga_deap.formats.tables.leftovers import aliases, describes, leave_out, row_names
from fga_deap.formats.tables.limits import Limits
from fga_deap.formats.tables.marks import are_marks, verdicts
from fga_deap.formats.tables.numerals import measure, readings
from fga_deap.formats.tables.rules import all_rules, claim_rules
from fga_deap.formats.tables.table import Table
from fga_deap.formats.tables.totals import drop_totals
from fga_deap.problems.rules.statements import Rule, Total

_PROFITS = words.PROFIT + words.LIKE_PROFIT


def sure_profit(items: Table) -> int | None:
    """The column that the user calls the profit, or whose heading does. A player's "value" may be a price."""
    limited = {items.position(str(name)) for name in items.survey.options.capacities or ()}
    spare = [column for column in likely_profits(items) if column not in limited]
    among = [column for column in items.free() if not (spare and column in limited)]
    return items.claim("profit", lambda heading: words.key(heading) in words.PROFIT, among=among)


def likely_profits(items: Table) -> list[int]:
    """The free columns of numbers whose headings are like a profit's, the likeliest first."""
    headings = {c: items.headings[c] for c in items.figures()}
    found = [
        column
        for column, heading in headings.items()
        if words.has(heading, _PROFITS) and not words.has(heading, words.DESCRIPTIVE)
        if not words.has(heading, set(words.LIKE_RESOURCE) - set(words.PERIOD))
    ]
    present_values = [column for column in found if words.has(headings[column], ("npv", "present value"))]
    return present_values or sorted(found, key=lambda c: not words.has(headings[c], ("total", "score")))


def doubt_profit(items: Table, limited: Sequence[int]) -> None:
    """Refuse a table without a profit, and suggest the likeliest column."""
    fault = "no column is named 'profit', 'value' or the like"
    free = [column for column in items.figures() if column not in limited and not describes(items, column)]
    if not free:
        raise items.refusal(items.header, None, fault)
    free.sort(key=lambda at: items.sample(at)[0].endswith("%"))
    column = min(free, key=lambda at: words.has(items.headings[at], words.LIKE_RESOURCE + words.QUANTITY))
    message = str(items.refusal(items.header, None, f"{fault}; is it {quoted(items.title(column))}?"))
    items.survey.doubt(message, columns={items.handle(column): "profit"})
    items.survey.settle()


def flagged(items: Table, option: str) -> dict[int, float]:
    """The limits of --capacity or --minimum, by column."""
    limits, headings = {}, [heading for heading in items.headings if heading]
    for name, limit in (getattr(items.survey.options, option) or {}).items():
        column = items.position(str(name))
        if column is None or items.roles.get(column) in ("ignore", "profit" * (option == "capacities")):
            others = [items.title(column) for column in items.figures()]
            flag = "capacities (--capacity)" if option == "capacities" else "minimums (--minimum)"
            fault = f"there is no one resource named {name!r}; the file has {listed(others)}"
            raise items.refusal(items.header, None, f"{flag}: {fault}{nearest(str(name), headings)}")
        if column in limits:
            raise items.refusal(items.header, column, f"{option}: two limits are given for this column")
        limits[column] = limit
    return limits


def suggested_limit(items: Table, column: int) -> int:
    """A limit to stand in a command until the user puts their own: half of all."""
    return round(max(rough(items, column)[items.sheet.mark or "."].clip(0).sum() / 2, 1))


def read_items(items: Table, limits: Limits, others: list[Table]) -> tuple[list[str] | None, list[Rule]]:
    """The names and the rules, once the columns of profits and resources have their roles."""
    survey = items.survey
    for column in limits.least:
        items.roles.setdefault(column, "resource")
        if column not in limits.most and items.roles[column] == "resource":
            items.remarks[column] = "a minimum only"
    claim_rules(items, "item")
    _claim_quantity(items)
    summed = items.having("profit", "resource", "quantity")
    drop_totals(
        items, sorted({*summed, *(c for c in items.figures() if not describes(items, c))}), limits.row
    )
    check_size("items", len(items.rows), MAX_ITEMS)
    names, items.members = row_names(items), range(len(items.rows))
    roster = Roster("item", len(items.rows), names, aliases(items))
    tables = [items, *join(others, roster)]
    flags_only = bool(survey.options.capacities) and limits.row is None and not items.having("capacity")
    rules = all_rules(tables, roster)
    for table in tables:
        leave_out(table, roster, partial(_without_limit, table, flags_only and table is items))
    survey.settle()
    for column, least in limits.least.items():
        rules.append(Total(numbers(items, column), at_least=least, name=items.title(column)))
    return names, rules


def _claim_quantity(items: Table) -> None:
    def counts(column: int) -> bool:
        whole = all(cell.removesuffix(".0").isdecimal() for cell in items.sample(column))
        return whole and not (are_marks(verdicts(items, column, "")) and items.is_label(column))

    def most(heading: str) -> bool:
        rest = " ".join(word for word in words.phrase(heading).split() if word not in ("max", "maximum"))
        return words.says(rest, words.QUANTITY) or set(rest.split()) in (
            {q, "available"} for q in words.QUANTITY
        )

    among = [column for column in items.figures() if counts(column)]
    if items.claim("quantity", most, among=among) is not None:
        for column in among:
            heading = items.headings[column]
            least = words.says(heading, words.MINIMUM) or (
                words.has(heading, words.MINIMUM) and words.has(heading, words.QUANTITY)
            )
            if least and column in items.free():
                items.assign(column, "required")


def _rate_of(items: Table, column: int) -> str | None:
    """The profit's heading, if the profit is only this column over a resource, as points a dollar are."""
    for profit in set(items.having("profit")) - set(items.given):
        for resource in items.having("resource") if len(items.rows) > 2 else ():
            rate, gain, cost = (rough(items, at)["."] for at in (profit, column, resource))
            scales = (rate * cost)[gain != 0] / gain[gain != 0]
            if len(scales) > 2 and np.ptp(cost) and np.allclose(scales, np.median(scales), rtol=0.03):
                return items.title(profit)
    return None


def _without_limit(items: Table, flags_only: bool, column: int) -> tuple[str, str] | None:
    """An export has many figures, and its user names those with limits. A model has a limit for each."""
    title, sample = items.title(column), items.sample(column)
    flag = quoted(f"{items.handle(column)}=LIMIT")
    if words.is_limit(title) and len(set(sample)) == 1 and measure(sample[0]).readings:
        return (
            f"{quoted(title)} looks like a limit, but does not say of what: give it with --capacity",
            "ignore",
        )
    if words.has(title, _PROFITS) and (rate := _rate_of(items, column)):
        return (
            f"{quoted(rate)} is {quoted(title)} for each unit of a resource; which is the 'profit'?",
            "profit",
        )
    counted = words.has(title, words.QUANTITY) or words.phrase(title).partition(" ")[0] in ("max", "maximum")
    if counted and all(map(str.isdecimal, sample)) and not items.having("quantity"):
        return f"{quoted(title)} may be the 'quantity' of each item, or a resource with no limit", "quantity"
    alike = words.LIKE_RESOURCE + words.CAPACITY + words.LIKE_CAPACITY + words.MINIMUM + words.REQUIRED
    if flags_only and not words.has(title, alike) and items.headings[column] and not readings(title):
        return None
    return f"{quoted(title)} has no capacity: if it is a resource, give --capacity {flag}", "ignore"
