"""The toolbox that every p-median algorithm starts from."""

from deap.base import Toolbox

from fga_deap.base.batch import population_of
from fga_deap.base.individuals import Individual, Sites
from fga_deap.base.rng import seeded
from fga_deap.problems.pmedian.costs import total_cost
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.sites import random_sites, repair_sites
from fga_deap.tools.comparison import set_distance, set_identity


def decode_sites(individual: Individual, problem: PMedianData) -> list[int]:
    """The sorted sites, after repair if they need it."""
    with seeded(0):
        return sorted(int(site) for site in repair_sites(list(individual), problem)[0])


def site_toolbox(problem: PMedianData) -> Toolbox:
    """A toolbox whose individuals are p different site numbers, and whose fitness is their cost."""
    toolbox = Toolbox()
    toolbox.register("individual", random_sites, problem=problem)
    toolbox.register("population", population_of, Sites, toolbox.individual)
    toolbox.register("evaluate", total_cost, problem=problem)
    toolbox.register("repair", repair_sites, problem=problem)
    toolbox.register("decode", decode_sites, problem=problem)
    toolbox.register("distance", set_distance)
    toolbox.register("identity", set_identity)
    return toolbox
