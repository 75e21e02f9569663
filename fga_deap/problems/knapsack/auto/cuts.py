"""HiGHS on what reduced costs leave of a core. Its cuts settle what a plain branch and bound cannot."""

import math
from typing import NamedTuple

import numpy as np

from fga_deap.problems.knapsack.auto.core import Core
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.rules.milp import ON_A_PART, optimise


class Verdict(NamedTuple):
    """A `string` no worse than the start, and a `bound` on every string that beats the record."""

    string: np.ndarray | None
    bound: float


def branch_and_cut(core: Core, start: np.ndarray, record: float, nodes: int) -> Verdict:
    """Search for so many `nodes`, from the string `start`."""
    packing, rows, free = core.packing, len(core.prices), core.undecided(record)
    string = packing.reference[: packing.length].copy()
    string[free] = 0
    weights, profits = packing.weights[:-1, :rows].astype(np.int64), packing.profits[:-1]
    room = packing.empty_room[:rows] - string @ weights
    fixed = int(packing.profits[-1] - profits[free] @ packing.reference[free])
    if not len(free):
        return Verdict(string, fixed / packing.scale)
    model = Knapsack(profits[free], weights[free].T, room).model()
    x, bound, _ = optimise(model, start[free].astype(np.int64), nodes=nodes, **ON_A_PART)
    if x is None:
        return Verdict(None, math.inf)
    string[free] = x
    return Verdict(string, (fixed + bound) / packing.scale)
