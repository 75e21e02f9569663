"""The generational and the steady-state loop."""

from typing import Any

import numpy as np
from deap.base import Toolbox
from deap.tools import Logbook

from fga_deap.algorithms.breeding import Breeding, Brood, Rates
from fga_deap.algorithms.calls import loop_of
from fga_deap.algorithms.calls import own_options as own_options
from fga_deap.algorithms.driver import Callback, CheckpointLike, run
from fga_deap.algorithms.exchange import Exchange
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.pipeline import pipeline_of, pipelined
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.steps import Record
from fga_deap.algorithms.stopping import StoppingRule, combined
from fga_deap.base.errors import InputError, probability, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.fuzzy.controller import FuzzyController
from fga_deap.tools.renewal import filtration
from fga_deap.tools.replacement import selElitist, selSteadyState


class FuzzyGA(Breeding):
    """Varnamkhasti and Lee 2012."""

    name = "eaFuzzy"
    logs_diversity = True

    def generation(self, progress: Progress) -> Record:
        population = progress.population
        count = self.children or len(population)
        rates = self.decide(population)  # sections 3.2 and 3.6
        brood = self.select(population, couples=(count + 1) // 2)  # 3.3
        self.cross(brood, rates, population)  # 3.4
        if count % 2:
            brood.keep(np.arange(count))
        self.mutate(brood, rates, population)  # 3.5
        self.assess_changed(brood, progress)  # repair and evaluate
        improved = self.replace(brood, progress)  # 3.7
        self.renew(progress)  # filtration, 3.7
        return rates.record | {"children": count, "improved": improved}

    def __init__(
        self,
        toolbox: Toolbox,
        population: Population,
        controller: FuzzyController | None,
        pc: float | None,
        pm: float | None,
        cxpb: float | None,
        mutpb: float | None,
        children: int | None,
        refill: bool,
    ) -> None:
        if pc is not None and cxpb is not None:
            raise InputError("pc and cxpb are two names of one rate: give only one")
        self.cxpb = _rate("pc", pc) if cxpb is None else _rate("cxpb", cxpb)
        self.pm, self.mutpb = _rate("pm", pm), _rate("mutpb", mutpb)
        self.children = None if children is None else whole_number("children", children, 1)
        mutates = (pm if mutpb is None else mutpb) != 0
        super().__init__(toolbox, population, selElitist, filtration if refill else None, mutates)
        needs_pm = mutpb is None or (self.mutations is not None and self.mutations.takes_rate)
        self.choose_controller(controller, needed=self.cxpb is None or (pm is None and needs_pm))


class SteadyState(Breeding):
    """Chu and Beasley 1998, on `batch` children at a time."""

    name = "eaSteadyState"

    def generation(self, progress: Progress) -> Record:
        population = progress.population
        rates = self.decide(population)
        if self.exchange:
            improved = sum(self.exchange(rates, progress) for _ in range(self.batch))
        else:
            brood = self.breed(self.batch, rates, population)
            self.evaluate(brood.members, progress)
            improved = self.replace(brood, progress)
        self.renew(progress)
        return rates.record | {"children": self.batch, "improved": improved}

    def breed(self, couples: int, rates: Rates, population: Population) -> Brood:
        """One child a couple, less the duplicates."""
        brood = self.select(population, couples)
        self.cross(brood, rates, population)
        brood.keep(np.arange(0, 2 * couples, 2))
        self.mutate(brood, rates, population)
        self.repair_changed(brood, population)
        self.reject_duplicates(brood, population)
        return brood

    def __init__(
        self,
        toolbox: Toolbox,
        population: Population,
        controller: FuzzyController | None,
        cxpb: float | None,
        mutpb: float | None,
        batch: int,
        asynchronous: bool | int,
    ) -> None:
        pipeline = pipeline_of(toolbox, asynchronous)
        self.exchange = pipeline and Exchange(self, self.breed, pipeline, population)
        self.cxpb, self.mutpb = _rate("cxpb", cxpb), _rate("mutpb", mutpb)
        self.batch = whole_number("batch", batch, 1)
        super().__init__(toolbox, population, selSteadyState, None, mutates=mutpb != 0)
        self.choose_controller(controller, needed=cxpb is None or mutpb is None)


def _rate(name: str, value: float | None) -> float | None:
    return None if value is None else probability(name, value)


@loop_of(FuzzyGA)
def eaFuzzy(
    population: list[Individual],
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
    controller: FuzzyController | None = None,
    pc: float | None = None,
    pm: float | None = None,
    cxpb: float | None = None,
    mutpb: float | None = None,
    children: int | None = None,
    refill: bool = True,
) -> tuple[list[Individual], Logbook]:
    """The fuzzy GA of Varnamkhasti and Lee 2012. Changes `population` in place; returns it and a logbook.

    Each generation measures diversity, asks the `controller` for levels and rates, breeds `children` (by
    default as many as there are parents), keeps the best, and, if `refill`, filters out duplicates.
    `cxpb` or `pc` (a couple), `mutpb` (a child) and `pm` (a gene) fix a rate. A mutation with a free `indpb`
    is given pm. Without `mutpb`, any other acts on a child with probability 1 - (1 - pm) ** L.

    The run ends after `ngen` generations, by `stop`, or when `callback(progress)` returns True.
    `log_limit` thins the logbook to at most so many records.
    """
    options = controller, pc, pm, cxpb, mutpb, children, refill
    journal = Journal(stats, halloffame, verbose, log_limit)
    return run(FuzzyGA, options, population, toolbox, combined(ngen, stop), callback, journal, checkpoint)


@loop_of(SteadyState)
def eaSteadyState(
    population: list[Individual],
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
    controller: FuzzyController | None = None,
    cxpb: float | None = 1.0,
    mutpb: float | None = 1.0,
    batch: int = 32,
    asynchronous: bool | int = False,
) -> tuple[list[Individual], Logbook]:
    """A steady-state GA; the arguments that it shares with `eaFuzzy` mean the same.

    A generation breeds `batch` children, one a couple, rejects duplicates, and lets each of the others
    replace the worst member. A batch of one is the textbook algorithm. `cxpb` and `mutpb` are a child's
    chances of crossover and of mutation; None leaves one to the controller. A free `indpb` is 1/L, or
    the controller's pm in a run that has one.

    If `asynchronous`, a new child goes out to the workers of `toolbox.map` whenever a result comes in, and a
    generation is `batch` results. True keeps one child a worker under way, and a number so many. A seed
    then does not repeat the run.
    """
    options, rule = (controller, cxpb, mutpb, batch, asynchronous), combined(ngen, stop)
    journal = Journal(stats, halloffame, verbose, log_limit)
    with pipelined(toolbox, asynchronous) as toolbox:
        return run(SteadyState, options, population, toolbox, rule, callback, journal, checkpoint)
