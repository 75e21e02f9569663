"""Tables of best known values. Only summaries read them: no solver sees one."""

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.formats.text import decode, load
from fga_deap.problems.problem import Problem

Table = str | os.PathLike[str] | Mapping[str, float]
Row = dict[str, Any]

_COLUMNS = {"resources": "constraints", "sites": "points"}  # what the tables call a problem's sizes


def best_known_values(tables: Table | Iterable[Table], problems: Iterable[Problem]) -> list[float | None]:
    """Each problem's value, from files or mappings; a row must agree with it in each size it gives."""
    named: dict[str, list[Row]] = {}
    for table in [tables] if isinstance(tables, str | os.PathLike | Mapping) else tables:
        for row in _rows(table):
            named.setdefault(row["instance"], []).append(row)
    return [_value(named.get(problem.name, []), problem) for problem in problems]


def _rows(table: Table) -> list[Row]:
    if isinstance(table, Mapping):
        return [{"instance": name, "best_known": _number(value, name)} for name, value in table.items()]
    try:
        reader = csv.DictReader(io.StringIO(decode(load(Path(table)))), skipinitialspace=True)
        if not {"instance", "best_known"} <= set(reader.fieldnames or ()):
            raise InputError("a table of best known values needs the columns instance and best_known")
        return [
            row | {"best_known": _number(row["best_known"], f"line {reader.line_num}")}
            for row in reader
            if row["best_known"]
        ]
    except (InputError, csv.Error) as error:
        raise InputError(f"{table}: {error}") from None


def _number(value: Any, place: str) -> float:
    try:
        if math.isfinite(number := float(value)):
            return int(value) if str(value).removeprefix("-").isdecimal() else number
    except (TypeError, ValueError):
        pass
    raise InputError(f"{place}: the best known value must be a finite number, not {value!r}")


def _value(rows: list[Row], problem: Problem) -> float | None:
    facts: dict[str, Any] = {_COLUMNS.get(name, name): size for name, size in problem.sizes().items()}
    facts["rounding"] = getattr(problem, "rounding", "none")
    values = [
        row["best_known"]
        for row in rows
        if all((row.get(name) or "").strip() in ("", str(fact)) for name, fact in facts.items())
    ]
    return (max if problem.maximise else min)(values, default=None)
