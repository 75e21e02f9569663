"""Disguised problems, and a toolbox that keeps a list of what it evaluates."""

import random

from deap import base

import fga_deap as fga
from tests.tools.kit import species


def disguised(function, length, seed=0):
    """`function` behind a shuffle of the positions and an XOR mask."""
    rng = random.Random(seed)
    order, mask = rng.sample(range(length), length), rng.choices((0, 1), k=length)
    return lambda bits: function([int(bits[place]) ^ flip for place, flip in zip(order, mask, strict=True)])


def leading(bits):
    return [*bits, 0].index(0)


def traps(bits):
    return sum((3, 2, 1, 0, 4)[sum(bits[start : start + 4])] for start in range(0, len(bits), 4))


def ring(bits):
    return sum(bits[place] == bits[place - 1] for place in range(len(bits)))


def tour(order):
    """Less the length of a tour of points on a line."""
    return -sum(abs(order[place] - order[place - 1]) for place in range(len(order)))


def counting(function, **slots):
    """A toolbox whose `calls` are the genes that it has evaluated."""
    toolbox, calls = base.Toolbox(), []

    def evaluate(individual):
        calls.append(tuple(individual))
        value = function(individual)
        return value if isinstance(value, tuple) else (value,)

    for name, one in (slots | {"evaluate": evaluate}).items():
        toolbox.register(name, one)
    toolbox.calls = calls
    return toolbox


def first_population(genes, length, size=10, kind=None, seed=1):
    random.seed(seed)
    kind = kind or species()
    if genes == "permutation":
        return [kind(random.sample(range(length), length)) for _ in range(size)]
    ranges = genes if isinstance(genes, list) else [range(2) if genes in ("bits", None) else genes] * length
    return [kind([random.choice(values) for values in ranges]) for _ in range(size)]


def search(toolbox, genes, length, calls=None, target=None, size=10, kind=None, seed=1, **options):
    """The last population and the logbook."""
    population = first_population(genes, length, size, kind, seed)
    stop = calls and fga.MaxEvaluations(calls)
    stop = stop if target is None else stop | fga.Target(target)
    return fga.eaAdaptive(population, toolbox, genes=genes, stop=stop, **options)
