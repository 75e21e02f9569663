import pickle
import random
from itertools import product

import numpy as np
import pytest

import fga_deap as fga
from fga_deap.problems.rules.bound import relax
from fga_deap.problems.rules.clash import infeasible
from tests.problems.rules.reference import choice_model, random_rules

pytestmark = pytest.mark.pulp


def test_a_clash_is_told_in_the_user_s_names_and_numbers():
    rules = [
        fga.Pick(["Door", "Porch"], at_most=1),
        fga.Require("Roof", "Door"),
        fga.Needs("Roof", "Tiles", "Slate"),
        fga.Total({"Tiles": 60, "Slate": 50, "Porch": 5}, at_most=100, name="Cost"),
    ]
    with pytest.raises(fga.Infeasible) as caught:
        relax(choice_model([1] * 5, rules, ["Roof", "Tiles", "Slate", "Door", "Porch"]))
    assert str(caught.value) == (
        "no answer exists, as these cannot all hold: Roof is required; Roof needs Tiles; "
        "Roof needs Slate; Cost is at most 100 (but it comes to 110 at least)"
    )
    assert pickle.loads(pickle.dumps(caught.value)).clash == caught.value.clash


def test_a_minimum_out_of_reach_says_what_can_be_reached():
    rules = [fga.Pick([0, 1], at_most=1), fga.Total([3, 4.5, 2], at_least=7, name="Jobs")]
    assert "Jobs is at least 7 (but it comes to 6.5 at most)" in str(infeasible(choice_model([1] * 3, rules)))


def test_a_clash_has_no_answer_and_nothing_to_spare():
    answers, clashes = np.array(list(product([0, 1], repeat=6))), 0
    for seed in range(60):
        model = choice_model([1] * 6, random_rules(random.Random(seed), 6, 12))
        broken = [{rows.say(row) for rows in model.rows for row in rows.broken(x)} for x in answers]
        if all(broken):
            clash, clashes = set(infeasible(model).clash), clashes + 1
            assert all(phrases & clash for phrases in broken)
            assert all(any(phrases & clash == {phrase} for phrases in broken) for phrase in clash)
    assert clashes > 10


def test_a_long_clash_is_cut_short_but_shows_the_limit():
    error = infeasible(choice_model([1] * 30, [fga.Require(*range(30)), fga.Total([2] * 30, at_most=39)]))
    assert len(error.clash) == 21
    assert "; 16 more such; " in str(error) and str(error).endswith("the total of rule 1 is at most 39")


def test_a_clash_is_found_among_many_rules():
    rules = [fga.Pick([item, item + 1], at_most=1) for item in range(20_000)] + [fga.Require(7777, 7778)]
    assert len(infeasible(choice_model([1] * 20_001, rules)).clash) == 3


def test_a_minimum_beyond_the_limits_is_not_blamed_on_a_host_of_conflicts():
    bare = fga.generate_knapsack(400, 1, seed=2, conflicts=3000, dependencies=80)
    too_much = fga.Total(bare.profits, at_least=int(0.9 * bare.profits.sum()), name="Turnover")
    problem = fga.Knapsack(bare.profits, bare.weights, bare.capacities, [*bare.rules, too_much])
    limit, minimum = infeasible(problem.model()).clash
    assert limit.startswith("resource") and minimum.startswith("Turnover")
