"""What a recipe gives `solve`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from deap.base import Toolbox

from fga_deap.algorithms.loops import eaFuzzy
from fga_deap.algorithms.stopping import StoppingRule
from fga_deap.base.batch import Function

_F = TypeVar("_F", bound=Function)


@dataclass
class Plan:
    """A filled toolbox and how to run it. A recipe is a function from a problem to a plan.

    `toolbox.population(n=size)` starts the run, and `toolbox.decode(individual)` gives a feasible solution.
    `loop` is `eaFuzzy`, `eaSteadyState`, or a `functools.partial` of either. `stop` holds where the user
    gives no limit. No solution beats `bound`, by default `problem.bound()`, and a fitness of `target` or
    better is optimal. On several workers, islands exchange `migrants` every `epoch` generations.
    """

    toolbox: Toolbox
    stop: StoppingRule
    loop: Function = eaFuzzy
    size: int = 100
    bound: float | None = None
    target: float | None = None
    epoch: int = 500
    migrants: int = 2


def honours(*features: str) -> Callable[[_F], _F]:
    """Mark a paper's recipe with the `problem.features` that it keeps to. Any other is refused by name."""

    def mark(recipe: _F) -> _F:
        recipe.honours = features  # type: ignore[attr-defined]
        return recipe

    return mark
