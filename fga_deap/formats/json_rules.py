"""Rules as JSON: an object each, under the rule's name in small letters."""

from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats.instance import folded, quoted
from fga_deap.problems.rules.statements import Forbid, Needs, Pick, Require, Rule, Total

_LIMITS = ("at_least", "at_most", "name")
_OPTIONS = {"require": (), "forbid": (), "needs": (), "pick": _LIMITS, "total": (*_LIMITS, "of")}


def rules_from(listed: Any) -> list[Rule]:
    """The rules of an instance's "rules"."""
    if not isinstance(listed, list):
        raise InputError('"rules" must be a list such as [{"require": ["Roof"]}]')
    rules = []
    for index, given in enumerate(listed):
        try:
            rules.append(_rule(given))
        except InputError as error:
            raise InputError(f"rule {index}: {error}") from None
    return rules


def _rule(given: Any) -> Rule:
    options = {folded(key): value for key, value in given.items()} if isinstance(given, dict) else {}
    kinds = options.keys() & _OPTIONS
    if len(kinds) != 1:
        raise InputError(
            f"a rule is an object with one of the keys {', '.join(_OPTIONS)}, not {quoted(given)}"
        )
    content = options.pop(kind := kinds.pop())
    for key in sorted(options.keys() - _OPTIONS[kind]):
        known = f"; it takes {', '.join(_OPTIONS[kind])}" if _OPTIONS[kind] else ""
        raise InputError(f'"{kind}" has no key {quoted(key)}{known}')
    if not isinstance(options.get("name"), str | None):
        raise InputError(f'"name" must be text, not {quoted(options["name"])}')
    if kind == "total":
        return _total(content, **options)
    members = content if isinstance(content, list) else [content]
    if kind == "pick":
        return Pick(members, **options)
    if kind == "needs" and len(members) < 2:
        raise InputError('"needs" lists a member, and then the others that it needs')
    return (
        Needs(*members) if kind == "needs" else Require(*members) if kind == "require" else Forbid(*members)
    )


def _total(amounts: Any, of: Any = None, **options: Any) -> Total:
    numbers = amounts.values() if isinstance(amounts, dict) else amounts
    if not isinstance(amounts, list | dict) or bool in map(type, numbers):
        raise InputError('"total" holds numbers: a list of them, or an object by name')
    if of is not None:
        members = Pick(of).members
        if isinstance(amounts, dict) or not len(amounts) == len(members) == len(set(members)):
            raise InputError('"of" lists a different member for each number in "total"')
        amounts = dict(zip(members, amounts, strict=True))
    return Total(amounts, **options)


def rule_fields(rule: Rule) -> dict[str, Any]:
    """A rule as `rules_from` takes it back."""
    if isinstance(rule, Require | Forbid):
        return {"require" if isinstance(rule, Require) else "forbid": rule.members}
    if isinstance(rule, Needs):
        return {"needs": (rule.member, *rule.others)}
    fields: dict[str, Any]
    if isinstance(rule, Pick):
        fields = {"pick": rule.members, "at_least": rule.at_least or None}
    else:
        assert isinstance(rule, Total)
        fields = {"total": rule.amounts, "at_least": rule.at_least}
        if isinstance(rule.amounts, dict) and int in map(type, rule.amounts):  # JSON's keys can only be text
            fields |= {"total": list(rule.amounts.values()), "of": list(rule.amounts)}
    fields |= {"at_most": rule.at_most, "name": None if rule.name is None else str(rule.name)}
    return {key: value for key, value in fields.items() if value is not None}
