"""A solution in the user's own terms: names, loads, and who is served from where.

The summary, the JSON and the CSV all show these same figures.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.base import decimals
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.multiple_knapsack.problem import MultipleKnapsack
from fga_deap.problems.pmedian.problem import PMedian
from fga_deap.problems.problem import Problem

Record = dict[str, Any]
Details = dict[str, list[Record]]


def details(problem: Problem, solution: Sequence[Any]) -> Details:
    """Two lists of records. Each record has a 0-based `index` and a `name`, which is None if unknown."""
    if isinstance(problem, Knapsack):
        return problem.details(solution)
    if isinstance(problem, MultipleKnapsack):
        return _multiple_knapsack(problem, solution)
    assert isinstance(problem, PMedian)
    return _pmedian(problem, solution)


def _multiple_knapsack(problem: MultipleKnapsack, places: Sequence[int | None]) -> Details:
    loads = problem.loads(places)
    return {
        "knapsacks": [
            _record(index, problem.knapsacks, load=load, capacity=problem.capacities[index])
            for index, load in enumerate(loads)
        ],
        "items": [
            _record(
                item,
                problem.names,
                knapsack=place,
                profit=None if place is None else problem.profits[place, item],
                weight=problem.weights[item],
            )
            for item, place in enumerate(places)
        ],
    }


def _pmedian(problem: PMedian, sites: Sequence[int]) -> Details:
    nearest, distances = problem.assignment(sites)
    records = []
    for site in sites:
        served = np.flatnonzero(nearest == site)
        demand = decimals.plain(decimals.total(problem.demand[served]))
        farthest = distances[served].max(initial=0)
        records.append(_record(site, problem.names, customers=len(served), demand=demand, farthest=farthest))
    return {
        "sites": records,
        "customers": [
            _record(index, problem.customers, site=site, distance=distance, demand=demand)
            for index, (site, distance, demand) in enumerate(
                zip(nearest, distances, problem.demand, strict=True)
            )
        ],
    }


def _record(index: int, names: Sequence[str] | None, **figures: Any) -> Record:
    plain = {key: _plain(value) for key, value in figures.items()}
    return {"index": int(index), "name": names[index] if names else None, **plain}


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() else value
