import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import fga_deap as fga
from fga_deap.problems.pmedian import neighbours
from fga_deap.problems.pmedian.places import matrices
from tests.problems.pmedian.ruled import all_answers, by_milp, cost_of, ruled

SEEDS = st.integers(0, 10**6)
SEARCH = fga.variant("auto", "search")  # by any other name, no small problem goes to HiGHS first


def agrees(problem, best, algorithm, **limits):
    if best is None:
        with pytest.raises(fga.Infeasible):
            fga.solve(problem, algorithm, 1, **limits)
        return None
    result = fga.solve(problem, algorithm, 1, **limits)
    assert result.value == pytest.approx(best) == cost_of(problem, result.solution, result.assignment)
    assert result.bound <= result.value == problem.value(result.solution)
    return result


@pytest.mark.pulp
@settings(max_examples=80)
@given(SEEDS)
def test_auto_and_its_alternatives_equal_exhaustive_search(seed):
    answers = all_answers(problem := ruled(seed))
    if result := agrees(problem, min(answers.values(), default=None), "auto", alternatives=3):
        assert result.stopped_by == "optimal"
        for answer in (result, *result.alternatives):
            assert answer.value == pytest.approx(min(answers.values()))
            assert answer.value == pytest.approx(cost_of(problem, answer.solution, answer.assignment))
            answers = {
                sites: cost for sites, cost in answers.items() if not set(sites) <= set(answer.solution)
            }
        assert len(result.alternatives) == 3 or not answers


@settings(max_examples=80)
@given(SEEDS)
def test_the_search_equals_exhaustive_search(seed):
    problem = ruled(seed)
    agrees(problem, min(all_answers(problem).values(), default=None), SEARCH, generations=8)


@pytest.mark.parametrize("seed", range(12))
def test_the_search_equals_the_milp(seed):
    problem = ruled(seed, 24, 16, 6)
    agrees(problem, by_milp(problem), SEARCH, generations=30)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("entries", [24, 150])
def test_the_search_keeps_the_rules_with_short_lists(seed, entries, monkeypatch):
    monkeypatch.setattr(neighbours, "_MOST_ENTRIES", entries)
    problem = ruled(seed, 24, 16, 6, without=["capacities"])
    agrees(problem, by_milp(problem), SEARCH, generations=60)


@pytest.mark.parametrize("algorithm", ["fga", "fgac", "sga"])
@settings(max_examples=8)
@given(seed=SEEDS)
def test_the_papers_algorithms_honour_rules_on_sites(algorithm, seed):
    problem = ruled(seed, without=["capacities", "a free p"])
    agrees(problem, min(all_answers(problem).values(), default=None), algorithm, generations=1)


@pytest.mark.parametrize(
    ("p", "more", "name"), [(1, "capacities", "capacities"), (None, "opening_costs", "a free p")]
)
def test_the_papers_algorithms_refuse_the_rest_by_name(p, more, name):
    with pytest.raises(fga.InputError, match=f"'fga' cannot honour {name}"):
        fga.solve(fga.PMedian(np.eye(3), p, **{more: 5}), "fga")


@pytest.mark.parametrize("algorithm", ["auto", SEARCH, "sga"])
def test_a_maximum_distance_names_a_customer_or_blames_p(algorithm):
    towns = [[0, 0], [10, 0], [20, 0], [70, 0]]
    far = fga.PMedian.from_points(towns, 1, max_distance=15, sites=towns[:3], customers=list("ABCD"))
    with pytest.raises(fga.Infeasible, match=r"'D'.* cannot be reached within .* 15: .* is 50 away"):
        fga.solve(far, algorithm)
    with pytest.raises(fga.Infeasible, match="p is too small"):
        fga.solve(fga.PMedian.from_points(towns, 1, max_distance=15), algorithm)


def test_p_is_blamed_on_a_map_too_large_for_the_whole_model():
    with pytest.raises(fga.Infeasible, match=r"p is too small: no 6 of the sites .* maximum distance of 200"):
        fga.solve(fga.generate_pmedian(400, 6, seed=1, max_distance=200), seed=1)


def test_too_little_capacity_is_named_with_its_figures():
    with pytest.raises(fga.Infeasible, match=r"hold a load of 12 \(but it comes to 11 at most\)"):
        fga.solve(fga.PMedian(np.eye(3), 2, [4, 4, 4], capacities=[5, 6, 5]))


@pytest.mark.parametrize("capacities", [None, 9])
def test_a_sparse_matrix_is_a_dense_one_with_inf(capacities, monkeypatch):
    monkeypatch.setattr(matrices, "_DENSE_UP_TO", 0)
    distances = fga.generate_pmedian(60, 1, seed=1, sites=40).distances.round()
    distances[distances > 270] = np.inf
    cells = np.nonzero(distances < np.inf)
    problems = [
        fga.PMedian(one, 9, capacities=capacities)
        for one in (sparse.coo_array((distances[cells], cells)), distances)
    ]
    assert isinstance(problems[0]._places, matrices.SparseMatrix)
    assert problems[0].fingerprint() == problems[1].fingerprint()
    agrees(problems[0], by_milp(problems[1]), SEARCH, generations=30)


@pytest.mark.parametrize("more", [{"load_factor": 0.9}, {"opening_cost": 300}])
def test_a_run_resumes_and_its_plan_pickles(more, tmp_path):
    def copied(problem):
        return pickle.loads(pickle.dumps(fga.recipe(problem, fga.variant("auto", "on", target=None))))

    def run(generations, checkpoint=None):
        problem = fga.generate_pmedian(90, 8 if "load_factor" in more else None, seed=1, rules=8, **more)
        result = fga.solve(problem, copied, 3, generations=generations, checkpoint=checkpoint)
        return result.solution, result.assignment, result.logbook.select("best", "improved")

    run(2, tmp_path / "run")
    assert run(5, tmp_path / "run") == run(5)


def test_a_checkpoint_of_the_first_release_resumes(tmp_path):
    problem = fga.PMedian(np.random.default_rng(0).integers(0, 30, (60, 40)), 5)
    path = shutil.copy(Path(__file__).with_name("pmedian-version-1.ckpt"), tmp_path)
    result = fga.solve(problem, generations=10, checkpoint=path)
    assert (result.seed, result.value, result.logbook.select("gen")[:5]) == (3, 163, [0, 1, 2, 3, 4])
    map_of_then = fga.generate_pmedian(150, 12, seed=3, clusters=4, max_demand=9)
    assert map_of_then.fingerprint() == "e60c8115c21198173a34081cee35677f"


@pytest.mark.parametrize("more", [{"load_factor": 0.7}, {"opening_cost": 300}, {"rules": 5}])
def test_there_is_an_answer_with_no_time_at_all(more):
    problem = fga.generate_pmedian(200, 8, seed=1, **more)
    result = fga.solve(problem, seed=1, time_limit=1e-9)
    assert cost_of(problem, result.solution, result.assignment) == pytest.approx(result.value)
