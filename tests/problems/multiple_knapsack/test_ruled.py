"""Rules, several limits, `allowed` and signed numbers, against exhaustive search."""

import random
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from deap import algorithms, tools

import fga_deap as fga
from fga_deap.problems.multiple_knapsack.ruled import prices
from tests.problems.rules.reference import keeps, random_rules, typed

WITHOUT_MILP = fga.variant("auto", "search", intensify=None)
SEEDS = range(80)


def tiny(seed):
    rng = random.Random(seed)
    items, knapsacks, limits = rng.randint(1, 5), rng.randint(1, 3), rng.randint(1, 3)
    mass, money, least = rng.choice([1, 10]), rng.choice([1, 100]), rng.choice([1, 0, -3])

    def table(rows, columns, least, most, unit):
        return [[rng.randint(least, most) / unit for _ in range(columns)] for _ in range(rows)]

    profits = table(knapsacks, items, least, 20, money)
    return fga.MultipleKnapsack(
        rng.choice([profits, profits[0]]),
        table(limits, items, rng.choice([0, 0, -3]), 9, mass),
        table(knapsacks, limits, 0, 20, mass),
        random_rules(rng, items),
        rng.choice([None, [[rng.random() < 0.7 for _ in range(items)] for _ in range(knapsacks)]]),
    )


@cache
def every_answer(seed):
    """The value of each feasible solution, in fractions."""
    problem, answers = tiny(seed), {}
    knapsacks, items = problem.profits.shape
    for solution in product([None, *range(knapsacks)], repeat=items):
        packed = [(place, item) for item, place in enumerate(solution) if place is not None]
        fits = all(
            sum(typed(row[item]) for place, item in packed if place == knapsack) <= typed(capacity)
            for knapsack, capacities in enumerate(problem.capacity_table)
            for row, capacity in zip(problem.weight_table, capacities, strict=True)
        )
        allowed = problem.allowed is None or all(problem.allowed[pair] for pair in packed)
        units = [int(place is not None) for place in solution]
        if fits and allowed and all(keeps(rule, units) for rule in problem.rules):
            answers[solution] = sum(typed(problem.profits[pair]) for pair in packed)
    return answers


def has_idle_item(problem, solution, answers):
    return any(
        problem.profits[place, item] <= 0 and (*solution[:item], None, *solution[item + 1 :]) in answers
        for item, place in enumerate(solution)
        if place is not None
    )


@pytest.mark.pulp
@pytest.mark.parametrize("seed", SEEDS)
def test_auto_equals_exhaustive_search(seed):
    problem, answers = tiny(seed), every_answer(seed)
    if not answers:
        with pytest.raises(fga.Infeasible) as caught:
            fga.solve(problem, seed=1)
        assert caught.value.clash
        return
    result = fga.solve(problem, seed=1, alternatives=3)
    assert result.value == float(max(answers.values())) == result.bound <= problem.bound() + 1e-9
    listed = [result, *result.alternatives]
    assert all(float(answers[tuple(each.solution)]) == each.value for each in listed)
    assert not any(has_idle_item(problem, each.solution, answers) for each in listed)
    # Each is the best of those that the earlier ones do not contain.
    for place in range(1, 4):
        earlier = [problem.choices(each.solution) for each in listed[:place]]
        rest = [
            float(value)
            for solution, value in answers.items()
            if not any(problem.choices(solution) <= chosen for chosen in earlier)
            and not has_idle_item(problem, solution, answers)
        ]
        found = listed[place].value if place < len(listed) else None
        assert found == max(rest, default=None) or (problem.profits <= 0).any()


@pytest.mark.parametrize("seed", SEEDS)
def test_value_and_the_toolbox_agree_with_the_rules(seed):
    problem, answers = tiny(seed), every_answer(seed)
    knapsacks, items = problem.profits.shape
    rng = random.Random(seed)
    solutions = [tuple(rng.choice([None, *range(knapsacks)]) for _ in range(items)) for _ in range(10)]
    for solution in solutions:
        if solution in answers:
            assert problem.value(solution) == float(answers[solution])
        else:
            with pytest.raises(fga.InputError):
                problem.value(solution)
    if answers and problem.ruled:
        toolbox = problem.toolbox()
        for solution in solutions:
            individual = toolbox.individual()
            assert tuple(toolbox.decode(individual)) in answers
            individual[:] = [-1 if place is None else place for place in solution]
            decoded, (fitness,) = tuple(toolbox.decode(individual)), toolbox.evaluate(individual)
            assert toolbox.feasible(individual) == (decoded in answers)
            assert (
                fitness == float(answers[decoded]) if decoded in answers else fitness < min(answers.values())
            )
            assert answers[tuple(toolbox.decode(*toolbox.repair(individual)))] >= answers.get(decoded, -1000)


def test_the_compiled_search_finds_the_optimum_by_itself():
    for seed in SEEDS:
        if answers := every_answer(seed):
            found = []
            fga.solve(tiny(seed), WITHOUT_MILP, 1, generations=40, callback=found.append)
            assert found[-1].best == float(max(answers.values())), seed


def ruled(items=60, knapsacks=4):
    base = fga.generate_multiple_knapsack(items, knapsacks, seed=1, limits=2, eligibility=0.6)
    rules = [fga.Require(3, 4), fga.Needs(5, 6, 7), fga.Total(np.arange(items) % 7 - 2, at_least=items)]
    rules += [fga.Pick(range(first, first + 5), 1, 3) for first in range(0, items, 5)]
    return fga.MultipleKnapsack(base.profits, base.weights, base.capacities, rules, base.allowed)


@pytest.mark.pulp
def test_the_smoothed_bound_is_the_lp_s(monkeypatch):
    exact = ruled().bound()
    monkeypatch.setattr(prices, "_MOST_COEFFICIENTS", 0)
    assert exact * (1 - 1e-9) <= ruled().bound() <= exact * 1.001


def test_a_stock_loop_searches_under_the_rules():
    problem = ruled()
    toolbox, famous = problem.toolbox(), tools.HallOfFame(1)
    toolbox.register("select", tools.selTournament, tournsize=2)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutUniformInt, low=-3, up=9, indpb=0.05)
    algorithms.eaSimple(toolbox.population(n=10), toolbox, 0.5, 0.5, 5, halloffame=famous, verbose=False)
    assert problem.value(toolbox.decode(famous[0])) == famous[0].fitness.values[0]


def test_a_run_under_rules_repeats_and_resumes(tmp_path):
    problem, path = ruled(), tmp_path / "run.ckpt"
    whole = fga.solve(problem, WITHOUT_MILP, seed=3, generations=8)
    fga.solve(problem, WITHOUT_MILP, seed=3, generations=4, checkpoint=path)
    assert fga.solve(problem, WITHOUT_MILP, generations=8, checkpoint=path).solution == whole.solution
    other = fga.MultipleKnapsack(problem.profits, problem.weights, problem.capacities, (), problem.allowed)
    with pytest.raises(fga.InputError, match="belongs to another run"):
        fga.solve(other, WITHOUT_MILP, generations=8, checkpoint=path)


@pytest.mark.parametrize("algorithm", ["auto", "mga"])
def test_an_item_goes_nowhere_that_it_earns_nothing(algorithm):
    problem = fga.MultipleKnapsack([[5, 0, 0], [0, 0, 2]], [1, 1, 1], [9, 9])
    assert fga.solve(problem, algorithm, seed=1).solution == [0, None, 1]


def test_idle_items_stay_only_for_a_rule():
    rules = [fga.Needs(0, 1), fga.Needs(2, 3), fga.Needs(3, 2)]
    problem = fga.MultipleKnapsack([5, 0, 0, 0], [1] * 4, [9], rules)
    assert fga.solve(problem).solution == problem.toolbox().decode([0, 0, 0, 0]) == [0, 0, None, None]


def test_a_clash_names_knapsacks_and_resources():
    names = {"names": ["Piano", "Sofa"], "knapsacks": ["Van", "Bike"], "resources": ["kg", "m3"]}
    data = [1, 1], [[1, 1], [4, 3]], [[9, 6], [9, 9]], [fga.Require("Piano", "Sofa")]
    with pytest.raises(
        fga.Infeasible, match=r"Sofa is required; Van holds at most 6 of m3 \(but .* 7 at least"
    ):
        fga.solve(fga.MultipleKnapsack(*data, [[1, 1], [0, 0]], **names))
    with pytest.raises(fga.Infeasible, match="Sofa is allowed in no knapsack; Sofa is required"):
        fga.solve(fga.MultipleKnapsack(*data, [[1, 0], [1, 0]], **names))


def test_the_paper_s_algorithm_refuses_by_name_and_signed_numbers_are_noted():
    problem = fga.MultipleKnapsack([3, -1], [[1, 1], [4, -3]], [[9, 1]], [fga.Pick([0], 1)])
    with pytest.raises(fga.InputError, match="'mga' cannot honour Pick, several limits, negative profits"):
        fga.solve(problem, "mga")
    assert fga.solve(problem).notes == ("1 item has a negative profit.", "1 item has a negative weight.")


def test_frames_of_limits_are_paired_by_label():
    items = pd.DataFrame({"kg": [1, 2, 3], "m3": [4, 5, 6]}, ["a", "b", "c"])
    trucks = pd.DataFrame({"m3": [20, 40], "kg": [10, 30]}, ["Van", "Lorry"])
    allowed = pd.DataFrame({"Lorry": [False, True, True], "Van": [True, True, False]}, ["c", "b", "a"])
    for weights in items, items.T, items.to_dict():
        problem = fga.MultipleKnapsack({"c": 9, "a": 7, "b": 8}, weights, trucks, allowed=allowed)
        order = [problem.names.index(name) for name in "abc"]
        assert (problem.knapsacks, problem.resources) == (("Van", "Lorry"), ("kg", "m3"))
        assert problem.profits[0, order].tolist() == [7, 8, 9]
        assert problem.weights[:, order].tolist() == [[1, 2, 3], [4, 5, 6]]
        assert problem.capacities.tolist() == [[10, 20], [30, 40]]
        assert problem.allowed[:, order].tolist() == [[False, True, True], [True, True, False]]


@pytest.mark.parametrize(
    ("weights", "capacities", "allowed", "message"),
    [
        ([[1, 2], [3, 4]], [5, 6], None, "capacities needs a row for each knapsack"),
        ([[1, 2], [3, 4]], [[5, 6, 7]], None, "row 0 of capacities has 3 numbers, but 2 are needed"),
        ([[1, 2], 3], [[5, 6]], None, "or of rows of numbers"),
        ([[1, 2], [3]], [[5, 6]], None, "differ in length"),
        ([[1, 2], [3, None]], [[5, 6]], None, "the weight of item 1 in resource 1 is missing"),
        ([1, 2], [5], [[1, 2]], "allowed for item 1 in knapsack 0 must be true or false"),
        ([1, 2], [5], [[1, 1], [1, 0]], "2 rows of allowed for 1 knapsacks"),
    ],
)
def test_bad_tables_are_refused(weights, capacities, allowed, message):
    with pytest.raises(fga.InputError, match=message):
        fga.MultipleKnapsack([1, 1], weights, capacities, allowed=allowed)
