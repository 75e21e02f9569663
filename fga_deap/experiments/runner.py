"""Carrying out the runs of a benchmark, here or on workers. A run that fails becomes a record too."""

import platform
import traceback
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import metadata
from typing import Any

from fga_deap import __version__
from fga_deap.algorithms.progress import Progress
from fga_deap.base.errors import WorkerError
from fga_deap.experiments.runs import Run
from fga_deap.parallel.pool import Workers
from fga_deap.problems.problem import Problem
from fga_deap.recipes.registry import Algorithm
from fga_deap.solving import solve

_LIBRARIES = ("deap", "numpy", "numba", "scipy", "scikit-fuzzy", "pulp", "highspy")
_TRACE_POINTS = 100
_COPIED = ("value", "bound", "evaluations", "generations", "best_generation", "seconds", "stopped_by")


@dataclass(frozen=True)
class Runner:
    """Fills in a blank run. It reaches each worker once, with the problems by their fingerprints."""

    problems: Mapping[str, Problem]
    algorithms: Mapping[str, Algorithm]

    def __call__(self, blank: Run) -> Run:
        trace: list[list[float]] = []

        def follow(progress: Progress) -> None:
            if progress.best_generation == progress.generation and progress.best_genes is not None:
                trace.append([progress.evaluations, progress.best])

        problem, algorithm = self.problems[blank.fingerprint], self.algorithms[blank.algorithm]
        budget: dict[str, Any] = blank.budget
        try:
            result = solve(problem, algorithm, blank.seed, callback=follow, **budget)
        except Exception:
            return replace(blank, error=traceback.format_exc(), libraries=_libraries())
        if not trace or (result.value > trace[-1][1] if problem.maximise else result.value < trace[-1][1]):
            trace += [[result.evaluations, result.value]] * problem.ruled  # HiGHS's, from outside the loop
        return replace(
            blank,
            **{name: getattr(result, name) for name in _COPIED},
            notes=list(result.notes),
            libraries=_libraries(),
            solution=list(result.solution),
            assignment=result.assignment if "capacities" in problem.features else None,
            trace=trace[: -1 : 1 + len(trace) // _TRACE_POINTS] + trace[-1:],
        )


def on_local_workers(pool: Workers, runner: Runner, blanks: Sequence[Run]) -> Iterator[Run]:
    """Yield runs as they finish. When a worker dies, the runs under way are tried alone to find the cause."""
    waiting = iter(blanks)
    while True:
        under_way: dict[int, Run] = {}
        try:
            for index, run in pool.imap_unordered(runner, _noting(waiting, under_way)):
                del under_way[index]
                yield run
            return
        except WorkerError:
            if not under_way:  # the workers did not start
                raise
        for blank in under_way.values():
            try:
                yield from pool.map(runner, [blank])
            except WorkerError as error:
                yield replace(blank, error=str(error), libraries=_libraries())


def _noting(blanks: Iterator[Run], taken: dict[int, Run]) -> Iterator[Run]:
    for index, blank in enumerate(blanks):
        taken[index] = blank
        yield blank


@cache
def _libraries() -> dict[str, str]:
    ours = {"fga-deap": __version__, "python": platform.python_version()}
    return ours | {name: metadata.version(name) for name in _LIBRARIES}
