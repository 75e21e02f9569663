"""From a run to its result: the answer, checked and beside its bound, and the alternatives to it."""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass
from itertools import chain, cycle, islice
from typing import Any

from deap.tools import Logbook

from fga_deap.algorithms.driver import Callback
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.stopping import Target
from fga_deap.base import clock
from fga_deap.base.errors import InputError, NoAnswer
from fga_deap.problems.alternatives import ranking
from fga_deap.problems.exact import Answer, solve_whole
from fga_deap.problems.problem import Problem
from fga_deap.recipes.claims import is_ours, is_restated
from fga_deap.recipes.plan import Plan
from fga_deap.result import Alternative, Result

_NO_FEASIBLE_STRING = "The run met no feasible string. The answer is its best string, repaired."
_UNPOLISHED = (
    "Nothing that the run met passed `feasible`, so the answer is the best of a random sample. The recipe's "
    "local search does not know of your condition: state it as a rule, or use another `repair` or `improve`."
)
_LAST_RESORT_SECONDS, _UNPOLISHED_SECONDS = 20.0, 0.5
_SECONDS_AN_ALTERNATIVE = 4.0  # at most, if there is no time limit
_MUTANTS, _MUTATED_GENES = 1000, 500_000


@dataclass
class Run:
    """Follows a loop, so that there is an answer however the loop ends. `known` is what HiGHS found first."""

    problem: Problem
    algorithm: str
    seed: int
    callback: Callback | None
    alternatives: int
    known: Answer
    ends: float  # on the clock
    reserve: Answer | None = None  # for a search that finds nothing
    plan: Plan | None = None
    set_up: float = 0.0
    progress: Progress | None = None
    losses: Sequence[str] = ()  # of workers, as they happen

    def watch(self, progress: Progress) -> Any:
        """The loop's callback."""
        self.progress = progress
        return self.callback and self.callback(progress)

    def tighten(self, bound: float) -> None:
        """Keep the better of two bounds."""
        self.known = self.known._replace(
            bound=(min if self.problem.maximise else max)(self.known.bound, bound)
        )

    def result(self, population: list[Any], stopped_by: str | None = None) -> Result:
        """The result so far; `stopped_by` is given if the loop was broken off. Raises NoAnswer."""
        started, progress, problem = clock.now(), self.progress, self.problem
        restated = self.plan is not None and is_restated(self.plan.toolbox)
        if progress and not restated and "bound" in progress.population.memory:
            self.tighten(progress.population.memory["bound"])
        solution, notes = self._searched(population) if self.plan else (None, ())
        value = None if solution is None else problem.value(solution)
        proved, reached = (False, False) if value is None else self._claims(value)
        if solution is None and self.known.solution is None and not restated:
            self._last_resort(search=not stopped_by)
        if self.known.solution is not None:
            exact = problem.value(self.known.solution)
            if value is None or (exact > value if problem.maximise else exact < value):
                solution, value, proved, reached = self.known.solution, exact, self.known.proved, False
        if solution is None or value is None:
            raise NoAnswer(self._no_answer(restated))
        others = []
        if self.alternatives:
            left = self.ends - clock.now()
            left = left if left < math.inf else _SECONDS_AN_ALTERNATIVE * (self.alternatives + 1)
            with clock.allowance(0 if stopped_by else left):
                met = chain([solution], self._met(population))
                first, *others = ranking(problem, met, self.alternatives + 1, not restated)
            solution, value = first.solution, first.value
        bound = float(value) if proved else self._bound_beside(value)
        stopped_by = stopped_by or (progress.stopped_by if progress else "optimal")
        if stopped_by in ("optimal", "target"):
            stopped_by = "optimal" if proved or reached else "target"
        logbook = progress.logbook if progress else self._logbook_without_loop(value)
        return Result(
            problem=problem.kind,
            instance=problem.name,
            algorithm=self.algorithm,
            seed=self.seed,
            value=value,
            bound=bound,
            gap=100 * abs(bound - value) / abs(bound) if bound else 100.0 * (value != 0),
            solution=solution,
            evaluations=progress.evaluations if progress else len(logbook),
            generations=progress.generation if progress else 0,
            seconds=self.set_up + (progress.seconds if progress else 0) + clock.now() - started,
            stopped_by=str(stopped_by),
            logbook=logbook,
            best_generation=progress.best_generation if progress else 0,
            notes=(*problem.notes(), *notes, *dict.fromkeys(self.losses)),
            assignment=problem.served_by(solution),
            alternatives=[Alternative(*other[:2], problem.served_by(other.solution)) for other in others],
        )

    def _logbook_without_loop(self, value: float) -> Logbook:
        """A finished run on a problem without rules always has a generation 0."""
        logbook = Logbook()
        if self.plan is None and not self.problem.ruled:
            logbook.header = ["gen", "nevals", "best"]
            logbook.record(gen=0, nevals=1, best=float(value))
        return logbook

    def _last_resort(self, search: bool) -> None:
        bound, left = self.known.bound, self.ends - clock.now()
        if self.reserve and self.reserve.solution is not None:
            self.known = self.reserve
        elif search:
            self.known = solve_whole(self.problem, _LAST_RESORT_SECONDS if left == math.inf else left, True)
        self.tighten(bound)

    def _searched(self, population: list[Any]) -> tuple[Any, tuple[str, ...]]:
        """The loop's answer, if it has one, and a note on it."""
        assert self.plan is not None
        toolbox, progress = self.plan.toolbox, self.progress
        if progress and (best := progress.best_individual) is not None:
            solution = toolbox.decode(best)
            unchecked = self.problem.ruled and not hasattr(toolbox, "feasible")
            if not unchecked or self._keeps_the_rules(solution):
                return solution, ()
        # Only our own `feasible` is known to ask for no more than `decode` repairs.
        feasible = getattr(toolbox, "feasible", None)
        foreign = feasible is not None and not is_ours(feasible)
        if foreign:
            population = list(filter(feasible, chain(population, self._unpolished(population))))
            for individual in population:
                individual.fitness.values = toolbox.evaluate(individual)
        for individual in sorted(population, key=lambda individual: individual.fitness, reverse=True):
            solution = toolbox.decode(individual)
            if not self.problem.ruled or self._keeps_the_rules(solution):
                note = _UNPOLISHED if foreign else _NO_FEASIBLE_STRING
                return solution, (note,) if progress and feasible else ()
        return None, ()

    def _unpolished(self, population: list[Any]) -> Iterator[Any]:
        """New individuals and mutants, which our local searches have not led away from the user's wishes."""
        assert self.plan is not None
        toolbox = self.plan.toolbox
        with clock.allowance(_UNPOLISHED_SECONDS):
            for individual in islice(cycle(population), _MUTANTS // 2):
                if clock.out_of_time():
                    return
                if hasattr(toolbox, "individual"):
                    yield toolbox.individual()
                if hasattr(toolbox, "mutate"):
                    yield from toolbox.mutate(deepcopy(individual))

    def _keeps_the_rules(self, solution: Any) -> bool:
        try:
            self.problem.value(solution)
        except InputError:
            return False
        return True

    def _claims(self, value: float) -> tuple[bool, bool]:
        """Whether the loop has a proof, and whether it reached the target."""
        progress, target = self.progress, self.plan.target if self.plan else None
        # Either is about the fitness, so it counts only if that is the answer's value.
        if progress is None or not math.isclose(progress.best, value, rel_tol=1e-12):
            return False, False
        return progress.population.proved, target is not None and bool(Target(target)(progress))

    def _met(self, population: list[Any]) -> Iterator[Any]:
        """Solutions for alternatives: the best of the last population and of the best member's mutants."""
        if self.plan is None:
            return
        toolbox, best = self.plan.toolbox, self.progress.best_individual if self.progress else None
        everyone = [individual for individual in population if individual.fitness.valid]
        if best is not None and hasattr(toolbox, "mutate"):
            with clock.deadline(clock.remaining() / 4):
                everyone += islice(self._mutants(best), max(20, min(_MUTANTS, _MUTATED_GENES // len(best))))
        feasible = getattr(toolbox, "feasible", None)
        seen: set[tuple[Any, ...]] = set()
        for individual in sorted(everyone, key=lambda individual: individual.fitness, reverse=True):
            if len(seen) > 30 + 10 * self.alternatives:
                return
            if (genes := tuple(individual)) not in seen and (feasible is None or feasible(individual)):
                seen.add(genes)
                yield toolbox.decode(individual)

    def _mutants(self, best: Any) -> Iterator[Any]:
        assert self.plan is not None
        toolbox = self.plan.toolbox
        while not clock.out_of_time():
            mutant = deepcopy(best)
            for slot in "mutate", "repair":
                if hasattr(toolbox, slot):
                    (mutant,) = getattr(toolbox, slot)(mutant)
            mutant.fitness.values = toolbox.evaluate(mutant)
            yield mutant

    def _no_answer(self, restated: bool) -> str:
        if restated:
            return "the run met no answer that passes the toolbox's `feasible` and keeps the problem's rules"
        return (
            "the run found no answer that keeps every rule, and no proof that there is none; give it longer"
        )

    def _bound_beside(self, value: float) -> float:
        """The bound, which rounding may have put a hair on the wrong side of the value."""
        claimed = self.known.bound
        bound = float(max(claimed, value) if self.problem.maximise else min(claimed, value))
        if not math.isclose(bound, claimed, rel_tol=1e-9, abs_tol=1e-9):
            raise RuntimeError(f"{self.algorithm} found {value}, which beats its own bound of {claimed}")
        return bound
