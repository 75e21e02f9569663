"""Hill climbing that remembers what each move did, and the mutations that build on that memory."""

import random
from copy import copy, deepcopy
from typing import Any, Self

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import Function, with_batch
from fga_deap.base.errors import InputError, positive_number, whole_number
from fga_deap.base.individuals import Individual, sense_of, to_matrix, write_back
from fga_deap.base.order import order_of
from fga_deap.base.rng import numpy_generator
from fga_deap.tools.genome import GenesLike, Ranges
from fga_deap.tools.small_moves import Mutant, heavy_tailed, revalue

MOVES = 8  # a gene, at most


class Trials:
    """What came of each move of one gene when a climber last tried it. `hill_climb` fills it.

    A move shifts a gene along its range: to each other value, or by eight near and far steps if there are
    more. Moves that led to the same fitness form a grade. The mildest grade did no harm, or is untried.
    """

    def __init__(self, genes: GenesLike | Ranges, length: int) -> None:
        self.ranges = genes if isinstance(genes, Ranges) else Ranges(genes, whole_number("length", length, 1))
        size = self.ranges.size[:, None]
        far = np.hstack([np.full_like(size, 1), np.full_like(size, 2), size // 16 + 3, size // 4 + 2])
        steps = np.where(size > MOVES + 1, np.hstack((far, -far)), np.arange(1, MOVES + 1))
        self.gene, self.step = (steps < size).nonzero()[0], steps[steps < size]
        self.clear()

    def clear(self) -> None:
        """Forget every outcome."""
        count = len(self.gene)
        self.outcome = np.full(count, np.inf)
        self.tried_at = -10.0 * count - numpy_generator().permutation(count)
        self.walked = np.zeros(len(self.ranges.size), np.bool_)  # genes changed on this plateau
        self.now = self.moved_at = 0
        self.queue: list[int] = []
        self.ranked, self.grades, self.news = np.arange(count), [0, count], 0

    def state(self) -> dict[str, Any]:
        """All that it has learned, as arrays and plain values."""
        return {name: value for name, value in vars(self).items() if name not in ("ranges", "gene", "step")}

    def restored(self, state: dict[str, Any] | None = None) -> Self:
        """Trials of the same moves that have learned a `state`, or nothing."""
        other = copy(self)
        if state is None:
            other.clear()
        else:
            vars(other).update(deepcopy(state))
        return other

    def start_over(self, last: list[int]) -> None:
        """The climber is somewhere else: every move is open again, and those that led there come `last`."""
        self.note_step(self.walked, gained=True)
        self.tried_at = self.now - len(self.gene) * (1 + numpy_generator().random(len(self.gene)))
        self.tried_at[last] = self.now - len(self.gene) / 2

    def confine(self, moves: np.ndarray | None) -> None:
        """Offer only these moves from now on, or all again."""
        self.queue, self.tried_at = [], np.where(self.tried_at == np.inf, -1.0, self.tried_at)
        if moves is not None:
            self.tried_at[np.setdiff1d(self.ranked, moves, assume_unique=True)] = np.inf

    def next_moves(self, count: int) -> list[int]:
        """Up to `count` moves not tried since the climber last moved: the mildest and longest untried first.

        On a plateau it never turns back, so it crosses one in steps that grow with its width, not its square.
        """
        if not self.queue:
            self._rank()
            milder = np.empty(len(self.gene))
            milder[self.ranked] = (grades := np.array(self.grades))[:-1].repeat(grades[1:] - grades[:-1])
            urgency = (self.now - self.tried_at) / (milder + len(milder) / 10)
            open_ = ((self.tried_at < self.moved_at) & ~self.walked[self.gene]).nonzero()[0]
            self.queue = open_[urgency[open_].argsort(kind="stable")[-max(8, len(milder) // 64) :]].tolist()
        moves, self.queue = self.queue[-count:], self.queue[:-count]
        self.now += len(moves)
        self.tried_at[moves] = self.now
        return moves

    def make(self, matrix: np.ndarray, moves: list[list[int]]) -> None:
        """Make a list of moves in each row."""
        if matrix.shape[1] != len(self.walked):
            raise InputError(f"these trials are of {len(self.walked)} genes, not of {matrix.shape[1]}")
        rows, flat = (
            [row for row, some in enumerate(moves) for _ in some],
            [m for some in moves for m in some],
        )
        made = np.array(flat, np.int64)
        self.ranges.shift(matrix, np.array(rows, np.int64), self.gene[made], self.step[made])

    def note_move(self, move: int, before: float, after: float) -> None:
        """A move led from one score to another."""
        if after < before:
            self.outcome[move] = after
        else:  # the gene's other moves now start from its new value
            first, last = self.gene.searchsorted((self.gene[move], self.gene[move] + 1))
            self.outcome[first:last] = before if after > before else np.inf
        self.news += 1

    def note_step(self, changed: np.ndarray, gained: bool, climbed: bool = True) -> None:
        """The climber went on, uphill or along a plateau; `changed` marks the genes.

        Unless it `climbed` there by these moves, nothing is known any more of those genes' moves.
        """
        self.moved_at = self.now = self.now + 1
        self.queue = [] if len(self.queue) <= 8 else self.queue
        if gained:
            self.walked = np.zeros_like(changed)
        elif climbed:
            self.walked = self.walked | changed
        if not climbed:
            self.outcome[changed[self.gene]] = np.inf
            self.news += int(np.count_nonzero(changed))

    def mild_moves(self, beta: float) -> np.ndarray:
        """The moves of the k mildest grades, and at least two; k's chance falls as k ** -beta."""
        self._rank()
        return self.ranked[: max(2, self.grades[heavy_tailed(len(self.grades) - 1, beta)])]

    def mild_move(self, beta: float) -> int:
        """One move of the k-th mildest grade."""
        self._rank()
        grade = heavy_tailed(len(self.grades) - 1, beta)
        return int(
            self.ranked[
                self.grades[grade - 1] + int(random.random() * (self.grades[grade] - self.grades[grade - 1]))
            ]
        )

    def _rank(self) -> None:
        if self.news > len(self.gene) // 128:  # sorting after each of very many moves would not pay
            self.ranked, self.news = (-self.outcome).argsort(kind="stable"), 0
            outcomes = self.outcome[self.ranked]
            self.grades = (
                np.concatenate(([True], outcomes[1:] != outcomes[:-1], [True])).nonzero()[0].tolist()
            )


def hill_climb(
    individual: Individual, evaluate: Function, genes: GenesLike = "bits", trials: Trials | None = None
) -> Mutant:
    """Change one gene at a time, unless that is worse, until no move is left; sets the fitness.

    `trials` keeps what each move did, for `mutMild` and `mutShake`.
    """
    row, sense = to_matrix([individual]), sense_of(individual)
    trials = trials or Trials(genes, row.shape[1])
    trials.ranges.check(row, "the individual")
    trials.note_step(trials.walked, gained=True)
    kind, better = type(individual.fitness), order_of(individual.fitness).better
    best = kind(np.ravel(evaluate(individual)).tolist())
    while not clock.out_of_time() and (moves := trials.next_moves(1)):
        trial = row.copy()
        trials.make(trial, [moves])
        write_back(individual, trial[0])
        fitness = kind(np.ravel(evaluate(individual)).tolist())
        trials.note_move(moves[0], sense * best.values[0], sense * fitness.values[0])
        if not better(best, fitness):
            trials.note_step(row[0] != trial[0], better(fitness, best))
            row, best = trial, fitness
    write_back(individual, row[0])
    individual.fitness = best
    return (individual,)


def _mild_batch(matrix: np.ndarray, trials: Trials, beta: float = 2.2) -> None:
    count, beta = len(trials.gene), positive_number("beta", beta)
    sizes = (1 + heavy_tailed(count // 2, beta) if count else 0 for _ in matrix)
    trials.make(matrix, [sorted({trials.mild_move(1.6) for _ in range(size)}) for size in sizes])


@with_batch(_mild_batch)
def mutMild(individual: Individual, trials: Trials, beta: float = 2.2) -> Mutant:
    """Make 1 + k moves, mostly of those that did the least harm alone; k's chance falls as k ** -beta."""
    return revalue(_mild_batch, individual, trials, beta)


def _shake_batch(matrix: np.ndarray, trials: Trials, beta: float = 1.3) -> None:
    beta = positive_number("beta", beta)
    trials.make(matrix, [half_of(trials.mild_moves(beta)).tolist() for _ in matrix])


@with_batch(_shake_batch)
def mutShake(individual: Individual, trials: Trials, beta: float = 1.3) -> Mutant:
    """Make a random half of all the moves in the k mildest grades; k's chance falls as k ** -beta."""
    return revalue(_shake_batch, individual, trials, beta)


def half_of(values: np.ndarray) -> np.ndarray:
    """Each with a chance of one half."""
    return values[np.frombuffer(random.randbytes(len(values)), np.int8) < 0]
