"""Mutations that usually change little and now and then much.

They touch a few cells, which plain Python does as fast as the call of a kernel, with nothing to compile.
"""

import random
from collections.abc import Iterator

import numpy as np

from fga_deap.base.batch import Function, vary, with_batch
from fga_deap.base.errors import InputError, positive_number, whole_number
from fga_deap.base.individuals import Individual, to_matrix, write_back
from fga_deap.tools.genome import GenesLike, Ranges

Mutant = tuple[Individual, ...]
Pair = tuple[int, int]


def heavy_tailed(most: int, beta: float) -> int:
    """A number k from 1 to `most`, with a chance that falls about as k ** -beta."""
    power, draw = 1 - beta, random.random()
    k = (most + 1) ** draw if power == 0 else (1 + draw * ((most + 1) ** power - 1)) ** (1 / power)
    return int(k) if k < most else max(1, most)


def revalue(batch: Function, individual: Individual, *args: object) -> Mutant:
    """Run a batch form that gives genes other values on one individual, in place."""
    genes = to_matrix([individual])
    batch(genes, *args)
    write_back(individual, genes[0])
    return (individual,)


def _heavy_tail_batch(
    matrix: np.ndarray, genes: GenesLike | Ranges = "bits", beta: float = 1.5, least: int = 1
) -> None:
    ranges, beta = Ranges.of(genes, matrix), positive_number("beta", beta)
    free, more = ranges.free, whole_number("least", least, 1) - 1
    cells = [
        (row, gene, random.randrange(1, int(ranges.size[gene])))
        for row in range(len(matrix))
        for gene in random.sample(free, min(len(free), more + heavy_tailed(len(free) // 2 + 1, beta)))
    ]
    if cells:
        ranges.shift(matrix, *np.array(cells).T)


@with_batch(_heavy_tail_batch)
def mutHeavyTail(
    individual: Individual, genes: GenesLike = "bits", beta: float = 1.5, least: int = 1
) -> Mutant:
    """Flip k bits, or reset k whole numbers; from `least` up, k's chance falls as k ** -beta.

    After the fast mutation of Doerr et al. 2017.
    """
    return revalue(_heavy_tail_batch, individual, genes, beta, least)


def _step_batch(matrix: np.ndarray, genes: GenesLike | Ranges, beta: float = 1.5) -> None:
    ranges, beta = Ranges.of(genes, matrix), positive_number("beta", beta)
    free = ranges.free
    for row in matrix:
        for gene in random.sample(free, min(len(free), heavy_tailed(len(free), 2.0))):
            values = ranges[gene]
            place, step = values.index(int(row[gene])), heavy_tailed(len(values) // 2, beta)
            reached = [other for other in (place - step, place + step) if 0 <= other < len(values)]
            row[gene] = values[random.choice(reached)]


@with_batch(_step_batch)
def mutStep(individual: Individual, genes: GenesLike, beta: float = 1.5) -> Mutant:
    """Move a few whole numbers up or down their ranges, by k steps with a chance that falls as k ** -beta."""
    return revalue(_step_batch, individual, genes, beta)


def _pairs(matrix: np.ndarray, at: Pair | None) -> Iterator[tuple[np.ndarray, int, int]]:
    length = matrix.shape[1]
    if at is not None and not (len(at) == 2 and at[0] in range(length) and at[1] in range(length)):
        raise InputError(f"at must be two positions within {length} genes, not {at!r}")
    for row in matrix if length > 1 else ():
        one, other = random.sample(range(length), 2) if at is None else at
        yield row, one, other


def _swap_batch(matrix: np.ndarray, at: Pair | None = None) -> None:
    for row, one, other in _pairs(matrix, at):
        row[one], row[other] = row[other], row[one]


@with_batch(_swap_batch)
def mutSwap(individual: Individual, at: Pair | None = None) -> Mutant:
    """Swap the genes `at` two positions, by default random ones."""
    return vary(_swap_batch, (individual,), at)


def _insert_batch(matrix: np.ndarray, at: Pair | None = None) -> None:
    for row, source, target in _pairs(matrix, at):
        span = row[source : target + 1] if source < target else row[target : source + 1][::-1]
        span[:-1], span[-1] = span[1:], span[0]


@with_batch(_insert_batch)
def mutInsert(individual: Individual, at: Pair | None = None) -> Mutant:
    """Move the gene `at` one position to another, by default random ones; those between close up."""
    return vary(_insert_batch, (individual,), at)


def _reverse_segment_batch(matrix: np.ndarray, at: Pair | None = None) -> None:
    for row, one, other in _pairs(matrix, at):
        span = row[min(one, other) : max(one, other) + 1]
        span[:] = span[::-1]


@with_batch(_reverse_segment_batch)
def mutReverseSegment(individual: Individual, at: Pair | None = None) -> Mutant:
    """Reverse the genes `at` and between two positions, by default random ones: a tour's 2-opt move."""
    return vary(_reverse_segment_batch, (individual,), at)


def _move_segment_batch(matrix: np.ndarray, beta: float = 1.5) -> None:
    beta, length = positive_number("beta", beta), matrix.shape[1]
    for row in matrix if length > 2 else ():
        size = 1 + heavy_tailed(length // 2, beta)
        source, target = random.sample(range(length - size + 1), 2)
        segment = row[source : source + size][:: random.choice((1, -1))]
        rest = np.concatenate((row[:source], row[source + size :]))
        row[:] = np.concatenate((rest[:target], segment, rest[target:]))


@with_batch(_move_segment_batch)
def mutMoveSegment(individual: Individual, beta: float = 1.5) -> Mutant:
    """Move 1 + k neighbouring genes elsewhere, half the time reversed; k's chance falls as k ** -beta."""
    return vary(_move_segment_batch, (individual,), beta)
