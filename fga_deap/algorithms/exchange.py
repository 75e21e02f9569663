"""The steady-state GA under asynchronous evaluation."""

from collections.abc import Callable
from typing import NamedTuple

from fga_deap.algorithms.breeding import Breeding, Brood, Rates
from fga_deap.algorithms.pipeline import Pipeline
from fga_deap.algorithms.progress import Progress
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population

_SPARE_COUPLES = 16  # tried for an idle worker while their children are duplicates


class _Ticket(NamedTuple):
    key: int
    brood: Brood
    parents: list[Individual]


class Exchange:
    """Trades new children for evaluated ones. `breed(couples, rates, population)` is the loop's own."""

    def __init__(
        self, loop: Breeding, breed: Callable[..., Brood], pipeline: Pipeline, population: Population
    ) -> None:
        self.loop, self.breed, self.pipeline = loop, breed, pipeline
        pipeline.head_start(loop, population, lambda early: self._feed(loop.decide(early), early))

    def __call__(self, rates: Rates, progress: Progress) -> bool:
        """Give each idle worker a child, and take in the next result. Says whether that beat its parents."""
        population = progress.population
        self._feed(rates, population)
        if not (arrival := self.pipeline.receive(self.loop, progress)):
            return False
        child, ticket = arrival
        fitness = child.members()[0].fitness
        self.loop.reject_duplicates(ticket.brood, population)  # `evaluate` or a hook may have made one
        self.loop.replace(ticket.brood, progress)
        return all(population.order.better(fitness, parent.fitness) for parent in ticket.parents)

    def _feed(self, rates: Rates, population: Population) -> None:
        for _ in range(self.pipeline.room + _SPARE_COUPLES):
            if self.pipeline.room and len((brood := self.breed(1, rates, population)).members):
                key = brood.members.keys[0]  # type: ignore[index]
                if all(key != ticket.key for ticket in self.pipeline.tickets()):
                    parents = population.take(brood.parents).members()
                    self.pipeline.send(brood.members, _Ticket(key, brood, parents))
