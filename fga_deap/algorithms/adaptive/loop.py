"""The loop for a fitness function that costs more than the search does."""

from typing import Any

from deap.base import Toolbox
from deap.tools import Logbook

from fga_deap.algorithms.adaptive.steps import Adaptive
from fga_deap.algorithms.calls import loop_of
from fga_deap.algorithms.driver import Callback, CheckpointLike, run
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.pipeline import pipelined
from fga_deap.algorithms.stopping import StoppingRule, combined
from fga_deap.base.individuals import Individual
from fga_deap.fuzzy.controller import FuzzyController
from fga_deap.fuzzy.steering import Steer
from fga_deap.tools.genome import GenesLike


@loop_of(Adaptive)
def eaAdaptive(
    population: list[Individual],
    toolbox: Toolbox,
    ngen: int | None = None,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
    genes: GenesLike | None = None,
    stop: StoppingRule | None = None,
    callback: Callback | None = None,
    checkpoint: CheckpointLike | None = None,
    controller: Steer | FuzzyController | None = None,
    *,
    log_limit: int | None = 5000,
    batch: int = 8,
    cache: int = 250_000,
    asynchronous: bool | int = False,
) -> tuple[list[Individual], Logbook]:
    """A search with nothing to tune, in which fuzzy rules give the evaluations to the operators that gain.

    `genes` is "bits", "permutation", a range of whole numbers, or a list of ranges, one a gene. With it the
    toolbox needs only `evaluate`, and our operators join any `mutate` and `mate`. Without it only those act.

    `batch` individuals at a time go to `toolbox.map`. A generation evaluates about as many as `population`
    has, and at least 32. None of the latest `cache` is evaluated again; `cache=0` is for a noisy fitness.
    The arguments that it shares with `eaSteadyState` mean the same, and so does what it returns.
    """
    options, rule = (genes, controller, batch, cache, asynchronous), combined(ngen, stop)
    journal = Journal(stats, halloffame, verbose, log_limit)
    with pipelined(toolbox, asynchronous) as toolbox:
        return run(Adaptive, options, population, toolbox, rule, callback, journal, checkpoint)
