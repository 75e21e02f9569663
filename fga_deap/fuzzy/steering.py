"""The controller of `eaAdaptive`: from what an operator has gained to the evaluations that it gets."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, NamedTuple

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.fuzzy.adaptive_rules import INPUTS, OUTPUTS, adaptive_system
from fga_deap.fuzzy.controller import FuzzyController
from fga_deap.fuzzy.rule_base import RuleBase


class Signals(NamedTuple):
    """What a controller is told of an operator and of the search; each number is from 0 to 1."""

    gain: float
    harm: float
    stall: float
    t1: float
    t2: float
    t3: float
    operator: str = ""
    level: str = "medium"
    crosses: bool = False


class Steering(NamedTuple):
    """An operator's share; and for the whole search its restarts, growth and strength: each 0 to 1."""

    share: float
    restart: float
    growth: float
    strength: float


Steer = Callable[[Signals], Steering]


class AdaptiveController(RuleBase):
    """Steers `eaAdaptive` by a `skfuzzy.control.ControlSystem`, by default `adaptive_system()`.

    Its inputs are any of `gain`, `harm`, `stall`, `t1`, `t2` and `t3`, and its outputs `share`, `restart`,
    `growth` and `strength`. It is compiled as that of a `FuzzyController` is.
    """

    inputs, outputs = INPUTS, OUTPUTS

    def __init__(self, system: Any = None) -> None:
        with clock.paused():
            self.system = adaptive_system() if system is None else system

    def __call__(self, signals: Signals) -> Steering:
        inputs: tuple[Any, ...] = signals[: len(INPUTS)]
        return Steering(*self._answer(*inputs))


def steer_of(controller: Any) -> Steer:
    """What stands behind the argument `controller`."""
    if isinstance(controller, FuzzyController):
        return partial(_by_diversity, controller)
    if controller is not None and not callable(controller):
        raise InputError(f"controller must be an AdaptiveController(system), not {controller!r:.80}")
    return _default() if controller is None else controller


def _by_diversity(paper: FuzzyController, signals: Signals) -> Steering:
    """The papers' controller picks levels and rates. It knows no restarts, so those follow our rules."""
    ca, pc, ma, pm = paper(signals.t1, signals.t2, signals.t3)
    level = paper.level("ca", ca) if signals.crosses else paper.level("ma", ma)
    share = 0.8 + 0.2 * (pc if signals.crosses else 0.5) if level == signals.level else 0.25
    return _default()(signals)._replace(share=share, strength=pm)


@cache
def _default() -> AdaptiveController:
    return AdaptiveController()
