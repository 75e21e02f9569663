import random
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems.rules.rulebook import Rulebook
from tests.problems.rules.reference import keeps, random_rules

NAMES = ["Roof", "Tiles", "Slate", "Door", "Door"]
AMOUNTS = st.integers(-(2**62), 2**62) | st.floats(-1e15, 1e15) | st.integers(-30, 30).map(lambda n: n / 10)


def holds(book, units):
    try:
        book.check(np.array(units))
    except fga.InputError:
        return False
    return True


@pytest.mark.parametrize("seed", range(30))
def test_the_rows_mean_what_the_rules_say(seed):
    rules = random_rules(random.Random(seed), 4, 2)
    book = Rulebook(rules, 4)
    for units in product(range(3), repeat=4):
        assert holds(book, units) == all(keeps(rule, units) for rule in rules)


@given(st.lists(AMOUNTS, min_size=3, max_size=3), st.integers(0, 7), st.sampled_from(["at_least", "at_most"]))
def test_a_total_is_checked_to_the_digit_and_scaled_to_the_safe_side(amounts, chosen, side):
    amounts = amounts if all(type(each) is int for each in amounts) else list(map(float, amounts))
    limit = sum(amount for index, amount in enumerate(amounts) if chosen >> index & 1)
    rule = fga.Total(amounts, **{side: max(-(2**62), min(limit, 2**62))})
    book = Rulebook([rule], 3)
    values, (scaled_limit,), exact = book.totals.integers()
    for units in product(range(2), repeat=3):
        passes = values @ np.array(units)[book.totals.columns] <= scaled_limit
        assert holds(book, units) == keeps(rule, units)
        assert passes == keeps(rule, units) if exact else passes <= keeps(rule, units)


def test_members_go_by_name_by_position_and_by_label():
    jobs = pd.Series([2, 5], ["Slate", "Roof"], name="Jobs")
    book = Rulebook([fga.Pick({"Tiles", 1, np.int8(0)}, at_most=1), fga.Total(jobs, at_least=3)], 5, NAMES)
    assert holds(book, [1, 0, 0, 0, 0]) and not holds(book, [1, 1, 0, 0, 0])
    with pytest.raises(fga.InputError, match="breaks a rule: Jobs is at least 3"):
        book.check(np.array([0, 0, 1, 0, 0]))


def test_a_sorted_series_keeps_its_row_numbers():
    book = Rulebook([fga.Total(pd.Series([1, 9, 5]).sort_values(), at_least=9)], 3)
    assert holds(book, [0, 1, 0]) and not holds(book, [0, 0, 1])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: fga.Needs("Roof", "tile"),
            r"rule 0 \(Needs\): there is no item 'tile'; did you mean 'Tiles'",
        ),
        (lambda: fga.Require("Door"), "several items are called 'Door'"),
        (lambda: fga.Forbid(5), "there is no item 5: they are numbered 0 to 4"),
        (lambda: fga.Forbid(-1), "there is no item -1"),
        (lambda: fga.Require(1.5), "a position or a name, not 1.5"),
        (lambda: fga.Require([0, 1]), r"write Require\(\*members\)"),
        (lambda: fga.Needs("Roof"), "does not say what is needed"),
        (lambda: fga.Pick("Roof"), "Pick takes a list of members"),
        (lambda: fga.Pick([True, False]), "a position or a name, not True"),
        (lambda: fga.Pick([0], at_most=-1), "at_most of a Pick must be a whole number"),
        (lambda: fga.Total([1] * 5), "needs at_least or at_most"),
        (lambda: fga.Total([1, 2], at_most=1), "2 amounts for 5 items"),
        (lambda: fga.Total([1, None], at_most=1), "the amount of member 1 in a Total is missing"),
        (lambda: fga.Total([1] * 5, at_most=float("nan")), "at_most of a Total is missing"),
        (lambda: fga.Total({"Roof": 1, 0: 2}, at_most=1), "one item has two amounts"),
        (lambda: "Roof", "'Roof' is none of Require"),
    ],
)
def test_a_faulty_rule_is_refused(make, message):
    with pytest.raises(fga.InputError, match=message):
        Rulebook([make()], 5, NAMES)
