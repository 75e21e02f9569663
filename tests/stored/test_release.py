"""Files that version 0.1.0 wrote: instances, `auto`'s checkpoints at generation 2 of seed 5, and runs."""

import json
import shutil
from pathlib import Path

import pytest

import fga_deap as fga
from fga_deap.formats.writing import instance_json
from tests.instances import KINDS

HERE = Path(__file__).parent
ANSWERS = json.loads((HERE / "answers.json").read_text())


@pytest.mark.parametrize("name", ANSWERS)
def test_an_instance_keeps_its_fingerprint_and_is_written_as_before(name):
    problem = fga.read(HERE / f"{name}.json")
    assert problem.fingerprint() == ANSWERS[name]["fingerprint"]
    assert instance_json(problem) == (HERE / f"{name}.json").read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_a_checkpoint_of_auto_resumes(kind, tmp_path):
    problem, path, then = fga.read(HERE / f"{kind}.json"), tmp_path / "run.ckpt", ANSWERS[kind]
    shutil.copy(HERE / f"{kind}.ckpt", path)
    result = fga.solve(problem, generations=2, checkpoint=path)
    assert (result.seed, result.solution, result.evaluations) == (5, then["solution"], then["evaluations"])
    later = fga.solve(problem, generations=4, checkpoint=path)
    assert later.logbook.select("gen")[:4] == [0, 1, 2, 3]
    assert later.value >= then["value"] if problem.maximise else later.value <= then["value"]


def test_so_does_one_of_a_recipe_that_builds_on_auto(tmp_path):
    def auto(problem):  # the name in the stored file
        return fga.recipe(problem, "auto")

    problem, path = fga.read(HERE / "knapsack.json"), shutil.copy(HERE / "knapsack.ckpt", tmp_path)
    result = fga.solve(problem, auto, generations=2, checkpoint=path)
    assert (result.seed, result.solution) == (5, ANSWERS["knapsack"]["solution"])


def test_stored_runs_are_not_run_again(tmp_path):
    shutil.copy(HERE / "runs.jsonl", tmp_path)
    experiment = fga.bench(
        [HERE / f"{name}.json" for name in ANSWERS], "auto", 1, generations=2, output=tmp_path
    )
    assert len(experiment.runs) == len(ANSWERS)
    assert (tmp_path / "runs.jsonl").read_bytes() == (HERE / "runs.jsonl").read_bytes()
