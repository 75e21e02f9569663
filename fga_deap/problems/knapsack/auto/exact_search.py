"""A hook that searches a core exactly: all of it for a proof, or a part where the population disagrees.

Its effort is counted in steps of the branch and bound, so that runs repeat.
"""

import math
from typing import NamedTuple

import numpy as np

from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.auto.branch_and_bound import search
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.packing import rooms_of

_MOST_NUMBERS = 20_000_000  # in the table of a search
_BUDGET = 4_000_000  # of one search
_LONGEST_PROOF = 100_000_000
STEPS_A_SECOND = 400_000_000
SET_UP = 50_000  # what the Python around a search costs
NO_TRAIL = np.empty((0, 2), np.int64)


class Outcome(NamedTuple):
    """A `better` string if one was found, the effort `spent`, and whether the search was `complete`."""

    better: np.ndarray | None
    spent: int
    complete: bool


def reoptimise(
    core: Core, string: np.ndarray, free: np.ndarray, floor: float, budget: int, trail: np.ndarray = NO_TRAIL
) -> Outcome:
    """The best string above `floor` that differs from `string` only in the `free` genes."""
    packing, better = core.packing, string.copy()
    better[free] = 0
    room = rooms_of(better[None], packing.weights, packing.reference, packing.room)[0].astype(np.int64)
    if (room < 0).any():
        return Outcome(None, 0, False)
    free = free[(packing.weights[free] <= room).all(axis=1)]
    weights = packing.weights[free].astype(np.int64)
    tight = weights.sum(axis=0) > room
    fixed = int(packing.profits[-1] + packing.profits[:-1] @ (better - packing.reference[: len(better)]))
    step = int(np.gcd.reduce(packing.profits[free])) or 1
    least = max(-1, (round(floor * packing.scale) - fixed) // step)
    chosen, profits = np.zeros(len(free), np.int64), packing.profits[free] // step
    reached, spent, complete = search(
        weights[:, tight].copy(), room[tight], profits, least, budget, chosen, trail
    )
    better[free] = chosen
    return Outcome(better if reached > least else None, spent + SET_UP, complete)


def most_genes(core: Core) -> int:
    """How many genes a search has the memory for."""
    return math.isqrt(2 * _MOST_NUMBERS // core.packing.weights.shape[1])


def _try_proof(population: Population, core: Core, calls: int, size: float) -> int:
    """Search every gene whose regret leaves room to beat the record, if they are few; returns the effort."""
    record = max(population.record, population.scores.max())
    gap = core.bound - record + 1e-9 * core.bound
    undecided = np.flatnonzero(core.regret <= gap)
    few = gap < core.outside and len(undecided) <= min(most_genes(core), 3 * size)
    if not (few and core.packing.exact and calls >= population.memory.get("next proof", 0)):
        return 0
    population.memory["next proof"] = 3 * calls
    reference = core.packing.reference[: len(core.regret)]
    outcome = reoptimise(core, reference, undecided, record, min(calls * _BUDGET, _LONGEST_PROOF))
    population.proved = outcome.complete
    if outcome.better is not None:
        population.overwrite(np.array([population.scores.argmin()]), outcome.better[None])
    return outcome.spent


def _search_disputed(population: Population, core: Core, size: float) -> int:
    """Improve a good member in about `size` genes on which others dissent; returns the effort."""
    genes, rng = core.packing.bits(population.genes), numpy_generator()
    row = (-population.scores).argsort(kind="stable")[int(len(genes) * rng.random() ** 3)]
    dissent = (genes[rng.integers(len(genes), size=10)] != genes[row]).mean(axis=0)
    doubt = 0.1 * np.exp(-core.doubtful.argsort() / core.inner)
    free = (np.sqrt(rng.exponential(size=len(doubt))) / (dissent + doubt + 1e-9)).argsort()[: int(size)]
    better, spent, complete = reoptimise(core, genes[row], free, population.scores[row], _BUDGET)
    growth = 0.94 if not complete else 1.02 if spent < _BUDGET / 2 else 0.98
    population.memory["exact size"] = min(max(size * growth, 8), most_genes(core), genes.shape[1])
    if better is not None and not (genes == better).all(axis=1).any():
        population.overwrite(np.array([row]), better[None])
    return spent


def affords(population: Population, effort: int) -> bool:
    """Add a generation's `effort` to the credit of exact search; returns whether that is out of debt."""
    memory = population.memory
    memory["exact credit"] = memory.get("exact credit", 0) + whole_number("effort", effort)
    return memory["exact credit"] > 0


def _exact_batch(population: Population, core: Core, effort: int = 150_000, prove: bool = True) -> None:
    check_core(core)
    memory = population.memory
    if affords(population, effort):
        memory["exact calls"] = calls = int(memory.get("exact calls", 0)) + 1
        size = memory.get("exact size", min(40, most_genes(core)))
        spent = (prove and _try_proof(population, core, calls, size)) or _search_disputed(
            population, core, size
        )
        memory["exact credit"] -= spent


@with_batch(_exact_batch)
def exact_search(population: list[Individual], core: Core, effort: int = 150_000) -> list[Individual]:
    """Branch and bound on the genes that the members dispute, after Xu, Li and Yin 2024, in place.

    Where reduced costs fix all but a few items it searches those, which proves the answer optimal and ends
    our loops. They spend `effort` a generation on average. Called on a list it searches once.
    """
    evaluated(population)
    return revise(_exact_batch, population, core, effort)
