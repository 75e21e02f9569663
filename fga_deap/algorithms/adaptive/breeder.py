"""Turns the controller's decisions into children that nobody has evaluated yet."""

import random
from collections.abc import Callable

import numpy as np

from fga_deap.algorithms.adaptive.line import Line
from fga_deap.algorithms.adaptive.repertoire import Lot, Operator, Turn, changed
from fga_deap.algorithms.adaptive.scouting import Scouting
from fga_deap.algorithms.adaptive.search import MERGE, RESTART, Origin, Search
from fga_deap.algorithms.progress import Progress
from fga_deap.base.population import Population
from fga_deap.fuzzy.steering import Signals, Steer, Steering

Sieve = Callable[[Population, Population, bool], list[int]]
Brood = tuple[Population, list[Origin]]

_LOT = 8  # children of one operator at a time
_SPREAD = 1000.0  # a full share over none
_TRICKLE = 30.0  # operators whose weights add up to less do not get every turn, even if they are all there is


class Breeder:
    """The decisions of one round. `sieve(children, population, foreign)` repairs, and gives the new ones."""

    def __init__(
        self, search: Search, operators: list[Operator], scouting: Scouting | None, sieve: Sieve
    ) -> None:
        self.search, self.operators, self.scouting, self.sieve = search, operators, scouting, sieve
        self.steering = Steering(0, 0, 0, 0)
        self.weights: list[list[float]] = []  # the leader's, the scouts'
        self.dry: list[set[int]] = [set(), set()]  # operators that had nothing new for the present parent
        self._parents: list[Population | None] = [None, None]
        self.launched = False  # a scout's first individual is out to be evaluated

    def steer(self, steer: Steer, diversity: tuple[float, float, float]) -> dict[str, list[float]]:
        """Consult the controller. Returns what it saw of the leader's operators, and their shares."""
        search, count = self.search, len(self.operators)
        gains = [
            ledger.close([index for index in range(count) if index not in dry])
            for ledger, dry in zip(search.ledgers, self.dry, strict=True)
        ]
        stall, gains[0][RESTART] = search.leader.stall, search.ledgers[0].against_the_rest(RESTART)
        self.steering = steer(Signals(gains[0][RESTART], 0.0, stall, *diversity, "restart"))
        restart = self.steering.restart if self.scouting else 0.0
        self.weights = [[0.0] * count, [0.0] * count]
        for role, ledger in enumerate(search.ledgers[: 2 if restart else 1]):
            for index, one in enumerate(self.operators):
                if role == 0 or one.local:
                    seen = gains[role][index], ledger.harm[index], stall, *diversity
                    self.weights[role][index] = (
                        _SPREAD ** steer(Signals(*seen, one.name, one.level, one.crosses)).share
                    )
        self.steering = self.steering._replace(restart=restart)
        offered = [0 if index in self.dry[0] else weight for index, weight in enumerate(self.weights[0])]
        scale = (1 - restart) / (sum(offered) or 1)
        shares = [*(weight * scale for weight in offered), 0.0, restart]
        self.dry, self._parents = [set(), set()], [None, None]
        return {"gain": gains[0], "harm": search.ledgers[0].harm, "share": shares}

    def breed(self, count: int, progress: Progress) -> Brood:
        """Up to `count` new children; fewer only if the operators keep repeating themselves."""
        population = progress.population
        children, origins = population.take(np.zeros(0, np.int64)), list[Origin]()
        misses = 8 + 2 * len(self.operators) + count if progress.idle < 3 else 3  # little may be left to find
        while len(origins) < count and misses:
            made = self._next(min(_LOT, count - len(origins)), population)
            if made is None:
                misses -= 1
            elif origins:
                children.extend(made[0], rank=False)
                origins += made[1]
            else:
                children, origins = made
        return children, origins

    def _next(self, count: int, population: Population) -> Brood | None:
        """The children of one operator, on the leader or the scout."""
        search, role = self.search, 0
        line = search.parent_line(population)
        if random.random() < self.steering.restart:
            if search.scout is not None:
                line, role = search.scout, 1
            elif not self.launched and (scout := self._scout(population)):
                self.launched = True
                return scout.member, [Origin(scout, RESTART, line.member)]
        if line.member is not self._parents[role]:
            self.dry[role], self._parents[role] = set(), line.member
        if line.missed and (count > 1 or random.random() < 1 / _LOT):  # one by one, let some gather
            return self._sifted(Lot(_merged(line)), line, MERGE, population)
        if (index := self._draw(role)) is None:
            line.idle += line.moves / 8
            return None
        lot = self.operators[index].make(Turn(line, count, self.steering.strength, population, search.optima))
        brood = lot and self._sifted(lot, line, index, population)
        if lot and not lot.moves:  # repeats cost no evaluation, but show that the operator is running out
            search.ledgers[role].spent[index] += len(lot.children) - (len(brood[1]) if brood else 0)
        if not (brood or (lot and (lot.moves or count < _LOT))):
            self.dry[role].add(index)
        return brood

    def _sifted(self, lot: Lot, line: Line, index: int, population: Population) -> Brood | None:
        children, moves, mates = lot
        rows = self.sieve(children, population, index != MERGE and self.operators[index].foreign)
        origins = [
            Origin(line, index, line.member, moves[row] if moves else None, mates[row] if mates else None)
            for row in rows
        ]
        return (
            (children if len(rows) == len(children) else children.take(np.array(rows)), origins)
            if rows
            else None
        )

    def _draw(self, role: int) -> int | None:
        weights = [
            0 if index in self.dry[role] else weight for index, weight in enumerate(self.weights[role])
        ]
        point = random.random() * max(sum(weights), _TRICKLE)
        for index, weight in enumerate(weights):
            if (point := point - weight) < 0:
                return index
        return None

    def _scout(self, population: Population) -> Line | None:
        """A newcomer, as `growth` has it, or else a mutant of the leader; failing one, the other."""
        assert self.scouting is not None
        turn = Turn(self.search.leader, 1, self.steering.strength, population, self.search.optima)
        ways = self.scouting.mutant, self.scouting.newcomer
        for way in ways[:: -1 if random.random() < self.steering.growth else 1]:
            scout = way(turn, self.weights[0])
            if scout and self.sieve(scout.member, population, True):
                return scout
        return None


def _merged(line: Line) -> Population:
    """The line's member with each missed change whose genes are still as they were."""

    def merge(genes: np.ndarray) -> None:
        for parent, child in line.missed:
            differ = parent != child
            if (genes[0, differ] == parent[differ]).all():
                genes[0, differ] = child[differ]

    merged = changed(line.member.copies(np.array([0])), merge)
    line.missed = []
    return merged
