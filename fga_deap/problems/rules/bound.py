"""The LP bound of a model, rules included."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.rules import highs
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.model import Model

_LEAST_SECONDS = 0.25  # so that even the shortest run on a problem of usual size has its true bound


class Relaxed(NamedTuple):
    """A `bound` on the value, the LP's `x`, the `prices` of each block of rows, and the `reduced` gains.

    Prices and gains are those of maximising, whatever the model's sense. The bound is worked out from the
    prices, so it holds even where time ran out and the rest are guesses; `optimal` says that it did not.
    """

    bound: float
    x: np.ndarray
    prices: list[np.ndarray]
    reduced: np.ndarray
    optimal: bool


def relax(model: Model, share: float = 0.5, solver: Callable[..., highs.Answer] = highs.maximise) -> Relaxed:
    """Solve the LP within a `share` of the time left. Raises Infeasible if even the LP has no answer."""
    system, gains = model.system, model.gains
    ranges = system.narrowed(np.zeros(len(model), np.int64), model.highest)
    if ranges is None:
        raise infeasible(model)
    low, high = ranges
    free = low < high
    part, rows, scales = system.free_part(low, high)
    x, prices, optimal = np.where(gains > 0, high, low).astype(np.float64), np.zeros(len(system.limits)), True
    if len(rows):
        unit = float(np.abs(gains[free]).max()) / 1024 or 1.0
        with clock.allowance(max(_LEAST_SECONDS, share * clock.remaining())):
            answer = solver(gains[free] / unit, part, (high - low)[free])
        optimal = answer.complete
        if answer.complete and answer.x is None:
            raise infeasible(model)
        if answer.x is not None:
            x[free] = (low[free] + np.nan_to_num(answer.x)).clip(low[free], high[free])
        if answer.prices is not None:
            prices[rows] = np.where(part.equal, answer.prices, answer.prices.clip(0)) * scales * unit
    charges = prices[system.owners] * system.values
    reduced = gains - np.bincount(system.columns, charges, len(model))
    terms = np.concatenate([prices * system.limits, np.maximum(reduced * low, reduced * high)])
    rounding = 1e-14 * (np.abs(terms).sum() + (np.abs(charges) * high[system.columns]).sum())
    bound = min(float(terms.sum() + rounding), float(np.maximum(gains * low, gains * high).sum()))
    blocks = np.split(prices, np.cumsum([len(block) for block in model.rows]))[:-1]
    return Relaxed(bound if model.maximise else -bound, x, blocks, reduced, optimal)
