"""Runs every algorithm on problems of other shapes and numbers than `fga-deap compile` uses."""

import pickle
from contextlib import suppress

import numpy as np
from scipy.sparse import random_array

import fga_deap as fga
from fga_deap.recipes import ALGORITHMS
from tests.parallel.programs import ROOT


def problems():
    rng = np.random.default_rng(2)
    for path in sorted((ROOT / "tests" / "cases").glob("*.json")):
        with suppress(fga.InputError):
            yield fga.read(path)
    yield fga.generate_knapsack(700, 2, seed=2, decimals=2)
    yield fga.generate_knapsack(90, 1, seed=2, decimals=6)
    yield fga.generate_knapsack(90, 4, seed=2, minimums=2, conflicts=9, decimals=6)
    yield fga.Knapsack(rng.random(90), rng.random((90, 3)).T, [9, 9, 9])
    yield fga.Knapsack(rng.random(90), rng.random((3, 90)) - 0.1, [9, 9, 9])
    yield fga.MultipleKnapsack(rng.random((50, 3)).T, rng.random(50), [3, 4, 5])
    yield fga.MultipleKnapsack(rng.random(50), rng.random(50) * 1e12, [3e12], [fga.Needs(1, 2)])
    yield fga.PMedian(rng.random((30, 50)).T, 1)
    yield fga.PMedian(random_array((60, 60), density=0.6, rng=rng), 9)
    yield fga.PMedian.from_points(rng.random((150, 2)) * 50, 4, rng.random(150), great_circle=True)
    yield fga.generate_pmedian(200, 9, seed=2, sites=60, max_distance=4000, rules=3)
    yield fga.generate_pmedian(60, None, seed=2, opening_cost=500, load_factor=0.3)


def solve_all():
    for problem in problems():
        for copy in problem, pickle.loads(pickle.dumps(problem, 4)):  # as a worker gets it
            for algorithm in ALGORITHMS[problem.kind]:
                with suppress(fga.InputError):  # a paper's algorithm may refuse a rule
                    fga.solve(copy, algorithm, seed=2, generations=4)


if __name__ == "__main__":
    solve_all()
