"""The seven mutations of Varnamkhasti and Lee 2012, section 3.5.1.

Sums read a segment as a binary number, highest bit first, and drop the overflow.
"""

import numpy as np

from fga_deap.base.batch import rewrite, vary, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import InputError, probability, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams, two_below, uniform

Mutant = tuple[Individual, ...]
Segment = tuple[int, int] | None


@kernel
def _are_bits(genes: np.ndarray) -> bool:
    others = False
    for row in range(len(genes)):
        for gene in range(genes.shape[1]):
            others |= (genes[row, gene] != 0) & (genes[row, gene] != 1)
    return not others


def check_bits(operator: str, genes: np.ndarray) -> None:
    """Refuse genes that an operator on bits would silently turn into 0 or 1."""
    if not _are_bits(genes):
        raise InputError(
            f"{operator} needs genes that are 0 or 1, not {genes[(genes != 0) & (genes != 1)][0]}"
        )


@kernel
def _flip_each(genes: np.ndarray, indpb: float, rngs: np.ndarray) -> None:
    # Jumping to the next flip takes one random number a flip, not one a gene.
    stride = 1 / np.log1p(-indpb)
    for row in range(len(rngs)):
        rng = rngs[row:]
        position = np.floor(np.log(1 - uniform(rng)) * stride)
        while position < genes.shape[1]:
            genes[row, int(position)] = genes[row, int(position)] == 0
            position += 1 + np.floor(np.log(1 - uniform(rng)) * stride)


@kernel
def _flip_some(genes: np.ndarray, flips: int, rngs: np.ndarray) -> None:
    length = genes.shape[1]
    flipped_in = np.full(length, -1)
    for row in range(len(rngs)):
        for top in range(length - flips, length):  # Floyd's sampling
            gene = below(rngs[row:], top + 1)
            gene = top if flipped_in[gene] == row else gene
            flipped_in[gene] = row
            genes[row, gene] = genes[row, gene] == 0


def _binary_batch(genes: np.ndarray, indpb: float | None = None, flips: int | None = None) -> None:
    check_bits("mutBinary", genes)
    count, length = genes.shape
    if flips is not None:
        _flip_some(genes, min(whole_number("flips", flips), length), streams(count))
    elif indpb is None or probability("indpb", indpb) > 0:
        _flip_each(genes, 1 / length if indpb is None else float(indpb), streams(count))


@with_batch(_binary_batch)
def mutBinary(individual: Individual, indpb: float | None = None, flips: int | None = None) -> Mutant:
    """BM: flip each bit with probability `indpb`, by default 1/L; or flip exactly `flips` different bits."""
    return rewrite(_binary_batch, individual, indpb, flips)


@kernel
def _interchange(genes: np.ndarray, rngs: np.ndarray) -> None:
    if genes.shape[1] > 1:
        for row in range(len(rngs)):
            first, second = two_below(rngs[row:], genes.shape[1])
            genes[row, first], genes[row, second] = genes[row, second], genes[row, first]


def _interchange_batch(genes: np.ndarray) -> None:
    _interchange(genes, streams(len(genes)))


@with_batch(_interchange_batch)
def mutInterchange(individual: Individual) -> Mutant:
    """IM: swap the genes at two random positions."""
    return vary(_interchange_batch, (individual,))


@kernel
def _reverse(genes: np.ndarray, rngs: np.ndarray) -> None:
    for row in range(len(rngs)):
        tail = genes[row, below(rngs[row:], max(1, genes.shape[1] - 1)) :]
        for gene in range(len(tail) // 2):
            mirror = np.uint64(len(tail) - 1 - gene)
            tail[gene], tail[mirror] = tail[mirror], tail[gene]


def _reverse_batch(genes: np.ndarray) -> None:
    _reverse(genes, streams(len(genes)))


@with_batch(_reverse_batch)
def mutReverse(individual: Individual) -> Mutant:
    """RM: reverse the order of the genes from a random position to the end."""
    return vary(_reverse_batch, (individual,))


@kernel
def _parity(genes: np.ndarray) -> None:
    for row in range(len(genes)):
        odd = False
        for gene in range(genes.shape[1]):
            odd ^= genes[row, gene] != 0
            genes[row, gene] = odd


def _parity_batch(genes: np.ndarray) -> None:
    check_bits("mutParityEncoding", genes)
    _parity(genes)


@with_batch(_parity_batch)
def mutParityEncoding(individual: Individual) -> Mutant:
    """PEM: each bit becomes the parity of the bits up to it, so 1101001 becomes 1001110."""
    return rewrite(_parity_batch, individual)


@kernel
def _add(target: np.ndarray, addend: np.ndarray) -> None:
    carry = np.int64(0)
    for step in range(len(target)):
        gene = np.uint64(len(target) - 1 - step)
        carry += np.int64(target[gene] != 0) + np.int64(addend[gene] != 0)
        target[gene] = carry & 1
        carry >>= 1


@kernel
def _segment_sum(genes: np.ndarray, mirrored: bool, start: int, stop: int, rngs: np.ndarray) -> None:
    spare = np.empty_like(genes[0])
    for row in range(len(rngs)):
        first, last = two_below(rngs[row:], genes.shape[1] + 1) if start < 0 else (start, stop)
        segment = genes[row, first:last]
        if mirrored:
            for gene in range(len(segment)):
                spare[gene] = segment[np.uint64(len(segment) - 1 - gene)]
        _add(segment, spare if mirrored else segment)


def _bounds(genes: np.ndarray, segment: Segment) -> tuple[int, int]:
    if segment is None:
        return -1, -1
    if not 0 <= segment[0] <= segment[1] <= genes.shape[1]:
        raise InputError(f"segment {segment} does not lie within {genes.shape[1]} genes")
    return int(segment[0]), int(segment[1])


def _simple_sum_batch(genes: np.ndarray, segment: Segment = None) -> None:
    check_bits("mutSimpleSum", genes)
    _segment_sum(genes, False, *_bounds(genes, segment), streams(len(genes)))


@with_batch(_simple_sum_batch)
def mutSimpleSum(individual: Individual, segment: Segment = None) -> Mutant:
    """SSCM: add a random segment, or the slice `segment = (start, stop)`, to itself."""
    return rewrite(_simple_sum_batch, individual, segment)


def _inversion_sum_batch(genes: np.ndarray, segment: Segment = None) -> None:
    check_bits("mutInversionSum", genes)
    _segment_sum(genes, True, *_bounds(genes, segment), streams(len(genes)))


@with_batch(_inversion_sum_batch)
def mutInversionSum(individual: Individual, segment: Segment = None) -> Mutant:
    """ISCM: add to a random segment, or to the slice `segment = (start, stop)`, its own reverse."""
    return rewrite(_inversion_sum_batch, individual, segment)


@kernel
def _copy(target: np.ndarray, source: np.ndarray) -> None:
    for gene in range(len(target)):
        target[gene] = source[gene]


@kernel
def _cycle_sum(genes: np.ndarray, rngs: np.ndarray) -> None:
    length = genes.shape[1]
    ring, total = np.empty(2 * length, genes.dtype), np.empty(length, genes.dtype)
    for row in range(len(rngs)):
        rng = rngs[row:]
        size, target, other = 1 + below(rng, length), below(rng, length), below(rng, length)
        _copy(ring[:length], genes[row])
        _copy(ring[length:], genes[row])
        _copy(total[:size], ring[target:])
        _add(total[:size], ring[other:])
        before_the_end = min(size, length - target)
        _copy(genes[row, target : target + before_the_end], total)
        _copy(genes[row, : size - before_the_end], total[before_the_end:])


def _cycle_sum_batch(genes: np.ndarray) -> None:
    check_bits("mutCycleSum", genes)
    _cycle_sum(genes, streams(len(genes)))


@with_batch(_cycle_sum_batch)
def mutCycleSum(individual: Individual) -> Mutant:
    """CSCM: close the string to a ring, add two segments of one length, and put the sum in place of one."""
    return rewrite(_cycle_sum_batch, individual)
