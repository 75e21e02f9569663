"""A run is the same whether its light kernels are compiled or not."""

import numpy as np
from numba.core.caching import NullCache

import fga_deap as fga
from fga_deap.algorithms import breeding
from fga_deap.base import light
from fga_deap.fuzzy import controller, measures, rule_base
from tests.instances import hard, outcome

USES = [
    (rule_base, "infer"),
    (controller, "highest_set"),
    (measures, "_summary"),
    (measures, "is_repeat"),
    (breeding, "_count_improved"),
    (breeding, "_draw_rows"),
]


def uncached(function):
    dispatcher = light.light_kernel(function)
    dispatcher._cache = NullCache()
    return dispatcher


def test_python_gives_the_run_that_machine_code_does(monkeypatch):
    with light.compiled_at_once():
        compiled = outcome(fga.solve(hard("knapsack"), "fga", seed=1, generations=25))
    monkeypatch.setattr(light, "_patience", np.inf)
    for module, name in USES:
        monkeypatch.setattr(module, name, uncached(getattr(module, name).py_func))
    assert repr(outcome(fga.solve(hard("knapsack"), "fga", seed=1, generations=25))) == repr(compiled)
    assert not any(getattr(module, name).signatures for module, name in USES)


def test_it_compiles_for_a_large_array_and_once_its_patience_has_run_out(monkeypatch):
    monkeypatch.setattr(light, "_patience", 1e-9)
    small, large = (uncached(lambda numbers: numbers[0]) for _ in range(2))
    assert [(small(np.ones(3)), len(small.signatures)) for _ in range(2)] == [(1, 0), (1, 1)]
    assert (large(np.ones(10**5)), len(large.signatures)) == (1, 1)
