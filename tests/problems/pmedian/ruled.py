"""Small problems with any mix of rules, and their answers by exhaustive search or by SciPy's MILP."""

import random
from itertools import combinations, product

import numpy as np
from scipy import optimize, sparse

from fga_deap import PMedian
from tests.problems.rules.reference import keeps, random_rules, typed


def ruled(seed, customers=None, sites=None, most_rules=3, without=()):
    """Each feature is there or not by the seed, unless it is named in `without`."""
    chance, rng = random.Random(seed), np.random.default_rng(seed)
    n, m, unit = customers or chance.randint(1, 5), sites or chance.randint(1, 6), chance.choice([1, 10])
    p, demand = chance.randint(min(m, 1 + m // 8), min(m, 3 + m // 8)), rng.integers(0, 5, n) / unit
    more = {"rules": random_rules(chance, m, most_rules)}

    def has(feature, share):
        return chance.random() < share and feature not in without

    if has("opening_costs", 0.5):
        more["opening_costs"] = rng.integers(0, 8 * n, m) / unit
    if has("capacities", 0.4):
        loads = more["loads"] = rng.integers(0, 6, n) / unit
        capacities = np.ceil(loads.sum() * unit / p * rng.uniform(0.8, 2, m)) / unit
        more["capacities"] = np.where(rng.random(m) < 0.1, np.inf, capacities)
    if has("max_distance", 0.3):
        more["max_distance"] = chance.randint(14, 28)
    p = None if "opening_costs" in more and has("a free p", 0.5) else p
    if chance.random() < 0.3:
        xy, at = rng.integers(0, 300, (n, 2)) / 10, rng.integers(0, 300, (m, 2)) / 10
        return PMedian.from_points(xy, p, demand, sites=at, rounding=chance.choice(["none", "floor"]), **more)
    distances = rng.integers(0, 30, (n, m)).astype(float)
    if has("infinite distances", 0.3):
        distances[rng.random((n, m)) < 0.25] = np.inf
    return PMedian(distances, p, demand, **more)


def usable(problem):
    limit = 1e99 if problem.max_distance is None else problem.max_distance
    return problem.distances <= limit


def cost_of(problem, sites, served):
    """The cost of an answer, or None if it is not allowed."""
    units = [site in sites for site in range(problem.n_sites)]
    if len(set(sites)) != (problem.p or len(sites)) or not all(keeps(rule, units) for rule in problem.rules):
        return None
    everyone = np.arange(problem.n_customers)
    if not set(served) <= set(sites) or not usable(problem)[everyone, served].all():
        return None
    for site in sites if problem.capacities is not None else ():
        load = sum(map(typed, problem.loads[np.equal(served, site)]))
        if problem.capacities[site] < np.inf and load > typed(problem.capacities[site]):
            return None
    opening = 0 if problem.opening_costs is None else problem.opening_costs[list(sites)].sum()
    return (problem.distances[everyone, served] * problem.demand).sum() + opening


def all_answers(problem):
    """The least cost of each allowed set of sites."""
    answers, distances = {}, problem.distances
    for count in [problem.p] if problem.p else range(1, problem.n_sites + 1):
        for sites in combinations(range(problem.n_sites), count):
            ways = [[min(sites, key=row.__getitem__)] for row in distances]
            if problem.capacities is not None:
                ways = [sites] * problem.n_customers
            plans = sorted(product(*ways), key=lambda served: _travel(problem, distances, served))
            costs = (cost_of(problem, sites, list(served)) for served in plans)
            units = [site in sites for site in range(problem.n_sites)]
            if all(keeps(rule, units) for rule in problem.rules):
                answers[sites] = next((cost for cost in costs if cost is not None), None)
    return {sites: cost for sites, cost in answers.items() if cost is not None}


def _travel(problem, distances, served):
    return sum(
        min(row[site], 1e99) * demand
        for row, site, demand in zip(distances, served, problem.demand, strict=True)
    )


def textbook(problem):
    """The usual model: costs, which variables are whole, their upper bounds, and blocks of rows."""
    n, m, allowed = problem.n_customers, problem.n_sites, usable(problem)
    of_sites, by_site = sparse.eye(m, n * m + m, n * m), sparse.kron(np.ones((n, 1)), sparse.eye(m))
    each_once = sparse.hstack([sparse.kron(sparse.eye(n), np.ones((1, m))), sparse.csr_array((n, m))])
    rows = [(each_once, 1, 1), (sparse.hstack([sparse.eye(n * m), -by_site]), -np.inf, 0)]
    rows += [(np.ones((1, m)) @ of_sites, problem.p or 1, problem.p or m)]
    rows += [
        (block.matrix(m) @ of_sites, -np.inf, block.limits) for block in problem.rulebook.rows() if len(block)
    ]
    if problem.capacities is not None:
        room = sparse.diags(np.minimum(problem.capacities, problem.loads.sum()).astype(float))
        rows += [(sparse.hstack([sparse.kron(problem.loads[None], sparse.eye(m)), -room]), -np.inf, 0)]
    opening = np.zeros(m) if problem.opening_costs is None else problem.opening_costs
    costs = np.append(np.where(allowed, problem.distances, 0) * problem.demand[:, None], opening)
    whole = np.append(np.full(n * m, problem.capacities is not None), np.ones(m))
    return costs, whole, np.append(allowed, np.ones(m)), rows


def by_milp(problem, whole=True):
    """The optimum of the textbook model or of its LP relaxation, or None."""
    costs, integral, most, rows = textbook(problem)
    options = {"mip_rel_gap": 0}
    return optimize.milp(
        costs, integrality=integral * whole, bounds=(0, most), constraints=rows, options=options
    ).fun
