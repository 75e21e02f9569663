"""Recipes by name, and variants of them."""

import pkgutil
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import fields, replace
from functools import partial
from typing import Any

from fga_deap.algorithms.loops import eaFuzzy, eaSteadyState, own_options
from fga_deap.algorithms.slots import SLOTS
from fga_deap.algorithms.stopping import StoppingRule
from fga_deap.base import clock
from fga_deap.base.batch import free_parameters, name_of
from fga_deap.base.errors import InputError, whole_number
from fga_deap.problems.problem import Problem
from fga_deap.recipes import ALGORITHMS
from fga_deap.recipes.claims import OurTarget, distrust_repair
from fga_deap.recipes.plan import Plan

Algorithm = str | Callable[[Any], Plan]

_LATER_OPTIONS = {"dynamic", "branching", "coarse", "proof", "flood", "messages"}
EDITION = 2  # of the recipes, in checkpoints: genes mean something only under the plan that made them
_edition = ContextVar("edition", default=EDITION)

_SLOTS = (*SLOTS, "population")
_ANY_CHANGE = {
    *_SLOTS,
    *(field.name for field in fields(Plan)),
    *own_options(eaFuzzy),
    *own_options(eaSteadyState),
}


def _no_such_part(key: str) -> InputError:
    return InputError(f"{key!r} is no toolbox function, and no option of the recipe, plan or loop")


def find(algorithm: Algorithm, kind: str) -> Callable[..., Plan]:
    """The recipe that an algorithm stands for on a kind of problem."""
    if isinstance(algorithm, Variant):
        known = free_parameters(find(algorithm.algorithm, kind)) | _ANY_CHANGE
        if isinstance(algorithm.algorithm, str) and (unknown := sorted(algorithm.changes.keys() - known)):
            raise _no_such_part(unknown[0])
    if callable(algorithm):
        return algorithm
    suitable = ALGORITHMS[kind]
    if not isinstance(algorithm, str) or algorithm not in suitable:
        exists = any(algorithm in tuple(names) for names in ALGORITHMS.values())
        cause = f"does not suit a {kind} problem" if exists else "is unknown"
        raise InputError(f"the algorithm {algorithm!r} {cause}; choose from {', '.join(suitable)}")
    with clock.paused():
        return pkgutil.resolve_name(f"{__package__}.{suitable[algorithm]}")


def check_suits(algorithm: Algorithm, problem: Problem) -> None:
    """Refuse an algorithm that is unknown, or a paper's that cannot keep to the problem's rules."""
    function = find(algorithm, problem.kind)
    if isinstance(algorithm, Variant):
        check_suits(algorithm.algorithm, problem)
    elif isinstance(algorithm, str) and algorithm != "auto":
        honoured = getattr(function, "honours", ())
        if refused := [feature for feature in problem.features if feature not in honoured]:
            raise InputError(f"the algorithm {algorithm!r} cannot honour {', '.join(refused)}; use 'auto'")


def name_of_algorithm(algorithm: Algorithm) -> str:
    """What results and messages call an algorithm."""
    return algorithm if isinstance(algorithm, str) else name_of(algorithm)


def recipe(problem: Problem, algorithm: Algorithm = "auto", **options: Any) -> Plan:
    """The plan of an algorithm for a problem, to change or to run yourself; `options` are the recipe's."""
    check_suits(algorithm, problem)
    function = find(algorithm, problem.kind)
    if unknown := sorted(options.keys() - free_parameters(function)):
        raise InputError(f"the recipe {name_of_algorithm(algorithm)!r} has no option {unknown[0]!r}")
    if algorithm == "auto" and _edition.get() == 1:
        options = dict.fromkeys(_LATER_OPTIONS & free_parameters(function), False) | options
    plan = function(problem, **options)
    _check(plan)
    if isinstance(algorithm, str) and plan.target is not None:
        plan.target = OurTarget(plan.target)
    return plan


def _check(plan: Plan) -> None:
    if not isinstance(plan, Plan):
        raise InputError(f"a recipe must return a Plan, not {type(plan).__name__}")
    if not isinstance(plan.stop, StoppingRule):
        raise InputError(f"a plan's stop must be a stopping rule such as Stall(100), not {plan.stop!r}")
    if not callable(plan.loop):
        raise InputError(f"a plan's loop must be a function such as eaFuzzy, not {plan.loop!r}")
    whole_number("the size of the population", plan.size, 1)
    for slot in "population", "decode":
        if not hasattr(plan.toolbox, slot):
            raise InputError(f"a plan's toolbox needs {slot!r}; problem.toolbox() has it")


class Variant:
    """An algorithm with some of its parts changed."""

    def __init__(self, algorithm: Algorithm, name: str, changes: dict[str, Any]) -> None:
        self.algorithm, self.__name__, self.changes = algorithm, name, changes

    def __call__(self, problem: Problem) -> Plan:
        own = free_parameters(find(self.algorithm, problem.kind))
        plan = recipe(
            problem, self.algorithm, **{key: self.changes[key] for key in own & self.changes.keys()}
        )
        for key, value in self.changes.items():
            if key in own:
                continue
            if key in _SLOTS:
                setattr(plan.toolbox, key, value)
                if value is None:
                    delattr(plan.toolbox, key)
            elif key in [field.name for field in fields(Plan)]:
                plan = replace(plan, **{key: value})
            elif key in own_options(plan.loop):
                plan = replace(plan, loop=partial(plan.loop, **{key: value}))
            else:
                raise _no_such_part(key)
        if "repair" in self.changes:
            distrust_repair(plan.toolbox)
        return plan


def recipe_of_edition(problem: Problem, algorithm: Algorithm, edition: int) -> Plan:
    """The plan as an edition made it, also where a recipe of the user's builds on `auto`."""
    token = _edition.set(edition)
    try:
        return recipe(problem, algorithm)
    finally:
        _edition.reset(token)


def variant(algorithm: Algorithm, name: str, **changes: Any) -> Variant:
    """An algorithm for `solve` and `bench` that differs from another by `changes`, and is called `name`.

    A change is an option of the recipe, a toolbox function (`mate=cxUniform`; None removes it), a field of
    the `Plan` (`size=50`), or an option of the loop (`pc=0.7`).
    """
    if not isinstance(name, str) or not name:
        raise InputError(f"a variant needs a name, not {name!r}")
    for slot in _SLOTS:
        if (function := changes.get(slot)) is not None and not callable(function):
            raise InputError(f"{slot} must be a function or None, not {function!r}")
    return Variant(algorithm, name, changes)
