import json

import pytest

from fga_deap import Knapsack, MultipleKnapsack, PMedian
from fga_deap.formats.writing import instance_json

KNAPSACK = {"kind": "knapsack", "profits": [1, 2], "weights": [[3, 4]], "capacities": [5]}
POINTS = {"kind": "p-median", "p": 1, "points": [[0, 0], [1, 1]]}


@pytest.mark.parametrize(
    "problem",
    [
        Knapsack([2**53 + 1, 1], [0.1, 0.2], 0.3),
        Knapsack([1, 2], [[1, 2], [3, 4]], [5, 6], names=["Café", '"\n'], resources=["kg", "m³"]),
        MultipleKnapsack([1, 2], [3, 4], [5, 6], knapsacks=["van", "van"]),
        MultipleKnapsack([[1, 2], [2, 1]], [3, 4], [5, 6], names=["a", "b"]),
        PMedian([[1, 2], [3, 4], [5, 6.5]], 2, [1, 0, 3], names=["a", "b"], customers=["x", "y", "z"]),
        PMedian([[0, 2], [3, 0]], 1, customers=["x", "y"]),
        PMedian.from_points([[0, 0], [-1.5, 1]], 1, rounding="ceil"),
        PMedian.from_points([[51.5, -0.1], [48.9, 2.4]], 1, [2, 1], great_circle=True, names=["a", "b"]),
    ],
    ids=repr,
)
def test_round_trip(load, problem):
    text = instance_json(problem)
    copy = load(text)
    assert json.loads(text)["version"] == 1
    assert copy.fingerprint() == problem.fingerprint()
    for names in ("names", "resources", "knapsacks", "customers"):
        assert getattr(copy, names, None) == getattr(problem, names, None)


def test_options_override_the_file(load):
    problem = load(json.dumps(POINTS | {"rounding": "ceil"}), p=2, rounding="floor")
    assert (problem.p, problem.rounding) == (2, "floor")
    named = {"weights": [[3, 4], [1, 1]], "resources": ["kg", "m"], "capacities": {"m": 1, "kg": 5}}
    assert load(json.dumps(KNAPSACK | named), capacities={"KG": 7}).capacities.tolist() == [7, 1]


def test_a_list_holds_several_instances(load, refusal):
    text = json.dumps([KNAPSACK, POINTS | {"name": "map"}, KNAPSACK | {"profits": [1, None]}])
    assert (load(text, "Map").name, load(text, 0).kind) == ("given:1", "knapsack")
    assert refusal(text, 2) == "instance 2: the profit of item 1 is missing"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (KNAPSACK | {"version": 3}, "the file has format version 3, and this fga-deap reads up to 2"),
        (
            KNAPSACK | {"kind": "tsp"},
            "\"kind\" must be one of knapsack, multiple-knapsack, p-median, not 'tsp'",
        ),
        (KNAPSACK | {"weights": None}, 'a knapsack needs "weights"'),
        (KNAPSACK | {"weights": [[3, True]]}, '"weights" holds true or false'),
        (KNAPSACK | {"profits": [1, "2"]}, "the profit of item 1 is not a number: '2'"),
        (KNAPSACK | {"profits": [1, float("nan")]}, "the profit of item 1 is missing (NaN)"),
        (POINTS | {"demands": [1, 2]}, "a p-median has no key 'demands'; did you mean 'demand'?"),
        (POINTS | {"distances": [[0]]}, 'a p-median needs either "distances" or "points"'),
        (POINTS | {"great_circle": "no"}, '"great_circle" must be true or false'),
        (POINTS | {"customers": ["a", "b"]}, '"customers" does not go with "points"'),
        ('{"p": 1, "p": 2}', "the key 'p' is given twice"),
        ('{"kind":\n "knapsack"', "line 2, column 12: not valid JSON: the file is cut short"),
        ("// mine\n{}", "line 1, column 1: not valid JSON"),
        ("[[1, 2]]", 'the JSON must be an object with a "kind"'),
        pytest.param("[" * 100_000, "the JSON is nested too deeply", id="deep"),
    ],
)
def test_faults(refusal, content, message):
    assert refusal(content if isinstance(content, str) else json.dumps(content)).startswith(message)
