"""The next-best answers: those met or nearby, and the MILP's once the better ones are ruled out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.problems.exact import is_small
from fga_deap.problems.problem import Problem
from fga_deap.problems.rules.bound import relax
from fga_deap.problems.rules.milp import ON_A_PART, optimise
from fga_deap.problems.rules.model import Model

_MOST_COEFFICIENTS = 50_000
_FREE = 50  # variables of a large model that an alternative may change
_SPARE_TRIES = 50
_NODES = 300


class Ranked(NamedTuple):
    """A checked solution, its value, and what it chooses."""

    solution: Any
    value: int | float
    choices: Counter[Any]


def ranking(problem: Problem, solutions: Iterable[Any], count: int, more: bool = True) -> list[Ranked]:
    """Up to `count` answers, best first, none of them an earlier one with something or nothing left out.

    `solutions` are known ones; the first is feasible, and stays first unless another is better. With `more`,
    the MILP adds whatever is next best in a small problem; a large one is searched near its best answer.
    """
    known = _checked(problem, solutions, count)
    if more and not clock.out_of_time():
        small = is_small(problem)
        if not small:
            with clock.deadline(clock.remaining() / 2):
                known += _checked(
                    problem, islice(problem.neighbours(known[0].solution), 30 + 5 * count), count
                )
        # Where customers follow their sites, freeing single variables moves nothing.
        if small or (problem.model_size() <= _MOST_COEFFICIENTS and "customers" not in problem.sizes()):
            _add_next_best(problem, known, count, small)
    return _best_of(problem, known, count)


def _checked(problem: Problem, solutions: Iterable[Any], least: int) -> list[Ranked]:
    """The feasible solutions; once time is up, no more than the `least` are looked at."""
    known: list[Ranked] = []
    for index, solution in enumerate(solutions):
        if index >= least and clock.out_of_time():
            break
        with suppress(InputError):
            known.append(_ranked(problem, solution))
    return known


def _ranked(problem: Problem, solution: Any) -> Ranked:
    return Ranked(solution, problem.value(solution), problem.choices(solution))


def _best_of(problem: Problem, known: Sequence[Ranked], count: int) -> list[Ranked]:
    best: list[Ranked] = []
    for answer in sorted(known, key=lambda answer: -answer.value if problem.maximise else answer.value):
        if len(best) < count and not any(answer.choices <= better.choices for better in best):
            best.append(answer)
    return best


def _add_next_best(problem: Problem, known: list[Ranked], count: int, whole: bool) -> None:
    model = rest = problem.model()
    low, high = (np.zeros(len(model), np.int64), model.highest) if whole else _near(model, known[0].solution)
    options: dict[str, Any] = {} if whole else {"nodes": _NODES, **ON_A_PART}
    place, spare = 1, _SPARE_TRIES
    best = _best_of(problem, known, 2)
    rest = rest.changed(model.variables(best[0].solution), model.members)
    while place < count and spare and not clock.out_of_time():
        added = len(rest) - len(model)
        start = model.variables(best[place].solution) if len(best) > place and not added else None
        ranges = np.pad(low, (0, added)), np.pad(high, (0, added), constant_values=1)
        # One that needs longer than an even share may take more, as the next ones are often easier.
        x = optimise(rest, start, *ranges, seconds=clock.remaining() / min(count - place, 3), **options).x
        if x is not None:
            known.append(_ranked(problem, rest.solution(x)))
            if (model.variables(known[-1].solution) != x[: len(model)])[model.members].any():
                # It held something that no answer would, and may be a known one without that.
                rest, spare = rest.changed(x, model.members, model.members), spare - 1
                continue
        before, best = best[:place], _best_of(problem, known, place + 2)
        if len(best) <= place:
            return
        newcomer = next(answer for answer in best if not any(answer is old for old in before))
        rest, place = rest.changed(model.variables(newcomer.solution), model.members), place + 1


def _near(model: Model, solution: Any) -> tuple[np.ndarray, np.ndarray]:
    """Ranges that fix a solution but for the variables that the LP finds cheapest to raise or to lower."""
    x, doubt = model.variables(solution), np.abs(relax(model, share=0.3).reduced)
    low, high = np.array(x, np.int64), np.array(x, np.int64)
    counted = model.gains != 0  # the others only follow
    for movable in x > 0, x < model.highest:
        candidates = np.flatnonzero(movable & counted)
        freed = candidates[np.argsort(doubt[candidates], kind="stable")[: _FREE // 2]]
        low[freed], high[freed] = 0, model.highest[freed]
    low[~counted], high[~counted] = 0, model.highest[~counted]
    return low, high
