"""Short runs that between them call every kernel, with every type of array that it can be given."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from deap import base

import fga_deap as fga
from fga_deap.base.light import compiled_at_once
from fga_deap.base.rng import seeded
from fga_deap.problems.problem import Problem
from fga_deap.recipes import ALGORITHMS
from fga_deap.recipes.registry import check_suits

_LONG = 10**9  # a factor that takes weights past 32 bits
_GENES = 12
_OF_BITS = (
    "cxTwoPoint cxKPoint cxUniform cxSegregation cxInversion cxTransposition mutBinary mutInterchange "
    "mutReverse mutParityEncoding mutSimpleSum mutInversionSum mutCycleSum"
)
_OF_ORDERS = "cxPartiallyMapped cxOrder cxCycle cxPositionBased cxAlternatingPosition"


def _knapsacks() -> Iterator[Problem]:
    generate = partial(fga.generate_knapsack, seed=1)
    for plain in generate(60, 5), generate(300, 1, profits="strong"), generate(120, 40, density=0.05):
        yield plain
        yield fga.Knapsack(plain.profits, plain.weights * _LONG + 1, plain.capacities * _LONG)


def _ruled_knapsacks() -> Iterator[Problem]:
    generate = partial(fga.generate_knapsack, seed=1)
    for ruled in generate(60, 3, dependencies=5, groups=2, quantity=2), generate(150, 1, conflicts=1500):
        yield ruled
        weights, capacities = ruled.weights * _LONG + 1, ruled.capacities * _LONG
        yield fga.Knapsack(ruled.profits, weights, capacities, ruled.rules, ruled.quantities)


def _multiple_knapsacks() -> Iterator[Problem]:
    generate = partial(fga.generate_multiple_knapsack, seed=1)
    yield generate(120, 10)
    yield generate(30, 4, identical=True, correlated=False)
    yield generate(30, 4, limits=2, eligibility=0.8)


def _pmedians() -> Iterator[Problem]:
    generate = partial(fga.generate_pmedian, seed=1)
    yield fga.PMedian(np.random.default_rng(1).integers(1, 1000, (40, 40)), 5)
    yield generate(120, 6)
    yield generate(120, None, opening_cost=1000, rules=2)
    yield generate(120, 6, load_factor=0.9)


def _solve_each(problems: Callable[[], Iterator[Problem]]) -> None:
    for problem in problems():
        for name in ALGORITHMS[problem.kind]:
            try:
                check_suits(name, problem)
            except fga.InputError:
                continue
            _solve(problem, name)
        _solve(problem, fga.variant("auto", "fuzzy", fuzzy=True))
        if problem.kind == "multiple-knapsack" and not problem.ruled:
            _solve(problem, fga.variant("mga", "random start", start="random"))
        _use_singly(problem.toolbox())
        _flood(problem)


def _solve(problem: Problem, algorithm: Any) -> None:
    fga.solve(problem, fga.variant(algorithm, "no target", target=None), seed=1, generations=3)
    _use_singly(fga.recipe(problem, algorithm).toolbox)


def _use_singly(toolbox: base.Toolbox) -> None:
    """Call the slots as DEAP's loops do. A hook then acts at once, where in a run it would wait its turn."""
    population = toolbox.population(n=4)
    for individual in population:
        for slot in "repair", "improve", "feasible":
            if hasattr(toolbox, slot):
                getattr(toolbox, slot)(individual)
        individual.fitness.values = toolbox.evaluate(individual)
    if hasattr(toolbox, "intensify"):
        toolbox.intensify(population)


def _flood(problem: Problem) -> None:
    """In a run it starts late."""
    if isinstance(problem, fga.Knapsack) and not problem.ruled:
        core = fga.Core.of(problem)
        toolbox = core.toolbox()
        toolbox.register("intensify", fga.flood_search, core=core, effort=1)
        _use_singly(toolbox)


def _large_map() -> None:
    fga.solve(fga.generate_pmedian(6000, 3, seed=1), seed=1, generations=1)


class _Fitness(base.Fitness):
    weights = (1.0,)


class _Genes(list[Any]):
    def __init__(self, genes: Any = ()) -> None:
        super().__init__(genes)
        self.fitness = _Fitness()


def _loops(form: Callable[[Any], Any]) -> None:
    toolbox = base.Toolbox()
    toolbox.register("individual", lambda: form(random.choices((0, 1), k=_GENES)))
    toolbox.register("evaluate", lambda one: (1.0 + sum(place for place, gene in enumerate(one) if gene),))
    toolbox.register("select", fga.selSexual)
    toolbox.register("mate", fga.cxUniform)
    toolbox.register("mutate", fga.mutBinary)
    for loop in fga.eaFuzzy, fga.eaSteadyState, partial(fga.eaAdaptive, genes="bits"):
        population, _ = loop([toolbox.individual() for _ in range(10)], toolbox, 30)
    for name in dir(fga):
        if name.startswith("sel"):
            getattr(fga, name)(population, 4)
    fga.diversity(population, fga.set_distance)
    fga.set_identity(population[0])


def _operators(form: Callable[[Any], Any]) -> None:
    bits = [form(random.choices((0, 1), k=_GENES)) for _ in range(6)]
    for name in _OF_BITS.split():
        _vary(name, bits)
    _vary("mutBinary", bits, flips=1)
    _vary("mutGreedyInvert", bits, weights=range(_GENES), capacity=_GENES)
    _vary("cxReduct", bits, decision=lambda one: one[0], population=bits)
    if not isinstance(bits[0][0], bool):
        orders = [form(random.sample(range(_GENES), _GENES)) for _ in range(2)]
        for name in _OF_ORDERS.split():
            _vary(name, orders)
        _vary("mutPairwise", orders, sites=2 * _GENES)
    if isinstance(bits[0][0], float):
        _vary("mutResetWeight", bits)


def _vary(name: str, individuals: list[Any], **options: Any) -> None:
    """Apply an operator as DEAP's loops do, and as ours do."""
    operator = getattr(fga, name)
    operator(*individuals[: 2 if name.startswith("cx") else 1], **options)
    operator.batch(np.array(individuals, getattr(individuals[0], "storage", None)), **options)


def _on_each_type(use: Callable[[Callable[[Any], Any]], None]) -> None:
    for number in bool, int, float:
        use(partial(_individual, _Genes, number))
    for storage in np.int8, np.int16, np.int32:
        use(partial(_individual, type("_Narrow", (_Genes,), {"storage": storage}), int))


def _individual(kind: type, number: type, genes: Any) -> Any:
    return kind(map(number, genes))


def _part(rehearse: Callable[..., None], *args: Any) -> None:
    with compiled_at_once(), seeded(1):
        rehearse(*args)


PARTS = {
    "knapsacks": partial(_part, _solve_each, _knapsacks),
    "knapsacks with rules": partial(_part, _solve_each, _ruled_knapsacks),
    "multiple knapsacks": partial(_part, _solve_each, _multiple_knapsacks),
    "p-medians": partial(_part, _solve_each, _pmedians),
    "large maps": partial(_part, _large_map),
    "loops": partial(_part, _on_each_type, _loops),
    "operators": partial(_part, _on_each_type, _operators),
}
