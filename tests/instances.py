"""An instance of each kind that is quick to search, but that a few generations neither solve nor prove."""

from functools import cache

import numpy as np

import fga_deap as fga
from fga_deap.formats.writing import instance_json
from fga_deap.recipes import ALGORITHMS

KINDS = list(ALGORITHMS)
SEARCH = fga.variant("auto", "auto")  # `auto` itself gives a small problem to HiGHS first


@cache
def hard(kind, seed=1):
    if kind == "knapsack":
        return fga.generate_knapsack(120, 20, seed=seed)
    if kind == "multiple-knapsack":
        return fga.generate_multiple_knapsack(60, 12, seed=seed)
    # Between points in a plane the bound is so tight that the first population is often proved optimal.
    return fga.PMedian(np.random.default_rng(seed).integers(1, 1000, (80, 80)), 8)


def write_hard(folder, kind, seed=1):
    """Return the name of a new file with that instance."""
    path = folder / f"{kind}-{seed}.json"
    path.write_text(instance_json(hard(kind, seed)))
    return path.name


def outcome(result):
    """All of a result that a seed decides."""
    return result.to_dict() | {"seconds": None, "logbook": list(result.logbook)}
