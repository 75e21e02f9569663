import random

import numpy as np
import pytest
from skfuzzy import control, trimf

import fga_deap as fga
from fga_deap.fuzzy.adaptive_rules import OUTPUTS
from fga_deap.fuzzy.steering import Signals
from tests.algorithms.adaptive.kit import counting, disguised, search, traps


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_the_compiled_rules_answer_as_scikit_fuzzy_does():
    controller, system, rng = fga.AdaptiveController(), fga.adaptive_system(), random.Random(0)
    assert controller.compiled
    for _ in range(12):
        signals = Signals(*(rng.choice([0, 1, rng.random(), rng.random()]) for _ in range(6)))
        simulation = control.ControlSystemSimulation(system, cache=False)
        simulation.inputs({name: getattr(signals, name) for name in ("gain", "harm", "stall", "t1", "t3")})
        simulation.compute()
        expected = np.clip([simulation.output[name] for name in OUTPUTS], 0, 1)
        assert controller(signals) == pytest.approx(expected, abs=1e-9)


def test_a_share_rises_with_gain_and_falls_with_harm():
    controller, steps = fga.AdaptiveController(), np.linspace(0, 1, 5)
    shares = np.array([[controller(Signals(g, h, 0, 1, 0, 1)).share for h in steps] for g in steps])
    assert np.diff(shares, axis=0).min() > 0 and np.diff(shares, axis=1).max() < 1e-9
    assert (shares[0, -1], shares[-1, 0]) == pytest.approx((0, 1))


def test_rules_of_ones_own_steer_the_run():
    universe = np.linspace(-0.5, 1.5, 5)
    stall, outputs = control.Antecedent(universe, "stall"), [control.Consequent(universe, x) for x in OUTPUTS]
    stall["any"] = np.ones(5)
    for output, peak in zip(outputs, (1, 0, 0, 1), strict=True):
        output["fixed"] = trimf(universe, [peak - 0.5, peak, peak + 0.5])
    system = control.ControlSystem([control.Rule(stall["any"], [output["fixed"] for output in outputs])])
    toolbox = counting(disguised(traps, 24))
    ours, own, paper = (
        search(toolbox, "bits", 24, 800, controller=controller)[1][-1]
        for controller in (None, fga.AdaptiveController(system), fga.FuzzyController())
    )
    assert (own["strength"], own["spent"][-1]) == (pytest.approx(1), 0) and ours["spent"][-1] > 100
    assert paper["spent"] != ours["spent"]


def test_the_papers_system_is_refused_by_what_it_lacks():
    with pytest.raises(fga.InputError, match="needs the outputs share, restart, growth and strength"):
        fga.AdaptiveController(fga.fuzzy_system())
