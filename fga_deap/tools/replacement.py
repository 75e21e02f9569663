"""Replacement: selections over `parents + offspring`, of which the first `k` are the parents."""

from collections.abc import Sequence

import numpy as np

from fga_deap.base.batch import Function, choose, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import probability
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.tools.comparison import distances
from fga_deap.tools.selection import best_first


def _elitist_batch(population: Population, k: int) -> np.ndarray:
    return best_first(population.scores)[:k]


@with_batch(_elitist_batch)
def selElitist(individuals: Sequence[Individual], k: int) -> list[Individual]:
    """The best `k`, best first (Varnamkhasti and Lee 2012, section 3.7)."""
    return choose(_elitist_batch, individuals, k)


def _generational_batch(population: Population, k: int, elite: float = 0.0) -> np.ndarray:
    children = max(0, min(len(population) - k, k - round(probability("elite", elite) * k)))
    return np.concatenate((best_first(population.scores[:k])[: k - children], np.arange(k, k + children)))


@with_batch(_generational_batch)
def selGenerational(individuals: Sequence[Individual], k: int, elite: float = 0.0) -> list[Individual]:
    """The offspring replace their parents, except for the best parents, who make up the share `elite`."""
    return choose(_generational_batch, individuals, k, elite)


@kernel
def _parents(scores: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
    members, held = np.empty(k, np.int64), np.empty(k)
    for slot in range(k):
        members[slot], held[slot] = slot, scores[slot]
    return members, held


@kernel
def _worst(scores: np.ndarray, count: int) -> int:
    """`scores[:count].argmin()`, which is slow to compile."""
    worst, least = 0, np.inf
    for slot in range(count):
        if scores[slot] < least:
            worst, least = slot, scores[slot]
        elif scores[slot] != scores[slot]:
            return slot
    return worst


@kernel
def _replace_worst(scores: np.ndarray, k: int) -> np.ndarray:
    members, held = _parents(scores, k)
    for child in range(k, len(scores)):
        worst = _worst(held, k)
        members[worst], held[worst] = child, scores[child]
    return members


def _steady_state_batch(population: Population, k: int) -> np.ndarray:
    return _replace_worst(population.scores, min(k, len(population)))


@with_batch(_steady_state_batch)
def selSteadyState(individuals: Sequence[Individual], k: int) -> list[Individual]:
    """Each child in turn replaces the worst member."""
    return choose(_steady_state_batch, individuals, k)


@kernel
def _contests(scores: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The parents, then the children that beat the worst; and each such child paired with all before it."""
    rows, least, entered = np.empty(len(scores), np.int64), scores[_worst(scores, k)], 0
    for row in range(len(scores)):
        rows[entered] = row
        entered += row < k or scores[row] > least
    rows = rows[:entered]
    count = (len(rows) * (len(rows) - 1) - k * (k - 1)) // 2
    left, right = np.empty(count, np.int64), np.empty(count, np.int64)
    start = 0
    for child in range(k, len(rows)):
        for other in range(child):
            left[start + other], right[start + other] = rows[child], rows[other]
        start += child
    return rows, left, right


@kernel
def _crowd(scores: np.ndarray, k: int, rows: np.ndarray, apart: np.ndarray, radius: float) -> np.ndarray:
    members, held = _parents(scores, k)
    start = 0
    for child in range(k, len(rows)):
        score, loser, beaten = scores[rows[child]], -1, False
        for slot in range(k):
            if apart[start + members[slot]] <= radius:
                beaten |= held[slot] >= score
                loser = slot if loser < 0 or held[slot] < held[loser] else loser
        start += child
        if not beaten:
            loser = _worst(held, k) if loser < 0 else loser
            if held[loser] < score:
                members[loser], held[loser] = child, score
    for slot in range(k):
        members[slot] = rows[members[slot]]
    return members


def _crowding_batch(
    population: Population, k: int, radius: float = 6, distance: Function | None = None
) -> np.ndarray:
    k = min(k, len(population))
    rows, left, right = _contests(population.scores, k)
    if len(rows) == k:
        return rows
    return _crowd(population.scores, k, rows, distances(population, left, right, distance), float(radius))


@with_batch(_crowding_batch)
def selCrowding(
    individuals: Sequence[Individual], k: int, radius: float = 6, distance: Function | None = None
) -> list[Individual]:
    """A child must beat every member within `radius` of it, and replaces the worst of those.

    With none so near it replaces the worst member of all, if it is better. This keeps a population spread.
    """
    return choose(_crowding_batch, individuals, k, radius, distance, genes=True)
