"""Speed-up on two workers, and the cost of a task. Prints Markdown.

    python -m tests.benchmarks.parallel [--quick]

Each part runs as a script in a private network namespace.
"""

import argparse
import json
import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from deap import base, creator, tools

import fga_deap as fga
from fga_deap.parallel.workers import open_workers
from tests.benchmarks.common import print_table
from tests.parallel.network import Unavailable, private_network
from tests.parallel.programs import PYTHONPATH, RUN

FITNESS_SECONDS = 0.01
EPOCH_SECONDS = 0.2
GENES = 100

creator.create("BenchmarkFitness", base.Fitness, weights=(1.0,))
creator.create("BenchmarkIndividual", list, fitness=creator.BenchmarkFitness)


def seconds(work):
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def burn(individual, steps):
    """A fixed amount of work. Spinning on a clock would hide any time lost to other processes."""
    total = 0
    for step in range(steps):
        total += step * step
    return (sum(individual),)


def with_operators(toolbox):
    toolbox.register("select", fga.selSexual)
    toolbox.register("mate", fga.cxTwoPoint)
    toolbox.register("mutate", fga.mutBinary)
    return toolbox


def compare(run, maps, rounds):
    """Median seconds of `run(map)`, serial and for each map. Taking turns spreads any drift evenly."""
    maps = {"serial": map} | maps
    times = {name: [] for name in maps}
    for _ in range(rounds):
        answers = []
        for name, mapper in maps.items():
            random.seed(1)
            started = time.perf_counter()
            answers.append(run(mapper))
            times[name].append(time.perf_counter() - started)
        assert all(answer == answers[0] for answer in answers), "a map changed the result"
    serial, *others = map(statistics.median, times.values())
    return {name: [serial, other] for name, other in zip(list(maps)[1:], others, strict=True)}


def task_cost(mapper, item, count):
    """Seconds a task when `count` tasks do nothing but carry `item` there and back."""
    items = [item] * count
    times = [seconds(lambda: list(mapper(echo, items))) for _ in range(max(5, 1000 // count))]
    return statistics.median(times) / count


def echo(item):
    return item


def evaluation(rounds):
    """Under `fga-deap run`: eaFuzzy with a slow fitness function."""
    from scoop import futures

    probe = min(seconds(partial(burn, [], 100_000)) for _ in range(20))
    toolbox = with_operators(base.Toolbox())
    gene = partial(random.randint, 0, 1)
    toolbox.register("individual", tools.initRepeat, creator.BenchmarkIndividual, gene, GENES)
    toolbox.register("evaluate", burn, steps=round(100_000 * FITNESS_SECONDS / probe))

    def run(mapper, size=100):
        toolbox.register("map", mapper)
        return fga.eaFuzzy([toolbox.individual() for _ in range(size)], toolbox, ngen=1)[0]

    run(fga.scoop_map, size=60)  # loads the kernels, and gives the workers time to start
    individual, speeds, costs = toolbox.individual(), {}, {}
    for name, mapper, count in (
        ("`fga.scoop_map`", fga.scoop_map, 8),
        ("`scoop.futures.map`", futures.map, 100),
    ):
        costs[name] = task_cost(mapper, individual, count)
        speeds |= compare(run, {name: mapper}, rounds)
    return speeds, costs


def islands(rounds):
    """Two islands of a 30 x 500 knapsack, on local workers and on those of a hostfile."""
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 1000, (30, 500))
    profits = weights.sum(axis=0) // 30 + rng.integers(1, 500, 500)
    toolbox = with_operators(fga.Knapsack(profits, weights, weights.sum(axis=1) // 4).toolbox())

    def run(mapper, epoch, epochs=6):
        toolbox.register("map", mapper)
        populations = [toolbox.population(n=100) for _ in range(2)]
        populations, _ = fga.eaIslands(populations, toolbox, ngen=epochs * epoch, epoch=epoch)
        return [[list(individual) for individual in island] for island in populations]

    run(map, 50)
    epoch = max(1, round(EPOCH_SECONDS * 2 * 200 / seconds(partial(run, map, 200, 1))))
    island = np.array(toolbox.population(n=100))
    Path("hosts").write_text("localhost 2\n")
    with open_workers(2) as local, open_workers(2, "hosts") as cluster:
        maps = {"`--workers`": local.map, "`--hostfile`": cluster.map}
        costs = {name: task_cost(mapper, island, 2) for name, mapper in maps.items()}
        run(cluster.map, 50)
        return compare(partial(run, epoch=epoch), maps, rounds), costs


PARTS = {"evaluation": evaluation, "islands": islands}


def measure(part, options, launcher=()):
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(
            [*private_network(), sys.executable, *launcher, __file__, "--part", part, *options],
            cwd=folder,
            # The script's own folder must stay off the path: its modules are named after what they time.
            env=os.environ | {"PYTHONPATH": PYTHONPATH, "PYTHONSAFEPATH": "1"},
            capture_output=True,
            text=True,
        )
    return sys.exit(done.stderr) if done.returncode else json.loads(done.stdout)


def report(options):
    kinds = [
        (
            "10 ms fitness, `eaFuzzy`",
            f"an individual of {GENES} genes",
            *measure("evaluation", options, [*RUN, "--workers", "2"]),
        ),
        ("two islands, 0.2 s epochs", "an island of 100 x 500", *measure("islands", options)),
    ]
    print(
        f"Measured on one {platform.machine()} machine with {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, two workers. Every map gave the serial result.\n"
    )
    print_table(
        ["Run", "Through", "Serial", "Two workers", "Speed-up", "Cost a task", "Which carries"],
        [
            [
                run,
                name,
                f"{one:.2f} s",
                f"{two:.2f} s",
                f"{one / two:.2f}",
                f"{1e3 * costs[name]:.2f} ms",
                load,
            ]
            for run, load, speeds, costs in kinds
            for name, (one, two) in speeds.items()
        ],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="one round instead of the median of three")
    parser.add_argument("--part", choices=PARTS, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.part:
        print(json.dumps(PARTS[arguments.part](1 if arguments.quick else 3)))
        return
    try:
        report(sys.argv[1:])
    except Unavailable as reason:
        sys.exit(f"no private network for SCOOP: {reason}")


if __name__ == "__main__":
    main()
