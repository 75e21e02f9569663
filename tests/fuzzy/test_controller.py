import pickle
from itertools import product

import numpy as np
import pytest
from skfuzzy import control

import fga_deap as fga
from fga_deap.fuzzy.controller import paper_controller
from tests.fuzzy.systems import constant_system, own_system

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:skfuzzy")

OUTPUTS = "ca", "pc", "ma", "pm"
# Table 3 of the p-median paper: T1, T2 and T3, then CA, pc and pm.
RULES = """
    LLL HHH   LLM HHH   LLH MMH   LHL HMH   LHM MMM   LHH MLL
    MLL HHH   MLM MMM   MLH MML   MHL MMM   MHM MML   MHH MLL
    HLL HHH   HLM MMM   HLH LML   HHL LMM   HHM LLL   HHH LLL
""".split()  # noqa: SIM905


def computed(system, point):
    simulation = control.ControlSystemSimulation(system, cache=False)
    given = dict(zip(("t1", "t2", "t3"), point, strict=True))
    simulation.inputs({variable.label: given[variable.label] for variable in system.antecedents})
    simulation.compute()
    return [simulation.output[label] for label in OUTPUTS]


@pytest.mark.parametrize(
    ("build", "grid"),
    [
        (fga.fuzzy_system, ([0, 0.313, 0.687, 1], [0.1, 0.377, 0.9], [0.444, 0.561, 1])),
        (lambda: fga.fuzzy_system("max"), ([0.313, 0.687], [0.377, 0.9], [0, 0.561])),
        (own_system, (np.linspace(0, 1, 8), [0.5], np.linspace(0, 1, 8))),
    ],
)
def test_the_compiled_form_agrees_with_scikit_fuzzy(build, grid):
    system = build()
    controller = fga.FuzzyController(system)
    assert controller.compiled
    assert controller.system is system
    for point in product(*grid):
        assert controller(*point) == pytest.approx(computed(system, point), abs=1e-9)


@pytest.mark.parametrize("options", [{"defuzzify": "mom"}, {"and_func": lambda a, b: np.sqrt(a * b)}])
def test_what_cannot_be_compiled_runs_through_scikit_fuzzy(options):
    controller, compiled = fga.FuzzyController(own_system(**options)), fga.FuzzyController(own_system())
    assert not controller.compiled
    for point in (0.2, 0.5, 0.7), (0.6, 0.1, 0.3):
        assert controller(*point) == pytest.approx(computed(own_system(**options), point))
        assert controller(*point) != pytest.approx(compiled(*point), abs=1e-3)


def test_chained_rules_run_through_scikit_fuzzy():
    system = own_system()
    outputs = {variable.label: variable for variable in system.consequents}
    system.addrule(control.Rule(outputs["ca"]["low"], outputs["pm"]["low"]))
    controller = fga.FuzzyController(system)
    assert not controller.compiled
    assert controller(0.9, 0, 0.8) == pytest.approx(computed(system, (0.9, 0, 0.8)))


@pytest.mark.parametrize(("condition", "conclusion"), list(zip(RULES[::2], RULES[1::2], strict=True)))
def test_each_rule_of_the_paper_alone(condition, conclusion):
    controller = paper_controller()
    decision = controller(*({"L": 0.1, "M": 0.5, "H": 0.9}[letter] for letter in condition))
    ca, pc, pm = ({"L": 0.25, "M": 0.5, "H": 0.75}[letter] for letter in conclusion)
    assert decision == pytest.approx((ca, pc, ca, pm))
    assert controller.level("ca", decision.ca)[0].upper() == conclusion[0]


def test_under_the_printed_max_the_level_never_changes():
    printed, ours = fga.FuzzyController(fga.fuzzy_system("max")), paper_controller()
    grid = list(product(np.linspace(0, 1, 11), repeat=3))
    assert {printed.level("ca", printed(*point).ca) for point in grid} == {"medium"}
    assert all(printed(*point).pc == ours(*point).pc for point in grid)


def test_levels_come_from_the_systems_own_sets_where_it_names_them():
    controller = fga.FuzzyController(constant_system(("High", 0.1), ("x", 0.5), ("x", 0.1), ("x", 0.5)))
    assert (controller.level("ca", 0.1), controller.level("ma", 0.1)) == ("high", "low")


@pytest.mark.parametrize("defuzzify", ["centroid", "bisector"])
def test_an_output_that_no_rule_reaches_is_a_half(defuzzify):
    system = constant_system(*[("x", 0.2)] * 4)
    for variable in system.consequents:
        variable.defuzzify_method = defuzzify
    controller = fga.FuzzyController(system)
    assert controller(1, 0, 0) == pytest.approx([0.2] * 4)
    assert controller(0, 0, 0) == (0.5,) * 4


@pytest.mark.parametrize("defuzzify", ["centroid", "mom"])
def test_a_controller_travels_to_workers(defuzzify):
    controller = fga.FuzzyController(own_system(defuzzify))
    assert pickle.loads(pickle.dumps(controller))(0.3, 0.2, 0.6) == controller(0.3, 0.2, 0.6)


def test_a_system_with_the_wrong_variables_is_refused():
    with pytest.raises(fga.InputError, match="ControlSystem, not list"):
        fga.FuzzyController([])
    for label, message in ("heat", "it has heat"), ("t1", "lacks pc, ma, pm"):
        cause, effect = control.Antecedent(np.arange(3), label), control.Consequent(np.arange(3), "ca")
        cause.automf(3)
        effect.automf(3)
        with pytest.raises(fga.InputError, match=message):
            fga.FuzzyController(control.ControlSystem([control.Rule(cause["good"], effect["good"])]))


@pytest.mark.parametrize("stretched", ["pc", "t1"])
def test_a_variable_on_another_scale_is_refused(stretched):
    def variable(kind, label):
        made = kind(np.linspace(0, 100 if label == stretched else 1, 101), label)
        made.automf(names=["low", "medium", "high"])
        return made

    outputs = [variable(control.Consequent, label)["high"] for label in OUTPUTS]
    system = control.ControlSystem([control.Rule(variable(control.Antecedent, "t1")["high"], outputs)])
    with pytest.raises(fga.InputError, match=f"{stretched} must be on a scale from 0 to 1.* 0 to 100"):
        fga.FuzzyController(system)
