"""Random multiple knapsacks."""

import random

import numpy as np

from fga_deap.base.errors import InputError, positive_number, whole_number
from fga_deap.base.limits import MAX_CELLS, MAX_ITEMS, MAX_RESOURCES, check_size
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack


def generate_multiple_knapsack(
    items: int,
    knapsacks: int,
    *,
    seed: int | None = None,
    tightness: float = 0.5,
    correlated: bool = True,
    identical: bool = False,
    limits: int = 1,
    eligibility: float = 1.0,
) -> MultipleKnapsack:
    """An instance with weights uniform on 10..1000, of which the share `tightness` fits.

    A profit is the weight give or take 100, and at least 1; unless `correlated`, it is uniform on 10..1000.
    It is drawn for each knapsack, or once if `identical`. A knapsack's share of the room is drawn within a
    fifth of the even one. With several `limits`, each has such weights, and profits follow their mean. An
    item is allowed in a knapsack with the probability `eligibility`, and in one at least.
    Without a `seed`, one is drawn from `random`.
    """
    items, knapsacks = whole_number("items", items, 1), whole_number("knapsacks", knapsacks, 1)
    check_size("items", items, MAX_ITEMS)
    check_size("knapsacks", knapsacks, MAX_RESOURCES)
    check_size("pairs of an item and a knapsack", items * knapsacks, MAX_CELLS)
    check_size("weights", items * whole_number("limits", limits, 1), MAX_CELLS)
    for name, share in ("tightness", tightness), ("eligibility", eligibility):
        if positive_number(name, share) > 1:
            raise InputError(f"{name} must be above 0 and at most 1, not {share!r}")
    for name, flag in ("correlated", correlated), ("identical", identical):
        if not isinstance(flag, bool | np.bool_):
            raise InputError(f"{name} must be True or False, not {flag!r}")
    seed = random.getrandbits(31) if seed is None else whole_number("the seed", seed)

    rng = np.random.default_rng(seed)
    weights = rng.integers(10, 1001, (limits, items))
    shares = rng.uniform(0.8, 1.2, (knapsacks, limits))
    capacities = (float(tightness) * weights.sum(axis=1) * shares / shares.sum(axis=0)).astype(np.int64)
    shape = (items,) if identical else (knapsacks, items)
    if correlated:
        profits = np.maximum(
            1, rng.integers(-100, 101, shape, np.int16) + weights.mean(axis=0).astype(np.int16)
        )
    else:
        profits = rng.integers(10, 1001, shape, np.int16)
    allowed = None
    if eligibility < 1:
        allowed = rng.random((knapsacks, items)) < eligibility
        homeless = np.flatnonzero(~allowed.any(axis=0))
        allowed[rng.integers(knapsacks, size=len(homeless)), homeless] = True
    if limits == 1:
        weights, capacities = weights[0], capacities[:, 0]
    name = f"multiple-knapsack-{knapsacks}x{items}-{seed}"
    return MultipleKnapsack(profits, weights, capacities, allowed=allowed, name=name)
