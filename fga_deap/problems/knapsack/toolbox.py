"""Toolbox functions for bit strings: Chu and Beasley's start and repair, and the profit."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import as_row, population_of, rewrite, with_batch
from fga_deap.base.individuals import Bits, Individual
from fga_deap.base.rng import streams
from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.knapsack.packing import Packing, profits_of, random_first_fit, repair_rows
from fga_deap.problems.knapsack.relaxation import Relaxation, relax


def _first_fit_batch(count: int, packing: Packing) -> np.ndarray:
    return random_first_fit(packing.weights, packing.empty_room, streams(count))


@with_batch(_first_fit_batch)
def first_fit(packing: Packing) -> Bits:
    """A new string: the items are tried in random order, and each that fits is taken."""
    return Bits(_first_fit_batch(1, packing)[0].tolist())


def _repair_batch(genes: np.ndarray, packing: Packing, refill: bool = True) -> None:
    with packing.editing(genes) as bits:
        repair_rows(bits, packing.weights, packing.reference, packing.room, refill)


@with_batch(_repair_batch)
def repair(individual: Individual, packing: Packing, refill: bool = True) -> tuple[Individual]:
    """Drop the last items until the rest fit; then, if `refill`, add each that fits, first to last."""
    return rewrite(_repair_batch, individual, packing, refill)


def _feasible_part(genes: np.ndarray, packing: Packing) -> np.ndarray:
    bits = packing.bits(genes).copy()
    _repair_batch(bits, packing, refill=False)
    return bits


def _profit_batch(genes: np.ndarray, packing: Packing, repaired: bool = False) -> np.ndarray:
    bits = packing.bits(genes) if repaired else _feasible_part(genes, packing)
    return profits_of(bits, packing.profits, packing.reference, packing.scale)


@with_batch(_profit_batch)
def profit(individual: Individual, packing: Packing, repaired: bool = False) -> tuple[float]:
    """The profit of what `decode` gives. With `repaired`, the string is trusted to fit, which is faster."""
    return (_profit_batch(as_row(individual), packing, repaired).item(),)


def decode(individual: Individual, packing: Packing) -> list[int]:
    """The sorted items of a string; of an overfull one, those that remain once the last are dropped."""
    return packing.solution(_feasible_part(as_row(individual), packing)[0])


def packing_toolbox(packing: Packing) -> Toolbox:
    """The toolbox of a packing whose genes stand in falling order of utility."""
    toolbox = Toolbox()
    toolbox.register("individual", first_fit, packing=packing)
    toolbox.register("population", population_of, Bits, toolbox.individual)
    toolbox.register("evaluate", profit, packing=packing)
    toolbox.register("repair", repair, packing=packing)
    toolbox.register("decode", decode, packing=packing)
    return toolbox


def by_utility(problem: KnapsackData, relaxation: Relaxation) -> Packing:
    """All items, most useful first. The reference is the LP's string, as good ones are near."""
    return Packing.of(problem, (-relaxation.utility).argsort(kind="stable"), relaxation.x > 1 - 1e-9)


def bit_toolbox(problem: KnapsackData, relaxation: Relaxation | None = None) -> Toolbox:
    """The toolbox with a gene for every item."""
    return packing_toolbox(by_utility(problem, relaxation or relax(problem)))
