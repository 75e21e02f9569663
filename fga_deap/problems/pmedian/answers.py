"""Answers in the user's own numbers: their exact check, their cost, and their description."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.problem import checked_choice
from fga_deap.problems.records import Details, record
from fga_deap.problems.rules.rows import Rows


class Served(list[int]):
    """Open sites with each customer's site as `assignment`, since under capacities it is not the nearest."""

    def __init__(self, sites: Iterable[int], assignment: Iterable[int] | None = None) -> None:
        super().__init__(sites)
        self.assignment = None if assignment is None else list(assignment)


def checked_sites(problem: PMedianData, solution: Sequence[int]) -> np.ndarray:
    """The open sites, which must keep to p and to the rules."""
    sites = checked_choice("site", solution, problem.n_sites)
    if len(sites) != (problem.p or len(sites)):
        raise InputError(f"the solution opens {len(sites)} sites, but p is {problem.p}")
    if len(sites) == 0:
        raise InputError("the solution opens no site")
    if problem.rulebook:
        problem.rulebook.check(np.bincount(sites, minlength=problem.n_sites))
    return sites


def checked_assignment(problem: PMedianData, sites: np.ndarray, assignment: Any) -> np.ndarray:
    """An open site for each customer."""
    served = np.asarray(assignment)
    if served.shape != (problem.n_customers,) or served.dtype.kind not in "iu":
        raise InputError(f"an assignment is a site's number for each of the {problem.n_customers} customers")
    for customer in np.flatnonzero(~np.isin(served, sites)).tolist():
        raise InputError(f"{problem._customer(customer)} goes to site {served[customer]}, which is not open")
    return served.astype(np.int64)


def checked_distances(problem: PMedianData, served: np.ndarray) -> np.ndarray:
    """How far each customer is from its site, which must be within its reach."""
    distances = problem._places.between(np.arange(len(served)), served)
    for customer in np.flatnonzero(distances > problem._limit).tolist():
        who, site = problem._customer(customer), problem._site(served[customer])
        if distances[customer] == np.inf:
            raise InputError(f"the solution leaves {who} without a site that it can use")
        raise InputError(
            f"{who} is {distances[customer]:g} from {site}, but max_distance is {problem.max_distance}"
        )
    return distances


def overload(problem: PMedianData, served: np.ndarray) -> str | None:
    """What is wrong, if some site holds more than its capacity."""
    if problem.capacities is None:
        return None
    limited = problem.capacities < np.inf
    limits = problem.capacities if limited.all() else np.where(limited, problem.capacities, 0)
    rows = Rows.of(served, np.arange(len(served)), problem.loads * limited[served], limits)
    for site in rows.broken(ones := np.ones(len(served), np.int64)):
        load, capacity = decimals.plain(rows.total(site, ones)), problem.capacities[site]
        return f"{problem._site(site)} takes a load of {load}, but its capacity is {capacity}"
    return None


def exact_cost(problem: PMedianData, sites: Sequence[int], distances: np.ndarray) -> int | float:
    """The demand-weighted distances and the opening costs."""
    factors = (map(decimals.as_typed, numbers.tolist()) for numbers in (distances, problem.demand))
    cost = decimals.exact_sum(map(decimals.EXACT.multiply, *factors))
    if problem.opening_costs is not None:
        cost = decimals.EXACT.add(cost, decimals.total(problem.opening_costs[list(sites)]))
    return decimals.plain(cost)


def described(problem: PMedianData, solution: Sequence[int]) -> Details:
    """A record for each open site and for each customer."""
    served_by, distances = problem.assignment(solution)
    records = []
    for site in solution:
        served = np.flatnonzero(served_by == site)
        figures: dict[str, Any] = {
            "customers": len(served),
            "demand": decimals.plain(decimals.total(problem.demand[served])),
            "farthest": distances[served].max(initial=0),
        }
        if problem.capacities is not None:
            figures["load"] = decimals.plain(decimals.total(problem.loads[served]))
            figures["capacity"] = problem.capacities[site] if problem.capacities[site] < np.inf else None
        if problem.opening_costs is not None:
            figures["opening_cost"] = problem.opening_costs[site]
        records.append(record(site, problem.names, **figures))
    customers = [
        record(index, problem.customers, site=site, distance=distance, demand=demand)
        for index, (site, distance, demand) in enumerate(
            zip(served_by, distances, problem.demand, strict=True)
        )
    ]
    return {"sites": records, "customers": customers}
