"""A first run, with an empty compiled cache, beside a later one. Each is a whole process.

python -m tests.benchmarks.first_run [PART ...]
"""

import os
import resource
import subprocess
import sys
import time
from tempfile import TemporaryDirectory

from tests.benchmarks.common import ROOT, print_table, run_parts

HEADINGS = ["First run, s", "Later run, s", "Ratio", "First run, CPU s"]
SAMPLES = "projects.csv", "trucks.csv", "depots.csv -p 4"
LOOP = """
import random
from deap import base, creator, tools
import fga_deap as fga

creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("Bits", list, fitness=creator.Fitness)
toolbox = base.Toolbox()
toolbox.register("individual", lambda: creator.Bits(random.choices((0, 1), k=60)))
toolbox.register("evaluate", lambda bits: (sum(bits[i] != bits[i - 7] for i in range(60)),))
random.seed(1)
population = [toolbox.individual() for _ in range(20)]
"""
LOOPS = {
    "eaAdaptive": 'fga.eaAdaptive(population, toolbox, 10, genes="bits")',
    "eaFuzzy": """
toolbox.register("select", fga.selSexual)
toolbox.register("mate", fga.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit)
fga.eaFuzzy(population, toolbox, 10)
""",
}
LARGE = "import fga_deap as fga; fga.solve(fga.generate_knapsack(500, 10, seed=1), seed=1, time_limit=1)"


def timed(cache, arguments):
    """The seconds on the wall and on the CPU."""
    before, started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, check=True)
    return time.perf_counter() - started, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def cold_and_warm(*arguments):
    with TemporaryDirectory() as cache:
        (first, on_cpu), (later, _) = timed(cache, arguments), timed(cache, arguments)
    return [f"{figure:.1f}" for figure in (first, later, first / later, on_cpu)]


def samples(_each):
    command = "-m fga_deap solve --seed 1 problems/{}"
    rows = [[sample, *cold_and_warm(*command.format(sample).split())] for sample in SAMPLES]
    print_table(["fga-deap solve", *HEADINGS], rows)


def loops(_each):
    rows = [[name, *cold_and_warm("-c", LOOP + call)] for name, call in LOOPS.items()]
    print_table(["Ten generations on lists", *HEADINGS], rows)


def large(_each):
    print_table(["One second of search", *HEADINGS], [["Knapsack, 10 x 500", *cold_and_warm("-c", LARGE)]])


if __name__ == "__main__":
    run_parts(__doc__, {"samples": samples, "loops": loops, "large": large})
