"""The fuzzy controller: from diversity to operators and rates."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.fuzzy.compiled import highest_set
from fga_deap.fuzzy.rule_base import RuleBase
from fga_deap.fuzzy.rules import INPUTS, LEVELS, OUTPUTS, fuzzy_system

_PAPER_LEVELS = np.array([[(0.25, 0.5, 0.75), peak] for peak in np.eye(3)])


class Decision(NamedTuple):
    """Crossover ability and rate, mutation ability and rate, each in [0, 1]."""

    ca: float
    pc: float
    ma: float
    pm: float


class FuzzyController(RuleBase):
    """Answers `controller(t1, t2, t3)` with `ca`, `pc`, `ma` and `pm`.

    `system` is a `skfuzzy.control.ControlSystem` with those inputs and outputs, by default `fuzzy_system()`.
    It is compiled when assigned, so assign it again after changing it. `compiled` says whether that worked;
    if not, scikit-fuzzy itself answers, far more slowly. An output that no rule reaches is 0.5.
    """

    inputs, outputs = INPUTS, OUTPUTS

    def __init__(self, system: Any = None) -> None:
        with clock.paused():
            self.system = fuzzy_system() if system is None else system

    def _adopt(self, system: Any) -> None:
        super()._adopt(system)
        self._level_sets = {
            one.label: _level_sets(one) for one in system.consequents if one.label in ("ca", "ma")
        }

    def __call__(self, t1: float, t2: float, t3: float) -> Decision:
        return Decision(*self._answer(t1, t2, t3))

    def level(self, output: str, value: float) -> str:
        """Which of "low", "medium" and "high" has the highest set at `value` of the output "ca" or "ma"."""
        return LEVELS[highest_set(self._level_sets[output], value)]


def _level_sets(variable: Any) -> np.ndarray:
    """The variable's sets named low, medium and high; the papers' where it has other names."""
    sets = {str(label).lower(): term.mf for label, term in variable.terms.items()}
    if not sets.keys() <= set(LEVELS) or len(variable.universe) < 2:
        return _PAPER_LEVELS
    absent = np.zeros(len(variable.universe))
    return np.array([(variable.universe, sets.get(level, absent)) for level in LEVELS], np.float64)


@cache
def paper_controller() -> FuzzyController:
    """The default controller, built once: scikit-fuzzy takes longer over that than a short run does."""
    return FuzzyController()
