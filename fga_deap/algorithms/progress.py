"""The state of a run, as stopping rules and callbacks see it."""

import math
from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from deap.tools import Logbook

from fga_deap.base.individuals import Individual
from fga_deap.base.order import Pareto, advanced, objectives
from fga_deap.base.population import Population


@dataclass(slots=True, eq=False)
class Progress:
    """Where a run stands after a generation. Read it; the loop goes on changing this same object.

    `best_generation` is when the best so far was found (in a Pareto run, when the front last advanced), and
    `idle` counts the latest generations that evaluated nothing. `stopped_by` is None until the last
    generation. `logbook` is the one that the loop will return; a generation enters it after the callback.
    """

    population: Population
    generation: int = 0
    evaluations: int = 0
    seconds: float = 0.0
    best_generation: int = 0
    idle: int = 0
    stopped_by: str | None = None
    best_genes: np.ndarray | None = None
    logbook: Logbook = field(default_factory=Logbook, repr=False)
    # The rest is the loop's own: the best of the run as a population of one; the best points of a
    # Pareto run; whatever else it remembers, as plain values, arrays and populations; and who is shown
    # each evaluated individual.
    champion: Population | None = field(default=None, repr=False)
    front: np.ndarray | None = field(default=None, repr=False)
    state: dict[str, Any] = field(default_factory=dict, repr=False)
    witness: Callable[[Population], None] | None = field(default=None, repr=False)

    @property
    def best(self) -> float:
        """The best fitness value of the whole run, in its first objective; NaN while none is feasible."""
        return math.nan if self.best_genes is None else self.population.sense * self.population.record

    @property
    def best_individual(self) -> Individual | None:
        """A copy of the individual behind `best`."""
        return None if self.champion is None else self.champion.individuals()[0]

    def consider(self, members: Population, generation: int) -> None:
        """Let the best of these evaluated members, born in `generation`, take the lead if it deserves to."""
        order, champion = members.order, self.champion
        if isinstance(order, Pareto):
            points = objectives([one.fitness for one in members.data])
            front = points[:0] if self.front is None else self.front
            self.front = advanced(front, points)
            self.best_generation = self.best_generation if self.front is front else generation
        if order.by_value:
            row = int(members.scores.argmax())
            record = float(members.scores[row])
            if champion is not None and record <= self.population.record:
                return
        else:
            row, best = 0, members.data[0].fitness
            for other, individual in enumerate(members.data):
                if order.better(individual.fitness, best):
                    row, best = other, individual.fitness
            if champion is not None and not order.better(best, champion.data[0].fitness):
                return
            record = members.sense * best.values[0] if best.valid else -math.inf
        self.crown(members.copies(np.array([row])))
        self.population.record, self.best_generation = record, generation

    def crown(self, champion: Population | None) -> None:
        """Hold a population of one as the best of the run."""
        self.champion, self.best_genes = champion, None if champion is None else champion.data[0]

    def copy(self) -> Self:
        """A copy that a loop may change without touching this one."""
        clone, original = copy(self), self.population
        clone.population = original.copies(np.arange(len(original)))
        clone.population.memory, clone.population.proved = dict(original.memory), original.proved
        clone.state = deepcopy(self.state)
        return clone
