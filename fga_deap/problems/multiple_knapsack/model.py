"""The multiple knapsack as an integer programme."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.rules.milp import optimise
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.rows import Rows


def useful_pairs(problem: MultipleKnapsackData) -> np.ndarray:
    """Where each item is allowed, and earns something or could help to keep a rule or a limit; k x n."""
    helps = problem.weight_table.min(axis=0) < 0
    for rows in problem.rulebook.rows():
        helps[rows.columns[rows.values < 0]] = True
    useful = (problem.profits > 0) | helps
    return useful if problem.allowed is None else useful & problem.allowed


@dataclass(frozen=True, eq=False)
class Pairs:
    """The model's variables: whether each item is packed, then each of these `items` in its knapsack."""

    problem: MultipleKnapsackData
    knapsacks: np.ndarray
    items: np.ndarray

    def genes(self, x: np.ndarray) -> np.ndarray:
        """Each item's knapsack, or -1."""
        places = np.full(self.problem.profits.shape[1], -1, np.int16)
        chosen = np.flatnonzero(x[len(places) :])
        places[self.items[chosen]] = self.knapsacks[chosen]
        return places

    def from_genes(self, places: np.ndarray) -> np.ndarray:
        """The variables for each item's knapsack or -1. An item in a place of no use is left out."""
        chosen = places[self.items] == self.knapsacks
        return np.concatenate([np.bincount(self.items[chosen], minlength=len(places)), chosen])

    def solution(self, x: np.ndarray) -> list[int | None]:
        """The solution that the variables stand for."""
        return solution_of(self.problem, self.genes(x), losses=True)

    def variables(self, solution: list[int | None]) -> np.ndarray:
        """The variables of a solution."""
        return self.from_genes(self.problem.places(solution))


def pairs_of(problem: MultipleKnapsackData) -> Pairs:
    """The variables of the problem's model."""
    knapsacks, items = np.nonzero(useful_pairs(problem))
    return Pairs(problem, knapsacks, items)


def model_of(problem: MultipleKnapsackData) -> Model:
    """The model. Its last three blocks of rows are the rules' two and the capacities."""
    pairs, count = pairs_of(problem), problem.profits.shape[1]
    packed, placed = np.arange(count), count + np.arange(len(pairs.items))
    signs = np.repeat([-1, 1], [count, len(placed)])
    once = Rows.of(
        np.append(packed, pairs.items), np.append(packed, placed), signs, np.zeros(count, int), equal=True
    )
    # That an item may go nowhere is a statement of its own, which a clash can name.
    barred = np.zeros(count, bool) if problem.allowed is None else ~problem.allowed.any(axis=0)
    nowhere = Rows.of(packed, packed, 1, np.zeros(count, int), partial(_say_barred, problem))
    capacities = problem.capacity_rows(pairs.knapsacks, pairs.items, placed)
    rows = [
        once.take(packed[~barred]),
        nowhere.take(packed[barred]),
        *problem.rulebook.rows(),
        capacities,
    ]
    objective = np.pad(problem.profits[pairs.knapsacks, pairs.items], (count, 0))
    members = placed if len(problem.distinct_profits) > 1 else packed
    return Model(objective, True, rows, pairs.solution, pairs.variables, members)


def _say_barred(problem: MultipleKnapsackData, item: int) -> str:
    return f"{problem.rulebook.members.called(item)} is allowed in no knapsack"


def solution_of(problem: MultipleKnapsackData, places: np.ndarray, losses: bool = False) -> list[int | None]:
    """Each item's knapsack or None, less those that earn 0, or with `losses` less, and that nothing needs."""
    packed: Any = places >= 0
    items = np.flatnonzero(packed)
    profits = np.ones(len(places))
    profits[items] = problem.profits[places[items], items]
    idle = profits <= 0 if losses else profits == 0
    if idle.any():
        rows = [*problem.rulebook.rows(), problem.capacity_rows(places[items].astype(np.int64), items, items)]
        fewest = Model(idle.astype(np.int64), False, rows, list, np.array, items)
        if fewest.holds(packed):
            with clock.allowance(1.0):
                packed = optimise(fewest, packed, packed & ~idle, packed, nodes=100).x
    kept: Any = np.where(packed, places, -1).tolist()
    return [None if place < 0 else place for place in kept]
