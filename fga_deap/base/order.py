"""Which of two fitnesses is the better, as scores that kernels can compare."""

from collections.abc import Sequence
from functools import cmp_to_key
from typing import Any

import numpy as np
from deap.base import Fitness

from fga_deap.base.individuals import Individual, is_evaluated, scores_of

_COMPARISONS = ("__lt__", "__le__", "__gt__", "__ge__")


class Order:
    """One objective, compared as DEAP does. A score is its value, negated if it is minimised."""

    by_value = True

    def scores(self, individuals: Sequence[Individual]) -> np.ndarray:
        """Larger is better; NaN where there is no fitness."""
        return scores_of(individuals)

    def better(self, one: Fitness, other: Fitness) -> bool:
        """Whether `one` comes strictly before `other`."""
        # A class that defines only `<` inherits a `>` that knows nothing of it.
        return bool(other < one if _overrides(type(one), "__lt__") else one > other)


class Ranking(Order):
    """The fitness class's own comparisons. A score is a rank from 1 up, among those scored together."""

    by_value = False

    def scores(self, individuals: Sequence[Individual]) -> np.ndarray:
        scores = np.full(len(individuals), np.nan)
        if rows := [row for row, one in enumerate(individuals) if is_evaluated(one.fitness)]:
            scores[rows] = self._ranks([individuals[row].fitness for row in rows])
        return scores

    def _ranks(self, fitnesses: list[Fitness]) -> np.ndarray:
        if _overrides(type(fitnesses[0]), *_COMPARISONS):
            key = cmp_to_key(lambda one, other: -self.better(other, one))  # sorting asks only `<`
            return _dense_ranks(list(map(key, fitnesses)))
        return _dense_ranks([fitness.wvalues for fitness in fitnesses])


class Pareto(Ranking):
    """By front, and within a front by crowding distance, as in NSGA-II (Deb et al. 2002)."""

    def fronts(self, fitnesses: list[Fitness]) -> np.ndarray:
        """0 for those whom nobody dominates, 1 for those whom only they do, and so on."""
        dominates = self.dominance(fitnesses)
        masters, fronts = dominates.sum(axis=0), np.full(len(fitnesses), -1)
        while (left := fronts < 0).any():
            front = left & (masters == masters[left].min())  # 0, unless a user's relation has a cycle
            fronts[front] = fronts.max() + 1
            masters -= dominates[front].sum(axis=0)
        return fronts

    def dominance(self, fitnesses: list[Fitness]) -> np.ndarray:
        """Entry (i, j) says whether i dominates j."""
        if _overrides(type(fitnesses[0]), "dominates"):
            return np.array([[one.dominates(other) for other in fitnesses] for one in fitnesses], np.bool_)
        no_worse = np.ones((len(fitnesses),) * 2, np.bool_)
        for objective in objectives(fitnesses).T:
            no_worse &= objective[:, None] >= objective
        return no_worse & ~no_worse.T

    def _ranks(self, fitnesses: list[Fitness]) -> np.ndarray:
        fronts = self.fronts(fitnesses)
        room = _crowding_distances(objectives(fitnesses), fronts).tolist()
        for fitness, distance in zip(fitnesses, room, strict=True):
            fitness.crowding_dist = distance  # where DEAP's selTournamentDCD looks for it
        return _dense_ranks(list(zip((-fronts).tolist(), room, strict=True)))


def order_of(fitness: Fitness, pareto: bool = False) -> Order:
    """The order that a fitness asks for; `pareto` matters only with several objectives."""
    if len(fitness.weights) > 1:
        return Pareto() if pareto else Ranking()
    return Ranking() if _overrides(type(fitness), *_COMPARISONS, "values", "valid") else Order()


def objectives(fitnesses: Sequence[Fitness]) -> np.ndarray:
    """The weighted values, a row a fitness; NaN for one that is known only to violate a constraint."""
    absent = (np.nan,) * len(fitnesses[0].weights)
    return np.array([fitness.wvalues or absent for fitness in fitnesses], np.float64)


def advanced(front: np.ndarray, points: np.ndarray, room: int = 200) -> np.ndarray:
    """The front with those of the points that add to it; the same array if none does.

    Once it is full a point enters only by dominating one. So it never falls back, as a population can.
    """
    for point in points[~np.any(np.all(front >= points[:, None], axis=2), axis=1)]:
        beaten = (point >= front).all(axis=1)
        if (beaten.any() or len(front) < room) and not (front >= point).all(axis=1).any():
            front = np.vstack((front[~beaten], point))
    return front


def _overrides(kind: type, *names: str) -> bool:
    return any(getattr(kind, name, None) is not getattr(Fitness, name) for name in names)


def _dense_ranks(keys: list[Any]) -> np.ndarray:
    rising = sorted(range(len(keys)), key=keys.__getitem__)
    ranks = np.empty(len(keys))
    ranks[rising] = np.cumsum([1, *(keys[rising[i]] < keys[row] for i, row in enumerate(rising[1:]))])
    return ranks


def _crowding_distances(points: np.ndarray, fronts: np.ndarray) -> np.ndarray:
    room = np.zeros(len(points))
    sizes = np.bincount(fronts)
    last = np.cumsum(sizes) - 1
    first = last - sizes + 1
    for objective in points.T:
        rows = np.lexsort((objective, fronts))
        values = objective[rows]
        with np.errstate(all="ignore"):
            gaps = (np.roll(values, -1) - np.roll(values, 1)) / (values[last] - values[first]).repeat(sizes)
        gaps[~np.isfinite(gaps)] = 0
        gaps[first] = gaps[last] = np.inf
        room[rows] += gaps
    return room / points.shape[1]
