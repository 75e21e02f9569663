import json
import os
import shutil
import signal
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

import fga_deap as fga
from fga_deap.experiments.best_known import best_known_values

PROBLEMS = Path(__file__).parents[2] / "problems"
ROAD = [[0, 0], [1, 1], [5, 1], [9, 4], [12, 0], [13, 3]]
STARTED = []


def counted(problem):
    STARTED.append(problem.name)
    return fga.recipe(problem, "sga")


@pytest.fixture
def knapsack():
    STARTED.clear()
    return fga.generate_knapsack(60, 5, seed=1)


@pytest.fixture
def stored(knapsack, tmp_path):
    """Runs a small benchmark in a folder that already holds its two runs."""

    def run(algorithm=counted, runs=2, generations=2):
        return fga.bench(knapsack, algorithm, runs, generations=generations, output=tmp_path)

    run()
    STARTED.clear()
    return run


def test_a_run_is_what_solve_gives_and_the_table_plays_no_part(knapsack):
    experiment = fga.bench(
        knapsack, ["fga", "sga"], 2, seed=7, evaluations=900, best_known={knapsack.name: 1}
    )
    assert [(run.algorithm, run.seed) for run in experiment.runs] == [
        (name, seed) for name in ("fga", "sga") for seed in (7, 8)
    ]
    for run in experiment.runs:
        result = fga.solve(knapsack, run.algorithm, run.seed, evaluations=900)
        assert (run.solution, run.evaluations) == (result.solution, result.evaluations)
        assert run.trace[0][1] < run.trace[-1][1] == result.value


def test_more_runs_add_only_the_new_seeds(stored, tmp_path):
    before = (tmp_path / "runs.jsonl").read_text()
    experiment = stored(runs=3)
    assert (len(STARTED), len(experiment.runs)) == (1, 3)
    record = json.loads((tmp_path / "runs.jsonl").read_text().removeprefix(before))
    assert (record["version"], record["seed"], record["budget"]) == (1, 3, {"generations": 2})
    assert record["libraries"]["fga-deap"] == fga.__version__
    assert (tmp_path / "summary.md").read_text() == experiment.table("markdown") + "\n"


@pytest.mark.parametrize(
    "change", [{"generations": 3}, {"algorithm": fga.variant(counted, "counted", size=9)}]
)
def test_other_budgets_and_settings_are_kept_apart(stored, change):
    experiment = stored(**change)
    assert (len(STARTED), len(experiment.runs)) == (2, 2)
    assert "another budget or other settings: 2" in experiment.table()
    stored()
    assert len(STARTED) == 2


def test_an_instance_is_its_data_and_not_its_name(tmp_path):
    def road(p, rounding="none", name="road"):
        return fga.PMedian.from_points(ROAD, p, rounding=rounding, name=name)

    fga.bench(road(2, name="old name"), "sga", 1, generations=1, output=tmp_path)
    experiment = fga.bench(
        [road(2), road(3), road(2, "floor"), road(3)], "sga", 1, generations=1, output=tmp_path
    )
    assert [run.instance for run in experiment.runs] == ["road p=2", "road p=3", "road p=2 floor"]
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 3
    assert "same data" in experiment.notes[0]


@pytest.mark.parametrize(("kept", "zeros", "repeated"), [(3, 0, 1), (200, 0, 1), (0, 50, 1), (-1, 0, 0)])
def test_a_torn_last_line_costs_at_most_its_run(stored, tmp_path, kept, zeros, repeated):
    table, path = stored().table(), tmp_path / "runs.jsonl"
    first, second = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(first + second[:kept] + bytes(zeros))
    assert stored().table() == table
    assert len(STARTED) == repeated
    stored(runs=3)
    assert [json.loads(line)["seed"] for line in path.read_text().splitlines()] == [1, 2, 3]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"version": 1', '"version": 2'), "line 1: .* version 1 .* not 2"),
        (lambda text: text[:50] + "\n" + text, "line 1: this is not a run"),
        (lambda text: text.replace('"seed": 2', '"seed": "2"'), "line 2: this is not a run"),
        (lambda text: "my notes", "line 1: this is not a run"),
    ],
)
def test_any_other_damage_is_refused_and_left_alone(stored, tmp_path, damage, message):
    path = tmp_path / "runs.jsonl"
    path.write_text(content := damage(path.read_text()))
    with pytest.raises(fga.InputError, match=message):
        stored()
    assert path.read_text() == content


def test_a_file_of_version_1_still_opens(tmp_path):
    old = Path(__file__).with_name("runs-version-1.jsonl")
    shutil.copy(old, tmp_path / "runs.jsonl")
    problem = fga.Knapsack([10, 13, 7, 8], [3, 4, 2, 3], 8, name="four")
    algorithms = ["fga", fga.variant("sga", "two-point", mate=fga.cxTwoPoint)]
    experiment = fga.bench(problem, algorithms, 1, generations=2, output=tmp_path)
    assert [run.value for run in experiment.runs] == [25, 25]
    assert (tmp_path / "runs.jsonl").read_bytes() == old.read_bytes()


def test_a_failed_run_is_reported_and_tried_again(knapsack, tmp_path):
    calls = count()

    def flaky(problem):
        return counted(problem) if next(calls) != 1 else 1 / 0

    experiment = fga.bench(knapsack, flaky, 3, generations=2, output=tmp_path)
    assert ([run.seed for run in experiment.runs], len(experiment.failures)) == ([1, 3], 1)
    assert "seed 2: ZeroDivisionError" in experiment.table()
    experiment = fga.bench(knapsack, flaky, 3, generations=2, output=tmp_path)
    assert (len(experiment.runs), experiment.failures, len(STARTED)) == (3, [], 3)


def test_a_run_that_kills_its_worker_loses_no_other(knapsack):
    def fatal(problem):
        os.kill(os.getpid(), signal.SIGKILL)

    alone = fga.bench(knapsack, ["fga", "sga"], 3, generations=2)
    experiment = fga.bench(knapsack, ["fga", fatal, "sga"], 3, generations=2, workers=2)
    assert [replace(run, seconds=0) for run in experiment.runs] == [
        replace(run, seconds=0) for run in alone.runs
    ]
    assert [(run.algorithm, "signal 9" in run.error) for run in experiment.failures] == [("fatal", True)] * 3


def test_ctrl_c_keeps_the_finished_runs_and_not_the_broken_one(knapsack, tmp_path):
    def impatient(problem):
        if STARTED:
            signal.raise_signal(signal.SIGINT)
        return counted(problem)

    with pytest.raises(fga.Interrupted) as caught:
        fga.bench(knapsack, impatient, 3, generations=2, output=tmp_path)
    assert "Interrupted after 1 of 3 runs" in caught.value.result.table()
    assert len((tmp_path / "runs.jsonl").read_text().splitlines()) == 1


def test_a_best_known_row_must_fit_the_instance(tmp_path):
    table = tmp_path / "best.csv"
    table.write_text("instance,points,p,rounding,best_known\nr,6,2,floor,11\nr,6,3,floor,5\nr,7,4,,3\n")
    settings = (2, "floor"), (3, "floor"), (2, "none"), (4, "none")
    problems = [fga.PMedian.from_points(ROAD, p, rounding=rounding, name="r") for p, rounding in settings]
    assert best_known_values(table, problems) == [11, 5, None, None]
    table.write_text("instance,best_known\nr,nan\n")
    with pytest.raises(fga.InputError, match=r"best\.csv: line 2"):
        best_known_values(table, problems)


def test_our_records_fit_and_beat_the_published_values(public_data):
    lines = (PROBLEMS / "best-known/records.jsonl").read_text().splitlines()
    assert lines
    for record in map(json.loads, lines):
        file, index = record["instance"].split(":")
        problem = fga.read(next((public_data / "mkp").glob(f"{file}.*")), int(index))
        items = sorted(set(record["items"]))
        assert (problem.weights[:, items].sum(axis=1) <= problem.capacities).all()
        [published] = best_known_values(PROBLEMS / "best-known/knapsack.csv", [problem])
        assert problem.profits[items].sum() == record["value"] > published


def test_our_tables_fit_the_public_files(public_data):
    problems = [
        fga.read(public_data / "mkp/mknap1.txt", 1),
        fga.read(public_data / "mkp/gk01.dat"),
        fga.read(public_data / "pmedian/pmed1.txt"),
        fga.read(public_data / "pmedian/rl1304.tsp", p=10, rounding="floor"),
        fga.read(public_data / "pmedian/rl1304.tsp", p=10),
    ]
    values = best_known_values((PROBLEMS / "best-known").glob("*.csv"), problems)
    assert values == [8706.1, 3766, 5819, 2134295, None]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithms": ["fga", "mga"]}, "does not suit"),
        ({"algorithms": ["fga", "fga"]}, "two algorithms are called 'fga'"),
        ({"algorithms": []}, "no algorithm"),
        ({"instances": []}, "no instance"),
        ({"instances": [3]}, "a problem or a path"),
        ({"runs": 10**12}, "the limit is"),
        ({"time_limit": -1}, "time limit"),
        ({"best_known": PROBLEMS / "projects.csv"}, "needs the columns"),
        ({"output": __file__}, "it is a file"),
    ],
)
def test_bad_arguments_are_refused_before_any_run(tmp_path, arguments, message):
    usual = {"instances": PROBLEMS / "orlib.txt", "algorithms": "fga", "output": tmp_path / "new"}
    with pytest.raises(fga.InputError, match=message):
        fga.bench(**usual | arguments)
    assert not (tmp_path / "new").exists()
