"""RWCEA's start: LP solutions on hyperplanes sum(x) = k (Yuan and Yang 2016, section 3.2)."""

import random

import numpy as np

from fga_deap.base import clock
from fga_deap.base.individuals import Bits, Genes
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation, resource_rows, scaled
from fga_deap.problems.knapsack.toolbox import by_utility, profit, repair
from fga_deap.problems.linear import Programme, Row, affordable


def hyperplane_population(n: int, problem: Knapsack, relaxation: Relaxation, high: np.ndarray) -> list[Genes]:
    """`n` LP solutions, each for a random real k at which the greedy value could be beaten.

    The LPs get half of the time that is left. If that is too little, solutions are used more than once.
    """
    shares = [random.random() for _ in range(n)]
    with clock.deadline(clock.remaining() / 2):
        solutions = _solutions(problem, relaxation, shares) or [relaxation.x]
    return [Genes((solutions[index % len(solutions)] * high).tolist()) for index in range(n)]


def _solutions(problem: Knapsack, relaxation: Relaxation, shares: list[float]) -> list[np.ndarray]:
    ranked = by_utility(problem, relaxation)
    (greedy,) = profit(repair(Bits([0] * len(ranked.items)), ranked)[0], ranked)
    if greedy >= relaxation.target or not affordable(2 * int(np.count_nonzero(problem.weights))):
        return []
    profits, weights, capacities = scaled(problem)
    items, ones = np.arange(len(profits)), np.ones(len(profits))
    better = Row(items, -profits, -(greedy + relaxation.step) / float(problem.profits.max()))
    counts = [Row(items, ones, len(items)), Row(items, -ones, 0)]
    programme = Programme(ones, [better, *counts, *resource_rows(weights, capacities)])
    most, least = programme.solve(), programme.solve(profits=-ones)
    if not (most.optimal and least.optimal):
        return []
    solutions = []
    for share in sorted(shares):  # so that each LP starts from its neighbour's solution
        if clock.out_of_time():
            break
        k = least.x.sum() + share * (most.x.sum() - least.x.sum())
        solution = programme.solve({0: 0, 1: k, 2: -k}, profits)
        solutions += [solution.x] if solution.optimal else []
    return solutions
