"""The operators that a run chooses from: the toolbox's own, and ours for its kind of genes."""

import math
import random
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms.adapter import Repertoire, Selection, Variation
from fga_deap.algorithms.adaptive.line import Line
from fga_deap.algorithms.adaptive.optima import Optima
from fga_deap.algorithms.slots import pareto_selection
from fga_deap.base.batch import Function
from fga_deap.base.population import Population
from fga_deap.tools import distinct_crossover as distinct
from fga_deap.tools import small_moves
from fga_deap.tools.climbing import MOVES, mutMild, mutShake
from fga_deap.tools.genome import Genome, Orderings
from fga_deap.tools.likeness import mean_length
from fga_deap.tools.linkage import cxLinkage
from fga_deap.tools.small_moves import heavy_tailed


class Turn(NamedTuple):
    """An operator's turn to make so many `children` of a line's member."""

    line: Line
    children: int
    strength: float
    population: Population
    optima: Optima

    def copies(self, count: int | None = None) -> Population:
        """Of the parent."""
        return self.line.member.copies(np.zeros(count or self.children, np.int64))

    @property
    def beta(self) -> float:
        """The exponent of a heavy tail: 3 at no strength, and 1 at the full."""
        return 3 - 2 * self.strength


class Lot(NamedTuple):
    """Children, each with the move of `Trials` that made it, or the row of its other parent."""

    children: Population
    moves: list[int] | None = None
    mates: list[int] | None = None


class Operator(NamedTuple):
    """`make` gives None while it has nothing to offer. Scouts use only those that are `local`."""

    name: str
    make: Callable[[Turn], Lot | None]
    level: str = "medium"
    crosses: bool = False
    local: bool = False
    foreign: bool = False  # the user's, and so not known to keep to `genes`


def toolbox_operators(toolbox: Toolbox, distance: Function | None) -> list[Operator]:
    """Each function behind `mutate` and `mate`."""
    select = getattr(toolbox, "select", None)
    select = None if pareto_selection(select) else select  # those choose survivors
    mates = Selection(select, distance=distance) if select else _tournament
    operators = []
    for slot, arity, make in ("mutate", 1, _mutate), ("mate", 2, partial(_mate, mates)):
        if function := getattr(toolbox, slot, None):
            for level, variations in Repertoire(function, arity).operators.items():
                operators += [
                    Operator(one.name, partial(make, one), level, arity == 2, arity == 1, foreign=True)
                    for one in variations
                ]
    return operators


def own_operators(genome: Genome, with_memory: bool) -> list[Operator]:
    """Ours. Those that need a line's `Trials` or the local optima come only `with_memory`."""
    if isinstance(genome, Orderings):
        pairwise = small_moves.mutSwap, small_moves.mutInsert, small_moves.mutReverseSegment
        crossovers = {
            distinct.cxPartiallyMapped: "low",
            distinct.cxCycle: "low",
            distinct.cxOrder: "medium",
            distinct.cxPositionBased: "high",
            distinct.cxAlternatingPosition: "high",
        }
        operators = [
            Operator(one.__name__, partial(_sweep, one), level, local=True)
            for one, level in zip(pairwise, ("low", "medium", "medium"), strict=True)
        ]
        operators.append(_mutation(small_moves.mutMoveSegment, "high", local=True))
    else:
        crossovers = {}
        wide = genome.size.max() > MOVES + 1
        least = 2 if with_memory and not wide else 1  # the climb makes each single change
        operators = [_mutation(small_moves.mutHeavyTail, "medium", genes=genome, least=least)]
        if wide:
            operators.append(_mutation(small_moves.mutStep, "low", genes=genome))
        elif (genome.first == 0).all() and (genome.stride == 1).all() and (genome.size == 2).all():
            operators.append(Operator("mutSwap", _swap_bits, "low"))
        if with_memory:
            operators += [
                Operator("hill_climb", _climb, "low", local=True),
                Operator("mutMild", partial(_by_trials, mutMild)),
                Operator("mutShake", partial(_by_trials, mutShake), "high"),
                Operator("cxLinkage", _mix, "low", crosses=True),
            ]
    return operators + [
        Operator(one.__name__, partial(_cross, Variation(one, 2)), level, crosses=True)
        for one, level in crossovers.items()
    ]


def _mutate(mutation: Variation, turn: Turn) -> Lot:
    """Strength sets its free rate, or else how often it acts."""
    children, rate = turn.copies(), min(1.0, (0.5 + 2 * turn.strength) / mean_length(turn.line.member))
    for _ in range(1 if mutation.takes_rate else heavy_tailed(8, turn.beta + 0.5)):
        mutation(children, turn.population, rate)
    return Lot(children)


def _mate(choose: Callable[[Population, int], np.ndarray], crossover: Variation, turn: Turn) -> Lot:
    rows = choose(turn.population, turn.children)
    return Lot(_children_with(turn.population.take(rows), crossover, turn), mates=rows.tolist())


def _tournament(population: Population, k: int) -> np.ndarray:
    drawn = np.array(random.choices(range(len(population)), k=2 * k))
    one, other = drawn[:k], drawn[k:]
    return np.where(population.scores[one] >= population.scores[other], one, other)


def _cross(crossover: Variation, turn: Turn) -> Lot | None:
    """A local optimum has parts worth taking, which a random individual has not."""
    return Lot(_children_with(turn.optima.draw(turn.children), crossover, turn)) if turn.optima else None


def _children_with(mates: Population, crossover: Function, turn: Turn) -> Population:
    firsts = np.arange(0, 2 * len(mates), 2)
    mates.extend(turn.line.member, rank=False)
    couples = mates.copies(np.column_stack((np.full_like(firsts, -1), firsts // 2)).ravel())
    crossover(couples, turn.population)
    return couples.take(firsts)


def _mix(turn: Turn) -> Lot | None:
    if len(turn.optima) < 3:
        return None

    def crossover(couples: Population, _population: Population) -> None:
        changed(couples, cxLinkage.batch, turn.optima.tree())  # type: ignore[attr-defined]

    return Lot(_children_with(turn.optima.draw(turn.children), crossover, turn))


def changed(members: Population, change: Function, *arguments: Any, **keywords: Any) -> Population:
    """The members, after a batch form has worked on their genes."""
    genes = members.genes
    change(genes, *arguments, **keywords)
    members.rewrite(genes)
    return members


def _mutation(function: Any, level: str, local: bool = False, **keywords: Any) -> Operator:
    def make(turn: Turn) -> Lot:
        return Lot(changed(turn.copies(), function.batch, beta=turn.beta - 0.5, **keywords))

    return Operator(function.__name__, make, level, local=local)


def _by_trials(function: Any, turn: Turn) -> Lot:
    return Lot(changed(turn.copies(), function.batch, turn.line.trials))


def _climb(turn: Turn) -> Lot | None:
    trials = turn.line.trials
    assert trials is not None
    if not (moves := trials.next_moves(turn.children)):
        if trials.walked.any():  # the end of a plateau: from here it may turn back
            trials.note_step(trials.walked, gained=True)
        return None
    return Lot(changed(turn.copies(len(moves)), trials.make, [[move] for move in moves]), moves)


def _swap_bits(turn: Turn) -> Lot | None:
    """A one for a zero, which keeps the size of a subset."""
    bits = turn.line.member.genes[0].astype(np.bool_)
    ones, zeros = bits.nonzero()[0].tolist(), (~bits).nonzero()[0].tolist()
    if len(ones) == 0 or len(zeros) == 0:
        return None
    pairs = list(zip(*(random.choices(some, k=turn.children) for some in (ones, zeros)), strict=True))
    return Lot(changed(turn.copies(), _at_each, small_moves.mutSwap, pairs))


def _sweep(mutation: Function, turn: Turn) -> Lot | None:
    """Go round all pairs of values, scattered: a move that has just failed will likely fail again."""
    places, sweeps, name = Orderings.positions(turn.line.member.genes[0]), turn.line.sweeps, mutation.__name__
    length, directed = len(places), mutation is small_moves.mutInsert
    if (count := length * (length - 1) // (1 if directed else 2)) == 0:
        return None
    stride = next(step for step in range(int(0.618 * count) or 1, count + 2) if math.gcd(step, count) == 1)
    start = sweeps[name] if name in sweeps else random.randrange(count)
    sweeps[name] = (start + turn.children) % count
    numbers = (divmod((start + index) * stride % count, length) for index in range(turn.children))
    pairs = [(places[one], places[(one + 1 + apart) % length]) for apart, one in numbers]
    return Lot(changed(turn.copies(), _at_each, mutation, pairs))


def _at_each(genes: np.ndarray, mutation: Any, pairs: list[tuple[int, int]]) -> None:
    for row, pair in enumerate(pairs):
        mutation.batch(genes[row : row + 1], pair)
