"""Tabu search that ranges wider as a run ages.

Short searches lead every new population to the same few strings near the LP's. Better ones are rare and lie
further out, so a run that has those gains more from a few long searches than from many short ones.
"""

import math

import numpy as np

from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.auto.core import Core, mutDoubtful
from fga_deap.problems.knapsack.auto.tabu import tabu_search

_CHOSEN, _LONGER = 1 / 4, 14


def _roaming_batch(
    genes: np.ndarray, core: Core, steps: int = 50, after: int = 150, population: Population | None = None
) -> None:
    search, generation = tabu_search.batch, (population and population.generation) or 0  # type: ignore[attr-defined]
    if generation < whole_number("after", after, 1):
        search(genes, core, steps, population)
        return
    rng = numpy_generator()
    chosen = rng.random(len(genes)) < _CHOSEN
    far, others = genes[chosen], genes[~chosen]
    mutDoubtful.batch(far, core, 1 + int(rng.integers(2 + int(math.log2(generation / after)))))  # type: ignore[attr-defined]
    search(far, core, _LONGER * whole_number("steps", steps), population)
    search(others, core, 0)
    genes[chosen], genes[~chosen] = far, others


@with_batch(_roaming_batch)
def roaming_search(
    individual: Individual,
    core: Core,
    steps: int = 50,
    after: int = 150,
    population: Population | None = None,
) -> tuple[Individual]:
    """`tabu_search`, until `after` generations of our loops, which pass the `population`.

    From then on one string in four gets 14 times the `steps`, and the others are only repaired. That
    one starts some flips away, and further with each doubling of the run.
    """
    return rewrite(_roaming_batch, individual, core, steps, after, population)
