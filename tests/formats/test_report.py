import csv
import json
from dataclasses import replace

import numpy as np
import pytest
from deap.tools import Logbook

from fga_deap import InputError, Knapsack, MultipleKnapsack, PMedian, Result
from fga_deap.formats.report import check_output, result_json, summary, write_result
from fga_deap.formats.wording import number

BUDGET = Knapsack(
    [1200.5, 310, 90],
    [[0.1, 0.2, 5], [3, 6, 4]],
    [0.3, 12],
    names=["Café", "=SUM(A1)", "Van"],
    resources=["budget", "staff"],
    name="plan:0",
)
TRUCKS = MultipleKnapsack(
    [9, 2, 4], [5, 7, 1], [6, 0], names=["Tiles", "Sand", "Paint"], knapsacks=["Van", "Bike"]
)
TOWNS = PMedian([[0, 4, 9], [2.5, 0, 3], [8, 2, 0]], 2, [10, 2, 5], names=["A", "B", "C"])


def answer(problem, solution, bound=None, notes=()):
    value = problem.value(solution)
    bound = value if bound is None else bound
    gap = 100 * abs(bound - value) / bound if bound else 0.0
    figures = value, bound, gap, solution, 12345, 100, 0.5, "time"
    return Result(problem.kind, problem.name, "fga", 1, *figures, Logbook(), notes=notes)


def written_csv(path, problem, solution):
    write_result(path, problem, answer(problem, solution, notes=("Mind this.",)))
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]


def test_the_summary_of_a_knapsack():
    assert summary(BUDGET, answer(BUDGET, [0, 1], 1600.0, ("Mind this.",))).splitlines() == [
        "Problem  plan:0, knapsack",
        "Value    1,510.5 (total profit)",
        "Bound    1,600 (no solution has more)",
        "Gap      5.594 % of the bound (between value and bound; the answer may still be optimal)",
        "Search   fga, seed 1, 100 generations, 12,345 evaluations, 0.50 s; reached its time limit",
        "",
        "Resource  Load  Limit     Used",
        "budget     0.3    0.3  100.0 %",
        "staff        9     12   75.0 %",
        "",
        "Limits that bind: budget (stops 1 of 1 left out), staff (stops 1 of 1 left out)",
        "",
        "Chosen items (2)   Profit",
        "Café              1,200.5",
        "=SUM(A1)              310",
        "",
        "Best left out  Profit  Lacks",
        "Van                90  5 of budget, 1 of staff",
        "",
        "Note: Mind this.",
    ]
    assert (
        "No limit binds" not in (empty := summary(BUDGET, answer(BUDGET, [])))
        and "No item is chosen." in empty
    )


def test_the_summary_says_what_goes_where():
    text = summary(TRUCKS, answer(TRUCKS, [0, None, 0]))
    assert "Gap      0 % of the bound (the answer is optimal)" in text
    assert "Van          6      6  100.0 %\nBike         0      0        -" in text
    assert "Van: 2 items\n  Tiles, Paint\nBike: 0 items\n\nLeft out: 1 item\n  Sand" in text
    assert "Limits that bind: Van, Bike" in text and text.endswith("Sand                2       7")
    text = summary(TOWNS, answer(TOWNS, [0, 2]))
    assert "A                  2      12       2.5" in text
    assert "Mean distance 0.2941, weighted by demand; greatest 2.5 (B)" in text
    assert text.endswith("From A: 2 customers\n  A, B\nFrom C: 1 customer\n  C")


@pytest.mark.parametrize(
    ("bound", "said"),
    [
        (4.123456789, "Bound    4.12345 (no"),
        (0.0, "Bound    no useful bound yet\nSearch"),
        (-7.0, "no useful"),
    ],
)
def test_a_bound_is_rounded_outward_or_called_useless(bound, said):
    result = answer(TOWNS, [0, 2], bound)
    assert said in summary(TOWNS, replace(result, gap=result.gap if bound > 0 else 100.0))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (232460.85264399, "232,461"),
        (1234567.25, "1,234,567.25"),
        (0.000123456789, "0.000123457"),
        (2**60, f"{2**60:,}"),
    ],
)
def test_sensible_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize("named", [False, True])
def test_a_large_answer_has_a_short_summary(named):
    n = 50_000
    ones, names = np.ones(n, int), [f"thing {index}" for index in range(n)] if named else None
    for problem, solution in [
        (Knapsack(ones, ones, n, names=names), list(range(n))),
        (MultipleKnapsack(ones, ones, [n] * 100, names=names), [index % 100 for index in range(n)]),
    ]:
        lines = summary(problem, answer(problem, solution)).splitlines()
        assert len(lines) < 200 and max(map(len, lines)) <= 100
        assert lines[-1].endswith("more (--output lists all)")


def test_names_cannot_steer_a_terminal(tmp_path):
    problem = Knapsack([1], [1], 1, names=["\x1b[2J\n\u202e\ud800"], resources=["\x9b"], name="\x07")
    text = summary(problem, answer(problem, [0]))
    assert text.replace("\n", "").isprintable() and r"\x1b[2J\n\u202e\ud800" in text
    assert result_json(problem, answer(problem, [0])).isprintable()
    assert written_csv(tmp_path / "out.csv", problem, [0])[1]["name"] == r"\x1b[2J\n\u202e\ud800"


def test_json(tmp_path):
    result = answer(TOWNS, [0, 2], notes=("Mind this.",))
    write_result(tmp_path / "out.JSON", TOWNS, result)
    assert (tmp_path / "out.JSON").read_text() == result_json(TOWNS, result) + "\n"
    fields = json.loads(result_json(TOWNS, result))
    assert list(fields) == [*result.to_dict(), "version", "notes", "details"]
    assert (fields["value"], fields["version"], fields["notes"]) == (5, 1, ["Mind this."])
    assert fields["details"]["sites"][0] == {
        "index": 0,
        "name": "A",
        "customers": 2,
        "demand": 12,
        "farthest": 2.5,
    }
    assert fields["details"]["customers"][1] == {
        "index": 1,
        "name": "B",
        "site": 0,
        "distance": 2.5,
        "demand": 2,
    }


def test_csv(tmp_path):
    rows = written_csv(tmp_path / "out.csv", BUDGET, [0, 1])
    assert rows[0] == {"record": "resource", "index": "0", "name": "budget", "load": "0.3", "capacity": "0.3"}
    assert [row["name"] for row in rows if row["record"] == "item"] == ["Café", "'=SUM(A1)"]
    figures = {row["name"]: row["value"] for row in rows if row["record"] == "result"}
    assert (figures["version"], figures["value"], figures["stopped_by"]) == ("1", "1510.5", "time")
    assert rows[-1] == {"record": "note", "value": "Mind this."}
    rows = written_csv(tmp_path / "out.csv", TRUCKS, [0, None, 0])
    assert [row.get("knapsack_name") for row in rows if row["record"] == "item"] == ["Van", None, "Van"]
    rows = written_csv(tmp_path / "out.csv", TOWNS, [0, 2])
    assert [row["site_name"] for row in rows if row["record"] == "customer"] == ["A", "A", "C"]
    assert [path.name for path in tmp_path.iterdir()] == ["out.csv"]


def test_an_output_is_checked_before_the_run(tmp_path):
    with pytest.raises(InputError, match=r"must end in \.xlsx, \.html, \.json or \.csv"):
        check_output(tmp_path / "out.ods")
    with pytest.raises(InputError, match="does not exist"):
        check_output(tmp_path / "absent" / "out.csv")
    check_output(tmp_path / "out.csv")
    assert not list(tmp_path.iterdir())
