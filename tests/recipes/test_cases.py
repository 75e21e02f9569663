"""The small awkward inputs of tests/cases, whose optima come from exhaustive search."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import fga_deap as fga
from fga_deap.cli import main
from fga_deap.recipes import ALGORITHMS

CASES = Path(__file__).parents[1] / "cases"
ROWS = {row["file"]: row for row in csv.DictReader((CASES / "expected.csv").read_text().splitlines())}
ANSWERED = [name for name, row in ROWS.items() if row["value"] != "error"]
DATA = {
    name: json.loads((CASES / name).read_text(), parse_float=Fraction)
    for name in ANSWERED
    if name.endswith(".json")
}
CAUSES = {
    "short-row.json": "row 1 of weights has 2 numbers, but 3 are needed",
    "missing-distance.json": "from customer 1 to site 2 is missing",
    "too-many-medians.json": "p is 5, but there are only 4 sites",
    "cut-short.txt": "3 numbers are missing",
}
# Counted in generations, so that a slow machine changes nothing.
PROMPTLY = 25_000


def solve(name):
    arguments = ["solve", str(CASES / name), *ROWS[name]["arguments"].split(), "--seed", "1", "--json"]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


def rows_of(numbers, count):
    return numbers if isinstance(numbers[0], list) else [numbers] * count


def checked_value(data, solution):
    """The value of a solution, from the file's own numbers and without the library."""
    if data["kind"] == "p-median":
        assert solution == sorted(set(solution))
        assert len(solution) == data["p"]
        demand = data.get("demand", [1] * len(data["distances"]))
        nearest = [min(row[site] for site in solution) for row in data["distances"]]
        return sum(distance * amount for distance, amount in zip(nearest, demand, strict=True))
    capacities = data["capacities"]
    if data["kind"] == "knapsack":
        assert solution == sorted(set(solution))
        for weights, capacity in zip(rows_of(data["weights"], 1), capacities, strict=True):
            assert sum(weights[item] for item in solution) <= capacity
        return sum(data["profits"][item] for item in solution)
    assert set(solution) <= {None, *range(len(capacities))}
    for knapsack, capacity in enumerate(capacities):
        assert (
            sum(w for w, place in zip(data["weights"], solution, strict=True) if place == knapsack)
            <= capacity
        )
    profits = rows_of(data["profits"], len(capacities))
    return sum(profits[place][item] for item, place in enumerate(solution) if place is not None)


@pytest.mark.pulp
@pytest.mark.parametrize("name", ANSWERED)
def test_auto_finds_the_optimum(name):
    outcome = solve(name)
    assert outcome.exit_code == 0, outcome.output
    assert json.loads(outcome.stdout)["value"] == int(ROWS[name]["value"])


@pytest.mark.parametrize("name", [name for name in ROWS if name not in ANSWERED])
def test_bad_input_gets_one_message_with_its_cause(name):
    outcome = solve(name)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    (message,) = outcome.stderr.splitlines()
    assert name in message
    assert CAUSES[name] in message


def _run_of(name, algorithm):
    # The other recipes solve no linear programme that these do not.
    own_programmes = DATA[name]["kind"] == "knapsack" and algorithm in ("fga", "wcea", "rwcea")
    return pytest.param(name, algorithm, marks=[pytest.mark.pulp] * own_programmes)


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [_run_of(name, algorithm) for name, data in DATA.items() for algorithm in ALGORITHMS[data["kind"]]],
)
def test_every_algorithm_ends_by_itself_with_a_feasible_answer(name, algorithm):
    if name == "negative-weight.json" and algorithm in ("wcea", "rwcea", "crga", "srga", "penalty-ga"):
        with pytest.raises(fga.InputError, match=f"{algorithm!r} cannot honour negative weights"):
            fga.solve(fga.read(CASES / name), algorithm)
        return
    problem, optimum = fga.read(CASES / name), int(ROWS[name]["value"])
    result = fga.solve(problem, algorithm, seed=1, callback=lambda progress: progress.generation > PROMPTLY)
    assert result.stopped_by != "callback"
    assert result.value == checked_value(DATA[name], result.solution)
    low, high = (result.value, result.bound) if problem.maximise else (result.bound, result.value)
    assert low <= optimum <= high
    assert result.stopped_by != "optimal" or result.value == optimum
