"""Ahmed and Younas: a dynamic programming based GA, with transposition, for the multiple knapsack."""

from functools import partial

from fga_deap.algorithms.loops import eaFuzzy
from fga_deap.algorithms.stopping import MaxGenerations
from fga_deap.base.errors import InputError
from fga_deap.problems.multiple_knapsack.packing import optimal_from, packing_of
from fga_deap.problems.multiple_knapsack.papers.dynamic import dp_population
from fga_deap.problems.multiple_knapsack.papers.partition import partition_items, partition_toolbox
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack
from fga_deap.recipes.plan import Plan
from fga_deap.tools.greedy_invert import mutGreedyInvert
from fga_deap.tools.replacement import selGenerational
from fga_deap.tools.selection import selUniversal
from fga_deap.tools.transposition import cxTransposition


def mga(problem: MultipleKnapsack, start: str = "dp") -> Plan:
    """The paper's mGA. `start` is "dp", or "random" for the baseline that it argues against."""
    if start not in ("dp", "random"):
        raise InputError(f'start must be "dp" or "random", not {start!r}')
    packing, bound, items = packing_of(problem), problem.bound(), len(problem.weights)
    partition = partition_items(packing)
    toolbox = partition_toolbox(partition)
    if start == "dp":
        toolbox.register("population", dp_population, partition)
    toolbox.register("select", selUniversal)
    toolbox.register("mate", cxTransposition)
    # The paper mutates after repair, which is when the loop calls `improve`.
    sizes = {"weights": partition.weights, "capacity": partition.capacities, "parts": partition.parts}
    toolbox.register("improve", mutGreedyInvert, **sizes, rate=0.8)
    toolbox.register("replace", selGenerational)
    return Plan(
        toolbox,
        MaxGenerations(1000),
        partial(eaFuzzy, pc=0.9, pm=0, refill=False),
        size=max(2, min(items * (items + 1) // 2, 100, 2_000_000 // items)),
        bound=bound,
        target=optimal_from(problem, packing, bound),
        epoch=max(1, 100_000 // (items + 200)),
    )
