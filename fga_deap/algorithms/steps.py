"""The steps that all loops share. Each works on a matrix and on objects alike."""

from typing import Any, ClassVar

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms.adapter import Hook, Variation
from fga_deap.algorithms.evaluation import Evaluation, Feasibility
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.slots import require
from fga_deap.base.batch import Function, free_parameters
from fga_deap.base.population import Population
from fga_deap.tools.comparison import keys_of

Record = dict[str, Any]


class Steps:
    """What every loop does with new individuals. It keeps no state: all of that is in the `Progress`.

    A loop is a subclass with `start` and `step`, made as `Loop(toolbox, population, **its_options)`.
    """

    name: ClassVar[str]

    def __init__(self, toolbox: Toolbox, population: Population, renew: Function | None = None) -> None:
        """`renew` serves where the toolbox has none."""

        def slot(name: str) -> Any:
            return getattr(toolbox, name, None)

        require(toolbox, ["evaluate"])
        self.notes: list[str] = []  # warnings for the user
        self.distance, self.identity = slot("distance"), slot("identity")
        self.evaluation = Evaluation(toolbox.evaluate, slot("map") or map)
        self.feasible = slot("feasible") and Feasibility(toolbox.feasible)
        self.repairs = [Variation(slot(name), 1) for name in ("repair", "improve") if slot(name)]
        if renew and not slot("renew") and not slot("individual"):
            self.notes.append(
                "duplicates are not filtered out, as nothing in the toolbox is known to make an individual: "
                'register that as "individual", or pass refill=False'
            )
            renew = None
        hooks = [hook for hook in (slot("intensify"), slot("renew") or renew) if hook]
        self.hooks = [Hook(hook, individual=slot("individual"), identity=self.identity) for hook in hooks]
        if any(hook.batch and "individual" in free_parameters(hook.batch) for hook in self.hooks):
            require(toolbox, ["individual"])

    def start(self, progress: Progress) -> Record:
        """Generation 0: repair and evaluate whoever has no fitness yet."""
        population = progress.population
        population.generation = progress.generation
        if len(known := np.flatnonzero(~np.isnan(population.scores))):
            self.note(population.take(known), progress)
        evaluations = self.settle(progress)
        return {"gen": 0, "nevals": evaluations, "best": progress.best}

    def step(self, progress: Progress) -> Record:
        """One more generation, and its record for the logbook."""
        progress.generation = progress.population.generation = progress.generation + 1
        before = progress.evaluations
        record = self.generation(progress)
        record["gen"], record["nevals"] = progress.generation, progress.evaluations - before
        record["best"] = progress.best
        progress.idle = 0 if record["nevals"] else progress.idle + 1
        return record

    def generation(self, progress: Progress) -> Record:
        """The loop's own steps."""
        raise NotImplementedError

    def repair(self, members: Population, population: Population) -> None:
        """`repair`, then `improve`, on changed copies."""
        members.forget()
        for operator in self.repairs:
            operator(members, population)

    def evaluate(self, members: Population, progress: Progress) -> None:
        """Give repaired members their fitness. Ranks are known only once they have joined a population."""
        if count := len(members.scores):
            self.evaluation(members)
            progress.evaluations += count
            self.note(members, progress)

    def assess(self, members: Population, progress: Progress) -> None:
        """Repair and evaluate changed copies."""
        self.repair(members, progress.population)
        self.evaluate(members, progress)

    def note(self, members: Population, progress: Progress) -> None:
        """Show evaluated members to the hall of fame, and keep the best feasible one of the run."""
        if progress.witness:
            progress.witness(members)
        scores, record = members.scores, progress.population.record
        if members.order.by_value and scores[scores.argmax()] <= record and progress.champion is not None:
            return
        if self.feasible:
            members = members.take(self.feasible(members))
        if len(members):
            progress.consider(members, progress.generation)

    def renew(self, progress: Progress) -> None:
        """`intensify`, then `renew`; whom they change is repaired and evaluated."""
        for hook in self.hooks:
            hook(progress.population)
            self.settle(progress)

    def settle(self, progress: Progress) -> int:
        """Repair and evaluate the members without a score; returns how many there were."""
        population = progress.population
        rows = np.isnan(population.scores).nonzero()[0]
        if len(rows):
            members = population.take(rows)
            self.assess(members, progress)
            population.put(rows, members)
            population.rank()
            if population.keys is not None:
                population.keys[rows] = keys_of(members, self.identity)
        return len(rows)
