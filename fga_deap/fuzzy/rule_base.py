"""A scikit-fuzzy control system that is checked once, and then answers at compiled speed."""

from typing import Any, ClassVar

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.fuzzy.compiled import NO_OPINION, Names, compile_system, infer


class RuleBase:
    """What the controllers share. Each names its `inputs` and `outputs`."""

    inputs: ClassVar[Names]
    outputs: ClassVar[Names]

    @property
    def system(self) -> Any:
        """The scikit-fuzzy control system."""
        return self._system

    @system.setter
    def system(self, system: Any) -> None:
        self._adopt(system)

    def _adopt(self, system: Any) -> None:
        from skfuzzy.control import ControlSystem

        if not isinstance(system, ControlSystem):
            raise InputError(f"system must be a skfuzzy.control.ControlSystem, not {type(system).__name__}")
        read = {variable.label for variable in system.antecedents}
        written = {variable.label: variable for variable in system.consequents}
        if unknown := ", ".join(sorted(read - set(self.inputs))):
            raise InputError(f"the system's inputs may be {_listed(self.inputs)}, but it has {unknown}")
        if missing := ", ".join(label for label in self.outputs if label not in written):
            raise InputError(f"the system needs the outputs {_listed(self.outputs)}, but lacks {missing}")
        _check_scale([*system.antecedents], [written[label] for label in self.outputs])
        self._system, self._read = system, read
        self._tables = compile_system(system, self.inputs, self.outputs)

    @property
    def compiled(self) -> bool:
        """Whether the compiled form answers."""
        return self._tables is not None

    def _answer(self, *values: float) -> list[float]:
        if self._tables is not None:
            return infer(*self._tables, np.array(values, np.float64)).tolist()
        from skfuzzy.control import ControlSystemSimulation

        simulation = ControlSystemSimulation(self._system, cache=False)
        simulation.inputs(
            {name: x for name, x in zip(self.inputs, values, strict=True) if name in self._read}
        )
        simulation.compute()
        return [float(np.clip(simulation.output.get(label, NO_OPINION), 0, 1)) for label in self.outputs]


def _listed(names: Names) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}"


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
