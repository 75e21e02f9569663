"""Rows of either sign over bit strings, and moves that keep them: a flip, with the flips that it forces.

A few long rows, such as resources, are `dense`: a search may overrun them for a while. All others are
`sparse`, and a move that cannot keep them is not made.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.base.rng import below
from fga_deap.base.simd import BLOCK, add_row, differing, lowest_bit, subtract_row

WAITING, MOVED, CLOCK = range(3)  # the places of `State.tally`
_SAMPLE = 32  # of a long row's genes, so many compete to mend it
_ONE = np.uint64(1)


class System(NamedTuple):
    """The numbers of each gene, and what a `reference` string leaves of each row, in exact integers."""

    profits: np.ndarray  # ends with that of the reference
    worth: np.ndarray  # the profit less the dense weights at the LP's prices
    weights: np.ndarray  # a padded row a gene, and a last one of zeros
    norms: np.ndarray  # one over each dense row's usual weight
    first: np.ndarray  # gene g has `amounts` in the sparse `rows[first[g] : first[g + 1]]`
    rows: np.ndarray
    amounts: np.ndarray
    head: np.ndarray  # sparse row r has `values` for the `members[head[r] : head[r + 1]]`
    members: np.ndarray
    values: np.ndarray
    reference: np.ndarray
    room: np.ndarray  # in the dense rows
    slack: np.ndarray  # in the sparse ones


class State(NamedTuple):
    """A string in `bits[0]`, and what it leaves. Every broken sparse row is `listed`, and is in `waiting`."""

    bits: np.ndarray
    profit: np.ndarray
    room: np.ndarray
    slack: np.ndarray
    waiting: np.ndarray
    listed: np.ndarray
    moved: np.ndarray  # the genes of the last move
    locks: np.ndarray  # a gene stays as it is until the clock has passed this
    tally: np.ndarray


def new_state(system: System, longest: int = 64) -> State:
    """Working space for the kernels, whose moves flip at most `longest` genes."""
    rows = len(system.slack)
    return State(
        bits=np.zeros((1, len(system.reference)), np.int8),
        profit=np.zeros(1),
        room=system.room.copy(),
        slack=system.slack.copy(),
        waiting=np.empty(rows, np.int64),
        listed=np.zeros(rows, np.bool_),
        moved=np.empty(longest, np.int64),
        locks=np.zeros(len(system.worth), np.int64),
        tally=np.zeros(3, np.int64),
    )


@inlined_kernel
def flip(system: System, state: State, gene: int) -> None:
    sign = 1 - 2 * state.bits[0, gene]
    state.bits[0, gene] ^= 1
    state.profit[0] += sign * system.profits[gene]
    if sign > 0:
        subtract_row(state.room, system.weights, gene)
    else:
        add_row(state.room, system.weights, gene)
    for link in range(system.first[gene], system.first[gene + 1]):
        row = system.rows[np.uint64(link)]
        state.slack[row] -= sign * system.amounts[np.uint64(link)]
        if state.slack[row] < 0 and not state.listed[row]:
            state.listed[row], state.waiting[state.tally[WAITING]] = True, row
            state.tally[WAITING] += 1


@inlined_kernel
def _any_broken(state: State) -> int:
    """A broken sparse row, or -1."""
    while state.tally[WAITING]:
        row = state.waiting[state.tally[WAITING] - 1]
        if state.slack[row] < 0:
            return row
        state.listed[row] = False
        state.tally[WAITING] -= 1
    return -1


@bare_kernel
def load(system: System, state: State, genes: np.ndarray, row: int) -> bool:
    """Take up a row of `genes`; returns whether it keeps the sparse rows."""
    length, bits, count = genes.shape[1], state.bits, 0
    for place in range(state.tally[WAITING]):
        state.listed[state.waiting[place]] = False
    for one in range(len(state.slack)):
        state.slack[one] = system.slack[one]
        if system.slack[one] < 0:
            state.listed[one], state.waiting[count] = True, one
            count += 1
    for one in range(len(state.room)):
        state.room[one] = system.room[one]
    for gene in range(length):
        bits[0, gene] = genes[row, gene] != 0
    state.profit[0], state.tally[WAITING] = system.profits[length], count
    for start in range(0, length, BLOCK):
        apart = differing(bits, 0, system.reference, 0, start)
        while apart:
            gene = start + lowest_bit(apart)
            apart &= apart - _ONE
            bits[0, gene] ^= 1
            flip(system, state, gene)
    return _any_broken(state) < 0


@bare_kernel
def store(state: State, genes: np.ndarray, row: int) -> None:
    for gene in range(genes.shape[1]):
        genes[row, gene] = state.bits[0, gene]


@inlined_kernel
def overrun(system: System, state: State) -> float:
    """By how many usual weights the dense rows are broken, in all."""
    total = 0.0
    for row in range(len(system.norms)):
        total += max(0, -state.room[row]) * system.norms[row]
    return total


@inlined_kernel
def _breaks(system: System, state: State, gene: int) -> int:
    """How many sparse rows a flip would break, or break further."""
    sign, count = 1 - 2 * state.bits[0, gene], 0
    for link in range(system.first[gene], system.first[gene + 1]):
        count += sign * system.amounts[link] > max(0, state.slack[system.rows[link]])
    return count


@inlined_kernel
def _mender(system: System, state: State, row: int, at_random: bool, rng: np.ndarray) -> int:
    """The free gene whose flip helps a broken row, breaks fewest others and is worth most; or -1."""
    start, length = system.head[row], system.head[row + 1] - system.head[row]
    place = below(rng, length) if at_random or length > _SAMPLE else 0
    best, fewest, most, seen = -1, -1, 0.0, 0
    for _ in range(length):
        place = place + 1 if place + 1 < length else 0
        gene: int = np.int64(system.members[start + place])  # type: ignore[assignment]
        sign = 1 - 2 * state.bits[0, gene]
        if sign * system.values[start + place] > 0 or state.locks[gene] >= state.tally[CLOCK]:
            continue
        gain, seen = sign * system.worth[gene], seen + 1
        if best < 0:
            best, most = gene, gain
        else:
            fewest = _breaks(system, state, best) if fewest < 0 else fewest
            if fewest or gain > most:
                breaks = _breaks(system, state, gene)
                if breaks < fewest or (breaks == fewest and gain > most):
                    best, fewest, most = gene, breaks, gain
        if at_random or seen == _SAMPLE:
            break
    return best


@bare_kernel
def undo(system: System, state: State) -> None:
    """Take back the last move."""
    for place in range(state.tally[MOVED] - 1, -1, -1):
        flip(system, state, state.moved[place])
    _any_broken(state)


@bare_kernel
def move(system: System, state: State, gene: int, rng: np.ndarray) -> bool:
    """Flip a gene of a string that keeps the sparse rows, and others until it does again; or else none."""
    state.tally[CLOCK] += 1
    state.tally[MOVED] = 0
    while gene >= 0 and state.tally[MOVED] < len(state.moved):
        flip(system, state, gene)
        state.moved[state.tally[MOVED]], state.locks[gene] = gene, state.tally[CLOCK]
        state.tally[MOVED] += 1
        row = _any_broken(state)
        if row < 0:
            return True
        gene = _mender(system, state, row, row < 0, rng)
    undo(system, state)
    return False


@bare_kernel
def settle(system: System, state: State, rng: np.ndarray) -> bool:
    """Mend broken sparse rows one by one, partly at random as in WalkSAT; returns whether all hold."""
    for _ in range(200 + 4 * (len(state.locks) + state.tally[WAITING])):
        if _any_broken(state) < 0:
            break
        state.tally[CLOCK] += 1
        row = state.waiting[below(rng, state.tally[WAITING])]
        row = row if state.slack[row] < 0 else _any_broken(state)
        gene = _mender(system, state, row, below(rng, 16) == 0, rng)
        if gene >= 0:
            flip(system, state, gene)
            state.locks[gene] = state.tally[CLOCK] + 1 + below(rng, 8)
    state.tally[CLOCK] += 9
    return _any_broken(state) < 0
