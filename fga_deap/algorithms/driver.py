"""The loop around the generations: stopping, the callback, the books, checkpoints and signals."""

import math
import os
import warnings
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from copy import deepcopy
from typing import Any, Protocol

import numpy as np
from deap.base import Toolbox
from deap.tools import Logbook

from fga_deap.algorithms.archive import Archive, archive_of
from fga_deap.algorithms.checkpoint import Checkpoint
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.slots import operator_names, pareto_selection, usable
from fga_deap.algorithms.steps import Record, Steps
from fga_deap.algorithms.stopping import StoppingRule
from fga_deap.base import clock, interrupts
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual, sense_of
from fga_deap.base.order import order_of
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_follows_random, seeded
from fga_deap.base.stores import is_row
from fga_deap.tools.likeness import span_of

Callback = Callable[[Progress], Any]
CheckpointLike = Checkpoint | str | os.PathLike[str]


class Stepper(Protocol):
    """What advances a run: the `Steps` of a loop, or an archipelago of them."""

    def start(self, progress: Progress) -> Record: ...

    def step(self, progress: Progress) -> Record: ...


def run(
    kind: Callable[..., Steps],
    options: Sequence[Any],
    individuals: list[Individual],
    toolbox: Toolbox,
    stop: StoppingRule,
    callback: Callback | None,
    journal: Journal,
    checkpoint: CheckpointLike | None,
) -> tuple[list[Individual], Logbook]:
    """Run a loop on one population, which ends up in `individuals` however the run ends."""
    progress = begin(individuals, toolbox)
    toolbox, notes = usable(toolbox, progress.population)
    steps = kind(toolbox, progress.population, *options)
    warn(notes + steps.notes, stacklevel=5)
    try:
        owner = signature(steps.name, toolbox, [individuals])
        drive(steps, [progress], stop, callback, journal, archive_of(checkpoint, owner, toolbox, progress))
    finally:
        individuals[:] = progress.population.members()
    return individuals, journal.logbook


def begin(individuals: Sequence[Individual], toolbox: Toolbox) -> Progress:
    """The state of a run that has not started. It holds copies of the individuals."""
    if len(individuals) == 0:
        raise InputError("the population is empty")
    for individual in individuals:
        sense_of(individual)
    pareto = any(pareto_selection(getattr(toolbox, slot, None)) for slot in ("select", "replace"))
    order = order_of(individuals[0].fitness, pareto)
    given = Population.of(individuals, getattr(toolbox, "clone", deepcopy), order)
    population = given.copies(np.arange(len(given)))
    population.span = span_of(population)
    return Progress(population)


def warn(notes: list[str], stacklevel: int) -> None:
    """Tell the user, at the line that called the loop."""
    for note in notes:
        warnings.warn(note, stacklevel=stacklevel)


def signature(loop: str, toolbox: Toolbox, populations: Sequence[Sequence[Individual]]) -> dict[str, Any]:
    """What a checkpoint must share with the run that resumes it."""
    first = populations[0][0]
    rows = is_row(first) and len({len(one) for population in populations for one in population}) == 1
    shape = [[len(population), *([len(first)] if rows else [])] for population in populations]
    owner = {"loop": loop, "shape": shape, "sense": sense_of(first)} | operator_names(toolbox)
    weights = first.fitness.weights
    return owner | ({"weights": list(map(float, weights))} if len(weights) > 1 else {})


def drive(
    stepper: Stepper,
    runs: list[Progress],
    stop: StoppingRule,
    callback: Callback | None,
    journal: Journal,
    archive: Archive | None,
) -> None:
    """Advance `runs[0]` until it stops; any further runs are its islands. Ctrl-C raises KeyboardInterrupt."""
    progress = runs[0]
    progress.logbook, progress.witness = journal.logbook, journal.witness
    with interrupts.deferred() if archive else nullcontext(), numpy_follows_random():
        resumed = archive is not None and archive.restore(runs, journal)
        origin = clock.now() - progress.seconds
        saved_at = progress.seconds if resumed else -math.inf
        with clock.deadline(stop.time_limit - progress.seconds):
            record = None if resumed else stepper.start(progress)
            while True:
                progress.seconds = clock.now() - origin
                progress.stopped_by = _reason(progress, stop)
                if callback is not None and _asks_to_stop(callback, progress, again=record is None):
                    progress.stopped_by = progress.stopped_by or "callback"
                if record is not None:
                    journal.enter(record, progress)
                due = archive and (progress.stopped_by or progress.seconds - saved_at >= archive.file.every)
                # A generation that Ctrl-C cut short is not the one that an unbroken run would have.
                if archive and due and not (clock.state.cut_short and clock.interrupted()):
                    archive.save(runs, journal)
                    saved_at = progress.seconds
                if progress.stopped_by:
                    break
                generation = progress.generation
                record = stepper.step(progress)
                if progress.generation == generation:  # an epoch given up on Ctrl-C
                    record = None
    if progress.stopped_by == "interrupt":
        raise KeyboardInterrupt


def _asks_to_stop(callback: Callback, progress: Progress, again: bool) -> bool:
    if again:  # what it draws for a generation that it has seen before must not shift the run
        with seeded(None), numpy_follows_random():
            answer = callback(progress)
    else:
        answer = callback(progress)
    return answer is True or answer is np.True_


def _reason(progress: Progress, stop: StoppingRule) -> str | None:
    if clock.interrupted():
        return "interrupt"
    return "optimal" if progress.population.proved else stop(progress)
