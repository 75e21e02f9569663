"""`bench`: instances x algorithms x seeds, kept on disk as they finish."""

import os
from collections import Counter
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from fga_deap.base.errors import InputError, Interrupted, positive_number, whole_number
from fga_deap.base.files import write_atomically
from fga_deap.experiments.best_known import Table, best_known_values
from fga_deap.experiments.experiment import Experiment
from fga_deap.experiments.runner import Runner, on_local_workers
from fga_deap.experiments.runs import Run, RunsFile, key_of, open_runs
from fga_deap.experiments.settings import settings_of
from fga_deap.formats.instance import listed
from fga_deap.formats.reading import read_all
from fga_deap.parallel.workers import open_workers
from fga_deap.problems.problem import Problem
from fga_deap.recipes.registry import Algorithm, check_suits, name_of_algorithm

PathLike = str | os.PathLike[str]

_MOST_RUNS = 10_000_000
_REPORTS = {"summary.txt": "text", "summary.md": "markdown", "summary.csv": "csv"}


def bench(
    instances: Problem | PathLike | Iterable[Problem | PathLike],
    algorithms: Algorithm | Iterable[Algorithm] = "auto",
    runs: int = 10,
    *,
    seed: int = 1,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    best_known: Table | Iterable[Table] | None = None,
    output: PathLike | None = None,
    workers: int = 1,
    hostfile: PathLike | None = None,
    tunnel: bool = False,
    progress: bool = True,
) -> Experiment:
    """Run each algorithm on each instance with the seeds `seed` to `seed + runs - 1`, as `solve` would.

    An instance is a problem or a file of them. `best_known` is CSV files, or values by instance name.
    The folder `output` gets each run at once and the summaries at the end; the same call resumes it.
    `workers` processes, or those of a `hostfile`, take a run each. `progress` shows a bar on a terminal.
    A run that raises is listed in `failures`. Ctrl-C raises `Interrupted`, whose `result` is the
    experiment so far.
    """
    problems, notes = _labelled(instances)
    recipes = _named(algorithms, problems.values())
    first, runs = whole_number("the seed", seed), whole_number("runs", runs, 1)
    if (total := runs * len(problems) * len(recipes)) > _MOST_RUNS:
        raise InputError(f"that makes {total:,} runs; the limit is {_MOST_RUNS:,}")
    budget = _budget(time_limit, generations, evaluations)
    whole_number("workers", workers, 1)
    known = best_known_values(() if best_known is None else best_known, problems.values())
    facts = {label: (problems[label].maximise, value) for label, value in zip(problems, known, strict=True)}
    if best_known and (unlisted := [label for label in facts if facts[label][1] is None]):
        notes.append(f"The best known values lack {listed(unlisted)}; name, size, p and rounding must agree.")

    fingerprints = {label: problem.fingerprint() for label, problem in problems.items()}
    settings = {name: settings_of(algorithm) for name, algorithm in recipes.items()}
    wanted = [
        Run(label, fingerprints[label], name, settings[name], budget, number)
        for label in problems
        for name in recipes
        for number in range(first, first + runs)
    ]
    runner = Runner({fingerprints[label]: problem for label, problem in problems.items()}, recipes)
    folder = None if output is None else Path(output)
    with open_runs(folder) as store:
        notes += _left_out(store, wanted)
        done = {key for key, run in store.runs.items() if not run.error}
        # Seed by seed, so that a benchmark cut short, or a machine's slow hour, favours no algorithm.
        blanks = sorted((run for run in wanted if key_of(run) not in done), key=lambda run: run.seed)
        hidden = None if progress else True
        try:
            with (
                tqdm(
                    total=total, initial=total - len(blanks), unit="run", leave=False, disable=hidden
                ) as bar,
                closing(_carried_out(runner, blanks, workers, hostfile, tunnel)) as finished,
            ):
                for run in finished:
                    store.add(run)
                    bar.update()
        except KeyboardInterrupt:
            interruption = Interrupted()
            so_far = _stored(store, wanted)
            notes.append(f"Interrupted after {len(so_far):,} of {total:,} runs.")
            interruption.result = Experiment(so_far, facts, notes)
            raise interruption from None
        experiment = Experiment(_stored(store, wanted), facts, notes)
        if folder:
            for name, style in _REPORTS.items():
                write_atomically(folder / name, f"{experiment.table(style)}\n".encode())
    return experiment


def _carried_out(
    runner: Runner, blanks: Sequence[Run], workers: int, hostfile: PathLike | None, tunnel: bool
) -> Generator[Run, None, None]:
    if not blanks or (workers == 1 and hostfile is None and not tunnel):
        yield from map(runner, blanks)
    elif hostfile is None:
        with open_workers(min(workers, len(blanks)), None, tunnel) as pool:
            yield from on_local_workers(pool, runner, blanks)
    else:
        with open_workers(workers, hostfile, tunnel) as pool:
            yield from (run for _, run in pool.imap_unordered(runner, blanks))


def _one_or_many(given: Any) -> Iterable[Any]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _labelled(
    instances: Problem | PathLike | Iterable[Problem | PathLike],
) -> tuple[dict[str, Problem], list[str]]:
    """Each different problem under a label of its own, and a note on the repeats."""
    unique: dict[str, Problem] = {}
    repeats = []
    for given in _one_or_many(instances):
        if not isinstance(given, Problem | str | os.PathLike):
            raise InputError(f"an instance must be a problem or a path, not {type(given).__name__}")
        for problem in [given] if isinstance(given, Problem) else read_all(given):
            if (fingerprint := problem.fingerprint()) in unique:
                repeats.append(problem.name)
            unique.setdefault(fingerprint, problem)
    if not unique:
        raise InputError("there is no instance to run")
    namesakes = Counter(problem.name for problem in unique.values())
    problems: dict[str, Problem] = {}
    for position, problem in enumerate(unique.values()):
        label = problem.name or f"instance {position}"
        if problem.name and namesakes[problem.name] > 1 and (p := problem.sizes().get("p")):
            rounding = getattr(problem, "rounding", "none")
            label += f" p={p}" + f" {rounding}" * (rounding != "none")
        while label in problems:
            label += f" ({position})"
        problems[label] = problem
    return problems, [f"Left out, as the same data came earlier: {listed(repeats)}."] if repeats else []


def _named(algorithms: Algorithm | Iterable[Algorithm], problems: Iterable[Problem]) -> dict[str, Algorithm]:
    different = {(problem.kind, problem.features): problem for problem in problems}
    named: dict[str, Algorithm] = {}
    for algorithm in _one_or_many(algorithms):
        for problem in different.values():
            check_suits(algorithm, problem)
        name = name_of_algorithm(algorithm)
        if name in named:
            raise InputError(f"two algorithms are called {name!r}; variant(algorithm, name) gives a new name")
        named[name] = algorithm
    if not named:
        raise InputError("there is no algorithm to run")
    return named


def _budget(time_limit: float | None, generations: int | None, evaluations: int | None) -> dict[str, float]:
    budget: dict[str, float] = {}
    if time_limit is not None:
        budget["time_limit"] = positive_number("the time limit", time_limit)
    for name, limit in ("generations", generations), ("evaluations", evaluations):
        if limit is not None:
            budget[name] = whole_number(name, limit)
    return budget


def _stored(store: RunsFile, wanted: Iterable[Run]) -> list[Run]:
    """The wanted runs that exist, under this call's labels: a file may have been renamed since."""
    found = ((store.runs.get(key_of(run)), run.instance) for run in wanted)
    return [replace(run, instance=label) for run, label in found if run]


def _left_out(store: RunsFile, wanted: Iterable[Run]) -> list[str]:
    """A note on stored runs that a reader could take for ours."""
    ours = {(run.fingerprint, run.algorithm): (run.settings, run.budget) for run in wanted}
    count = sum(
        ours.get((run.fingerprint, run.algorithm)) not in (None, (run.settings, run.budget))
        for run in store.runs.values()
        if not run.error
    )
    return [f"Stored runs left out, for another budget or other settings: {count:,}."] if count else []
