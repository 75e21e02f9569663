"""The steps of a GA that selects, crosses, mutates and replaces."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from deap import tools
from deap.base import Toolbox

from fga_deap.algorithms.adapter import Repertoire, Selection, Variation
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.slots import pareto_selection, require
from fga_deap.algorithms.steps import Record, Steps
from fga_deap.base.batch import Function
from fga_deap.base.compiler import kernel
from fga_deap.base.order import Pareto
from fga_deap.base.population import Population
from fga_deap.base.rng import streams, uniform
from fga_deap.fuzzy.controller import FuzzyController, paper_controller
from fga_deap.fuzzy.measures import diversity
from fga_deap.tools.comparison import is_repeat, keys_of
from fga_deap.tools.likeness import mean_length
from fga_deap.tools.replacement import selElitist
from fga_deap.tools.selection import selTournament


class Rates(NamedTuple):
    """What the controller, or the user, has decided for a generation."""

    record: Record
    crossover: Variation
    mutation: Variation | None
    cxpb: float
    mutpb: float


@dataclass(slots=True)
class Brood:
    """Copies of parents on their way to being children."""

    members: Population
    parents: np.ndarray  # their rows in the population; neighbours are a couple
    origin: np.ndarray  # each member's position in `parents`
    changed: np.ndarray

    def keep(self, rows: np.ndarray) -> None:
        """Drop the others."""
        self.members.keep(rows, rank=False)
        self.origin, self.changed = self.origin.take(rows), self.changed.take(rows)


@kernel
def _draw_rows(changed: np.ndarray, group: int, rate: float, rng: np.ndarray) -> np.ndarray:
    """Take each `group` of rows with probability `rate`, and mark them as changed."""
    rows, count = np.empty(len(changed), np.int64), 0
    for first in range(0, len(changed) - group + 1, group):
        if uniform(rng) < rate:
            for row in range(first, first + group):
                rows[count], changed[row] = row, True
                count += 1
    return rows[:count]


@kernel
def _count_improved(scores: np.ndarray, parents: np.ndarray, origin: np.ndarray) -> int:
    """How many of the children, whose scores come last, beat both their parents."""
    count, first = 0, len(scores) - len(origin)
    for child in range(len(origin)):
        couple = max(scores[parents[origin[child]]], scores[parents[origin[child] ^ 1]])
        count += scores[first + child] > couple
    return count


class Breeding(Steps):
    """A loop's toolbox, and its rates; one that is None is left to the controller."""

    logs_diversity: ClassVar[bool] = False  # even without a controller
    controller: FuzzyController | None = None
    cxpb: float | None = None
    mutpb: float | None = None  # an individual
    pm: float | None = None  # a gene

    def __init__(
        self,
        toolbox: Toolbox,
        population: Population,
        replace: Function,
        renew: Function | None,
        mutates: bool,
    ) -> None:
        """`replace` and `renew` serve where the toolbox has none."""
        require(toolbox, ["evaluate", "select", "mate", *["mutate"] * mutates])
        super().__init__(toolbox, population, renew)
        select = toolbox.select
        if isinstance(population.order, Pareto):
            # These choose survivors, or (DCD) only so many parents. Our own do the same by the Pareto ranks.
            pareto = pareto_selection(select)
            replace = selElitist if pareto in (None, tools.selNSGA2, tools.selTournamentDCD) else select
            select = selTournament if pareto else select
        self.parents = Selection(select, distance=self.distance)
        self.survivors = Selection(getattr(toolbox, "replace", None) or replace, distance=self.distance)
        self.crossovers = Repertoire(toolbox.mate, 2)
        self.mutations = Repertoire(toolbox.mutate, 1) if getattr(toolbox, "mutate", None) else None

    def choose_controller(self, given: FuzzyController | None, needed: bool) -> None:
        """The papers' controller takes a second to build, so a run has it only if it has a use for it."""
        levels = any(one and one.has_levels for one in (self.crossovers, self.mutations))
        self.controller = given or (paper_controller() if needed or levels else None)

    def start(self, progress: Progress) -> Record:
        record = super().start(progress)
        return self._consult(progress.population)[0] | record | {"crossover": None, "mutation": None}

    def decide(self, population: Population) -> Rates:
        """Measure the diversity, and from it take this generation's operators and rates."""
        record, crossover_level, mutation_level = self._consult(population)
        crossover = self.crossovers.draw(crossover_level)
        mutation = self.mutations.draw(mutation_level) if self.mutations else None
        record["crossover"], record["mutation"] = crossover.name, mutation and mutation.name
        mutpb, pm = self.mutpb, record["pm"]
        if mutpb is None:
            mutpb = (
                1.0 if mutation and mutation.takes_rate and pm else 1 - (1 - pm) ** mean_length(population)
            )
        return Rates(record, crossover, mutation, record["pc"], mutpb)

    def _consult(self, population: Population) -> tuple[Record, str, str]:
        pc, pm, length = self.cxpb, self.pm, mean_length(population)
        record: Record = {}
        if self.controller or self.logs_diversity:
            record["t1"], record["t2"], record["t3"] = diversity(population, self.distance)
        if self.controller is None:
            return record | {"pc": pc, "pm": 1 / length if pm is None else pm}, "medium", "medium"
        decision = self.controller(*record.values())
        record["pc"] = decision.pc if pc is None else pc
        record["pm"] = min(1.0, (0.5 + decision.pm) / length) if pm is None else pm
        return record, self.controller.level("ca", decision.ca), self.controller.level("ma", decision.ma)

    def select(self, population: Population, couples: int) -> Brood:
        """Copies of so many couples."""
        parents = self.parents(population, 2 * couples)
        return Brood(
            population.copies(parents), parents, np.arange(2 * couples), np.zeros(2 * couples, np.bool_)
        )

    def cross(self, brood: Brood, rates: Rates, population: Population) -> None:
        """Each couple with probability `cxpb`."""
        self._vary(brood, rates.crossover, rates.cxpb, population)

    def mutate(self, brood: Brood, rates: Rates, population: Population) -> None:
        """Each child with probability `mutpb`."""
        if rates.mutation:
            self._vary(brood, rates.mutation, rates.mutpb, population, rates.record["pm"])

    def repair_changed(self, brood: Brood, population: Population) -> None:
        """Those who are no mere copies lose their parents' fitness, and are repaired."""
        with_rows(brood.members, brood.changed.nonzero()[0], self.repair, population)

    def evaluate_changed(self, brood: Brood, progress: Progress) -> None:
        """Mere copies keep their parents' fitness."""
        with_rows(brood.members, brood.changed.nonzero()[0], self.evaluate, progress)

    def reject_duplicates(self, brood: Brood, population: Population) -> None:
        """Drop each child that equals a member or an earlier child."""
        keys = self._keys(population, brood.members)
        brood.keep((~is_repeat(np.concatenate(keys))[len(population) :]).nonzero()[0])

    def replace(self, brood: Brood, progress: Progress) -> int:
        """Keep the survivors of members and children. Returns how many children beat their parents."""
        population, size = progress.population, len(progress.population)
        self._keys(population, brood.members)
        population.extend(brood.members)
        improved = _count_improved(population.scores, brood.parents, brood.origin)
        try:
            rows = self.survivors(population, size)
        except BaseException:
            population.keep(np.arange(size))
            raise
        population.keep(rows)
        return improved

    def _keys(self, population: Population, children: Population) -> list[np.ndarray]:
        population.align(children)
        for one in population, children:
            if one.keys is None:
                one.keys = keys_of(one, self.identity)
        return [population.keys, children.keys]  # type: ignore[list-item]

    @staticmethod
    def _vary(brood: Brood, operator: Variation, rate: float, *arguments: Any) -> None:
        if rate >= 1:
            brood.changed.fill(True)
            operator(brood.members, *arguments)
        else:
            rows = _draw_rows(brood.changed, operator.arity, rate, streams(1))
            with_rows(brood.members, rows, operator, *arguments)


def with_rows(members: Population, rows: np.ndarray, action: Function, *arguments: Any) -> None:
    """Call `action(some, *arguments)` on the members in `rows`, which rise, and keep what it changes."""
    if len(rows) == len(members) > 0:
        action(members, *arguments)
    elif len(rows):
        some = members.take(rows)
        action(some, *arguments)
        members.put(rows, some)
