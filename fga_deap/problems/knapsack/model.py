"""A knapsack as an integer programme."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fga_deap.base import decimals
from fga_deap.problems.knapsack import first_order
from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.knapsack.quantities import listed, units_of, within_reach
from fga_deap.problems.rules.bound import Relaxed, relax
from fga_deap.problems.rules.members import Members
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.rows import Rows


def model_of(problem: KnapsackData) -> Model:
    """Variable j is the units of item j. After those, each of the `counted` items has one for being chosen.

    The blocks of rows are the capacities, the rules' logic, their totals, and the links of those variables.
    """
    count, most, items = len(problem.profits), most_of(problem), counted(problem)
    chosen, rows = np.arange(count), np.arange(len(items))
    chosen[items] = flags = count + rows
    links = Rows.of(
        np.concatenate([rows, rows, rows + len(rows), rows + len(rows)]),
        np.concatenate([items, flags, items, flags]),
        np.concatenate([np.ones_like(rows), -most[items], -np.ones_like(rows), np.ones_like(rows)]),
        np.zeros(2 * len(rows), np.int64),
    )
    capacities = Rows.dense(problem.weights, problem.capacities, partial(_say_capacity, problem))
    return Model(
        objective=np.pad(problem.profits, (0, len(items))),
        maximise=True,
        rows=[capacities, *problem.rulebook.rows(chosen, np.arange(count)), links],
        solution=partial(_solution, count),
        variables=partial(_variables, problem, items),
        members=np.arange(count),
        most=np.pad(most, (0, len(items)), constant_values=1),
    )


def relax_model(model: Model) -> Relaxed:
    """The LP of a knapsack's model; of a large one, roughly."""
    return relax(model, 0.3, first_order.maximise)


def most_of(problem: KnapsackData) -> np.ndarray:
    """The most units of each item that need be thought of."""
    if problem.quantities is None:
        return np.ones(len(problem.profits), np.int64)
    return within_reach(problem.quantities, problem.weights, problem.capacities)


def counted(problem: KnapsackData) -> np.ndarray:
    """The items with several units that some rule counts once."""
    named = np.bincount(problem.rulebook.logic.columns, minlength=len(problem.profits)) > 0
    return np.flatnonzero(named & (most_of(problem) > 1))


def _solution(count: int, x: np.ndarray) -> list[int]:
    return listed(x[:count])


def _variables(problem: KnapsackData, items: np.ndarray, solution: Sequence[int]) -> np.ndarray:
    units = units_of(solution, problem.quantities, len(problem.profits))
    return np.concatenate([units, units[items] > 0])


def _say_capacity(problem: KnapsackData, row: int) -> str:
    resource = Members(len(problem.capacities), problem.resources, "resource").called(row)
    return f"{resource} is at most {decimals.plain(decimals.as_typed(problem.capacities[row].item()))}"
