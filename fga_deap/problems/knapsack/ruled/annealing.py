"""Simulated annealing where conflicts are so many that the LP says little.

A move takes an item and drops its rivals. Dense rows are priced, as in an augmented Lagrangian, so their
loads drift about their limits. Each gene's gain net of its rivals is kept up to date, which turns most
moves down at a glance.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import below, streams
from fga_deap.problems.knapsack.ruled.coding import Coding, check_coding
from fga_deap.problems.knapsack.ruled.moves import MOVED, State, System, load, move, new_state, store, undo
from fga_deap.problems.knapsack.ruled.toolbox import measure, mend

_DRAWS = 4096
_EXPONENTIAL = (
    np.random.default_rng(0).permutation(-np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)).astype(np.float32)
)
_LARGEST_GROUP = 32  # of rivals
_MOST_RIVALS = 20_000_000
_MOST_WORK = 30  # rows that moves may touch, for each gene of a sweep
_STAGES = 40
_FIRST_RATE, _LAST_RATE = 1e-2, 1e-3  # of moves that lose, among all that are tried
_DRIFT = 2.0  # usual weights by which a load strays


class Oven(NamedTuple):
    """Gene g excludes `rivals[first[g] : first[g + 1]]`. The other arrays are those of one stage."""

    first: np.ndarray
    rivals: np.ndarray
    prices: np.ndarray
    stiffness: np.ndarray  # how fast each price rises with the load
    drift: np.ndarray  # the mean overload
    worth: np.ndarray
    net: np.ndarray
    allowances: np.ndarray
    record: np.ndarray


@lru_cache(1)
def rivals_of(coding: Coding) -> tuple[np.ndarray, np.ndarray]:
    """The `first` and `rivals` of an oven: from each small group of which at most one is chosen."""
    system = coding.system
    rows = csr_array((system.values, system.members, system.head), (len(system.slack), coding.length))
    limits, lengths = system.slack + rows @ system.reference[: coding.length], np.diff(system.head)
    cliques = rows[(limits == 1) & ((rows == 1).sum(axis=1) == lengths) & (lengths <= _LARGEST_GROUP)]
    pairs = (cliques.T @ cliques).tocoo()
    apart = pairs.row != pairs.col
    graph = csr_array((pairs.data[apart], (pairs.row[apart], pairs.col[apart])), pairs.shape)
    # The further units of an item go with its first, unless there are too many such pairs.
    items, runs = coding.pieces.items, np.bincount(coding.pieces.items, minlength=coding.length)
    if runs.max() > 1 and runs @ graph.sign() @ runs <= _MOST_RIVALS:
        graph = graph[items][:, items]
    return graph.indptr.astype(np.int64), graph.indices.astype(np.uint32)


@bare_kernel
def _shade(oven: Oven, gene: int, sign: int) -> None:
    worth = np.float32(sign * oven.worth[gene])
    for link in range(oven.first[gene], oven.first[gene + 1]):
        oven.net[oven.rivals[np.uint64(link)]] -= worth


@bare_kernel
def _strain(oven: Oven, room: np.ndarray) -> tuple[float, float]:
    """What the loads cost beyond their prices; and a generous guess at the cost of mending them."""
    strain = fine = 0.0
    for row in range(len(oven.prices)):
        price, stiffness, over = oven.prices[row], oven.stiffness[row], -room[row]
        counted = max(over, -price / stiffness)
        strain += counted * (price + stiffness * counted / 2) - price * over
        fine += max(over, 0) * (1.1 * price + stiffness * over)
    return strain, fine


@bare_kernel
def _stage(system: System, state: State, oven: Oven, best: np.ndarray, sweeps: int, rng: np.ndarray) -> float:
    """Sweep the genes at one temperature; returns how many moves lost worth, or inf if the work ran out."""
    length, bits, net, allowances, losses = best.shape[1], state.bits, oven.net, oven.allowances, 0.0
    for gene in range(length):
        if bits[0, gene]:
            _shade(oven, gene, np.int64(1))
    strain, work = _strain(oven, state.room)[0], _MOST_WORK * sweeps * length
    for sweep in range(sweeps + 1):
        offset, copies = below(rng, _DRAWS), 0
        for gene in range(0 if sweep else below(rng, length), length):
            allowance = allowances[(offset + gene) & (_DRAWS - 1)]
            if np.float32(1 - 2 * bits[0, gene]) * net[gene] + allowance <= 0:
                continue
            if work < 0:
                break
            made, gain = move(system, state, gene, rng), 0.0
            for one in state.moved[: state.tally[MOVED]]:
                gain += (2 * bits[0, one] - 1) * oven.worth[one]
                work -= 1 + system.first[one + 1] - system.first[one]
            if not made or gain + allowance <= 0:
                # Other rules make the move dearer than its rivals do, so it is not tried again so readily.
                net[gene] = (1 - 2 * (bits[0, gene] ^ made)) * (gain if made else -1e30)
            after, fine = _strain(oven, state.room)
            if not made or gain + allowance <= 0 or after - strain > allowances[below(rng, _DRAWS)]:
                if made:
                    undo(system, state)
                continue
            strain, losses = after, losses + (gain < 0)
            for one in state.moved[: state.tally[MOVED]]:
                _shade(oven, one, 2 * bits[0, one] - 1)
            if state.profit[0] - fine > oven.record[0] and copies < 4:
                oven.record[0], copies = state.profit[0] - fine, copies + 1
                store(state, best, np.int64(0))
        for row in range(len(oven.drift)):
            oven.drift[row] -= (state.room[row] + oven.drift[row]) / (sweep + 1)
        if work < 0:
            return np.inf
    return losses


def _anneal(coding: Coding, state: State, best: np.ndarray, sweeps: int, rng: np.ndarray) -> None:
    system, prices, record = coding.system, coding.prices, np.full(1, -np.inf)
    weights, each = system.weights[:-1, : len(prices)], -(-sweeps // _STAGES)
    heat = 0.1 * float(np.abs(system.worth * best[0]).sum() / (1 + best.sum())) or coding.unit
    for rate in np.geomspace(_FIRST_RATE, _LAST_RATE, _STAGES):
        worth = system.profits[:-1] - (weights * prices).sum(axis=1)
        stiffness, drift = heat * (system.norms / _DRIFT) ** 2, np.zeros(len(prices))
        stage = worth, worth.astype(np.float32), np.float32(heat) * _EXPONENTIAL, record
        losses = _stage(
            system, state, Oven(*rivals_of(coding), prices, stiffness, drift, *stage), best, each, rng
        )
        prices = np.maximum(prices + 0.7 * stiffness * drift, 0)
        heat *= np.clip((rate * each * coding.length + 1) / (losses + 1), 1 / 8, 8) ** 0.25
        if clock.out_of_time():
            break


def _anneal_batch(
    genes: np.ndarray, coding: Coding, sweeps: int = 2000, population: Population | None = None
) -> None:
    age = 0 if population is None else population.generation or 0
    sweeps = int(whole_number("sweeps", sweeps, 1) * min(100, 1 + age / 20))
    state, rngs = new_state(check_coding(coding).system), streams(len(genes))
    with coding.editing(genes) as bits:
        mend.batch(bits, coding, refill=False, leeway=np.inf)  # type: ignore[attr-defined]
        starts = bits.copy()
        for row in range(len(bits)):
            if not clock.out_of_time() and load(coding.system, state, bits, row):
                _anneal(coding, state, bits[row : row + 1], sweeps, rngs[row:])
        mend.batch(bits, coding)  # type: ignore[attr-defined]
        (profits, faults), (first_profits, first_faults) = measure(bits, coding), measure(starts, coding)
        worse = np.where(faults == first_faults, profits < first_profits, faults > first_faults)
        bits[worse] = starts[worse]


@with_batch(_anneal_batch)
def anneal_conflicts(
    individual: Individual, coding: Coding, sweeps: int = 2000, population: Population | None = None
) -> tuple[Individual]:
    """Anneal a string for so many `sweeps` of its genes, and mend the best one met. It never gets worse.

    In our loops, which pass the `population`, each generation anneals longer than the last.
    """
    return rewrite(_anneal_batch, individual, coding, sweeps, population)
