"""DEAP programs of every kind, as their users would write them for a stock loop."""

import array
import math
import operator
import random
from collections import Counter
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
from deap import base, benchmarks, creator, gp, tools

import fga_deap as fga

PROGRAMS = {}


def program(function):
    PROGRAMS[function.__name__] = function
    return function


def made(name, parent, weights=(1.0,), **attributes):
    """A class of `deap.creator`, made once."""
    if not hasattr(creator, name):
        creator.create(f"{name}Fitness", base.Fitness, weights=weights)
        creator.create(name, parent, **{"fitness": getattr(creator, f"{name}Fitness")} | attributes)
    return getattr(creator, name)


def filled(individual, evaluate, mate, mutate, select=None):
    toolbox = base.Toolbox()
    slots = {"individual": individual, "evaluate": evaluate, "mate": mate, "mutate": mutate}
    for name, function in (slots | {"select": select or partial(tools.selTournament, tournsize=3)}).items():
        toolbox.register(name, function)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    return toolbox


def repeated(kind, gene, length):
    return partial(tools.initRepeat, kind, gene, length)


def below(limit):
    return partial(random.randrange, limit)


def total(individual):
    return (float(np.sum(individual)),)


FLIP = partial(tools.mutFlipBit, indpb=0.1)


@program
def bits_in_an_array():
    kind = made("ByteBits", array.array, typecode="b")
    return filled(repeated(kind, below(2), 30), total, tools.cxTwoPoint, FLIP)


def tour_length(tour):
    return (sum(abs(a * a % 13 - b * b % 13) + abs(a - b) for a, b in pairwise(tour)),)


@program
def tour():
    new = partial(tools.initIterate, made("Tour", list, (-1.0,)), partial(random.sample, range(12), 12))
    return filled(new, tour_length, tools.cxPartialyMatched, partial(tools.mutShuffleIndexes, indpb=0.1))


def near_sixty(numbers):
    return (abs(60 - sum(numbers)) + len(numbers) / 10,)


def grow_or_shrink(numbers):
    if numbers and random.random() < 0.4:
        numbers.pop(random.randrange(len(numbers)))
    else:
        numbers.append(random.randrange(10))
    return (numbers,)


@program
def lengths_that_come_to_vary():
    new = repeated(made("Numbers", list, (-1.0,)), below(10), 3)
    return filled(new, near_sixty, tools.cxMessyOnePoint, grow_or_shrink)


_stock = random.Random(5)
ITEMS = [(_stock.randint(1, 10), _stock.uniform(0, 100)) for _ in range(40)]


def weight_and_worth(bag):
    weight, worth = (sum(ITEMS[item][column] for item in sorted(bag)) for column in (0, 1))
    return (weight, worth) if weight <= 80 else (1000, 0)


def common_and_unshared(one, other):
    unshared = one ^ other
    one &= other
    other.clear()
    other |= unshared
    return one, other


def add_or_drop(bag):
    if bag and random.random() < 0.5:
        bag.discard(random.choice(sorted(bag)))
    else:
        bag.add(random.randrange(len(ITEMS)))
    return (bag,)


@program
def set_knapsack():
    new = repeated(made("Bag", set, (-1.0, 1.0)), below(len(ITEMS)), 5)
    return filled(new, weight_and_worth, common_and_unshared, add_or_drop, tools.selNSGA2)


COINS = {"a": 1, "b": 7, "c": 23, "d": 61}


def off_and_count(purse):
    return abs(200 - sum(COINS[coin] * count for coin, count in purse.items())), purse.total()


def swap_an_entry(one, other):
    key = random.choice(sorted(one.keys() | other.keys()))
    one[key], other[key] = other[key], one[key]
    return one, other


def one_more_or_less(purse):
    coin = random.choice("abcd")
    purse[coin] = max(0, purse[coin] + random.choice((-1, 1)))
    return (purse,)


@program
def counter():
    new = repeated(made("Purse", Counter, (-1.0, -1.0)), partial(random.choice, "abcd"), 2)
    return filled(new, off_and_count, swap_an_entry, one_more_or_less)


def random_settings():
    return {"rate": random.random(), "depth": random.randrange(9), "bias": random.random() < 0.5}


def loss(settings):
    assert type(settings["bias"]) is bool
    return ((settings["rate"] - 0.3) ** 2 + abs(settings["depth"] - 4) + settings["bias"],)


def redraw_a_setting(settings):
    key = random.choice(sorted(settings))
    settings[key] = random_settings()[key]
    return (settings,)


@program
def dictionary():
    new = partial(tools.initIterate, made("Settings", dict, (-1.0,)), random_settings)
    return filled(new, loss, swap_an_entry, redraw_a_setting)


def setting_list():
    return random_settings().values()


def list_loss(values):
    assert list(map(type, values)) == [float, int, bool]
    return loss(dict(zip(("rate", "depth", "bias"), values, strict=True)))


def redraw_a_value(values):
    position = random.randrange(3)
    values[position] = list(setting_list())[position]
    return (values,)


@program
def genes_of_mixed_types():
    new = partial(tools.initIterate, made("Mixed", list, (-1.0,)), setting_list)
    return filled(new, list_loss, fga.cxUniform, redraw_a_value)


def random_grid():
    return [[random.random() for _ in range(4)] for _ in range(3)]


def swap_a_row(one, other):
    row = random.randrange(3)
    one[row], other[row] = other[row].copy(), one[row].copy()
    return one, other


def redraw_a_cell(grid):
    grid[random.randrange(3)][random.randrange(4)] = random.random()
    return (grid,)


@program
def grid():
    return filled(
        partial(tools.initIterate, made("Grid", np.ndarray), random_grid), total, swap_a_row, redraw_a_cell
    )


@program
def genes_that_are_lists():
    return filled(
        partial(tools.initIterate, made("Nested", list), random_grid), total, fga.cxTwoPoint, redraw_a_cell
    )


class Shift:
    def __init__(self):
        self.hours = random.randrange(9)


def hours(shifts):
    return (sum(shift.hours for shift in shifts),)


def change_a_shift(shifts):
    random.choice(shifts).hours = random.randrange(9)
    return (shifts,)


@program
def genes_that_are_objects():
    return filled(repeated(made("Rota", list), Shift, 6), hours, fga.cxUniform, change_a_shift)


@dataclass
class Beam:
    width: float
    height: float

    def __post_init__(self):
        self.fitness = made("Numbers", list, (-1.0,)).fitness()


def random_beam():
    return Beam(random.uniform(1, 9), random.uniform(1, 9))


def sag(beam):
    return (beam.width * beam.height + 500 / (beam.width * beam.height**2),)


def swap_widths(one, other):
    one.width, other.width = other.width, one.width
    return one, other


def reshape(beam):
    return (Beam(beam.width * random.uniform(0.8, 1.2), beam.height * random.uniform(0.8, 1.2)),)


@program
def no_container_at_all():
    return filled(random_beam, sag, swap_widths, reshape)


def with_strategy(length=30):
    individual = made("Point", array.array, (-1.0,), typecode="d", strategy=None)(
        random.uniform(-5, 5) for _ in range(length)
    )
    individual.strategy = array.array("d", [random.uniform(0.5, 2) for _ in range(length)])
    return individual


@program
def evolution_strategy():
    mate, mutate = partial(tools.cxESBlend, alpha=0.1), partial(tools.mutESLogNormal, c=1.0, indpb=0.1)
    return filled(with_strategy, benchmarks.rastrigin, mate, mutate)


def zdt1(select):
    bounds = {"low": 0.0, "up": 1.0, "eta": 20.0}
    return filled(
        repeated(made("Design", list, (-1.0, -1.0)), random.random, 30),
        benchmarks.zdt1,
        partial(tools.cxSimulatedBinaryBounded, **bounds),
        partial(tools.mutPolynomialBounded, indpb=1 / 30, **bounds),
        select,
    )


@program
def nsga2():
    return zdt1(tools.selNSGA2)


@program
def nsga2_with_its_own_tournament():
    toolbox = zdt1(tools.selTournamentDCD)
    toolbox.register("replace", tools.selNSGA2)
    return toolbox


@program
def spea2():
    return zdt1(tools.selSPEA2)


@program
def nsga3():
    return zdt1(partial(tools.selNSGA3, ref_points=tools.uniform_reference_points(2, 6)))


def divided(left, right):
    return left / right if abs(right) > 1e-9 else 1.0


ARITHMETIC = gp.PrimitiveSet("arithmetic", 1)
for _function in operator.add, operator.sub, operator.mul, divided:
    ARITHMETIC.addPrimitive(_function, 2)
ARITHMETIC.addEphemeralConstant("digit", partial(random.randint, -2, 2))
ARITHMETIC.renameArguments(ARG0="x")
POINTS = [step / 10 for step in range(-10, 11)]


def errors(tree):
    formula = gp.compile(tree, ARITHMETIC)
    return [min(1e6, abs(formula(x) - math.sin(3 * x) - x * x)) for x in POINTS]


def mean_square(tree):
    return (sum(error * error for error in errors(tree)) / len(POINTS),)


def trees(kind, pset, evaluate, select=None):
    new = partial(tools.initIterate, kind, partial(gp.genHalfAndHalf, pset=pset, min_=1, max_=2))
    mutate = partial(gp.mutUniform, expr=partial(gp.genFull, min_=0, max_=2), pset=pset)
    return filled(new, evaluate, gp.cxOnePoint, mutate, select)


def symbolic_regression():
    """With DEAP's usual limit on height, whose wrapper does not pickle."""
    toolbox = trees(made("Formula", gp.PrimitiveTree, (-1.0,)), ARITHMETIC, mean_square)
    for slot in "mate", "mutate":
        toolbox.decorate(slot, gp.staticLimit(operator.attrgetter("height"), 10))
    return toolbox


program(symbolic_regression)


@program
def lexicase():
    kind = made("Cases", gp.PrimitiveTree, (-1.0,) * len(POINTS))
    return trees(kind, ARITHMETIC, errors, tools.selAutomaticEpsilonLexicase)


LOGIC = gp.PrimitiveSetTyped("logic", [float, float], bool)
LOGIC.addPrimitive(operator.and_, [bool, bool], bool)
LOGIC.addPrimitive(operator.lt, [float, float], bool)
LOGIC.addPrimitive(operator.mul, [float, float], float)
LOGIC.addTerminal(True, bool)
LOGIC.addEphemeralConstant("threshold", random.random, float)


def hits(tree):
    rule = gp.compile(tree, LOGIC)
    return (sum(rule(x, y) == (x * y < 0.3 and x * x < y) for x in POINTS[::3] for y in POINTS[::3]),)


@program
def typed_trees():
    return trees(made("Classifier", gp.PrimitiveTree), LOGIC, hits)


def clipping_total(genes):
    genes[:] = [min(gene, 4) for gene in genes]
    return (sum(genes),)


@program
def evaluate_changes_its_argument():
    mutate = partial(tools.mutUniformInt, low=0, up=9, indpb=0.2)
    return filled(repeated(made("Digits", list), below(10), 20), clipping_total, tools.cxTwoPoint, mutate)


def noting_total(bits):
    bits.note = f"{sum(bits)} ones"
    return total(bits)


@program
def evaluate_adds_an_attribute():
    return filled(repeated(made("Digits", list), below(2), 30), noting_total, fga.cxUniform, fga.mutBinary)


class NearTwelve(base.Fitness):
    """Better is nearer to 12, whatever the weight says."""

    weights = (1.0,)

    def __lt__(self, other):
        return abs(self.wvalues[0] - 12) > abs(other.wvalues[0] - 12)

    def __le__(self, other):
        return not other < self


@program
def own_comparisons():
    new = repeated(made("Aimed", list, fitness=NearTwelve), below(2), 60)
    return filled(new, total, tools.cxTwoPoint, FLIP)
