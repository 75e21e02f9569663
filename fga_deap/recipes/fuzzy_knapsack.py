"""Varnamkhasti and Lee 2012: the fuzzy GA for the knapsack, its variants, and Chu and Beasley's GA."""

from functools import partial

from fga_deap.algorithms.loops import eaFuzzy, eaSteadyState
from fga_deap.algorithms.stopping import MaxEvaluations, MaxGenerations, MaxTime, Stall, StoppingRule
from fga_deap.fuzzy.levels import Levels
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation, relax
from fga_deap.problems.knapsack.ruled.anchor import anchored_toolbox
from fga_deap.problems.knapsack.ruled.coding import Coding
from fga_deap.problems.knapsack.toolbox import bit_toolbox
from fga_deap.recipes.plan import Plan, honours
from fga_deap.tools import binary_crossover as cx
from fga_deap.tools import binary_mutation as mut
from fga_deap.tools.selection import selTournament
from fga_deap.tools.sexual_selection import selSexual

CROSSOVERS = Levels(
    low=[cx.cxTwoPoint], medium=[cx.cxKPoint, cx.cxUniform], high=[cx.cxSegregation, cx.cxInversion]
)
MUTATIONS = Levels(
    low=[mut.mutInterchange, mut.mutReverse],
    medium=[mut.mutBinary, mut.mutSimpleSum],
    high=[mut.mutParityEncoding, mut.mutInversionSum, mut.mutCycleSum],
)
# These algorithms meet the problem only through its repair, which can keep any rule.
_ALL = (
    *("Require", "Forbid", "Needs", "Pick", "Total", "quantities"),
    *("negative profits", "negative weights", "negative capacities"),
)


@honours(*_ALL)
def fga(problem: Knapsack) -> Plan:
    """Sexual selection, and a controller that picks both operators and both rates."""
    known: Coding | Relaxation
    if problem.ruled:
        toolbox = anchored_toolbox(known := Coding.of(problem))
    else:
        toolbox = bit_toolbox(problem, known := relax(problem))
    toolbox.register("evaluate", toolbox.evaluate, repaired=True)
    toolbox.register("select", selSexual)
    toolbox.register("mate", CROSSOVERS)
    toolbox.register("mutate", MUTATIONS)
    stop = Stall(100) | MaxGenerations(10**6) | MaxTime(500)
    return Plan(toolbox, stop, bound=known.bound, target=known.target, epoch=epoch_of(problem))


@honours(*_ALL)
def fgasc(problem: Knapsack) -> Plan:
    """The controller picks only the crossover and its rate."""
    plan = fga(problem)
    plan.toolbox.register("select", selTournament)
    plan.toolbox.register("mutate", mut.mutBinary)
    plan.loop = partial(eaFuzzy, pm=1 / len(problem.profits))
    return plan


@honours(*_ALL)
def fgasm(problem: Knapsack) -> Plan:
    """The controller picks only the mutation and its rate."""
    plan = fga(problem)
    plan.toolbox.register("select", selTournament)
    plan.toolbox.register("mate", cx.cxTwoPoint)
    plan.loop = partial(eaFuzzy, pc=0.7)
    return plan


@honours(*_ALL)
def sga(problem: Knapsack) -> Plan:
    """Fixed operators at fixed rates."""
    plan = fgasc(problem)
    plan.toolbox.register("mate", cx.cxUniform)
    plan.loop = partial(plan.loop, pc=0.7)
    return plan


@honours(*_ALL)
def chu_beasley(problem: Knapsack) -> Plan:
    """Steady state: binary tournaments, uniform crossover, two flips, and no duplicates."""
    plan = sga(problem)
    plan.toolbox.register("mutate", mut.mutBinary, flips=2)
    plan.loop, plan.stop, plan.epoch = eaSteadyState, million_children(problem), 4 * plan.epoch
    return plan


def epoch_of(problem: Knapsack) -> int:
    """Generations an epoch: few on a large problem, as checkpoints and Ctrl-C see only epochs."""
    return max(1, min(500, 10**7 // problem.weights.size))


def million_children(problem: Knapsack) -> StoppingRule:
    """A million accepted children, or fewer where nearly all are duplicates, as on a tiny problem."""
    strings = 2 ** min(len(problem.profits), 20)
    return MaxEvaluations(Plan.size + min(10**6, strings)) | MaxGenerations(300_000)
