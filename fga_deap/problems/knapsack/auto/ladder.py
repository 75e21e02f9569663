"""Lowering the bound rung by rung: each rung is a branch and bound that rules out all above some profit.

The work of a rung grows exponentially with its distance from the LP's bound. So the rungs before the last
cost little, an unfinished proof still leaves a bound, and two rungs foretell what the proof will cost.
"""

import math
from dataclasses import dataclass

import numpy as np

from fga_deap.problems.knapsack.auto.core import Core
from fga_deap.problems.knapsack.auto.exact_search import Outcome, most_genes, reoptimise

_FIRST_RUNG = 1 / 8  # of the gap
_GROWTH = 3  # of the work from one rung to the next
_LEAP = 20  # the same, to the last rung


@dataclass
class Ladder:
    """No string of the core beats `reached`, which took `work`. Work grows e-fold with a fall of `scale`.

    The rung under way is at `goal`, has `spent` so much, and goes on from its `trail`. All fields suit JSON.
    """

    reached: float
    work: float = 0
    scale: float = 1e300
    goal: float = 0
    spent: float = 0
    trail: tuple[int, ...] = ()
    broken: bool = False

    def forecast(self, core: Core, record: float) -> float:
        """About how much work it takes to come down to the `record`."""
        if not self.work:
            return math.inf if self.spent else 0
        whole = self._work_at(core, record)
        overrun = self.spent / self._work_at(core, self.goal) if self.trail else 1
        return whole * max(1, overrun) ** 2

    def climb(self, core: Core, record: float, budget: int, leap: bool) -> Outcome:
        """Work on a rung, which with `leap` may be the last one even if that is some way off."""
        if not self.trail:
            self.goal, self.spent = self._next_goal(core, record, leap), 0
        free = core.undecided(self.goal)
        if len(free) > most_genes(core):
            self.broken = True
            return Outcome(None, 0, False)
        trail, floor = np.zeros((3 * len(free) + 5, 2), np.int64), max(self.goal, record)
        trail.flat[: len(self.trail)] = self.trail
        outcome = reoptimise(core, core.packing.reference[: len(core.regret)], free, floor, budget, trail)
        self.spent += outcome.spent
        self.trail = tuple(trail[: trail[0, 0] + 1].ravel().tolist()) if trail[0, 0] else ()
        self.broken = not (outcome.complete or self.trail)
        if outcome.complete:
            growth = self.spent / self.work if self.work else 1
            self.scale = (self.reached - floor) / math.log(max(growth, 1.01))
            self.reached, self.work = floor, self.spent
        elif not self.work and (self.reached - self.goal) * core.packing.scale > 4:
            self.trail, self.scale = (), (self.reached - self.goal) / 2  # even the first rung is too far
        return outcome

    def _work_at(self, core: Core, goal: float) -> float:
        # The first rungs cost little more than their LP, which hides how fast the work grows.
        scale = min(1.1 * self.scale, (core.bound - self.reached) / 4)
        return self.work * math.exp(min(100, (self.reached - goal) / max(scale, 1e-300)))

    def _next_goal(self, core: Core, record: float, leap: bool) -> float:
        if not self.work:
            step = min(self.scale, _FIRST_RUNG * (self.reached - record))
        elif leap and self._work_at(core, record) <= _LEAP * self.work:
            return record
        else:
            step = min(self.scale * math.log(_GROWTH), (core.bound - self.reached) / 2)
        unit = core.packing.scale
        units = min(round((self.reached - step) * unit), round(self.reached * unit) - 1)
        return max(record, units / unit)
