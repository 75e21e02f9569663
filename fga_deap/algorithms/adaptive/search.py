"""The leader, which is the best individual so far, and a scout that climbs elsewhere while the leader stalls.

Each child carries its `Origin`, so results may come back one by one, late and in any order.
"""

import random
from typing import Any, NamedTuple

import numpy as np

from fga_deap.algorithms.adaptive.ledger import Ledger
from fga_deap.algorithms.adaptive.line import Line, heights, merits
from fga_deap.algorithms.adaptive.optima import Optima
from fga_deap.base.order import Pareto
from fga_deap.base.population import Population
from fga_deap.tools.climbing import Trials

MERGE, RESTART = -2, -1  # in the books, these two follow the operators
_SCOUT_STALL = 0.43  # three quarters of its moves have failed in a row
_HEADWAY = 0.5  # of a gain, for new ground on a plateau


class Origin(NamedTuple):
    """Where a child came from. For a `RESTART`, `line` is the scout that it is to begin."""

    line: Line
    operator: int
    parent: Population
    move: int | None = None
    mate: int | None = None


class Search:
    """Takes in evaluated children: moves the lines, and keeps the books."""

    def __init__(self, leader: Line, operators: int, merges: bool) -> None:
        """It `merges` changes only where any mix of valid genes is known to be valid."""
        self.leader, self.merges = leader, merges
        self.scout: Line | None = None
        self.optima = Optima()
        self.ledgers = Ledger.blank(operators + 2), Ledger.blank(operators + 2)  # the leader's, the scouts'
        self.totals: dict[str, list[float]] = {
            key: [0] * (operators + 2) for key in ("spent", "gains", "gained")
        }

    def parent_line(self, population: Population) -> Line:
        """The line that goes on from the best."""
        return self.leader

    def learn(self, children: Population, origins: list[Origin], population: Population) -> None:
        """Let each child take its line's place if it is no worse, and a scout the lead."""
        results = zip(origins, merits(children), heights(children), strict=True)
        for row, (origin, merit, height) in enumerate(results):
            line, best, scouts = origin.line, self.leader.member, origin.line is not self.leader
            if origin.operator == RESTART:
                self.scout, line.member = line, children.take(np.array([row]))
                self.ledgers[1].start_afresh()
            else:
                self.ledgers[scouts].book(origin.operator, self._follow(origin, children, row, merit, height))
            if origin.mate is not None and merit > merits(population.take(np.array([origin.mate])))[0]:
                population.put(np.array([origin.mate]), children.copies(np.array([row])))
                population.rank()
            if scouts and line.member is not origin.parent:
                self._compare(line, origin.operator != RESTART)
            gained = self.leader.member is not best and merit > merits(best)[0]
            if scouts:
                self.ledgers[0].book(RESTART, gained)
            self._total(RESTART if scouts else origin.operator, gained, gained and height - heights(best)[0])
        self._retire(population)

    def _follow(self, origin: Origin, children: Population, row: int, merit: Any, height: float) -> float:
        """Move the child's line. Returns the credit for its operator."""
        line, operator, parent, move, _ = origin
        inherited = merits(parent)[0]
        line.idle += 1
        if operator != MERGE:
            self.ledgers[line is not self.leader].judge(operator, height, merit < inherited)
        if move is not None and line.trials:
            line.trials.note_move(move, heights(parent)[0], height)
        if merit < inherited:
            return 0
        child, late, standing = (
            children.take(np.array([row])),
            line.member is not parent,
            merits(line.member)[0],
        )
        # Of two changes to one parent only one can stand. The other is then tried on top of it.
        advances = merit > standing or (merit == standing and not late)
        if late and self.merges:
            line.missed.append((parent.genes[0], (line.member if advances else child).genes[0]))
        if advances and line.advance(child, merit > standing, climbed=move is not None or operator == MERGE):
            line.idle /= 2 if line is self.leader else 1
            return _HEADWAY
        return float(merit > inherited)

    def _compare(self, line: Line, has_climbed: bool) -> None:
        """A scout takes the lead by being better, or, if it set out from the leader, as good."""
        leader, (merit,), (best,) = self.leader, merits(line.member), merits(self.leader.member)
        if line is not self.scout:  # a late child of one that has retired
            if merit > best:
                leader.advance(line.member, gained=True)
        elif merit > best or (merit == best and has_climbed and not line.newcomer):
            if line.newcomer and self.merges:
                self.optima.add(leader.member)
            # The stall goes on in part, as it was a restart that paid.
            line.moves, line.pace, line.idle = (
                leader.moves,
                leader.pace,
                leader.idle / (2 if merit > best else 1),
            )
            if line.trials:
                line.trials.confine(None)
            self.leader, self.scout = line, None

    def _total(self, operator: int, gained: bool, rise: float) -> None:
        self.totals["spent"][operator] += 1
        if gained:
            self.totals["gains"][operator] += 1
            self.totals["gained"][operator] += rise if rise == rise else 0

    def _retire(self, population: Population) -> None:
        """End a scout that has stalled. What it found may still serve as a parent."""
        if self.scout is not None and self.scout.stall > _SCOUT_STALL:
            if self.scout.newcomer and self.merges:
                self.optima.add(self.scout.member)
            _admit(self.scout.member, population)
            self.scout = None

    def meet(self, population: Population, yields: bool = False) -> None:
        """The better of the leader and the population's best takes the other's part.

        That best may be a migrant or a hook's work. A leader that `yields` gives way to it in any case.
        """
        best = population.take(np.array([population.scores.argmax()]))
        (merit,), (leading,) = merits(best), merits(self.leader.member)
        if yields or merit > leading:
            self.leader.advance(best.copies(np.array([0])), merit > leading)
        elif leading > merit:
            _admit(self.leader.member, population)

    def state(self) -> dict[str, Any]:
        """All that there is to save."""
        return {
            "lines": [line and line.state() for line in (self.leader, self.scout)],
            "optima": self.optima.state(),
            "ledgers": [vars(ledger) for ledger in self.ledgers],
            "totals": self.totals,
        }

    def restore(self, state: dict[str, Any], blank: Trials | None) -> None:
        """Go on from a `state`."""
        self.leader, self.scout = (line and Line.restored(line, blank) for line in state["lines"])
        self.optima, self.totals = Optima(*state["optima"]), state["totals"]
        self.ledgers = Ledger(**state["ledgers"][0]), Ledger(**state["ledgers"][1])


def _admit(member: Population, population: Population) -> None:
    """In the place of the worst, if it is better."""
    worst = np.array([population.scores.argmin()])
    if merits(member)[0] > merits(population.take(worst))[0]:
        population.put(worst, member.copies(np.array([0])))
        population.rank()


class ParetoSearch(Search):
    """Where no individual is the best, parents come from all over the front, and children join by rank."""

    def parent_line(self, population: Population) -> Line:
        self.optima.members = population
        row = max(random.choices(range(len(population)), k=2), key=population.scores.__getitem__)
        self.leader.member = population.take(np.array([row]))
        return self.leader

    def learn(self, children: Population, origins: list[Origin], population: Population) -> None:
        size, order = len(population), population.order
        assert isinstance(order, Pareto)
        population.extend(children)
        fitnesses = [one.fitness for one in population.members()]
        dominates, known = order.dominance(fitnesses), {one.wvalues for one in fitnesses[:size]}
        for row, origin in enumerate(origins, size):
            gained = not dominates[:, row].any() and fitnesses[row].wvalues not in known
            self.ledgers[0].book(origin.operator, gained)
            self._total(origin.operator, gained, 0)
            self.leader.idle = 0 if gained else self.leader.idle + 1
        population.keep(len(population) - 1 - (-population.scores[::-1]).argsort(kind="stable")[:size])

    def meet(self, population: Population, yields: bool = False) -> None:
        self.optima.members = None  # they are the population, which is saved anyway
