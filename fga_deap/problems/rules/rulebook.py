"""A problem's rules as linear rows. This is the one place that says what each rule means."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError
from fga_deap.problems.rules.members import Members
from fga_deap.problems.rules.rows import Rows, numbers
from fga_deap.problems.rules.statements import Forbid, Needs, Pick, Require, Rule, Total

_Row = tuple[list[int], Sequence[float], float, bool]  # members, values, limit, and whether it is negated


class Rulebook:
    """Rules, checked against `count` members that have `names` and are each called a `noun`.

    The rows of `logic` count the members chosen and hold only 1 and -1; those of `totals` count units.
    """

    def __init__(
        self, rules: Iterable[Rule] | None, count: int, names: Sequence[str] | None = None, noun: str = "item"
    ) -> None:
        if isinstance(rules, Rule):
            rules = [rules]
        if isinstance(rules, str | dict) or not isinstance(rules, Iterable | None):
            raise InputError(
                f"rules must be a list such as [Require(0), Pick([1, 2], at_most=1)], not {rules!r:.60}"
            )
        self.rules = () if rules is None else tuple(rules)
        self.members = Members(count, names, noun)
        self.kinds = tuple(kind.__name__ for kind in dict.fromkeys(map(type, self.rules)))
        self.logic, self._logic_rules = self._gather(totals=False)
        self.totals, self._total_rules = self._gather(totals=True)

    def __bool__(self) -> bool:
        return bool(self.rules)

    @cached_property
    def required(self) -> np.ndarray:
        """Which members a `Require` names."""
        return self._named_by(Require)

    @cached_property
    def forbidden(self) -> np.ndarray:
        """Which members a `Forbid` names."""
        return self._named_by(Forbid)

    def rows(self, chosen: np.ndarray | None = None, units: np.ndarray | None = None) -> list[Rows]:
        """The rules over a model's variables: those that say whether a member is `chosen`, and its `units`.

        By default member j is variable j, and its units are its choice.
        """
        return [self.logic.over(chosen), self.totals.over(chosen if units is None else units)]

    def size(self) -> int:
        """How many coefficients the rows have."""
        return len(self.logic.columns) + len(self.totals.columns)

    def data(self) -> tuple[np.ndarray, ...]:
        """Everything about the rules that decides the answer; nothing if there are none."""
        blocks = self.rows() if self.rules else []
        return tuple(
            part for rows in blocks for part in (rows.starts, rows.columns, rows.values, rows.limits)
        )

    def check(self, units: np.ndarray) -> None:
        """Refuse a solution, given as the units of each member, that breaks a rule."""
        if self.rules:
            for rows, x in (self.logic, units > 0), (self.totals, units):
                for row in rows.broken(x)[:1]:
                    raise InputError(f"the solution breaks a rule: {rows.say(row)}")

    def _gather(self, totals: bool) -> tuple[Rows, np.ndarray]:
        starts, negated, origins = [0], [], []
        columns: list[int] = []
        values: list[float] = []
        limits: list[float] = []
        for index, rule in enumerate(self.rules):
            if isinstance(rule, Total) != totals:
                continue
            try:
                for members, amounts, limit, least in self._rows_of(rule):
                    columns += members
                    values += amounts
                    starts.append(len(columns))
                    limits.append(limit)
                    negated.append(least)
                    origins.append(index)
            except InputError as error:
                raise InputError(f"rule {index} ({type(rule).__name__}): {error}") from None
        label = self._say_total if totals else self._say_logic
        arrays = np.array(starts), np.array(columns, np.int64), numbers(values), numbers(limits)
        return Rows(*arrays, label, negated=np.array(negated, bool)), np.array(origins, np.int64)

    def _rows_of(self, rule: Any) -> Iterator[_Row]:
        position = self.members.position
        if isinstance(rule, Pick):
            group = list(dict.fromkeys(map(position, rule.members)))
            if rule.at_most is not None and rule.at_most < len(group):
                yield group, [1] * len(group), rule.at_most, False
            if rule.at_least:
                yield group, [-1] * len(group), -min(rule.at_least, len(group) + 1), True
        elif isinstance(rule, Needs):
            first = position(rule.member)
            yield from (
                ([first, other], (1, -1), 0, False) for other in map(position, rule.others) if other != first
            )
        elif isinstance(rule, Require):
            yield from (([member], (-1,), -1, True) for member in map(position, rule.members))
        elif isinstance(rule, Forbid):
            yield from (([member], (1,), 0, False) for member in map(position, rule.members))
        elif isinstance(rule, Total):
            amounts = {member: amount for member, amount in self._amounts(rule) if amount}
            if rule.at_most is not None:
                yield list(amounts), list(amounts.values()), rule.at_most, False
            if rule.at_least is not None:
                yield list(amounts), [-amount for amount in amounts.values()], -rule.at_least, True
        else:
            raise InputError(f"{rule!r:.60} is none of Require, Forbid, Needs, Pick and Total")

    def _amounts(self, rule: Total) -> Iterable[tuple[int, float]]:
        count, noun = self.members.count, self.members.noun
        if isinstance(rule.amounts, dict):
            positions = list(map(self.members.position, rule.amounts))
            if len(set(positions)) < len(positions):
                raise InputError(f"one {noun} has two amounts, by its name and by its position")
            return zip(positions, rule.amounts.values(), strict=True)
        if len(rule.amounts) != count:
            raise InputError(f"there are {len(rule.amounts)} amounts for {count} {noun}s")
        return enumerate(rule.amounts)

    def _named_by(self, kind: type[Require | Forbid]) -> np.ndarray:
        named = np.zeros(self.members.count, bool)
        rules = [rule for rule in self.rules if isinstance(rule, kind)]
        named[[self.members.position(member) for rule in rules for member in rule.members]] = True
        return named

    def _say_logic(self, row: int) -> str:
        rule, rows = self.rules[self._logic_rules[row]], self.logic
        group, called = rows.columns[rows.starts[row] : rows.starts[row + 1]].tolist(), self.members.called
        if isinstance(rule, Needs):
            return f"{called(group[0])} needs {called(group[1])}"
        if not isinstance(rule, Pick):
            return f"{called(group[0])} is {'required' if isinstance(rule, Require) else 'forbidden'}"
        whom = self.members.listed(group)
        whom = whom if rule.name is None else f"{rule.name} ({whom})"
        least = rows.limits[row] < 0
        return f"at least {rule.at_least} of {whom}" if least else f"at most {rule.at_most} of {whom}"

    def _say_total(self, row: int) -> str:
        index = self._total_rules[row]
        rule, negated = self.rules[index], self.totals.negated
        assert isinstance(rule, Total) and negated is not None
        side, limit = ("least", rule.at_least) if negated[row] else ("most", rule.at_most)
        what = f"the total of rule {index}" if rule.name is None else rule.name
        return f"{what} is at {side} {decimals.plain(decimals.as_typed(limit or 0))}"
