"""A hook for a core with one binding resource: dynamic programming, ever wider until it is exact."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.exact_search import SET_UP, Outcome, affords
from fga_deap.problems.knapsack.auto.states import search_states
from fga_deap.problems.knapsack.quantities import doubling_runs
from fga_deap.problems.knapsack.toolbox import profit

_WIDTHS = 2**8, 2**11, 2**14, 2**17, 2**20
_VARIED = 8  # the ratio of weights from which it pays to take the heaviest first
_FREE_WORK = 10_000_000  # states, of which a second has about 100 million
_PART, _PART_WIDTH = 100, 2**12


def _search(
    weights: np.ndarray, profits: np.ndarray, room: int, record: int, width: int, heavy_first: bool
) -> Outcome:
    """`search_states`, with equal items merged into runs of 1, 2, 4 and so on."""
    order = np.lexsort((weights, profits))
    weights, profits = weights[order], profits[order]
    firsts = np.flatnonzero(np.diff(weights, prepend=0) | np.diff(profits, prepend=0))
    counts = np.diff(firsts, append=len(order))
    kinds, units = doubling_runs(counts)
    ranked = (-(profits[firsts] / weights[firsts])[kinds]).argsort(kind="stable")
    kinds, units = kinds[ranked], units[ranked]
    runs = weights[firsts[kinds]] * units, profits[firsts[kinds]] * units
    outcome = search_states(*runs, room, record, width, heavy_first)
    if outcome.better is None:
        return outcome
    ends, better = firsts + np.bincount(kinds, units * outcome.better), np.empty(len(order), bool)
    better[order] = np.arange(len(order)) < ends.repeat(counts)
    return outcome._replace(better=better)


def count_rules_out(weights: np.ndarray, profits: np.ndarray, room: int, record: int) -> bool:
    """Whether the LP cannot beat `record` with as many items as a better choice must have.

    A price on each item stands for that number, after Martello and Toth. This settles most problems whose
    profits follow their weights.
    """

    def priced(price: int) -> tuple[float, float]:
        gains = profits - float(price)
        order = (-gains / weights).argsort()[: np.count_nonzero(gains > 0)]
        shares = ((room - weights[order].cumsum()) / weights[order] + 1).clip(0, 1)
        return float((gains[order] * shares).sum()), float(shares.sum())

    most = int((np.sort(weights).cumsum() <= room).sum())
    least = int((np.sort(profits)[::-1].cumsum() <= record).sum()) + 1
    if least > most:
        return True
    if least <= (taken := priced(0)[1]) <= most:
        return False
    count, low, high = (most, 0, int(profits.max())) if taken > most else (least, -8 * int(profits.max()), 0)
    while low <= high and not clock.out_of_time():
        value, taken = priced(price := (low + high) // 2)
        if value + price * count + 1e-13 * (value + abs(price) * count) < record + 1:
            return True
        low, high = (price + 1, high) if taken > count else (low, price - 1)
    return False


def _reoptimise(
    core: Core, string: np.ndarray, free: np.ndarray, record: float, width: int, heavy_first: bool
) -> Outcome:
    """The best string above `record` that differs from `string` only in the mask `free`."""
    packing, rows = core.packing, len(core.prices)
    excess = packing.weights[:, :rows].sum(axis=0, dtype=np.int64) - packing.empty_room[:rows]
    if np.count_nonzero(excess > 0) > 1:
        raise InputError("dynamic_search needs a knapsack in which only one resource can run out")
    weights, profits = packing.weights[:-1, excess.argmax()].astype(np.int64), packing.profits[:-1]
    better = np.where(free, weights == 0, string != 0).astype(np.int8)
    room = int(packing.empty_room[excess.argmax()] - weights @ better)
    fixed = int(packing.profits[-1] + profits @ (better - packing.reference[: packing.length]))
    free = free & (weights > 0) & (weights <= room) & (profits > 0)
    size, step = int(np.gcd.reduce(weights[free])) or 1, int(np.gcd.reduce(profits[free])) or 1
    weights, profits, room = weights[free] // size, profits[free] // step, room // size
    least = max(-1, (round(record * packing.scale) - fixed) // step)
    if weights.sum() <= max(room, 0):
        outcome = Outcome(free[free] if room >= 0 and profits.sum() > least else None, 0, True)
    elif heavy_first and width in _WIDTHS[1:] and count_rules_out(weights, profits, room, least):
        outcome = Outcome(None, 0, True)
    elif heavy_first and width in _WIDTHS and weights.max() < _VARIED * np.quantile(weights, 0.02):
        outcome = Outcome(None, 0, False)
    else:
        outcome = _search(weights, profits, room, least, width, heavy_first)
    if outcome.better is None:
        return outcome
    better[free] = outcome.better
    return outcome._replace(better=better)


def _dynamic_batch(population: Population, core: Core, effort: int = 300_000) -> None:
    check_core(core)
    packing, memory = core.packing, population.memory
    if memory.get("dynamic done") or not affords(population, effort):
        return
    string, best = packing.bits(population.genes)[population.scores.argmax()], population.scores.max()
    found, attempt = None, int(memory.get("dynamic attempt", 0))
    if memory.get("dynamic owed", 0) > 0 or attempt == 2 * len(_WIDTHS):
        free, rng = np.zeros(packing.length, bool), numpy_generator()
        for side in string != 0, string == 0:
            genes = core.doubtful[side[core.doubtful]]
            free[rng.permutation(genes[: 10 * _PART])[: _PART // 2]] = True
        found, spent, _ = _reoptimise(core, string, free, best, _PART_WIDTH, True)
        memory["exact credit"] -= spent + SET_UP
        memory["dynamic owed"] -= spent + SET_UP
    else:
        record, free, spent = max(population.record, best), np.ones(packing.length, bool), 0
        while attempt < 2 * len(_WIDTHS) and spent < _FREE_WORK and not clock.out_of_time():
            outcome = _reoptimise(core, string, free, record, _WIDTHS[attempt // 2], attempt % 2 == 0)
            if outcome.better is not None:
                found = outcome.better
                record = profit.batch(found[None], packing).item()  # type: ignore[attr-defined]
            attempt, spent = attempt + 1, spent + outcome.spent
            if outcome.complete:
                memory["dynamic done"] = 1
                population.proved = packing.exact and bool(core.bound * (1 + 1e-9) - record < core.outside)
                break
        memory["dynamic attempt"], memory["dynamic owed"] = attempt, spent / 2
    if found is not None:
        population.overwrite(np.array([population.scores.argmin()]), found[None])


@with_batch(_dynamic_batch)
def dynamic_search(population: list[Individual], core: Core, effort: int = 300_000) -> list[Individual]:
    """Dynamic programming on a core in which one resource binds; a better answer replaces the worst member.

    Each try keeps more states, up to a million. Once all fit, on a core made with `complete=True`, that is a
    proof and ends our loops. Between tries it works half as long on parts of the best member, for about
    `effort` states a generation.
    """
    evaluated(population)
    return revise(_dynamic_batch, population, core, effort)
