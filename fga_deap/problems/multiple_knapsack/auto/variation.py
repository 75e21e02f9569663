"""Crossover and mutation that treat a knapsack's load as a whole. They keep individuals feasible."""

import numpy as np

from fga_deap.base.batch import rewrite, vary, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import probability, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.limits import MAX_RESOURCES
from fga_deap.base.rng import below, streams, uniform


def _as_places(genes: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(
        np.where((genes >= 0) & (genes < MAX_RESOURCES), genes, np.int16(-1)), np.int16
    )


@kernel
def _exchange(first: np.ndarray, second: np.ndarray, share: float, rng: np.ndarray) -> None:
    disputed, count, top = np.empty(len(first), np.int64), 0, 0
    for item in range(len(first)):
        top = max(top, first[item], second[item])
        if first[item] != second[item]:
            disputed[count] = item
            count += 1
    chosen = np.zeros(top + 2, np.bool_)  # the last entry stands for -1, and stays False
    for _ in range(1 + int(share * (top + 1) * uniform(rng)) if count else 0):
        # Follow an item out of the chosen knapsacks, so that few others are left with a hole.
        item = disputed[below(rng, count)]
        following, found = max(first[item], second[item]), 0
        for index in range(count):
            one, other = first[disputed[index]], second[disputed[index]]
            if chosen[one] != chosen[other] and min(one, other) >= 0:
                found += 1
                if below(rng, found) == 0:
                    following = other if chosen[one] else one
        chosen[following] = True
    for index in range(count):
        item = disputed[index]
        one, other = first[item], second[item]
        first[item] = other if chosen[other] else -1 if chosen[one] else one
        second[item] = one if chosen[one] else -1 if chosen[other] else other


def _knapsacks_batch(genes: np.ndarray, share: float = 0.5) -> None:
    places, rngs, share = _as_places(genes), streams(len(genes) // 2), probability("share", share)
    for pair in range(len(rngs)):
        _exchange(places[2 * pair], places[2 * pair + 1], share, rngs[pair:])
    genes[:] = places


@with_batch(_knapsacks_batch)
def cxKnapsacks(ind1: Individual, ind2: Individual, share: float = 0.5) -> tuple[Individual, ...]:
    """Exchange the whole loads of up to `share` of the knapsacks, linked by items that the parents dispute.

    An item that arrives with a load leaves the knapsack where it was. Genes are knapsacks, or -1.
    """
    return vary(_knapsacks_batch, (ind1, ind2), share)


@kernel
def _unpack(places: np.ndarray, count: int, rngs: np.ndarray) -> None:
    for row in range(len(places)):
        rng = rngs[row:]
        for _ in range(count):
            start = below(rng, places.shape[1])
            for step in range(places.shape[1]):
                item = (start + step) % places.shape[1]
                if places[row, item] >= 0:
                    places[row, item] = -1
                    break


def _unpack_batch(genes: np.ndarray, count: int = 3) -> None:
    places = _as_places(genes)
    _unpack(places, min(whole_number("count", count), genes.shape[1]), streams(len(genes)))
    genes[:] = places


@with_batch(_unpack_batch)
def mutUnpack(individual: Individual, count: int = 3) -> tuple[Individual]:
    """Take `count` random items out of their knapsacks, for a repair or an improvement to fill the holes."""
    return rewrite(_unpack_batch, individual, count)
