"""Copies of individuals that share nothing with their originals, and lose nothing."""

import array
from collections.abc import Callable
from copy import deepcopy
from functools import cache, partial
from typing import Any

from deap import creator, gp
from deap.base import Fitness

from fga_deap.base.canonical import ATOMS
from fga_deap.base.individuals import Individual, has_fitness

Clone = Callable[[Individual], Individual]


def is_deepcopy(clone: Clone) -> bool:
    """Whether it is the `clone` that a toolbox comes with."""
    return isinstance(clone, partial) and clone.func is deepcopy and not clone.args and not clone.keywords


def full_copy(individual: Individual, clone: Clone) -> Individual:
    """A clone, with what DEAP's copies forget: a Counter's attributes, and those of a fitness."""
    if clone is deepcopy and (quick := _quick_copy(individual)) is not None:
        return quick
    copy = clone(individual)
    if forgets_attributes(individual.__class__) and hasattr(individual, "__dict__"):
        copy.__dict__.update(deepcopy(vars(individual)))
    return _with_whole_fitness(copy, individual)


def _with_whole_fitness(copy: Individual, original: Individual) -> Individual:
    if has_fitness(original) and (len(vars(original.fitness)) > 1 or copy.fitness is original.fitness):
        copy.fitness = deepcopy(original.fitness)
        vars(copy.fitness).update(deepcopy(vars(original.fitness)))
    return copy


def _quick_copy(individual: Individual) -> Individual | None:
    """What `deepcopy` gives for the usual individuals of `deap.creator`, in a fraction of its time."""
    kind = individual.__class__
    base = _plain_base(kind)
    if base is array.array:
        copy: Any = array.array.__new__(kind, individual.typecode, individual)
    elif base is not None and (base is gp.PrimitiveTree or ATOMS.issuperset(map(type, individual))):
        copy = base.__new__(kind)
        base.__init__(copy, list(individual))  # a tree shares its nodes, in DEAP too
    else:
        return None
    for name, value in vars(individual).items():
        if name == "fitness" and _plain_base(value.__class__) is Fitness:
            copy.fitness = object.__new__(value.__class__)
            vars(copy.fitness).update({key: _copied(part) for key, part in vars(value).items()})
        elif name != "fitness" and (type(value) in ATOMS or type(value) is array.array):
            setattr(copy, name, _copied(value))
        else:  # it may refer to the individual, or to another attribute
            copy.__dict__.update(deepcopy(vars(individual), {id(individual): copy}))
            return _with_whole_fitness(copy, individual)
    return copy


def _copied(value: Any) -> Any:
    if type(value) in ATOMS or (type(value) is tuple and ATOMS.issuperset(map(type, value))):
        return value
    return value[:] if type(value) is array.array else deepcopy(value)


@cache
def _plain_base(kind: type) -> Any:
    """What `deap.creator` made the class from, if we know how that copies."""
    if not isinstance(kind, creator.MetaCreator) or any(
        name.startswith("__") for name in kind.reduce_args[2]
    ):
        return None
    bases = {creator.class_replacers[array.array]: array.array} | {
        one: one for one in (list, set, gp.PrimitiveTree, Fitness)
    }
    return bases.get(kind.__base__)


@cache
def forgets_attributes(kind: type) -> bool:
    """Whether the class pickles and copies only its entries, as Counter and defaultdict do."""
    return issubclass(kind, dict) and kind.__reduce__ is not dict.__reduce__


def forget_fitness(individual: Any) -> None:
    """Invalidate a fitness, and leave it only those attributes that a clone in DEAP would have."""
    vars(individual.fitness).pop("crowding_dist", None)
    if len(vars(individual.fitness)) > 1:
        individual.fitness = deepcopy(individual.fitness)
    del individual.fitness.values
