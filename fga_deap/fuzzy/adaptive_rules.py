"""The fuzzy sets and rules of `eaAdaptive`, as a scikit-fuzzy control system."""

from typing import Any

import numpy as np

INPUTS = ("gain", "harm", "stall", "t1", "t2", "t3")
OUTPUTS = ("share", "restart", "growth", "strength")


def adaptive_system() -> Any:
    """A new `skfuzzy.control.ControlSystem` with the rules that steer `eaAdaptive`.

    It leaves out T2, which depends on the sign of the fitness and on where its zero lies.
    """
    from skfuzzy import control, trapmf, trimf  # slow, and only needed here

    unit = np.linspace(0, 1, 21)
    gain, harm, stall, t1, t3 = (control.Antecedent(unit, name) for name in INPUTS if name != "t2")
    for variable, (low, middle, high) in (gain, (0, 0.5, 1)), (stall, (0.5, 0.65, 0.8)):
        variable["low"] = trapmf(unit, [0, 0, low, middle])
        variable["medium"] = trimf(unit, [low, middle, high])
        variable["high"] = trapmf(unit, [middle, high, 1, 1])
    harm["high"] = trapmf(unit, [0.65, 1, 1, 1])
    t1["low"] = t3["low"] = trapmf(unit, [0, 0, 0.05, 0.25])

    wider = np.linspace(-0.25, 1.25, 13)  # so that a centroid can reach 0 and 1
    share, restart, growth, strength = outputs = [control.Consequent(wider, name) for name in OUTPUTS]
    for variable in outputs:
        for peak, name in enumerate(("none", "low", "medium", "high", "full")):
            variable[name] = trimf(wider, [(peak - 1) / 4, peak / 4, (peak + 1) / 4])

    alike = t1["low"] | t3["low"]
    rules = [
        # Evaluations go to what gains, and hardly any to what only does harm.
        (gain["high"] & ~harm["high"], share["full"]),
        (gain["high"] & harm["high"], share["high"]),
        (gain["medium"] & ~harm["high"], share["high"]),
        (gain["medium"] & harm["high"], share["low"]),
        (gain["low"] & ~harm["high"], share["low"]),
        (gain["low"] & harm["high"], share["none"]),
        # A stalled search looks elsewhere, the more so if that has paid.
        (stall["low"], restart["none"]),
        (stall["medium"] & gain["low"], restart["low"]),
        (stall["medium"] & ~gain["low"], restart["medium"]),
        (stall["high"] & gain["low"], restart["medium"]),
        (stall["high"] & ~gain["low"], restart["high"]),
        # A population without diversity needs newcomers.
        (alike, growth["high"]),
        (~alike, growth["medium"]),
        # Small changes come first.
        (stall["low"], strength["low"]),
        (~stall["low"], strength["medium"]),
    ]
    return control.ControlSystem([control.Rule(condition, conclusion) for condition, conclusion in rules])
