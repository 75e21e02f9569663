"""Bit strings without repair: the penalty of Yang, Wang and Yang, section 5.1."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import as_row, population_of, with_batch
from fga_deap.base.individuals import Bits, Individual
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.packing import Packing, profits_of, rooms_of
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation
from fga_deap.problems.knapsack.toolbox import by_utility, decode, repair


def _coin_flips_batch(count: int, length: int) -> np.ndarray:
    return numpy_generator().integers(0, 2, (count, length), np.int8)


@with_batch(_coin_flips_batch)
def coin_flips(length: int) -> Bits:
    """A new string of random bits."""
    return Bits(_coin_flips_batch(1, length)[0].tolist())


def _rooms(genes: np.ndarray, packing: Packing) -> np.ndarray:
    rooms = rooms_of(packing.bits(genes), packing.weights, packing.reference, packing.room)
    return rooms[:, : len(packing.units)]


def _feasible_batch(genes: np.ndarray, packing: Packing) -> np.ndarray:
    return _rooms(genes, packing).min(axis=1) >= 0


@with_batch(_feasible_batch)
def feasible(individual: Individual, packing: Packing) -> bool:
    """Whether the string keeps within every capacity."""
    return _feasible_batch(as_row(individual), packing).item()


def _penalised_batch(genes: np.ndarray, packing: Packing, diff: float) -> np.ndarray:
    rooms = _rooms(genes, packing)
    dist = np.abs(rooms) @ packing.units * (rooms < 0).any(axis=1)
    return profits_of(packing.bits(genes), packing.profits, packing.reference, packing.scale) * (
        1 - dist / diff
    )


@with_batch(_penalised_batch)
def penalised(individual: Individual, packing: Packing, diff: float) -> tuple[float]:
    """The profit f; if infeasible, f (1 - dist / diff), where dist sums |load - capacity| over all resources.

    The paper also divides by the number of resources, which changes no selection.
    """
    return (_penalised_batch(as_row(individual), packing, diff).item(),)


def decode_or_repair(individual: Individual, packing: Packing, ranked: Packing) -> list[int]:
    """The items of a feasible string; of any other, those after Chu and Beasley's repair."""
    if feasible(individual, packing):
        return decode(individual, packing)
    return decode(repair(as_row(individual)[0, ranked.items], ranked)[0], ranked)


def penalty_toolbox(problem: Knapsack, relaxation: Relaxation) -> Toolbox:
    """A toolbox with the genes in the order of the items, `feasible`, and no `repair`."""
    packing = Packing.of(problem, np.arange(len(problem.profits)))
    capacities, totals = problem.capacities.astype(np.float64), problem.weights.sum(axis=1, dtype=np.float64)
    diff = float(min(capacities.sum(), np.abs(totals - capacities).sum())) or 1.0
    toolbox = Toolbox()
    toolbox.register("individual", coin_flips, length=len(problem.profits))
    toolbox.register("population", population_of, Bits, toolbox.individual)
    toolbox.register("evaluate", penalised, packing=packing, diff=diff)
    toolbox.register("feasible", feasible, packing=packing)
    toolbox.register("decode", decode_or_repair, packing=packing, ranked=by_utility(problem, relaxation))
    return toolbox
