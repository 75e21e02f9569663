"""`evaluate` and `feasible` on a population."""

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
        objectives = 1 if members.is_matrix else len(members.data[0].fitness.weights)
        try:
            values = np.asarray(results, np.float64).reshape(len(members), objectives)
        except (TypeError, ValueError):
            wanted = "one number, as in (3.5,)" if objectives == 1 else f"{objectives} numbers"
            odd = next((one for one in results if np.size(np.asarray(one, object)) != objectives), results[0])
            raise InputError(
                f"{self.name} must return {wanted}, one for each weight of the fitness, not {odd!r:.80}"
            ) from None
        members.scores = values[:, 0] * members.sense
        suspect = values.argmax()  # the first NaN, if there is one
        if values.flat[suspect] != values.flat[suspect]:
            individual = members.members()[suspect // objectives]
            raise InputError(f"{self.name} returned NaN or None for {individual!s:.200}")
        if not members.is_matrix:
            for individual, row in zip(members.data, values.tolist(), strict=True):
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
