"""Batch forms: how a toolbox function offers one, how it is found, and the wrappers around one."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from typing import Any, TypeVar

import numpy as np

from fga_deap.base.canonical import canonical
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.individuals import (
    Individual,
    coded,
    decoded,
    has_fitness,
    is_evaluated,
    sense_of,
    to_matrix,
    with_genes,
    write_back,
)
from fga_deap.base.population import Population

Function = Callable[..., Any]
_F = TypeVar("_F", bound=Function)


def with_batch(batch: Function) -> Callable[[_F], _F]:
    """Decorate a toolbox function with a form that the loops call once for a whole matrix.

    The batch form takes the matrix in place of the individual, and the same further arguments.
    """

    def attach(function: _F) -> _F:
        function.batch = batch  # type: ignore[attr-defined]
        return function

    return attach


def unwrapped(function: Function) -> tuple[Function, tuple[Any, ...], dict[str, Any]]:
    """The function inside `toolbox.register`'s partials, and the arguments that they bind."""
    args: tuple[Any, ...] = ()
    keywords: dict[str, Any] = {}
    while isinstance(function, partial):
        args, keywords = function.args + args, function.keywords | keywords
        function = function.func
    return function, args, keywords


def batch_form(function: Function) -> Function | None:
    """The batch form of a toolbox function, with the same arguments bound, if it has one."""
    inner, args, keywords = unwrapped(function)
    batch = getattr(inner, "batch", None)
    # `functools.wraps` copies the attribute, but the batch form would skip what the decorator adds.
    if batch is None or getattr(getattr(inner, "__wrapped__", None), "batch", None) is batch:
        return None
    return partial(batch, *args, **keywords)


def free_parameters(function: Function) -> set[str]:
    """The named parameters that nobody has bound yet, also behind a decorator that passes everything on."""
    inner, args, keywords = unwrapped(function)
    try:
        parameters = inspect.signature(partial(inner, *args)).parameters
    except (TypeError, ValueError):
        return set()
    kinds = [parameter.kind for parameter in parameters.values()]
    if kinds == [inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD]:
        enclosed = [one for one in enclosed_by(inner) if one is not inner]
        if len(enclosed) == 1 and inspect.isfunction(inner):
            words = repr(inner.__code__.co_consts)  # a keyword that the decorator names is its own to give
            behind = free_parameters(partial(enclosed[0], *args, **keywords))
            return {name for name in behind if repr(name) not in words}
    return parameters.keys() - keywords.keys()


def enclosed_by(function: Any) -> list[Function]:
    """The functions that a decorator's wrapper may call: `toolbox.decorate` leaves no other trace of them."""
    if isinstance(function, partial):
        return [function.func]
    if inspect.isfunction(function):
        held = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # a variable that has no value yet
                held.append(cell.cell_contents)
    else:
        held = list(getattr(function, "__dict__", {}).values())
    return [value for value in held if callable(value) and not isinstance(value, type)]


def behind_decorators(function: Function, depth: int = 8) -> Iterator[Function]:
    """The function, and all that it encloses."""
    yield function
    for inner in enclosed_by(function) if depth else ():
        if inner is not function:
            yield from behind_decorators(inner, depth - 1)


def name_of(function: Function) -> str:
    """The name of an operator in logbooks."""
    inner = unwrapped(function)[0]
    return getattr(inner, "__name__", type(inner).__name__)


def vary(batch: Function, individuals: tuple[Individual, ...], *args: Any) -> tuple[Individual, ...]:
    """Run a batch form on individuals, in place. Genes that are no numbers are moved by their codes."""
    genes = to_matrix(individuals)
    if genes.dtype == object:
        codes = coded(genes)
        moved = codes.copy()
        batch(moved, *args)
        genes = decoded(moved, codes, genes)
    else:
        batch(genes, *args)
    for individual, row in zip(individuals, genes, strict=True):
        write_back(individual, row)
    return individuals


def rewrite(batch: Function, individual: Individual, *args: Any, dtype: Any = None) -> tuple[Individual]:
    """Run a batch form that reads the genes as numbers on one individual, in place."""
    genes = as_row(individual, dtype)
    batch(genes, *args)
    write_back(individual, genes[0])
    return (individual,)


def as_row(individual: Individual, dtype: Any = None) -> np.ndarray:
    """A matrix with the individual's genes, which must be numbers, as its one row."""
    genes = to_matrix([individual])
    if genes.dtype == object or dtype is not None:
        if dtype is None and all(isinstance(gene, int | np.integer | np.bool_) for gene in genes.flat):
            dtype = np.int64 if abs(genes).max() < 2**63 else None
        try:
            return genes.astype(dtype or np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"this operator needs genes that are numbers: {error}") from None
    return genes


def choose(
    batch: Function, individuals: Sequence[Individual], k: int, *args: Any, genes: bool = False
) -> list[Any]:
    """Run the batch form of a selection on individuals; their `genes` are read only on request."""
    if whole_number("k", k) == 0:
        return []
    return [individuals[index] for index in batch(evaluated(individuals, genes), k, *args).tolist()]


def evaluated(individuals: Sequence[Individual], genes: bool = True) -> Population:
    """The population of individuals that must all have a fitness; in a matrix only if `genes` are needed."""
    population = Population.of(individuals) if genes else Population.around(individuals)
    sense_of(individuals[0])
    if not population.order.by_value or np.isnan(population.scores).any():
        for position, one in enumerate(individuals):
            if not is_evaluated(one.fitness):
                raise InputError("every individual needs a valid fitness: evaluate the population first")
            if any(value != value for value in one.fitness.wvalues):
                raise InputError(f"the fitness of individual {position} is NaN, which cannot be ranked")
    return population


def revise(batch: Function, individuals: list[Individual], *args: Any) -> list[Individual]:
    """Run the batch form of a hook on a list, in place. Changed members are new, and have no fitness."""
    population = Population.of(individuals)
    before = list(map(canonical, population.members()))
    batch(population, *args)
    rows = [row for row, one in enumerate(population.members()) if canonical(one) != before[row]]
    changed = population.take(np.array(rows, np.int64))
    changed.forget()
    for row, individual in zip(rows, changed.members(), strict=True):
        individuals[row] = individual
    return individuals


def newcomers(population: Population, rows: np.ndarray, individual: Function) -> None:
    """Put new individuals from a toolbox's `individual` in the places `rows`, for the loop to evaluate."""
    if population.is_matrix and (batch := batch_form(individual)):
        population.overwrite(rows, batch(len(rows)))
        return
    fresh, made = population.take(rows), [individual() for _ in rows]
    if not all(map(has_fitness, made)):  # plain containers
        made = list(map(with_genes, fresh.individuals(), made))
    fresh.hold(made)
    if not fresh.is_matrix:  # a factory may hand out the same object, or the same genes, again
        fresh.hold(fresh.individuals())
    if not population.is_matrix:
        population.align(fresh)
        for new, old in zip(fresh.data, population.data[rows], strict=True):
            _equip(new, old)
    fresh.forget()
    population.put(rows, fresh)


def _equip(new: Individual, old: Individual) -> None:
    """Operators may count on attributes that the user gave the first population after making it."""
    for name in getattr(old, "__dict__", {}).keys() - {"history_index"}:
        if name not in vars(new):
            new.__dict__[name] = deepcopy(vars(old)[name])


def spawn(individual: Function, count: int) -> np.ndarray:
    """The genes of `count` new individuals from a toolbox's `individual`."""
    batch = batch_form(individual)
    return batch(count) if batch else to_matrix([individual() for _ in range(count)])


def population_of(kind: Callable[[list[Any]], Individual], individual: Function, n: int) -> list[Individual]:
    """`n` new individuals of a `kind`, through the batch form of a toolbox's `individual`."""
    return [kind(row) for row in spawn(individual, n).tolist()] if whole_number("n", n) else []
