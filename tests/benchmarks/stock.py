"""`eaFuzzy` beside the stock loop, on the same toolbox and at equal evaluations, over ten seeds.

python -m tests.benchmarks.stock [PART ...]
"""

import random
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from statistics import median
from typing import NamedTuple

from deap import algorithms
from scipy.stats import mannwhitneyu

import fga_deap as fga
from tests.algorithms.programs import PROGRAMS
from tests.benchmarks.common import print_table, run_parts

SEEDS = range(1, 11)


def least(points):
    return min(points)[0]


def hypervolume(points, corner, signs=(1, 1)):
    """The area that the points dominate, up to `corner`; negated, so that less is better throughout."""
    area, ceiling = 0, corner[1]
    for x, y in sorted((signs[0] * x, signs[1] * y) for x, y in points):
        if x < corner[0] and y < ceiling:
            area, ceiling = area + (corner[0] - x) * (ceiling - y), y
    return -area


class Case(NamedTuple):
    program: str
    loop: Callable
    size: int
    rates: dict
    evaluations: int
    measure: Callable


def mu_lambda(loop, mu, children):
    return partial(loop, mu=mu, lambda_=children)


USUAL = {"cxpb": 0.6, "mutpb": 0.3}
CASES = {
    "Symbolic regression, squared error": Case(
        "symbolic_regression", algorithms.eaSimple, 200, {"cxpb": 0.5, "mutpb": 0.1}, 3000, least
    ),
    "Set knapsack, hypervolume": Case(
        "set_knapsack",
        mu_lambda(algorithms.eaMuPlusLambda, 50, 100),
        50,
        {"cxpb": 0.7, "mutpb": 0.2},
        4000,
        partial(hypervolume, corner=(81, 0), signs=(1, -1)),
    ),
    "ES on Rastrigin": Case(
        "evolution_strategy", mu_lambda(algorithms.eaMuCommaLambda, 10, 100), 10, USUAL, 10_000, least
    ),
    "ZDT1, hypervolume": Case(
        "nsga2",
        mu_lambda(algorithms.eaMuPlusLambda, 60, 60),
        60,
        USUAL,
        4000,
        partial(hypervolume, corner=(1.1, 3)),
    ),
}


class Spent(Exception):
    pass


def one_run(name, loop, seed):
    """The measure of all that was evaluated within the budget, and the processor time."""
    case, points = CASES[name], []
    toolbox = PROGRAMS[case.program]()

    def evaluate(individual, evaluate=toolbox.evaluate):
        if len(points) == case.evaluations:
            raise Spent
        points.append(evaluate(individual))
        return points[-1]

    toolbox.register("evaluate", evaluate)
    children = getattr(case.loop, "keywords", {}).get("lambda_")
    loop = {
        "stock": partial(case.loop, verbose=False, **case.rates),
        "same rates": partial(fga.eaFuzzy, children=children, **case.rates),
        "controller": partial(fga.eaFuzzy, children=children),
    }[loop]
    random.seed(seed)
    population, started = toolbox.population(n=case.size), time.process_time()
    with suppress(Spent):
        loop(population, toolbox, ngen=10**6)
    return case.measure(points), time.process_time() - started


def comparison(each):
    rows, loops = [], ("stock", "same rates", "controller")
    for name in CASES:
        # Seed 0 loads the kernels and builds the controller.
        runs = each(one_run, [(name, loop, seed) for seed in (0, *SEEDS) for loop in loops])[len(loops) :]
        (stock, stock_times), *ours = (zip(*runs[at :: len(loops)], strict=True) for at in range(len(loops)))
        rows.append([name, f"{abs(median(stock)):.4g}"])
        for values, times in ours:
            verdict = "ahead" if median(values) < median(stock) else "behind"
            p = mannwhitneyu(values, stock).pvalue
            rows[-1] += [
                f"{abs(median(values)):.4g} ({verdict}, p = {p:.2g})",
                f"{sum(times) / sum(stock_times):.2f}",
            ]
    print_table(
        ["Median", "Stock loop", "`eaFuzzy`, the same rates", "Time", "The controller's", "Time"], rows
    )


if __name__ == "__main__":
    run_parts(__doc__.splitlines()[0], {"comparison": comparison})
