"""Items and sites by the names that users call them, and the rules that flags state about them."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats import FLAGS
from fga_deap.formats.instance import Options, folded, nearest, quoted, span
from fga_deap.problems.rules.statements import Forbid, Pick, Require, Rule

Groups = Mapping[str, Sequence[int]]


class Roster:
    """`count` members that are each a `noun`. They answer to their `names`, and then to any of `aliases`."""

    def __init__(
        self, noun: str, count: int, names: Sequence[str] | None, aliases: Sequence[Sequence[str]] = ()
    ) -> None:
        self.noun, self.count, self.names = noun, count, names
        self.labels = [names, *aliases] if names else list(aliases)

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for labels in reversed(self.labels):
            found = defaultdict(list)
            for position, name in enumerate(labels):
                found[_plain(name)].append(position)
            positions |= found
        positions.pop("", None)
        return positions

    def find(self, name: str) -> list[int]:
        """Those that answer to a name."""
        return self._positions.get(_plain(name), [])

    def one(self, name: Any) -> int:
        """The one that is meant. A whole number is a 0-based position, as are digits if none has a name."""
        found = self.find(str(name))
        if isinstance(name, Integral) or (not self.labels and re.fullmatch("[0-9]{1,18}", str(name))):
            found = [int(name)] * (0 <= int(name) < self.count)
        if len(found) > 1:
            raise InputError(f"{len(found):,} {self.noun}s are named {quoted(name)}")
        if not found:
            hint = (
                nearest(str(name), self.names) if self.names else f"; they are numbered 0 to {self.count - 1}"
            )
            raise InputError(f"no {self.noun} is named {quoted(name)}{hint}")
        return found[0]

    def split(self, cell: str) -> list[str]:
        """The names in a list such as "A, B and C", though a name may itself hold a comma or an "and"."""
        names = [cell]
        for separator in (r"[;|\n]", ",", r" and |[&+/]"):
            parts = ([name] if self.find(name) else re.split(separator, name) for name in names)
            names = [name.strip() for part in parts for name in part if name.strip()]
        spaced = [word for name in names for word in ([name] if self.find(name) else name.split())]
        return spaced if all(map(self.find, spaced)) else names


def flag_rules(options: Options, roster: Roster, groups: Callable[[str], Groups]) -> list[Rule]:
    """The rules of --require, --forbid and --pick; `groups` gives those that a name stands for."""
    rules: list[Rule] = []
    try:
        for option, rule in ("require", Require), ("forbid", Forbid):
            if names := getattr(options, option):
                rules.append(rule(*map(roster.one, names)))
        option = "picks"
        for name, count in (options.picks or {}).items():
            found = groups(str(name))
            if not found and folded(str(name)) != "all":
                raise InputError(f"no group is named {quoted(name)}")
            for title, members in (found or {"all": range(roster.count)}).items():
                rules.append(Pick(list(members), *span(name, count), name=title))
    except InputError as error:
        raise InputError(f"{option} ({FLAGS[option]}): {error}") from None
    return rules


def _plain(name: str) -> str:
    return folded(name).removesuffix(".0")  # pandas writes whole numbers so in a column with gaps
