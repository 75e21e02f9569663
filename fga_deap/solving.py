"""`solve`: from a problem to a checked result."""

import math
import operator
import os
import random
from contextlib import ExitStack, suppress
from copy import copy
from dataclasses import replace
from functools import reduce
from typing import Any

from fga_deap.algorithms import checkpoint as checkpoints
from fga_deap.algorithms.driver import Callback, CheckpointLike
from fga_deap.algorithms.islands import eaIslands
from fga_deap.algorithms.stopping import MaxEvaluations, MaxGenerations, MaxTime, StoppingRule, Target
from fga_deap.base import clock, interrupts
from fga_deap.base.errors import InputError, Interrupted, NoAnswer, WorkerError, positive_number, whole_number
from fga_deap.base.rng import numpy_follows_random, seeded
from fga_deap.parallel.workers import open_workers
from fga_deap.problems.exact import is_small, no_answer, quick_proof, solve_whole
from fga_deap.problems.problem import Problem
from fga_deap.recipes.answer import Run
from fga_deap.recipes.claims import without_stale_claims
from fga_deap.recipes.registry import (
    EDITION,
    Algorithm,
    check_suits,
    name_of_algorithm,
    recipe_of_edition,
)
from fga_deap.result import Result

LOG_LIMIT = 10_000
_SEARCH_SHARE = 0.7  # of the time limit, if alternatives are wanted too
_EXACT_SECONDS = 10.0  # for HiGHS on a small problem, if there is no time limit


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
    alternatives: int = 0,
) -> Result:
    """Run an algorithm, given by name, as a `variant` or as a recipe of your own, and check its answer.

    Any of `time_limit` (seconds), `generations` and `evaluations` replaces the algorithm's own stopping
    rule. Without a `seed` one is drawn from `random`, whose state is left as it was: repeated runs differ
    only if their seeds do. `workers` processes, or those of a `hostfile`, run an island each. The same call
    resumes a `checkpoint`. `callback(progress)` follows each generation and may return True to stop.
    Ctrl-C raises `Interrupted`, and running out of workers `WorkerError`; `result` is the best answer so far.
    `alternatives` asks for up to so many next-best answers. Rules that cannot all hold raise `Infeasible`,
    and a run that finds neither an answer nor such a proof `NoAnswer`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"solve needs a Knapsack, MultipleKnapsack or PMedian, not {type(problem).__name__}")
    check_suits(algorithm, problem)
    alternatives = whole_number("alternatives", alternatives)
    if callback is not None and not callable(callback):
        raise InputError(f"the callback must be a function, not {callback!r}")
    name = name_of_algorithm(algorithm)
    seconds = math.inf if time_limit is None else positive_number("the time limit", time_limit)
    limits: list[StoppingRule] = [] if generations is None else [MaxGenerations(generations)]
    limits += [] if evaluations is None else [MaxEvaluations(evaluations)]
    in_parallel = whole_number("workers", workers, 1) > 1 or hostfile is not None or tunnel
    seed, store, resuming = _seed_and_store(problem, name, seed, checkpoint)
    edition = (store.label or {}).get("edition", 1) if store else EDITION

    with ExitStack() as stack:
        pool = stack.enter_context(open_workers(workers, hostfile, tunnel)) if in_parallel else None
        for context in interrupts.deferred(), seeded(seed), numpy_follows_random():
            stack.enter_context(context)
        started = clock.now()
        run = Run(problem, name, seed, callback, alternatives, no_answer(problem), started + seconds)
        run.losses = pool.notes if pool else []
        seconds *= _SEARCH_SHARE if alternatives else 1
        # Whoever counts generations or keeps a checkpoint is asking for the loop.
        if algorithm == "auto" and not (limits or store) and is_small(problem):
            if problem.ruled:
                run.known = solve_whole(problem, _EXACT_SECONDS if time_limit is None else seconds / 2)
            elif not pool and (callback is None or getattr(callback, "only_displays", False)):
                run.known = quick_proof(problem, seconds / 2)
            run.set_up = clock.now() - started
            if clock.interrupted() and problem.ruled:  # without rules, a first population is an answer
                raise _with_result(Interrupted(), run, [], "interrupt")
            if run.known.proved:
                return _finished(run, [])
            if time_limit is None:  # how far HiGHS got depends on the clock, and a seed must repeat
                run.reserve, run.known = run.known, no_answer(problem)
        # A plan that a deadline cut short could not be made again, to resume from.
        with clock.deadline(math.inf if store else started + seconds - clock.now()):
            run.plan = plan = without_stale_claims(recipe_of_edition(problem, algorithm, edition))
            run.tighten(problem.bound() if plan.bound is None else plan.bound)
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
            raise _with_result(Interrupted(), run, islands[0], "interrupt") from None
        except WorkerError as error:
            _with_result(error, run, islands[0], "worker lost")
            raise
        return _finished(run, [individual for island in islands for individual in island])


def _finished(run: Run, population: list[Any]) -> Result:
    """The result, unless Ctrl-C came while it was being completed."""
    result = None
    try:
        result = run.result(population)
    except NoAnswer:
        if not clock.interrupted():
            raise
    if result is None or clock.interrupted():
        interruption = Interrupted()
        interruption.result = result and replace(result, stopped_by="interrupt")
        raise interruption
    return result


def _with_result(
    error: Interrupted | WorkerError, run: Run, population: list[Any], stopped_by: str
) -> Interrupted | WorkerError:
    with suppress(NoAnswer):
        error.result = run.result(population, stopped_by)
    return error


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
    if not stored or "edition" in stored[0]["owner"]:
        label["edition"] = EDITION
    return seed, replace(store, label=label | {"seed": seed}), stored is not None
