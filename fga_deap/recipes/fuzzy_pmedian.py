"""The integer fuzzy GA for the p-median problem, and the two algorithms that its paper compares."""

from functools import partial

from deap.base import Toolbox

from fga_deap.algorithms.loops import eaFuzzy
from fga_deap.algorithms.stopping import MaxTime, Stall
from fga_deap.base.batch import Function
from fga_deap.base.errors import probability
from fga_deap.fuzzy.levels import Levels
from fga_deap.problems.pmedian.bound.relaxation import relax
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import usual_p
from fga_deap.problems.pmedian.papers.hypermutation import hypermutation as hypermutate
from fga_deap.recipes.plan import Plan, honours
from fga_deap.tools.distinct_crossover import (
    cxAlternatingPosition,
    cxCycle,
    cxOrder,
    cxPartiallyMapped,
    cxPositionBased,
)
from fga_deap.tools.replacement import selGenerational
from fga_deap.tools.selection import selTournament
from fga_deap.tools.sexual_selection import selSexual
from fga_deap.tools.value_mutation import mutPairwise

CROSSOVERS = Levels(
    low=[cxCycle, cxPartiallyMapped], medium=[cxPositionBased], high=[cxOrder, cxAlternatingPosition]
)
# Through the toolbox's repair and cost. The paper's individuals cannot hold an assignment, or a free p.
_with_rules = honours(
    *("Require", "Forbid", "Needs", "Pick", "Total", "opening_costs", "max_distance", "infinite distances")
)


@_with_rules
def fga(problem: PMedianData, hypermutation: float = 0.2) -> Plan:
    """The whole algorithm. `hypermutation` is its chance in a generation; 0 leaves it out."""
    toolbox = _toolbox(problem, selSexual, CROSSOVERS)
    if probability("hypermutation", hypermutation):
        toolbox.register("intensify", hypermutate, problem=problem, rate=hypermutation)
    return _plan(problem, toolbox, eaFuzzy)


@_with_rules
def fgac(problem: PMedianData) -> Plan:
    """`fga` with fuzzy crossover only: the fixed mutation rate of `sga`, and no hypermutation."""
    return _plan(problem, _toolbox(problem, selSexual, CROSSOVERS), partial(eaFuzzy, pm=0.02))


@_with_rules
def sga(problem: PMedianData) -> Plan:
    """The standard GA: tournaments of two, PMX, fixed rates, and offspring that replace their parents."""
    toolbox = _toolbox(problem, selTournament, cxPartiallyMapped)
    toolbox.register("replace", selGenerational)
    return _plan(problem, toolbox, partial(eaFuzzy, pc=0.7, pm=0.02, refill=False))


def _toolbox(problem: PMedianData, select: Function, mate: Function) -> Toolbox:
    toolbox = problem.toolbox()
    toolbox.register("select", select)
    toolbox.register("mate", mate)
    toolbox.register("mutate", mutPairwise, sites=problem.n_sites)
    return toolbox


def _plan(problem: PMedianData, toolbox: Toolbox, loop: Function) -> Plan:
    relaxation = relax(problem)
    epoch = max(1, 4_000_000 // (10_000 + usual_p(problem) * problem.n_customers))
    stop = Stall(100) | MaxTime(200)
    return Plan(toolbox, stop, loop, 100, relaxation.bound, relaxation.target, epoch)
