"""Yang, Wang and Yang: crossover on a rough-set reduct, under a penalty."""

from functools import partial

from fga_deap.algorithms.loops import eaFuzzy
from fga_deap.algorithms.stopping import MaxGenerations, Stall
from fga_deap.problems.knapsack.papers.penalty import penalty_toolbox
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import relax
from fga_deap.recipes.fuzzy_knapsack import epoch_of
from fga_deap.recipes.plan import Plan
from fga_deap.tools.binary_crossover import cxKPoint
from fga_deap.tools.binary_mutation import mutBinary
from fga_deap.tools.replacement import selGenerational
from fga_deap.tools.rough_sets import cxReduct
from fga_deap.tools.selection import selProportional


def penalty_ga(problem: Knapsack) -> Plan:
    """Roulette and one-point crossover; the best 20 of 50 survive beside 30 children."""
    relaxation = relax(problem)
    toolbox = penalty_toolbox(problem, relaxation)
    toolbox.register("select", selProportional)
    toolbox.register("mate", cxKPoint, k=1)
    toolbox.register("mutate", mutBinary)
    toolbox.register("replace", selGenerational, elite=0.4)
    loop = partial(eaFuzzy, pc=0.6, pm=1 / len(problem.profits), children=30, refill=False)
    stop = Stall(100) | MaxGenerations(2000)
    return Plan(
        toolbox,
        stop,
        loop,
        size=50,
        bound=relaxation.bound,
        target=relaxation.target,
        epoch=epoch_of(problem),
    )


def crga(problem: Knapsack) -> Plan:
    """Reduct crossover; one-point crossover where there is no reduct."""
    plan = penalty_ga(problem)
    plan.toolbox.register("mate", cxReduct, decision=plan.toolbox.feasible)
    return plan


def srga(problem: Knapsack) -> Plan:
    """Reduct crossover; none where there is no reduct."""
    plan = crga(problem)
    plan.toolbox.register("mate", plan.toolbox.mate, fallback=False)
    return plan
