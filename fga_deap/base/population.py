"""The population as the loops hold it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from typing import Any, Self

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.copying import Clone, forget_fitness, full_copy
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual, has_fitness, sense_of, with_genes
from fga_deap.base.order import Order, order_of
from fga_deap.base.stores import Objects, Rows, Store, flat_numbers, is_row

_BY_VALUE = Order()


class Population:
    """Individuals and their `scores`, as batch forms of selections and hooks receive them.

    A score is the fitness value times `sense` (1 or -1), so larger is better; with several objectives, or a
    fitness that has its own comparisons, it is a rank. NaN asks the loop to repair and evaluate that member.
    Members with equal `keys` are duplicates. `record` is the best value of the whole run times `sense`, and
    a hook sets `proved` once nothing can beat it. `memory` holds numbers that hooks keep between
    generations: it travels to islands and into checkpoints. `solve` reports its "bound", if any.

    `species` is the store, and `data` what it holds. A matrix gives way to the caller's own objects as soon
    as one of them would not fit it. `span` is how widely each real-valued gene varied when the run began.
    """

    __slots__ = (
        *("data", "scores", "species", "sense", "keys", "generation"),
        *("record", "proved", "memory", "order", "span"),
    )

    def __init__(
        self,
        genes: np.ndarray,
        scores: np.ndarray,
        species: Store,
        sense: float = 1.0,
        keys: np.ndarray | None = None,
        generation: int | None = None,
        record: float = -np.inf,
        proved: bool = False,
        memory: dict[str, Any] | None = None,
        order: Order = _BY_VALUE,
        span: np.ndarray | None = None,
    ) -> None:
        self.data, self.scores, self.species, self.sense = genes, scores, species, sense
        self.keys, self.generation, self.record, self.proved = keys, generation, record, proved
        self.memory, self.order, self.span = {} if memory is None else memory, order, span

    @classmethod
    def of(
        cls, individuals: Sequence[Individual], clone: Clone = deepcopy, order: Order | None = None
    ) -> Self:
        """A list of DEAP individuals, in a matrix if that loses nothing; else it holds the very objects."""
        population = cls.around(individuals, clone, order)
        if population.order.by_value and is_row(individuals[0]):
            rows = Rows(individuals[0], clone)
            if (genes := rows.pack(individuals)) is not None:
                population.data, population.species = genes, rows
        return population

    @classmethod
    def around(
        cls, individuals: Sequence[Individual], clone: Clone = deepcopy, order: Order | None = None
    ) -> Self:
        """A population that holds the very objects."""
        if len(individuals) == 0:
            raise InputError("the population is empty")
        first, store = individuals[0], Objects(clone)
        if not has_fitness(first):
            return cls(store.pack(individuals), np.full(len(individuals), np.nan), store)
        order = order or order_of(first.fitness)
        return cls(store.pack(individuals), order.scores(individuals), store, sense_of(first), order=order)

    def __len__(self) -> int:
        return len(self.scores)

    @property
    def genes(self) -> np.ndarray:
        """A row an individual; InputError unless they are sequences of one length. Write by `overwrite`."""
        return self.species.genes(self.data)

    @genes.setter
    def genes(self, genes: np.ndarray) -> None:
        self.rewrite(genes)

    @property
    def is_matrix(self) -> bool:
        """Whether `genes` is the store itself, not a copy."""
        return self.data.ndim == 2

    def numbers(self) -> np.ndarray | None:
        """`genes`, if a kernel can take them."""
        return self.data if self.data.ndim == 2 else flat_numbers(self.data.tolist())

    def individuals(self) -> list[Individual]:
        """New individuals of the caller's own class, with their fitness."""
        return self.species.individuals(self.data, self.scores)

    def members(self) -> list[Individual]:
        """The individuals, for reading only; cheaper than `individuals`."""
        return self.species.members(self.data, self.scores)

    def overwrite(self, rows: np.ndarray, genes: np.ndarray) -> None:
        """Give some members new genes, a row each, for the loop to evaluate."""
        if self.is_matrix:
            before, self.data = self.data, assigned(self.data, rows, genes)
            if self.data is not before:  # keys depend on the type of the genes
                self.keys = None
            self.scores[rows] = np.nan
        else:
            changed = self.copies(np.arange(len(self))[rows])
            changed.rewrite(np.broadcast_to(genes, (len(changed), genes.shape[-1])))
            changed.forget()
            self.put(rows, changed)

    def rewrite(self, genes: np.ndarray) -> None:
        """Give everyone, in place, the genes of a matrix that a batch form has worked on."""
        if self.data.ndim == 2:
            self.data = genes
        else:
            self.hold(list(map(with_genes, self.data, genes)))

    def take(self, rows: np.ndarray) -> Self:
        """Some members as a population. Objects are not copied."""
        return self._holding(self.data.take(rows, 0), self.scores.take(rows), self.species)

    def copies(self, rows: np.ndarray) -> Self:
        """Some members as a population that may be changed."""
        part = self.take(rows)
        if part.data.ndim == 1:
            part.hold(part.individuals())
        return part

    def like(self, individuals: Sequence[Individual]) -> Self:
        """Other individuals, with their fitness, as a population of this one's kind."""
        other = self._holding(self.data, self.order.scores(individuals), self.species)
        other.hold(individuals)
        return other

    def put(self, rows: np.ndarray, other: "Population") -> None:
        """Let the members of `other` take the places `rows`. Their `keys` are the caller's to renew."""
        self.align(other)
        compiled = self.data.ndim == 2 and type(rows) is np.ndarray and rows.dtype.kind == "i"
        if not (compiled and _put(self.data, self.scores, rows, other.data, other.scores)):
            self.data[rows], self.scores[rows] = other.data, other.scores

    def extend(self, other: "Population", rank: bool = True) -> None:
        """Add the members of `other`."""
        self.align(other)
        self.data = np.concatenate((self.data, other.data))
        self.scores = np.concatenate((self.scores, other.scores))
        self.keys = (
            None if self.keys is None or other.keys is None else np.concatenate((self.keys, other.keys))
        )
        if rank:
            self.rank()

    def keep(self, rows: np.ndarray, rank: bool = True) -> None:
        """Keep only these members, in this order. One that is named twice is copied."""
        self.data, self.scores = self.data.take(rows, 0), self.scores.take(rows)
        self.keys = None if self.keys is None else self.keys.take(rows)
        if self.data.ndim == 1:
            self.hold(apart(self.members(), self.species.clone), same_genes=True)
            if rank:
                self.rank()

    def rank(self) -> None:
        """Where scores are ranks, work them out anew."""
        if not self.order.by_value:
            self.scores = self.order.scores(self.members())

    def forget(self) -> None:
        """Take everyone's fitness away."""
        self.scores.fill(np.nan)
        if self.data.ndim == 1:
            for individual in filter(has_fitness, self.data):
                forget_fitness(individual)

    def hold(self, individuals: Sequence[Individual], same_genes: bool = False) -> None:
        """Hold these in place of the members, keeping the scores."""
        data = self.species.pack(individuals, self.data)
        if data is None:
            self.species = Objects(self.species.clone)
            data, same_genes = self.species.pack(individuals), False
        self.data, self.keys = data, self.keys if same_genes else None

    @contextmanager
    def lent(self) -> Iterator[list[Individual]]:
        """The members, for a function that may change them in place. What it changes is kept."""
        rows = self.species
        if not isinstance(rows, Rows):
            yield self.members()
            self.keys = None
            return
        before = self.data.tolist() if issubclass(rows.kind, list) else None
        individuals = rows.individuals(self.data, self.scores, before)
        yield list(individuals)
        if before is None or not all(map(list.__eq__, individuals, before)) or not rows.are_bare(individuals):
            self.hold(individuals)

    def align(self, other: "Population") -> None:
        """Bring both into one store, with genes of one type."""
        mine, theirs = self.data, other.data
        if mine.dtype == theirs.dtype and (mine.ndim == 1 or mine.shape[1] == theirs.shape[1]):
            return
        whole = mine.dtype.kind == theirs.dtype.kind == "i" and mine.shape[1:] == theirs.shape[1:]
        if whole and isinstance(self.species, Rows) and issubclass(self.species.kind, list):
            common = mine.dtype if (theirs == theirs.astype(mine.dtype)).all() else np.dtype(np.int64)
            for one in self, other:
                if one.data.dtype != common:
                    one.data, one.keys = one.data.astype(common), None
            return
        for one in self, other:
            if one.is_matrix:
                individuals, one.species = one.members(), Objects(one.species.clone)
                one.hold(individuals)

    def _holding(self, data: np.ndarray, scores: np.ndarray, species: Store) -> Self:
        other = object.__new__(type(self))  # several times a generation, so without a call of __init__
        other.data, other.scores, other.species, other.sense = data, scores, species, self.sense
        other.keys, other.generation, other.record, other.proved = None, self.generation, self.record, False
        other.memory, other.order, other.span = self.memory, self.order, self.span
        return other

    def __getstate__(self) -> Any:
        # A pickled Counter would lose its fitness.
        attributes = [] if self.is_matrix else [getattr(one, "__dict__", None) for one in self.data]
        return [getattr(self, name) for name in Population.__slots__], attributes

    def __setstate__(self, state: Any) -> None:
        for name, value in zip(Population.__slots__, state[0], strict=True):
            setattr(self, name, value)
        for individual, attributes in zip(self.data, state[1], strict=False):
            if attributes:
                vars(individual).update(attributes)


@kernel
def _put(
    genes: np.ndarray, scores: np.ndarray, rows: np.ndarray, block: np.ndarray, values: np.ndarray
) -> bool:
    """NumPy's `genes[rows] = block` takes four times as long. False leaves odd rows to it."""
    for index in range(len(rows)):
        row = rows[index]
        if not 0 <= row < min(len(genes), len(scores)) or not len(rows) == len(block) == len(values):
            return False
        scores[row] = values[index]
        target, source = genes[row], block[index]
        for gene in range(len(source)):
            target[gene] = source[gene]
    return True


def apart(individuals: list[Individual], clone: Clone) -> list[Individual]:
    """The list, with a copy wherever an individual comes up again."""
    if len(set(map(id, individuals))) == len(individuals):
        return individuals
    first = {id(one): row for row, one in reversed(list(enumerate(individuals)))}
    return [one if first[id(one)] == row else full_copy(one, clone) for row, one in enumerate(individuals)]


def assigned(genes: np.ndarray, rows: np.ndarray, block: np.ndarray) -> np.ndarray:
    """Set `genes[rows] = block`; returns `genes`, or a wider copy where its type cannot hold the block."""
    if block.shape[1] != genes.shape[1]:
        raise InputError(f"a batch form must keep the length: {genes.shape[1]} genes became {block.shape[1]}")
    if block.dtype != genes.dtype:
        whole = block.dtype.kind in "biu" and genes.dtype.kind in "biuf"
        if not (whole and (block == block.astype(genes.dtype)).all()):
            genes = genes.astype(np.result_type(genes, block))
    genes[rows] = block
    return genes
