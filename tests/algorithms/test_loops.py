"""The loops on a user's own problems, with stock and hand-written operators."""

import math
import random
from functools import partial

import numpy as np
import pytest
from deap import base, tools

import fga_deap as fga
from fga_deap.base.individuals import Bits
from fga_deap.tools.comparison import set_distance, set_identity
from tests.algorithms.kit import LOOPS, ones, plain, run, toolbox_for
from tests.tools.kit import CONTAINERS, species

every_loop = pytest.mark.parametrize("loop", LOOPS)


def assert_solved(loop, toolbox, ngen, goal, tolerance=0):
    population, logbook = run(loop, toolbox, ngen)
    best = tools.selBest(population, 1)[0].fitness.values[0]
    assert best == logbook[-1]["best"] == pytest.approx(goal, abs=tolerance)
    assert logbook[0]["best"] != pytest.approx(goal, abs=tolerance)
    assert {type(one) for one in population} == {type(toolbox.individual())}
    assert all(one.fitness.values == toolbox.evaluate(one) for one in population)
    np.random.seed(5)  # only Python's seed may matter
    again, same_book = run(loop, toolbox, ngen)
    assert (plain(again), same_book) == (plain(population), logbook)
    return population


@every_loop
@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(("sense", "shift", "goal"), [(1, 0, 20), (-1, 0, 0), (1, -50, -30), (-1, -50, -50)])
def test_stock_operators_for_either_sense_and_sign(loop, container, sense, shift, goal):
    stock = {"select": partial(tools.selTournament, tournsize=3), "mate": partial(tools.cxUniform, indpb=0.5)}
    toolbox = toolbox_for(
        lambda one: (sum(one) + shift,), 20, species(container, sense), mutate=tools.mutFlipBit, **stock
    )
    assert_solved(loop, toolbox, 35, goal)


@every_loop
@pytest.mark.parametrize("container", CONTAINERS)
def test_real_valued_genes(loop, container):
    toolbox = toolbox_for(
        lambda one: (sum(gene * gene for gene in one),),
        4,
        species(container, -1, "d"),
        partial(random.uniform, -5, 5),
        mate=partial(tools.cxBlend, alpha=0.5),
        mutate=partial(tools.mutGaussian, mu=0, sigma=0.2),
    )
    assert_solved(loop, toolbox, 80, 0, 0.02)


@every_loop
def test_subsets_with_their_own_distance_and_identity(loop):
    toolbox = toolbox_for(
        mate=fga.Levels(fga.cxCycle, fga.cxPositionBased, fga.cxOrder),
        mutate=partial(fga.mutPairwise, sites=20),
        distance=set_distance,
        identity=set_identity,
    )
    toolbox.register("individual", lambda: species(sense=-1)(random.sample(range(20), 4)))
    population = assert_solved(loop, toolbox, 80, 0 + 1 + 2 + 3)
    assert all(len(set(one)) == 4 for one in population)
    assert loop != "steady" or len(set(map(frozenset, population))) == len(population)


@every_loop
def test_hand_written_operators_on_letters(loop):
    def mate(a, b):  # returns new lists
        return a[:3] + b[3:], b[:3] + a[3:]

    def mutate(one):  # returns nothing, and draws from NumPy
        one[np.random.randint(6)] = random.choice("abn")

    def evaluate(one):
        return (sum(map(str.__eq__, one, "banana")),)

    toolbox = toolbox_for(evaluate, 6, gene=partial(random.choice, "abnxyz"), mate=mate, mutate=mutate)
    assert_solved(loop, toolbox, 40, 6)


@every_loop
@pytest.mark.parametrize("kind", [species(), Bits])
def test_whole_genes_may_become_real(loop, kind):
    def mutate(one):
        return ([gene + random.random() for gene in one],)

    population, _ = run(loop, toolbox_for(ones, 3, kind, mutate=mutate), 10)
    assert any(gene % 1 for one in population for gene in one)
    assert all(one.fitness.values == ones(one) for one in population)


@pytest.mark.parametrize("loop", ["fuzzy", "steady"])
@pytest.mark.parametrize(("size", "length"), [(1, 1), (1, 5), (2, 1), (3, 2), (7, 3)])
def test_tiny_populations_and_strings(loop, size, length):
    population, logbook = run(loop, toolbox_for(length=length), 60, size=size)
    assert (len(population), logbook[-1]["best"]) == (size, length)


@every_loop
def test_a_weight_scales_no_value(loop):
    fitness = type("Weighted", (base.Fitness,), {"weights": (-4.0,)})
    assert_solved(
        loop,
        toolbox_for(lambda one: (sum(one) + 3,), kind=type("B", (Bits,), {"fitness_class": fitness})),
        60,
        3,
    )


@every_loop
def test_an_infinite_penalty(loop):
    toolbox = toolbox_for(lambda one: (-math.inf if one[0] else sum(one),), select=fga.selUniversal)
    assert_solved(loop, toolbox, 100, 19)


@pytest.mark.parametrize(
    ("slots", "options", "message"),
    [
        ({"mate": None, "select": None}, {}, "lacks select, mate"),
        ({"evaluate": lambda one: (math.nan,)}, {}, "returned NaN"),
        ({"evaluate": lambda one: None}, {}, "NaN or None"),
        ({"evaluate": lambda one: "good"}, {}, "one number"),
        ({"evaluate": lambda one: (1, 2)}, {}, r"one for each weight of the fitness, not \(1, 2\)"),
        ({"mutate": lambda one: (5,)}, {}, "cannot be 5"),
        ({}, {"pc": 0.5, "cxpb": 0.5}, "two names of one rate"),
        ({"mate": lambda a, b: (a,)}, {}, "tuple of 2"),
        ({"select": lambda everyone, k: [[7]] * k}, {}, "that it was given"),
        ({"select": lambda everyone, k: []}, {}, "chose nobody"),
        ({"renew": lambda everyone: everyone[1:]}, {}, "keep the size"),
        ({}, {"pc": 2}, "pc must be"),
        ({}, {"size": 0}, "empty"),
        ({}, {"ngen": None}, "never end"),
        ({}, {"stop": 5}, "stopping rule"),
    ],
)
def test_mistakes_are_refused_by_name(slots, options, message):
    with pytest.raises(fga.InputError, match=message):
        run("fuzzy", toolbox_for(**slots), **{"ngen": 2} | options)
