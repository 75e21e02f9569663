"""What `solve`, `bench` and the command line add for rules and alternatives, whatever the kind."""

import os
import signal
import subprocess
import sys
from collections import Counter
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from click.testing import CliRunner

import fga_deap as fga
from fga_deap.cli import main
from fga_deap.formats.writing import instance_json
from fga_deap.problems.rules import highs
from tests.parallel.programs import ROOT

LARGE = {
    "knapsack": lambda: fga.generate_knapsack(200, 5, seed=1),
    "multiple-knapsack": lambda: fga.generate_multiple_knapsack(100, 4, seed=1),
    "p-median": lambda: fga.generate_pmedian(300, 10, seed=1),
}


def market_split(items=40, rows=5):
    """Equations that some choice of items keeps, but that no method solves in seconds."""
    rng = np.random.default_rng(1)
    amounts, hidden = rng.integers(0, 1000, (rows, items)), rng.integers(0, 2, items)
    rules = [fga.Total(row, row @ hidden, row @ hidden) for row in amounts]
    return fga.Knapsack([1] * items, [1] * items, items, rules)


def every_solution(problem):
    sizes = problem.sizes()
    if problem.kind == "p-median":
        return combinations(range(sizes["sites"]), problem.p)
    if problem.kind == "knapsack":
        return (np.flatnonzero(bits).tolist() for bits in product([0, 1], repeat=sizes["items"]))
    return product([None, *range(sizes["knapsacks"])], repeat=sizes["items"])


def contents(solution, kind):
    placed = {(item, place) for item, place in enumerate(solution) if place is not None}
    return placed if kind == "multiple-knapsack" else set(solution)


@pytest.mark.pulp
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "generate",
    [
        lambda seed: fga.generate_knapsack(9, 2, seed=seed),
        lambda seed: fga.generate_multiple_knapsack(5, 2, seed=seed),
        lambda seed: fga.generate_pmedian(8, 3, seed=seed, max_demand=9),
    ],
    ids=["knapsack", "multiple-knapsack", "p-median"],
)
def test_alternatives_without_rules_equal_exhaustive_search(generate, seed):
    problem, answers, expected = generate(seed), [], []
    for solution in every_solution(problem):
        try:
            answers.append((problem.value(solution), contents(solution, problem.kind)))
        except fga.InputError:
            continue
    for value, chosen in sorted(answers, key=lambda answer: answer[0], reverse=problem.maximise):
        if not any(chosen <= better for _, better in expected):
            expected.append((value, chosen))
    result = fga.solve(problem, seed=1, alternatives=5)
    assert [each.value for each in (result, *result.alternatives)] == [value for value, _ in expected[:6]]


@pytest.mark.parametrize("kind", LARGE)
def test_alternatives_to_a_large_problem_are_near_and_distinct(kind):
    problem = LARGE[kind]()
    result = fga.solve(problem, seed=1, generations=10, alternatives=2)
    listed = [result, *result.alternatives]
    assert [problem.value(each.solution) for each in listed] == [each.value for each in listed]
    assert len(listed) == 3 and listed[2].value == pytest.approx(result.value, rel=0.005)
    assert all(a.value >= b.value if problem.maximise else a.value <= b.value for a, b in pairwise(listed))
    assert not any(
        contents(b.solution, kind) <= contents(a.solution, kind) for a, b in combinations(listed, 2)
    )
    assert (result.assignment is None) == (listed[1].assignment is None) == (kind != "p-median")


def test_alternatives_count_units_and_may_run_out():
    result = fga.solve(fga.Knapsack([5, 3], [3, 2], 7, quantities=[2, 3]), alternatives=9)
    assert [Counter(each.solution) for each in (result, *result.alternatives)] == [
        {0: 1, 1: 2},
        {0: 2},
        {1: 3},
    ]


@pytest.mark.pulp
def test_a_small_problem_with_rules_compiles_nothing(tmp_path):
    program = """
import fga_deap as fga
from numba.core import event
rules = [fga.Require(1)]
with event.install_recorder("numba:compile") as compiled:
    for problem in [
        fga.Knapsack([3, 2, 2], [1, 1, 1], 2, rules),
        fga.MultipleKnapsack([3, 2, 2], [1, 1, 1], [1, 1], rules),
        fga.PMedian([[0, 1, 9], [1, 0, 9], [9, 9, 0]], 2, rules=rules),
    ]:
        result = fga.solve(problem, alternatives=1)
        print(result.value, result.stopped_by, len(result.alternatives))
print(len(compiled.buffer))
"""
    cold = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, env=cold, capture_output=True, text=True
    )
    assert printed.stdout.split("\n") == ["5 optimal 1", "5 optimal 1", "1 optimal 1", "0", ""], (
        printed.stderr
    )


def test_no_answer_and_no_proof_is_status_1_and_a_clash_status_2(tmp_path):
    clashing = fga.Knapsack([1, 1], [2, 2], 3, [fga.Require(0, 1)])
    for problem, status, message in (market_split(), 1, "no proof"), (clashing, 2, "item 1 is required"):
        (tmp_path / "plan.json").write_text(instance_json(problem))
        outcome = CliRunner().invoke(main, ["solve", str(tmp_path / "plan.json"), "--time-limit", "0.3"])
        assert outcome.exit_code == status and message in outcome.stderr


def test_ctrl_c_ends_the_milp(monkeypatch):
    run, before = highs._run, signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(highs, "_run", lambda *given: signal.raise_signal(signal.SIGINT) or run(*given))
    try:
        with pytest.raises(fga.Interrupted) as caught:
            fga.solve(market_split(), time_limit=3600)
    finally:
        signal.signal(signal.SIGINT, before)
    assert caught.value.result is None


def test_bench_tells_rules_apart_and_refuses_a_paper_s_algorithm_at_once(tmp_path):
    def depots(*rules):
        return fga.PMedian([[0, 4, 9], [1, 3, 9], [2, 5, 9]], 2, rules=rules, capacities=2)

    problems = [depots(), depots(fga.Require(2)), fga.Knapsack([-3, -2], [1, 1], 2, [fga.Pick([0, 1], 1)])]
    for _ in range(2):
        experiment = fga.bench(problems, runs=1, output=tmp_path, progress=False)
        assert [(run.value, run.stopped_by) for run in experiment.runs] == [
            (5, "optimal"),
            (10, "optimal"),
            (-2, "optimal"),
        ]
        assert experiment.runs[1].assignment == [0, 0, 2]
    with pytest.raises(fga.InputError, match=r"'fga' cannot honour .*capacities"):
        fga.bench(problems[:1], "fga")
