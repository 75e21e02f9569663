import random

import numpy as np
import pandas as pd
import pytest
from deap import algorithms, tools
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import sparse

import fga_deap as fga
from fga_deap import InputError, PMedian
from fga_deap.problems.pmedian.sites import solution_of
from tests.problems.pmedian.ruled import all_answers, by_milp, cost_of, ruled

SEEDS = st.integers(0, 10**6)
TABLE = [[1, 9, 4], [2, 8, 3], [7, 1, 5]]


def plan_cost(problem, individual):
    """What the genes cost as they stand, or None."""
    sites = solution_of(np.array(individual), problem)
    nearest = np.array(sites)[problem.distances[:, sites].argmin(axis=1)]
    return cost_of(problem, sites, getattr(sites, "assignment", nearest))


@given(SEEDS)
def test_value_accepts_the_allowed_sites_and_no_others(seed):
    answers = all_answers(problem := ruled(seed))
    for _ in range(4):
        sites = sorted(random.sample(range(problem.n_sites), problem.p or random.randint(1, problem.n_sites)))
        if tuple(sites) in answers:
            assert problem.value(sites) == pytest.approx(answers[tuple(sites)])
        else:
            with pytest.raises(InputError):
                problem.value(sites)


@settings(max_examples=60)
@given(SEEDS)
def test_the_toolbox_repairs_any_genes_into_an_allowed_answer(seed):
    answers = all_answers(problem := ruled(seed))
    assume(answers and problem.ruled)
    toolbox = problem.toolbox()
    individual = toolbox.individual()
    assert toolbox.evaluate(individual)[0] == pytest.approx(plan_cost(problem, individual))
    (mutant,) = fga.mutSite(toolbox.clone(individual), problem)
    assert toolbox.feasible(mutant) == (plan_cost(problem, mutant) is not None)
    assert toolbox.feasible(mutant) or toolbox.evaluate(mutant)[0] > max(answers.values())
    (mended,) = toolbox.repair([random.randint(-1, problem.n_sites) for _ in individual])
    assert problem.value(toolbox.decode(mended)) == pytest.approx(plan_cost(problem, mended))
    assert toolbox.repair(list(mended)) == (mended,)


@pytest.mark.parametrize("more", [{"load_factor": 0.8}, {"max_distance": 420}])
def test_deaps_own_loop_searches_within_the_rules(more):
    problem = fga.generate_pmedian(40, 5, seed=1, max_demand=9, rules=10, **more)
    toolbox, best = problem.toolbox(), tools.HallOfFame(1)
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", lambda *two: [toolbox.repair(one)[0] for one in tools.cxTwoPoint(*two)])
    toolbox.register("mutate", lambda one: toolbox.repair(*tools.mutUniformInt(one, 0, 39, 0.2)))
    population, _ = algorithms.eaSimple(toolbox.population(n=10), toolbox, 0.5, 0.5, 3, None, best, False)
    assert None not in [plan_cost(problem, individual) for individual in population]
    assert best[0].fitness.values[0] == pytest.approx(problem.value(toolbox.decode(best[0])))


@given(SEEDS)
def test_no_search_makes_an_allowed_answer_worse(seed):
    problem = ruled(seed, 12, 10)
    assume(by_milp(problem) is not None)
    searches = [fga.swap_search, lambda *both: fga.swap_search(*both, kicks=5), fga.mutHyper]
    for search in searches if problem.capacities is None else [fga.region_search]:
        before = plan_cost(problem, individual := problem.toolbox().individual())
        assert plan_cost(problem, search(individual, problem)[0]) <= before + 1e-9


def test_searches_refuse_a_problem_that_is_not_theirs():
    for search in fga.swap_search, fga.mutHyper:
        with pytest.raises(InputError, match="cannot honour capacities"):
            search([0, 0, 0, 0], PMedian(TABLE, 1, capacities=3))
    with pytest.raises(InputError, match="use swap_search"):
        fga.region_search([0], PMedian(TABLE, 1))


def test_loads_fill_a_capacity_to_the_digit():
    problem = PMedian(TABLE, 2, capacities=[0.3, 0.3, 0.3], loads=[0.1, 0.2, 0.3])
    assert problem.value([0, 1], [0, 0, 1]) == problem.value([0, 1]) == 4
    assert problem.toolbox().feasible([0, 1, 0, 0, 1])
    for served, message in (
        ([0, 1, 1], "load of 0.5, but"),
        ([0, 0, 2], "not open"),
        ([0, 1], "each of the 3"),
    ):
        with pytest.raises(InputError, match=message):
            problem.value([0, 1], served)


def test_figures_of_sites_are_matched_by_label():
    frame = pd.DataFrame(TABLE, list("xyz"), list("ABC"))
    capacities = pd.Series({"B": 2, "C": np.inf, "A": 1})
    problem = PMedian(
        frame, 2, None, [fga.Forbid("C")], {"C": 3, "A": 1, "B": 2}, capacities, {"z": 0, "y": 2, "x": 1}
    )
    assert (problem.opening_costs.tolist(), problem.capacities.tolist()) == ([1, 2, 3], [1, 2, np.inf])
    result = fga.solve(problem)
    assert (result.value, result.assignment) == (13, [0, 1, 1])
    record = problem.details(result.solution)["sites"][1]
    assert [record[key] for key in ("name", "load", "capacity", "opening_cost")] == ["B", 2, 2, 2]


@given(SEEDS)
def test_the_fields_make_the_same_problem_again(seed):
    fields = (problem := ruled(seed)).fields()
    build, first = (PMedian, "distances") if problem.points is None else (PMedian.from_points, "points")
    given = {key: value for key, value in fields.items() if key != first and value is not None}
    assert (
        build(fields[first], **{"p": None} | given, rules=problem.rules).fingerprint()
        == problem.fingerprint()
    )


def test_whatever_changes_the_answer_changes_the_fingerprint():
    changes = [
        {},
        {"opening_costs": 1},
        {"capacities": 1},
        {"max_distance": 1},
        {"capacities": 1, "loads": 0},
    ]
    changes += [{"sites": [[0, 0], [1, 2]]}, {"sites": [[0, 0], [1, 3]]}, {"rules": [fga.Require(0)]}]
    problems = [PMedian.from_points([[0, 0], [1, 1]], 1, **change) for change in changes]
    problems += [PMedian(table, 1) for table in ([[0, 1]], [[np.inf, 1]], [[1, np.inf]])]
    assert len({problem.fingerprint() for problem in problems}) == len(problems)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": None}, "None only with opening_costs"),
        ({"loads": [1, 1, 1]}, "there are no capacities"),
        ({"capacities": [1, 2]}, "2 capacities for 3 sites"),
        ({"capacities": [1, np.nan, np.inf]}, "capacity of site 1 is missing"),
        ({"opening_costs": [1, -2, 3]}, "opening cost of site 1 is negative"),
        ({"opening_costs": "high"}, "not a number"),
        ({"max_distance": -1}, "at least 0"),
        ({"max_distance": np.nan}, "at least 0"),
        ({"distances": [[1, np.inf], [None, 2]]}, "customer 1 to site 0 is missing"),
        ({"distances": [[1, np.inf], [-np.inf, 2]]}, "customer 1 to site 0 is negative"),
        ({"distances": sparse.csr_array([[0, -1.0]])}, "customer 0 to site 1 is negative"),
        ({"distances": sparse.coo_array(([1, 2], ([0, 0], [1, 1])))}, "customer 0 to site 1 is given twice"),
        ({"rules": [fga.Require("Depto")], "names": ["Depot", "Mill", "Quay"]}, "Depot"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        PMedian(**{"distances": TABLE, "p": 1} | change)


def test_a_zero_in_a_sparse_matrix_counts_only_if_it_is_stored():
    problem = PMedian(sparse.coo_array(([0, 5, 2], ([0, 0, 1], [0, 1, 1]))), 1, demand=[1, 0])
    assert problem.distances.tolist() == [[0, 5], [np.inf, 2]]
    assert fga.solve(problem).solution == [1]  # a customer without demand must be reached too
