"""Giving the whole of a problem to HiGHS, which needs no compiled kernel."""

import math
from typing import Any, NamedTuple

from fga_deap.base import clock
from fga_deap.problems.problem import Problem
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import optimise

_SMALL_MEMBERS, _SMALL_PLACES, _SMALL_COEFFICIENTS = 80, 400, 20_000
_MOST_COEFFICIENTS = 2_000_000
_LEAST_SECONDS = 0.25


class Answer(NamedTuple):
    """A `solution` or None, a `bound` on the value, and whether the solution is `proved` to be the best."""

    solution: Any
    bound: float
    proved: bool = False


def is_small(problem: Problem) -> bool:
    """Whether HiGHS is likely to settle the whole problem in seconds."""
    members = problem.rulebook.members.count
    few = members <= _SMALL_MEMBERS and members * problem.sizes().get("knapsacks", 1) <= _SMALL_PLACES
    return few and problem.model_size() <= _SMALL_COEFFICIENTS


def no_answer(problem: Problem) -> Answer:
    """What is known before any search."""
    return Answer(None, math.inf if problem.maximise else -math.inf)


def solve_whole(problem: Problem, seconds: float, first: bool = False) -> Answer:
    """The best answer within `seconds`, or the `first`. Raises Infeasible if there is none."""
    if problem.model_size() > (_MOST_COEFFICIENTS if seconds > _LEAST_SECONDS else _SMALL_COEFFICIENTS):
        return no_answer(problem)
    with clock.allowance(max(seconds, _LEAST_SECONDS)):
        model = problem.model()
        x, bound, proved = optimise(model, first=first)
        if x is None and proved:
            raise infeasible(model)
    return Answer(None if x is None else model.solution(x), bound, proved)
