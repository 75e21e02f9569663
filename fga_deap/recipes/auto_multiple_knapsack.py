"""`auto` for the multiple knapsack."""

from functools import partial

from deap.base import Toolbox

from fga_deap.algorithms.loops import eaSteadyState
from fga_deap.algorithms.stopping import MaxGenerations, Stall
from fga_deap.base.batch import population_of
from fga_deap.fuzzy.levels import Levels
from fga_deap.problems.multiple_knapsack.assignment import Places, assignment_toolbox
from fga_deap.problems.multiple_knapsack.auto.annealing import anneal_refills
from fga_deap.problems.multiple_knapsack.auto.guide import guide_of, priced_places
from fga_deap.problems.multiple_knapsack.auto.proof import branch_and_bound
from fga_deap.problems.multiple_knapsack.auto.variation import cxKnapsacks, mutUnpack
from fga_deap.problems.multiple_knapsack.model import pairs_of
from fga_deap.problems.multiple_knapsack.packing import optimal_from
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack
from fga_deap.problems.multiple_knapsack.ruled.annealing import anneal_loads
from fga_deap.problems.multiple_knapsack.ruled.fleet import fleet_of
from fga_deap.problems.multiple_knapsack.ruled.toolbox import ruled_toolbox
from fga_deap.problems.rules.search import milp_search
from fga_deap.recipes.plan import Plan
from fga_deap.tools.renewal import restart
from fga_deap.tools.replacement import selCrowding
from fga_deap.tools.selection import selTournament

_MOST_COEFFICIENTS = 1_000_000  # of a model that the MILP helps with


def auto(problem: MultipleKnapsack, fuzzy: bool = False) -> Plan:
    """A few annealed solutions trade whole knapsacks. With `fuzzy`, the controller sets rates and reach."""
    if problem.ruled:
        return _under_rules(problem, fuzzy)
    guide, items = guide_of(problem), len(problem.weights)
    toolbox = assignment_toolbox(problem, guide.packing)
    toolbox.unregister("repair")  # the annealing fills holes better
    toolbox.register("individual", priced_places, guide=guide)
    toolbox.register("population", population_of, Places, toolbox.individual)
    toolbox.register("improve", anneal_refills, guide=guide, refills=min(600, 10 * items))
    toolbox.register("intensify", branch_and_bound, guide=guide)
    pace = 160_000 / (items + 1000)
    return _plan(toolbox, items, pace, fuzzy, guide.bound, optimal_from(problem, guide.packing, guide.bound))


def _under_rules(problem: MultipleKnapsack, fuzzy: bool) -> Plan:
    fleet, items = fleet_of(problem), problem.profits.shape[1]
    toolbox = ruled_toolbox(problem, fleet)
    toolbox.unregister("repair")  # the annealing mends as it goes
    toolbox.register("improve", anneal_loads, fleet=fleet, steps=min(1000, 10 * items))
    if problem.model_size() <= _MOST_COEFFICIENTS:
        pairs, model = pairs_of(problem), problem.model()
        size = 120 if len(model) <= 120 else 60  # on a part, more costs the annealing more than it gains
        translation = {"variables": pairs.from_genes, "genes": pairs.genes}
        toolbox.register("intensify", milp_search, model=model, **translation, size=size, every=100)
    pace = 160_000 / (min(items, 3000) + 1000)
    return _plan(toolbox, items, pace, fuzzy, fleet.bound, optimal_from(problem, fleet, fleet.bound))


def _plan(toolbox: Toolbox, items: int, pace: float, fuzzy: bool, bound: float, target: float | None) -> Plan:
    """The GA around either annealing; about `pace` generations take a second."""
    toolbox.register("select", selTournament)
    toolbox.register("mate", cxKnapsacks)
    toolbox.register("mutate", mutUnpack)
    toolbox.register("replace", selCrowding, radius=min(6, items // 10))
    toolbox.register("renew", restart, patience=300)
    loop = partial(eaSteadyState, batch=2, mutpb=0.1)
    if fuzzy:
        toolbox.register("mate", Levels(*(partial(cxKnapsacks, share=share) for share in (0.2, 0.5, 0.9))))
        toolbox.register("mutate", Levels(*(partial(mutUnpack, count=count) for count in (1, 3, 8))))
        loop = partial(eaSteadyState, batch=2, cxpb=None, mutpb=None)
    return Plan(
        toolbox,
        Stall(min(260, 5 * items)) | MaxGenerations(max(3, int(4 * pace))),
        loop,
        size=max(3, min(12, 4000 // items)),
        bound=bound,
        target=target,
        epoch=max(1, int(pace / 5)),
        migrants=1,
    )
