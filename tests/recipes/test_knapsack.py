import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import fga_deap as fga
from fga_deap.recipes import ALGORITHMS
from tests.instances import SEARCH
from tests.problems.knapsack.reference import MEDIUM, best_value, milp_value, small

CROSSOVERS = {"cxTwoPoint", "cxKPoint", "cxUniform", "cxSegregation", "cxInversion"}


def logged(result, key):
    return set(result.logbook.select(key)[1:])


@pytest.mark.parametrize("algorithm", ALGORITHMS["knapsack"])
def test_every_algorithm_is_repeatable_and_improves_on_its_start(algorithm):
    problem = fga.generate_knapsack(150, 10, seed=1)
    first, again = (fga.solve(problem, algorithm, seed=1, generations=60) for _ in range(2))
    assert first.solution == again.solution
    assert first.logbook[0]["best"] < first.value == problem.value(first.solution) < first.bound


@pytest.mark.parametrize("algorithm", ["fga", "fgasc", "fgasm", "sga", "chu-beasley", "wcea", "rwcea"])
def test_the_algorithms_with_repair_or_decoder_solve_a_small_problem(algorithm):
    problem = fga.generate_knapsack(16, 3, seed=2)
    assert fga.solve(problem, algorithm, seed=1, generations=200).value == best_value(problem)


def test_the_variants_leave_to_the_controller_what_the_paper_does():
    runs = {name: fga.solve(MEDIUM, name, 1, generations=100) for name in ("fga", "fgasc", "fgasm", "sga")}
    varies = {
        name: [key for key in ("crossover", "pc", "mutation", "pm") if len(logged(run, key)) > 1]
        for name, run in runs.items()
    }
    assert varies == {
        "fga": ["crossover", "pc", "mutation", "pm"],
        "fgasc": ["crossover", "pc"],
        "fgasm": ["mutation", "pm"],
        "sga": [],
    }
    assert logged(runs["fga"], "crossover") <= CROSSOVERS
    assert (logged(runs["sga"], "pc"), logged(runs["sga"], "pm")) == ({0.7}, {0.01})


def test_fga_stops_after_a_hundred_generations_without_progress():
    result = fga.solve(MEDIUM, "fga", seed=1)
    assert (result.stopped_by, result.generations) == ("stall", result.best_generation + 100)


@pytest.mark.parametrize("algorithm", ["crga", "srga", "penalty-ga"])
def test_a_run_without_a_feasible_string_repairs_one_and_says_so(algorithm):
    problem = fga.generate_knapsack(200, 5, seed=1, tightness=0.05)
    result = fga.solve(problem, algorithm, seed=1, generations=2)
    assert problem.value(result.solution) == result.value > 0
    assert "no feasible string" in result.notes[0]


@settings(max_examples=150)
@given(small)
def test_auto_equals_exhaustive_search(problem):
    result = fga.solve(problem, seed=1, generations=5)
    assert result.value == best_value(problem)
    assert result.stopped_by == "optimal" or problem.profits.sum() > 10**9


@pytest.mark.parametrize(
    "options",
    [
        {"items": 45, "resources": 3},
        {"items": 400, "resources": 2, "profits": "uncorrelated"},
        {"items": 40, "resources": 10, "density": 0.1},
        {"items": 500, "resources": 1},
        {"items": 40, "resources": 3, "decimals": 2},
    ],
    ids=str,
)
def test_auto_proves_the_optimum_of_a_milp(options):
    problem = fga.generate_knapsack(seed=1, **options)
    result = fga.solve(problem, SEARCH, seed=1)
    assert (result.value, result.stopped_by) == (pytest.approx(milp_value(problem), abs=1e-4), "optimal")


def test_auto_claims_no_proof_on_rounded_data():
    rng = np.random.default_rng(1)
    weights = rng.random((2, 12)) * np.logspace(0, -9, 12)
    by_search_alone = fga.variant("auto", "x", target=None)
    for data, reason in (weights, "generations"), (np.ceil(1000 * weights), "optimal"):
        problem = fga.Knapsack(1000 + np.arange(12), data, data.sum(axis=1) / 2)
        assert fga.solve(problem, by_search_alone, seed=1, generations=5).stopped_by == reason


def test_auto_ends_by_itself_where_it_has_no_proof():
    result = fga.solve(fga.generate_knapsack(250, 20, seed=1), seed=1)
    assert result.stopped_by in ("stall", "generations")
    assert result.gap < 0.5


def test_auto_can_hand_over_to_the_controller():
    result = fga.solve(
        fga.generate_knapsack(150, 10, seed=1), fga.variant("auto", "x", fuzzy=True), 1, None, 30
    )
    assert len(logged(result, "pc")) > 1
    assert logged(result, "crossover") <= CROSSOVERS


def test_auto_solves_all_55_small_public_instances(public_data):
    folder = public_data / "mkp"
    with (folder / "best_known.csv").open(newline="") as file:
        best = {row["instance"]: float(row["best_known"]) for row in csv.DictReader(file)}
    problems = fga.read_all(folder / "mknap1.txt") + fga.read_all(folder / "mknap2.txt")
    assert len(problems) == 55
    assert [fga.solve(one, SEARCH, seed=1).value for one in problems] == [best[one.name] for one in problems]


@pytest.mark.parametrize(
    ("profits", "weights", "best"),
    [
        ([10] * 1000 + [10**6], [1] * 1000 + [1001], 10_000),
        ([60_000] * 2 + [1] * 400, [600] * 2 + [1] * 400, 60_400),
        ([5990] + [10] * 900 + [1] * 1000, [600] + [1] * 1900, 9990),
    ],
    ids=["one cannot fit", "small ones fill the rest", "small ones must give way"],
)
def test_auto_with_large_items_among_many_small_ones(profits, weights, best):
    assert fga.solve(fga.Knapsack(profits, weights, 1000), seed=1).value == best


def test_a_capacity_is_never_rounded_up():
    assert fga.solve(fga.Knapsack([1, 1], [1e16, 1e16], 19999999999999999), seed=1, generations=3).value == 1


@pytest.mark.parametrize("algorithm", ["chu-beasley", "wcea", "rwcea"])
def test_a_steady_state_run_on_a_tiny_problem_breeds_before_it_stops(algorithm):
    result = fga.solve(fga.Knapsack([6, 10, 12], [1, 2, 3], 5), algorithm, seed=1)
    assert result.generations > 0


def test_a_checkpoint_from_before_dynamic_programming_resumes_again_and_again(tmp_path):
    problem = fga.generate_knapsack(300, 1, seed=1, profits="strong", decimals=3)
    path = shutil.copy(Path(__file__).with_name("one-constraint-version-1.ckpt"), tmp_path)
    assert fga.solve(problem, generations=4, checkpoint=path).generations == 4
    result = fga.solve(problem, generations=6, checkpoint=path)
    assert (result.value, result.generations, result.seed) == (98047.086, 6, 1)
