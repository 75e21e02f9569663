"""Operators grouped by their ability to keep diversity."""

import random
from collections.abc import Sequence
from contextvars import ContextVar
from typing import Any

from fga_deap.base.batch import Function, free_parameters
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual
from fga_deap.tools.likeness import length_of

_CHOICE: ContextVar[tuple["Levels", Function] | None] = ContextVar("choice", default=None)


class Levels:
    """Crossovers or mutations at three levels; each generation, the controller's level supplies one.

    Called directly, as a stock loop does, it draws one from `medium`. Keyword arguments go to the operators
    that take them, and a mutation's free `indpb` is 1/L.
    """

    def __init__(
        self,
        low: Sequence[Function] | Function,
        medium: Sequence[Function] | Function,
        high: Sequence[Function] | Function,
    ) -> None:
        self.low, self.medium, self.high = (
            _listed("low", low),
            _listed("medium", medium),
            _listed("high", high),
        )

    def __call__(self, *individuals: Individual, **keywords: Any) -> Any:
        if (choice := _CHOICE.get()) and choice[0] is self:
            return choice[1](*individuals)
        operator = random.choice(self.medium)
        if len(individuals) == 1:
            keywords.setdefault("indpb", 1 / length_of(individuals[0]))
        return operator(*individuals, **accepted(operator, keywords))


def call_with_choice(
    decorated: Function, levels: Levels, operator: Function, *individuals: Individual
) -> Any:
    """Call a function that is wrapped around `levels`, which meanwhile stands for `operator` alone."""
    token = _CHOICE.set((levels, operator))
    try:
        return decorated(*individuals)
    finally:
        _CHOICE.reset(token)


def accepted(operator: Function, keywords: dict[str, Any]) -> dict[str, Any]:
    """Those of the keyword arguments that the operator has room for."""
    free = free_parameters(operator) if keywords else ()
    return {name: value for name, value in keywords.items() if name in free}


def _listed(level: str, operators: Sequence[Function] | Function) -> list[Function]:
    listed = list(operators) if isinstance(operators, Sequence) else [operators]
    if not listed or not all(map(callable, listed)):
        raise InputError(f"the level {level} needs at least one operator, and only functions")
    return listed
