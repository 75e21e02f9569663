import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings

import fga_deap as fga
from tests.instances import SEARCH
from tests.problems.pmedian.instances import FORMS, by_highs, instance, is_solution, optimum, problems

CASES = Path(__file__).parents[1] / "cases"
ALGORITHMS = ["auto", "fga", "fgac", "sga"]


def unproved(algorithm, **changes):
    """The algorithm, but it goes on after the bound has proved its answer."""
    return fga.variant(algorithm, algorithm, target=None, **changes)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize(
    ("file", "value"),
    [
        ("sites-differ-from-customers.json", 11),
        ("every-site-open.json", 1),
        ("single-median.json", 17),
        ("edge-listed-twice.txt", 13),
        ("towns.csv", 40),
    ],
)
def test_the_cases(algorithm, file, value):
    problem = fga.read(CASES / file, p=2) if file == "towns.csv" else fga.read(CASES / file)
    assert fga.solve(problem, algorithm, seed=1).value == value
    assert fga.solve(problem, unproved(algorithm), seed=1, generations=3).value == value


@settings(max_examples=30)
@given(problems())
def test_auto_equals_exhaustive_search(problem):
    result = fga.solve(problem, seed=1, generations=10)
    assert result.bound <= result.value == pytest.approx(optimum(problem))


@pytest.mark.parametrize("form", FORMS)
def test_auto_equals_the_milp(form):
    problem = instance(form, 5, 30, 24, 5)
    assert fga.solve(problem, SEARCH, seed=1).value == pytest.approx(by_highs(problem, whole=True))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_resumed_run_equals_an_unbroken_one(algorithm, tmp_path):
    def run(generations, checkpoint=None):
        problem = instance("whole", 0, 150, 150, 12)  # a new one, without the lists and bound of the last
        result = fga.solve(problem, unproved(algorithm), 3, generations=generations, checkpoint=checkpoint)
        return result.solution, result.evaluations, result.logbook.select("best", "improved")

    run(4, tmp_path / "run")
    assert run(10, tmp_path / "run") == run(10)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_pickled_plan_runs_the_same(algorithm):
    def own(problem):
        return pickle.loads(pickle.dumps(fga.recipe(problem, unproved(algorithm))))

    problem = instance("whole", 0, 100, 100, 10)
    copied, original = (fga.solve(problem, one, 2, generations=3) for one in (own, unproved(algorithm)))
    assert (copied.solution, copied.evaluations) == (original.solution, original.evaluations)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_there_is_an_answer_with_no_time_at_all(algorithm):
    problem = instance("none", 0, 0, 50, 5)
    assert is_solution(fga.solve(problem, algorithm, 1, time_limit=1e-9).solution, problem)


@pytest.mark.parametrize("algorithm", ["fgac", "sga"])
def test_the_papers_comparisons_are_variants(algorithm):
    changed = unproved(algorithm, select=fga.selUniversal, mate=fga.cxCycle)
    result = fga.solve(instance("none", 0, 0, 40, 5), changed, 1, generations=3)
    assert set(result.logbook.select("crossover")[1:]) == {"cxCycle"}


def test_the_papers_settings():
    problem = instance("none", 0, 0, 150, 30)
    last = fga.solve(problem, "sga", 1, generations=2).logbook[-1]
    assert (last["pc"], last["pm"], last["crossover"]) == (0.7, 0.02, "cxPartiallyMapped")
    values = [
        fga.solve(problem, unproved("fga", hypermutation=rate), 1, generations=2).value for rate in (0, 1)
    ]
    assert values[1] < 0.9 * values[0]


def test_auto_with_the_controller():
    result = fga.solve(instance("whole", 0, 100, 100, 10), unproved("auto", fuzzy=True), 1, generations=5)
    assert 0 < result.logbook[-1]["pc"] < 1


@pytest.mark.parametrize(("name", "algorithm", "value"), [("pmed4", "fga", 3034), ("pmed30", "auto", 1989)])
def test_or_library(public_data, name, algorithm, value):
    result = fga.solve(fga.read(public_data / f"pmedian/{name}.txt"), algorithm, seed=1)
    assert (result.value, result.bound, result.stopped_by) == (value, value, "optimal")


def test_tsplib(public_data):
    problem = fga.read(public_data / "pmedian/rl1304.tsp", p=300, rounding="floor")
    result = fga.solve(problem, seed=1, generations=20)
    assert 0.9995 * 177326 < result.bound <= 177326 <= result.value < 1.0005 * 177326
