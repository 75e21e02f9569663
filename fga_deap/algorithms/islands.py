"""The island model: populations evolve apart for an epoch, wherever `toolbox.map` puts them, then migrate."""

import random
import threading
from copy import copy, deepcopy
from typing import Any, NamedTuple

import numpy as np
from deap.base import Toolbox
from deap.tools import Logbook

from fga_deap.algorithms.archive import archive_of
from fga_deap.algorithms.calls import loop_of, steps_of
from fga_deap.algorithms.driver import Callback, CheckpointLike, begin, drive, signature, warn
from fga_deap.algorithms.fame import Shortlist, shortlist_for
from fga_deap.algorithms.homecoming import creator_kept, rehome
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.loops import eaFuzzy
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.slots import usable
from fga_deap.algorithms.steps import Record, Steps
from fga_deap.algorithms.stopping import StoppingRule, combined
from fga_deap.base import clock, interrupts
from fga_deap.base.batch import Function
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.order import Pareto
from fga_deap.base.population import Population
from fga_deap.base.rng import generators_pickled_by_name, numpy_follows_random, seeded
from fga_deap.tools.comparison import keys_of
from fga_deap.tools.selection import best_first

# Threads share the global generators, so their islands must take turns.
_TURN = threading.RLock()


@loop_of(None)
def eaIslands(
    populations: list[list[Individual]],
    toolbox: Toolbox,
    ngen: int | None = None,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
    *,
    stop: StoppingRule | None = None,
    callback: Callback | None = None,
    checkpoint: CheckpointLike | None = None,
    log_limit: int | None = None,
    loop: Function = eaFuzzy,
    epoch: int = 50,
    migrants: int = 2,
) -> tuple[list[list[Individual]], Logbook]:
    """Evolve each of `populations` by `loop` for `epoch` generations, migrate, and repeat.

    `loop` is one of our other loops, or a `functools.partial` of one with its options. Around a ring,
    an island's best `migrants` replace the next one's worst. Each epoch of each island has a seed of its
    own, so every map gives the same result. Rules, the callback and the books see all islands as one
    population, once an epoch; diversity and rates in the logbook are the first island's.
    """
    if len(populations) == 0 or not all(
        isinstance(island, list) and not hasattr(island, "fitness") for island in populations
    ):
        raise InputError("populations must be a list of populations, one an island")
    rule, (kind, options) = combined(ngen, stop), steps_of(loop)
    everyone = [individual for island in populations for individual in island]
    whole, *islands = runs = [begin(individuals, toolbox) for individuals in (everyone, *populations)]
    toolbox, notes = usable(toolbox, whole.population)
    steps = kind(toolbox, whole.population, **options)  # refuses an incomplete toolbox here, not on a worker
    warn(notes + steps.notes, stacklevel=4)
    task = _Epoch(toolbox, kind, options, shortlist_for(halloffame))
    archipelago = _Archipelago(
        task, toolbox.map, islands, rule, whole_number("epoch", epoch, 1), whole_number("migrants", migrants)
    )
    journal = Journal(stats, halloffame, verbose, log_limit)
    try:
        owner = signature(f"eaIslands of {kind.name}", toolbox, [everyone, *populations])
        drive(archipelago, runs, rule, callback, journal, archive_of(checkpoint, owner, toolbox, whole))
    finally:
        for population, island in zip(populations, islands, strict=True):
            population[:] = island.population.members()
    return populations, journal.logbook


class _Voyage(NamedTuple):
    island: Progress
    generations: int  # 0 evaluates the first population
    seconds: float
    seed: int
    clock: tuple[int, int]  # the caller's


class _Landing(NamedTuple):
    island: Progress
    record: Record
    famous: list[Population]  # who may belong in the hall of fame
    uncounted: float


class _Epoch:
    """The function that workers run. It holds the toolbox, and so the problem's data."""

    def __init__(
        self, toolbox: Toolbox, kind: type[Steps], options: dict[str, Any], shortlist: Shortlist | None
    ) -> None:
        self.toolbox, self.kind, self.options, self.shortlist = copy(toolbox), kind, options, shortlist
        self.toolbox.map = map  # the outer map neither pickles nor belongs inside a worker

    def __call__(self, voyage: _Voyage) -> _Landing:
        island, uncounted = voyage.island.copy(), clock.state.uncounted
        island.witness = shortlist = deepcopy(self.shortlist)
        with _TURN, seeded(voyage.seed), numpy_follows_random(), clock.deadline(voyage.seconds):
            steps = self.kind(self.toolbox, island.population, **self.options)
            record = steps.step(island) if voyage.generations else steps.start(island)
            for _ in range(voyage.generations - 1):
                if island.population.proved or clock.out_of_time():
                    break
                record = steps.step(island)
        island.witness = island.population.keys = None  # a user's `identity` may hash differently elsewhere
        famous = shortlist.populations(island.population) if shortlist else []
        elsewhere = voyage.clock != clock.identity()
        return _Landing(island, record, famous, elsewhere * (clock.state.uncounted - uncounted))


class _Archipelago:
    def __init__(
        self,
        task: _Epoch,
        mapper: Function,
        islands: list[Progress],
        stop: StoppingRule,
        epoch: int,
        migrants: int,
    ) -> None:
        self.task, self.map = task, mapper
        self.islands, self.stop, self.epoch, self.migrants = islands, stop, epoch, migrants

    def start(self, progress: Progress) -> Record:
        return self._sail(progress, self.islands, 0)

    def step(self, progress: Progress) -> Record:
        # Epochs end at multiples of their length, so that a run taken up again keeps its rhythm.
        generations = self.epoch - progress.generation % self.epoch
        generations = int(max(1, min(generations, self.stop.generation_limit - progress.generation)))
        before = random.getstate()
        try:
            return self._sail(
                progress, self._migrated() if progress.generation else self.islands, generations
            )
        except KeyboardInterrupt:
            if not clock.interrupted():
                raise
            random.setstate(before)  # the run stands as it did before this epoch
            return {}

    def _sail(self, progress: Progress, islands: list[Progress], generations: int) -> Record:
        seconds, ours = clock.Countdown(clock.remaining()), clock.identity()
        voyages = [_Voyage(island, generations, seconds, random.getrandbits(64), ours) for island in islands]
        with seeded(None), generators_pickled_by_name(), creator_kept(), interrupts.immediate():
            if generations and clock.interrupted():  # it came after the driver last looked
                raise KeyboardInterrupt
            landings = list(self.map(self.task, voyages))
        clock.state.uncounted += max(landing.uncounted for landing in landings)  # workers may have compiled
        for island, (returned, _, famous, _) in zip(self.islands, landings, strict=True):
            rehome([returned.population, returned.champion, returned.state, famous], island.population)
            returned.crown(returned.champion)
            for field in Progress.__slots__:
                setattr(island, field, getattr(returned, field))
            for members in famous:
                progress.witness(members)  # type: ignore[misc]
        evaluations = progress.evaluations
        self._gather(progress)
        return landings[0].record | {
            "gen": progress.generation,
            "nevals": progress.evaluations - evaluations,
            "best": progress.best,
        }

    def _gather(self, progress: Progress) -> None:
        islands, whole = self.islands, progress.population
        joined, *others = (island.population.copies(np.arange(len(island.population))) for island in islands)
        for other in others:
            joined.extend(other)
        whole.data, whole.scores, whole.species = joined.data, joined.scores, joined.species
        whole.proved = any(island.population.proved for island in islands)
        whole.memory = dict(islands[0].population.memory)
        if bounds := [one.population.memory["bound"] for one in islands if "bound" in one.population.memory]:
            whole.memory["bound"] = (min if whole.sense > 0 else max)(bounds)
        progress.generation = whole.generation = max(island.generation for island in islands)
        progress.evaluations = sum(island.evaluations for island in islands)
        progress.idle = min(island.idle for island in islands)
        for island in sorted(islands, key=lambda island: island.best_generation):
            if island.champion:
                progress.consider(island.champion, island.best_generation)
        if isinstance(whole.order, Pareto):
            progress.best_generation = max(island.best_generation for island in islands)

    def _migrated(self) -> list[Progress]:
        """Copies of the islands after migration. A migrant stays home if its twin already lives there."""
        arrived = [island.copy() for island in self.islands]
        for index, island in enumerate(arrived):
            source, target = self.islands[index - 1].population, island.population
            migrants = source.copies(best_first(source.scores)[: min(self.migrants, len(target) - 1)])
            target.align(migrants)
            migrants = migrants.take(np.flatnonzero(~np.isin(keys_of(migrants), keys_of(target))))
            target.put(best_first(target.scores)[len(target) - len(migrants) :], migrants)
            target.rank()
        return arrived
