"""Exact methods as a hook: a first answer while nobody keeps the rules, and later a proof."""

import numpy as np

from fga_deap.base.batch import revise, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.pmedian.bound.branching import branch_and_bound
from fga_deap.problems.pmedian.bound.relaxation import relax
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.feasibility import any_answer
from fga_deap.problems.pmedian.sites import check_room, genes_of

_MOST_PAIRS, _FEW_PAIRS = 1_000_000, 50_000
_WIDEST_GAP = 0.03  # that branching has a chance to close, unless the pairs are few
_FIRST_WORK = 3_000_000_000


def _first_answer(problem: PMedianData, generation: int) -> np.ndarray | None:
    """HiGHS tries in generations 1, 4, 16 and so on, each time for twice as long."""
    turn = generation.bit_length() // 2
    answer = any_answer(problem, 2**turn) if generation == 4**turn else None
    return None if answer is None else genes_of(answer, problem)


def _is_due(population: Population, patience: int) -> bool:
    """Whether the record has stood for `patience` generations, and twice that for each earlier attempt."""
    memory, generation = population.memory, population.generation
    if generation is None:
        return True
    if memory.get("proof record") != population.record:
        memory["proof record"], memory["proof since"] = population.record, generation
    return generation - memory["proof since"] > patience * 2 ** memory.get("proof attempts", 0)


def _sites_batch(population: Population, problem: PMedianData, patience: int = 200) -> None:
    check_room(genes := population.genes, problem)
    pairs, scores, memory = problem.n_customers * problem.n_sites, population.scores, population.memory
    cost = (
        costs_of(genes, problem).min()
        if population.generation is None
        else -max(population.record, scores.max())
    )
    found = None
    if problem.ruled and cost >= problem._metric.too_far:
        found = _first_answer(problem, population.generation or 1)
    elif (
        problem.capacities is None
        and pairs <= _MOST_PAIRS
        and _is_due(population, whole_number("patience", patience))
    ):
        attempts, relaxation = int(memory.get("proof attempts", 0)), relax(problem)
        if len(relaxation.prices) and (pairs <= _FEW_PAIRS or relaxation.bound >= cost * (1 - _WIDEST_GAP)):
            found, proved = branch_and_bound(problem, relaxation, cost, _FIRST_WORK * 3**attempts)
            population.proved |= proved
        memory["proof attempts"], memory["proof since"] = attempts + 1, population.generation or 0
    if found is not None:
        population.overwrite(np.array([np.nan_to_num(scores, nan=-np.inf).argmin()]), found[None])


@with_batch(_sites_batch)
def exact_sites(population: list[Individual], problem: PMedianData, patience: int = 200) -> list[Individual]:
    """Exact methods for `intensify`; what they find replaces the worst member.

    While no member keeps the rules, HiGHS looks for one that does, and raises Infeasible if there is none.
    Once the best has stood for `patience` generations, branch and bound tries to beat it or to prove it,
    which ends our loops. That needs at most a million pairs of a customer and a site, and no capacities.
    """
    return revise(_sites_batch, population, problem, patience)
