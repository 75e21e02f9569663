"""32 workers on four hosts, with a fitness that sleeps for an uneven time. Prints Markdown; needs root.

    python -m tests.benchmarks.uneven [SECONDS [SEEDS [WORD]]]    # WORD picks loops by name

The hosts are network namespaces behind an sshd each. As the workers mostly sleep, each loop gets 32 of its
own and all run at once. The script that `fga-deap run` starts is this file.
"""

import json
import math
import os
import random
import statistics
import sys
import time
from functools import partial

WORKERS, MEDIAN_SECONDS, SIGMA = 32, 0.2, 1.0
VARIABLES, CLAUSES, POPULATION = 200, 860, 100
LOOPS = {
    "`eaFuzzy`": ("eaFuzzy", {}),
    "`eaSteadyState`": ("eaSteadyState", {}),
    "`eaSteadyState`, asynchronous": ("eaSteadyState", {"asynchronous": True}),
    "`eaAdaptive`": ("eaAdaptive", {"genes": "bits", "batch": WORKERS}),
    "`eaAdaptive`, asynchronous": ("eaAdaptive", {"genes": "bits", "asynchronous": True}),
}


def unsatisfied(individual, clauses, log=None):
    """MAX-3SAT. With a `log`, sleep and write down when."""
    value = sum(all(individual[index] != sign for index, sign in clause) for clause in clauses)
    if log:
        started, seconds = time.time(), random.SystemRandom().lognormvariate(math.log(MEDIAN_SECONDS), SIGMA)
        with open(log, "a") as file:
            print(started, started + seconds, value, file=file)
        time.sleep(seconds)
    return (value,)


def search(name, seconds, seed):
    """The share of the time that workers slept, and the evaluations and the best value in by `seconds`."""
    from deap import base, creator, tools

    import fga_deap as fga
    from tests.parallel import tasks

    random.seed(seed)
    clauses = [
        [(index, random.randint(0, 1)) for index in random.sample(range(VARIABLES), 3)]
        for _ in range(CLAUSES)
    ]
    toolbox, (loop, options) = base.Toolbox(), LOOPS[name]
    toolbox.register(
        "individual", tools.initRepeat, creator.Individual, partial(random.randint, 0, 1), VARIABLES
    )
    if "genes" not in options:
        toolbox.register("select", fga.selTournament)
        toolbox.register("mate", fga.cxUniform)
        toolbox.register("mutate", fga.mutBinary)
    toolbox.register("map", fga.scoop_map)

    def run(log, **limit):
        toolbox.register("evaluate", unsatisfied, clauses=clauses, log=log)
        getattr(fga, loop)([toolbox.individual() for _ in range(POPULATION)], toolbox, **options, **limit)

    run(None, ngen=2)  # loads the kernels
    fga.scoop_map(meet, [f"ready-{os.getpid()}-{seed}"] * WORKERS)  # and the last run's workers are free
    tasks.meet(f"start-{seed}", int(os.environ["LOOPS"]))  # no loop's start-up falls into another's time
    log, started = os.path.abspath(f"log-{os.getpid()}-{seed}"), time.time()
    run(log, stop=fga.MaxTime(seconds))
    with open(log) as file:
        spans = [list(map(float, line.split())) for line in file]
    end = started + seconds
    values = [value for _, stop, value in spans if stop <= end]
    busy = sum(max(0, min(stop, end) - start) for start, stop, _ in spans) / (WORKERS * seconds)
    return busy, len(values), min(values)


def meet(place):
    from tests.parallel import tasks

    return tasks.meet(place, WORKERS)


def even(seconds):
    """The speed-up of one `scoop_map` of 128 equal tasks."""
    import fga_deap as fga

    fga.scoop_map(meet, [f"even-{seconds}"] * WORKERS)
    times = []
    for _ in range(5):
        started = time.perf_counter()
        fga.scoop_map(time.sleep, [seconds] * 128)
        times.append(time.perf_counter() - started)
    return 128 * seconds / statistics.median(times)


def launched(part, seconds, seeds):
    if part == "even":
        return {task: even(task) for task in (0.001, 0.01, 0.1)}
    from deap import base, creator

    creator.create("Fitness", base.Fitness, weights=(-1.0,))
    creator.create("Individual", list, fitness=creator.Fitness)
    return [search(part, float(seconds), seed) for seed in range(int(seeds))]


def each(figures, layout):
    return f"{statistics.mean(figures):{layout}} ({', '.join(format(one, layout) for one in figures)})"


def main(seconds="30", seeds="3", word=""):
    import subprocess
    import tempfile
    from pathlib import Path

    from tests.benchmarks.common import print_table
    from tests.parallel.network import ssh_hosts
    from tests.parallel.programs import PYTHONPATH, RUN

    with (
        tempfile.TemporaryDirectory() as folder,
        ssh_hosts(Path(folder), [f"node{n}" for n in range(4)]) as lan,
    ):
        Path(folder, "hosts").write_text(f"node[0-3] {WORKERS // 4}")
        # This file's own folder must stay off the path: its modules are named after what they time.
        script = Path(folder, "script.py")
        script.write_text(Path(__file__).read_text())
        names = [name for name in LOOPS if word in name]
        prefix = [*lan.prefix, f"PYTHONPATH={PYTHONPATH}", f"LOOPS={len(names)}"]

        def start(part):
            command = [sys.executable, *RUN, "--hostfile", "hosts", script, part, seconds, seeds]
            return subprocess.Popen([*prefix, *command], cwd=folder, stdout=subprocess.PIPE)

        speeds = json.loads(start("even").communicate()[0])
        print_table(
            ["Task", "Speed-up"],
            [[f"{1e3 * float(task):g} ms", f"{gain:.1f}"] for task, gain in speeds.items()],
        )
        rows = []
        for name, process in {name: start(name) for name in names}.items():
            busy, evaluations, best = zip(*json.loads(process.communicate()[0]), strict=True)
            rows.append([name, each(busy, ".0%"), each(evaluations, ",.0f"), each(best, ".0f")])
        print()
        print_table(["Loop", "Busy", "Evaluations", "Unsatisfied clauses"], rows)


if __name__ == "__main__":
    if "scoop" in sys.modules:
        print(json.dumps(launched(*sys.argv[1:])))
    else:
        main(*sys.argv[1:])
