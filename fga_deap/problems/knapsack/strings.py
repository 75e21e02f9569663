"""Bit strings of one length, as kernels take them, and a mutation that favours some genes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from fga_deap.base.compiler import kernel
from fga_deap.base.errors import InputError
from fga_deap.base.rng import below


@dataclass(frozen=True, eq=False)
class Strings:
    """Checks the `length` of a caller's genes, whatever their type."""

    length: int

    def bits(self, genes: np.ndarray) -> np.ndarray:
        """A matrix of strings as kernels take it: `genes` itself where it already is one."""
        if genes.ndim != 2 or genes.shape[1] != self.length:
            raise InputError(f"an individual has {genes.shape[-1]} genes, but needs {self.length}")
        if genes.dtype == np.int8 and genes.flags.c_contiguous:
            return genes
        return np.ascontiguousarray(genes != 0).view(np.int8)

    @contextmanager
    def editing(self, genes: np.ndarray) -> Iterator[np.ndarray]:
        """The `bits` of `genes`, whose changes reach them."""
        bits = self.bits(genes)
        yield bits
        if bits is not genes:
            genes[:] = bits


@kernel
def flip_doubtful(genes: np.ndarray, doubtful: np.ndarray, inner: int, flips: int, rngs: np.ndarray) -> None:
    for row in range(len(rngs)):
        rng = rngs[row:]
        for _ in range(flips):
            reach = inner
            while reach < len(doubtful) and below(rng, 4) == 0:
                reach *= 2
            gene = doubtful[below(rng, min(reach, len(doubtful)))]
            genes[row, gene] = genes[row, gene] == 0
