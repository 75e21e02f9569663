"""Branch and bound for small instances, as a hook that improves a population or proves its best optimal."""

import math
from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import revise, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.multiple_knapsack.assignment import places_of, unload
from fga_deap.problems.multiple_knapsack.auto.guide import Guide, check_guide
from fga_deap.problems.multiple_knapsack.auto.lagrangian import Tables, tighten

MOST_PAIRS = 4000  # of an item and a knapsack
_LAST_GENERATION = 1024
_AT_ONCE = 2_000_000  # branches between two looks at the clock
_CELLS_A_BRANCH = 20  # table cells that take as long to fill as a branch takes to weigh


class _Tree(NamedTuple):
    """A depth-first search that can pause. Item i is decided at depth i; its last branch leaves it out."""

    bounds: np.ndarray  # of the branches not yet taken
    path: np.ndarray
    room: np.ndarray
    values: np.ndarray  # on the way down
    best: np.ndarray


@kernel
def _search(
    tree: _Tree,
    profits: np.ndarray,
    weights: np.ndarray,
    tables: Tables,
    alike: bool,
    depth: int,
    needed: int,
    nodes: int,
) -> tuple[int, int, int]:
    """Look for a profit of `needed` or more. Returns the new depth (-1 once done), `needed` and `nodes`."""
    bounds, path, room, values, best = tree
    gains, rows, fees, shift = tables
    count = len(room)
    while depth >= 0 and nodes > 0:
        if depth == len(weights):
            if values[depth] >= needed:
                needed = values[depth] + 1
                for item in range(depth):
                    best[item] = path[item] if path[item] < count else -1
            depth -= 1
            continue
        weight, branch = weights[depth], path[depth]
        if branch < 0:  # a new node
            nodes -= 1
            bound = values[depth] + fees[depth + 1]
            for knapsack in range(count):
                row, left = rows[depth + 1, knapsack], room[knapsack]
                bound += gains[row, left >> shift]
                bounds[depth, knapsack] = -np.inf
                if weight <= left:
                    loss = gains[row, left >> shift] - gains[row, (left - weight) >> shift]
                    bounds[depth, knapsack] = profits[depth, knapsack] - loss
                    for twin in range(knapsack if alike else 0):
                        if room[twin] == left:
                            bounds[depth, knapsack] = -np.inf
            for knapsack in range(count):
                bounds[depth, knapsack] += bound
            bounds[depth, count] = bound
        elif branch < count:
            room[branch] += weight
        branch = count
        for knapsack in range(count):
            if bounds[depth, knapsack] > bounds[depth, branch]:
                branch = knapsack
        if bounds[depth, branch] < needed * (1 - 1e-12):
            depth -= 1
            continue
        bounds[depth, branch], path[depth], values[depth + 1] = -np.inf, branch, values[depth]
        if branch < count:
            room[branch] -= weight
            values[depth + 1] += profits[depth, branch]
        depth += 1
        path[depth] = -1
    return depth, needed, nodes


def search_exactly(guide: Guide, known: int, branches: int) -> tuple[np.ndarray | None, bool]:
    """A solution above `known`, in the packing's units, if one is found; and whether there is none better."""
    packing, capacities = guide.packing, guide.packing.capacities
    order = np.argsort(-packing.weights, kind="stable")
    weights, items, count = packing.weights[order], len(order), len(capacities)
    profits = np.ascontiguousarray(np.where(weights[:, None] <= capacities, packing.profits.T[order], -1))
    bound, tables = tighten(
        profits, weights, capacities, guide.earnings[order], known, branches * _CELLS_A_BRANCH
    )
    found, nodes, alike = None, branches // (count + 4), len(packing.profits) == 1
    # A high aim prunes hard, and whatever it finds is the optimum: lower it by stages.
    for aim in sorted(
        {max(known + 1, math.ceil(known + (bound - known) * share)) for share in (0.6, 0.4, 0.2, 0)}
    )[::-1]:
        path, values, best = np.full(items + 1, -1), np.zeros(items + 1, np.int64), np.empty(items, np.int16)
        tree = _Tree(np.empty((items, count + 1)), path, capacities.copy(), values, best)
        depth, needed = 0, aim
        while depth >= 0 and nodes > 0 and not clock.out_of_time():
            allowed = min(nodes, _AT_ONCE // (count * (count if alike else 1) + 4) + 1)
            depth, needed, left = _search(tree, profits, weights, tables, alike, depth, needed, allowed)
            nodes -= allowed - left
        if needed > aim:
            found = best[np.argsort(order)]
        if needed > aim or depth >= 0:
            break
    return found, depth < 0


def _prove_batch(population: Population, guide: Guide, branches: int = 100_000) -> None:
    check_guide(guide)
    packing, branches = guide.packing, whole_number("branches", branches, 1)
    generation = 64 if population.generation is None else population.generation
    due = 0 < generation <= _LAST_GENERATION and generation & (generation - 1) == 0
    if not due or len(packing.weights) * len(packing.capacities) > MOST_PAIRS:
        return
    room = np.empty_like(packing.capacities)
    values = [unload(row, packing, room) for row in places_of(population.genes, packing)]
    found, complete = search_exactly(guide, max(values), branches * generation)
    if found is not None:
        population.overwrite(np.array([np.argmin(values)]), found[None])
    # Past 2 ** 52, a fitness could not tell the optimum from its neighbours.
    population.proved |= complete and packing.exact and guide.bound * packing.scale < 2**52


@with_batch(_prove_batch)
def branch_and_bound(population: list[Individual], guide: Guide, branches: int = 100_000) -> list[Individual]:
    """Search exactly for a better solution, to replace the worst; in our loops, a proof ends the run.

    It acts on up to 4,000 pairs of an item and a knapsack, in generations 1, 2, 4, ..., 1024, and gives up
    after `branches` times the generation. Called on a list it acts as in generation 64.
    """
    return revise(_prove_batch, population, guide, branches)
