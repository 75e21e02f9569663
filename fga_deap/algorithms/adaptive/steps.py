"""The steps of `eaAdaptive`."""

import math
from typing import Any

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms.adaptive.breeder import Breeder, Brood
from fga_deap.algorithms.adaptive.line import Line
from fga_deap.algorithms.adaptive.repertoire import own_operators, toolbox_operators
from fga_deap.algorithms.adaptive.scouting import Scouting
from fga_deap.algorithms.adaptive.search import RESTART, Origin, ParetoSearch, Search
from fga_deap.algorithms.adaptive.seen import Seen
from fga_deap.algorithms.pipeline import pipeline_of
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.steps import Record, Steps
from fga_deap.base import clock
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.order import Pareto
from fga_deap.base.population import Population
from fga_deap.base.rng import seeded
from fga_deap.fuzzy.measures import diversity_at_once
from fga_deap.fuzzy.steering import steer_of
from fga_deap.tools.climbing import Trials
from fga_deap.tools.comparison import keys_of
from fga_deap.tools.genome import GenesLike, Ranges, genome_of
from fga_deap.tools.likeness import mean_length

_ROUND = 32  # evaluations between two decisions of the controller


class Adaptive(Steps):
    """Between generations all its state is in `progress.state`."""

    name = "eaAdaptive"
    _begun = False  # by a head start

    def generation(self, progress: Progress) -> Record:
        population = progress.population
        self.take_up(progress)
        try:
            for number in range(math.ceil(max(_ROUND, len(population)) / self.batch)):
                if number % math.ceil(_ROUND / self.batch) == 0:
                    record = self.decide(population)
                children, origins = self.exchange(progress) if self.pipeline else self.brood(progress)
                self.learn(children, origins, progress)
                if not origins or clock.out_of_time():
                    break
        finally:
            self.search.meet(population)
        self.renew(progress)
        return self.put_away(progress, record)

    def brood(self, progress: Progress) -> Brood:
        """A batch of new children, evaluated together."""
        children, origins = self.breeder.breed(self.batch, progress)
        self.evaluate(children, progress)
        return children, origins

    def exchange(self, progress: Progress) -> Brood:
        """Give each idle worker a new child, and wait for the next that comes back."""
        assert self.pipeline is not None
        children = self._feed(progress)
        arrival = self.pipeline.receive(self, progress)
        return (arrival[0], [arrival[1]]) if arrival else (children.take(np.zeros(0, np.int64)), [])

    def _feed(self, progress: Progress) -> Population:
        assert self.pipeline is not None
        children, origins = self.breeder.breed(self.pipeline.room, progress)
        for row, origin in enumerate(origins):
            self.pipeline.send(children.take(np.array([row])), origin)
        return children

    def _head_start(self, early: Population) -> None:
        if not self._begun:
            self.search, self._begun = self._begin(early), True
        self.search.meet(early)
        self.decide(early)
        self._feed(Progress(early))

    def __init__(
        self,
        toolbox: Toolbox,
        population: Population,
        genes: GenesLike | None,
        controller: Any,
        batch: int,
        cache: int,
        asynchronous: bool | int,
    ) -> None:
        super().__init__(toolbox, population)
        self.pipeline, batch = pipeline_of(toolbox, asynchronous), whole_number("batch", batch, 1)
        self.batch = 1 if self.pipeline else batch
        self.seen = Seen(0 if cache is False else whole_number("cache", cache))
        self.pareto = isinstance(population.order, Pareto)
        self.genome = None if genes is None else genome_of(genes, _rows(population, "the population"))
        self.operators = toolbox_operators(toolbox, self.distance)
        self.operators += own_operators(self.genome, not self.pareto) if self.genome else []
        if not self.operators:
            raise InputError(
                'eaAdaptive has no operator: give genes ("bits", "permutation" or a range), '
                "or register mutate or mate"
            )
        if getattr(toolbox, "replace", None):
            self.notes.append("toolbox.replace is not used, as eaAdaptive has its own way to keep the best")
        climbs = any(one.local for one in self.operators) and not self.pareto
        self.scouting = Scouting(self.operators, self.genome, toolbox.individual) if climbs else None
        self.names = [*(one.name for one in self.operators), "merge", "restart"]
        self.owner = {"operators": self.names, "genes": self.genome and self.genome.key()}
        self.steer = steer_of(controller)
        self._state: dict[str, Any] | None = None  # what `self.search` stands for
        if self.pipeline:
            self.pipeline.head_start(self, population, self._head_start)

    def start(self, progress: Progress) -> Record:
        record, population = super().start(progress), progress.population
        if self._begun:
            self.search.meet(population)
        else:
            self.search = self._begin(population)
        return self.put_away(progress, record | self.decide(population))

    def _begin(self, population: Population) -> Search:
        """A new search from the best member, and its breeder."""
        length, trials = int(mean_length(population)), None
        moves = length * (length - 1) // 2 if self.genome else max(50, 2 * length)
        if isinstance(self.genome, Ranges) and not self.pareto:
            trials = Trials(self.genome, length)
            moves = len(trials.gene)
        leader = Line(population.copies(np.array([population.scores.argmax()])), max(1, moves), trials)
        search = (ParetoSearch if self.pareto else Search)(
            leader, len(self.operators), self.genome is not None
        )
        self.breeder = Breeder(search, self.operators, self.scouting, self.sieve)
        return search

    def take_up(self, progress: Progress) -> None:
        """Go on from `progress`, which may come from a checkpoint, or have met migrants and hooks."""
        state, population = progress.state, progress.population
        if state is not self._state:
            if odd := [key for key, value in self.owner.items() if state["owner"][key] != value]:
                raise InputError(f"the checkpoint belongs to another run: it has other {odd[-1]}")
            with seeded(None):
                self.search = self._begin(population)
            self.search.restore(state["search"], self.search.leader.trials)
            self.breeder.dry, self.seen = state["dry"], Seen(self.seen.limit, *state["seen"])
            for key in keys_of(population, self.identity).tolist():  # migrants
                if not self.seen.is_full:  # or else a resumed run would forget others than an unbroken one
                    self.seen.add(key)
        noisy = self.seen.limit == 0
        if noisy:  # or else one lucky value would lead for ever
            best = population.copies(row := np.array([population.scores.argmax()]))
            best.forget()
            self.evaluate(best, progress)
            population.put(row, best)
            population.rank()
        self.search.meet(population, yields=noisy)

    def decide(self, population: Population) -> Record:
        """Show the controller the diversity, the stall and the books, and take its decisions."""
        t1, t2, t3 = measures = diversity_at_once(population, self.distance)
        record: Record = {"t1": t1, "t2": t2, "t3": t3, "stall": self.search.leader.stall}
        for key, values in self.breeder.steer(self.steer, measures).items():
            record[key] = [round(value, 4) for value in values]
        _, record["restart"], record["growth"], record["strength"] = self.breeder.steering
        return record

    def sieve(self, children: Population, population: Population, foreign: bool) -> list[int]:
        """Repair the children, and return the rows of those never seen before."""
        self.repair(children, population)
        if self.genome and (foreign or self.repairs):
            whose = "an individual that the toolbox made"
            self.genome.check(_rows(children, whose), whose)
        population.align(children)
        return [
            row for row, key in enumerate(keys_of(children, self.identity).tolist()) if self.seen.add(key)
        ]

    def learn(self, children: Population, origins: list[Origin], progress: Progress) -> None:
        """Take in evaluated children."""
        self.search.learn(children, origins, progress.population)
        self.breeder.launched &= all(origin.operator != RESTART for origin in origins)

    def settle(self, progress: Progress) -> int:
        """As in every loop, but of several equal members only one is evaluated."""
        population = progress.population
        rows = np.isnan(population.scores).nonzero()[0]
        if len(rows) == 0 and progress.generation:
            return 0
        members = population.take(rows)
        if len(rows):
            self.repair(members, population)
            population.put(rows, members)
        keys, first = keys_of(population, self.identity).tolist(), dict[int, int]()
        for row in np.isnan(population.scores).argsort(kind="stable").tolist():
            first.setdefault(keys[row], row)
            self.seen.add(keys[row])
        models = np.array([first[keys[row]] for row in rows], np.int64) if self.seen.limit else rows
        members = population.take(rows[models == rows])
        if len(members):
            self.evaluate(members, progress)
            population.put(rows[models == rows], members)
        if (models != rows).any():
            population.put(rows[models != rows], population.copies(models[models != rows]))
        population.rank()
        return len(members)

    def renew(self, progress: Progress) -> None:
        super().renew(progress)
        progress.population.keys = None  # a hook may have left them, and this loop does not keep them up

    def put_away(self, progress: Progress, record: Record) -> Record:
        """Leave the state in `progress`, and complete the generation's record."""
        search, shares = self.search, record["share"]
        progress.state = self._state = {
            "owner": self.owner,
            "search": search.state(),
            "seen": self.seen.state(),
            "dry": self.breeder.dry,
        }
        books = {key: list(values) for key, values in search.totals.items()}
        busiest = self.names[shares.index(max(shares))]
        return record | books | {"operators": self.names, "busiest": busiest, "optima": len(search.optima)}


def _rows(members: Population, whose: str) -> np.ndarray:
    try:
        return members.genes
    except InputError as error:
        cause = str(error).replace("this operator", "it")
        raise InputError(f"{whose} does not fit genes: {cause}") from None
