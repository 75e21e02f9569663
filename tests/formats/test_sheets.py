"""Ordinary sheets, each with the optimum from exhaustive search, as they are and as workbooks."""

import csv
import shlex
from pathlib import Path

import pytest

import fga_deap as fga
from fga_deap.formats.text import decode
from tests.formats.books import saved

TESTS = Path(__file__).parents[1]
ROWS = [
    pytest.param(TESTS / folder / row["file"], row, id=f"{row['file']} {row['arguments']}")
    for folder in ("sheets", "sheets/further", "cases")
    for row in csv.DictReader((TESTS / folder / "expected.csv").read_text().splitlines())
    if folder != "cases" or row["file"].endswith(".csv")  # the other cases are in recipes/test_cases.py
]


@pytest.mark.parametrize(("path", "row"), ROWS)
def test_a_sheet_gives_its_value(run, path, row):
    problem, refusal = run(path.read_bytes(), row["arguments"])
    assert bool(refusal) == bool(row.get("refused for"))
    assert all(f"'{heading}'" in refusal for heading in shlex.split(row.get("refused for", "")))
    if path.suffix == ".csv":
        twin, again = run(saved(Data=decode(path.read_bytes())), row["arguments"])
        assert (twin.fingerprint(), bool(again)) == (problem.fingerprint(), bool(refusal))
    if row["value"] == "error":
        with pytest.raises(fga.Infeasible, match=r"cost.*Roof|Roof.*cost"):
            fga.solve(problem, seed=1)
    else:
        result = fga.solve(problem, seed=1)
        assert result.value == pytest.approx(float(row["value"]), abs=5e-5, rel=1e-10)
        assert result.gap < 2 or problem.maximise
