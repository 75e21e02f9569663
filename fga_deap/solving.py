"""`solve`: from a problem to a checked result."""

import math
import operator
import os
import random
from collections.abc import Sequence
from contextlib import ExitStack
from copy import copy
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from deap.tools import Logbook

from fga_deap.algorithms import checkpoint as checkpoints
from fga_deap.algorithms.driver import Callback, CheckpointLike
from fga_deap.algorithms.islands import eaIslands
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.stopping import MaxEvaluations, MaxGenerations, MaxTime, StoppingRule, Target
from fga_deap.base import clock, interrupts
from fga_deap.base.errors import InputError, Interrupted, WorkerError, positive_number, whole_number
from fga_deap.base.rng import numpy_follows_random, seeded
from fga_deap.parallel.workers import open_workers
from fga_deap.problems.problem import Problem
from fga_deap.recipes.plan import Plan
from fga_deap.recipes.registry import Algorithm, find, name_of_algorithm, recipe
from fga_deap.result import Result

LOG_LIMIT = 10_000
_NO_FEASIBLE_STRING = "The run met no feasible string. The answer is its best string, repaired."


def solve(
    problem: Problem,
    algorithm: Algorithm = "auto",
    seed: int | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    workers: int = 1,
    *,
    evaluations: int | None = None,
    hostfile: str | os.PathLike[str] | None = None,
    tunnel: bool = False,
    checkpoint: CheckpointLike | None = None,
    callback: Callback | None = None,
) -> Result:
    """Run an algorithm, given by name, as a `variant` or as a recipe of your own, and check its answer.

    Any of `time_limit` (seconds), `generations` and `evaluations` replaces the algorithm's own stopping
    rule. Without a `seed` one is drawn from `random`, whose state is left as it was: repeated runs differ
    only if their seeds do. `workers` processes, or those of a `hostfile`, run an island each. The same call
    resumes a `checkpoint`. `callback(progress)` follows each generation and may return True to stop.
    Ctrl-C raises `Interrupted`, and running out of workers `WorkerError`; `result` is the best answer so far.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve needs a Knapsack, MultipleKnapsack or PMedian, not {type(problem).__name__}")
    find(algorithm, problem.kind)
    if callback is not None and not callable(callback):
        raise InputError(f"the callback must be a function, not {callback!r}")
    name = name_of_algorithm(algorithm)
    seconds = math.inf if time_limit is None else positive_number("the time limit", time_limit)
    limits: list[StoppingRule] = [] if generations is None else [MaxGenerations(generations)]
    limits += [] if evaluations is None else [MaxEvaluations(evaluations)]
    in_parallel = whole_number("workers", workers, 1) > 1 or hostfile is not None or tunnel
    seed, store, resuming = _seed_and_store(problem, name, seed, checkpoint)

    with ExitStack() as stack:
        pool = stack.enter_context(open_workers(workers, hostfile, tunnel)) if in_parallel else None
        for context in interrupts.deferred(), seeded(seed), numpy_follows_random():
            stack.enter_context(context)
        started = clock.now()
        # A plan that a deadline cut short could not be made again, to resume from.
        with clock.deadline(math.inf if store else seconds):
            plan = recipe(problem, algorithm)
            run = _Run(
                problem, name, seed, plan, problem.bound() if plan.bound is None else plan.bound, callback
            )
        run.losses = pool.notes if pool else []
        with clock.deadline(0 if resuming else started + seconds - clock.now()):
            islands = [plan.toolbox.population(n=plan.size) for _ in range(pool.size if pool else 1)]
        if resuming and clock.interrupted():  # a plan cut short could misread the stored genes
            raise Interrupted
        run.set_up = clock.now() - started
        if time_limit is not None:
            limits.append(MaxTime(max(1e-9, seconds - run.set_up)))
        stop = reduce(operator.or_, limits or [plan.stop])
        options: dict[str, Any] = {
            "stop": stop if plan.target is None else Target(plan.target) | stop,
            "callback": run.watch,
            "checkpoint": None if clock.interrupted() else store,
            "log_limit": LOG_LIMIT,
        }
        try:
            if pool and not clock.interrupted():
                toolbox = copy(plan.toolbox)
                toolbox.map = pool.map
                options |= {"loop": plan.loop, "epoch": plan.epoch, "migrants": plan.migrants}
                eaIslands(islands, toolbox, **options)
            else:
                plan.loop(islands[0], plan.toolbox, **options)
        except KeyboardInterrupt:
            interruption = Interrupted()
            interruption.result = run.result(islands[0], "interrupt")
            raise interruption from None
        except WorkerError as error:
            error.result = run.result(islands[0], "worker lost")
            raise
        return run.result(islands[0])


def _seed_and_store(
    problem: Problem, algorithm: str, seed: int | None, checkpoint: CheckpointLike | None
) -> tuple[int, checkpoints.Checkpoint | None, bool]:
    """The seed, the checkpoint labelled as this run's, and whether it holds a run to resume."""
    given = None if seed is None else whole_number("the seed", seed)
    with seeded(None):
        seed = random.getrandbits(31) if given is None else given
    store = checkpoints.as_checkpoint(checkpoint)
    if store is None:
        return seed, None, False
    label = (store.label or {}) | {"instance": problem.fingerprint(), "algorithm": algorithm}
    stored = checkpoints.read(store, label)
    if stored and given is None:
        seed = whole_number("the seed of the checkpoint", stored[0]["owner"].get("seed"))
    return seed, replace(store, label=label | {"seed": seed}), stored is not None


@dataclass
class _Run:
    """Follows a loop, so that there is an answer however the loop ends."""

    problem: Problem
    algorithm: str
    seed: int
    plan: Plan
    bound: float
    callback: Callback | None
    set_up: float = 0.0
    progress: Progress | None = None
    losses: Sequence[str] = ()  # of workers, as they happen

    def watch(self, progress: Progress) -> Any:
        self.progress = progress
        return self.callback and self.callback(progress)

    def result(self, population: list[Any], stopped_by: str | None = None) -> Result:
        started, progress = clock.now(), self.progress
        best = progress and progress.best_individual
        notes = (_NO_FEASIBLE_STRING,) if progress and best is None else ()
        if best is None:
            best = max(population, key=lambda individual: individual.fitness)
        solution = self.plan.toolbox.decode(best)
        value = self.problem.value(solution)
        # A proof is about the fitness, so it counts only if that is the answer's value.
        scored = progress is not None and math.isclose(progress.best or 0, value, rel_tol=1e-12)
        proved = scored and progress is not None and progress.population.proved
        reached = scored and progress and self.plan.target is not None and Target(self.plan.target)(progress)
        bound = float(value) if proved else self._bound_beside(value)
        stopped_by = stopped_by or (progress.stopped_by if progress else None)
        if stopped_by in ("optimal", "target"):
            stopped_by = "optimal" if proved or reached else "target"
        return Result(
            problem=self.problem.kind,
            instance=self.problem.name,
            algorithm=self.algorithm,
            seed=self.seed,
            value=value,
            bound=bound,
            gap=100 * abs(bound - value) / bound if bound else 100.0 * (value != 0),
            solution=solution,
            evaluations=progress.evaluations if progress else 0,
            generations=progress.generation if progress else 0,
            seconds=self.set_up + (progress.seconds if progress else 0) + clock.now() - started,
            stopped_by=str(stopped_by),
            logbook=progress.logbook if progress else Logbook(),
            best_generation=progress.best_generation if progress else 0,
            notes=(*notes, *dict.fromkeys(self.losses)),
        )

    def _bound_beside(self, value: float) -> float:
        """The bound, which rounding may have put a hair on the wrong side of the value."""
        bound = float(max(self.bound, value) if self.problem.maximise else min(self.bound, value))
        if not math.isclose(bound, self.bound, rel_tol=1e-9):
            raise RuntimeError(f"{self.algorithm} found {value}, which beats its own bound of {self.bound}")
        return bound
