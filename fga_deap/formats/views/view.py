"""What a kind of problem says of an answer, in shapes that any medium can show."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fga_deap.formats.views.chart import Chart
from fga_deap.formats.wording import Share, counted, number, some
from fga_deap.problems.records import Details
from fga_deap.problems.rules.statements import Total

Columns = dict[str, Sequence[Any]]

BEST_LEFT_OUT = 5


class Listing(NamedTuple):
    """A table whose first column holds names."""

    headings: list[str]
    rows: list[list[Any]]


class Grouping(NamedTuple):
    """Names under titles, such as the items in each knapsack."""

    noun: str
    groups: list[tuple[str, list[str]]]


class Usage(NamedTuple):
    """How much of a limit is used."""

    name: str
    load: float
    limit: float | None


Block = Listing | Grouping | str


class View(ABC):
    """A `solution` of a `problem`. Its members are the items or the sites."""

    measure = "total profit"
    member = "item"

    def __init__(self, problem: Any, solution: Sequence[Any]) -> None:
        self.problem, self.solution = problem, solution

    @cached_property
    def details(self) -> Details:
        """The problem's own records of the solution."""
        return self.problem.details(self.solution)

    @cached_property
    def units(self) -> np.ndarray:
        """How often each member is chosen."""
        return np.bincount(np.array(self.solution, np.int64), minlength=self.problem.rulebook.members.count)

    @abstractmethod
    def usages(self) -> list[Usage]:
        """Each limit and its load."""

    @abstractmethod
    def blocks(self) -> list[Block]:
        """The answer, in the order in which to show it."""

    @abstractmethod
    def data(self) -> tuple[Columns, Columns]:
        """The members' and the customers' own columns, for a problem that came from no table."""

    @abstractmethod
    def decisions(self) -> tuple[Columns, Columns]:
        """What the answer says of each member, and of each customer."""

    def chart(self) -> Chart | None:
        """The map, if the problem has coordinates."""
        return None

    def worth(self) -> tuple[np.ndarray, np.ndarray] | None:
        """Each item's share of the limits and its profit, if the problem has items."""
        return None

    def name(self, member: int) -> str:
        """What a member is called."""
        return called(self.member, member, self.problem.names)

    def changes(self, best: "View") -> str:
        """How this answer differs from the best."""
        more = self.units - best.units
        sides = [
            f"{word} {some([self._times(int(at), abs(more[at])) for at in np.flatnonzero(side)], 6)}"
            for word, side in (("with", more > 0), ("without", more < 0))
            if side.any()
        ]
        moved = sum(one != other for one, other in zip(self.solution, best.solution, strict=False))
        return "; ".join(sides) or f"{counted(moved, self.member)} elsewhere"

    def totals(self) -> list[Block]:
        """What each `Total` among the rules comes to."""
        rows, position = [], self.problem.rulebook.members.position
        for index, rule in enumerate(self.problem.rules):
            if isinstance(rule, Total):
                amounts = rule.amounts.items() if isinstance(rule.amounts, dict) else enumerate(rule.amounts)
                total = sum(amount * int(self.units[position(member)]) for member, amount in amounts)
                rows.append([rule.name or f"rule {index}", round(total, 9), rule.at_least, rule.at_most])
        return [Listing(["Total", "Sum", "At least", "At most"], rows)] if rows else []

    def _times(self, member: int, count: int) -> str:
        return f"{number(count)} x " * bool(count > 1) + self.name(member)


def called(noun: str, index: int, names: Sequence[str] | None) -> str:
    """A name, or else a noun and a 0-based number."""
    return (names[index] if names else "") or f"{noun} {index}"


def loads(noun: str, usages: list[Usage]) -> Listing:
    """The table of limits and their use."""
    rows = [[*usage, Share(usage.load / usage.limit) if (usage.limit or 0) > 0 else None] for usage in usages]  # type: ignore[operator]
    return Listing([noun, "Load", "Limit", "Used"], rows)


def best_of(profits: np.ndarray, left_out: np.ndarray) -> list[int]:
    """The few most profitable of the items left out."""
    return left_out[np.argsort(-profits[left_out], kind="stable")[:BEST_LEFT_OUT]].tolist()
