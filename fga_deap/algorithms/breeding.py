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
from fga_deap.base.light import light_kernel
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
    """What the controller, or the user, has decided for a generation: `pc` and `pm` are in the record."""

    record: Record
    crossover_level: str = "medium"
    mutation_level: str = "medium"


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


@light_kernel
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
def _unseen(known: np.ndarray, new: np.ndarray) -> np.ndarray:
    """The positions of those new keys that have not come before."""
    keys = np.empty(len(known) + len(new), np.uint64)
    for index in range(len(keys)):
        keys[index] = known[index] if index < len(known) else new[index - len(known)]
    repeats, rows, count = is_repeat(keys), np.empty(len(new), np.int64), 0
    for row in range(len(new)):
        rows[count] = row
        count += not repeats[len(known) + row]
    return rows[:count]


@light_kernel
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
        return self.decide(progress.population).record | record

    def decide(self, population: Population) -> Rates:
        """Measure the diversity, and from it take this generation's levels and rates."""
        pc, pm, length = self.cxpb, self.pm, mean_length(population)
        record = {"pc": pc, "pm": 1 / length if pm is None else pm, "crossover": None, "mutation": None}
        if self.controller or self.logs_diversity:
            t1, t2, t3 = record["t1"], record["t2"], record["t3"] = diversity(population, self.distance)
        if self.controller is None:
            return Rates(record)
        decision, level = self.controller(t1, t2, t3), self.controller.level
        record["pc"] = decision.pc if pc is None else pc
        record["pm"] = min(1.0, (0.5 + decision.pm) / length) if pm is None else pm
        return Rates(record, level("ca", decision.ca), level("ma", decision.ma))

    def select(self, population: Population, couples: int) -> Brood:
        """Copies of so many couples."""
        parents = self.parents(population, 2 * couples)
        return Brood(
            population.copies(parents), parents, np.arange(2 * couples), np.zeros(2 * couples, np.bool_)
        )

    def cross(self, brood: Brood, rates: Rates, population: Population) -> None:
        """Each couple with probability pc, by one crossover of the level."""
        crossover = self.crossovers.draw(rates.crossover_level)
        rates.record["crossover"] = crossover.name
        self._vary(brood, crossover, rates.record["pc"], population)

    def mutate(self, brood: Brood, rates: Rates, population: Population) -> None:
        """Each child with probability `mutpb`, or so that each gene has the chance pm."""
        if self.mutations is None:
            return
        mutation, mutpb, pm = self.mutations.draw(rates.mutation_level), self.mutpb, rates.record["pm"]
        rates.record["mutation"] = mutation.name
        if mutpb is None:
            mutpb = 1.0 if mutation.takes_rate and pm else 1 - (1 - pm) ** mean_length(population)
        self._vary(brood, mutation, mutpb, population, pm)

    def repair_changed(self, brood: Brood, population: Population) -> None:
        """Those who are no mere copies lose their parents' fitness, and are repaired."""
        with_rows(brood.members, brood.changed.nonzero()[0], self.repair, population)

    def assess_changed(self, brood: Brood, progress: Progress) -> None:
        """Those who are no mere copies are repaired and evaluated."""
        with_rows(brood.members, brood.changed.nonzero()[0], self.assess, progress)

    def reject_duplicates(self, brood: Brood, population: Population) -> None:
        """Drop each child that equals a member or an earlier child."""
        known, new = self._keys(population, brood.members)
        rows = _unseen(known, new)
        if len(rows) < len(new):
            brood.keep(rows)

    def replace(self, brood: Brood, progress: Progress) -> int:
        """Keep the survivors of members and children. Returns how many children beat their parents."""
        population, size = progress.population, len(progress.population.scores)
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

    def _keys(self, population: Population, children: Population) -> tuple[np.ndarray, np.ndarray]:
        population.align(children)
        if population.keys is None:
            population.keys = keys_of(population, self.identity)
        if children.keys is None:
            children.keys = keys_of(children, self.identity)
        return population.keys, children.keys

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
    if 0 < len(rows) == len(members.scores):
        action(members, *arguments)
    elif len(rows):
        some = members.take(rows)
        action(some, *arguments)
        members.put(rows, some)
