"""Children a second, beside plain DEAP, pymoo and PyGAD, on generated knapsacks of Chu and Beasley's family.

python -m tests.benchmarks.speed [PART ...]
"""

import time
from statistics import median

from deap import algorithms

import fga_deap as fga
from tests.benchmarks import plain
from tests.benchmarks.common import peak_megabytes, print_table, run_parts

SIZES = [(5, 100), (10, 250), (30, 500)]
HEADINGS = [f"{resources} x {items}" for resources, items in SIZES]
SECONDS = 2


def instance(size):
    return fga.generate_knapsack(size[1], size[0], seed=1)


def ours(size):
    """Only children that changed and were evaluated count: no copies, and none of filtration's newcomers."""
    plan, newcomers = fga.recipe(instance(size), "fga"), []
    fresh = plan.toolbox.individual

    @fga.with_batch(lambda count: newcomers.append(count) or fresh.func.batch(count, **fresh.keywords))
    def counted():
        return fresh()

    plan.toolbox.register("individual", counted)
    for seconds in 0.3, SECONDS:  # the first run loads the kernels
        population, seen = plan.toolbox.population(n=plain.SIZE), []
        newcomers.clear()
        plan.loop(population, plan.toolbox, stop=fga.MaxTime(seconds), callback=seen.append)
    return (seen[-1].evaluations - plain.SIZE - sum(newcomers)) / seen[-1].seconds


def peer(function, size, *arguments):
    return function(instance(size), *arguments, SECONDS)


def ratios(rates, baselines):
    return [f"{rate:,.0f} ({rate / base:.1f} x)" for rate, base in zip(rates, baselines, strict=True)]


def children(each):
    peers = {"DEAP `eaSimple`": plain.stock_deap, "pymoo": plain.pymoo, "PyGAD": plain.pygad}
    rates = {name: each(peer, [(function, size) for size in SIZES]) for name, function in peers.items()}
    rates["`fga`"] = each(ours, [(size,) for size in SIZES])
    rows = [[name, *ratios(row, rates["DEAP `eaSimple`"])] for name, row in rates.items()]
    print_table(["Children a second", *HEADINGS], rows)


def decoded_a_second(size, algorithm):
    seen = []
    fga.solve(instance(size), algorithm, 1, SECONDS + 1, callback=seen.append)
    return seen[-1].generation * fga.eaSteadyState.__kwdefaults__["batch"] / seen[-1].seconds


def weight_coding(each):
    rows = []
    for algorithm in "wcea", "rwcea":
        baselines = each(peer, [(plain.weight_coded, size, algorithm) for size in SIZES])
        rates = each(decoded_a_second, [(size, algorithm) for size in SIZES])
        rows.append([f"`{algorithm}` in DEAP and NumPy", *(f"{rate:,.0f}" for rate in baselines)])
        rows.append([f"`{algorithm}`", *ratios(rates, baselines)])
    print_table(["Children decoded a second", *HEADINGS], rows)


def evaluations_a_second(length, loop):
    toolbox = plain.onemax_toolbox(length)
    if loop == "ours":
        toolbox.register("select", fga.selSexual)
        toolbox.register("mate", fga.Levels(fga.cxTwoPoint, fga.cxUniform, fga.cxInversion))
        toolbox.register("mutate", fga.mutBinary)
    rates, generations = [], 10_000 // length
    for _ in range(4):  # the first run loads the kernels
        population, started = toolbox.population(plain.SIZE), time.perf_counter()
        if loop == "eaSimple":
            logbook = algorithms.eaSimple(population, toolbox, 0.9, 1.0, generations, verbose=False)[1]
        else:
            logbook = fga.eaFuzzy(population, toolbox, generations)[1]
        rates.append(sum(logbook.select("nevals")) / (time.perf_counter() - started))
    return median(rates[1:])


def python_evaluate(each):
    loops = {
        "eaSimple": "`eaSimple`",
        "stock": "`eaFuzzy`, the same stock operators",
        "ours": "`eaFuzzy`, our operators",
    }
    lengths = 20, 100, 500
    rates = [each(evaluations_a_second, [(length, loop) for length in lengths]) for loop in loops]
    rows = [[label, *ratios(row, rates[0])] for label, row in zip(loops.values(), rates, strict=True)]
    print_table(["Evaluations a second of `sum(individual)`", *(f"{n} bits" for n in lengths)], rows)


def long_run():
    result = fga.solve(instance(SIZES[0]), "fga", 1, generations=10**6)
    return f"{result.generations:,}", len(result.logbook), f"{peak_megabytes():.0f}"


def memory(each):
    print_table(["Generations of `fga` on 5 x 100", "Records kept", "Peak MB"], each(long_run, [()]))


if __name__ == "__main__":
    parts = {
        "children": children,
        "weight-coding": weight_coding,
        "evaluate": python_evaluate,
        "memory": memory,
    }
    run_parts(__doc__.splitlines()[0], parts)
