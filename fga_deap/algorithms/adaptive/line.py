"""A line of search: one individual that gives way to any child that is no worse."""

import math
from functools import cmp_to_key
from typing import Any

import numpy as np

from fga_deap.base.order import objectives
from fga_deap.base.population import Population
from fga_deap.tools.climbing import Trials


def merits(members: Population) -> list[Any]:
    """Values that compare as the members' fitnesses do, also between populations."""
    if members.order.by_value:
        return members.scores.tolist()
    better = members.order.better
    merit = cmp_to_key(lambda one, other: better(one, other) - better(other, one))  # type: ignore[arg-type]
    return [merit(one.fitness) for one in members.data]


def heights(members: Population) -> list[float]:
    """The first objective, larger being better. It guides the search, while `merits` decide."""
    if members.order.by_value or len(members) == 0:
        return members.scores.tolist()
    first = objectives([one.fitness for one in members.data])[:, 0] / abs(members.data[0].fitness.weights[0])
    return np.where(np.isnan(first), -math.inf, first).tolist()


class Line:
    """`member` is a population of one, which is replaced and never changed."""

    def __init__(self, member: Population, moves: int, trials: Trials | None, newcomer: bool = False) -> None:
        """`moves` is how many evaluations it takes to try everything nearby."""
        self.member, self.moves, self.trials, self.newcomer = member, moves, trials, newcomer
        self.idle = 0.0  # evaluations since the last gain
        self.pace = 0.0  # evaluations a gain, lately
        self.farthest = 0  # genes changed on this plateau
        self.sweeps: dict[str, int] = {}  # where each operator is in its round of all pairs of genes
        self.missed: list[tuple[np.ndarray, np.ndarray]] = []  # good changes to a parent that has since gone

    @property
    def stall(self) -> float:
        """From 0 to 1. It is one half when a gain is overdue, by the size of the problem and the pace."""
        return self.idle / (self.idle + self.moves + self.pace)

    def advance(self, member: Population, gained: bool, climbed: bool = False) -> bool:
        """Go on to a better or an equal member. Returns whether that is new ground on a plateau."""
        before, self.member, farthest = self.member, member, self.farthest
        if gained:
            self.pace, self.idle, self.farthest = 0.7 * self.pace + 0.3 * self.idle, 0, 0
        if self.trials is not None:
            self.trials.note_step(before.genes[0] != member.genes[0], gained, climbed)
            self.farthest = max(self.farthest, int(np.count_nonzero(self.trials.walked)))
        return self.farthest > farthest

    def state(self) -> dict[str, Any]:
        """All that there is to save."""
        return vars(self) | {"trials": self.trials and self.trials.state()}

    @classmethod
    def restored(cls, state: dict[str, Any], blank: Trials | None) -> "Line":
        """The line that had this `state`."""
        line = cls(state["member"], state["moves"], None)
        vars(line).update(state, trials=blank and blank.restored(state["trials"]))
        return line
