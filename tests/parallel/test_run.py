"""`fga-deap run`."""

import json
import os
import signal

import pytest

from tests.parallel.programs import RUN

IMPORTS = """
    import os, signal, subprocess, sys, time
    from scoop import futures, shared
    from fga_deap import WorkerError, scoop_map
    from tests.parallel import tasks
    from tests.parallel.programs import parent_of
"""


def command(programs, script, *arguments, workers=2):
    return *RUN, "--workers", workers, programs.script(IMPORTS, script), *arguments


@pytest.mark.parametrize(
    ("ending", "status"), [("sys.exit(3)", 3), ("os._exit(4)", 4), ("signal.raise_signal(15)", -15)]
)
def test_the_exit_status_is_the_scripts(isolated, ending, status):
    script = f"""
        if __name__ == "__main__":
            print(scoop_map(abs, [-1]), flush=True)
            {ending}
    """
    assert isolated.run(*command(isolated, script, workers=1), status=status) == "[1]\n"
    assert isolated.stderr == ""


@pytest.mark.parametrize("script", ["raise WorkerError('mine')", "if if"])
def test_an_exception_is_shown_as_python_shows_it(isolated, script):
    isolated.run(*command(isolated, script, workers=1), status=1)
    shown = isolated.stderr
    isolated.run("script.py", status=1)
    assert shown == isolated.stderr


def test_a_script_sees_its_arguments_and_its_folder_and_may_lack_a_guard(isolated):
    (folder := isolated.folder / "project").mkdir()
    (folder / "helper.py").write_text("import sys\ndef arguments(_): return sys.argv[1:]")
    (folder / "main.py").write_text(
        "import json, os, helper  # it has no __main__ guard\n"
        "from scoop import futures\n"
        "class Place:\n"
        "    def __init__(self): self.pid = os.getpid()\n"
        "place = futures.submit(Place).result()\n"
        "elsewhere = isinstance(place, Place) and place.pid != os.getpid()\n"
        "print(json.dumps([*futures.map(helper.arguments, [0]), elsewhere]))"
    )
    arguments = ["--workers", "9", "-h", "a 'b'"]
    assert json.loads(isolated.run(*RUN, "project/main.py", *arguments)) == [arguments, True]
    assert isolated.stderr == ""


def test_scoops_own_functions_work_and_a_long_task_runs_once(isolated):
    script = """
        import operator

        def fibonacci(n):
            return n if n < 2 else sum(futures.map(fibonacci, [n - 1, n - 2]))

        def scaled(item):
            return shared.getConst("factor", timeout=60) * item

        def long(_):
            print("started")
            time.sleep(4.5)  # SCOOP would have sent it again twice

        if __name__ == "__main__":
            slow = futures.submit(long, 0)
            assert list(futures.map(lambda item: -item, range(99))) == list(range(0, -99, -1))
            assert futures.submit(fibonacci, 9).result() == 34
            shared.setConst(factor=3)
            assert futures.mapReduce(scaled, operator.add, range(20)) == 570
            assert sorted(futures.map_as_completed(abs, [-2, -1])) == [1, 2]
            assert futures.wait([slow]).done == {slow}
            assert len(set(futures.map(tasks.meet, ["both"] * 2)) - {os.getpid()}) == 2
            try:
                list(futures.map(int, ["x"]))
            except ValueError:
                print("done")
    """
    assert isolated.run(*command(isolated, script)) == "done\n"
    assert isolated.stderr == "started\n"


@pytest.mark.parametrize("mapper", ["scoop_map", "futures.map"])
def test_the_work_of_killed_workers_is_done_again(isolated, mapper):
    script = f"""
        if __name__ == "__main__":
            os.kill(max({mapper}(tasks.meet, ["idle"] * 2)), signal.SIGKILL)
            assert list({mapper}(tasks.die_once, "abc")) == list("abc")
            try:
                list({mapper}(signal.raise_signal, [signal.SIGKILL]))
            except WorkerError:
                print("done")
    """
    assert isolated.run(*command(isolated, script)) == "done\n"
    assert isolated.stderr == "fga-deap: a worker on localhost was killed by signal 9.\n" * 7


def test_a_task_is_not_blamed_for_workers_that_were_dead_already(isolated):
    script = """
        if __name__ == "__main__":
            workers = scoop_map(tasks.meet, ["all"] * 4, [4] * 4)
            agent = parent_of(workers[0])
            os.kill(agent, signal.SIGSTOP)  # so that it reports them one after another, late
            for pid in workers:
                os.kill(pid, signal.SIGKILL)
            time.sleep(0.5)
            future = futures.submit(abs, -1)
            os.kill(agent, signal.SIGCONT)
            print(future.result())
    """
    assert isolated.run(*command(isolated, script, workers=4)) == "1\n"


def test_workers_that_cannot_import_the_script_are_an_error(isolated):
    script = """
        assert __name__ == "__main__", "no data here"
        scoop_map(abs, [1])
    """
    isolated.run(*command(isolated, script), status=1)
    assert isolated.stderr.count("AssertionError: no data here") == 2
    assert isolated.stderr.endswith("WorkerError: no worker is left\n")


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signal_ends_even_the_programs_that_tasks_started(isolated, number, status):
    script = """
        def simulate(_):
            subprocess.run(["sh", "-c", "touch $$.pid; exec sleep 1000"])

        if __name__ == "__main__":
            try:
                list(futures.map(simulate, range(8)))
            finally:
                print("the script's own clean-up")
    """
    isolated.start(*command(isolated, script))
    isolated.busy(2)
    os.killpg(isolated.process.pid, number)
    assert ("clean-up" in isolated.finish(status)) == (number == signal.SIGINT)
    assert isolated.stderr == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("missing.py", "cannot read the script missing.py"), ("--tunnel script.py", "needs a hostfile")],
)
def test_bad_arguments_are_one_message(isolated, arguments, message):
    isolated.script("")
    isolated.run(*RUN, *arguments.split(), status=2)
    assert message in isolated.stderr
    assert "Traceback" not in isolated.stderr
