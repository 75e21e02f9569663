"""Names and numbers as a person should see them."""

import math
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

# Control characters, line separators, lone surrogates, and the marks that reverse the direction of text.
_UNSAFE_CATEGORIES = ("Cc", "Cs", "Zl", "Zp")
_UNSAFE_DIRECTIONS = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")
_DIGITS = 6


class Share(float):
    """A fraction that is shown in percent."""


def harmless(text: str) -> str:
    """Text that cannot steer a terminal: such characters are spelt out, as in \\x1b."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(character) in _UNSAFE_DIRECTIONS
        or character in "\ufffe\uffff"
        else character
        for character in text
    )


def shown(cell: Any) -> str:
    """Any cell of a table as text."""
    if isinstance(cell, Share):
        return f"{100 * cell:.1f} %"
    return "-" if cell is None else harmless(cell) if isinstance(cell, str) else number(cell)


def number(value: float, rounding: Callable[[float], int] = round, digits: int = _DIGITS) -> str:
    """With thousands marks. Cents are kept; longer decimals are cut to `digits`, or to the whole part."""
    if not math.isfinite(value) or value == int(value):
        return f"{int(value):,}" if math.isfinite(value) else str(value)
    places = 2 if round(value, 2) == value else max(0, digits - 1 - math.floor(math.log10(abs(value))))
    if places > 12:
        return f"{value:.{digits}g}"
    text = f"{rounding(round(value * 10**places, 6)) / 10**places:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def counted(count: int, noun: str) -> str:
    """A number with its noun: "1 run", "2 runs"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def some(names: Sequence[str], most: int) -> str:
    """The first few names, and how many more there are."""
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)


def shortened(name: str, width: int) -> str:
    """Long names often differ only at their end, so the middle goes."""
    tail = width // 4
    return name if len(name) <= width else f"{name[: width - tail - 3]}...{name[-tail:]}"


def columns_wide(text: str) -> int:
    """How wide a terminal draws a text."""
    return sum(
        0 if unicodedata.combining(character) else 1 + (unicodedata.east_asian_width(character) in "WF")
        for character in text
    )
