"""What every reader is given, and what it gives back."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

from fga_deap.base.errors import InputError, whole_number
from fga_deap.problems.pmedian.places.geometry import ROUNDINGS
from fga_deap.problems.problem import Problem

_FLAGS = {"p": "-p", "rounding": "--rounding", "capacities": "--capacity"}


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

    def __post_init__(self) -> None:
        if self.p is not None:
            whole_number("p", self.p, 1)
        if self.rounding is not None and self.rounding not in ROUNDINGS:
            raise InputError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {self.rounding!r}")
        if self.capacities is not None and not isinstance(self.capacities, Mapping):
            raise InputError("capacities must map names to limits, as in {'budget': 130}")
        for name, limit in (self.capacities or {}).items():
            if isinstance(limit, bool) or not isinstance(limit, Real | Decimal):
                raise InputError(f"the capacity of {name!r} must be a number, not {limit!r}")
            if not 0 <= float(Decimal(limit) if isinstance(limit, int) else limit) < math.inf:
                raise InputError(f"the capacity of {name!r} must be finite and at least 0, not {limit}")

    def allow(self, content: str, *allowed: str) -> None:
        """Refuse any option but the `allowed`, as of no use for this `content`."""
        for option, flag in _FLAGS.items():
            if getattr(self, option) and option not in allowed:
                raise InputError(f"{option} ({flag}) does not apply to {content}")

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


def quoted(text: Any) -> str:
    """Something from a file, short and safe to print in a message."""
    shown = repr(text)
    return shown if len(shown) <= 50 else f"{shown[:46]}...{shown[-1]}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The first few names, for a message."""
    return ", ".join(map(quoted, names[:most])) + (", ..." if len(names) > most else "")
