"""Toolbox functions on a population: through a batch form where there is one, else per individual."""

import math
import random
from collections.abc import Iterator
from functools import partial
from numbers import Number
from typing import Any

import numpy as np

from fga_deap.base.batch import Function, batch_form, behind_decorators, free_parameters, name_of, unwrapped
from fga_deap.base.canonical import canonical, content
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual, has_fitness, with_genes
from fga_deap.base.population import Population, apart
from fga_deap.base.stores import Rows
from fga_deap.fuzzy.levels import Levels, accepted, call_with_choice
from fga_deap.fuzzy.rules import LEVELS
from fga_deap.tools.likeness import length_of


class Adapted:
    """A toolbox function, given those of the `offered` arguments that it has a free parameter for."""

    def __init__(self, function: Function, **offered: Any) -> None:
        offered = accepted(function, {name: value for name, value in offered.items() if value is not None})
        self.function = partial(function, **offered) if offered else function
        self.name = name_of(function)
        self.batch = batch_form(self.function)
        self.free = free_parameters(self.function)


class Variation(Adapted):
    """A crossover (`arity` 2), or a mutation, repair or improvement (1)."""

    def __init__(self, function: Function, arity: int, through: Function | None = None) -> None:
        """`through(operator, *individuals)` makes the call, where decorators stand around the operator."""
        super().__init__(function)
        self.arity, self._through = arity, through
        self.batch = None if through else self.batch
        self.takes_rate = arity == 1 and "indpb" in self.free
        self._takes_population = "population" in self.free
        self._takes_scores = self.batch is not None and "scores" in free_parameters(self.batch)

    def __call__(self, members: Population, population: Population, indpb: float | None = None) -> None:
        """Change `members`, which must be copies, and leave them the scores that they had."""
        context: dict[str, Any] = {"indpb": indpb} if self.takes_rate and indpb is not None else {}
        if self._takes_population:
            context["population"] = population
        if self.batch and (genes := members.numbers()) is not None:
            if self._takes_scores:
                context["scores"] = None if math.isnan(members.scores[0]) else members.scores
            self.batch(genes, **context)
            if genes is not members.data:
                members.rewrite(genes)
            return
        operator = partial(self.function, **context)
        operator = partial(self._through, operator) if self._through else operator
        given, varied = members.members(), []
        for start in range(0, len(given), self.arity):
            group = given[start : start + self.arity]
            varied += self._results(operator(*group), group, members)
        members.hold(varied)

    def _results(self, returned: Any, given: list[Individual], members: Population) -> list[Individual]:
        if returned is None or (type(returned) is tuple and list(map(id, returned)) == list(map(id, given))):
            return given
        returned = tuple(returned) if isinstance(returned, Iterator) else returned
        if self.arity == 1 and _is_individual(returned, given[0]):
            returned = [returned]
        if not isinstance(returned, tuple | list) or len(returned) != self.arity:
            raise InputError(f"{self.name} must return a tuple of {self.arity}, not {returned!r:.80}")
        # What it did not get from us may be anybody's, and later operators work in place.
        clone, own = members.species.clone, set(map(id, given))
        results = [
            one if id(one) in own else clone(one) if has_fitness(one) else with_genes(clone(model), one)
            for one, model in zip(returned, given, strict=True)
        ]
        return apart(results, clone)


def _is_individual(returned: Any, model: Individual) -> bool:
    """Whether a mutation has left out DEAP's tuple."""
    if type(returned) is tuple:
        return len(returned) == length_of(model) and isinstance(returned[0], Number | np.generic)
    if type(returned) is list and len(returned) == 1:
        return isinstance(returned[0], Number | np.generic | str)
    return True


class Repertoire:
    """The operators behind `mate` or `mutate`, by level."""

    def __init__(self, function: Function, arity: int) -> None:
        inner, _, keywords = unwrapped(function)
        levels = next((one for one in behind_decorators(inner) if isinstance(one, Levels)), None)
        self.has_levels = levels is not None
        if levels is None:
            self.operators = {"medium": [Variation(function, arity)]}
        else:
            through = None if levels is inner else partial(call_with_choice, function, levels)
            self.operators = {
                level: [
                    Variation(partial(one, **accepted(one, keywords)), arity, through)
                    for one in getattr(levels, level)
                ]
                for level in LEVELS
            }
        self.takes_rate = any(one.takes_rate for level in self.operators.values() for one in level)

    def draw(self, level: str) -> Variation:
        """One operator of the level."""
        return random.choice(self.operators[level if self.has_levels else "medium"])


class Selection(Adapted):
    """A selection of parents or of survivors."""

    def __call__(self, population: Population, k: int) -> np.ndarray:
        """The rows of the chosen."""
        rows = self.batch(population, k) if self.batch else self._by_individuals(population, k)
        if len(rows) == 0:
            raise InputError(f"{self.name} chose nobody")
        # DEAP's selBest, for one, returns no more than it was given.
        return rows if len(rows) == k else np.resize(rows, k)

    def _by_individuals(self, population: Population, k: int) -> np.ndarray:
        individuals = population.members()
        values = [one.fitness.wvalues for one in individuals]
        chosen = list(self.function(list(individuals), k))
        for one, value in zip(individuals, values, strict=True):  # fitness sharing may have scaled them
            one.fitness.wvalues = value
        if isinstance(population.species, Rows) and not population.species.are_bare(individuals):
            population.hold(individuals)
        row_of = {id(one): row for row, one in enumerate(individuals)}
        if not row_of.keys() >= set(map(id, chosen)):
            originals = {key: row for row, one in enumerate(individuals) for key in _likenesses(one)}
            for one in chosen:
                rows = [originals[key] for key in _likenesses(one) if key in originals]
                if not rows:
                    raise InputError(
                        f"{self.name} must return individuals that it was given, or their copies"
                    )
                row_of.setdefault(id(one), rows[0])
        return np.array([row_of[id(one)] for one in chosen], np.int64)


def _likenesses(individual: Individual) -> tuple[Any, Any]:
    """What a copy shares with its original: all its attributes, or at least its genes."""
    genes, attributes = canonical(individual), dict(getattr(individual, "__dict__", {}), fitness=None)
    return (genes, canonical(content(attributes))), genes


class Hook(Adapted):
    """A function that changes the whole population after replacement."""

    def __call__(self, population: Population) -> None:
        if self.batch:
            self.batch(population)
            return
        individuals = population.members()
        before = list(map(_state, individuals))
        returned = self.function(individuals)
        individuals = list(individuals if returned is None else returned)
        if len(individuals) != len(population):
            raise InputError(f"{self.name} must keep the size of the population")
        rows = np.flatnonzero([_state(one) != old for one, old in zip(individuals, before, strict=True)])
        for row in rows:
            if not has_fitness(individuals[row]):
                individuals[row] = with_genes(
                    population.take(np.array([row])).individuals()[0], individuals[row]
                )
        population.hold(apart(individuals, population.species.clone))
        changed = population.copies(rows)
        changed.forget()
        population.put(rows, changed)


def _state(individual: Individual) -> tuple[bytes, Any]:
    return canonical(individual), has_fitness(individual) and individual.fitness.wvalues
