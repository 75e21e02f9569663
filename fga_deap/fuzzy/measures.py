"""The three measures of diversity (Varnamkhasti and Lee 2012, section 3.2)."""

from collections.abc import Sequence

import numpy as np

from fga_deap.base.batch import Function, evaluated
from fga_deap.base.canonical import key_of
from fga_deap.base.individuals import Individual
from fga_deap.base.light import light_kernel
from fga_deap.base.order import Pareto, objectives
from fga_deap.base.population import Population
from fga_deap.tools.comparison import distances, is_repeat
from fga_deap.tools.likeness import length_of


def _phenotype(scores: np.ndarray) -> tuple[float, float, np.ndarray, np.ndarray]:
    repeats = is_repeat((scores + 0.0).view(np.uint64))  # adding zero turns -0 into 0
    t1, t2, best, worst = _summary(scores, repeats)
    return t1, t2, np.array([best]), np.array([worst])


@light_kernel
def _summary(scores: np.ndarray, repeats: np.ndarray) -> tuple[float, float, int, int]:
    """T1, T2, and the rows of the best and the worst. NumPy's reductions would take seconds to compile."""
    best, worst, distinct, total = 0, 0, 0, 0.0
    for row in range(len(scores)):
        best = row if scores[row] > scores[best] else best
        worst = row if scores[row] < scores[worst] else worst
        distinct += not repeats[row]
        total += scores[row]
    spread = 0.0
    if scores[best] != scores[worst]:
        mean = total / len(scores)
        spread = abs(scores[best] - mean) / max(abs(scores[best]), abs(mean))
    # An infinite penalty makes the spread NaN, which counts as the greatest.
    return distinct / len(scores), spread if spread < 1 else 1.0, best, worst


def _several(population: Population) -> tuple[float, float, np.ndarray, np.ndarray]:
    """`_phenotype` where scores are ranks, which say nothing of how far apart the values lie."""
    fitnesses, order = [one.fitness for one in population.members()], population.order
    best, worst = np.array([[population.scores.argmax()], [population.scores.argmin()]])
    distinct = len({key_of(fitness.wvalues) for fitness in fitnesses}) / len(fitnesses)
    points = objectives(fitnesses)
    if isinstance(order, Pareto):  # each member's "best" is the best who dominates it, or else itself
        masters = (order.dominance(fitnesses) | np.eye(len(points), dtype=bool)) * population.scores[:, None]
        tops = points[masters.argmax(axis=0)].mean(axis=0)
    else:
        points = points[:, [(points != points[0]).any(axis=0).argmax()]]
        tops = points[best[0]]
    with np.errstate(all="ignore"):
        means = points.mean(axis=0)
        spreads = np.where(
            (points == points[0]).all(axis=0) | (tops == means),
            0,
            abs(tops - means) / np.maximum(abs(tops), abs(means)),
        )
    return distinct, float(np.fmin(1, spreads).mean()), best, worst


def diversity(
    population: Sequence[Individual] | Population, distance: Function | None = None
) -> tuple[float, float, float]:
    """(T1, T2, T3) of an evaluated population, each in [0, 1].

    T1 is the share of distinct fitnesses, T2 is |best - mean| / max(|best|, |mean|), and T3 is the distance
    between the best and the worst over their length. `distance(a, b)` replaces the count of differing genes.
    With several objectives T2 reads the first that varies; in a Pareto run, how far members lag the front.
    """
    if not isinstance(population, Population):
        population = evaluated(population)
    t1, t2, best, worst = _phenotype(population.scores) if population.order.by_value else _several(population)
    if population.is_matrix:
        apart = distances(population, best, worst, distance).item() / population.data.shape[1]
    else:
        pair = population.take(np.concatenate((best, worst)))
        apart = distances(pair, np.array([0]), np.array([1]), distance).item() / max(
            map(length_of, pair.data)
        )
    return t1, t2, min(1.0, max(0.0, apart))


def diversity_at_once(population: Population, distance: Function | None) -> tuple[float, float, float]:
    """`diversity`, for a matrix of whole numbers without waiting for its kernels to compile."""
    if distance or not population.is_matrix or population.data.dtype.kind == "f":
        return diversity(population, distance)
    genes, scores = population.data, population.scores
    repeats = np.arange(len(scores)) >= len(set(scores.tolist()))  # only their number counts
    with np.errstate(all="ignore"):
        t1, t2, best, worst = getattr(_summary, "py_func", _summary)(scores, repeats)
    return t1, float(t2), int(np.count_nonzero(genes[best] != genes[worst])) / genes.shape[1]
