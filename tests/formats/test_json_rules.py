import json
from math import inf

import pytest

import fga_deap as fga
from fga_deap.formats.writing import instance_json

NAMES = ["a", "b", "c"]
RULES = [
    fga.Require("a"),
    fga.Forbid(2),
    fga.Needs("b", 0),
    fga.Pick(["a", 1], 1, 2, name="North"),
    fga.Total([1, -2.5, 10**15], at_most=0.1 + 10),
    fga.Total({"a": 2}, at_least=1, name="Jobs"),
    fga.Total({0: 2, "b": 1}, -1, 3),
]
MATRIX, POINTS = [[0, 1, inf], [4, 0, 2]], [[0, 0], [1, 2], [5, 5]]
PROBLEMS = {
    "knapsack": lambda: fga.Knapsack([3, 2, 1], [1, 1, 1], 5, RULES, [1, 2, 3], names=NAMES),
    "signed": lambda: fga.Knapsack([3, -2, 1], [1, -1, 1], 1),
    "trucks": lambda: fga.MultipleKnapsack(
        [3, 2, 1],
        [[1, 1, 1], [2, 0.5, 1]],
        [[2, 2], [3, 1]],
        RULES,
        [[1, 1, 0], [0, 1, 1]],
        names=NAMES,
        knapsacks=["Van", "Bike"],
        resources=["kg", "m3"],
    ),
    "matrix": lambda: fga.PMedian(
        MATRIX, None, [1, 2], RULES, [5, 1, 1], [9, inf, 9], [2, 2], 7, names=NAMES
    ),
    "too-far": lambda: fga.PMedian(MATRIX, 1),
    "sites": lambda: fga.PMedian.from_points(POINTS, 1, sites=POINTS[1:], customers=NAMES),
}


def read(tmp_path, text):
    (tmp_path / "plan.json").write_text(text)
    return fga.read(tmp_path / "plan.json")


@pytest.mark.parametrize("name", PROBLEMS)
def test_what_is_written_is_read_back(name, tmp_path):
    problem = PROBLEMS[name]()
    text = instance_json(problem)
    assert json.loads(text, parse_constant=pytest.fail)["version"] == 2
    again = read(tmp_path, text)
    assert (again.fingerprint(), again.rules, instance_json(again)) == (
        problem.fingerprint(),
        problem.rules,
        text,
    )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"require": [0]}, '"rules" must be a list'),
        ([{"requires": [0]}], "rule 0: a rule is an object with one of the keys require, "),
        ([{"require": [0], "forbid": [1]}], "rule 0: a rule is an object with one of"),
        ([{"require": 0}, {"pick": [0, 1], "atmost": 1}], "rule 1: \"pick\" has no key 'atmost'; it takes"),
        ([{"needs": ["a"]}], "and then the others that it needs"),
        ([{"require": [True]}], "a position or a name, not True"),
        ([{"require": ["B "]}], "there is no item 'B '; did you mean 'b'"),
        ([{"total": [1, True], "at_most": 1}], '"total" holds numbers'),
        ([{"total": 3, "at_most": 1}], '"total" holds numbers'),
        ([{"total": [1, 2], "at_most": "1"}], "at_most of a Total is not a number"),
        ([{"total": [1, 2], "of": [0, 0], "at_most": 1}], "a different member for each number"),
    ],
)
def test_a_faulty_rule_is_refused(rules, message, tmp_path):
    fields = {"kind": "knapsack", "names": ["a", "b"], "profits": [1, 2], "weights": [1, 1], "capacities": 1}
    with pytest.raises(fga.InputError, match=message):
        read(tmp_path, json.dumps(fields | {"rules": rules}))
