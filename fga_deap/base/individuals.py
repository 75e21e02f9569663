"""Between DEAP's individuals (list, array.array, NumPy) and the rows of a matrix."""

import array
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import chain
from typing import Any, ClassVar, Self

import numpy as np
from deap.base import Fitness

from fga_deap.base.canonical import ATOMS, canonical
from fga_deap.base.errors import InputError

Individual = Any  # any object, with a `fitness` where one is needed


_NUMBERS = ({bool, np.bool_}, np.bool_), ({int, np.int64}, np.int64), ({float, np.float64}, np.float64)


def number_matrix(individuals: Sequence[Individual], bools_as_ints: bool = False) -> np.ndarray | None:
    """A row an individual, if they are of one length and their genes are numbers of one type."""
    first = individuals[0]
    if isinstance(first, np.ndarray):
        dtype = first.dtype
        if first.ndim != 1 or dtype.kind not in "biuf" or dtype.itemsize > 8 or dtype == np.float16:
            return None
        if any(isinstance(one, np.ndarray) and (one.dtype, one.ndim) != (dtype, 1) for one in individuals):
            return None
    length = len(first)
    if length == 0 or set(map(len, individuals)) != {length}:
        return None
    if isinstance(first, array.array | np.ndarray):
        matrix = np.array(individuals)
        return matrix if matrix.dtype.kind in "biuf" else None
    kinds = set(map(type, chain.from_iterable(individuals)))
    if bools_as_ints and all(issubclass(kind, int | np.integer | np.bool_) for kind in kinds):
        kinds = {int}
    for family, kind in _NUMBERS:
        if kinds <= family:
            with suppress(OverflowError):
                genes = np.fromiter(chain.from_iterable(individuals), kind, len(individuals) * length)
                return genes.reshape(-1, length)
    return None


def to_matrix(individuals: Sequence[Individual]) -> np.ndarray:
    """A row an individual. Genes of mixed types, or that are no numbers, give a matrix of objects."""
    first = individuals[0]
    if not isinstance(first, list | tuple | array.array | np.ndarray):
        raise InputError(f"this operator needs a list, an array.array or a NumPy array, not {type(first)}")
    if (matrix := number_matrix(individuals)) is not None:
        return matrix
    if isinstance(first, np.ndarray) and first.ndim != 1:
        raise InputError("this operator needs a NumPy individual with one dimension")
    lengths = set(map(len, individuals))
    if len(lengths) > 1 or 0 in lengths:
        raise InputError(f"this operator needs one length of at least 1, but got {sorted(lengths)} genes")
    genes = np.fromiter(chain.from_iterable(individuals), object, len(individuals) * len(first))
    return genes.reshape(len(individuals), -1)


def coded(genes: np.ndarray) -> np.ndarray:
    """Number the different values of a matrix of objects."""
    numbers: dict[Any, int] = {}
    values = ((type(gene), gene if type(gene) in ATOMS else canonical(gene)) for gene in genes.flat)
    codes = [numbers.setdefault(value, len(numbers)) for value in values]
    return np.array(codes, np.int64).reshape(genes.shape)


def decoded(moved: np.ndarray, codes: np.ndarray, genes: np.ndarray) -> np.ndarray:
    """The objects behind `moved`, where `codes` stood for `genes`. None is given out twice, but copied."""
    unused = defaultdict(list)
    for code, gene in zip(codes.flat, genes.flat, strict=True):
        unused[code].append(gene)
    models = {code: equals[0] for code, equals in unused.items()}
    objects = (unused[code].pop() if unused[code] else deepcopy(models[code]) for code in moved.flat)
    return np.fromiter(objects, object, moved.size).reshape(moved.shape)


def numeric(genes: np.ndarray) -> np.ndarray:
    """A matrix that a kernel can compare, equal exactly where `genes` is."""
    return coded(genes) if genes.dtype == object else genes


def write_back(individual: Individual, row: np.ndarray) -> None:
    """Give an individual the genes of `row`, in place."""
    if isinstance(individual, np.ndarray):
        individual[:] = row
    elif isinstance(individual, array.array):
        individual[:] = array.array(individual.typecode, row.astype(individual.typecode).tobytes())
    else:
        individual[:] = row.tolist()


def with_genes(individual: Individual, genes: Any) -> Individual:
    """The individual, changed in place if it can be, with the content of a plain container."""
    if isinstance(individual, np.ndarray):
        changed = np.array(genes).view(type(individual))
        if isinstance(genes, list) or np.can_cast(changed.dtype, individual.dtype, "same_kind"):
            narrow = changed.astype(individual.dtype)
            changed = narrow if np.array_equal(narrow, changed) else changed
        if hasattr(individual, "__dict__"):
            vars(changed).update(vars(individual))
        return changed
    if isinstance(genes, np.ndarray):
        genes = genes.tolist()
    if isinstance(individual, array.array) and isinstance(genes, Sequence):
        write_back(individual, np.array(genes))
    elif isinstance(individual, list) and isinstance(genes, Sequence) and not isinstance(genes, str):
        list.__setitem__(individual, slice(None), genes)  # a tree's own would refuse a whole new one
    elif isinstance(individual, set | dict) and isinstance(genes, Collection):
        individual.clear()
        individual.update(genes)  # type: ignore[arg-type]
    else:
        raise InputError(f"an individual of the class {type(individual).__name__} cannot be {genes!r:.80}")
    return individual


def has_fitness(individual: Any) -> bool:
    """Whether it has a fitness of its own; a slice of a NumPy individual sees only its class's."""
    fitness = getattr(individual, "fitness", None)
    return fitness is not None and not isinstance(fitness, type)


def is_evaluated(fitness: Fitness) -> bool:
    """DEAP's `ConstrainedFitness` may hold a violation in place of values."""
    violations = None if fitness.valid else getattr(fitness, "constraint_violation", None)
    return bool(fitness.valid or (violations is not None and sum(violations) > 0))


def sense_of(individual: Individual) -> float:
    """1 where the individual's first objective is maximised, -1 where it is minimised."""
    if not has_fitness(individual):
        raise InputError("individuals need a `fitness` attribute, as deap.creator gives them")
    return -1.0 if individual.fitness.weights[0] < 0 else 1.0


def scores_of(individuals: Sequence[Individual]) -> np.ndarray:
    """Fitness values, negated where they are minimised; NaN where there is none yet."""
    sense = sense_of(individuals[0])
    return np.array([sense * one.fitness.values[0] if one.fitness.valid else np.nan for one in individuals])


class Species:
    """Makes individuals of the same class as a model."""

    def __init__(self, model: Individual) -> None:
        self.kind = type(model)
        self.typecode = model.typecode if isinstance(model, array.array) else ""
        self.fitness = type(model.fitness) if has_fitness(model) else None

    def individuals(
        self, genes: np.ndarray, scores: np.ndarray | None = None, lists: list[list[Any]] | None = None
    ) -> list[Individual]:
        """An individual a row, with its fitness where `scores` has one. `lists` is `genes.tolist()`."""
        kind = self.kind
        made: list[Individual]
        if issubclass(kind, np.ndarray):
            made = [row.copy().view(kind) for row in genes]
        elif self.typecode:
            code = self.typecode
            made = [array.array.__new__(kind, code, row.tobytes()) for row in genes.astype(code, copy=False)]
        else:
            made = [list.__new__(kind) for _ in genes]
            for individual, row in zip(made, lists or genes.tolist(), strict=True):
                list.extend(individual, row)
        if self.fitness is not None:
            for individual in made:
                individual.fitness = object.__new__(self.fitness)  # its __init__ only checks the class
            if scores is not None:
                size = abs(self.fitness.weights[0])
                for individual, score in zip(made, scores.tolist(), strict=True):
                    if score == score:
                        individual.fitness.wvalues = (score * size,)
        return made


class Profit(Fitness):
    """A maximised fitness."""

    weights = (1.0,)


class Cost(Fitness):
    """A minimised fitness."""

    weights = (-1.0,)


class Genes(list[Any]):
    """The individual of our own toolboxes. It needs no `deap.creator`, so it unpickles on any worker."""

    fitness_class: ClassVar[type] = Profit
    storage: ClassVar[type | None] = None  # the type of the loops' matrix, where a narrow one will do

    def __init__(self, genes: Any = ()) -> None:
        super().__init__(genes)
        self.fitness = self.fitness_class()

    def __deepcopy__(self, memo: Any) -> Self:
        clone = type(self)(self)
        clone.fitness.wvalues = self.fitness.wvalues
        if len(vars(self)) > 1 or type(self.fitness) is not self.fitness_class:  # what a user has added
            vars(clone).update(deepcopy(vars(self), memo))
        return clone


class Bits(Genes):
    """A string of zeros and ones."""

    storage = np.int8


class Sites(Genes):
    """Different site numbers, at a cost."""

    fitness_class = Cost
