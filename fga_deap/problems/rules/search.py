"""The MILP as a toolbox function: on the whole of a small problem, or on what a population disputes."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fga_deap.base import rng
from fga_deap.base.batch import revise, with_batch
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import ON_A_PART, optimise
from fga_deap.problems.rules.model import Model

Translate = Callable[[np.ndarray], Any]


def _search_batch(
    population: Population,
    model: Model,
    variables: Translate,
    genes: Translate,
    size: int = 300,
    every: int = 50,
    nodes: int = 200,
) -> None:
    if not isinstance(model, Model):
        raise InputError(f"milp_search needs model=problem.model(), not {type(model).__name__}")
    size, nodes = whole_number("size", size, 1), whole_number("nodes", nodes, 1)
    turn, wait = divmod(population.generation or 0, whole_number("every", every, 1))
    if population.generation is None:
        turn, wait = 0, 1 % every
    if wait != 1 % every or population.proved:
        return
    ranked = np.argsort(-np.nan_to_num(population.scores, nan=-np.inf), kind="stable")
    best = variables(population.genes[ranked[0]])
    feasible = model.holds(best)
    if not feasible or len(model) <= size:
        # The whole model is tried ever more seldom, and for ever longer.
        if turn & (turn + 1):
            return
        outcome = optimise(model, best, nodes=nodes * (turn + 1), first=len(model) > size)
        if outcome.proved and outcome.x is None:
            raise infeasible(model)
        proved = outcome.proved
    else:
        low, high = _disputed(best, [variables(population.genes[row]) for row in ranked[1:30]], size)
        outcome, proved = optimise(model, best, low, high, nodes, **ON_A_PART), False
    if outcome.x is not None and not (feasible and (outcome.x == best).all()):
        population.overwrite(ranked[-1:], np.asarray(genes(outcome.x))[None])
    population.proved |= proved


def _disputed(best: np.ndarray, others: list[np.ndarray], size: int) -> tuple[np.ndarray, np.ndarray]:
    """The ranges that the best spans with as many others, drawn at random, as leave `size` variables free."""
    low, high = best, best
    for index in rng.numpy_generator().permutation(len(others)):
        wider = np.minimum(low, others[index]), np.maximum(high, others[index])
        if np.count_nonzero(wider[0] < wider[1]) <= size:
            low, high = wider
    return low, high


@with_batch(_search_batch)
def milp_search(
    population: list[Individual],
    model: Model,
    variables: Translate,
    genes: Translate,
    size: int = 300,
    every: int = 50,
    nodes: int = 200,
) -> list[Individual]:
    """Solve `model`, which is `problem.model()`, through PuLP and HiGHS; a better answer replaces the worst.

    It takes the whole model if that has up to `size` variables, and a proof then ends our loops. Otherwise
    it frees up to `size` variables on which the best members differ, or looks for a first feasible answer,
    and raises Infeasible if there is none. It acts in generation 1 and then once in `every`, for up to
    `nodes` nodes. `variables(genes)` and `genes(x)` translate.
    """
    return revise(_search_batch, population, model, variables, genes, size, every, nodes)
