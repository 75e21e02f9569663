"""Giving the whole of a problem to HiGHS, which needs no compiled kernel."""

import math
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.problem import Problem
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import ON_A_PART, has_whole_steps, optimise
from fga_deap.problems.rules.model import Model

_SMALL_MEMBERS, _SMALL_PLACES, _SMALL_COEFFICIENTS = 80, 400, 20_000
_MOST_COEFFICIENTS = 2_000_000
_LEAST_SECONDS = 0.25
_QUICK_COEFFICIENTS, _QUICK_RESOURCES, _QUICK_RANGE = 12_000, 10, 1e7
_QUICK_NODES, _QUICK_WORK = 1000, 150_000  # nodes times coefficients
# These cost more than the nodes that they save.
_QUICK: dict[str, Any] = ON_A_PART | {
    "presolve": "off",
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
}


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


def quick_proof(problem: Problem, seconds: float) -> Answer:
    """The optimum of a small problem without rules, if a few nodes prove it. Otherwise nothing is kept.

    The search is often faster once compiled, so this takes only what HiGHS does quickly and safely.
    """
    size = problem.model_size()
    if size > _QUICK_COEFFICIENTS or problem.sizes().get("resources", 1) > _QUICK_RESOURCES:
        return no_answer(problem)
    with clock.deadline(seconds):
        model = problem.model()
        stepped = has_whole_steps(model)
        # Only distances are real numbers by nature. As in the search, their proof holds to nine digits.
        if (stepped or not problem.maximise) and _well_scaled(model):
            nodes = min(_QUICK_NODES, _QUICK_WORK // (size + 1))
            x, bound, proved = optimise(model, high=_of_use(model), nodes=nodes, attempts=2, **_QUICK)
            if proved and x is not None and (stepped or 100 * bound >= model.objective.max()):
                return Answer(model.solution(x), bound, True)
    return no_answer(problem)


def _of_use(model: Model) -> np.ndarray:
    """The most of each variable, which is 0 if it gains nothing and helps no row."""
    system, useful = model.system, model.gains > 0
    useful[system.columns[(system.values < 0) | system.equal[system.owners]]] = True
    return model.highest * useful


def _well_scaled(model: Model) -> bool:
    """Whether no number is lost in HiGHS's tolerances beside the largest of its row, or of the objective."""
    system = model.system
    rows = np.append(system.owners, np.full(len(model), len(system.limits)))
    sizes, largest = np.abs(np.append(system.values, model.gains)), np.zeros(len(system.limits) + 1)
    np.maximum.at(largest, rows, sizes)
    return bool(((sizes == 0) | (sizes >= largest[rows] / _QUICK_RANGE)).all())
