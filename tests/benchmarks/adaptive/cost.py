"""The loop's own time and memory, on a fitness function that it cannot finish."""

import random
import time

import numpy as np
from deap import algorithms, base, creator, tools

import fga_deap as fga
from tests.benchmarks.common import peak_megabytes, print_table

creator.create("CostFitness", base.Fitness, weights=(1.0,))
creator.create("CostBits", list, fitness=creator.CostFitness)


def one_run(loop, length, calls):
    """Microseconds an evaluation outside the function, and the peak memory after each quarter of the run."""
    random.seed(1)
    rng, inside, made, peaks = np.random.default_rng(1), [0.0], [0], []
    left, right = rng.integers(0, length, (2, 3 * length))
    couplings = rng.normal(size=3 * length)

    def spin_glass(individual):
        start, bits = time.perf_counter(), np.frombuffer(bytes(individual), np.uint8)
        value = (bits[left] ^ bits[right]) @ couplings
        made[0] += 1
        if made[0] % (calls // 4) == 0:
            peaks.append(round(peak_megabytes()))
        inside[0] += time.perf_counter() - start
        return (value,)

    toolbox = base.Toolbox()
    toolbox.register("evaluate", spin_glass)
    for budget in 400, calls:  # the first compiles
        population = [creator.CostBits(random.choices((0, 1), k=length)) for _ in range(50)]
        inside[0], made[0], peaks[:], start = 0.0, 0, [], time.perf_counter()
        if loop == "eaAdaptive":
            fga.eaAdaptive(population, toolbox, genes="bits", stop=fga.MaxEvaluations(budget))
        else:
            toolbox.register("select", tools.selTournament, tournsize=3)
            toolbox.register("mate", tools.cxTwoPoint)
            toolbox.register("mutate", tools.mutFlipBit, indpb=0.05)
            algorithms.eaSimple(population, toolbox, 0.5, 0.2, budget // 29, verbose=False)
    return f"{1e6 * (time.perf_counter() - start - inside[0]) / made[0]:.0f}", ", ".join(map(str, peaks))


def measure(each):
    tasks = [
        ("eaAdaptive", 100, 10_000),
        ("eaSimple", 100, 10_000),
        ("eaAdaptive", 100, 10**6),
        ("eaAdaptive", 10_000, 20_000),
    ]
    rows = [[*task, *each(one_run, [task])[0]] for task in tasks]
    print_table(["Loop", "Bits", "Evaluations", "Microseconds each", "Peak MB by quarter"], rows)
