"""One run of one search, counted in calls of the fitness function and kept on disk."""

import json
import math
import random
from contextlib import suppress

import numpy as np

from tests.benchmarks.adaptive.problems import build


class Spent(Exception):
    """The budget is used up, or the optimum is found."""


class Meter:
    """A fitness function that counts every call, repeats too, and notes each new best as [call, value]."""

    def __init__(self, problem, budget):
        self.problem, self.budget = problem, budget
        self.calls, self.best, self.trace = 0, -math.inf, []

    def __call__(self, genes):
        if self.calls >= self.budget or self.solved:
            raise Spent
        value = float(self.problem.function(np.asarray(genes, np.int64)))
        self.calls += 1
        if value > self.best:
            self.best = value
            self.trace.append([self.calls, value])
        return value

    @property
    def solved(self):
        return self.best >= self.problem.optimum - 1e-9


def run(search, suite, name, seed, budget):
    problem = build(suite, name, seed)
    meter = Meter(problem, budget)
    random.seed(seed)
    with suppress(Spent):
        search(problem, meter, seed)
    return {"trace": meter.trace, "solved": meter.solved}


def stored(folder, label, search, suite, name, seed, budget):
    """The run from the folder, made first if it is not there."""
    path = folder / label / f"{suite} {name} {seed} {budget}.json"
    if not path.exists():
        outcome = run(search, suite, name, seed, budget)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(outcome))
    return json.loads(path.read_text())


def best_at(outcome, calls):
    return max(value for call, value in outcome["trace"] if call <= calls)
