"""How far apart individuals are, and which are the same."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from fga_deap.base.batch import Function, batch_form, with_batch
from fga_deap.base.canonical import ATOMS, canonical, key_of
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Individual
from fga_deap.base.light import light_kernel
from fga_deap.base.population import Population
from fga_deap.base.rng import GOLDEN, mix
from fga_deap.base.simd import BLOCK, differing, popcount, word_at
from fga_deap.base.stores import flat_numbers
from fga_deap.tools.likeness import coordinates, genes_apart, real_distances


@kernel
def _hamming(genes: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    result, length = np.empty(len(left)), genes.shape[1]
    overlap = np.uint64(BLOCK - length % BLOCK)  # of the last block with the one before
    for pair in range(len(left)):  # a call for each pair would cost more than its work
        one, other, count = left[pair], right[pair], 0
        for start in range(0, length - BLOCK + 1, BLOCK):
            count += popcount(differing(genes, one, genes, other, start))
        if length < BLOCK:
            for gene in range(length):
                count += genes[one, gene] != genes[other, gene]
        elif overlap < BLOCK:
            count += popcount(differing(genes, one, genes, other, length - BLOCK) >> overlap)
        result[pair] = count
    return result


def distances(
    population: Population, left: np.ndarray, right: np.ndarray, distance: Function | None
) -> np.ndarray:
    """The distance from each member in `left` to its member in `right`.

    By default it counts the genes that differ, where a real number counts by how much it does.
    """
    if distance is None:
        if (genes := coordinates(population)) is not None:
            if genes.dtype.kind != "f":
                return _hamming(genes, left, right)
            return real_distances(genes[left], genes[right], population.span)
        distance = genes_apart
    elif (batch := batch_form(distance)) and (genes := population.numbers()) is not None:
        return np.asarray(batch(genes, left, right), np.float64).reshape(len(left))
    members = population.members()
    return np.array([distance(members[a], members[b]) for a, b in zip(left, right, strict=True)], np.float64)


def small_codes(genes: np.ndarray) -> tuple[np.ndarray, np.ndarray | None, int]:
    """Genes as integers that index a table of the returned size, and the values behind them if recoded."""
    if genes.dtype.kind in "iu" and genes.min() >= 0 and (top := int(genes.max())) < 1000 * genes.size:
        return genes, None, top + 1
    values, codes = np.unique(genes, return_inverse=True)
    return codes.reshape(genes.shape), values, len(values)


@kernel
def _unshared(codes: np.ndarray, size: int, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    result = np.empty(len(left))
    holder = np.full(size, -1)
    for pair in range(len(left)):
        if pair == 0 or left[pair] != left[pair - 1]:
            for value in codes[left[pair]]:
                holder[value] = left[pair]
        count = 0
        for gene in range(codes.shape[1]):
            count += holder[codes[right[pair], gene]] != left[pair]
        result[pair] = count
    return result


def _set_distance_batch(genes: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    codes, _, size = small_codes(genes)
    return _unshared(codes, size, left, right)


@with_batch(_set_distance_batch)
def set_distance(ind1: Individual, ind2: Individual) -> int:
    """How many values of one individual the other lacks, whatever their order."""
    if (genes := flat_numbers([ind1, ind2])) is not None:
        return int(_set_distance_batch(genes, np.array([0]), np.array([1]))[0])
    held = set(map(canonical, ind1))
    return sum(canonical(value) not in held for value in ind2)


@kernel
def _digests(octets: np.ndarray) -> np.ndarray:
    count, length = octets.shape
    result = np.empty(count, np.uint64)
    for row in range(count):
        digest, salt = np.uint64(0), np.uint64(0)
        for start in range(0, length - 7, 8):
            salt += GOLDEN
            digest += mix(word_at(octets, row, start) ^ salt)
        rest = np.uint64(0)
        for position in range(length - length % 8, length):
            rest = rest << np.uint64(8) | np.uint64(octets[row, position])
        result[row] = digest + mix(rest)
    return result


def digests(genes: np.ndarray) -> np.ndarray:
    """A 64-bit key for each row of a matrix, or each of an array of objects; equal for equal content."""
    if genes.dtype == object:
        return np.array(list(map(key_of, genes.tolist())), np.uint64)
    return _digests(genes.view(np.uint8))


@kernel
def _set_digests(genes: np.ndarray) -> np.ndarray:
    result = np.zeros(len(genes), np.uint64)
    for row in range(len(genes)):
        for value in genes[row]:
            result[row] += mix(np.uint64(value) + GOLDEN)
    return result


def _set_identity_batch(genes: np.ndarray) -> np.ndarray:
    return _set_digests(genes) if genes.dtype.kind == "i" else digests(np.sort(genes))


@with_batch(_set_identity_batch)
def set_identity(individual: Individual) -> int:
    """A key that is equal for individuals with the same values in any order."""
    if (genes := flat_numbers([individual])) is not None:
        return int(_set_identity_batch(genes)[0])
    return key_of(sorted(map(canonical, individual)))


def keys_of(population: Population, identity: Function | None = None) -> np.ndarray:
    """A key for each member, equal for duplicates: by `identity`, or else gene for gene."""
    if identity is None:
        return digests(population.data)
    if population.is_matrix and (batch := batch_form(identity)):
        keys = np.asarray(batch(population.data)).reshape(len(population))
        if keys.dtype.kind == "f":  # by their bits, as a cast would drop the fraction
            return (keys.astype(np.float64) + 0.0).view(np.uint64)
        return keys.astype(np.uint64, copy=False)
    return np.array([_key(identity(one)) for one in population.members()], np.uint64)


def _key(identity: Any) -> int:
    built_in = (
        type(identity) in ATOMS
        or isinstance(identity, tuple | frozenset)
        or not isinstance(identity, Hashable)
    )
    return key_of(identity if built_in else hash(identity))  # another class has its own idea of equality


@light_kernel
def is_repeat(keys: np.ndarray) -> np.ndarray:
    """Which keys have appeared earlier in the array."""
    size = 4
    while size < 4 * len(keys):
        size *= 2
    seen, result = np.empty(size, np.int32), np.empty(len(keys), np.bool_)
    for place in range(size):  # `np.full` compiles for as long as all the rest
        seen[place] = -1
    for index in range(len(keys)):
        slot = np.int64(mix(keys[index]) & np.uint64(size - 1))
        while seen[slot] >= 0 and keys[seen[slot]] != keys[index]:
            slot = (slot + 1) & (size - 1)
        result[index] = seen[slot] >= 0
        seen[slot] = index
    return result
