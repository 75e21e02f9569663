"""`scoop_map` under both launchers. SCOOP's always exits with 0, so each script ends by printing "done"."""

import json
import os
import signal

import pytest

from tests.parallel.programs import ROOT, RUN, parent_of

LAUNCHER = ["-m", "scoop", "--quiet", "-n", "2"]
IMPORTS = """
    import os, random, signal, threading, time
    import pytest, scoop
    from fga_deap import scoop_map
    from tests.parallel import tasks
"""
ASLEEP = """
    if __name__ == "__main__":
        scoop_map(lambda item: tasks.announce() or tasks.nap(item), [1000] * 8)
"""
under_both = pytest.mark.parametrize(
    "launcher", [LAUNCHER, [*RUN, "--workers", 2]], ids=["scoop", "fga-deap"]
)


def launch(isolated, script, launcher=LAUNCHER):
    assert isolated.run(*launcher, isolated.script(IMPORTS, script)) == "done\n", isolated.stderr


def test_outside_the_launcher_it_is_serial_and_says_so_once(programs):
    script = """
        from fga_deap import scoop_map
        print([scoop_map(pow, [2, 3, 4], iter([3, 2])), scoop_map(abs, [])])
    """
    assert json.loads(programs.run(programs.script(script))) == [[8, 9], []]
    assert programs.stderr.count("runs serially") == 1


@under_both
def test_what_users_trip_on_works(isolated, launcher):
    script = """
        LOCK, OFFSET = threading.Lock(), 0

        def locked(place):
            with LOCK:
                return tasks.meet(place)

        class Adder:
            def __call__(self, item):
                return item + OFFSET

        def on_both(function, item):
            place = os.urandom(8).hex()
            return scoop_map(lambda item: (tasks.meet(place), function(item))[1], [item] * 2)

        if __name__ == "__main__":
            from deap import base, creator
            from scoop import futures

            assert len(set(scoop_map(locked, ["locked"] * 2))) == 2
            assert scoop_map(pow, range(101), [2] * 200) == [item**2 for item in range(101)]
            for OFFSET in 1, 2:
                assert on_both(Adder(), 10) == [10 + OFFSET] * 2

            creator.create("Fitness", base.Fitness, weights=(1,))
            creator.create("Individual", list, fitness=creator.Fitness)
            toolbox = base.Toolbox()
            toolbox.register("map", futures.map)
            toolbox.register("draw", random.random)
            individual = creator.Individual([1, 2])
            for _ in range(2):
                assert on_both(lambda each: toolbox.clone(each), individual) == [[1, 2]] * 2
            draws = on_both(lambda seed: random.seed(seed) or toolbox.draw(), 5)
            assert draws == [random.Random(5).random()] * 2

            assert on_both(lambda items: scoop_map(abs, items), [-1, -2]) == [[1, 2]] * 2
            assert list(futures.map(abs, range(-9, 0))) == scoop_map(abs, range(-9, 0))
            print("done")
    """
    launch(isolated, script, launcher)


@under_both
def test_large_data_travels_once_and_exceptions_come_back(isolated, launcher):
    script = """
        class Mine(Exception):
            pass

        def remote_failure(origin):
            if tasks.meet("failure") != origin:
                raise Mine("on the worker")

        if __name__ == "__main__":
            heavy = tasks.Heavy()
            for turn, value in enumerate([0, 0, 0, 1, 1]):
                heavy.data[0] = value
                arrivals = set(scoop_map(heavy, [f"turn{turn}"] * 2))
                assert arrivals - {(value, 0)} == {(value, value + 1)}  # none on SCOOP's origin

            with pytest.raises(Mine) as caught:
                scoop_map(remote_failure, [os.getpid()] * 2)
            assert "in remote_failure" in str(caught.value.__cause__)
            assert scoop_map(abs, range(-20, 0)) == list(range(20, 0, -1))
            print("done")
    """
    launch(isolated, script, launcher)


def test_a_worker_that_missed_the_broadcast_gets_another(isolated):
    script = """
        if __name__ == "__main__":
            scoop_map(tasks.meet, ["started"] * 2)
            link = scoop._control.execQueue.socket
            link.sendVariable = lambda *_: vars(link).pop("sendVariable")
            heavy = tasks.Heavy()
            assert scoop_map(lambda item: heavy.data[item], range(8)) == [0] * 8
            assert len(set(scoop_map(tasks.meet, ["again"] * 2))) == 2
            print("done")
    """
    launch(isolated, script)


@pytest.mark.parametrize("when", ["busy", "idle"])
def test_a_killed_workers_share_is_done_again(isolated, when):
    script = f"""
        def die(item):
            if tasks.meet("both") != origin:
                os.kill(os.getpid(), signal.SIGKILL)
            return item

        if __name__ == "__main__":
            from fga_deap.parallel import scoop_tasks
            scoop_tasks.BROKER_SECONDS = 1
            origin = os.getpid()
            [worker] = set(scoop_map(tasks.meet, ["first"] * 2)) - {{origin}}
            if {when == "busy"}:
                assert scoop_map(die, range(20)) == list(range(20))
            else:
                time.sleep(0.2)
                os.kill(worker, signal.SIGKILL)
                time.sleep(0.2)
            for _ in range(3):
                assert scoop_map(abs, range(20)) == list(range(20))
            print("done")
    """
    launch(isolated, script)


@under_both
def test_ctrl_c_leaves_no_process(isolated, launcher):
    isolated.start(*launcher, isolated.script(IMPORTS, ASLEEP))
    isolated.busy(2)
    isolated.ctrl_c()
    isolated.finish(status=None)


def test_workers_end_even_if_the_process_that_should_end_them_goes_first(isolated):
    """On Ctrl-C, SCOOP's launcher sends it SIGTERM just when it is about to."""
    isolated.start(*LAUNCHER, isolated.script(IMPORTS, ASLEEP))
    os.kill(parent_of(isolated.busy(2)[0]), signal.SIGTERM)
    isolated.finish(status=None)


def test_the_example_gives_the_same_answer_under_the_launcher(isolated):
    example = ROOT / "examples" / "scoop_evaluation.py"
    serial = isolated.run(example)
    assert "best" in serial
    assert isolated.run(*RUN, "--workers", 2, example) == serial
