"""Random knapsacks."""

import numpy as np

from fga_deap.base.errors import InputError, probability, whole_number
from fga_deap.base.limits import MAX_CELLS, MAX_ITEMS, MAX_RESOURCES, check_size
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.rules.statements import Needs, Pick, Rule, Total

_GROUP = 5


def generate_knapsack(
    items: int,
    resources: int = 5,
    *,
    seed: int | None = None,
    tightness: float = 0.5,
    profits: str = "correlated",
    density: float = 1.0,
    decimals: int = 0,
    conflicts: int = 0,
    dependencies: int = 0,
    groups: int = 0,
    minimums: int = 0,
    quantity: int = 1,
) -> Knapsack:
    """A random knapsack, by default of Chu and Beasley's family. Without a `seed` it follows `random`.

    Weights run from 1 to 1000, a share `density` of them is not zero, and a capacity is the share
    `tightness` of its row. `profits` are an item's mean weight plus up to 500 ("correlated") or plus 100
    ("strong"), or run from 1 to 1000 ("uncorrelated"). All numbers have so many `decimals`.

    The rules are so many `conflicts` and `dependencies` between random pairs, `groups` of five with exactly
    one chosen, and `minimums` on totals; some solution keeps them all. An item has up to `quantity` units.
    """
    shape = whole_number("resources", resources, 1), whole_number("items", items, 1)
    check_size("items", items, MAX_ITEMS)
    check_size("resources", resources, MAX_RESOURCES)
    check_size("weights", items * resources, MAX_CELLS)
    check_size("decimals", whole_number("decimals", decimals), 6)
    if profits not in ("correlated", "strong", "uncorrelated"):
        raise InputError(f"profits must be correlated, strong or uncorrelated, not {profits!r}")
    rng = numpy_generator() if seed is None else np.random.default_rng(whole_number("the seed", seed))
    unit = 10**decimals
    weights = rng.integers(unit, 1000 * unit, shape, endpoint=True)
    if probability("density", density) < 1:
        used = rng.random(shape) < density
        used[rng.integers(resources, size=items), np.arange(items)] = True  # no item is free
        weights *= used
    mean = weights.sum(axis=0) // np.count_nonzero(weights, axis=0)
    values = {
        "correlated": mean + rng.integers(0, 500 * unit, items, endpoint=True),
        "strong": mean + 100 * unit,
        "uncorrelated": rng.integers(unit, 1000 * unit, items, endpoint=True),
    }[profits]
    check_size("units of an item", whole_number("quantity", quantity, 1), MAX_ITEMS)
    most = rng.integers(1, quantity, items, endpoint=True) if quantity > 1 else np.ones(items, np.int64)
    capacities = (probability("tightness", tightness) * (weights * most).sum(axis=1, dtype=float)).astype(
        np.int64
    )
    counts = {"conflicts": conflicts, "dependencies": dependencies, "groups": groups, "minimums": minimums}
    rules: list[Rule] = []
    if sum(whole_number(name, count) for name, count in counts.items()):
        rules, kept = _rules(rng, weights * most, capacities, most, **counts)
        capacities = np.maximum(capacities, weights @ kept)
    data = [part / unit if decimals else part for part in (values, weights, capacities)]
    return Knapsack(
        data[0],
        data[1],
        data[2],
        rules,
        most if quantity > 1 else None,
        name=f"generated-{resources}x{items}",
    )


def _rules(
    rng: np.random.Generator,
    loads: np.ndarray,
    capacities: np.ndarray,
    most: np.ndarray,
    conflicts: int,
    dependencies: int,
    groups: int,
    minimums: int,
) -> tuple[list[Rule], np.ndarray]:
    """The rules, and the units of a solution that keeps them."""
    items, order = len(most), rng.permutation(len(most))
    if _GROUP * groups > items:
        raise InputError(f"{groups:,} groups of {_GROUP} need {_GROUP * groups:,} items, not {items:,}")
    check_size("conflicts and dependencies", conflicts + dependencies, 10 * MAX_ITEMS)
    check_size("amounts in minimums", minimums * items, MAX_CELLS // 10)
    members = order[: _GROUP * groups].reshape(groups, _GROUP)
    kept = np.zeros(items, bool)
    kept[members[:, 0]] = True
    if minimums:  # they bind only if they ask for as much as a full knapsack gives
        others, room = order[_GROUP * groups :], capacities - loads[:, kept].sum(axis=1)
        kept[others[(loads[:, others].cumsum(axis=1) <= room[:, None]).all(axis=0)]] = True
    rules: list[Rule] = [Pick(group, 1, 1) for group in np.sort(members).tolist()]
    rules += [Pick(pair, at_most=1) for pair in _pairs(rng, "conflicts", conflicts, kept, kept)]
    rules += [Needs(*pair) for pair in _pairs(rng, "dependencies", dependencies, kept, ~kept)]
    for amounts in rng.integers(1, 1000, (minimums, items), endpoint=True):
        rules.append(Total(amounts, at_least=int(amounts @ (kept * most))))
    return rules, kept * most


def _pairs(
    rng: np.random.Generator, what: str, count: int, first: np.ndarray, second: np.ndarray
) -> list[list[int]]:
    """Different pairs of items, none of which has its first in one mask and its second in the other."""
    items, found = len(first), np.empty((0, 2), np.int64)
    for _ in range(20):
        if len(found) >= count:
            return found[:count].tolist()
        drawn = rng.integers(items, size=(2 * count + 100, 2))
        found = np.vstack(
            [found, drawn[(drawn[:, 0] != drawn[:, 1]) & ~(first[drawn[:, 0]] & second[drawn[:, 1]])]]
        )
        found = found[np.sort(np.unique(found.min(axis=1) * items + found.max(axis=1), return_index=True)[1])]
    raise InputError(f"{items:,} items leave no room for {count:,} {what}")
