"""Ahmed and Younas's encoding: items are shared out among the knapsacks, and a bit packs one or not."""

from typing import NamedTuple

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import as_row, population_of, rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Bits, Individual
from fga_deap.base.rng import streams, uniform
from fga_deap.problems.multiple_knapsack.packing import Packing, by_falling_ratio, check_length


class Partition(NamedTuple):
    """Each item's only knapsack in `parts`, its profit there, and the items' `order` by falling ratio."""

    parts: np.ndarray
    profits: np.ndarray
    weights: np.ndarray
    capacities: np.ndarray
    order: np.ndarray
    scale: float


@kernel
def _share_out(profits: np.ndarray, sizes: np.ndarray, parts: np.ndarray) -> None:
    size, spare = divmod(len(parts), len(sizes))
    for item in range(len(parts)):
        best, most = 0, -1
        for part in range(len(sizes)):
            profit = profits[min(part, len(profits) - 1), item]
            if sizes[part] < size + (spare > 0) and profit > most:
                best, most = part, profit
        spare -= sizes[best] == size
        sizes[best] += 1
        parts[item] = best


def partition_items(packing: Packing) -> Partition:
    """Give each item in turn to the knapsack where it earns most, among those whose part is not yet full.

    The parts' sizes differ by one at most (section 3.2).
    """
    parts = np.empty_like(packing.weights)
    _share_out(packing.profits, np.zeros_like(packing.capacities), parts)
    profits = packing.profits[np.minimum(parts, len(packing.profits) - 1), np.arange(len(parts))]
    order = by_falling_ratio(profits, packing.weights)
    return Partition(parts, profits, packing.weights, packing.capacities, order, packing.scale)


@kernel
def _drop(bits: np.ndarray, partition: Partition, room: np.ndarray, totals: np.ndarray) -> None:
    parts, profits, weights, capacities, order, _ = partition
    for row in range(len(bits)):
        for part in range(len(room)):
            room[part] = capacities[part]
        total = 0
        for item in range(len(parts)):
            room[parts[item]] -= weights[item] * bits[row, item]
            total += profits[item] * bits[row, item]
        overfull = 0
        for left in room:
            overfull += left < 0
        rank = len(order)
        while overfull:
            rank -= 1
            item = order[rank]
            if room[parts[item]] < 0 and bits[row, item]:
                bits[row, item] = False
                room[parts[item]] += weights[item]
                total -= profits[item]
                overfull -= room[parts[item]] >= 0
        totals[row] = total


def _repaired(genes: np.ndarray, partition: Partition) -> tuple[np.ndarray, np.ndarray]:
    """Feasible copies of the rows, and their profits."""
    check_length(genes, len(partition.parts))
    bits, totals = np.ascontiguousarray(genes != 0), np.empty(len(genes), np.int64)
    _drop(bits, partition, np.empty_like(partition.capacities), totals)
    return bits, totals


def _repair_batch(genes: np.ndarray, partition: Partition) -> None:
    genes[:] = _repaired(genes, partition)[0]


@with_batch(_repair_batch)
def greedy_repair(individual: Individual, partition: Partition) -> tuple[Individual]:
    """Take items out of each overfull knapsack, lowest profit over weight first (section 3.8)."""
    return rewrite(_repair_batch, individual, partition)


def _evaluate_batch(genes: np.ndarray, partition: Partition) -> np.ndarray:
    return _repaired(genes, partition)[1] / partition.scale


@with_batch(_evaluate_batch)
def evaluate(individual: Individual, partition: Partition) -> tuple[float]:
    """The profit of the solution that `decode` gives."""
    return (float(_evaluate_batch(as_row(individual), partition)[0]),)


def decode(individual: Individual, partition: Partition) -> list[int | None]:
    """Each item's knapsack or None, after `greedy_repair`; one that earns nothing is left out."""
    bits = _repaired(as_row(individual), partition)[0][0] & (partition.profits > 0)
    return [part if bit else None for part, bit in zip(partition.parts.tolist(), bits.tolist(), strict=True)]


@kernel
def _toss(bits: np.ndarray, rngs: np.ndarray) -> None:
    for row in range(len(bits)):
        rng = rngs[row:]
        for item in range(bits.shape[1]):
            bits[row, item] = uniform(rng) < 0.5


def _random_batch(count: int, partition: Partition) -> np.ndarray:
    bits = np.empty((count, len(partition.parts)), np.int8)
    _toss(bits, streams(count))
    _repair_batch(bits, partition)
    return bits


@with_batch(_random_batch)
def random_bits(partition: Partition) -> Bits:
    """A random string, repaired."""
    return Bits(_random_batch(1, partition)[0].tolist())


def partition_toolbox(partition: Partition) -> Toolbox:
    """A toolbox with `individual`, a random `population`, `evaluate`, `repair` and `decode`."""
    toolbox = Toolbox()
    toolbox.register("individual", random_bits, partition=partition)
    toolbox.register("population", population_of, Bits, toolbox.individual)
    toolbox.register("evaluate", evaluate, partition=partition)
    toolbox.register("repair", greedy_repair, partition=partition)
    toolbox.register("decode", decode, partition=partition)
    return toolbox
