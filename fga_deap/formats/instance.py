"""What every reader is given, and what it gives back."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from fga_deap.base.errors import InputError, whole_number
from fga_deap.formats import FLAGS, FORMATS, ROLES
from fga_deap.problems.pmedian.places.geometry import ROUNDINGS
from fga_deap.problems.problem import Problem

_EXAMPLES = {
    "capacities": "names to limits, as in {'budget': 130}",
    "minimums": "names to limits, as in {'jobs': 40}",
    "columns": "headings to roles, as in {'Orders': 'demand'}",
    "picks": "groups to counts, as in {'Roof': 1, 'Heating': (0, 1)}",
}


class Instance(NamedTuple):
    """One problem in a file. It is built on request, since a file may hold many."""

    build: Callable[[], Problem]
    label: str = ""


@dataclass(frozen=True)
class Options:
    """What the user adds to a file, or overrides in it."""

    p: int | None = None
    rounding: str | None = None
    capacities: Mapping[str, Any] | None = None
    columns: Mapping[str, str] | None = None
    require: Any = None
    forbid: Any = None
    minimums: Mapping[str, Any] | None = None
    picks: Mapping[str, Any] | None = None
    max_distance: float | None = None
    format: str | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in FORMATS:
            raise InputError(f"format must be one of {', '.join(FORMATS)}, not {self.format!r}")
        if self.p is not None:
            whole_number("p", self.p, 1)
        if self.rounding is not None and self.rounding not in ROUNDINGS:
            raise InputError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {self.rounding!r}")
        for option, example in _EXAMPLES.items():
            if not isinstance(getattr(self, option), Mapping | None):
                raise InputError(f"{option} must map {example}")
        for name, limit in (self.capacities or {}).items():
            _check_number(f"the capacity of {name!r}", limit, 0)
        for name, limit in (self.minimums or {}).items():
            _check_number(f"the minimum of {name!r}", limit)
        if self.max_distance is not None:
            _check_number("the maximum distance", self.max_distance, 0)
        for heading, role in (self.columns or {}).items():
            if role not in ROLES:
                raise InputError(f"the role of {heading!r} must be one of {', '.join(ROLES)}, not {role!r}")
        for group, count in (self.picks or {}).items():
            span(group, count)
        for option in ("require", "forbid"):  # one name is a list of one
            given = getattr(self, option)
            single = isinstance(given, str) or not isinstance(given, Iterable)
            object.__setattr__(self, option, () if given is None else (given,) if single else tuple(given))

    def allow(self, content: str, *allowed: str) -> None:
        """Refuse p, rounding and capacities, unless `allowed`, as of no use for this `content`."""
        self.refuse(content, *(option for option in ("p", "rounding", "capacities") if option not in allowed))

    def refuse(self, content: str, *options: str) -> None:
        """Refuse any of `options` that is given."""
        for option in options:
            if getattr(self, option) not in (None, (), {}):
                raise InputError(f"{option} ({FLAGS[option]}) does not apply to {content}")

    def medians(self, stated: Any = None) -> int:
        """The user's p, else the one that the file states."""
        if self.p is None and stated is None:
            raise InputError("the file does not say how many sites to open: give p (-p)")
        return stated if self.p is None else self.p

    def limits(self, noun: str, names: Sequence[str], stated: Sequence[Any]) -> list[Any]:
        """The `stated` capacity of each of `names`, unless the user gave another."""
        limits = list(stated)
        for name, limit in (self.capacities or {}).items():
            position = position_of(str(name), names)
            if position is None:
                fault = f"there is no one {noun} named {name!r}; the file has {listed(names)}"
                raise InputError(f"capacities (--capacity): {fault}")
            limits[position] = limit
        return limits


def _check_number(what: str, value: Any, least: float = -math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise InputError(f"{what} must be a number, not {value!r}")
    rough = float(Decimal(value) if isinstance(value, int) else value)
    if not math.isfinite(rough) or rough < least:
        raise InputError(f"{what} must be finite{' and at least 0' * (least == 0)}, not {value}")


def span(group: Any, count: Any) -> tuple[int, int | None]:
    """The least and the most to pick from a group, from a number or a pair in which None is no limit."""
    least, most = count if isinstance(count, tuple | list) and len(count) == 2 else (count, count)
    least = whole_number(f"the count of {group!r}", 0 if least is None and most is not None else least)
    return least, None if most is None else whole_number(f"the greatest count of {group!r}", most, least)


def nearest(name: str, names: Iterable[str]) -> str:
    """The end of a message about an unknown name: the likeliest one meant, if any is close."""
    known = {folded(other): other for other in islice(names, 20_000)}
    close = get_close_matches(folded(name), known, 1)
    return f"; did you mean {quoted(known[close[0]])}?" if close else ""


def position_of(name: str, names: Sequence[str]) -> int | None:
    """The one of `names` that is meant: "budget" finds "Budget (EUR)", unless there is a "Budget" too."""
    for form in (folded, without_unit):
        found = [position for position, other in enumerate(names) if form(other) == form(name)]
        if len(found) == 1 and folded(name) in (folded(names[found[0]]), without_unit(name)):
            return found[0]
    return None


def without_unit(name: str) -> str:
    """A folded name, up to its first bracket."""
    return re.split(r"[(\[]", folded(name), maxsplit=1)[0].strip()


def folded(name: str) -> str:
    """A name without what people vary: letter case, spacing, and how accents are encoded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def loosely(name: str) -> str:
    """A folded name without a full stop at its end, which is often typed on some rows only."""
    return folded(name).rstrip(".") or name


def quoted(text: Any) -> str:
    """Something from a file, short and safe to print in a message."""
    shown = repr(text)
    return shown if len(shown) <= 50 else f"{shown[:46]}...{shown[-1]}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, for a message."""
    return ", ".join(map(quoted, names[:most])) + (", ..." if len(names) > most else "")
