"""Deciding the few items that are far larger than the rest, by best-first branching on the LP.

Where the LP splits such an item, its prices say little about any whole solution, and no search of a core
around it makes up for that.
"""

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation, resource_rows, scaled
from fga_deap.problems.linear import Programme, affordable

FREE = -1
_LARGE = 8  # times the median item
_FEW_ITEMS = 100  # exact search copes with so many
_MOST_WEIGHTS = 500_000
_MOST_STEPS = 1000
_WORK = 3_000_000  # steps times weights


class Decisions(NamedTuple):
    """Each item as 0, 1 or FREE; no solution at all beats `bound`."""

    items: np.ndarray
    bound: float


class _Node(NamedTuple):
    rank: float  # the bound, negated for the heap
    serial: int
    items: np.ndarray
    split: int  # the largest large item that its LP takes in part, or FREE


def _is_split(x: np.ndarray) -> np.ndarray:
    return np.abs(x - 0.5) < 0.5 - 1e-6


class _Tree:
    def __init__(self, problem: Knapsack, sizes: np.ndarray) -> None:
        self.profits, self.weights, self.capacities = scaled(problem)
        self.programme = Programme(self.profits, resource_rows(self.weights, self.capacities))
        self.sizes, self.serials = sizes, count()

    def node(self, items: np.ndarray) -> _Node:
        """The bound comes from the duals alone, so it holds whatever became of the LP."""
        room = self.capacities * (1 + 1e-9) - self.weights @ (items == 1)
        large = np.flatnonzero((self.sizes > 0) & (items == FREE))
        items[large[(self.weights[:, large] > room[:, None]).any(axis=0)]] = 0
        solution = self.programme.solve(ranges=(items == 1, items != 0))
        reduced = self.profits - solution.prices @ self.weights
        bound = solution.prices @ self.capacities + reduced @ np.where(items == FREE, reduced > 0, items)
        splits = self.sizes * _is_split(solution.x) * (items == FREE)
        return _Node(-bound, next(self.serials), items, int(splits.argmax()) if splits.any() else FREE)

    def children(self, node: _Node) -> list[_Node]:
        without, taking = node.items.copy(), node.items.copy()
        without[node.split], taking[node.split] = 0, 1
        return [self.node(without), self.node(taking)]


def large_sizes(problem: Knapsack, relaxation: Relaxation) -> np.ndarray:
    """The priced weight of each large item, and 0 for the others."""
    sizes = problem.profits - relaxation.reduced
    if len(sizes) <= _FEW_ITEMS or problem.weights.size > _MOST_WEIGHTS or not (sizes > 0).any():
        return np.zeros(len(sizes))
    return sizes * (sizes > _LARGE * np.median(sizes[sizes > 0]))


def decide_large_items(problem: Knapsack, relaxation: Relaxation) -> Decisions:
    """Branch until the LP splits no large item: best first, and after a limit on work, greedily."""
    undecided, sizes = np.full(len(problem.profits), FREE, np.int8), large_sizes(problem, relaxation)
    steps = min(_MOST_STEPS, _WORK // problem.weights.size)
    with clock.deadline(clock.remaining() / 2):
        if not sizes[_is_split(relaxation.x)].any() or not affordable(problem.weights.size + 8 * len(sizes)):
            return Decisions(undecided, relaxation.bound)
        tree = _Tree(problem, sizes)
        nodes = [tree.node(undecided)]
        with clock.deadline(clock.remaining() / 3):
            for _ in range(steps):
                if nodes[0].split == FREE or clock.out_of_time():
                    break
                for child in tree.children(heapq.heappop(nodes)):
                    heapq.heappush(nodes, child)
        node = nodes[0]
        for _ in range(max(100, steps)):
            if node.split == FREE or clock.out_of_time():
                break
            node = min(tree.children(node))
    best = min([node, *(leaf for leaf in nodes if leaf.split == FREE)])
    bound = -nodes[0].rank * float(problem.profits.max()) * (1 + 1e-12)
    return Decisions(best.items, min(relaxation.bound, bound))
