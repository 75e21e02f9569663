"""The fuzzy controller: from diversity to operators and rates."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.fuzzy.compiled import NO_OPINION, compile_system, highest_set, infer
from fga_deap.fuzzy.rules import INPUTS, LEVELS, OUTPUTS, fuzzy_system

_PAPER_LEVELS = np.array([[(0.25, 0.5, 0.75), peak] for peak in np.eye(3)])


class Decision(NamedTuple):
    """Crossover ability and rate, mutation ability and rate, each in [0, 1]."""

    ca: float
    pc: float
    ma: float
    pm: float


class FuzzyController:
    """Answers `controller(t1, t2, t3)` with `ca`, `pc`, `ma` and `pm`.

    `system` is a `skfuzzy.control.ControlSystem` with those inputs and outputs, by default `fuzzy_system()`.
    It is compiled when assigned, so assign it again after changing it. `compiled` says whether that worked;
    if not, scikit-fuzzy itself answers, far more slowly. An output that no rule reaches is 0.5.
    """

    def __init__(self, system: Any = None) -> None:
        with clock.paused():
            self.system = fuzzy_system() if system is None else system

    @property
    def system(self) -> Any:
        """The scikit-fuzzy control system."""
        return self._system

    @system.setter
    def system(self, system: Any) -> None:
        from skfuzzy.control import ControlSystem

        if not isinstance(system, ControlSystem):
            raise InputError(f"system must be a skfuzzy.control.ControlSystem, not {type(system).__name__}")
        inputs = {variable.label for variable in system.antecedents}
        outputs = {variable.label: variable for variable in system.consequents}
        if unknown := sorted(inputs - set(INPUTS)):
            raise InputError(f"the system's inputs may be t1, t2 and t3, but it has {', '.join(unknown)}")
        if missing := [label for label in OUTPUTS if label not in outputs]:
            raise InputError(
                f"the system needs the outputs ca, pc, ma and pm, but lacks {', '.join(missing)}"
            )
        _check_scale([*system.antecedents], [outputs[label] for label in OUTPUTS])
        self._system, self._inputs, self._tables = system, inputs, compile_system(system)
        self._level_sets = {label: _level_sets(outputs[label]) for label in ("ca", "ma")}

    @property
    def compiled(self) -> bool:
        """Whether the compiled form answers."""
        return self._tables is not None

    def __call__(self, t1: float, t2: float, t3: float) -> Decision:
        if self._tables is not None:
            return Decision(*infer(*self._tables, float(t1), float(t2), float(t3)))
        from skfuzzy.control import ControlSystemSimulation

        simulation = ControlSystemSimulation(self._system, cache=False)
        simulation.inputs(
            {name: x for name, x in zip(INPUTS, (t1, t2, t3), strict=True) if name in self._inputs}
        )
        simulation.compute()
        return Decision(
            *(float(np.clip(simulation.output.get(label, NO_OPINION), 0, 1)) for label in OUTPUTS)
        )

    def level(self, output: str, value: float) -> str:
        """Which of "low", "medium" and "high" has the highest set at `value` of the output "ca" or "ma"."""
        return LEVELS[highest_set(self._level_sets[output], value)]


def _check_scale(inputs: list[Any], outputs: list[Any]) -> None:
    """Refuse a set that no input from 0 to 1 reaches, or that stands for an output beyond them."""
    for variable in *inputs, *outputs:
        for label, term in variable.terms.items():
            if variable in outputs:
                peak = variable.universe[term.mf == term.mf.max()]
                beyond = peak.min() > 1 + 1e-6 or peak.max() < -1e-6
            else:
                reached = np.interp(np.linspace(0, 1, 1001), variable.universe, term.mf).any()
                beyond = not reached and (abs(variable.universe[term.mf > 0] - 0.5) > 0.5).any()
            if beyond:
                raise InputError(
                    f"{variable.label} must be on a scale from 0 to 1, but its set {label!r} is not: "
                    f"its universe runs from {variable.universe.min():g} to {variable.universe.max():g}"
                )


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
