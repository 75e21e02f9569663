"""Weight codings (Yuan and Yang 2016): real genes bias the order in which items are tried."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import as_row, population_of, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Genes, Individual
from fga_deap.base.rng import numpy_generator
from fga_deap.base.simd import fits, subtract_row
from fga_deap.problems.knapsack.packing import Packing, profits_of
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.tools.comparison import digests


@kernel
def _sort_keys(genes: np.ndarray, factors: np.ndarray, mask: np.uint64) -> np.ndarray:
    """Words that rise as gene x factor falls, with the item in the lowest bits: far faster than argsort."""
    keys = np.empty(genes.shape)
    words = keys.view(np.uint64)
    for row in range(len(genes)):
        for item in range(len(factors)):
            key = genes[row, item] * factors[item]
            keys[row, item] = key if key > 1e-300 else 1e-300
        for item in range(len(factors)):
            words[row, item] = ~(words[row, item] | mask) | np.uint64(item)
    return words


@kernel
def _first_fit(words: np.ndarray, mask: np.uint64, weights: np.ndarray, empty: np.ndarray) -> np.ndarray:
    bits = np.zeros(words.shape, np.int8)
    for row in range(len(words)):
        room = empty.copy()
        for place in range(words.shape[1]):
            item = np.int64(words[row, place] & mask)
            if fits(weights, item, room):
                bits[row, item] = 1
                subtract_row(room, weights, item)
    return bits


@kernel
def _recall(wanted: np.ndarray, known: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The values of `wanted` if those are among the `known` in the same order; else fewer."""
    found, count = np.empty(len(wanted)), 0
    for place in range(len(known)):
        if count < len(wanted) and known[place] == wanted[count]:
            found[count] = values[place]
            count += 1
    return found[:count]


class Decoder:
    """First fit in falling order of gene x factor.

    The loops ask for a child's identity and then for its profit, so the last batch's profits are kept.
    """

    def __init__(self, problem: Knapsack, factors: np.ndarray) -> None:
        self.packing, self._factors = Packing.of(problem, np.arange(len(factors))), factors.astype(np.float64)
        self._mask = np.uint64(2 ** len(factors).bit_length() - 1)
        self._last = np.empty(0, np.uint64), np.empty(0)

    def bits(self, genes: np.ndarray) -> np.ndarray:
        """The string of each row."""
        genes, packing = self._checked(genes), self.packing
        words = _sort_keys(genes, self._factors, self._mask)
        words.sort()
        bits = _first_fit(words, self._mask, packing.weights, packing.room)
        self._last = digests(genes), profits_of(bits, packing.profits, packing.reference, packing.scale)
        return bits

    def profits(self, genes: np.ndarray) -> np.ndarray:
        """The profit of each row."""
        found, packing = _recall(digests(self._checked(genes)), *self._last), self.packing
        if len(found) == len(genes):
            return found
        return profits_of(self.bits(genes), packing.profits, packing.reference, packing.scale)

    def _checked(self, genes: np.ndarray) -> np.ndarray:
        if genes.shape[1:] != self._factors.shape:
            raise InputError(f"an individual has {genes.shape[-1]} genes, but needs {len(self._factors)}")
        return np.ascontiguousarray(genes, np.float64)


def _profit_batch(genes: np.ndarray, decoder: Decoder) -> np.ndarray:
    return decoder.profits(genes)


@with_batch(_profit_batch)
def decoded_profit(individual: Individual, decoder: Decoder) -> tuple[float]:
    """The profit of the decoded solution."""
    return (decoder.profits(as_row(individual)).item(),)


def _identity_batch(genes: np.ndarray, decoder: Decoder) -> np.ndarray:
    return digests(decoder.bits(genes))


@with_batch(_identity_batch)
def decoded_identity(individual: Individual, decoder: Decoder) -> int:
    """A key that is equal for individuals with the same solution."""
    return _identity_batch(as_row(individual), decoder).item()


def decode(individual: Individual, decoder: Decoder) -> list[int]:
    """The sorted items of the decoded solution."""
    return decoder.packing.solution(decoder.bits(as_row(individual))[0])


def _weights_batch(
    count: int, length: int, high: np.ndarray | None = None, gamma: float = 0.05
) -> np.ndarray:
    rng, shape = numpy_generator(), (count, length)
    return (1 + gamma) ** rng.standard_normal(shape) if high is None else high * rng.random(shape)


@with_batch(_weights_batch)
def random_weights(length: int, high: np.ndarray | None = None, gamma: float = 0.05) -> Genes:
    """New genes: (1 + gamma) ** N(0, 1), or evenly from 0 to each one's `high`."""
    return Genes(_weights_batch(1, length, high, gamma)[0].tolist())


def weight_toolbox(problem: Knapsack, factors: np.ndarray, high: np.ndarray | None = None) -> Toolbox:
    """A toolbox for weights on `factors`, with `identity`; it needs no `repair`."""
    decoder, toolbox = Decoder(problem, factors), Toolbox()
    toolbox.register("individual", random_weights, length=len(factors), high=high)
    toolbox.register("population", population_of, Genes, toolbox.individual)
    toolbox.register("evaluate", decoded_profit, decoder=decoder)
    toolbox.register("identity", decoded_identity, decoder=decoder)
    toolbox.register("decode", decode, decoder=decoder)
    return toolbox
