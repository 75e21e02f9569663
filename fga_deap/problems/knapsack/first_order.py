"""A large LP, solved roughly in linear time: the primal-dual hybrid gradient method with Halpern's restarts.

A bound follows from any prices, so roughness only weakens it. The simplex method would take minutes.
"""

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.rules import highs
from fga_deap.problems.rules.system import System

_SIMPLEX_UP_TO = 5000  # rows and variables together
_STEPS = 40  # between restarts
_MOST_RESTARTS = 25
_GAP = 1e-5


def maximise(gains: np.ndarray, system: System, most: np.ndarray) -> highs.Answer:
    """As `highs.maximise` for an LP of inequalities, which it tries first if that is small."""
    if len(system.limits) + system.width <= _SIMPLEX_UP_TO:
        with clock.deadline(0.7 * clock.remaining()):
            answer = highs.maximise(gains, system, most)
        if answer.complete:
            return answer
    with clock.paused():
        from scipy.sparse import csr_array

    # Variables run from 0 to 1, and a row's coefficients are about 1.
    gains, values = gains * most, system.values * most[system.columns]
    lengths = np.bincount(system.owners)
    norms = lengths / system.sums(np.abs(values))
    values, limits = values * norms[system.owners], system.limits * norms
    rows = csr_array((values, (system.owners, system.columns)), (len(limits), len(gains)))
    columns, heights = (
        rows.T.tocsr(),
        np.maximum(np.bincount(system.columns, np.abs(values), len(gains)), 1e-3),
    )
    x, prices, weight = np.zeros(len(gains)), np.zeros(len(limits)), float(np.abs(gains).mean()) / 10 or 1.0
    best, bound = prices, np.inf
    for _ in range(_MOST_RESTARTS):
        first_x, first_prices, near_x, near_prices = x, prices, x, prices
        strides, rises = 1 / (weight * heights), weight / lengths
        for step in range(_STEPS):
            x = (near_x + strides * (gains - columns @ near_prices)).clip(0, 1)
            ahead = 2 * x - near_x
            prices = np.maximum(near_prices + rises * (rows @ ahead - limits), 0)
            near_x = ahead + (first_x - ahead) / (step + 2)
            near_prices = (step + 1) / (step + 2) * (2 * prices - near_prices) + first_prices / (step + 2)
            if late := clock.out_of_time():
                break
        terms = np.append(prices * limits, np.maximum(-(columns @ prices), 0))
        if terms.sum() < -1e-9 * np.abs(terms).sum():  # no x keeps even this one sum of the rows
            return highs.Answer(bound=-np.inf, complete=True)
        dual = (prices * limits).sum() + np.maximum(gains - columns @ prices, 0).sum()
        best, bound = (prices, dual) if dual < bound else (best, bound)
        doubt = abs(bound - (gains * x).sum()) + (prices * np.maximum(rows @ x - limits, 0)).sum()
        if late or doubt <= _GAP * abs(bound):
            break
        moved = (heights * (x - first_x) ** 2).sum(), (lengths * (prices - first_prices) ** 2).sum()
        if min(moved) > 0:
            weight = float(np.sqrt(weight * np.sqrt(moved[1] / moved[0])))
    return highs.Answer(x * most, prices=best * norms)
