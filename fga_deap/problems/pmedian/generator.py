"""Random p-median instances."""

import math
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError, positive_number, probability, whole_number
from fga_deap.base.limits import MAX_CELLS, MAX_POINTS, check_size
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.pmedian.problem import PMedian
from fga_deap.problems.rules.statements import Forbid, Needs, Pick, Require, Rule, Total

_SIDE = 1000.0
_MOST_DEMAND = 10**9
_MOST_RULES = 1_000_000


def generate_pmedian(
    points: int,
    p: int | None,
    *,
    seed: int | None = None,
    clusters: int = 0,
    max_demand: int = 1,
    sites: int | None = None,
    opening_cost: int | None = None,
    load_factor: float | None = None,
    max_distance: float | None = None,
    rules: int = 0,
) -> PMedian:
    """Points in a square of side 1,000: uniform, or scattered normally around so many `clusters`.

    Demands are whole numbers from 1 to `max_demand`. Without a `seed`, it follows `random.seed`.

    So many `sites` are drawn apart from the customers. Each costs half to one and a half `opening_cost`, with
    which `p` may be None. The demand fills the share `load_factor` of the capacity of p sites, or else of a
    tenth of them. So many `rules` of all five kinds are drawn, and some choice of sites keeps them all.
    """
    points = whole_number("points", points, 1)
    count = points if sites is None else whole_number("sites", sites, 1)
    if p is None and opening_cost is None:
        raise InputError("p can be free only with an opening cost")
    usual = max(1, count // 10) if p is None else whole_number("p", p, 1)
    check_size("points", max(points, count), MAX_POINTS)
    if usual > count:
        raise InputError(f"p is {p}, but there are only {count} {'points' if sites is None else 'sites'}")
    check_size("pairs of a median and a site", (p or 1) * count, MAX_CELLS)
    if whole_number("clusters", clusters) > points:
        raise InputError(f"there cannot be {clusters} clusters of {points} points")
    check_size("units of demand", whole_number("max_demand", max_demand, 1), _MOST_DEMAND)
    check_size("rules", whole_number("rules", rules), _MOST_RULES)
    rng = numpy_generator() if seed is None else np.random.default_rng(whole_number("the seed", seed))
    centres = rng.uniform(0, _SIDE, (clusters, 2))
    xy, demand = _scattered(rng, points, centres), rng.integers(1, max_demand, points, endpoint=True)
    more: dict[str, Any] = {"sites": sites and _scattered(rng, sites, centres), "max_distance": max_distance}
    if opening_cost is not None:
        check_size("units of opening cost", whole_number("opening_cost", opening_cost), _MOST_DEMAND)
        more["opening_costs"] = rng.integers(opening_cost // 2, opening_cost * 3 // 2, count, endpoint=True)
    if load_factor is not None:
        share = positive_number("load_factor", probability("load_factor", load_factor))
        more["capacities"] = max(int(demand.max()), math.ceil(int(demand.sum()) / usual / share))
    if rules:
        kept = rng.permutation(count) < usual
        more["rules"] = [_rule(rng, turn, kept) for turn in range(rules)]
    return PMedian.from_points(xy, p, demand, name=f"p-median-{points}-{p or 'free'}", **more)


def _scattered(rng: np.random.Generator, count: int, centres: np.ndarray) -> np.ndarray:
    if len(centres) == 0:
        return rng.uniform(0, _SIDE, (count, 2)).round(2)
    xy = rng.normal(centres[rng.integers(len(centres), size=count)], _SIDE / 8 / len(centres) ** 0.5)
    return (_SIDE - np.abs(_SIDE - np.abs(xy))).round(
        2
    )  # mirrored at the edges, where clipping piles them up


def _rule(rng: np.random.Generator, turn: int, kept: np.ndarray) -> Rule:
    """A rule that the `kept` sites obey. The later ones are mostly conflicts and dependencies."""
    group = rng.choice(len(kept), min(len(kept), 6), replace=False).tolist()
    first, last = sorted((group[0], group[-1]), key=kept.__getitem__)
    if turn == 0:
        return Require(int(kept.argmax()))
    if turn == 1 and not kept.all():
        return Forbid(int(kept.argmin()))
    if turn == 2:
        amounts = rng.integers(1, 100, len(kept))
        return Total(amounts, at_most=int(amounts[kept].sum()))
    if turn % 2 and not kept[first] and first != last:
        return Pick([first, last], at_most=1)
    if turn % 4 == 0 and turn < 100:
        return Pick(group, at_least=int(kept[group].any()), at_most=max(1, int(kept[group].sum())))
    return Needs(first, last)
