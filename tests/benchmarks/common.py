"""What the benchmarks share: the public data, best known values, running tasks, and Markdown."""

import argparse
import csv
import os
import platform
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import chain
from multiprocessing import get_context
from pathlib import Path

ROOT = Path(__file__).parents[2]


def data(name):
    """A path in the folder of public benchmarks, such as "mkp/gk01.dat"."""
    if "FGA_DEAP_DATA" not in os.environ:
        sys.exit("Set FGA_DEAP_DATA to the folder that holds mkp/ and pmedian/.")
    return Path(os.environ["FGA_DEAP_DATA"]) / name


@cache
def best_known(kind):
    """The rows of the table for "knapsack" or "p-median"."""
    with (ROOT / "problems" / "best-known" / f"{kind}.csv").open() as file:
        return list(csv.DictReader(file))


def run_parts(description, parts):
    """The command line of a benchmark. A part is a function that takes `each` and prints its figures.

    `each(function, tasks)` returns `function(*task)` for each task, from `--jobs` fresh processes.
    """
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time, each on one core")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")

    def each(function, tasks):
        # Fresh processes, because OR-Tools and highspy cannot share one.
        with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
            return [future.result() for future in [pool.submit(function, *task) for task in tasks]]

    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in arguments.parts or parts:
        print(f"\n## {name}\n", flush=True)
        parts[name](each)


def peak_megabytes():
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def print_table(headings, rows):
    for row in chain([headings, ["---"] * len(headings)], rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
