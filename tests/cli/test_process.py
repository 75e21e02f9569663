"""The command as a real process: its terminal, signals, workers and hosts."""

import json
import os
import re
import signal
import threading
from contextlib import suppress
from pathlib import Path

import pytest

from tests.instances import hard, write_hard

pty, termios = map(pytest.importorskip, ("pty", "termios"))

KNAPSACK = hard("knapsack")


class Terminal:
    """A pseudo-terminal, and all that has been written to it."""

    def __init__(self):
        self.screen, self.device = pty.openpty()
        termios.tcsetwinsize(self.device, (24, 100))
        self.written = b""
        self.reader = threading.Thread(target=self._read, daemon=True)
        self.reader.start()

    def _read(self):
        with suppress(OSError):  # how Linux reports that the last writer has gone
            while chunk := os.read(self.screen, 4096):
                self.written += chunk

    def close(self):
        os.close(self.device)
        self.reader.join()
        os.close(self.screen)
        return self.written.decode()


def command(programs, flags):
    return [
        "solve",
        write_hard(programs.folder, "knapsack"),
        *f"--algorithm chu-beasley --json {flags}".split(),
    ]


def under_way(programs, flags):
    """Start a long run with its stderr on a terminal, and return the terminal once it shows progress."""
    terminal = Terminal()
    programs.prefix = ["sh", "-c", f'exec "$@" 2>{os.ttyname(terminal.device)}', "-"]
    programs.start("-m", "fga_deap", *command(programs, f"--time-limit 1000 {flags}"))
    programs.wait_for(lambda: re.search(rb"generation [1-9]", terminal.written), "progress")
    return terminal


def feasible_answer(printed):
    answer = json.loads(printed)
    assert answer["value"] == KNAPSACK.value(answer["solution"])
    assert answer["generations"] > 0
    return answer


def test_ctrl_c_clears_the_bar_and_delivers_the_best_answer(programs):
    terminal = under_way(programs, "--output answer.json --plot run.svg")
    programs.ctrl_c()
    printed, shown = programs.finish(130), terminal.close()
    assert feasible_answer(printed)["stopped_by"] == "interrupt"
    assert (programs.folder / "answer.json").read_text() == printed
    assert "generation" in (programs.folder / "run.svg").read_text().lower()
    assert re.search(r"\r *\d+%\|.*\| \d\d:\d\d generation [\d,]+, best \d+", shown)
    assert re.search(r"\r +\r$", shown)


def test_sigterm_delivers_the_best_answer_and_a_checkpoint_of_the_islands(programs, cli):
    terminal = under_way(programs, "--workers 2 --checkpoint run")
    programs.process.terminate()
    stopped = feasible_answer(programs.finish(143))
    assert terminal.close().endswith("The same command resumes this run.\r\n")
    again = " ".join(command(programs, f"--workers 2 --generations {stopped['generations'] + 5}"))
    resumed = feasible_answer(cli(f"{again} --checkpoint run").stdout)
    unbroken = feasible_answer(cli(f"{again} --seed {stopped['seed']}").stdout)
    assert resumed | {"seconds": None} == unbroken | {"seconds": None}


def test_workers_have_no_network_socket_and_losing_one_leaves_a_note(programs):
    terminal = under_way(programs, "--workers 2")
    workers = set(programs.alive()) - {programs.process.pid}
    assert len(workers) == 2
    local = {f"socket:[{line.split()[6]}]" for line in Path("/proc/net/unix").read_text().splitlines()}
    held = {os.readlink(link) for pid in programs.alive() for link in Path(f"/proc/{pid}/fd").iterdir()}
    sockets = {name for name in held if name.startswith("socket:")}
    assert sockets
    assert sockets <= local

    os.kill(workers.pop(), signal.SIGKILL)
    programs.wait_for(lambda: b"a worker was killed by signal 9" in terminal.written, "the loss")
    programs.process.terminate()
    assert "done again" in feasible_answer(programs.finish(143))["notes"][-1]
    terminal.close()


def test_a_hostfile_gives_the_answer_of_local_workers(near, cli):
    flags = "--seed 1 --generations 2100"  # past the first migration
    local = feasible_answer(cli(" ".join(command(near, f"{flags} --workers 2"))).stdout)
    remote = feasible_answer(near.run("-m", "fga_deap", *command(near, f"{flags} --hostfile hosts")))
    assert remote | {"seconds": None} == local | {"seconds": None}


def test_an_unreachable_host_is_one_message_and_status_1(near):
    (near.folder / "hosts").write_text("closed 1")
    assert near.run("-m", "fga_deap", *command(near, "--hostfile hosts"), status=1) == ""
    assert "Error: host closed cannot be used" in near.stderr
    assert "Traceback" not in near.stderr


def test_only_the_first_run_says_that_it_is_compiling(programs):
    # One operator stands in for `solve`, which compiles for longer; the install test runs that.
    programs.environment["NUMBA_CACHE_DIR"] = str(programs.folder / "cache")
    for times in 1, 0:
        programs.run("-c", "import fga_deap; fga_deap.cxTwoPoint([0, 0, 0], [1, 1, 1])")
        assert programs.stderr.count("compiling for this machine") == times
