"""A hook that walks through many strings which resemble the members in regret and in the room they leave.

Good strings have little regret and nearly fill every resource. A quadratic energy that says so rates each
swap in a few instructions, however many resources there are, and only the strings visited are weighed.
"""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.flood_scan import GENES
from fga_deap.problems.knapsack.auto.flood_steps import Landscape, flood
from fga_deap.problems.knapsack.packing import rooms_of
from fga_deap.problems.knapsack.toolbox import profit
from fga_deap.tools.replacement import selCrowding

_STEPS, _FINDS = 100_000, 30  # of one flood
_WIDE = 256  # resources, which double the cost of a step
FLOOD_STEPS_A_SECOND = 5_000_000
_SET_UP = 3000  # what the Python around it costs, in steps
_AIM = 0.9  # of the members' mean slack
_REGRET = 0.5  # its weight, against that of the slack at the LP's prices
_NOISE = 0.4  # on the logarithm of a regret, so that floods differ in their genes
_TOP = 4000  # the greatest rough number at the start, which leaves their sums room in 16 bits


def _landscape(
    core: Core, start: np.ndarray, active: np.ndarray, room: np.ndarray, rooms: np.ndarray
) -> Landscape:
    """The energy around a `start` that leaves `room`, fitted to the `rooms` that the members leave."""
    packing, resources = core.packing, len(core.prices)
    slack, weights = rooms[:, :resources].astype(float), packing.weights[active, :resources].astype(float)
    weights -= weights.mean(axis=0)  # a swap takes out as many items as it puts in
    usual = slack.mean(axis=0)
    pulls = weights / (slack.var(axis=0) + weights.var(axis=0) + 1)
    pairs = np.einsum("ar,br->ab", pulls, weights)  # BLAS rounds differently on each CPU
    field = pairs.diagonal() * (0.5 - start[active]) - (pulls * (room[:resources] - _AIM * usual)).sum(axis=1)
    unused = (core.prices * packing.units * np.maximum(usual, 1)).sum()
    regret = core.regret[active] * (1 - 2 * packing.reference[active])
    field += _REGRET * np.count_nonzero(core.prices) * regret / (unused or 1)
    np.fill_diagonal(pairs, 0)
    factor, rest = _TOP / max(abs(field).max(), abs(pairs).max(), 1e-9), (0, GENES - len(active))
    return Landscape(
        present=start[active],
        pairs=np.pad(np.rint(pairs * factor).astype(np.int16), rest),
        field=np.pad(np.rint(field * factor).astype(np.int16), rest),
        weights=packing.weights[np.append(active, -1)],
        room=room,
        profits=packing.profits[active],
    )


def _flood_once(core: Core, genes: np.ndarray, scores: np.ndarray) -> tuple[np.ndarray, int]:
    """Feasible strings that beat the worst of the `scores`, found from a random member; and their cost."""
    packing, rng = core.packing, numpy_generator()
    row = int(rng.integers(len(genes)))
    start = (genes[row] != 0).view(np.int8)
    doubt = np.where(start == packing.reference[: len(start)], rng.lognormal(0, _NOISE, len(start)), 1e-9)
    active = (core.regret * doubt).argsort(kind="stable")[:GENES]
    active = active[np.isfinite(core.regret[active])]
    if len(active) < 2:
        return genes[:0], 0
    rooms = rooms_of(genes, packing.weights, packing.reference, packing.room)
    goal = round((scores.min() - scores[row]) * packing.scale) + 1
    cost = 1 + len(core.prices) // _WIDE
    parts, steps = flood(_landscape(core, start, active, rooms[row], rooms), _STEPS // cost, goal, _FINDS)
    finds = np.tile(start, (len(parts), 1))
    finds[:, active] = parts
    return finds, steps * cost


def _flood_batch(
    population: Population, core: Core, effort: int = 100_000, radius: int = 6, after: int = 30
) -> None:
    check_core(core)
    effort, radius = whole_number("effort", effort), whole_number("radius", radius)
    if population.generation is not None and population.generation < whole_number("after", after):
        return
    memory, size, profits = population.memory, len(population), profit.batch  # type: ignore[attr-defined]
    genes = before = core.packing.bits(population.genes)
    scores, credit = profits(genes, core.packing).ravel(), memory.get("flood credit", 0) + effort
    while credit > 0 and not clock.out_of_time():
        finds, steps = _flood_once(core, genes, scores)
        credit -= steps + _SET_UP
        genes, scores = np.vstack((genes, finds)), np.append(scores, profits(finds, core.packing))
        kept = selCrowding.batch(Population(genes, scores, population.species), size, radius)  # type: ignore[attr-defined]
        genes, scores = genes[kept], scores[kept]
    memory["flood credit"] = min(credit, 0)
    if len(rows := (genes != before).any(axis=1).nonzero()[0]):
        population.overwrite(rows, genes[rows])


@with_batch(_flood_batch)
def flood_search(
    population: list[Individual], core: Core, effort: int = 100_000, radius: int = 6, after: int = 30
) -> list[Individual]:
    """Walk by swaps from a random member, and take in the best strings met as `selCrowding` would, in place.

    A walk has up to 100,000 steps. A call spends `effort` steps on average; our loops begin `after` so many
    generations.
    """
    evaluated(population)
    return revise(_flood_batch, population, core, effort, radius, after)
