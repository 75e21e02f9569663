"""The data of a knapsack with rules, quantities and signs, and `solve` on it."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.formats.writing import instance_json
from fga_deap.problems.rules.milp import optimise
from fga_deap.recipes import ALGORITHMS
from tests.problems.knapsack.ruled_reference import all_solutions, tiny_ruled

SEARCH = fga.variant("auto", "search")  # a small problem would go to HiGHS alone under the name "auto"
SHOP = {"profits": [30, 22, 5], "weights": [4, 3, 1], "capacities": 13, "names": ["Rice", "Oil", "Salt"]}


@settings(max_examples=120)
@given(tiny_ruled, st.sampled_from(["auto", SEARCH]))
def test_the_answer_and_the_bound_agree_with_exhaustive_search(problem, algorithm):
    values = all_solutions(problem)
    if not values:
        with pytest.raises(fga.Infeasible):
            fga.solve(problem, algorithm, seed=1)
        return
    result = fga.solve(problem, algorithm, seed=1)
    assert result.value == values[tuple(result.solution)] == max(values.values()) <= problem.bound() + 1e-12
    assert result.stopped_by == "optimal"


@settings(max_examples=60)
@given(tiny_ruled)
def test_each_alternative_is_the_best_that_is_no_part_of_an_earlier_answer(problem):
    if values := all_solutions(problem):
        result = fga.solve(problem, seed=1, alternatives=3)
        for answer in [result, *result.alternatives]:
            assert answer.value == values[tuple(answer.solution)] == max(values.values())
            values = {
                other: value
                for other, value in values.items()
                if any(other.count(item) > answer.solution.count(item) for item in other)
            }
        assert len(result.alternatives) == 3 or not values


@given(tiny_ruled, st.lists(st.integers(0, 6), max_size=5))
def test_value_accepts_just_the_feasible_solutions(problem, solution):
    if (value := all_solutions(problem).get(tuple(sorted(solution)))) is None:
        with pytest.raises(fga.InputError):
            problem.value(solution)
    else:
        assert problem.value(solution) == value


@pytest.mark.parametrize(
    "quantities", [[3, 2, 6], {"Salt": 6, "Rice": 3, "Oil": 2}, pd.Series({"Oil": 2.0, "Salt": 6, "Rice": 3})]
)
def test_a_solution_lists_each_unit(quantities):
    problem = fga.Knapsack(**SHOP, quantities=quantities)
    assert fga.solve(problem, seed=1).solution == [0, 0, 0, 2]
    assert problem.loads([0, 0, 1]) == [11]
    assert [item["quantity"] for item in problem.details([0, 0, 1])["items"]] == [2, 1]


def test_one_number_is_every_quantity_and_inf_is_what_fits():
    assert fga.solve(fga.Knapsack(**SHOP, quantities=2), seed=1).value == 92
    assert fga.solve(fga.Knapsack(**SHOP, quantities=[0, np.inf, 1]), seed=1).solution == [1, 1, 1, 1, 2]
    assert fga.Knapsack(**SHOP, quantities=1).fingerprint() == fga.Knapsack(**SHOP).fingerprint()
    assert fga.Knapsack(**SHOP, quantities=2).fingerprint() != fga.Knapsack(**SHOP).fingerprint()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"quantities": [1, 2]}, "there are 2 quantities for 3 items"),
        ({"quantities": [1, 2.5, 1]}, "the quantity of item 1 ('Oil') is no whole number: 2.5"),
        ({"quantities": [1, -1, 1]}, "the quantity of item 1 ('Oil') is negative"),
        ({"quantities": [1, None, 1]}, "the quantity of item 1 ('Oil') is missing"),
        ({"quantities": "3"}, "is not a number"),
        ({"quantities": {"Rice": 2, "Oyl": 1, "Salt": 1}}, "Oyl"),
        ({"quantities": np.inf, "weights": [4, 0, 1]}, "no capacity limits item 1 ('Oil')"),
    ],
)
def test_a_bad_quantity_is_named(changes, message):
    with pytest.raises(fga.InputError) as caught:
        fga.Knapsack(**SHOP | changes)
    assert message in str(caught.value)


@pytest.mark.parametrize("algorithm", ["auto", SEARCH])
def test_large_quantities(algorithm):
    rules = [fga.Pick([0, 1], at_most=1), fga.Needs(0, 2)]
    result = fga.solve(fga.Knapsack([3, 5, 4], [2, 4, 3], 200_000, rules, 10**12), algorithm, seed=1)
    assert (result.value, np.bincount(result.solution).tolist()) == (299_999, [99_997, 0, 2])
    with pytest.raises(fga.InputError, match="count in packs"):
        fga.solve(fga.Knapsack([3], [1], 10**10, quantities=10**12), algorithm, seed=1)


def test_negative_numbers_get_a_note():
    result = fga.solve(fga.Knapsack([9, -2, -1], [5, -3, 1], 2, names=["Plant", "Sale", "Tax"]), seed=1)
    assert (result.solution, result.value) == ([0, 1], 7)
    assert result.notes == (
        "The profit of item 1 ('Sale'), like 1 more, is negative: it counts as a loss.",
        "The weight of item 1 ('Sale') in resource 0 is negative: it frees capacity.",
    )


def test_a_clash_names_the_rules_and_the_capacity():
    names, rules = (
        ["Roof", "Tiles", "Slate", "Door"],
        [fga.Require("Roof"), fga.Needs("Roof", "Tiles", "Slate")],
    )
    problem = fga.Knapsack(
        [1] * 4, [0, 50, 60, 5], 100, [*rules, fga.Forbid("Door")], names=names, resources=["cost"]
    )
    with pytest.raises(fga.Infeasible) as caught:
        fga.solve(problem)
    assert all(word in str(caught.value) for word in ("Roof", "Tiles", "Slate", "cost", "110", "100"))
    assert "Door" not in str(caught.value)


@pytest.mark.parametrize("algorithm", ALGORITHMS["knapsack"])
def test_an_algorithm_honours_the_rules_or_refuses_them_by_name(algorithm):
    problem = fga.generate_knapsack(
        40, 2, seed=1, conflicts=20, dependencies=9, groups=2, minimums=1, quantity=3
    )
    if algorithm in ("wcea", "rwcea", "crga", "srga", "penalty-ga"):
        with pytest.raises(fga.InputError, match="cannot honour Pick, Needs, Total, quantities"):
            fga.solve(problem, algorithm)
    else:
        result = fga.solve(problem, algorithm, seed=1, generations=8)
        assert 0.95 * result.bound < problem.value(result.solution) <= result.bound


def test_a_core_refuses_rules():
    with pytest.raises(fga.InputError, match="a core cannot honour Require"):
        fga.Core.of(fga.Knapsack(**SHOP, rules=[fga.Require("Salt")]))


def test_json_gives_the_same_problem_back(tmp_path):
    problem = fga.Knapsack([9, -2.5], [5, -3], -1, [fga.Needs(0, 1)], [2, 7])
    (path := tmp_path / "shop.json").write_text(instance_json(problem))
    assert json.loads(path.read_text())["quantities"] == [2, 7]
    assert fga.read(path).fingerprint() == problem.fingerprint()


@given(st.integers(0, 99), st.integers(0, 30), st.integers(0, 30), st.integers(0, 6), st.integers(0, 2))
def test_generated_rules_can_be_kept(seed, conflicts, dependencies, groups, minimums):
    counts = {"conflicts": conflicts, "dependencies": dependencies, "groups": groups, "minimums": minimums}
    problem = fga.generate_knapsack(30, 2, seed=seed, tightness=0.2, quantity=1 + seed % 3, **counts)
    assert len(problem.rules) == sum(counts.values())
    assert problem.model().holds(optimise(problem.model(), first=True).x)


@pytest.mark.parametrize(
    ("options", "message"), [({"groups": 3}, "need 15 items"), ({"conflicts": 46}, "no room")]
)
def test_too_many_generated_rules_are_refused(options, message):
    with pytest.raises(fga.InputError, match=message):
        fga.generate_knapsack(10, **options)
