"""Numbers as people write them: 1,234.5 and 1.234,5 and 1 234,5 and $1,200 and 8.9M and 3 FTE."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

Number = int | float
Readings = dict[str, Number]  # a cell's value under each decimal mark that can explain it

_CURRENCY = "$€£¥₹"
_AMOUNT = re.compile(rf"([-+]?)[{_CURRENCY}]? ?([-+]?)(.*?) ?[{_CURRENCY}]?", re.DOTALL)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SPELLINGS = _FULL_WIDTH | str.maketrans("\u2212\u2013\u2019", "--'")
_PLAIN_DECIMAL = re.compile(r"-?[0-9]++\.(?![0-9]{3}$)[0-9]++")
_LONGEST = 100  # characters in a number
_POWERS = {"k": 3, "K": 3, "thousand": 3, "M": 6, "MM": 6, "mn": 6, "Mio": 6, "million": 6, "B": 9, "bn": 9}
_MEASURE = re.compile(
    r"(?:(?P<code>EUR|USD|GBP|CHF|INR|CAD|AUD|JPY|CNY|SEK|NOK|DKK|PLN|ZAR|Rs\.?|[A-Z]{1,2}\$) ?)?"
    rf"(?P<number>[^A-Za-z]*\d) ?(?:(?P<power>{'|'.join(_POWERS)})\b ?)?[{_CURRENCY}]?"
    r"(?P<unit>%|° ?[NSEW]?|[^\W\d_]{1,12}(?:[-/][^\W\d_]{1,8})?[23]?\.?)?"
)


def _style(mark: str, groups: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{groups} '])(?:[0-9]{{3}}(?P=gap))*[0-9]{{3}}"
    lakhs = rf"[1-9][0-9]?(?:[{groups}][0-9]{{2}})+[{groups}][0-9]{{3}}" if mark == "." else "(?!)"
    return re.compile(
        rf"(?=[{mark}]?[0-9])(?P<whole>{grouped}|{lakhs}|[0-9]*)"
        rf"(?P<rest>(?:[{mark}][0-9]*)?(?:[eE][-+]?[0-9]+)?)"
    )


_STYLES = {".": _style(".", ","), ",": _style(",", ".")}


class Stored(str):
    """The text of a number that a workbook stores as a number, and that is therefore never in doubt."""


class Uncalculated(str):
    """The text of a formula that a workbook stores without its result."""


class Measure(NamedTuple):
    """A cell as `readings` x 10 ** `power`, in a `unit`."""

    readings: Readings
    power: int = 0
    unit: str = ""


def measure(cell: str) -> Measure:
    """What a cell may mean that has more than a number: "790k", "EUR 5", "3 FTE", the accountant's "(40)"."""
    if (found := readings(cell)) or len(cell) > _LONGEST:
        return Measure(found)
    match = _MEASURE.fullmatch(f"-{cell[1:-1]}" if cell[:1] + cell[-1:] == "()" else cell)
    if not match:
        return Measure({})
    found, unit = readings(match["number"]), match["unit"] or ""
    if unit == "m" and (match["code"] or any(sign in cell for sign in _CURRENCY)):
        return Measure(found, 6)
    unit = unit or match["code"] or ""
    return Measure(found, _POWERS.get(match["power"], 0), re.sub(r"(?<=..)s$", "", unit.lower().rstrip(".")))


def scaled(value: Number, power: int) -> Number:
    """`value` x 10 ** `power`, without the error of a product of floats."""
    if not power or isinstance(value, int):
        return value * 10**power
    return float(Decimal(repr(value)).scaleb(power))


def readings(cell: str) -> Readings:
    """What a cell may mean; empty if it is no number."""
    if len(cell) > _LONGEST:
        return {}
    if cell.isascii() and cell.isdigit():
        return dict.fromkeys(_STYLES, int(cell))
    if isinstance(cell, Stored):
        return dict.fromkeys(_STYLES, float(cell))
    if _PLAIN_DECIMAL.fullmatch(cell):
        return {".": float(cell)}
    amount = _AMOUNT.fullmatch(cell.translate(_SPELLINGS))
    if not amount or (amount[1] and amount[2]):
        return {}
    sign, found = amount[1] or amount[2], {}
    for mark, style in _STYLES.items():
        if match := style.fullmatch(amount[3]):
            text = sign + re.sub(r"\D", "", match["whole"]) + match["rest"].replace(",", ".")
            found[mark] = float(text) if match["rest"] else int(text)
    return found


def in_doubt(found: Readings) -> bool:
    """Whether a cell has two meanings, as 1,234 has."""
    return len(found) == 2 and found["."] != found[","]


def proven_mark(cells: Iterable[Readings]) -> str | None:
    """The decimal mark that cells such as 1,5 prove, unless others contradict them."""
    marks = {next(iter(found)) for found in cells if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def customary_mark(column: Sequence[str], custom: str | None) -> str | None:
    """The `custom` mark that goes with a file's delimiter, where the look of a column bears it out.

    A spreadsheet prints a trailing zero either after every decimal or after none. So 1,200 beside 950 has a
    thousands mark, and so has an amount of money.
    """
    doubtful = [cell for cell in column if in_doubt(readings(cell))]
    money = any(sign in cell for cell in doubtful for sign in _CURRENCY)
    padded = any(cell.endswith("0") for cell in doubtful)
    small = any(cell.isdigit() and len(cell) < 4 and cell != "0" for cell in column)
    as_thousands = money or (padded and small)
    return custom if custom and all((custom not in cell) == as_thousands for cell in doubtful) else None
