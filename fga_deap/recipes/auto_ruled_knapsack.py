"""`auto` for a knapsack with rules, quantities or negative numbers."""

from functools import partial

import numpy as np

from fga_deap.algorithms.loops import eaSteadyState
from fga_deap.algorithms.stopping import MaxGenerations, Stall
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.ruled.annealing import anneal_conflicts, rivals_of
from fga_deap.problems.knapsack.ruled.coding import Coding
from fga_deap.problems.knapsack.ruled.exact import milp_near_lp
from fga_deap.problems.knapsack.ruled.swaps import swap_moves
from fga_deap.problems.knapsack.ruled.toolbox import coding_toolbox, mutRegret
from fga_deap.recipes.plan import Plan
from fga_deap.tools.binary_crossover import cxUniform
from fga_deap.tools.renewal import restart
from fga_deap.tools.replacement import selCrowding
from fga_deap.tools.selection import selTournament


def ruled_auto(problem: Knapsack) -> Plan:
    """A steady-state GA whose every child is mended and then searched, with a MILP now and then."""
    coding = Coding.of(problem)
    rows, length = len(coding.prices), coding.length
    shares = coding.shares[(coding.shares > 0.05) & (np.diff(rivals_of(coding)[0]) > 0)]
    # Among many conflicts, the LP takes half of each rival where it should choose between them.
    tangled = (shares < 0.95).sum() > 20 + 2 * rows + 0.1 * len(shares)

    toolbox = coding_toolbox(coding)
    toolbox.register("evaluate", toolbox.evaluate, repaired=True)
    toolbox.register("select", selTournament)
    toolbox.register("mate", cxUniform)
    toolbox.register("mutate", mutRegret, coding=coding)
    if tangled:
        size, batch = 12 if length < 10_000 else 4, 2
        second = min(25, 1 + 2 * 10**6 // (len(coding.system.rows) + 20 * length))
        toolbox.register(
            "repair", anneal_conflicts, coding=coding, sweeps=min(4000, max(200, 10**7 // length))
        )
    else:
        size = min(100, max(4, 10**6 // length))
        batch, second = (
            max(2, size // 2 - 2),
            max(20, 6000 // (10 + rows)),
        )  # about so many generations take a second
        toolbox.register("repair", toolbox.repair, refill=False, leeway=2 * rows)
    toolbox.register("improve", swap_moves, coding=coding, steps=min(50, 1 + 10_000 // (1 + rows)))
    toolbox.register("replace", selCrowding, radius=6)
    # HiGHS is at its best under few dense rows, and our moves at their worst where one flip forces many.
    chained = "Needs" in problem.features or len(coding.pieces.counted) > 0
    if tangled or rows > (12 if chained else 3):
        toolbox.register("intensify", milp_near_lp, coding=coding, size=80, wait=max(25, second))
    else:
        toolbox.register("intensify", milp_near_lp, coding=coding, size=1500, wait=10 * max(1, rows - 2))
    toolbox.register("renew", restart, patience=60)

    stop = Stall(2 * second) | MaxGenerations(4 * second)
    loop = partial(eaSteadyState, batch=batch)
    return Plan(toolbox, stop, loop, size, coding.bound, coding.target, epoch=max(1, second // 2))
