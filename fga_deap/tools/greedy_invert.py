"""Greedy invert mutation (Ahmed and Younas, section 3.7)."""

from typing import Any

import numpy as np

from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.decimals import to_integers
from fga_deap.base.errors import InputError, probability
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import streams, uniform
from fga_deap.tools.binary_mutation import check_bits


@kernel
def _invert(
    genes: np.ndarray,
    weights: np.ndarray,
    capacities: np.ndarray,
    parts: np.ndarray,
    rate: float,
    rngs: np.ndarray,
) -> None:
    room, heaviest = np.empty_like(capacities), np.empty(len(capacities), np.int64)
    for row in range(len(rngs)):
        if uniform(rngs[row:]) >= rate:
            continue
        for part in range(len(room)):
            room[part], heaviest[part] = capacities[part], -1
        for item in range(len(weights)):
            room[parts[item]] -= weights[item] * (genes[row, item] != 0)
        for item in range(len(weights)):
            part = parts[item]
            absent_and_fits = weights[item] <= room[part] and genes[row, item] == 0
            if absent_and_fits and (heaviest[part] < 0 or weights[item] > weights[heaviest[part]]):
                heaviest[part] = item
        for chosen in heaviest:
            if chosen >= 0:
                genes[row, chosen] = 1


def _greedy_invert_batch(
    genes: np.ndarray, weights: Any, capacity: Any, parts: Any = None, rate: float = 1.0
) -> None:
    check_bits("mutGreedyInvert", genes)
    length = genes.shape[1]
    weights, capacities = np.asarray(weights), np.atleast_1d(capacity)
    parts = np.zeros(length, np.int64) if parts is None else np.array(parts, np.int64)
    if weights.shape != (length,) or parts.shape != (length,):
        raise InputError(f"weights and parts need one number for each of the {length} genes")
    if not 0 <= parts.min() <= parts.max() < len(capacities):
        raise InputError(f"parts must number the {len(capacities)} capacities from 0")
    if not all(0 <= values.min() <= values.max() < np.inf for values in (weights, capacities)):
        raise InputError("weights and capacities must be finite and not negative")
    scaled = to_integers(weights, capacities).integers
    _invert(genes, scaled[:length], scaled[length:], parts, probability("rate", rate), streams(len(genes)))


@with_batch(_greedy_invert_batch)
def mutGreedyInvert(
    ind: Individual, weights: Any, capacity: Any, parts: Any = None, rate: float = 1.0
) -> tuple[Individual]:
    """With probability `rate`, set the bit of the heaviest absent item that still fits.

    For several knapsacks, `capacity` is a list and `parts` gives each item's knapsack; each gains one item.
    """
    return rewrite(_greedy_invert_batch, ind, weights, capacity, parts, rate)
