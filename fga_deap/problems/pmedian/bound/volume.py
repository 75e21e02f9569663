"""The volume algorithm (Barahona and Anbil), which raises a Lagrangian function."""

import numpy as np

from fga_deap.problems.pmedian.bound.dual import Dual

_MOST_WEIGHT = 0.2  # of one round in the running averages
_PATIENCE = 20  # failed rounds before the step shrinks
_LEAST_STEP = 1e-5


class Volume:
    """The best prices so far, and running averages of the subgradients and of the open sites.

    Each price moves in proportion to its `scale`.
    """

    def __init__(self, dual: Dual, prices: np.ndarray, scale: np.ndarray, step: float = 0.1) -> None:
        self.dual, self.prices, self.scale, self.step, self.failures = dual, prices, scale, step, 0
        self.value, opened, self.direction = dual(prices)
        self.openness = np.zeros(len(dual.fixed))
        self.openness[opened] = 1

    def advance(self, upper: float) -> bool:
        """Try one step towards `upper`, the cost of some solution; False once no step can help."""
        direction, scale, rules = self.direction, self.scale, slice(self.dual.customers, None)
        if len(scale) > self.dual.customers:  # a rule that holds for nothing has no say
            scale = scale.copy()
            scale[rules] *= (self.prices[rules] > 0) | (direction[rules] > 0)
        norm = float((direction * direction * scale).sum())
        if norm == 0 or self.step < _LEAST_STEP:
            return False
        # A forbidding cost in that solution must not set the length of a step.
        rise = self.step * min(upper - self.value, max(abs(self.value), scale.sum()) / 10)
        trial = self.dual.allowed(self.prices + rise / norm * scale * direction)
        value, opened, shortfall = self.dual(trial)
        if value > self.value:
            self.value, self.prices, self.failures = value, trial, 0
            if (shortfall * direction * scale).sum() >= 0:
                self.step = min(2.0, self.step * 1.1)
        else:
            self.failures += 1
            self.step *= 0.66 if self.failures % _PATIENCE == 0 else 1
        turn = shortfall - direction
        shortest = -(turn * direction * scale).sum() / ((turn * turn * scale).sum() or 1.0)
        weight = min(_MOST_WEIGHT, max(_MOST_WEIGHT / 10, shortest))
        direction += weight * turn
        self.openness *= 1 - weight
        self.openness[opened] += weight
        return True
