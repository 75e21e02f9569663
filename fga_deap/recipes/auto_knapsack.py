"""`auto` for the knapsack: a memetic GA on the LP's core, with exact search where its members disagree."""

from functools import partial

import numpy as np

from fga_deap.algorithms.loops import eaSteadyState
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.stopping import MaxGenerations, Stall
from fga_deap.base.batch import Function, revise, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.knapsack.auto.core import Core, mutDoubtful
from fga_deap.problems.knapsack.auto.dynamic import dynamic_search
from fga_deap.problems.knapsack.auto.exact_search import STEPS_A_SECOND, exact_search
from fga_deap.problems.knapsack.auto.flood import FLOOD_STEPS_A_SECOND, flood_search
from fga_deap.problems.knapsack.auto.groups import cxGroups
from fga_deap.problems.knapsack.auto.messages import pass_messages
from fga_deap.problems.knapsack.auto.proof import proof_search
from fga_deap.problems.knapsack.auto.regions import anneal_regions
from fga_deap.problems.knapsack.auto.tabu import tabu_search
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import binds_once
from fga_deap.recipes.auto_ruled_knapsack import ruled_auto
from fga_deap.recipes.fuzzy_knapsack import CROSSOVERS
from fga_deap.recipes.plan import Plan
from fga_deap.tools.binary_crossover import cxUniform
from fga_deap.tools.renewal import restart
from fga_deap.tools.replacement import selCrowding
from fga_deap.tools.selection import selTournament


class _MaxWork(MaxGenerations):
    """Counts each `pace` steps of a proof as one more generation."""

    def __init__(self, generations: int, pace: int) -> None:
        super().__init__(generations)
        self.pace = pace

    def __call__(self, progress: Progress) -> str | None:
        work = progress.generation + progress.population.memory.get("proof work", 0) / self.pace
        return "generations" if work >= self.generation_limit else None


def _renew_batch(
    population: Population, individual: Function, core: Core, effort: int, radius: int, patience: int
) -> None:
    restart.batch(population, individual, patience)  # type: ignore[attr-defined]
    if not np.isnan(population.scores).any():
        flood_search.batch(population, core, effort, radius)  # type: ignore[attr-defined]


@with_batch(_renew_batch)
def _restart_or_flood(
    population: list[Individual], individual: Function, core: Core, effort: int, radius: int, patience: int
) -> list[Individual]:
    return revise(_renew_batch, population, individual, core, effort, radius, patience)


def auto(
    problem: Knapsack,
    fuzzy: bool = False,
    dynamic: bool = True,
    proof: bool = True,
    messages: bool = True,
    flood: bool = True,
) -> Plan:
    """A steady-state GA whose every child is the outcome of a short local search.

    With `fuzzy`, the controller picks among the paper's crossovers and sets the rates. Where only one
    resource can run out, the exact method is `dynamic` programming. Elsewhere, spare time goes to a `proof`.
    Sparse problems also pass `messages`, and the others `flood` the strings around their members.
    """
    if problem.ruled:
        plan = ruled_auto(problem)
        if fuzzy:
            plan.toolbox.register("mate", CROSSOVERS)
            plan.loop = partial(plan.loop, cxpb=None, mutpb=None)
        return plan
    resources, items = problem.weights.shape
    sparse = np.count_nonzero(problem.weights) / items <= min(6, resources / 5)
    single = dynamic and binds_once(problem)
    sparse &= not single
    flood &= not (sparse or single)
    core = Core.of(problem, breadth=10 if sparse else 4, complete=single, roomy=proof and not single)

    toolbox = core.toolbox()
    toolbox.register("evaluate", toolbox.evaluate, repaired=True)
    toolbox.register("select", selTournament)
    if sparse:
        size, batch = 12, 4
        toolbox.register("mate", cxGroups, core=core)
        toolbox.register("mutate", mutDoubtful, core=core, flips=1)
        toolbox.register("repair", anneal_regions, core=core)
    else:
        size = min(100, max(6, 10**6 // core.packing.length)) if single else 100
        batch = size // 2 - 2
        size *= 1 + flood
        steps = min(36, 1 + 10_000 // resources)  # a step costs in proportion to the resources
        toolbox.register("mate", cxUniform)
        toolbox.register("mutate", mutDoubtful, core=core, flips=2)
        toolbox.register("repair", tabu_search, core=core, steps=steps)
    if fuzzy:
        toolbox.register("mate", CROSSOVERS)
    radius = min(12, max(6, core.packing.length // 20)) if flood else 6
    toolbox.register("replace", selCrowding, radius=radius)

    second = max(100 if flood else 20, 8000 // (5 + resources + 30 * single))  # generations, about
    if sparse and messages:  # they take two thirds of the time, and bring new blood as well
        second //= 3
        toolbox.register("renew", pass_messages, core=core, effort=2_000_000 // second)
    elif flood:  # it takes four fifths of the time
        effort = 4 * FLOOD_STEPS_A_SECOND // second
        second //= 5
        toolbox.register(
            "renew", _restart_or_flood, core=core, effort=effort, radius=radius, patience=10 * second
        )
    else:
        toolbox.register("renew", restart, patience=120)
    pace = STEPS_A_SECOND // second
    if proof and not single:
        toolbox.register("intensify", proof_search, core=core, pace=pace)
    else:
        toolbox.register("intensify", dynamic_search if single else exact_search, core=core)
    rate = None if fuzzy else 1.0
    loop = partial(eaSteadyState, cxpb=rate, mutpb=rate, batch=batch)

    stop = Stall(2 * second) | _MaxWork(5 * second, pace)
    return Plan(toolbox, stop, loop, size, core.bound, core.target, epoch=second // 2)
