"""The p-median problem as integer programmes: the whole of it, and the choice of sites alone."""

from dataclasses import replace
from functools import partial

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import Infeasible
from fga_deap.problems.pmedian.answers import Served
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.forms import Pairs
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.rows import Label, Rows

_WITHIN_CAPACITY = "each customer goes whole to one site, within its capacity"


def whole_model(problem: PMedianData, pairs: Pairs | None = None) -> Model:
    """A variable for each site, then one for each of `pairs`: by default all that can be used."""
    customers, sites, distances = problem._places.pairs(problem._limit) if pairs is None else pairs
    count, entries = problem.n_sites, np.arange(len(sites))
    if pairs is None:
        for customer in np.flatnonzero(np.bincount(customers, minlength=problem.n_customers) == 0).tolist():
            raise out_of_reach(problem, customer)
    serving = count + entries
    signs, zeros = np.repeat([1, -1], len(sites)), np.zeros(len(sites), np.int64)
    ones, served = np.ones(problem.n_customers, np.int64), _served_label(problem)
    rows = [
        *site_rows(problem),
        Rows.of(customers, serving, 1, ones, served, equal=True),
        Rows.of(np.tile(entries, 2), np.append(serving, sites), signs, zeros),
    ]
    if problem.capacities is not None:
        limited = np.flatnonzero(finite := problem.capacities < np.inf)
        owners, columns = np.append(sites, limited), np.append(serving, limited)
        values = np.append(problem.loads[customers] * finite[sites], -problem.capacities[limited])
        rows.append(Rows.of(owners, columns, values, np.zeros(count + 1, np.int64), _WITHIN_CAPACITY))
    opening = np.zeros(count) if problem.opening_costs is None else problem.opening_costs
    objective = np.append(opening, distances * problem.demand[customers].astype(np.float64))
    whole = None if problem.capacities is not None else np.arange(len(objective)) < count
    solution = partial(_solution, problem, customers, sites)
    variables = partial(_variables, problem, customers, sites)
    return Model(objective, False, rows, solution, variables, np.arange(count), whole=whole)


def covering_model(problem: PMedianData, customers: list[int]) -> Model:
    """The sites alone, of which some must be within reach of each of `customers`."""
    near = [np.flatnonzero(problem._places.row(customer) <= problem._limit) for customer in customers]
    for customer, sites in zip(customers, near, strict=True):
        if len(sites) == 0:
            raise out_of_reach(problem, customer)
    owners, count = np.arange(len(near)).repeat(list(map(len, near))), problem.n_sites
    cover = Rows.of(
        owners, np.concatenate(near), -1, np.full(len(near), -1), _served_label(problem, customers)
    )
    rows = [*site_rows(problem), cover]
    return Model(
        np.zeros(count), False, rows, np.flatnonzero, partial(np.bincount, minlength=count), np.arange(count)
    )


def site_rows(problem: PMedianData) -> list[Rows]:
    """The rows over the sites alone: p, the rules, and the total capacity."""
    rows, everywhere, p = problem.rulebook.rows(), np.ones((1, problem.n_sites), np.int64), problem.p
    rows += [] if problem.capacities is None else [room_for_all(problem)]
    if p is None:
        return rows
    few, many = f"only p = {p} may open (p is too small)", f"p = {p} sites must open"
    return [Rows.dense(everywhere, [p], few), Rows.dense(-everywhere, [-p], many), *rows]


def room_for_all(problem: PMedianData) -> Rows:
    """The row that the open sites' capacities hold all the loads, which capacities imply."""
    assert problem.capacities is not None
    total = decimals.plain(decimals.total(problem.loads))
    least = total if isinstance(total, int) and total < 2**53 else total * (1 - 1e-14)
    held = np.minimum(problem.capacities, float(total))
    row = Rows.dense(-held[None], [-least], f"the open sites' capacities hold a load of {total}")
    return replace(row, negated=np.ones(1, np.bool_))


def out_of_reach(problem: PMedianData, customer: int) -> Infeasible:
    """The error for a customer that has no site within reach."""
    row, who = problem._places.row(customer), problem._customer(customer)
    clash = f"{who} cannot be reached from any site"
    if row.min() < np.inf:
        nearest = f"the nearest, {problem._site(int(row.argmin()))}, is {row.min():g} away"
        clash = f"{who} cannot be reached within the maximum distance of {problem.max_distance}: {nearest}"
    return _clash(clash)


def too_few(problem: PMedianData) -> Infeasible:
    """The error for a p with which no choice of sites reaches everyone."""
    within = "" if problem.max_distance is None else f" within the maximum distance of {problem.max_distance}"
    return _clash(f"p is too small: no {problem.p} of the sites reach every customer{within}")


def _clash(clash: str) -> Infeasible:
    error = Infeasible(f"no answer exists, as {clash}")
    error.clash = (clash,)
    return error


def _served_label(problem: PMedianData, customers: list[int] | None = None) -> Label:
    if problem.max_distance is None and not problem._places.partial:
        return None
    return partial(_say_served, problem, customers)


def _say_served(problem: PMedianData, customers: list[int] | None, row: int) -> str:
    who = problem._customer(row if customers is None else customers[row])
    within = "that it can use" if problem.max_distance is None else f"within {problem.max_distance}"
    return f"{who} needs a site {within}"


def _solution(problem: PMedianData, customers: np.ndarray, sites: np.ndarray, x: np.ndarray) -> list[int]:
    opened, used = np.flatnonzero(x[: problem.n_sites]).tolist(), x[problem.n_sites :] > 0
    if problem.capacities is None:
        return opened
    served = np.zeros(problem.n_customers, np.int64)
    served[customers[used]] = sites[used]
    return Served(opened, served.tolist())


def _variables(
    problem: PMedianData, customers: np.ndarray, sites: np.ndarray, solution: list[int]
) -> np.ndarray:
    opened, served = np.array(solution, np.int64), getattr(solution, "assignment", None)
    if served is None:
        served = problem._places.nearest(opened) if len(opened) else np.full(problem.n_customers, -1)
    return np.append(np.bincount(opened, minlength=problem.n_sites), np.asarray(served)[customers] == sites)
