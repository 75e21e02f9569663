"""Instances as JSON: one object, or a list of them."""

import json
import math
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches
from functools import partial
from typing import Any

from fga_deap.base.errors import InputError, whole_number
from fga_deap.formats.instance import Instance, Options, folded, quoted
from fga_deap.formats.json_rules import rules_from
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack
from fga_deap.problems.pmedian.problem import PMedian
from fga_deap.problems.problem import Problem

_ANY_KIND = ("version", "kind", "name", "comment", "names", "rules")
_PACKING = ("profits", "weights", "capacities")
_KEYS = {
    "knapsack": (*_PACKING, "resources"),
    "multiple-knapsack": (*_PACKING, "knapsacks"),
    "p-median": ("p", "distances", "points", "demand", "customers", "rounding", "great_circle"),
}
# Version 2 added these, and "rules". Each goes to the constructor's keyword of the same name.
_ADDED = {
    "knapsack": ("quantities",),
    "multiple-knapsack": ("allowed", "resources"),
    "p-median": ("sites", "opening_costs", "capacities", "loads", "max_distance"),
}
_NUMBERS = (*_PACKING, "distances", "points", "demand", "quantities", *_ADDED["p-median"])
VERSION = 2
TOO_FAR = "inf"  # JSON has no number for it


def version_for(problem: Problem, keys: Iterable[str]) -> int:
    """The oldest version of the format that can hold a problem with these keys."""
    added = {*keys} & {*_ADDED[problem.kind], "rules"}
    return VERSION if problem.ruled or added else 1


def read_json(text: str, options: Options) -> list[Instance]:
    """The instances of a JSON text."""
    try:
        content = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        cause = "the file is cut short" if error.pos >= len(text.rstrip()) else error.msg.removesuffix(" at")
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {cause}") from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds a number of thousands of digits") from None
    objects = content if isinstance(content, list) else [content]
    if not objects or not all(isinstance(fields, dict) for fields in objects):
        raise InputError('the JSON must be an object with a "kind", or a list of such objects')
    return [Instance(partial(_build, fields, options), str(fields.get("name", ""))) for fields in objects]


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for key, count in Counter(folded(key) for key, _ in pairs).items():
        if count > 1:
            raise InputError(f"the key {quoted(key)} is given twice")
    return dict(pairs)


def _build(given: dict[str, Any], options: Options) -> Problem:
    fields = {folded(key): value for key, value in given.items() if value is not None}
    if whole_number('"version"', _whole(fields.get("version", VERSION)), 1) > VERSION:
        raise InputError(
            f"the file has format version {fields['version']}, and this fga-deap reads up to {VERSION}: "
            "upgrade fga-deap"
        )
    kind = folded(str(fields.get("kind")))
    if kind not in _KEYS:
        found = f"not {quoted(fields['kind'])}" if "kind" in fields else "and it is missing"
        raise InputError(f'"kind" must be one of {", ".join(_KEYS)}, {found}')
    known = (*_KEYS[kind], *_ADDED[kind], *_ANY_KIND)
    for key, value in fields.items():
        if key not in known:  # a misspelt "demand" would silently change the answer
            close = get_close_matches(key, known, 1)
            hint = f"did you mean {close[0]!r}?" if close else f"its keys are {', '.join(known)}"
            raise InputError(f"a {kind} has no key {quoted(key)}; {hint}")
        if key in _NUMBERS and _holds_boolean(value):
            raise InputError(f'"{key}" holds true or false where a number belongs')
    keywords = {key: fields[key] for key in ("names", *_ADDED[kind]) if key in fields}
    keywords |= {key: _with_infinity(keywords[key]) for key in keywords.keys() & _NUMBERS}
    if "rules" in fields:
        keywords["rules"] = rules_from(fields["rules"])
    if kind == "p-median":
        return _pmedian(fields, keywords, options)
    return _packing(kind, fields, keywords, options)


def _packing(kind: str, fields: dict[str, Any], keywords: dict[str, Any], options: Options) -> Problem:
    for key in _PACKING:
        if key not in fields:
            raise InputError(f'a {kind} needs "{key}"')
    for key in ("profits", "weights"):
        if not isinstance(fields[key], list):
            raise InputError(f'"{key}" must be a list')
    plural = _KEYS[kind][-1]
    capacities, labels = fields["capacities"], fields.get(plural)
    if isinstance(capacities, dict):
        labels = labels or list(capacities)
        if not isinstance(labels, list) or sorted(map(str, labels)) != sorted(capacities):
            raise InputError(f'the keys of "capacities" must be the names in "{plural}"')
        capacities = [capacities[str(label)] for label in labels]
    elif not isinstance(capacities, list):
        capacities = [capacities]
    if not isinstance(labels, list):
        options.allow(f'a {kind} that does not name its "{plural}"')
    elif any(isinstance(capacity, list | dict) for capacity in capacities):
        options.allow(f"a {kind} with several limits")
    elif len(labels) == len(capacities):
        options.allow(f"a {kind}", "capacities")
        capacities = options.limits(plural[:-1], [str(label) for label in labels], capacities)
    data = fields["profits"], fields["weights"], capacities
    if kind == "knapsack":
        return Knapsack(*data, resources=labels, **keywords)
    return MultipleKnapsack(*data, knapsacks=labels, **keywords)


def _pmedian(fields: dict[str, Any], keywords: dict[str, Any], options: Options) -> PMedian:
    if ("distances" in fields) == ("points" in fields):
        raise InputError('a p-median needs either "distances" or "points"')
    form, others = "points", [] if "sites" in fields else ["customers"]
    if "distances" in fields:
        form, others = "distances", ["rounding", "great_circle", "sites"]
    for key in others:
        if key in fields:
            raise InputError(f'"{key}" does not go with "{form}"')
    any_number = "opening_costs" in fields and "p" not in fields and options.p is None
    p, demand = None if any_number else options.medians(_whole(fields.get("p"))), fields.get("demand")
    if "customers" in fields:
        keywords["customers"] = fields["customers"]
    if isinstance(demand, dict):
        raise InputError('"demand" must be a list, in the order of the customers')
    if form == "distances":
        options.allow("a matrix of distances", "p")
        return PMedian(_with_infinity(fields[form]), p, demand, **keywords)
    options.allow("a p-median", "p", "rounding")
    great_circle = fields.get("great_circle", False)
    if not isinstance(great_circle, bool):
        raise InputError(f'"great_circle" must be true or false, not {quoted(great_circle)}')
    rounding = options.rounding or folded(str(fields.get("rounding", "none")))
    return PMedian.from_points(
        fields[form], p, demand, rounding=rounding, great_circle=great_circle, **keywords
    )


def _with_infinity(value: Any) -> Any:
    """A row or a table with numbers for `TOO_FAR`."""
    for row in [value, *value] if isinstance(value, list) else ():
        if isinstance(row, list) and TOO_FAR in row:
            row[:] = [math.inf if cell == TOO_FAR else cell for cell in row]
    return math.inf if value == TOO_FAR else value


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _holds_boolean(value: Any) -> bool:
    rows = list(value.values()) if isinstance(value, dict) else value if isinstance(value, list) else [value]
    return any(bool in map(type, row if isinstance(row, list) else [row]) for row in rows)
