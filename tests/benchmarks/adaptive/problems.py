"""The fitness functions, all maximised and new for each seed, and their split into two halves."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numba import njit


class Problem(NamedTuple):
    function: Callable  # of an array of whole numbers
    genes: object  # as `eaAdaptive` takes it
    length: int
    optimum: float = math.inf
    kind: str = ""


def pbo(number, length, rng):
    """A function of IOHprofiler's PBO suite, behind a shuffle of the positions and an XOR mask."""
    import ioh

    function = ioh.get_problem(number, 1, length, ioh.ProblemClass.PBO)
    order, mask = rng.permutation(length), rng.integers(0, 2, length)
    return Problem(lambda bits: function((bits[order] ^ mask).tolist()), "bits", length, function.optimum.y)


def _distances(count, rng):
    points = rng.random((count, 2))
    return np.rint(1000 * np.linalg.norm(points[:, None] - points, axis=2))


def assignment(count, rng):
    """Quadratic assignment: sparse flows between facilities, at random places in a square."""
    distances, flows = _distances(count, rng), rng.integers(1, 10, (count, count))
    left, right = np.nonzero(np.triu(rng.random((count, count)) < 0.3, 1))
    amounts = flows[left, right].astype(float)
    return Problem(lambda at: -distances[at[left], at[right]] @ amounts, "permutation", count)


def tour(count, rng):
    distances, before = _distances(count, rng), np.arange(count) - 1
    return Problem(lambda order: -distances[order, order[before]].sum(), "permutation", count, kind="tour")


@njit
def _makespan(times, order):
    ends = np.zeros(times.shape[1] + 1)
    for job in order:
        for machine in range(times.shape[1]):
            ends[machine + 1] = max(ends[machine], ends[machine + 1]) + times[job, machine]
    return ends[-1]


def flow_shop(jobs, machines, rng):
    times = rng.integers(1, 100, (jobs, machines))
    return Problem(lambda order: -_makespan(times, order), "permutation", jobs)


def colouring(vertices, colours, degree, rng):
    """The clashes in a random graph that has a hidden colouring without any."""
    hidden, (left, right) = rng.integers(0, colours, vertices), np.triu_indices(vertices, 1)
    edges = rng.choice(np.flatnonzero(hidden[left] != hidden[right]), vertices * degree // 2, replace=False)
    left, right = left[edges], right[edges]
    return Problem(lambda paint: -np.count_nonzero(paint[left] == paint[right]), range(colours), vertices, 0)


@cache
def _data(name):
    import sklearn.datasets

    sklearn.set_config(assume_finite=True, skip_parameter_validation=True)
    return getattr(sklearn.datasets, f"load_{name}")(return_X_y=True)


def features(name, noise, rng):
    """Naive Bayes on 400 rows of a data set with added noise columns: accuracy, less 0.001 a column."""
    from sklearn.naive_bayes import GaussianNB

    table, labels = _data(name)
    rows = rng.permutation(len(labels))[:400]
    table, labels = np.hstack((table[rows], rng.normal(size=(400, noise)))), labels[rows]
    table = rng.permutation((table - table.mean(axis=0)) / (table.std(axis=0) + 1e-9), axis=1)

    def accuracy(bits):
        if not bits.any():
            return 0.0
        chosen = table[:, bits == 1]
        model = GaussianNB(var_smoothing=0.01).fit(chosen[:200], labels[:200])
        return np.mean(model.predict(chosen[200:]) == labels[200:]) - 0.001 * bits.sum()

    return Problem(accuracy, "bits", table.shape[1])


# Each suite alternates: the rules were settled on the first, third, ... and the others were held out.
SUITES = {
    "bits100": {f"F{number}": partial(pbo, number, 100) for number in range(1, 26)},
    "bits400": {f"F{number}": partial(pbo, number, 400) for number in range(1, 26)},
    "generated": {
        "assignment 20": partial(assignment, 20),
        "assignment 35": partial(assignment, 35),
        "tour 60": partial(tour, 60),
        "tour 35": partial(tour, 35),
        "flow shop 20x10": partial(flow_shop, 20, 10),
        "flow shop 40x10": partial(flow_shop, 40, 10),
        "colouring 100x4": partial(colouring, 100, 4, 9),
        "colouring 60x5": partial(colouring, 60, 5, 14),
    },
    "features": {
        "breast cancer": partial(features, "breast_cancer", 30),
        "digits": partial(features, "digits", 0),
    },
}
CALLS = {"bits100": 10_000, "bits400": 50_000, "generated": 8_000, "features": 500}


def build(suite, name, seed):
    return SUITES[suite][name](np.random.default_rng([seed, list(SUITES[suite]).index(name)]))


def half(suite, which):
    """The names in the half "settled" or "held out" of a suite, or in "all" of it."""
    names = list(SUITES[suite])
    return {"all": names, "settled": names[::2], "held out": names[1::2]}[which]
