"""A first answer where that is hard to find, or the proof that there is none."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.problems.pmedian.answers import Served, overload
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.model import covering_model, out_of_reach, too_few, whole_model
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import optimise

_NEW_ROWS, _NEW_ENTRIES = 150, 50_000
_ROUNDS = 30
_MOST_PAIRS = 100_000  # of a programme that assigns the customers
_NODES = 1000

_known: WeakKeyDictionary[PMedianData, list[int] | None] = WeakKeyDictionary()


def check_reach(problem: PMedianData) -> None:
    """Raise Infeasible if some customer has no site within reach."""
    if problem.max_distance is not None or problem._places.partial:
        for customer in np.flatnonzero(problem._places.shortest() > problem._limit).tolist():
            raise out_of_reach(problem, customer)


def covering_sites(problem: PMedianData, effort: int = 1) -> np.ndarray | None:
    """Sites that keep the rules and reach everyone, if HiGHS finds some. Raises Infeasible.

    The programme holds only those customers whom an earlier choice of sites has missed.
    """
    places, everyone = problem._places, np.arange(problem.n_customers)
    rows = max(2, min(_NEW_ROWS, _NEW_ENTRIES * len(everyone) // (1 + places.count(problem._limit))))
    customers = everyone[:: max(1, len(everyone) // rows)].tolist()
    if problem.max_distance is None and not places.partial:
        customers = customers[:1]
    for _ in range(_ROUNDS * effort):
        if clock.out_of_time():
            return None
        model = covering_model(problem, customers)
        x, _, proved = optimise(model, nodes=_NODES * effort, first=True)
        if x is None and proved:
            raise (
                infeasible(model) if problem.rulebook or problem.capacities is not None else too_few(problem)
            )
        if x is None:
            return None
        sites = np.flatnonzero(x)
        missed = np.flatnonzero(places.between(everyone, places.nearest(sites)) > problem._limit)
        if len(missed) == 0:
            return sites
        customers += missed[:: max(1, len(missed) // rows)].tolist()
    return None


def any_answer(problem: PMedianData, effort: int = 1) -> list[int] | None:
    """A solution that keeps every rule, if HiGHS finds one with this `effort`. Raises Infeasible."""
    sites = covering_sites(problem, effort)
    if sites is None or problem.capacities is None:
        return None if sites is None else sites.tolist()
    if problem._places.count(problem._limit) > _MOST_PAIRS:
        return None
    model = whole_model(problem)
    x, _, proved = optimise(replace(model, objective=np.zeros(len(model))), nodes=_NODES * effort, first=True)
    if x is None and proved:
        raise infeasible(model)
    return None if x is None else model.solution(x)


def spare_answer(problem: PMedianData) -> list[int] | None:
    """`any_answer`, sought once."""
    if problem not in _known:
        answer = any_answer(problem)
        if answer is None and clock.out_of_time():
            return None
        _known[problem] = answer
    return _known[problem]


def cheapest_assignment(problem: PMedianData, sites: np.ndarray) -> np.ndarray:
    """Each customer's site: the nearest where capacities allow, and else by HiGHS."""
    served = problem._places.nearest(sites)
    if overload(problem, served) is None:
        return served
    customers, targets = (
        np.arange(problem.n_customers).repeat(len(sites)),
        np.tile(sites, problem.n_customers),
    )
    distances = problem._places.between(customers, targets)
    near = distances <= problem._limit
    model = whole_model(problem, (customers[near], targets[near], distances[near]))
    low = model.variables(Served(sites.tolist(), np.full(len(served), -1)))
    x = optimise(model, None, low, np.append(low[: problem.n_sites], np.ones(near.sum(), np.int64))).x
    if x is None:
        raise InputError("no assignment of the customers keeps within these sites' capacities")
    return np.array(model.solution(x).assignment)
