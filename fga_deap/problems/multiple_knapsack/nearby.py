"""Answers one step from a given one, from which the alternatives to a large problem are drawn."""

from collections.abc import Iterator, Sequence

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.model import solution_of


def swapped_items(
    problem: MultipleKnapsackData, solution: Sequence[int | None]
) -> Iterator[list[int | None]]:
    """The solution with a packed item replaced by the best left out that fits; the least loss first."""
    places, weights = problem.places(solution), problem.weight_table.astype(np.float64)
    swaps = []
    for knapsack, capacities in enumerate(problem.capacity_table):
        inside, profits = np.flatnonzero(places == knapsack), problem.profits[knapsack]
        wanted = (
            (places < 0) & (profits > 0) & (True if problem.allowed is None else problem.allowed[knapsack])
        )
        outside = np.flatnonzero(wanted)[np.argsort(-profits[wanted], kind="stable")]
        sizes, room = weights[:, outside], capacities - weights[:, inside].sum(axis=1)
        for item in inside.tolist():
            if clock.out_of_time():
                break
            for other in outside[(sizes <= (room + weights[:, item])[:, None]).all(axis=0)][:1].tolist():
                swaps.append((profits[item] - profits[other], item, other))
    for _, item, other in sorted(swaps):
        changed = list(solution)
        changed[item], changed[other] = None, solution[item]
        yield solution_of(problem, problem.places(changed), losses=True)
