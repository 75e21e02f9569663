"""Sexual selection (Varnamkhasti and Lee 2012, section 3.3)."""

import random
from collections.abc import Sequence

import numpy as np

from fga_deap.base.batch import Function, choose, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import below, streams
from fga_deap.tools.comparison import distances
from fga_deap.tools.selection import tournament_winner

_NO_BITS = np.empty((0, 0), np.int8)


@kernel
def _court(
    scores: np.ndarray, couples: int, tournsize: int, suitors: int, parity: int, rng: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each female, once for each of her suitors, and those suitors; 0 suitors means every male."""
    males = (len(scores) + parity) // 2
    each = suitors or males
    left, right = np.empty(couples * each, np.int64), np.empty(couples * each, np.int64)
    for couple in range(couples):
        female = tournament_winner(scores, parity, 2, tournsize, rng)
        for suitor in range(each):
            left[couple * each + suitor] = female
            right[couple * each + suitor] = 1 - parity + 2 * (below(rng, males) if suitors else suitor)
    return left, right


@kernel
def _marry(
    left: np.ndarray,
    right: np.ndarray,
    apart: np.ndarray,
    scores: np.ndarray,
    bits: np.ndarray,
    couples: int,
    rng: np.ndarray,
) -> np.ndarray:
    each = len(left) // couples
    chosen = np.empty(2 * couples, np.int64)
    for couple in range(couples):
        best, ties = couple * each, 1
        for rival in range(best + 1, best + each):
            if apart[rival] < apart[best] or right[rival] == right[best]:
                continue
            lead = apart[rival] - apart[best]
            if lead == 0 and scores[right[rival]] != scores[right[best]]:
                lead = scores[right[rival]] - scores[right[best]]
            if lead == 0:
                ones = np.int64(0)
                for gene in range(bits.shape[1]):
                    ones += np.int64(bits[right[rival], gene] == 1) - np.int64(bits[right[best], gene] == 1)
                lead = ones
            if lead > 0:
                best, ties = rival, 1
            elif lead == 0:
                ties += 1
                best = rival if below(rng, ties) == 0 else best
        chosen[2 * couple], chosen[2 * couple + 1] = left[best], right[best]
    return chosen


def _sexual_batch(
    population: Population,
    k: int,
    tournsize: int = 2,
    suitors: int | None = 2,
    alternate: bool = True,
    distance: Function | None = None,
) -> np.ndarray:
    if len(population) == 1:
        return np.zeros(k, np.int64)
    turn = random.getrandbits(1) if population.generation is None else population.generation
    couples, rng = (k + 1) // 2, streams(1)
    left, right = _court(
        population.scores,
        couples,
        whole_number("tournsize", tournsize, 1),
        0 if suitors is None else whole_number("suitors", suitors, 1),
        turn % 2 if alternate else 0,
        rng,
    )
    apart = distances(population, left, right, distance)
    genes = population.numbers() if distance is None else None
    return _marry(left, right, apart, population.scores, _NO_BITS if genes is None else genes, couples, rng)[
        :k
    ]


@with_batch(_sexual_batch)
def selSexual(
    individuals: Sequence[Individual],
    k: int,
    tournsize: int = 2,
    suitors: int | None = 2,
    alternate: bool = True,
    distance: Function | None = None,
) -> list[Individual]:
    """Choose `k` parents as female, male, female, male, ...

    Sexes alternate along the list and, if `alternate`, swap each generation (at random in a stock loop,
    which tells no generation). A female wins a tournament. Her mate is the male farthest from her, then the
    fittest, then the one with most ones, then any. He is one of `suitors` random males; with None, of all,
    and so nearly always an outlier. `distance(a, b)` replaces the count of differing genes;
    our loops pass the toolbox's.
    """
    return choose(_sexual_batch, individuals, k, tournsize, suitors, alternate, distance, genes=True)
