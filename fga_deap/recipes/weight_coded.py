"""Yuan and Yang 2016: Raidl's weight-coded EA, and their revision of it."""

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms.loops import eaSteadyState
from fga_deap.problems.knapsack.papers.hyperplanes import hyperplane_population
from fga_deap.problems.knapsack.papers.weight_coding import weight_toolbox
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation, relax
from fga_deap.recipes.fuzzy_knapsack import epoch_of, million_children
from fga_deap.recipes.plan import Plan
from fga_deap.tools.binary_crossover import cxUniform
from fga_deap.tools.selection import selTournament
from fga_deap.tools.value_mutation import mutResetWeight


def wcea(problem: Knapsack) -> Plan:
    """Log-normal weights on each item's profit over its dual-priced weights."""
    relaxation = relax(problem)
    toolbox = weight_toolbox(problem, relaxation.utility)
    toolbox.register("mutate", mutResetWeight)
    return _steady_state(problem, relaxation, toolbox)


def rwcea(problem: Knapsack) -> Plan:
    """Uniform weights on the bare profits, starting from LP solutions."""
    relaxation = relax(problem)
    profits = problem.profits.astype(np.float64)
    high = np.divide(profits.max(), profits, out=np.ones(len(profits)), where=profits > 0)
    toolbox = weight_toolbox(problem, profits, high)
    toolbox.register("population", hyperplane_population, problem=problem, relaxation=relaxation, high=high)
    toolbox.register("mutate", mutResetWeight, high=high)
    return _steady_state(problem, relaxation, toolbox)


def _steady_state(problem: Knapsack, relaxation: Relaxation, toolbox: Toolbox) -> Plan:
    toolbox.register("select", selTournament)
    toolbox.register("mate", cxUniform)
    stop = million_children(problem)
    return Plan(
        toolbox,
        stop,
        eaSteadyState,
        bound=relaxation.bound,
        target=relaxation.target,
        epoch=epoch_of(problem),
    )
