"""A small problem is answered and proved without the compiler."""

import os
import signal
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.problems import exact
from fga_deap.problems.pmedian.places.few import FewPoints
from fga_deap.problems.pmedian.places.geometry import ROUNDINGS
from fga_deap.problems.pmedian.places.points import Points
from tests.instances import SEARCH, outcome
from tests.parallel.programs import ROOT

PROJECTS = fga.read(ROOT / "problems/projects.csv")
SEEDS = st.integers(0, 2**32)


def numbers(rng, shape):
    """Small, decimal, real, nearly equal or far apart."""
    few = rng.integers(0, 30, shape)
    return [
        few,
        few / 10,
        rng.random(shape),
        few + 10 ** rng.integers(4, 11),
        few * 10 ** rng.integers(0, 6, shape),
        few * 10 ** rng.integers(0, 12, shape),
        rng.random(shape) * 10.0 ** rng.integers(-3, 3, shape),
        rng.random(shape) * 10.0 ** rng.choice([0, 15], shape),
    ][rng.integers(8)]


def typed(array):
    return np.vectorize(lambda number: Fraction(str(number)), [object])(array)


def tight(rng, row):
    """A capacity that some items fill to the digit, or just exceed."""
    total = typed(row)[rng.random(len(row)) < 0.5].sum()
    return max(0, int(total) - int(rng.integers(2))) if row.dtype.kind == "i" else float(total)


def knapsack(rng):
    profits, weights = numbers(rng, 8), numbers(rng, (2, 8))
    capacities = [tight(rng, row) for row in weights]
    choices = np.array(list(product((0, 1), repeat=8)))
    fits = (choices @ typed(weights).T <= typed(capacities)).all(axis=1)
    return fga.Knapsack(profits, weights, capacities), max(choices[fits] @ typed(profits))


def multiple_knapsack(rng):
    profits, weights = numbers(rng, (2, 5)), numbers(rng, 5)
    capacities = [tight(rng, weights) for _ in range(2)]
    choices = np.array(list(product(range(3), repeat=5)))[:, None] == np.arange(2)[:, None]
    fits = (choices @ typed(weights) <= typed(capacities)).all(axis=1)
    best = max((choices[fits] * typed(profits)).sum(axis=(1, 2)))
    return fga.MultipleKnapsack(profits, weights, capacities), best


def pmedian(rng):
    distances, demand, p = numbers(rng, (7, 6)), rng.integers(0, 9, 7), int(rng.integers(1, 5))
    costs = typed(distances) * demand[:, None]
    best = min(costs[:, sites].min(axis=1).sum() for sites in combinations(range(6), p))
    return fga.PMedian(distances, p, demand), best


@pytest.mark.pulp
@given(st.sampled_from([knapsack, multiple_knapsack, pmedian]), SEEDS)
def test_a_quick_proof_is_true_by_exhaustive_search(make, seed):
    problem, best = make(np.random.default_rng(seed))
    answer = exact.quick_proof(problem, np.inf)
    assert answer.proved == (answer.solution is not None)
    if answer.proved:
        value = problem.value(answer.solution)
        assert value == (best if isinstance(value, int) else pytest.approx(float(best), rel=1e-12))


@pytest.mark.pulp
def test_the_planners_samples_are_proved_and_reported_with_an_empty_cache(tmp_path):
    program = """
import sys
from fga_deap.cli import main
for sample in "projects.csv", "trucks.csv", "depots.csv -p 4":
    files = "--output", sys.argv[1] + "/plan.html", "--table", sys.argv[1] + "/plan.csv"
    main(["solve", *f"problems/{sample}".split(), "--time-limit", "600", *files], standalone_mode=False)
"""
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", program, tmp_path], cwd=ROOT, env=cold, capture_output=True, text=True
    )
    assert (done.stdout.count("proved optimal"), done.stderr, list(tmp_path.rglob("*.nbc"))) == (3, "", [])


def test_its_result_has_a_generation_0_and_no_idle_item():
    result = fga.solve(fga.Knapsack([0, 5, 0, 4, 3, 0], [1, 6, 0, 5, 5, 1], 13), seed=1)
    assert (result.solution, result.bound, result.stopped_by) == ([1, 3], 9, "optimal")
    assert (list(result.logbook), result.evaluations) == ([{"gen": 0, "nevals": 1, "best": 9}], 1)


@pytest.mark.parametrize("options", [{"callback": id}, {"generations": 500}, {"workers": 2}])
def test_whoever_asks_for_the_loop_gets_it(options):
    result = fga.solve(PROJECTS, seed=1, **options)
    assert outcome(result) == outcome(fga.solve(PROJECTS, SEARCH, seed=1, **options))
    assert result.value == fga.solve(PROJECTS).value


def test_without_a_proof_the_search_runs_as_if_nothing_had_been_tried(monkeypatch):
    monkeypatch.setattr(exact, "_QUICK_NODES", 1)
    problem = fga.generate_knapsack(30, 5, seed=1)
    assert outcome(fga.solve(problem, seed=1)) == outcome(fga.solve(problem, SEARCH, seed=1))


def test_ctrl_c_during_the_proof_still_gives_an_answer(monkeypatch):
    def interrupted(problem, _seconds):
        signal.raise_signal(signal.SIGTERM)
        return exact.no_answer(problem)

    monkeypatch.setattr("fga_deap.solving.quick_proof", interrupted)
    with pytest.raises(fga.Interrupted) as caught:
        fga.solve(PROJECTS)
    assert caught.value.result.value == PROJECTS.value(caught.value.result.solution) > 0


@given(SEEDS, st.sampled_from(ROUNDINGS), st.booleans())
def test_a_small_map_has_the_distances_of_a_large_one(seed, rounding, great_circle):
    rng = np.random.default_rng(seed)
    points = rng.uniform(-90, 90, (12, 2)) * ([1, 2] if great_circle else 10.0 ** rng.integers(-3, 12))
    points = points.round(rng.choice([-1, 0, 2, 20]))
    if not great_circle and rng.random() < 0.3:  # whole roots of squares that a float cannot hold
        points = np.outer(rng.integers(0, 10**10, 12), [3, 4])
    sites = None if rng.random() < 0.5 else points[3:9]
    few, many = (form(points, sites, rounding, great_circle) for form in (FewPoints, Points))
    some = rng.permutation(6)[:4]
    assert few.matrix().tolist() == many.matrix().tolist()
    assert few.nearest(some).tolist() == many.nearest(some).tolist()
    assert np.array_equal(few.pairs(limit := many.row(1)[2]), many.pairs(limit))
