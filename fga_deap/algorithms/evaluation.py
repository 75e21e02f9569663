"""`evaluate` and `feasible` on a population."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.algorithms.adapter import Adapted
from fga_deap.algorithms.homecoming import creator_kept
from fga_deap.base.batch import Function, unwrapped
from fga_deap.base.errors import InputError
from fga_deap.base.population import Population
from fga_deap.base.rng import seeded


class Evaluation(Adapted):
    """Gives members their fitness, through `mapper` unless that is Python's own `map`."""

    def __init__(self, function: Function, mapper: Function = map) -> None:
        super().__init__(function)
        self._mapper = None if unwrapped(mapper)[0] is map else mapper

    def __call__(self, members: Population) -> None:
        if self.batch and self._mapper is None and (genes := members.numbers()) is not None:
            results = self.batch(genes)
            if genes is not members.data:
                members.rewrite(genes)
        else:
            with members.lent() as individuals:
                if self._mapper is None:
                    results = list(map(self.function, individuals))
                else:
                    with seeded(None), creator_kept():  # SCOOP, for one, draws from `random`
                        results = list(self._mapper(self.function, individuals))
        self.assign(members, results)

    def assign(self, members: Population, results: Sequence[Any] | np.ndarray) -> None:
        """Turn what `evaluate` returned for each member into its fitness and its score."""
        count, bare = len(members.scores), members.data.ndim == 2
        objectives = 1 if bare else len(members.data[0].fitness.weights)
        try:
            values = np.asarray(results, np.float64).reshape(count * objectives)
        except (TypeError, ValueError):
            wanted = "one number, as in (3.5,)" if objectives == 1 else f"{objectives} numbers"
            odd = next((one for one in results if np.size(np.asarray(one, object)) != objectives), results)
            raise InputError(
                f"{self.name} must return {wanted}, one for each weight of the fitness, not {odd!r:.80}"
            ) from None
        suspect = values.argmax()  # the first NaN, if there is one
        if math.isnan(values[suspect]):
            individual = members.members()[suspect // objectives]
            raise InputError(f"{self.name} returned NaN or None for {individual!s:.200}")
        members.scores = (values if bare else values[::objectives]) * members.sense
        if not bare:
            for individual, row in zip(members.data, values.reshape(count, -1).tolist(), strict=True):
                individual.fitness.values = tuple(row)


class Feasibility(Adapted):
    """Which members `feasible` accepts."""

    def __call__(self, members: Population) -> np.ndarray:
        if self.batch and (genes := members.numbers()) is not None:
            answers = self.batch(genes)
        else:
            answers = list(map(self.function, members.members()))
        if np.size(answers) != len(members):
            raise InputError(f"{self.name} must return True or False, not {answers[0]!r:.80}")
        return np.flatnonzero(answers)
