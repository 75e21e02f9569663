"""The toolbox that every p-median algorithm starts from."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import population_of
from fga_deap.base.individuals import Individual, Sites
from fga_deap.base.rng import seeded
from fga_deap.problems.pmedian.costs import is_feasible, total_cost
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import check_reach
from fga_deap.problems.pmedian.repair import allowed_sites, keep_rules, random_sites, repair_sites
from fga_deap.problems.pmedian.sites import gene_count, solution_of
from fga_deap.tools.comparison import set_distance, set_identity


def decode_sites(individual: Individual, problem: PMedianData) -> list[int]:
    """The sorted sites, after repair if they need it."""
    with seeded(0):
        (mended,) = (keep_rules if problem.ruled else repair_sites)(list(individual), problem)
    return solution_of(np.array(mended, np.int64), problem)


def site_toolbox(problem: PMedianData) -> Toolbox:
    """A toolbox whose individuals choose the sites, and whose fitness is their cost."""
    check_reach(problem)
    toolbox = Toolbox()
    toolbox.register("individual", allowed_sites if problem.ruled else random_sites, problem=problem)
    toolbox.register("population", population_of, Sites, toolbox.individual)
    toolbox.register("evaluate", total_cost, problem=problem)
    toolbox.register("repair", keep_rules if problem.ruled else repair_sites, problem=problem)
    toolbox.register("decode", decode_sites, problem=problem)
    if problem.ruled:
        toolbox.register("feasible", is_feasible, problem=problem)
    if gene_count(problem) == problem.p:
        toolbox.register("distance", set_distance)
        toolbox.register("identity", set_identity)
    return toolbox
