"""What a caller's `genes` says about a valid individual."""

import random
from collections import Counter
from collections.abc import Sequence
from numbers import Real
from typing import Any, Self

import numpy as np

from fga_deap.base.canonical import canonical, key_of
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import numeric
from fga_deap.base.rng import numpy_generator

GenesLike = str | range | Sequence[range]
_LIMIT = 2**61  # sums of two values must fit 64 bits


class Ranges:
    """Genes that each take a value from a range. Bits are the range of 0 and 1."""

    def __init__(self, genes: Any, length: int) -> None:
        genes = range(2) if isinstance(genes, str) and genes == "bits" else genes
        ranges = [genes] if isinstance(genes, range) else genes
        if not isinstance(ranges, list | tuple) or not all(isinstance(one, range) for one in ranges):
            raise InputError(
                f'genes must be "bits", "permutation", a range or a list of ranges, not {genes!r:.80}'
            )
        if ranges is genes and len(ranges) != length:
            raise InputError(f"genes has {len(ranges)} ranges for an individual of {length} genes")
        for one in ranges:
            if not one or max(abs(one.start), abs(one.stop), abs(one.step)) > _LIMIT:
                raise InputError(f"genes cannot have {one}: it must hold a value, and none beyond 2**61")
        table = np.array([(one.start, one.step, len(one)) for one in ranges], np.int64).reshape(-1, 3)
        self.first, self.stride, self.size = np.broadcast_to(table, (length, 3)).T.copy()
        self.free = np.flatnonzero(self.size > 1).tolist()

    @classmethod
    def of(cls, genes: "GenesLike | Self", rows: np.ndarray) -> Self:
        """`genes` for the rows of a matrix, which must fit it."""
        if isinstance(genes, cls):
            return genes
        if isinstance(genes, str) and genes == "permutation":
            raise InputError('this operator changes values, so genes cannot be "permutation"')
        ranges = cls(genes, rows.shape[1])
        ranges.check(rows, "the individual")
        return ranges

    def check(self, rows: np.ndarray, whose: str) -> None:
        """Refuse rows that have, or whose type could not hold, other values than these."""
        if rows.shape[1] != len(self.size):
            raise InputError(f"{whose} does not fit genes: it has {rows.shape[1]}, not {len(self.size)}")
        values = rows
        if rows.dtype == object:
            is_number = np.vectorize(lambda gene: isinstance(gene, Real | np.bool_), [bool])
            values = np.where(is_number(rows), rows, 0.5)
        with np.errstate(invalid="ignore"):
            place, rest = (values - self.first) // self.stride, (values - self.first) % self.stride
            wrong = np.argwhere((rest != 0) | (place < 0) | (place >= self.size))
        if len(wrong):
            row, gene = wrong[0]
            found = rows[row].tolist()[gene]
            raise InputError(f"{whose} does not fit genes: gene {gene} is {found!r}, not in {self[gene]}")
        ends = np.stack((self.first, self.first + self.stride * (self.size - 1)))
        if (ends.astype(rows.dtype) != ends).any():
            raise InputError(f"{whose} does not fit genes: its type {rows.dtype} cannot hold all the values")

    def key(self) -> int:
        """Equal for equal ranges."""
        return key_of(np.stack((self.first, self.stride, self.size)))

    def __getitem__(self, gene: int) -> range:
        first, stride = int(self.first[gene]), int(self.stride[gene])
        return range(first, first + stride * int(self.size[gene]), stride)

    def shift(self, matrix: np.ndarray, rows: Any, genes: Any, steps: Any) -> None:
        """Move some cells so many steps along their ranges, and around at the end."""
        first, stride = self.first[genes], self.stride[genes]
        place = (matrix[rows, genes].astype(np.int64) - first) // stride
        matrix[rows, genes] = first + stride * ((place + steps) % self.size[genes])

    def scramble(self, rows: np.ndarray) -> None:
        """Draw every gene anew."""
        rows[:] = self.first + self.stride * numpy_generator().integers(0, self.size, rows.shape)


class Orderings:
    """Genes that are the same different values, in any order."""

    def __init__(self, model: np.ndarray) -> None:
        self.model = model.copy()
        counts = Counter(codes := numeric(model[None])[0].tolist())
        if repeated := [gene for gene, code in zip(model.tolist(), codes, strict=True) if counts[code] > 1]:
            raise InputError(f'the population does not fit genes="permutation": {repeated[0]!r} is repeated')

    def check(self, rows: np.ndarray, whose: str) -> None:
        """Refuse rows that are no permutation of the model."""
        if rows.shape[1] == len(self.model):
            values = np.sort(numeric(np.vstack((self.model, rows))))
            rows = rows[(values[1:] != values[0]).any(axis=1)]
        if len(rows):
            raise InputError(
                f'{whose} does not fit genes="permutation": '
                f"{rows[0].tolist()!r:.80} is no reordering of {self.model.tolist()!r:.80}"
            )

    def key(self) -> int:
        """Equal for orderings of the same values."""
        return key_of(self.model[self.positions(self.model)].tolist())

    @staticmethod
    def positions(row: np.ndarray) -> list[int]:
        """Where each value is, in an order of the values that is the same for every row."""
        if row.dtype == object:
            return sorted(range(len(row)), key=lambda gene: canonical(row[gene]))
        return row.argsort().tolist()

    def scramble(self, rows: np.ndarray) -> None:
        """Shuffle each row."""
        for row in rows:
            random.shuffle(row)  # type: ignore[arg-type]


Genome = Ranges | Orderings


def genome_of(genes: GenesLike, rows: np.ndarray) -> Genome:
    """`genes` for a first population, which must fit it."""
    ordered = isinstance(genes, str) and genes == "permutation"
    genome = Orderings(rows[0]) if ordered else Ranges(genes, rows.shape[1])
    genome.check(rows, "the population")
    return genome
