"""The LP bound under rules, and the prices behind it. Any prices give a bound, the best or not."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.model import model_of, useful_pairs
from fga_deap.problems.rules.bound import relax
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.system import System

_MOST_COEFFICIENTS = 30_000  # of a model for the simplex method
_WORK = 100_000_000  # pairs that smoothing may visit


class Prices(NamedTuple):
    """A `bound`; the price of each knapsack's `room`, k x r; and what the rules `charge` for packing an item.

    The rules leave no choice about the items that `must` be packed, and any `open` place, k x n, may be used.
    """

    bound: float
    room: np.ndarray
    charges: np.ndarray
    must: np.ndarray
    open: np.ndarray


def prices_of(problem: MultipleKnapsackData) -> Prices:
    """Takes at most half the time left. Raises Infeasible if it sees that there is no answer."""
    count = problem.profits.shape[1]
    rules, useful = System.of(problem.rulebook.rows(), count), useful_pairs(problem)
    ranges = rules.narrowed(np.zeros(count), useful.max(axis=0))
    if ranges is None:
        raise infeasible(model_of(problem))
    must, places = ranges[0] > 0, useful & (ranges[1] > 0)
    dual = _Dual(problem, rules, must, places)
    if problem.model_size() <= _MOST_COEFFICIENTS:
        relaxed = relax(model_of(problem))
        prices, bound = np.concatenate([relaxed.prices[-1], *relaxed.prices[-3:-1]]), relaxed.bound
        if relaxed.optimal:
            return Prices(bound, *dual.split(prices), must, places)
    with clock.deadline(clock.remaining() / 2):
        prices = dual.best_prices()
    bound = dual.bound(prices)[0]
    if bound < dual.floor:
        raise infeasible(model_of(problem))
    return Prices(
        bound + 1e-12 * (abs(bound) + prices @ np.abs(dual.limits)), *dual.split(prices), must, places
    )


class _Dual:
    """The worth of all the room and of the rules' slack, plus what each item earns at best after paying."""

    def __init__(
        self, problem: MultipleKnapsackData, rules: System, must: np.ndarray, places: np.ndarray
    ) -> None:
        self.rules, self.weights = rules, problem.weight_table.astype(np.float64)
        self.profits, self.left_out = np.where(places, problem.profits, -np.inf), np.where(must, -np.inf, 0)
        # A limit that cannot bind says no more by being larger.
        capacities = np.minimum(problem.capacity_table, 2 * np.abs(self.weights).sum(axis=1) + 1)
        reach = rules.sums(np.abs(rules.values))
        self.limits = np.append(capacities, np.minimum(rules.limits, 2 * reach + 1))
        self.money = float(np.abs(problem.distinct_profits).mean()) or 1.0
        self.floor = (
            float(problem.distinct_profits.min(axis=0).clip(max=0).sum(dtype=np.float64)) - self.money
        )
        masses = np.tile(np.abs(self.weights).mean(axis=1), len(places))
        lengths = np.maximum(rules.sums(rules.values != 0), 1)
        # In these units the bound curves about equally along every price.
        masses = np.append(masses * (rules.width / len(places)) ** 0.5, reach / lengths**0.5)
        self.units = self.money / np.where(masses > 0, masses, 1)

    def split(self, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The prices of the room, and each item's charge."""
        rules, rooms = self.rules, len(self.profits) * len(self.weights)
        charges = np.bincount(rules.columns, prices[rooms:][rules.owners] * rules.values, rules.width)
        return prices[:rooms].reshape(len(self.profits), -1), charges.astype(np.float64)

    def bound(self, prices: np.ndarray, softness: float = 0.0) -> tuple[float, np.ndarray]:
        """The bound at these prices; with a `softness`, a smooth form of it and its slope."""
        room, charges = self.split(prices)
        earned = self.profits - np.einsum("kr,rn->kn", room, self.weights) - charges
        best = np.maximum(earned.max(axis=0), self.left_out)
        value = float((prices * self.limits).sum() + best.sum())
        if not softness:
            return value, prices
        behind = (earned - best) / softness
        shares = np.exp(behind, out=np.zeros_like(behind), where=behind > -20)
        mass = shares.sum(axis=0) + np.exp(np.maximum((self.left_out - best) / softness, -20))
        shares /= mass
        ruled = self.rules.sums(self.rules.values * shares.sum(axis=0)[self.rules.columns])
        loads = np.append(np.einsum("kn,rn->kr", shares, self.weights), ruled)
        return value + softness * float(np.log(mass).sum()), self.limits - loads

    def best_prices(self) -> np.ndarray:
        """Descend on ever sharper smooth forms, until the work or the time is spent."""
        with clock.paused():
            from scipy.optimize import Bounds, minimize

        point = np.zeros(len(self.limits))

        def soft(scaled: np.ndarray, softness: float) -> tuple[float, np.ndarray]:
            if clock.out_of_time():
                raise TimeoutError
            value, slope = self.bound(scaled * self.units, softness * self.money)
            return value / self.money, slope * self.units / self.money

        def keep(scaled: np.ndarray) -> None:
            point[:] = scaled

        steps = max(15, min(150, _WORK // (4 * (self.profits.size + 30 * len(point)))))
        options, box = {"maxfun": steps, "ftol": 1e-11}, Bounds(0, 1e6)
        with suppress(TimeoutError):
            for softness in 5e-2, 5e-3, 5e-4, 5e-5:
                minimize(
                    soft,
                    point.copy(),
                    (softness,),
                    "L-BFGS-B",
                    True,
                    bounds=box,
                    callback=keep,
                    options=options,
                )
        return point * self.units
