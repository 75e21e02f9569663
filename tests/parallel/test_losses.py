"""Twenty seeded trials, each of which kills a worker or cuts off a host at a random moment: `-m slow`."""

import os
import random
import signal
import time
from contextlib import ExitStack

import pytest

from tests.parallel.programs import RUN

pytestmark = pytest.mark.slow

# It prints the outcome of a run that naps for some seconds, and then that of the same run undisturbed.
SCRIPT = """
    import os, random, sys, time
    from dataclasses import replace
    from tests.parallel import tasks

    def nap(seconds):
        if not os.path.exists("over"):
            tasks.announce()
            time.sleep(seconds)

    def evaluate(individual):
        nap(0.02)
        return (sum((index % 7 - 3) * gene for index, gene in enumerate(individual)),)

    def evolve(mapper):
        random.seed(seed)
        toolbox = base.Toolbox()
        toolbox.register("evaluate", evaluate)
        toolbox.register("select", fga.selTournament)
        toolbox.register("mate", fga.cxUniform)
        toolbox.register("mutate", fga.mutBinary)
        toolbox.register("map", mapper)
        population = [creator.Individual(random.choices([0, 1], k=200)) for _ in range(30)]
        return fga.eaSteadyState(population, toolbox, 20)

    def solve(**where):
        slow = fga.variant("chu-beasley", "slow", epoch=5, renew=lambda population: nap(0.04) or population)
        result = fga.solve(fga.generate_knapsack(100, 5, seed=seed), slow, seed, generations=80, **where)
        return replace(result, seconds=0, notes=()), list(result.logbook)

    if __name__ == "__main__":
        from deap import base, creator
        from scoop import futures
        import fga_deap as fga

        creator.create("Fitness", base.Fitness, weights=(1,))
        creator.create("Individual", list, fitness=creator.Fitness)
        way, seed = sys.argv[1], int(sys.argv[2])
        maps = {"scoop_map": fga.scoop_map, "futures.map": futures.map}
        places = {"hostfile": {"hostfile": "hosts"}, "workers": {"workers": 4}}
        print(evolve(maps[way]) if way in maps else solve(**places[way]))
        open("over", "w").close()
        print(evolve(map) if way in maps else solve(workers=4))
"""
# A host is given up after 6 seconds, not 30.
IMPATIENT = """
    import runpy, sys
    from fga_deap.parallel import cluster
    cluster.SILENCE_SECONDS = 6
    del sys.argv[0]
    if sys.argv[0] == "-m":
        del sys.argv[0]
        runpy.run_module("fga_deap", run_name="__main__")
    runpy.run_path(sys.argv[0], run_name="__main__")
"""
KINDS = [(way, loss) for loss in ("kill", "cut") for way in ("scoop_map", "futures.map", "hostfile")]
KINDS += [("workers", "kill")]


@pytest.mark.parametrize(("seed", "way", "loss"), [(seed, *KINDS[seed % len(KINDS)]) for seed in range(20)])
def test_the_answer_is_that_of_an_unbroken_run(near, lan, seed, way, loss):
    (near.folder / "hosts").write_text("far 2\nfar2 2\n")
    (near.folder / near.script(IMPATIENT)).rename(near.folder / "impatient.py")
    launcher = [*RUN, "--hostfile", "hosts"] if "map" in way else []
    near.start("impatient.py", *launcher, near.script(SCRIPT), way, seed)
    chance, workers = random.Random(seed), near.busy(4)
    time.sleep(chance.uniform(0, 2))
    with ExitStack() as stack:
        if loss == "cut":
            stack.enter_context(lan.cut_off(chance.choice(["far", "far2"])))
        else:
            os.kill(chance.choice(workers), signal.SIGKILL)
        output = near.finish()
    assert ("was lost" if loss == "cut" else "was killed") in near.stderr
    assert output[: len(output) // 2] == output[len(output) // 2 :] != ""
