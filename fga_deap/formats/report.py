"""An answer for people and for programs: the summary, JSON, CSV, a workbook and a page."""

import csv
import io
import json
import os
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fga_deap.base.errors import InputError
from fga_deap.base.files import check_writable, write_atomically
from fga_deap.formats import VERSION
from fga_deap.formats.plan import plan_tables
from fga_deap.formats.plan_page import plan_page
from fga_deap.formats.plan_workbook import plan_workbook
from fga_deap.formats.summary import summary
from fga_deap.formats.views import view_of
from fga_deap.formats.wording import harmless
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

__all__ = ["check_output", "result_json", "summary", "write_result", "write_table"]


def result_json(problem: Problem, result: Result) -> str:
    """One line of JSON: the keys of `Result.to_dict`, then `version`, `notes` and `details`.

    For a table, `read` comes first; `alternatives` come last if there are any.
    """
    fields = {} if problem.source is None else {"read": problem.source.to_dict()}
    fields |= result.to_dict() | {"version": VERSION, "notes": result.notes}
    fields["details"] = problem.details(result.solution)
    if result.alternatives:
        fields["alternatives"] = [
            {key: value for key, value in other._asdict().items() if value is not None}
            for other in result.alternatives
        ]
    return json.dumps(fields)


def check_output(path: str | os.PathLike[str], suffixes: tuple[str, ...] = ()) -> None:
    """Refuse, before the run, a path that `write_result` could not write, or that has none of `suffixes`."""
    *others, last = suffixes = suffixes or tuple(_WRITERS)
    if (suffix := Path(path).suffix.lower()) not in suffixes:
        raise InputError(
            f"cannot write {path}: the name must end in {', '.join(others)}{' or ' * bool(others)}{last}"
        )
    if suffix == ".xlsx" and find_spec("openpyxl") is None:
        raise InputError("writing .xlsx needs the extra xlsx: pip install openpyxl")
    check_writable(path)


def write_result(path: str | os.PathLike[str], problem: Problem, result: Result) -> None:
    """Write the answer in one step: as a workbook, an HTML page, JSON or CSV, according to the suffix."""
    check_output(path)
    write_atomically(path, _WRITERS[Path(path).suffix.lower()](problem, result))


def write_table(path: str | os.PathLike[str], problem: Problem, result: Result) -> None:
    """Write the user's own rows as CSV, with the decision beside each."""
    check_output(path, (".csv",))
    columns = plan_tables(problem, result)[0].columns
    rows = (
        [("no", "yes")[cell] if isinstance(cell, bool) else cell for cell in row]
        for row in zip(*columns.values(), strict=True)
    )
    write_atomically(path, _csv([columns, *rows]))


def without_formula(value: Any) -> Any:
    """Keep a spreadsheet from running a name as a formula."""
    if not isinstance(value, str):
        return value
    text = harmless(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _csv(rows: Iterable[Iterable[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(without_formula, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel takes the mark to mean UTF-8


def _result_csv(problem: Problem, result: Result) -> bytes:
    """One table: a row for each record of the details, then one for each figure of the run."""
    view = view_of(problem, result.solution)
    parts = view.details
    (_, groups), _ = parts.items()
    group_names = {group["index"]: group["name"] for group in groups}
    rows: list[dict[str, Any]] = []
    for plural, records in parts.items():
        for record in records:
            row: dict[str, Any] = {"record": plural.removesuffix("s")}
            for key, value in record.items():
                row[key] = value
                if key in ("knapsack", "site"):
                    row[f"{key}_name"] = group_names.get(value)
            rows.append(row)
    figures = {"version": VERSION} | result.to_dict()
    del figures["solution"]
    rows += [{"record": "result", "name": key, "value": value} for key, value in figures.items()]
    rows += [
        {
            "record": "alternative",
            "name": view_of(problem, other.solution).changes(view),
            "value": other.value,
        }
        for other in result.alternatives
    ]
    rows += [{"record": "note", "value": note} for note in result.notes]
    # A knapsack may have no chosen item, and its columns should not depend on that.
    columns = [key for row in rows for key in row if key != "value"] + ["profit"] * problem.maximise
    columns = [*dict.fromkeys(columns), "value"]
    return _csv([columns, *(map(row.get, columns) for row in rows)])


_WRITERS = {
    ".xlsx": plan_workbook,
    ".html": lambda problem, result: plan_page(problem, result).encode(),
    ".json": lambda problem, result: f"{result_json(problem, result)}\n".encode(),
    ".csv": _result_csv,
}
