"""The default distance, for any kind of individual: about how many genes differ."""

import array
from collections import deque
from collections.abc import Mapping, Set, Sized
from numbers import Real
from operator import ne
from typing import Any

import numpy as np
from deap import gp

from fga_deap.base.canonical import ATOMS, canonical, content, symbols
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.stores import is_row

_SEQUENCES = (list, tuple, deque, array.array, np.ndarray)
_EXACT = ATOMS - {float}
_DEPTH = 4  # below this, parts are only equal or not, which also ends a cycle


def length_of(individual: Individual) -> int:
    """How many genes it has, and at least 1: an array's cells, a container's entries, or its attributes."""
    if isinstance(individual, np.ndarray):
        return max(1, individual.size)
    return max(1, len(individual if isinstance(individual, Sized) else content(individual)))


def mean_length(population: Population) -> float:
    """The L of the papers' rates."""
    if population.is_matrix:
        return population.data.shape[1]
    return sum(map(length_of, population.data)) / len(population)


def coordinates(population: Population) -> np.ndarray | None:
    """A row of numbers for each member, if they are flat sequences of one length, or arrays of one shape."""
    if (genes := population.numbers()) is not None:
        return genes
    members = population.members()
    if not is_row(members[0]) or len({(length_of(one), len(one)) for one in members}) > 1:
        return None
    if not all(
        isinstance(one, np.ndarray) or {bool, int, float}.issuperset(map(type, one)) for one in members
    ):
        return None
    genes = np.array([np.ravel(one) for one in members if len(one)])
    usable = len(genes) == len(members) and genes.dtype.kind in "biuf"
    return (genes.astype(np.float64) if genes.dtype.kind == "f" else genes) if usable else None


def span_of(population: Population) -> np.ndarray | None:
    """How widely each gene varies, if they are real numbers."""
    genes = coordinates(population)
    if genes is None or genes.dtype.kind != "f":
        return None
    with np.errstate(invalid="ignore"):
        return np.ptp(genes.astype(np.float64), axis=0)


def real_distances(left: np.ndarray, right: np.ndarray, span: np.ndarray | None) -> np.ndarray:
    """Row by row, the sum of |a - b| over the gene's span, or over |a| + |b| without one; each at most 1."""
    with np.errstate(all="ignore"):
        scale = abs(left) + abs(right)
        if span is not None and span.shape == left.shape[1:]:
            scale = np.where(span > 0, span, scale)
        return np.where(left == right, 0.0, np.fmin(1.0, abs(left - right) / scale)).sum(axis=1, dtype=float)


def genes_apart(one: Individual, other: Individual) -> float:
    """From 0 to the length of the longer."""
    return _unlike(one, other, _DEPTH) * max(length_of(one), length_of(other))


def _unlike(one: Any, other: Any, depth: int) -> float:
    """The share in which two values differ."""
    if isinstance(one, Real) and isinstance(other, Real):
        a, b = float(one), float(other)
        if one == other or not (isinstance(one, float) or isinstance(other, float)):
            return float(one != other)
        return min(1.0, abs(a - b) / (abs(a) + abs(b)))
    if depth and isinstance(one, Set) and isinstance(other, Set):
        if not ATOMS.issuperset(map(type, one)):
            one, other = set(map(canonical, one)), set(map(canonical, other))
        size = max(len(one), len(other))
        return 1 - sum(map(other.__contains__, one)) / size if size else 0.0
    if isinstance(one, gp.PrimitiveTree) and isinstance(other, gp.PrimitiveTree):
        one, other = symbols(one), symbols(other)
    if depth and isinstance(one, _SEQUENCES) and isinstance(other, _SEQUENCES):
        return _unlike_sequences(_listed(one), _listed(other), depth - 1)
    if depth and all(isinstance(value, Mapping) or hasattr(value, "fitness") for value in (one, other)):
        one, other = content(one), content(other)
        shared, size = one.keys() & other.keys(), len(one.keys() | other.keys())
        alike = sum(sorted(1 - _unlike(one[key], other[key], depth - 1) for key in shared))
        return 1 - alike / size if size else 0.0
    return float(canonical(one) != canonical(other))


def _listed(sequence: Any) -> list[Any]:
    return sequence.ravel().tolist() if isinstance(sequence, np.ndarray) else list(sequence)


def _unlike_sequences(one: list[Any], other: list[Any], depth: int) -> float:
    """The shorter is laid against either end of the longer, so one insertion there shifts nothing."""
    short, long = sorted((one, other), key=len)
    extra = len(long) - len(short)
    exact = _EXACT.issuperset(map(type, short + long))
    compare = ne if exact else lambda a, b: 0.0 if a is b else _unlike(a, b, depth)
    differing = min(sum(map(compare, short, long[start:])) for start in {0, extra})
    return (differing + extra) / len(long) if long else 0.0
