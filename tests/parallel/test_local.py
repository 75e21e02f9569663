import math
import os
import signal
import sys
import threading
from contextlib import nullcontext

import pytest

from fga_deap.base import clock, interrupts
from fga_deap.base.errors import InputError, WorkerError
from fga_deap.parallel import processes
from fga_deap.parallel.workers import open_workers
from tests.parallel import tasks
from tests.parallel.programs import until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="lambdas reach workers only through fork")

STUCK = """
    from fga_deap.parallel.workers import open_workers
    from tests.parallel import tasks

    with open_workers(2) as workers:
        workers.map(tasks.stuck, [1, 2])
"""


@pytest.fixture
def workers():
    with open_workers(2) as workers:
        yield workers


@pytest.mark.parametrize("count", [0, 1, 2, 25])
def test_map_keeps_the_order(workers, count):
    assert workers.size == 2
    assert workers.map(lambda item: -item, iter(range(count))) == [-item for item in range(count)]


def test_one_task_a_worker_runs_side_by_side_on_the_same_workers(workers, tmp_path):
    rounds = {frozenset(workers.map(tasks.meet, [tmp_path / str(turn)] * 2)) for turn in range(10)}
    assert [len(pids - {os.getpid()}) for pids in rounds] == [2]


def test_results_come_as_they_finish(workers, tmp_path):
    results = workers.imap_unordered(lambda path: until(path.exists, "the file"), [tmp_path / "go", tmp_path])
    assert next(results) == (1, True)
    (tmp_path / "go").touch()
    assert list(results) == [(0, True)]


def test_a_map_given_up_does_not_disturb_the_next(workers):
    next(workers.imap_unordered(tasks.nap, [0, 1000]))
    assert workers.map(tasks.nap, [0.01, 0.02, 0]) == [0.01, 0.02, 0]


@pytest.mark.parametrize(("method", "arrivals"), [("fork", 0), ("spawn", 1)])
def test_the_function_reaches_a_worker_once(workers, tmp_path, monkeypatch, method, arrivals):
    monkeypatch.setattr(processes, "START_METHOD", method)
    heavy = tasks.Heavy()
    for turn in range(3):
        assert workers.map(heavy.__call__, [tmp_path / str(turn)] * 2) == [(0, arrivals)] * 2
        heavy.data[0] = 1


def test_large_items_and_results_do_not_block(workers):
    assert workers.map(bytes.upper, [b"a" * 3_000_000] * 5) == [b"A" * 3_000_000] * 5


def test_an_exception_keeps_its_type_attributes_and_traceback(workers):
    with pytest.raises(tasks.Picky, match="7: no tea") as caught:
        workers.map(tasks.refuse, ["tea"])
    assert caught.value.code == 7
    assert "in refuse" in str(caught.value.__cause__)


def test_what_cannot_be_pickled_is_still_reported(workers):
    class Local(Exception):
        pass

    def fail(kind):
        raise Local("unnamed") if kind == "class" else KeyError("locked", threading.Lock())

    with pytest.raises(RuntimeError, match="Local: unnamed"):
        workers.map(fail, ["class"])
    with pytest.raises(KeyError, match="locked"):
        workers.map(fail, ["argument"])
    with pytest.raises(TypeError, match="pickle"):
        workers.map(lambda _: threading.Lock(), [1])


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_the_task_of_a_worker_killed_while_busy_is_done_again(workers, tmp_path, monkeypatch, method):
    monkeypatch.setattr(processes, "START_METHOD", method)
    marks = [tmp_path / name for name in "abc"]
    assert workers.map(tasks.die_once, marks) == marks
    assert workers.notes == ["A worker was killed by signal 9; any work it had was done again."] * 3


def test_a_worker_killed_while_idle_is_replaced(workers, tmp_path):
    victim, other = workers.map(tasks.meet, [tmp_path / "first"] * 2)
    os.kill(victim, signal.SIGKILL)
    assert len(set(workers.map(tasks.meet, [tmp_path / "second"] * 2)) - {victim, other}) == 1


def test_a_task_that_keeps_killing_its_workers_is_an_error(workers):
    def task(item):
        return tasks.nap(item) if item else os._exit(7)

    with pytest.raises(WorkerError, match="3 workers in a row: a worker exited with status 7"):
        workers.map(task, [1000, 0])
    assert workers.map(task, [0.01] * 3) == [0.01] * 3


def test_workers_start_clean_and_ignore_ctrl_c(workers):
    def state(_):
        signal.raise_signal(signal.SIGINT)
        return clock.remaining(), clock.interrupted(), signal.getsignal(signal.SIGTERM)

    with interrupts.deferred(), clock.deadline(0):
        signal.raise_signal(signal.SIGTERM)
        assert workers.map(state, [1]) == [(math.inf, False, signal.SIG_DFL)]


def test_a_task_may_open_workers_of_its_own(workers):
    def total(items):
        with open_workers(2) as inner:
            return sum(inner.map(abs, items))

    assert workers.map(total, [[-1, -2]]) == [3]


@pytest.mark.parametrize("failure", [None, KeyError])
def test_leaving_ends_busy_workers(tmp_path, monkeypatch, failure):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(failure) if failure else nullcontext(), open_workers(2) as workers:
        next(workers.imap_unordered(lambda item: item and tasks.stuck(item), [1, 0]))
        [busy] = until(lambda: list(tmp_path.glob("*.pid")), "a busy worker")
        if failure:
            raise failure
    with pytest.raises(ProcessLookupError):
        os.kill(int(busy.stem), 0)


def test_ctrl_c_passes_through_the_parent_alone(programs):
    programs.start(programs.script(STUCK))
    programs.busy(2)
    programs.ctrl_c()
    programs.finish(-signal.SIGINT)
    assert programs.stderr.count("KeyboardInterrupt") == 1


def test_workers_die_with_a_killed_parent(programs):
    programs.start(programs.script(STUCK))
    assert set(programs.busy(2)) < set(programs.alive())
    programs.process.kill()
    programs.finish(-signal.SIGKILL)


def test_a_job_whose_nodes_cannot_be_found_stays_here_and_says_so(programs):
    programs.environment |= {"SLURM_NODELIST": "node[1-2]", "SLURMD_NODENAME": "node1", "PATH": ""}
    script = STUCK.replace("workers.map(tasks.stuck, [1, 2])", "print(workers.map(abs, [-1]))")
    assert programs.run(programs.script(script)) == "[1]\n"
    assert "cannot find the job's nodes" in programs.stderr


def test_importing_loads_nothing_heavy(programs):
    code = "import sys, fga_deap.parallel.workers, fga_deap.parallel.scoop_map; print(*sys.modules)"
    assert not {"scoop", "zmq", "numpy", "numba"} & set(programs.run("-c", code).split())


@pytest.mark.parametrize("arguments", [(0,), (1.5,), (2, None, True)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError), open_workers(*arguments):
        pass
