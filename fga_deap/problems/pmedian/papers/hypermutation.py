"""Hypermutation, as Varnamkhasti's integer fuzzy GA takes it from Correa et al."""

import random
from typing import Any

import numpy as np

from fga_deap.base.batch import revise, rewrite, with_batch
from fga_deap.base.errors import probability, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import streams
from fga_deap.problems.pmedian.problem import PMedian
from fga_deap.problems.pmedian.sites import check_room, refuse_capacities, site_rows, slots_in, store
from fga_deap.problems.pmedian.sweep import sweep


def _as_problem(problem: Any, genes: np.ndarray) -> PMedian:
    return problem if isinstance(problem, PMedian) else PMedian(problem, genes.shape[1])


def _hyper_batch(genes: np.ndarray, problem: Any, tries: int | None = None) -> None:
    problem = _as_problem(problem, genes)
    check_room(genes, problem)
    refuse_capacities("mutHyper", problem)
    tries = None if tries is None else whole_number("tries", tries, 1)
    rows, rngs = site_rows(genes, problem), streams(len(genes))
    for index, row in enumerate(rows):
        sweep(problem, sites := slots_in(row, problem), rngs[index:], tries)
        store(row, sites, problem)
    genes[:] = rows


@with_batch(_hyper_batch)
def mutHyper(individual: Individual, problem: Any, tries: int | None = None) -> tuple[Individual]:
    """Swap each closed site, in random order, for the open one that lowers the cost most, if any does.

    `problem` is a `PMedian` or a customers x sites matrix. `tries` limits the closed sites that are taken.
    """
    return rewrite(_hyper_batch, individual, problem, tries)


def _hypermutation_batch(population: Population, problem: Any, rate: float = 0.2, share: float = 0.1) -> None:
    rate, share = probability("rate", rate), probability("share", share)
    first = population.generation in (None, 1)
    if rate == 0 or share == 0 or not (first or random.random() < rate):
        return
    rows = np.array(random.sample(range(len(population)), max(1, round(share * len(population)))))
    genes = population.genes[rows]
    _hyper_batch(genes, problem)
    changed = (genes != population.genes[rows]).any(axis=1)
    population.overwrite(rows[changed], genes[changed])


@with_batch(_hypermutation_batch)
def hypermutation(
    population: list[Individual], problem: Any, rate: float = 0.2, share: float = 0.1
) -> list[Individual]:
    """Apply `mutHyper` to a random `share` of the population, in place: a hook for `intensify`.

    In our loops it acts in the first generation, and in each later one with probability `rate`. Called on
    a list it always acts. A rate of 0 turns it off.
    """
    return revise(_hypermutation_batch, population, problem, rate, share)
