import csv
import errno
import json
import subprocess
import sys
from pathlib import Path

import pytest

import fga_deap as fga
from fga_deap.recipes import ALGORITHMS

PROJECTS = "solve problems/projects.csv --seed 1"


def test_the_summary_uses_the_files_names(cli):
    outcome = cli(f"{PROJECTS} --algorithm sga --generations 1")
    assert "sga, seed 1, 1 generation, " in outcome.stdout
    assert "staff months" in outcome.stdout
    assert "Solar roof" in outcome.stdout
    assert "generation" not in outcome.stderr  # no progress bar off a terminal


def test_json_is_the_result_of_solve(cli):
    printed = json.loads(
        cli("solve problems/knapsack.json --algorithm sga --seed 4 --evaluations 500 --json").stdout
    )
    result = fga.solve(fga.read("problems/knapsack.json"), "sga", 4, evaluations=500).to_dict()
    assert {key: printed[key] for key in result} == result | {"seconds": printed["seconds"]}


def test_a_time_limit_reaches_solve(cli):
    printed = json.loads(cli(f"{PROJECTS} --algorithm sga --time-limit 0.05 --json").stdout)
    assert printed["stopped_by"] == "time"


def test_output_is_written_beside_what_is_printed(cli):
    printed = cli(f"{PROJECTS} --json --output answer.json").stdout
    assert Path("answer.json").read_text() == printed
    assert "Value    2,845" in cli(f"{PROJECTS} --output answer.csv").stdout
    rows = csv.DictReader(Path("answer.csv").read_text("utf-8-sig").splitlines())
    assert sum(int(row["profit"]) for row in rows if row["record"] == "item") == 2845


def test_capacity_overrides_the_file(cli):
    printed = json.loads(cli(f"{PROJECTS} --capacity budget=500.5 --capacity 'lab weeks = 0' --json").stdout)
    resources = printed["details"]["resources"]
    assert [resource["capacity"] for resource in resources] == [500.5, 120, 0]
    assert all(resource["load"] <= resource["capacity"] for resource in resources)


def test_p_and_rounding_reach_the_reader(cli):
    printed = json.loads(cli("solve problems/holes.tsp -p 3 --rounding floor --seed 1 --json").stdout)
    floored, rounded = (fga.read("problems/holes.tsp", p=3, rounding=way) for way in ("floor", "nearest"))
    assert printed["value"] == floored.value(printed["solution"]) < rounded.value(printed["solution"])


def test_a_file_of_many_instances_needs_an_index(cli):
    message = cli("solve problems/orlib.txt", 2).stderr
    assert "holds 3 instances; choose one with --index" in message
    assert json.loads(cli("solve problems/orlib.txt --index 2 --json").stdout)["instance"] == "orlib:2"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--algorithm mga", "does not suit a knapsack problem; choose from auto, fga"),
        ("--time-limit 0", "the time limit must be a finite number above 0"),
        ("--time-limit nan", "the time limit must be a finite number above 0"),
        ("--time-limit soon", "--time-limit"),
        ("--generations -1", "--generations"),
        ("--seed x", "--seed"),
        ("--workers 0", "--workers"),
        ("--index 1", "there is no instance 1"),
        ("-p 2", "does not apply"),
        ("--rounding up", "--rounding"),
        ("--format yaml", "--format"),
        ("--format tsplib", "projects.csv"),
        *[
            (f"--capacity {pair}", "is not NAME=LIMIT")
            for pair in ("budget", "=5", "budget=-1", "budget=1,5")
        ],
        ("--capacity budget=1 --capacity budget=2", "'budget' is given twice"),
        ("--capacity money=5", "no one resource named 'money'"),
        pytest.param(f"--capacity budget={10**310}", "must be finite", id="a capacity of 311 digits"),
        ("--output answer.txt", "must end in .xlsx, .html, .json or .csv"),
        ("--output nowhere/answer.json", "the folder nowhere does not exist"),
        ("--output ./problems/projects.csv", "--output would overwrite FILE"),
        ("--output a.json --checkpoint a.json", "--checkpoint would overwrite --output"),
        ("--table plan.xlsx", "must end in .csv"),
        ("--table a.csv --output a.csv", "--table would overwrite --output"),
        ("--column budget=money", "is not HEADING=ROLE"),
        ("--column bugdet=ignore", "did you mean 'budget'?"),
        ("--column budget=lat", "does not apply"),
        ("--require 'Solar rooff'", "did you mean 'Solar roof'?"),
        ("--require 'Solar roof' --forbid 'solar roof'", "no answer exists"),
        ("--minimum jobs=3", "no one resource named 'jobs'"),
        *[(f"--pick {pair}", "is not GROUP=N") for pair in ("a", "a=..", "a=3..1", "a=-1", "a=1.5")],
        ("--pick Roofs=1", "no group is named 'Roofs'"),
        ("--max-distance 5", "does not apply"),
        ("--plot run.bmp", "must end in .png, .svg or .pdf"),
        ("--checkpoint problems", "it is a folder"),
        ("--hostfile missing", "cannot read the hostfile missing"),
        ("--tunnel", "a tunnel needs a hostfile"),
    ],
)
def test_a_wrong_flag_is_refused_before_the_run(cli, flags, cause):
    outcome = cli(f"{PROJECTS} {flags}", 2)
    assert outcome.stdout == ""
    assert outcome.stderr.count("Error: ") == 1
    assert cause in outcome.stderr


def test_running_out_of_memory_is_one_message(cli, monkeypatch):
    monkeypatch.setattr("fga_deap.formats.reading.read", lambda *_, **__: bytearray(sys.maxsize // 2))
    assert cli(PROJECTS, 1).stderr == "Error: out of memory\n"


def test_help_lists_every_algorithm_and_the_version_is_the_packages(cli):
    text = cli("solve -h").stdout
    assert all(f"{kind}: {', '.join(names)}" in text for kind, names in ALGORITHMS.items())
    assert cli("--version").stdout.split()[-1] == fga.__version__


@pytest.mark.parametrize("command", ["", "solve", "bench", "generate knapsack"])
def test_help_loads_no_heavy_library(command):
    python = [sys.executable, "-X", "importtime", "-m", "fga_deap"]
    done = subprocess.run([*python, *command.split(), "--help"], capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.stdout.startswith("Usage: fga-deap")
    assert "click" in imported
    assert not imported & {
        "numpy",
        "numba",
        "scipy",
        "deap",
        "pulp",
        "skfuzzy",
        "scoop",
        "matplotlib",
        "tqdm",
    }


def test_the_output_file_is_written_even_if_nobody_reads_stdout(cli, monkeypatch):
    def closed_pipe(*_args, **_keywords):
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    monkeypatch.setattr("click.echo", closed_pipe)
    cli(f"{PROJECTS} --output answer.json", 1)
    assert json.loads(Path("answer.json").read_text())["stopped_by"] == "optimal"


def test_a_refusal_ends_with_a_command_that_works_and_keeps_the_other_flags(cli):
    Path("my plan.csv").write_text("project,NPV,cost,Green\nRoof,5,4,yes\nWeb,4,3,no\nVan,3,3,no\n")
    flags = "--capacity cost=7 --alternatives 1 --output plan.xlsx --output plan.html --table flat.csv --json"
    command = cli(f"solve 'my plan.csv' {flags}", 2).stderr.splitlines()[-1]
    printed = json.loads(cli(command.strip().removeprefix("fga-deap ")).stdout)
    assert (printed["value"], printed["alternatives"][0]["value"]) == (9, 8)
    assert Path("flat.csv").read_text().splitlines()[-1] == "Van,3,3,no,no,yes"
    assert Path("plan.xlsx").exists() and Path("plan.html").exists()
