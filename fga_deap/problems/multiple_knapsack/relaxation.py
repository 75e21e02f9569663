"""The LP relaxation, solved from its dual side.

Any prices for the knapsacks' room give a bound: the worth of all the room, plus what each item earns at
best after paying for its weight. A smoothed form of that sum yields nearly the best prices; these decide
most items, and an LP over the close calls settles the rest.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel
from fga_deap.problems.linear import Programme, Row
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.packing import by_falling_ratio

_SMALL = 1000  # pairs of an item and a knapsack that go into the LP all at once
_ROUNDS = 40
_MOST_COLUMNS = 100_000
_COLUMNS_A_SECOND = 20_000  # building an LP cannot be cut short
_CHUNK = 2_000_000  # pairs between two looks at the clock


class Relaxation(NamedTuple):
    """No solution beats `bound`. `prices` are the duals: a unit of each knapsack's room, in profit."""

    bound: float
    prices: np.ndarray


class _Data(NamedTuple):
    profits: np.ndarray  # a row an item
    weights: np.ndarray
    capacities: np.ndarray


def relax(problem: MultipleKnapsackData) -> Relaxation:
    """The LP's value and duals. It takes at most half the time left; cut short, it gives a weaker bound."""
    with clock.deadline(clock.remaining() / 2):
        return _relax(problem)


def _relax(problem: MultipleKnapsackData) -> Relaxation:
    profits = problem.distinct_profits
    weights, capacities = problem.weights.astype(np.float64), problem.capacities.astype(np.float64)
    best = profits.max(axis=0).astype(np.float64)
    price = _break_ratio(best, weights, capacities.sum())
    bound = price * capacities.sum() + np.maximum(best - price * weights, 0).sum()
    pooled = Relaxation(float(bound), np.full(len(capacities), price))
    if len(profits) == 1 or bound == 0 or not weights.any() or clock.out_of_time():
        return pooled
    money, mass = best.mean(), weights.mean()
    data = _Data(np.divide(profits.T, money, order="C"), weights / mass, capacities / mass)
    prices = pooled.prices * (mass / money)
    if profits.size > _SMALL:
        prices = _smoothed_prices(data, prices)
    bound, prices = _sift(data, prices)
    return (
        Relaxation(float(bound * money), prices * (money / mass)) if bound * money < pooled.bound else pooled
    )


def _break_ratio(profits: np.ndarray, weights: np.ndarray, capacity: float) -> float:
    """The dual of one knapsack with all the room: the ratio of the first item that does not fit."""
    order = by_falling_ratio(profits, weights)
    first = np.searchsorted(weights[order].cumsum(), capacity, side="right")
    return (
        min(1e200, float(profits[order[first]]) / float(weights[order[first]])) if first < len(order) else 0.0
    )


@kernel
def _soft_earnings(
    profits: np.ndarray, weights: np.ndarray, prices: np.ndarray, softness: float, slope: np.ndarray
) -> float:
    """The items' best earnings with a soft maximum; takes the loads that this implies off `slope`."""
    total, shares = 0.0, np.empty(len(prices))
    for item in range(len(weights)):
        top = 0.0
        for knapsack in range(len(prices)):
            shares[knapsack] = profits[item, knapsack] - prices[knapsack] * weights[item]
            top = max(top, shares[knapsack])
        mass = np.exp(-top / softness)
        for knapsack in range(len(prices)):
            behind = top - shares[knapsack]
            shares[knapsack] = np.exp(-behind / softness) if behind < 20 * softness else 0.0
            mass += shares[knapsack]
        total += top + softness * np.log(mass)
        part = weights[item] / mass
        for knapsack in range(len(prices)):
            slope[knapsack] -= part * shares[knapsack]
    return total


def _smoothed_prices(data: _Data, prices: np.ndarray) -> np.ndarray:
    with clock.paused():
        from scipy.optimize import minimize

    rows = max(1, _CHUNK // len(prices))
    capacities = np.minimum(data.capacities, 2 * data.weights.sum())

    def soft_bound(prices: np.ndarray, softness: float) -> tuple[float, np.ndarray]:
        value, slope = float(prices @ capacities), capacities.copy()
        for start in range(0, len(data.weights), rows):
            if clock.out_of_time():
                raise TimeoutError
            part = slice(start, start + rows)
            value += _soft_earnings(data.profits[part], data.weights[part], prices, softness, slope)
        return value, slope

    limits = [(0, None)] * len(prices)
    options = {"maxfun": max(10, min(80, 50_000_000 // data.profits.size)), "ftol": 1e-11}
    try:
        for softness in 1e-2, 1e-3, 1e-4:
            found = minimize(
                soft_bound, prices, (softness,), "L-BFGS-B", True, bounds=limits, options=options
            )
            prices = found.x
    except TimeoutError:
        pass
    return prices


def _earnings(data: _Data, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each item's best knapsack at these prices, or -1 if none pays, and what it earns there."""
    places, earned = np.empty(len(data.weights), np.int64), np.empty(len(data.weights))
    rows = max(1, _CHUNK // len(prices))
    for start in range(0, len(places), rows):
        part = slice(start, start + rows)
        net = data.profits[part] - np.outer(data.weights[part], prices)
        places[part], earned[part] = net.argmax(axis=1), net.max(axis=1)
    return np.where(earned > 0, places, -1), np.maximum(earned, 0)


def _close_calls(data: _Data, prices: np.ndarray, places: np.ndarray, earned: np.ndarray) -> np.ndarray:
    """The pairs, as item * k + knapsack, that a small change of prices would bring in or put out."""
    profits, weights, capacities = data
    count = len(prices)
    if profits.size <= _SMALL:
        return np.arange(profits.size)
    pairs, each = [], min(len(weights) - 1, max(4, min(20, 4000 // count)))
    lightness = 1 / np.maximum(weights, 1e-100)
    jitter = np.arange(len(weights)) * 0.6180339887  # so that ties do not give all knapsacks the same items
    for knapsack in range(count):
        if clock.out_of_time():
            break
        behind = (earned - profits[:, knapsack] + prices[knapsack] * weights) * lightness
        members = np.flatnonzero(places == knapsack)
        behind[members] = np.inf
        behind += 1e-9 * (jitter * (knapsack + 1) % 1)
        pairs.append(np.argpartition(behind, each)[: each + 1] * count + knapsack)
        # The items that stay fixed have to fit.
        members = members[np.argsort(-earned[members] * lightness[members], kind="stable")]
        fitting = np.searchsorted(weights[members].cumsum(), capacities[knapsack])
        pairs.append(members[max(0, int(fitting) - each // 2) :] * count + knapsack)
    return np.concatenate(pairs) if pairs else np.arange(0)


def _sift(data: _Data, prices: np.ndarray) -> tuple[float, np.ndarray]:
    """Solve LPs over a growing set of pairs, with the other items fixed, until prices call for no more."""
    profits, weights, capacities = data
    count = len(prices)
    fixed, earned = _earnings(data, prices)
    best = float(prices @ capacities + earned.sum()), prices
    pairs = _close_calls(data, prices, fixed, earned)
    for _ in range(_ROUNDS):
        if clock.out_of_time() or len(pairs) > min(_MOST_COLUMNS, _COLUMNS_A_SECOND * clock.remaining()):
            break
        freed = np.unique(pairs // count)
        freed = freed[fixed[freed] >= 0]
        pairs = np.union1d(pairs, freed * count + fixed[freed])
        fixed[freed] = -1
        items, knapsacks = np.divmod(pairs, count)
        packed = np.flatnonzero(fixed >= 0)
        room = np.maximum(capacities - np.bincount(fixed[packed], weights[packed], count), 0)
        found = _programme(data, items, knapsacks, room).solve()
        prices = found.prices[:count]
        places, earned = _earnings(data, prices)
        bound = float(prices @ capacities + earned.sum())
        best = (bound, prices) if bound < best[0] else best
        reached = profits[items, knapsacks] @ found.x + profits[packed, fixed[packed]].sum()
        if not found.optimal or best[0] - reached <= 1e-11 * best[0]:
            break
        allowed = np.zeros(len(weights))
        allowed[packed] = profits[packed, fixed[packed]] - prices[fixed[packed]] * weights[packed]
        np.maximum.at(allowed, items, profits[items, knapsacks] - prices[knapsacks] * weights[items])
        missed = np.flatnonzero(earned - allowed > 1e-12)
        if len(missed) == 0:
            break
        missed = missed[np.argsort(allowed[missed] - earned[missed], kind="stable")[: 500 + 4 * count]]
        pairs = np.append(pairs, missed * count + np.where(places < 0, fixed, places)[missed])
    return best


def _programme(data: _Data, items: np.ndarray, knapsacks: np.ndarray, room: np.ndarray) -> Programme:
    """The LP over some pairs, sorted by item. Its first rows are the knapsacks."""
    by_knapsack = np.argsort(knapsacks, kind="stable")
    loads = np.split(by_knapsack, np.searchsorted(knapsacks[by_knapsack], np.arange(1, len(room))))
    rows = [
        Row(columns, data.weights[items[columns]], limit) for columns, limit in zip(loads, room, strict=True)
    ]
    choices = np.split(np.arange(len(items)), np.flatnonzero(np.diff(items)) + 1)
    rows += [Row(columns, np.ones(len(columns)), 1.0) for columns in choices if len(columns) > 1]
    return Programme(data.profits[items, knapsacks], rows)
