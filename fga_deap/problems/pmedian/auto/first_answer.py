"""HiGHS as a hook, for a population in which nobody keeps the rules."""

import numpy as np

from fga_deap.base.batch import revise, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import any_answer
from fga_deap.problems.pmedian.sites import genes_of


def _first_batch(population: Population, problem: PMedianData) -> None:
    generation = population.generation or 1
    effort = generation.bit_length() // 2 + 1
    if (
        generation != 4 ** (effort - 1)
        or -max(population.record, population.scores.max()) < problem._metric.too_far
    ):
        return
    if (answer := any_answer(problem, 2**effort // 2)) is not None:
        population.overwrite(np.array([population.scores.argmin()]), genes_of(answer, problem)[None])


@with_batch(_first_batch)
def first_answer(population: list[Individual], problem: PMedianData) -> list[Individual]:
    """While no member keeps the rules, have HiGHS look for one that does: ever more seldom, and ever longer.

    Raises Infeasible if there is none.
    """
    return revise(_first_batch, population, problem)
