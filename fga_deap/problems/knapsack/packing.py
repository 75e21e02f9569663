"""A knapsack in exact integers, in the order of the genes, and the kernels that pack it."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.decimals import Scaled, as_typed, to_integers
from fga_deap.base.rng import below
from fga_deap.base.simd import BLOCK, add_row, differing, fits, lowest_bit, padded, subtract_row
from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.knapsack.strings import Strings

ONE = np.uint64(1)


@dataclass(frozen=True, eq=False)
class Packing(Strings):
    """Gene g stands for `items[g]`; the items in `fixed` are in every solution.

    Loads are worked out from a `reference` string, which leaves `room`: only the genes that differ from it
    cost time. `weights` has a padded row a gene, and a last row of zeros. `profits` are in units of
    1 / `scale`, and end with that of the reference and the fixed items. A resource's weights are in its
    `units`. The fixed items alone leave `empty_room`. Unless `exact`, some number had too many digits.
    """

    items: np.ndarray
    fixed: np.ndarray
    profits: np.ndarray
    scale: float
    weights: np.ndarray
    units: np.ndarray
    reference: np.ndarray
    room: np.ndarray
    empty_room: np.ndarray
    exact: bool

    @classmethod
    def of(cls, problem: KnapsackData, items: np.ndarray, chosen: np.ndarray | None = None) -> Self:
        """The packing of some `items`. The mask `chosen` gives the reference, and fixes the other items."""
        chosen = np.zeros(len(problem.profits), bool) if chosen is None else chosen
        rows = [_exact_row(*pair) for pair in zip(problem.weights, problem.capacities.tolist(), strict=True)]
        table = np.array([row.integers for row in rows])
        dtype = np.int32 if table.sum(axis=1).max() < 2**31 else np.int64
        weights = np.zeros((len(items) + 1, len(table)), dtype)
        weights[:-1] = table[:, items].T
        reference = np.zeros(-(-len(items) // BLOCK) * BLOCK, np.int8)
        reference[: len(items)] = chosen[items]
        profits, scale, exact = to_integers(problem.profits)
        fixed = np.setdiff1d(np.flatnonzero(chosen), items, assume_unique=True)
        return cls(
            length=len(items),
            items=items,
            fixed=fixed,
            profits=np.append(profits[items], profits[chosen].sum()),
            scale=scale,
            weights=padded(weights, dtype),
            units=np.array([1 / row.scale for row in rows]),
            reference=reference,
            room=padded(table[:, -1] - table[:, :-1][:, chosen].sum(axis=1), dtype),
            empty_room=padded(table[:, -1] - table[:, fixed].sum(axis=1), dtype),
            exact=bool(exact and profits.sum() < 2**52 and all(row.exact for row in rows)),
        )

    def solution(self, bits: np.ndarray) -> list[int]:
        """The sorted items of a string."""
        return np.sort(np.concatenate((self.fixed, self.items[bits != 0]))).tolist()


def _exact_row(weights: np.ndarray, capacity: float) -> Scaled:
    """A resource's weights and then its capacity as integers."""
    # Numbers too large to matter would take the digits that the others need.
    weights = np.minimum(weights, min(int(2 * capacity) + 2, weights.max().item()))
    capacity = min(capacity, int(2 * weights.sum(dtype=np.float64)) + 2)
    whole = weights.dtype.kind == "i" and capacity < 2**63
    limit = int(capacity) if whole else float(capacity)
    if as_typed(limit) > as_typed(capacity):  # a long whole number was rounded up
        limit = math.nextafter(limit, 0)
    return to_integers(weights, np.array([limit]))


@kernel
def weigh(
    genes: np.ndarray,
    row: int,
    weights: np.ndarray,
    reference: np.ndarray,
    spare: np.ndarray,
    work: np.ndarray,
    room: np.ndarray,
) -> None:
    """Copy a row into `work[0]` as zeros and ones, and set `room` to what it leaves; `work[1]` stays zero."""
    for gene in range(genes.shape[1]):
        work[0, gene] = genes[row, gene] != 0
    for resource in range(len(room)):
        room[resource] = spare[resource]
    for start in range(0, len(reference), BLOCK):
        moved, ones = differing(work, 0, reference, 0, start), differing(work, 0, work, 1, start)
        added, removed = moved & ones, moved & ~ones
        while added:
            subtract_row(room, weights, start + lowest_bit(added))
            added &= added - ONE
        while removed:
            add_row(room, weights, start + lowest_bit(removed))
            removed &= removed - ONE


@kernel
def drop(weights: np.ndarray, work: np.ndarray, room: np.ndarray) -> None:
    """Take out the last items of `work[0]` until the rest fit."""
    length = len(weights) - 1
    for gene in range(length - 1, -1, -1):
        if work[0, gene]:
            if fits(weights, length, room):
                return
            work[0, gene] = 0
            add_row(room, weights, gene)


@kernel
def fill(weights: np.ndarray, work: np.ndarray, room: np.ndarray) -> None:
    """Put in each absent item that fits, first to last."""
    length = len(weights) - 1
    for start in range(0, length, BLOCK):
        absent = ~differing(work, 0, work, 1, start)
        if length - start < BLOCK:
            absent &= (ONE << np.uint64(length - start)) - ONE
        while absent:
            gene = start + lowest_bit(absent)
            absent &= absent - ONE
            if fits(weights, gene, room):
                work[0, gene] = 1
                subtract_row(room, weights, gene)


@kernel
def repair_rows(
    genes: np.ndarray, weights: np.ndarray, reference: np.ndarray, spare: np.ndarray, refill: bool
) -> None:
    work, room = np.zeros((2, len(reference)), np.int8), np.empty_like(spare)
    for row in range(len(genes)):
        weigh(genes, row, weights, reference, spare, work, room)
        drop(weights, work, room)
        if refill:
            fill(weights, work, room)
        for gene in range(genes.shape[1]):
            genes[row, gene] = work[0, gene]


@kernel
def rooms_of(genes: np.ndarray, weights: np.ndarray, reference: np.ndarray, spare: np.ndarray) -> np.ndarray:
    work, rooms = np.zeros((2, len(reference)), np.int8), np.empty((len(genes), len(spare)), spare.dtype)
    for row in range(len(genes)):
        weigh(genes, row, weights, reference, spare, work, rooms[row])
    return rooms


@kernel
def profits_of(genes: np.ndarray, profits: np.ndarray, reference: np.ndarray, scale: float) -> np.ndarray:
    length = genes.shape[1]
    base = profits[length]
    for gene in range(length):
        base -= profits[gene] * reference[gene]
    result = np.empty(len(genes))
    for row in range(len(genes)):
        total = base
        for gene in range(length):
            total += profits[gene] if genes[row, gene] else 0
        result[row] = total / scale
    return result


@kernel
def random_first_fit(weights: np.ndarray, empty: np.ndarray, rngs: np.ndarray) -> np.ndarray:
    length = len(weights) - 1
    genes, order = np.zeros((len(rngs), length), np.int8), np.empty(length, np.int64)
    for row in range(len(rngs)):
        room, rng = empty.copy(), rngs[row:]
        for gene in range(length):
            order[gene] = gene
        for left in range(length, 0, -1):
            place = below(rng, left)
            gene, order[place] = order[place], order[left - 1]
            if fits(weights, gene, room):
                genes[row, gene] = 1
                subtract_row(room, weights, gene)
    return genes
