"""Toolbox functions for bit strings under rules: a start, a greedy repair, and the profit."""

import numpy as np
from deap.base import Toolbox

from fga_deap.base.bare import bare_kernel
from fga_deap.base.batch import as_row, population_of, rewrite, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Bits, Individual
from fga_deap.base.rng import numpy_generator, streams
from fga_deap.problems.knapsack.ruled.coding import Coding, check_coding
from fga_deap.problems.knapsack.ruled.moves import (
    MOVED,
    WAITING,
    State,
    System,
    load,
    move,
    new_state,
    overrun,
    settle,
    store,
    undo,
)
from fga_deap.problems.knapsack.strings import flip_doubtful

_SWEEPS = 8
_PATIENCE = 4000  # flips in vain, one after another, that end a sweep


@bare_kernel
def _sweep(
    system: System, state: State, order: np.ndarray, present: int, enough: float, rng: np.ndarray
) -> None:
    """Make the moves that lessen the overrun, or gain without one, until the overrun is at most `enough`.

    It tries the `present` genes from the least wanted, or the absent ones from the most wanted.
    """
    over, wasted = overrun(system, state), 0
    for step in range(len(order)):
        if over <= enough or wasted > _PATIENCE:
            break
        gene, profit = order[len(order) - 1 - step if present else step], state.profit[0]
        if state.bits[0, gene] != present or (over == 0 and (1 - 2 * present) * system.profits[gene] <= 0):
            continue
        if move(system, state, gene, rng):
            after = overrun(system, state)
            if after < over or (after == 0 and state.profit[0] > profit):
                over, wasted = after, 0
                continue
            undo(system, state)
        wasted += state.tally[MOVED] - (over > 0)


@bare_kernel
def _mend(
    system: System,
    state: State,
    genes: np.ndarray,
    order: np.ndarray,
    refill: bool,
    leeway: float,
    rng: np.ndarray,
) -> None:
    for row in range(len(genes)):
        rng[0] = 0  # the same string is always mended alike
        if load(system, state, genes, row) or settle(system, state, rng):
            for turn in range(_SWEEPS):
                _sweep(system, state, order, 1 - turn % 2, -1.0 if refill and turn < 2 else leeway, rng)
        store(state, genes, row)


@bare_kernel
def _measure(
    system: System, state: State, genes: np.ndarray, profits: np.ndarray, faults: np.ndarray
) -> None:
    for row in range(len(genes)):
        load(system, state, genes, row)
        profits[row], faults[row] = state.profit[0], overrun(system, state)
        for place in range(state.tally[WAITING]):
            faults[row] += state.slack[state.waiting[place]] < 0


def measure(bits: np.ndarray, coding: Coding) -> tuple[np.ndarray, np.ndarray]:
    """Each string's profit, and how far it is from keeping every row."""
    profits, faults = np.empty(len(bits)), np.empty(len(bits))
    _measure(coding.system, new_state(coding.system), bits, profits, faults)
    return profits / coding.scale, faults


def _mend_batch(
    genes: np.ndarray,
    coding: Coding,
    refill: bool = True,
    anchor: np.ndarray | None = None,
    leeway: float = 0.0,
) -> None:
    state, rng = new_state(check_coding(coding).system), np.zeros(1, np.uint64)
    with coding.editing(genes) as bits:
        _mend(coding.system, state, bits, coding.order, bool(refill), float(leeway), rng)
        if anchor is None:
            return
        for stride in 4, 2, 1:
            rows = measure(bits, coding)[1].nonzero()[0]
            if len(rows) == 0:
                break
            nearer = bits[rows]
            nearer[:, ::stride] = anchor[::stride]
            _mend(coding.system, state, nearer, coding.order, bool(refill), 0.0, rng)
            bits[rows] = nearer


@with_batch(_mend_batch)
def mend(
    individual: Individual,
    coding: Coding,
    refill: bool = True,
    anchor: np.ndarray | None = None,
    leeway: float = 0.0,
) -> tuple[Individual]:
    """Flip genes until the rules hold; then, if `refill`, make each move that fits and gains.

    A string that this does not mend takes more and more genes of the `anchor`, which keeps every rule.
    The dense rows may stay overrun by a `leeway` of so many usual weights, for a search to mend.
    """
    return rewrite(_mend_batch, individual, coding, refill, anchor, leeway)


def _mended(genes: np.ndarray, coding: Coding, repaired: bool, anchor: np.ndarray | None) -> np.ndarray:
    bits = coding.bits(genes)
    if not repaired:
        bits = bits.copy()
        _mend_batch(bits, coding, False, anchor)
    return bits


def _profit_batch(
    genes: np.ndarray, coding: Coding, repaired: bool = False, anchor: np.ndarray | None = None
) -> np.ndarray:
    profits, faults = measure(_mended(genes, coding, repaired, anchor), coding)
    return np.where(faults > 0, coding.floor - (1 + faults) * max(1, -1e-3 * coding.floor), profits)


@with_batch(_profit_batch)
def ruled_profit(
    individual: Individual, coding: Coding, repaired: bool = False, anchor: np.ndarray | None = None
) -> tuple[float]:
    """The profit of what `decode` gives; less than any profit if that breaks a rule.

    With `repaired`, the string counts as it stands, which is faster.
    """
    return (_profit_batch(as_row(individual), coding, repaired, anchor).item(),)


def _feasible_batch(genes: np.ndarray, coding: Coding) -> np.ndarray:
    return measure(coding.bits(genes), coding)[1] == 0


@with_batch(_feasible_batch)
def keeps_rules(individual: Individual, coding: Coding) -> bool:
    """Whether the string, as it stands, keeps every rule and capacity."""
    return _feasible_batch(as_row(individual), coding).item()


def decode(individual: Individual, coding: Coding, anchor: np.ndarray | None = None) -> list[int]:
    """The sorted items of a string, once it is mended."""
    return coding.model.solution(
        coding.pieces.variables(_mended(as_row(individual), coding, False, anchor)[0])
    )


def _start_batch(
    count: int, coding: Coding, doubt: float = 0.25, anchor: np.ndarray | None = None
) -> np.ndarray:
    rng, length = numpy_generator(), len(coding.order)
    genes = np.empty((count, length), np.int8)
    noise = doubt * np.maximum(1 - coding.doubtful.argsort() / coding.inner, 0)
    for row in genes:
        # One threshold for all genes keeps the dependencies, and a threshold each keeps the loads.
        thresholds = rng.random(length if rng.random() < 0.8 else 1)
        row[:] = (thresholds < coding.shares) ^ (rng.random(length) < noise)
    _mend_batch(genes, coding, anchor=anchor)
    return genes


@with_batch(_start_batch)
def rounded_lp(coding: Coding, doubt: float = 0.25, anchor: np.ndarray | None = None) -> Bits:
    """A new string: the LP's, rounded at random, with doubtful genes flipped at a rate up to `doubt`."""
    return Bits(_start_batch(1, coding, doubt, anchor)[0].tolist())


def _regret_batch(genes: np.ndarray, coding: Coding, flips: int = 2) -> None:
    with check_coding(coding).editing(genes) as bits:
        flip_doubtful(bits, coding.doubtful, coding.inner, whole_number("flips", flips), streams(len(genes)))


@with_batch(_regret_batch)
def mutRegret(individual: Individual, coding: Coding, flips: int = 2) -> tuple[Individual]:
    """Flip `flips` random genes, mostly among those with the least regret."""
    return rewrite(_regret_batch, individual, coding, flips)


def coding_toolbox(coding: Coding, anchor: np.ndarray | None = None) -> Toolbox:
    """The toolbox of a coding. With an `anchor`, every string can be mended."""
    toolbox = Toolbox()
    toolbox.register("individual", rounded_lp, coding=coding, anchor=anchor)
    toolbox.register("population", population_of, Bits, toolbox.individual)
    toolbox.register("evaluate", ruled_profit, coding=coding, anchor=anchor)
    toolbox.register("repair", mend, coding=coding, anchor=anchor)
    toolbox.register("decode", decode, coding=coding, anchor=anchor)
    toolbox.register("feasible", keeps_rules, coding=coding)
    return toolbox
