"""The two ways in which a population holds its individuals: as rows of a matrix, or as they are."""

import array
from collections.abc import Sequence
from copy import deepcopy
from functools import cache
from itertools import chain
from operator import attrgetter

import numpy as np
from deap.creator import MetaCreator

from fga_deap.base.copying import Clone, full_copy, is_deepcopy
from fga_deap.base.individuals import Individual, Species, number_matrix, to_matrix

_ACCESS = ("__getitem__", "__setitem__", "__iter__", "__len__", "__getattribute__", "__setattr__")


class Rows(Species):
    """A matrix of numbers. It holds only individuals that a row and a score describe in full."""

    def __init__(self, model: Individual, clone: Clone = deepcopy) -> None:
        super().__init__(model)
        self.clone = clone

    def members(self, data: np.ndarray, scores: np.ndarray) -> list[Individual]:
        """Individuals to read."""
        return self.individuals(data, scores)

    def genes(self, data: np.ndarray) -> np.ndarray:
        """The matrix."""
        return data

    def pack(self, individuals: Sequence[Individual], like: np.ndarray | None = None) -> np.ndarray | None:
        """Their rows, if nothing is lost by that, and if they have the length and type of `like`."""
        if not all(map(self._is_kind, set(map(type, individuals)))) or not self.are_bare(individuals):
            return None
        block = flat_numbers(individuals)
        if block is None or like is None:
            return block
        if issubclass(self.kind, list):  # a list does not show how wide its numbers are
            suits = block.dtype.kind == like.dtype.kind
        else:
            suits = block.dtype == like.dtype
        return block if suits and block.shape[1] == like.shape[1] else None

    def _is_kind(self, kind: type) -> bool:
        # On a worker, each message brings its own look-alike of a class of `deap.creator`.
        return kind is self.kind or (isinstance(kind, MetaCreator) and kind.__name__ == self.kind.__name__)

    def are_bare(self, individuals: Sequence[Individual]) -> bool:
        """Whether they have no attribute but a fitness, and that none but its values."""
        if self.fitness is None:
            return not any(getattr(one, "__dict__", None) for one in individuals)
        if not {"fitness"}.issuperset(chain.from_iterable(map(vars, individuals))):
            return False
        fitnesses = map(attrgetter("fitness"), individuals)
        return {"wvalues"}.issuperset(chain.from_iterable(map(vars, fitnesses)))


class Objects:
    """The caller's own individuals, each with its fitness, in a one-dimensional array."""

    def __init__(self, clone: Clone = deepcopy) -> None:
        self.clone = deepcopy if is_deepcopy(clone) else clone

    def individuals(self, data: np.ndarray, scores: np.ndarray | None = None) -> list[Individual]:
        """A copy of each."""
        return [full_copy(one, self.clone) for one in data]

    def members(self, data: np.ndarray, scores: np.ndarray) -> list[Individual]:
        """Individuals to read: the very ones."""
        return data.tolist()

    def genes(self, data: np.ndarray) -> np.ndarray:
        """A copy of the genes as a matrix; InputError unless they are sequences of one length."""
        individuals = data.tolist()
        block = flat_numbers(individuals)
        return to_matrix(individuals) if block is None else block

    def pack(self, individuals: Sequence[Individual], like: np.ndarray | None = None) -> np.ndarray:
        """An array of them."""
        return np.fromiter(individuals, object, len(individuals))


Store = Rows | Objects


def is_row(individual: Individual) -> bool:
    """Whether it is a list or an array that behaves as such, and keeps all else in its `__dict__`."""
    return _holds_a_row(individual.__class__)


@cache
def _holds_a_row(kind: type) -> bool:
    base = next((base for base in (list, array.array, np.ndarray) if issubclass(kind, base)), None)
    return (
        base is not None
        and all(getattr(kind, name) is getattr(base, name) for name in _ACCESS)
        and not any(vars(parent).get("__slots__") for parent in kind.__mro__)
    )


def flat_numbers(individuals: Sequence[Individual]) -> np.ndarray | None:
    """The genes as a matrix, if they are rows of one length and one type of number."""
    if not is_row(individuals[0]):
        return None
    storage = getattr(individuals[0], "storage", None) if isinstance(individuals[0], list) else None
    storage = storage if storage in (np.int8, np.int16, np.int32) else None
    block = number_matrix(individuals, bools_as_ints=storage is not None)
    if storage and block is not None and block.dtype.kind in "bi" and (block == block.astype(storage)).all():
        return block.astype(storage)
    return block
