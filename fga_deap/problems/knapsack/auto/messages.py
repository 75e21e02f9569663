"""Max-sum message passing for a sparse knapsack, with reinforcement.

Each resource solves a knapsack of its own, on what its items are worth to the others, and tells each item
what its place there costs. Unlike the LP's prices, these tolls know which items fit together. An item's
belief is its profit less its tolls; beliefs feed on themselves more with each sweep, until all agree.
"""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.groups import Links, links_of, sort_groups
from fga_deap.problems.knapsack.toolbox import repair

_CELLS = 4096  # of a resource's table; weights are rounded to suit
_MOST_CELLS = 2**24  # in all its rows
_AFRESH, _PULLS = 0.15, (0.01, 0.07)
_UNIT = 2**12  # the median profit
_SURE, _NEVER = 2**24, 2**29  # the strongest belief, and the loss of what cannot be done


@kernel
def _relax(before: np.ndarray, shifted: np.ndarray, loss: np.int32, after: np.ndarray) -> None:
    for cell in range(len(after)):
        after[cell] = min(before[cell], np.int32(shifted[cell] + loss))


@kernel
def _least_sum(first: np.ndarray, second: np.ndarray) -> int:
    least = np.int32(_NEVER)
    for cell in range(len(first)):
        least = min(least, np.int32(first[cell] + second[cell]))
    return np.int64(least)  # type: ignore[return-value]


@kernel
def _tolls(weights: np.ndarray, room: int, worth: np.ndarray, table: np.ndarray, tolls: np.ndarray) -> None:
    """What each item's place costs the others, if all of some `worth` come in and the least is given up."""
    excess, heaviest = -room, 0
    for item, weight in enumerate(weights):
        excess, heaviest = excess + weight * (worth[item] > 0), max(heaviest, weight)
    grain = max(0, excess + heaviest) // (table.shape[1] - 2) + 1
    need, top = max(0, -(-excess // grain)), max(0, -(-(excess + heaviest) // grain)) + 1
    # Row i + 3 has the least loss that frees each amount among the first i wanted items. Rows 1 and 2 take
    # turns to hold the same for the last items, backwards from `need`. Row 0 is zeros.
    row = 3
    for cell in range(top):
        table[row, cell], table[1, cell] = _NEVER * (cell > 0), _NEVER * (cell < need)
    for item, weight in enumerate(weights):
        if worth[item] > 0:
            size, old, new = min(weight // grain, top), table[row], table[row + 1]
            _relax(old, table[0], worth[item], new[:size])
            _relax(old[size:], old, worth[item], new[size:top])
            row += 1
    everyone, turn = table[row], 1
    for item in range(len(weights) - 1, -1, -1):
        if worth[item] <= 0:
            tolls[item] = everyone[max(0, -(-(excess + weights[item]) // grain))] - everyone[need]
            continue
        row -= 1
        size, old, new = min(weights[item] // grain, need), table[turn], table[3 - turn]
        rest = need + 1 - size
        tolls[item] = _least_sum(table[row, : need + 1], old) - _least_sum(table[row, :rest], old[size:])
        _relax(old, old[size:], worth[item], new[:rest])
        _relax(old[rest:], table[0], worth[item], new[rest : need + 1])
        turn = 3 - turn


@kernel
def _sweep(
    head: np.ndarray,
    users: np.ndarray,
    weights: np.ndarray,
    rooms: np.ndarray,
    order: np.ndarray,
    beliefs: np.ndarray,
    tolls: np.ndarray,
    table: np.ndarray,
) -> None:
    worth, fresh = np.empty(len(table), np.int32), np.empty(len(table), np.int64)
    for resource in order:
        start, end = head[resource], head[resource + 1]
        for link in range(start, end):
            worth[link - start] = min(max(beliefs[users[link]] + tolls[link], 0), _SURE)
        _tolls(weights[start:end], rooms[resource], worth, table, fresh)
        for link in range(start, end):
            change = (min(fresh[link - start], 2 * _SURE) - tolls[link]) / 2
            tolls[link] += change
            beliefs[users[link]] -= change


@kernel
def _first_fit(links: Links, order: np.ndarray, room: np.ndarray, string: np.ndarray) -> None:
    for gene in order:
        fits = True
        for link in range(links.first[gene], links.first[gene + 1]):
            fits &= links.amounts[link] <= room[links.resources[link]]
        string[gene] = fits
        for link in range(links.first[gene], links.first[gene + 1]):
            room[links.resources[link]] -= links.amounts[link] * fits


def _agree(core: Core, string: np.ndarray, pull: float, sweeps: int) -> None:
    """Improve a feasible string in place; beliefs start with a `pull` towards it, in median profits."""
    packing, links, rng, resources = core.packing, links_of(core), numpy_generator(), len(core.prices)
    owners = np.arange(resources).repeat(np.diff(links.head))
    weights = packing.weights[links.users, owners].astype(np.int64)
    rooms, factor = (
        packing.empty_room[:resources].astype(np.int64),
        _UNIT / max(1, np.median(packing.profits[:-1])),
    )
    tolls = factor * packing.scale * (core.prices * packing.units)[owners] * weights
    beliefs = factor * packing.profits[:-1] - np.bincount(links.users, tolls, packing.length)
    beliefs += _UNIT * (pull * (2 * string - 1) + 0.002 * rng.normal(size=packing.length))
    rows = np.diff(links.head).max() + 4
    table, trial = np.zeros((rows, min(_CELLS, 4 + _MOST_CELLS // rows)), np.int32), string.copy()
    for growth in np.linspace(0, rng.uniform(2, 5) / sweeps, sweeps):
        if clock.out_of_time():
            break
        _sweep(links.head, links.users, weights, rooms, rng.permutation(resources), beliefs, tolls, table)
        _first_fit(links, (-beliefs).argsort(kind="stable"), rooms.copy(), trial)
        sort_groups(links, packing.profits, string, trial)
        beliefs *= 1 + growth


def _messages_batch(population: Population, core: Core, effort: int = 30_000, sweeps: int = 60) -> None:
    check_core(core)
    packing, memory, sweeps = core.packing, population.memory, whole_number("sweeps", sweeps, 1)
    credit = memory["message credit"] = memory.get("message credit", 0) + whole_number("effort", effort)
    if credit <= 0 or population.proved or population.generation in (1, 2):  # small problems end by then
        return
    genes, rng = packing.bits(population.genes), numpy_generator()
    row = (-population.scores).argsort(kind="stable")[int(len(genes) * rng.random() ** 2)]
    string, afresh = genes[row, None].copy(), "messages passed" not in memory or rng.random() < _AFRESH
    if afresh:
        row, string[:] = population.scores.argmin(), 0
    repair.batch(string, packing, refill=False)  # type: ignore[attr-defined]
    _agree(core, string[0], 0 if afresh else rng.uniform(*_PULLS), sweeps)
    memory["message credit"], memory["messages passed"] = credit - sweeps * len(links_of(core).users), 1
    if not (genes == string).all(axis=1).any():
        population.overwrite(np.array([row]), string)


@with_batch(_messages_batch)
def pass_messages(
    population: list[Individual], core: Core, effort: int = 30_000, sweeps: int = 60
) -> list[Individual]:
    """For sparse problems: let the resources agree on a string, by so many `sweeps` of max-sum messages.

    They start near a good member and improve it, or start afresh and replace the worst, in place. Our loops
    send `effort` messages a generation on average. Called on a list it acts once.
    """
    evaluated(population)
    return revise(_messages_batch, population, core, effort, sweeps)
