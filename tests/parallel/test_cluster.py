import os
import re
import signal
from pathlib import Path

import pytest

from tests.parallel.network import NEAR, check, tool
from tests.parallel.programs import parent_of

AGAIN = "any work it had was done again."
OPEN = """
    import os, sys
    from fga_deap.parallel.workers import open_workers
    from tests.parallel import tasks
"""
STUCK = """
    with open_workers(1, "hosts", tunnel="tunnel" in sys.argv) as workers:
        workers.map(tasks.stuck, range(workers.size))
"""


def test_maps_over_two_hosts(near):
    (near.folder / "hosts").write_text("localhost 1\nfar 1\n")
    script = """
        import pytest

        def where(place):
            tasks.meet(place)
            print("chatter")
            return os.readlink("/proc/self/ns/net")

        with open_workers(1, "hosts") as workers:
            assert workers.size == 2
            for turn in range(10):
                assert len(set(workers.map(where, [f"turn{turn}"] * 2))) == 2
            assert workers.map(lambda item: -item, range(50)) == list(range(0, -50, -1))
            assert workers.map(bytes.upper, [b"a" * 3_000_000] * 5) == [b"A" * 3_000_000] * 5
            heavy = tasks.Heavy()
            for turn in range(3):
                assert workers.map(heavy, [f"heavy{turn}"] * 2) == [(0, 1)] * 2
            with pytest.raises(tasks.Picky, match="no tea") as caught:
                workers.map(tasks.refuse, ["tea"] * 5)
            assert "in refuse" in str(caught.value.__cause__)
            assert next(workers.imap_unordered(lambda item: item or where("late"), [0, 1])) == (1, 1)
            # This releases the task given up above, whose result must not be taken for ours.
            assert workers.map(lambda place: tasks.meet(place) and tasks.nap(0.2), ["late"]) == [0.2]
            assert workers.map(abs, [-1, -2, -3]) == [1, 2, 3]
    """
    assert near.run(near.script(OPEN, script)) == ""
    assert "chatter" in near.stderr
    assert "Traceback" not in near.stderr


def test_a_count_of_workers_overrides_the_slots(isolated):
    (isolated.folder / "hosts").write_text("localhost\n")
    script = """
        with open_workers(1, "hosts") as workers:
            print(workers.size == len(os.sched_getaffinity(0)))
        with open_workers(3, "hosts") as workers:
            print(len(set(workers.map(lambda place: tasks.meet(place, 3), ["place"] * workers.size))))
    """
    assert isolated.run(isolated.script(OPEN, script)).split() == ["True", "3"]


def test_a_tunnel_listens_on_loopback_alone_and_ctrl_c_ends_all(near):
    near.start(near.script(OPEN, STUCK), "tunnel")
    assert set(near.busy(2)) < set(near.alive())
    assert near.listening()
    assert all("127.0.0.1" in address for address in near.listening())
    near.ctrl_c()
    near.finish(-signal.SIGINT)
    assert near.stderr.count("KeyboardInterrupt") == 1


def test_a_task_that_keeps_killing_its_workers_is_an_error_and_the_others_go_on(near):
    script = """
        import pytest, signal
        from fga_deap import WorkerError

        with open_workers(1, "hosts") as workers:
            with pytest.raises(WorkerError, match="in a row: a worker on far was killed by signal 9"):
                workers.map(signal.raise_signal, [signal.SIGKILL])
            assert len(set(workers.map(tasks.meet, ["both"] * 2))) == 2
            print(*set(workers.notes))
    """
    assert near.run(near.script(OPEN, script)) == f"A worker on far was killed by signal 9; {AGAIN}\n"


def test_a_host_that_is_cut_off_costs_time_and_ends_its_own_workers(near, lan):
    (near.folder / "hosts").write_text("far 1\nfar2 1\n")
    script = """
        from fga_deap.parallel import cluster
        cluster.SILENCE_SECONDS = 5

        def task(item):
            tasks.announce()
            tasks.until(lambda: os.path.exists("go"), "the cut")
            return -item

        with open_workers(1, "hosts") as workers:
            print(workers.map(task, range(6)), *workers.notes)
    """
    near.start(near.script(OPEN, script))
    near.busy(2)
    with lan.cut_off("far2"):
        (near.folder / "go").touch()
        assert near.finish() == f"[0, -1, -2, -3, -4, -5] Host far2 was lost; {AGAIN}\n"


def test_a_host_without_a_route_back_is_told_to_tunnel(near, lan):
    ip = [*lan.enter["far"], tool("ip"), "rule"]
    rule = ["ipproto", "tcp", "sport", "1024-65534", "prohibit"]  # all but sshd's answers
    check(*ip, "add", *rule)
    try:
        near.run(near.script(OPEN, STUCK), status=1)
    finally:
        check(*ip, "delete", *rule)
    assert re.search(f"host far: cannot connect back to {NEAR}, .* use --tunnel", near.stderr)


def test_a_host_left_without_workers_is_no_loss(near):
    (near.folder / "hosts").write_text("localhost 2\nfar 1\n")
    script = """
        with open_workers(2, "hosts") as workers:
            print(workers.map(tasks.nap, [0.6] * 2), workers.notes)
    """
    assert near.run(near.script(OPEN, script)) == "[0.6, 0.6] []\n"


def test_losing_the_last_host_is_an_error(near):
    near.start(near.script(OPEN, STUCK))
    os.kill(parent_of(near.busy(2)[0]), signal.SIGKILL)
    near.finish(1)
    assert "fga-deap: host far was lost.\n" in near.stderr
    assert near.stderr.endswith("WorkerError: no worker is left\n")


def test_losing_the_broker_is_an_error(near):
    near.start(near.script(OPEN, STUCK))
    near.busy(2)
    [broker] = [
        pid for pid in near.alive() if b"parallel.broker" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    os.kill(broker, signal.SIGKILL)
    near.finish(1)
    assert "WorkerError: SCOOP's broker" in near.stderr


def test_hosts_get_the_settings_of_modules_and_libraries_but_no_other_variable(near):
    names = ["LD_LIBRARY_PATH", "NUMBA_CACHE_DIR", "MKL_NUM_THREADS", "API_TOKEN"]
    near.environment |= dict.fromkeys(names[:2], "/a b/$c") | dict.fromkeys(names[2:], "1")
    script = """
        with open_workers(1, "hosts") as workers:
            print(workers.map(os.getenv, sys.argv[1:]))
    """
    assert near.run(near.script(OPEN, script), *names) == "['/a b/$c', '/a b/$c', '1', None]\n"


def test_workers_on_other_hosts_die_with_a_killed_caller(near):
    near.start(near.script(OPEN, STUCK))
    near.busy(2)
    near.process.kill()
    near.finish(-signal.SIGKILL)


@pytest.mark.parametrize("hosts", ["closed 1", "far 1\nclosed 1"])
def test_an_unreachable_host_is_an_error(near, hosts):
    (near.folder / "hosts").write_text(hosts)
    near.run(near.script(OPEN, STUCK), status=1)
    assert "WorkerError: host closed cannot be used" in near.stderr
