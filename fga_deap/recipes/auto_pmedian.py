"""`auto` for the p-median problem: a small population of local optima, steered by the relaxation."""

from functools import partial

from fga_deap.algorithms.loops import eaSteadyState
from fga_deap.algorithms.stopping import MaxGenerations, Stall
from fga_deap.base.batch import population_of
from fga_deap.base.individuals import Sites
from fga_deap.fuzzy.levels import Levels
from fga_deap.problems.pmedian.auto.exact_search import exact_sites
from fga_deap.problems.pmedian.auto.map_search import map_search
from fga_deap.problems.pmedian.auto.region_crossover import cxRegion
from fga_deap.problems.pmedian.auto.region_search import region_search
from fga_deap.problems.pmedian.auto.site_mutation import mutSite
from fga_deap.problems.pmedian.auto.swap_search import swap_search
from fga_deap.problems.pmedian.bound.relaxation import relax
from fga_deap.problems.pmedian.coarse import coarse_of, is_large_map
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import usual_p
from fga_deap.problems.pmedian.repair import random_sites, repair_sites
from fga_deap.problems.pmedian.sites import gene_count
from fga_deap.recipes.plan import Plan
from fga_deap.tools.distinct_crossover import cxPositionBased
from fga_deap.tools.renewal import restart
from fga_deap.tools.replacement import selCrowding
from fga_deap.tools.selection import selTournament
from fga_deap.tools.value_mutation import mutPairwise


def auto(problem: PMedianData, fuzzy: bool = False, branching: bool = True, coarse: bool = True) -> Plan:
    """A steady-state GA whose every child is a local optimum that has withstood some kicks.

    With `fuzzy`, the controller sets the rates and may scatter the parents' sites in place of `cxRegion`.
    `branching` spends spare time on a proof, and `coarse` searches a large map at a lower resolution first.
    """
    coarse = coarse and is_large_map(problem)
    relaxation = relax(problem)
    promise = relaxation.openness**2
    promise += 0.03 * promise.mean()  # the relaxation can be wrong, so no site is ruled out
    p = problem.p or round(relaxation.openness.sum()) or usual_p(problem)
    by_region = partial(cxRegion, problem=problem)

    toolbox = problem.toolbox()
    toolbox.register("individual", random_sites, problem=problem, promise=promise)
    toolbox.register("population", population_of, Sites, toolbox.individual)
    toolbox.register("select", selTournament)
    toolbox.register("repair", repair_sites, problem=problem)  # the searches see to the rules
    if gene_count(problem) == problem.p:
        toolbox.register("mate", Levels(by_region, by_region, cxPositionBased) if fuzzy else by_region)
        toolbox.register("mutate", mutPairwise, sites=problem.n_sites)
    else:
        toolbox.register("mate", by_region)
        toolbox.register("mutate", mutSite, problem=problem)

    if problem.capacities is None:
        (kicks, epoch), size, mutpb = _pace(problem, p), 4, 1.0
        if coarse:
            kicks, epoch = 4 * _pace(coarse_of(problem).problem, p)[0], 1
        search = map_search if coarse else swap_search
        toolbox.register("improve", search, problem=problem, kicks=kicks, promise=promise)
        toolbox.register("replace", selCrowding, radius=p // 20)
        toolbox.register("renew", restart, patience=200)
    else:
        customers = problem.n_customers
        epoch, size, mutpb = max(1, 5000 // (customers + 100)), max(2, min(8, 3500 // customers)), 0.1
        toolbox.register("improve", region_search, problem=problem, regions=2 + p // 5, promise=promise)
        toolbox.register("replace", selCrowding, radius=customers // 20)
        toolbox.register("renew", restart, patience=50)
    loop = partial(eaSteadyState, cxpb=None if fuzzy else 1.0, mutpb=None if fuzzy else mutpb, batch=1)

    stall = min(200, 10 * epoch)
    if branching or problem.ruled:
        toolbox.register("intensify", exact_sites, problem=problem, patience=stall)
    stop = Stall(stall) | MaxGenerations(4 * stall)
    return Plan(toolbox, stop, loop, size, relaxation.bound, relaxation.target, epoch, migrants=1)


def _pace(problem: PMedianData, p: int) -> tuple[int, int]:
    """The kicks for a child, and the generations that take about a fifth of a second, from sizes alone."""
    region = problem.n_customers * (problem.n_sites + 10 * p) // (p * max(p, 10))  # the effort of a kick
    kicks = min(p, max(p // 5, 200_000 // (region + 1)))
    return kicks, max(1, 500_000 // (region * (kicks + 1) + 3000))
