"""Hooks that bring new blood into a population."""

import numpy as np

from fga_deap.base.batch import Function, newcomers, revise, with_batch
from fga_deap.base.canonical import key_of
from fga_deap.base.errors import probability, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.tools.comparison import is_repeat, keys_of


def _filtration_batch(
    population: Population,
    individual: Function,
    every: int = 100,
    share: float = 0.1,
    identity: Function | None = None,
) -> None:
    keys = keys_of(population, identity) if population.keys is None else population.keys
    copies = is_repeat(keys).nonzero()[0]
    due = (population.generation or 0) % whole_number("every", every, 1) == 0
    if len(copies) and (due or len(copies) >= probability("share", share) * len(keys)):
        newcomers(population, copies, individual)


@with_batch(_filtration_batch)
def filtration(
    population: list[Individual],
    individual: Function,
    every: int = 100,
    share: float = 0.1,
    identity: Function | None = None,
) -> list[Individual]:
    """Keep one of each set of duplicates, and replace the others by `individual()`, in place.

    In our loops this happens `every` so many generations, or once `share` of the population are copies
    (Varnamkhasti and Lee 2012, section 3.7). Called on a list it always acts. Duplicates have the same
    genes, or the same `identity(ind)`.
    """
    return revise(_filtration_batch, population, individual, every, share, identity)


def _restart_batch(population: Population, individual: Function, patience: int = 1000) -> None:
    memory, generation = population.memory, population.generation
    if generation is not None:
        if population.order.by_value:
            best = float(population.scores.max())
            moved = best > memory.get("restart best", -np.inf)
        else:  # ranks do not compare across generations
            best = key_of(population.members()[population.scores.argmax()].fitness.wvalues)
            moved = best != memory.get("restart best")
        if moved or "restart since" not in memory:
            memory["restart best"], memory["restart since"] = best, generation
        if generation - memory["restart since"] < whole_number("patience", patience, 1):
            return
        del memory["restart since"]
    newcomers(population, np.arange(len(population)), individual)


@with_batch(_restart_batch)
def restart(population: list[Individual], individual: Function, patience: int = 1000) -> list[Individual]:
    """Replace everyone by `individual()`, in place.

    In our loops this happens once the population's best has stood for `patience` generations; the hall of
    fame keeps the best of the run. Called on a list it always acts.
    """
    return revise(_restart_batch, population, individual, patience)
