"""The direct encoding under rules. An infeasible individual ranks below every feasible one."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import as_row, population_of, rewrite, with_batch
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import numpy_generator, seeded
from fga_deap.problems.exact import solve_whole
from fga_deap.problems.multiple_knapsack.assignment import Places
from fga_deap.problems.multiple_knapsack.data import MultipleKnapsackData
from fga_deap.problems.multiple_knapsack.model import solution_of
from fga_deap.problems.multiple_knapsack.ruled.annealing import anneal_batch, open_places
from fga_deap.problems.multiple_knapsack.ruled.fleet import Fleet, fleet_of
from fga_deap.problems.multiple_knapsack.ruled.loading import (
    BROKEN,
    PROFIT,
    Loading,
    empty_loading,
    load,
    move,
    objections,
)

_ANCHOR_SECONDS = 20.0


def _judged(genes: np.ndarray, fleet: Fleet) -> tuple[np.ndarray, np.ndarray]:
    """Each row's fitness, and whether it is feasible."""
    loading, values, sound = empty_loading(fleet), np.empty(len(genes)), np.empty(len(genes), bool)
    for row, places in enumerate(open_places(genes, fleet)):
        load(loading, fleet, places)
        sound[row] = loading.counts[BROKEN] == 0
        values[row] = loading.counts[PROFIT] / fleet.scale if sound[row] else loading.excess[0]
    if not sound.all():
        worst = fleet.profits.min(axis=0).clip(max=0).sum() / fleet.scale
        values[~sound] = (worst - 1) * (1.01 + values[~sound])
    return values, sound


def _evaluate_batch(genes: np.ndarray, fleet: Fleet) -> np.ndarray:
    return _judged(genes, fleet)[0]


@with_batch(_evaluate_batch)
def evaluate(individual: Individual, fleet: Fleet) -> tuple[float]:
    """The profit if it is feasible; else a negative number below any profit, the lower the more is broken."""
    return (float(_evaluate_batch(as_row(individual), fleet)[0]),)


def _feasible_batch(genes: np.ndarray, fleet: Fleet) -> np.ndarray:
    return _judged(genes, fleet)[1]


@with_batch(_feasible_batch)
def feasible(individual: Individual, fleet: Fleet) -> bool:
    """Whether what `decode` gives keeps every limit and rule."""
    return bool(_feasible_batch(as_row(individual), fleet)[0])


def decode(individual: Individual, fleet: Fleet, problem: MultipleKnapsackData) -> list[int | None]:
    """Each item's knapsack or None. An item is left out where it may not go, or earns 0 and is not needed."""
    return solution_of(problem, open_places(as_row(individual), fleet)[0])


def _repair_batch(genes: np.ndarray, fleet: Fleet, anchor: np.ndarray | None = None) -> None:
    anneal_batch(genes, fleet, steps=2 * len(fleet.prices), heat=1e-9)
    if anchor is not None:
        genes[~_feasible_batch(genes, fleet)] = anchor


@with_batch(_repair_batch)
def repair(individual: Individual, fleet: Fleet, anchor: np.ndarray | None = None) -> tuple[Individual]:
    """Mend what is broken, and refill some knapsacks. One that cannot be mended becomes the `anchor`."""
    return rewrite(_repair_batch, individual, fleet, anchor)


@bare_kernel
def _pack(loading: Loading, fleet: Fleet, places: np.ndarray, order: np.ndarray) -> None:
    load(loading, fleet, places)
    for item in order:
        most, best = -np.inf, -1
        for knapsack in range(len(fleet.prices)):
            fits = (
                fleet.earnings[knapsack, item] > most and fleet.profits[knapsack, item] > fleet.charges[item]
            )
            for resource in range(fleet.prices.shape[1]):
                fits &= fleet.weights[item, resource] <= loading.room[knapsack, resource]
            if fits:
                most, best = fleet.earnings[knapsack, item], knapsack
        if best >= 0 and (fleet.charges[item] == -np.inf or objections(loading, fleet, item) == 0):
            move(loading, fleet, item, best)
            places[item] = best


def _priced_batch(count: int, fleet: Fleet) -> np.ndarray:
    places, loading = np.full((count, len(fleet.weights)), -1, np.int16), empty_loading(fleet)
    bulk = np.abs(fleet.weights) @ fleet.shares[: fleet.prices.shape[1]] + 1e-9
    merit = fleet.earnings.max(axis=0).clip(-1e200) - fleet.charges.clip(-1e100)
    for row in range(count):
        if row and clock.out_of_time():
            places[row] = places[0]
        else:
            order = np.argsort(-merit / bulk * numpy_generator().uniform(0.5, 1.5, len(bulk)), kind="stable")
            _pack(loading, fleet, places[row], order)
    return places


def _individual_batch(count: int, fleet: Fleet, anchor: np.ndarray | None = None) -> np.ndarray:
    places = _priced_batch(count, fleet)
    for row in np.flatnonzero(~_feasible_batch(places, fleet)):
        _repair_batch(places[row : row + 1], fleet, anchor)
    return places


@with_batch(_individual_batch)
def individual(fleet: Fleet, anchor: np.ndarray | None = None) -> Places:
    """Items in roughly the LP's order, each where it earns most and breaks nothing; then repaired."""
    return Places(_individual_batch(1, fleet, anchor)[0].tolist())


def ruled_toolbox(problem: MultipleKnapsackData, fleet: Fleet, anchor: np.ndarray | None = None) -> Toolbox:
    """A toolbox with `individual`, `population`, `evaluate`, `feasible`, `repair` and `decode`."""
    toolbox = Toolbox()
    for function in individual, repair:
        toolbox.register(function.__name__, function, fleet=fleet, anchor=anchor)
    toolbox.register("population", population_of, Places, toolbox.individual)
    toolbox.register("evaluate", evaluate, fleet=fleet)
    toolbox.register("feasible", feasible, fleet=fleet)
    toolbox.register("decode", decode, fleet=fleet, problem=problem)
    return toolbox


def anchored_toolbox(problem: MultipleKnapsackData) -> Toolbox:
    """A toolbox whose `individual` and `repair` give feasible individuals, if any can be found."""
    fleet = fleet_of(problem)
    with seeded(0):
        anchor = _individual_batch(1, fleet)
    if _feasible_batch(anchor, fleet)[0]:
        return ruled_toolbox(problem, fleet, anchor[0])
    solution = solve_whole(problem, min(_ANCHOR_SECONDS, clock.remaining() / 2), first=True).solution
    return ruled_toolbox(problem, fleet, solution and problem.places(solution))
