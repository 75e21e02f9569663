"""Limits that are not in the unit, at the scale or of the sign of their column."""

import re
from typing import Any

from fga_deap.formats.instance import quoted
from fga_deap.formats.tables.figures import numbers, rough
from fga_deap.formats.tables.limits import Limits
from fga_deap.formats.tables.numerals import Number, measure
from fga_deap.formats.tables.table import Table

_FAR = 20  # times the column's total, past which a limit is surely at another scale
_SCALES = {
    1e3: re.compile(r"thousand|(?<![\d,.])000s?\b|[(\[$€£ ]k\b|\bk[$€£]|\b[kt](eur|usd|gbp)\b"),
    1e6: re.compile(r"million|\b(mio|mn|mln)\b|[$€£] ?mm?\b|\bm ?[$€£]|\bm(eur|usd|gbp)\b|(eur|usd|gbp) m\b"),
    1e9: re.compile(r"billion|\bbn\b|[$€£] ?b\b"),
}
_UNITS = (
    {
        "g": 1,
        "grams": 1,
        "oz": 28.349523125,
        "lb": 453.59237,
        "lbs": 453.59237,
        "kg": 1e3,
        "t": 1e6,
        "tonnes": 1e6,
    },
    {"s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60, "h": 3600, "hrs": 3600, "hours": 3600},
    {"ml": 1, "l": 1e3, "litres": 1e3, "liters": 1e3, "m3": 1e6},
    {"kb": 1, "mb": 1e3, "gb": 1e6, "tb": 1e9},
)


def check_limit(items: Table, limits: Limits, column: int) -> None:
    """Doubt a limit that cannot mean what it says, and offer the one that it is likely to mean."""
    limit, heading, label = limits.most[column], items.headings[column], limits.labels.get(column, "")

    def doubt(fault: str, option: str, meant: float) -> None:
        flagged = (
            name
            for name in getattr(items.survey.options, option) or ()
            if items.position(str(name)) == column
        )
        remedy = {next(flagged, items.handle(column)): _rounded(meant)}
        items.survey.doubt(str(items.refusal(items.header, column, fault)), **{option: remedy})

    if (ratio := _conversion(label, heading)) != 1:
        doubt(f"{quoted(label)} is in another unit than {quoted(heading)}", "capacities", limit * ratio)
        return
    sample = items.sample(column)
    power = max((measure(cell).power for cell in sample), default=0)
    ratio = 10**power if power else _scale(label) / _scale(heading)
    signed = all(cell[:1] in "-(\u22120" or "-" in cell for cell in sample)
    if limit <= 0 or (ratio == 1 and not signed):
        return
    amounts = rough(items, column)[items.proven_mark or "."]
    if amounts.max() <= 0 < -amounts.min():
        if column not in limits.least and column not in items.given:
            fault = (
                f"{quoted(heading)} has no positive cell, so its limit holds nothing back; are these outlays?"
            )
            doubt(fault, "minimums", -limit)
    elif ratio > 1 and limit < amounts[amounts > 0].min(initial=0 if not amounts.any() else float("inf")):
        doubt(
            f"the limit {limit} is less than any cell, such as {quoted(sample[0])}",
            "capacities",
            limit * ratio,
        )
    elif ratio < 1 and limit > _FAR * abs(amounts).sum() and column not in items.given:
        fault = f"the limit {limit} is far above the total of {quoted(heading)}; is it at the same scale?"
        doubt(fault, "capacities", limit * ratio)


def converted(table: Table, column: int, heading: str) -> list[Any]:
    """A column of limits in the unit of the column under `heading`, if each states its unit."""
    limits, ratio = list(numbers(table, column)), _conversion(table.headings[column], heading)
    if ratio == 1:
        return limits
    table.survey.notes.append(f"{quoted(table.title(column))} is converted to the unit of {quoted(heading)}.")
    return [_rounded(limit * ratio) for limit in limits]


def _rounded(value: float) -> Number:
    """A product without the error of floats."""
    value = float(f"{value:.12g}")
    return int(value) if value.is_integer() else value


def _scale(text: str) -> float:
    return next((scale for scale, pattern in _SCALES.items() if pattern.search(text.lower())), 1)


def _conversion(label: str, heading: str) -> float:
    """How many of the heading's units make one of the label's, if each ends with a unit of the same kind."""
    one, other = (("", *re.findall(r"[^\W_]+", text.lower()))[-1] for text in (label, heading))
    return next((units[one] / units[other] for units in _UNITS if one in units and other in units), 1)
