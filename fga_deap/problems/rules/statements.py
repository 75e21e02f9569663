"""The rules that a user states. A member is an item or a site, by its 0-based position or by its name."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from fga_deap.base.errors import InputError, whole_number
from fga_deap.problems import inputs

Member = int | str


class Rule:
    """What the five rules have in common."""

    __slots__ = ()


@dataclass(slots=True, init=False)
class Require(Rule):
    """Every one of these members must be chosen."""

    members: tuple[Member, ...]

    def __init__(self, *members: Member) -> None:
        self.members = _members("Require", members)


@dataclass(slots=True, init=False)
class Forbid(Rule):
    """None of these members may be chosen."""

    members: tuple[Member, ...]

    def __init__(self, *members: Member) -> None:
        self.members = _members("Forbid", members)


@dataclass(slots=True, init=False)
class Needs(Rule):
    """The first member may be chosen only together with all the others."""

    member: Member
    others: tuple[Member, ...]

    def __init__(self, member: Member, *others: Member) -> None:
        if not others:
            raise InputError(f"Needs({member!r}) does not say what is needed: write Needs(member, other)")
        self.member, self.others = _member("Needs", member), _members("Needs", others)


@dataclass(slots=True, init=False)
class Pick(Rule):
    """So many different members of a group are chosen. A conflict is `Pick([a, b], at_most=1)`.

    Messages call the group by its `name`.
    """

    members: tuple[Member, ...]
    at_least: int
    at_most: int | None
    name: str | None

    def __init__(
        self,
        members: Iterable[Member],
        at_least: int = 0,
        at_most: int | None = None,
        *,
        name: str | None = None,
    ) -> None:
        if type(members) is not list and not _is_group(members):
            raise InputError(f"Pick takes a list of members, as in Pick([a, b], at_most=1), not {members!r}")
        if isinstance(members, set | frozenset):  # whose order differs from one process to the next
            members = sorted(members, key=repr)
        self.members, self.name = _members("Pick", members), name
        self.at_least = _count("at_least", at_least or 0)
        self.at_most = None if at_most is None else _count("at_most", at_most)


@dataclass(slots=True, init=False)
class Total(Rule):
    """The amounts of what is chosen, a unit at a time, add up to at least or at most so much.

    `amounts` has a number of either sign for each member, or is a dict or Series by member, in which an
    absent member counts as 0. Messages call the total by its `name`.
    """

    amounts: tuple[float, ...] | dict[Member, float]
    at_least: float | None
    at_most: float | None
    name: str | None

    def __init__(
        self,
        amounts: Any,
        at_least: float | None = None,
        at_most: float | None = None,
        *,
        name: str | None = None,
    ) -> None:
        if at_least is None and at_most is None:
            raise InputError("a Total needs at_least or at_most")
        if name is None and hasattr(amounts, "iloc") and isinstance(getattr(amounts, "name", None), str):
            name = amounts.name
        what = "a Total" if name is None else f"the total {name!r}"
        keys = list(amounts) if isinstance(amounts, Mapping) else inputs.labels(amounts)
        if keys and hasattr(amounts, "iloc") and sorted(keys) == sorted(map(str, range(len(keys)))):
            keys = amounts.index.tolist()  # sorted or shuffled, but still numbered by position
        listed = list(amounts.values()) if isinstance(amounts, Mapping) else amounts

        def describe(index: int) -> str:
            return f"the amount of member {(keys[index] if keys else index)!r} in {what}"

        numbers = (
            [] if keys == [] else inputs.vector(f"the amounts of {what}", listed, describe, True).tolist()
        )
        if keys is None:
            self.amounts = tuple(numbers)
        else:
            self.amounts = dict(zip(_members("Total", keys), numbers, strict=True))
            if len(self.amounts) < len(keys):
                raise InputError(f"{what} gives a member two amounts")
        self.name = name
        self.at_least = _limit(f"at_least of {what}", at_least, -float("inf"))
        self.at_most = _limit(f"at_most of {what}", at_most, float("inf"))


def _is_group(value: Any) -> bool:
    return (
        isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0
    )


def _member(rule: str, member: Any) -> Member:
    if isinstance(member, str):
        return str(member)
    if isinstance(member, Integral) and not isinstance(member, bool):
        return int(member)
    hint = f"; to give a list, write {rule}(*members)" if _is_group(member) and rule != "Pick" else ""
    raise InputError(f"a member of {rule} is a position or a name, not {member!r:.60}{hint}")


def _members(rule: str, members: Iterable[Any]) -> tuple[Member, ...]:
    return tuple([each if type(each) in (int, str) else _member(rule, each) for each in members])


def _count(name: str, value: Any) -> int:
    if type(value) is int and value >= 0:
        return value
    return whole_number(
        f"{name} of a Pick", int(value) if isinstance(value, float) and value % 1 == 0 else value
    )


def _limit(what: str, value: Any, none: float) -> float | None:
    if value is None or (isinstance(value, float) and value == none):
        return None
    if inputs.is_sequence(value) or isinstance(value, bool):
        raise InputError(f"{what} must be a number, not {value!r:.60}")
    return inputs.vector(what, [value], lambda _: what, signed=True).item()
