"""An instance as the JSON that `read` takes back."""

import json
from typing import Any

from fga_deap.formats.json_instance import TOO_FAR, version_for
from fga_deap.formats.json_rules import rule_fields
from fga_deap.problems.problem import Problem


def instance_json(problem: Problem) -> str:
    """The whole of a problem but its `name`, which comes from the file's. The text ends in a newline."""
    given = problem.fields() | {"rules": list(map(rule_fields, problem.rules)) or None}
    fields = {key: value for key, value in given.items() if value is not None}
    fields = {"version": version_for(problem, fields), "kind": problem.kind, **fields}
    lines = [f'  "{key}": {_laid_out(value, key == "rules")}' for key, value in fields.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _laid_out(value: Any, by_line: bool = False) -> str:
    """JSON with a line for each row of a matrix."""
    if by_line or getattr(value, "ndim", 0) == 2:
        return "[\n" + ",\n".join(f"    {_laid_out(row)}" for row in value) + "\n  ]"
    if hasattr(value, "tolist"):
        return json.dumps(value.tolist()).replace("Infinity", f'"{TOO_FAR}"')
    return json.dumps(value)
