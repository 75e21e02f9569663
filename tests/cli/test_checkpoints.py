import json
import os
import random
import signal
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from fga_deap.algorithms import checkpoint as checkpoints
from fga_deap.parallel import processes
from tests.instances import KINDS, write_hard
from tests.parallel.programs import HANG_SECONDS


def answer(outcome):
    return json.loads(outcome.stdout) | {"seconds": None}


def doomed(cli, command, delay):
    """Run a command that saves every generation, and kill it `delay` seconds after its second save."""
    save, saves = checkpoints.write, []

    def counted(*arguments):
        save(*arguments)
        saves.append(1)
        if len(saves) == 2:
            threading.Timer(delay, os.kill, [os.getpid(), signal.SIGKILL]).start()
        if len(saves) == 5:  # however fast the machine, the run does not finish
            threading.Event().wait()

    checkpoints.write = counted
    convert = checkpoints.as_checkpoint
    checkpoints.as_checkpoint = lambda given: replace(convert(given), every=1e-9)
    cli(command)


@pytest.mark.skipif(processes.START_METHOD != "fork", reason="the doomed runs are forked")
@pytest.mark.parametrize(
    ("kind", "flags"),
    [
        *[(kind, "--generations 25") for kind in KINDS],
        ("knapsack", "--algorithm fga --generations 25"),
        ("knapsack", "--algorithm rwcea --evaluations 800"),
        ("knapsack", "--algorithm crga --generations 25"),
        ("p-median", "--algorithm fga --generations 25"),
        ("multiple-knapsack", "--algorithm mga --generations 25"),
    ],
)
def test_a_run_killed_at_random_moments_ends_as_an_unbroken_one(cli, tmp_path, kind, flags):
    command = f"solve {write_hard(tmp_path, kind)} {flags} --json"
    unbroken = answer(cli(f"{command} --seed 7"))
    for _ in range(3):
        process = processes.start(
            doomed, cli, f"{command} --seed 7 --checkpoint run", random.uniform(0, 0.01)
        )
        process.join(HANG_SECONDS)
        assert process.exitcode == -signal.SIGKILL
    header, _ = checkpoints.read(checkpoints.Checkpoint("run"), {})
    assert 0 < header["runs"][0]["generation"] < unbroken["generations"]
    # The seed, too, comes from the file.
    assert answer(cli(f"{command} --checkpoint run")) == unbroken


def test_islands_go_on_from_a_checkpoint_under_a_higher_limit(cli):
    command = "solve problems/projects.csv --algorithm sga --workers 2 --seed 1 --json"
    cli(f"{command} --generations 500 --checkpoint run")
    resumed = cli(f"{command} --generations 520 --checkpoint run")
    assert answer(resumed) == answer(cli(f"{command} --generations 520"))


def test_a_time_limit_counts_the_time_before_the_checkpoint(cli):
    command = "solve problems/projects.csv --algorithm sga --checkpoint run --json"
    first = answer(cli(f"{command} --time-limit 1"))
    assert answer(cli(f"{command} --time-limit 0.05")) == first


@pytest.mark.parametrize(
    ("flags", "damage", "cause"),
    [
        ("", lambda content: content[:-40], "is damaged"),
        ("", lambda content: content[:200] + bytes(50) + content[250:], "is damaged"),
        ("", lambda _: b"", "is damaged"),
        ("", lambda _: b"my notes", "is no checkpoint"),
        ("--capacity budget=900", bytes, "its instance is"),
        ("--algorithm fgasm", bytes, "its algorithm is 'sga', not 'fgasm'"),
        ("--seed 2", bytes, "its seed is 1, not 2"),
        ("--workers 2", bytes, "its loop is"),
    ],
)
def test_a_damaged_or_foreign_checkpoint_is_refused_and_untouched(cli, flags, damage, cause):
    command = "solve problems/projects.csv --algorithm sga --seed 1 --generations 2 --checkpoint run.ckpt"
    cli(command)
    path = Path("run.ckpt")
    path.write_bytes(content := damage(path.read_bytes()))
    outcome = cli(f"{command} {flags}", 2)
    assert "the checkpoint run.ckpt" in outcome.stderr
    assert cause in outcome.stderr
    assert (outcome.stdout, path.read_bytes()) == ("", content)
