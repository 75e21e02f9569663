"""The loops give the same result under every map, and after SIGKILL."""

import json
import re

from tests.parallel.programs import ROOT, RUN

LOOPS = """
    import json, multiprocessing, random
    from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
    from contextlib import suppress
    from functools import partial
    from deap import base, creator, tools
    import fga_deap as fga
    from fga_deap.parallel.workers import open_workers
    from tests.parallel import tasks

    creator.create("Fitness", base.Fitness, weights=(1.0,))
    creator.create("Individual", list, fitness=creator.Fitness)

    def evaluate(individual):
        return (sum(gene * (index % 7 - 3) for index, gene in enumerate(individual)),)

    def fail(individual):
        raise LookupError("no such design")

    def toolbox_with(mapper, function=evaluate):
        toolbox = base.Toolbox()
        toolbox.register("gene", random.randint, 0, 1)
        toolbox.register("individual", tools.initRepeat, creator.Individual, toolbox.gene, 30)
        toolbox.register("population", tools.initRepeat, list, toolbox.individual)
        toolbox.register("evaluate", function)
        toolbox.register("select", fga.selSexual)
        toolbox.register("mate", fga.cxTwoPoint)
        toolbox.register("mutate", tools.mutFlipBit)
        toolbox.register("map", mapper)
        return toolbox

    def run(loop, toolbox, ngen=8, **options):
        random.seed(3)
        if loop == "eaIslands":
            islands = [toolbox.population(12) for _ in range(3)]
            return fga.eaIslands(islands, toolbox, 5 * ngen, epoch=5, loop=LOOPS["eaFuzzy"], **options)
        return LOOPS[loop](toolbox.population(12), toolbox, ngen, **options)

    # Fixed rates spare every process the slow import of scikit-fuzzy.
    LOOPS = {"eaFuzzy": partial(fga.eaFuzzy, pc=0.7, pm=0.03), "eaSteadyState": fga.eaSteadyState}
    NAMES = [*LOOPS, "eaIslands"]

    def report(**maps):
        results = {
            name: {loop: repr(run(loop, toolbox_with(mapper))) for loop in NAMES}
            for name, mapper in ({"serial": map} | maps).items()
        }
        print(json.dumps(results))
"""


def assert_all_serial(output, count):
    results = json.loads(output)
    serial = results.pop("serial")
    assert len(results) == count
    assert [(name, loop) for name in results for loop in serial if results[name][loop] != serial[loop]] == []


def test_local_maps_give_the_serial_result(programs):
    script = """
        LOOPS["eaFuzzy"] = fga.eaFuzzy
        run("eaIslands", toolbox_with(map))  # so that forks inherit the kernels
        fork = multiprocessing.get_context("fork")
        with (
            fork.Pool(2) as pool,
            ProcessPoolExecutor(2, fork) as processes,
            ThreadPoolExecutor(2) as threads,
            open_workers(2) as workers,
        ):
            report(pool=pool.map, processes=processes.map, threads=threads.map, workers=workers.map)
    """
    assert_all_serial(programs.run(programs.script(LOOPS, script)), 4)


def test_scoops_maps_give_the_serial_result(isolated):
    script = """
        if __name__ == "__main__":
            from scoop import futures

            fga.scoop_map(tasks.meet, ["started"] * 2)
            report(chunked=fga.scoop_map, stock=futures.map)
    """
    assert_all_serial(isolated.run("-m", "scoop", "--quiet", "-n", 2, isolated.script(LOOPS, script)), 2)


def test_asynchronous_evaluation_goes_on_while_a_worker_is_stuck(isolated):
    script = """
        import os

        def one_gets_stuck(individual):
            with suppress(FileNotFoundError):
                os.remove("trap")
                tasks.stuck(None)
            return evaluate(individual)

        def set_trap(progress):
            if progress.generation == 0:
                open("trap", "w").close()

        if __name__ == "__main__":
            toolbox = toolbox_with(fga.scoop_map, one_gets_stuck)
            population, logbook = run("eaSteadyState", toolbox, 3, asynchronous=True, callback=set_trap)
            assert all(one.fitness.values == evaluate(one) for one in population)
            print(logbook.select("nevals"), os.path.exists("trap"))
    """
    assert isolated.run(*RUN, "--workers", 2, isolated.script(LOOPS, script)) == "[12, 32, 32, 32] False\n"


def test_the_manuals_lines_for_dask_and_joblib(isolated):
    lines = re.findall(
        r"^(toolbox.register.*) +# (?:Dask|joblib)", (ROOT / "docs/distributed.md").read_text(), re.M
    )
    assert len(lines) == 2
    script = f"""
        import os

        def elsewhere(individual):
            assert os.getpid() != ORIGIN
            return evaluate(individual)

        if __name__ == "__main__":
            from distributed import Client
            from joblib import Parallel, delayed

            ORIGIN, dask, joblib = os.getpid(), *{lines!r}
            toolbox = toolbox_with(map)
            exec(joblib.replace("n_jobs=8", "n_jobs=2"))
            report(joblib=toolbox.map)
            # Dask's threads draw from `random`, so its runs do not repeat.
            with Client(n_workers=1, threads_per_worker=1, dashboard_address=None) as client:
                exec(dask)
                population, logbook = run("eaSteadyState", toolbox_with(toolbox.map, elsewhere), 3)
            assert all(one.fitness.values == evaluate(one) for one in population)
            assert logbook[-1]["best"] > logbook[0]["best"]
    """
    assert_all_serial(isolated.run(isolated.script(LOOPS, script)), 1)


def test_an_exception_in_evaluate_reaches_the_user(programs):
    script = """
        with open_workers(2) as workers:
            run("eaIslands", toolbox_with(workers.map, fail))
    """
    programs.run(programs.script(LOOPS, script), status=1)
    assert "in fail\n" in programs.stderr
    assert programs.stderr.endswith("LookupError: no such design\n")


def test_a_run_killed_at_random_moments_ends_as_one_left_alone(programs):
    script = """
        import os, signal, threading

        def outcome(loop, checkpoint=None, callback=None):
            return run(loop, toolbox_with(map), 30, checkpoint=checkpoint, callback=callback)

        def doomed(loop, checkpoint, delay):
            calls = []

            def callback(_progress):
                calls.append(1)
                if len(calls) == 3:
                    threading.Timer(delay, os.kill, [os.getpid(), signal.SIGKILL]).start()
                if len(calls) == 7:  # however fast the machine, the run does not finish
                    threading.Event().wait()

            outcome(loop, checkpoint, callback)

        delays = random.Random(0)
        for loop in NAMES:
            unbroken, checkpoint = outcome(loop), fga.Checkpoint(loop, every=1e-9)
            for _ in range(4):
                process = multiprocessing.get_context("fork").Process(
                    target=doomed, args=(loop, checkpoint, delays.uniform(0, 0.005))
                )
                process.start()
                process.join()
                assert process.exitcode == -signal.SIGKILL
            seen = []
            resumed = outcome(loop, checkpoint, lambda progress: seen.append(progress.generation))
            print(resumed == unbroken and seen[0] > 0)
    """
    assert programs.run(programs.script(LOOPS, script)).split() == ["True"] * 3
