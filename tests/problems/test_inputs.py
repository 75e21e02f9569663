"""The three constructors, given lists, NumPy arrays and pandas objects."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from fga_deap import InputError, Knapsack, MultipleKnapsack, PMedian
from fga_deap.base.limits import MAX_ITEMS

PROFITS, WEIGHTS, LIMITS = [1, 2, 3], [[4, 5, 6], [7, 8, 9]], [10, 16]
ITEMS = pd.DataFrame({"profit": PROFITS, "kg": WEIGHTS[0], "m3": WEIGHTS[1]}, index=["a", "b", "c"])
TABLE = ITEMS[["kg", "m3"]]
NUMBERED = ITEMS.reset_index(drop=True)

FORMS = {
    "array": np.array,
    "bytes": lambda values: np.array(values, np.uint8),
    "whole floats": lambda values: np.array(values, float),
    "objects": lambda values: np.array(values, object),
    "column order": np.asfortranarray,
    "tuple": tuple,
    "pandas": lambda values: (pd.DataFrame if np.ndim(values) == 2 else pd.Series)(values),
    "nullable": lambda values: (pd.DataFrame if np.ndim(values) == 2 else pd.Series)(values, dtype="Int64"),
}
BUILDS = {
    "knapsack": lambda form: Knapsack(form(PROFITS), form(WEIGHTS), form(LIMITS)),
    "multiple": lambda form: MultipleKnapsack(form(WEIGHTS), form(PROFITS), form(LIMITS)),
    "matrix": lambda form: PMedian(form(WEIGHTS), 2, form(LIMITS)),
    "points": lambda form: PMedian.from_points(form([[0, 0], [3, 4], [6, 9]]), 2, form(PROFITS)),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", BUILDS)
def test_every_container_gives_the_same_problem(kind, form):
    problem = BUILDS[kind](FORMS[form])
    assert (problem.fingerprint(), problem.names) == (BUILDS[kind](list).fingerprint(), None)


def test_the_fingerprint_follows_the_data_and_not_the_names():
    problems = [
        Knapsack(PROFITS, WEIGHTS, LIMITS),
        Knapsack(PROFITS, WEIGHTS, [10, 17]),
        PMedian([[0, 1], [2, 0]], 1),
        PMedian([[0, 1], [2, 0]], 2),
        PMedian.from_points([[0, 1], [2, 0]], 1),
        PMedian.from_points([[0, 1], [2, 0]], 1, rounding="floor"),
    ]
    assert len({problem.fingerprint() for problem in problems}) == len(problems)
    assert Knapsack(ITEMS.profit, TABLE, LIMITS, name="plan").fingerprint() == problems[0].fingerprint()


def test_short_forms():
    problem = Knapsack(PROFITS, WEIGHTS[0], 10)
    assert (problem.weights.tolist(), problem.capacities.tolist()) == ([WEIGHTS[0]], [10])
    assert MultipleKnapsack(PROFITS, WEIGHTS[0], LIMITS).profits.tolist() == [PROFITS, PROFITS]
    assert PMedian(WEIGHTS, 1).demand.tolist() == [1, 1]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_a_numpy_matrix_as_scipy_returns_it():
    assert PMedian(np.matrix(WEIGHTS), 1).distances.tolist() == WEIGHTS


def test_the_data_is_a_read_only_copy():
    weights = np.array(WEIGHTS)
    problem = Knapsack(PROFITS, weights, LIMITS)
    weights[0, 0] = 99
    assert problem.weights.tolist() == WEIGHTS
    with pytest.raises(ValueError, match="read-only"):
        problem.weights[0, 0] = 99


@pytest.mark.parametrize("weights", [TABLE, TABLE.T], ids=["a row an item", "a column an item"])
@pytest.mark.parametrize("limits", [LIMITS, {"m3": 16, "kg": 10}, pd.Series({"m3": 16, "kg": 10})])
def test_labels_name_and_align_a_knapsack(weights, limits):
    problem = Knapsack(ITEMS.profit[::-1], weights, limits)
    assert (problem.names, problem.resources) == (("a", "b", "c"), ("kg", "m3"))
    assert problem.fingerprint() == Knapsack(PROFITS, WEIGHTS, LIMITS).fingerprint()


def test_labels_name_and_align_the_other_problems():
    packing = MultipleKnapsack(TABLE, ITEMS.profit[::-1], {"m3": 16, "kg": 10})
    assert (packing.names, packing.knapsacks) == (("a", "b", "c"), ("kg", "m3"))
    assert packing.fingerprint() == MultipleKnapsack(WEIGHTS, PROFITS, LIMITS).fingerprint()
    matrix, points = (build(TABLE, 1, ITEMS.profit[::-1]) for build in (PMedian, PMedian.from_points))
    assert (matrix.names, matrix.customers, points.names) == (("kg", "m3"), ("a", "b", "c"), ("a", "b", "c"))
    assert matrix.demand.tolist() == points.demand.tolist() == PROFITS


def test_a_sorted_column_keeps_its_row_numbers():
    table, falling = NUMBERED[["kg", "m3"]], NUMBERED.profit.sort_values(ascending=False)
    turned = Knapsack([3, 2, 1], [[6, 5, 4], [9, 8, 7]], LIMITS).fingerprint()
    assert Knapsack(falling, table, LIMITS).fingerprint() == turned
    assert Knapsack(NUMBERED.profit, table[::-1], LIMITS).fingerprint() == turned
    assert MultipleKnapsack(table, falling, LIMITS).profits.tolist() == [[6, 5, 4], [9, 8, 7]]
    assert PMedian(table[::-1], 1, NUMBERED.profit).demand.tolist() == [3, 2, 1]


def test_a_square_frame_is_turned_by_its_labels():
    assert Knapsack(ITEMS.profit[:2], TABLE[:2], LIMITS).weights.tolist() == [[4, 5], [7, 8]]
    with pytest.raises(InputError, match="a square frame of weights is ambiguous"):
        Knapsack([1, 2], TABLE[:2], LIMITS)


@pytest.mark.parametrize(
    ("profits", "message"),
    [
        ([1, -1e19, 3], "is past the limit of 9e+18: -1e+19"),
        ([1, np.nan, 3], "is missing (NaN)"),
        ([1, None, 3], "is missing"),
        (pd.Series([1, None, 3], dtype="Int64"), "is missing (NaN)"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "is missing"),
        ([1, np.inf, 3], "is past the limit of 9e+18: inf"),
        ([1, 10**30, 3], "is past the limit of 9e+18"),
        ([1, "2", 3], "is not a number: '2'"),
        ([1, 2j, 3], "is not a number: 2j"),
        ([1, [2], 3], "is not a number: [2]"),
        ([0.5, 2**53 + 1, 3], "is too long a whole number to keep exact beside decimals"),
    ],
)
def test_a_bad_number_is_named(profits, message):
    with pytest.raises(InputError) as caught:
        Knapsack(profits, WEIGHTS, LIMITS, names=["a", "b", "c"])
    assert str(caught.value) == f"the profit of item 1 ('b') {message}"


@pytest.mark.parametrize(
    ("build", "arguments", "message"),
    [
        (Knapsack, ([], [], 1), "profits is empty"),
        (Knapsack, (5, [1], 1), "profits must be a list of numbers"),
        (Knapsack, ("123", WEIGHTS, LIMITS), "profits must be a list of numbers"),
        (Knapsack, (PROFITS, None, 1), "weights must be a list of rows of numbers"),
        (Knapsack, (PROFITS, [[4, 5, 6], [7, 8]], LIMITS), "row 1 of weights has 2 numbers, but 3 are"),
        (Knapsack, (PROFITS, [[4, 5, 6], 7], LIMITS), "row 1 of weights must be a list of numbers, not 7"),
        (Knapsack, (PROFITS, WEIGHTS, 10), "there are 1 capacities for 2 rows of weights"),
        (Knapsack, (PROFITS, WEIGHTS, [1, -1]), "the capacity of resource 1 is negative"),
        (
            Knapsack,
            (PROFITS, TABLE * 1e19, LIMITS),
            "the weight of item 0 ('a') in resource 0 ('kg') is past",
        ),
        (Knapsack, (PROFITS, TABLE, {"kg": 1, "m2": 2}), "the labels of capacities do not match"),
        (Knapsack, (range(MAX_ITEMS + 1), [1], 1), "1,000,001 items is past the limit"),
        (MultipleKnapsack, ([1, 2], PROFITS, LIMITS), "there are 2 profits for 3 weights"),
        (MultipleKnapsack, (WEIGHTS, PROFITS, 5), "there are 2 rows of profits for 1 knapsacks"),
        (MultipleKnapsack, (PROFITS, WEIGHTS, LIMITS), "with 2 rows of weights, capacities needs a row"),
        (MultipleKnapsack, (PROFITS, PROFITS, []), "capacities is empty"),
        (PMedian, (PROFITS, 1), "distances must be a list of rows of numbers"),
        (PMedian, (np.zeros((2, 2, 2)), 1), "distances must be a list of rows of numbers"),
        (PMedian, ([[]], 1), "the rows of distances are empty"),
        (PMedian, ([[0, np.nan]], 1), "the distance from customer 0 to site 1 is missing"),
        (PMedian, (WEIGHTS, 0), "p must be a whole number of at least 1, not 0"),
        (PMedian, (WEIGHTS, 1.5), "p must be a whole number of at least 1, not 1.5"),
        (PMedian, (WEIGHTS, 4), "p is 4, but there are only 3 sites"),
        (PMedian, (WEIGHTS, 1, PROFITS), "there are 3 demands for 2 customers"),
        (PMedian.from_points, (WEIGHTS, 1), "row 0 of points has 3 numbers, but 2 are needed"),
        (PMedian.from_points, ([[0, 0], [1, None]], 1), "the y of point 1 is missing"),
    ],
)
def test_data_of_the_wrong_shape(build, arguments, message):
    with pytest.raises(InputError) as caught:
        build(*arguments)
    assert str(caught.value).startswith(message)


def test_bad_keywords():
    with pytest.raises(InputError, match="there are 2 names for 3 items"):
        Knapsack(PROFITS, WEIGHTS, LIMITS, names=["a", "b"])
    with pytest.raises(InputError, match="the names of the items must be a list"):
        Knapsack(PROFITS, WEIGHTS, LIMITS, names="abc")
    with pytest.raises(InputError, match="rounding must be one of"):
        PMedian.from_points([[0, 0]], 1, rounding="up")
    with pytest.raises(InputError, match="the latitude of point 0 is not on the globe"):
        PMedian.from_points([[95, 0]], 1, great_circle=True)


@pytest.mark.parametrize("number", [float, np.float32, Decimal, Fraction])
def test_decimals_behave_as_typed(number):
    tenths, limit = [number("0.1"), number("0.2")], number("0.3")
    assert Knapsack(tenths, tenths, limit).value([0, 1]) == 0.3
    assert Knapsack(tenths, tenths, limit).loads([0, 1]) == [0.3]
    assert MultipleKnapsack(tenths, tenths, [limit]).value([0, 0]) == 0.3
    assert PMedian([[tenths[0]], [tenths[1]]], 1, [3, 3]).value([0]) == 0.9
    with pytest.raises(InputError, match="exceeds the capacity"):
        Knapsack(tenths, tenths, 0.29999999999999993).value([0, 1])


def test_whole_numbers_stay_exact():
    large = 2**62 + 1
    assert Knapsack([large] * 3, [1] * 3, 3).value([0, 1, 2]) == 3 * large
    with pytest.raises(InputError, match="exceeds the capacity"):
        Knapsack([1, 1], [large, 1], large).value([0, 1])


def test_the_value_of_points():
    points = [[0, 0], [3, 4], [-2, 2]]
    values = [PMedian.from_points(points, 1, rounding=way).value([0]) for way in ("none", "nearest", "floor")]
    assert values == [pytest.approx(5 + 8**0.5), 8, 7]
    quarter = PMedian.from_points([[0, 0], [90, 0]], 1, great_circle=True).value([0])
    assert quarter == pytest.approx(10_007.5, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "solution", "message"),
    [
        ("knapsack", [1, 2], "exceeds the capacity of resource 0"),
        ("knapsack", [0, 0], "the same item twice"),
        ("knapsack", [-1], "there is no item -1"),
        ("multiple", [0, 1], "places 2 items, but there are 3"),
        ("multiple", [0, None, 2], "there is no knapsack 2"),
        ("matrix", [0], "opens 1 sites, but p is 2"),
        ("points", [0, 3], "there is no site 3"),
    ],
)
def test_what_is_no_solution_has_no_value(kind, solution, message):
    with pytest.raises(InputError, match=message):
        BUILDS[kind](list).value(solution)
