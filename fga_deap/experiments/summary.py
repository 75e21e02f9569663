"""The figures of one algorithm on one instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from fga_deap.experiments.runs import Run


@dataclass(frozen=True)
class Summary:
    """Over the `runs` that finished. Gaps are the mean's, in percent of `bound` and of `best_known`.

    `bound` is the tightest that any run on the instance gave. `best_known` comes from a table, or is an
    optimum that a run proved; `hits` counts the runs that reached it. `deviation` is the sample's.
    """

    instance: str
    algorithm: str
    runs: int
    best: float
    mean: float
    deviation: float | None
    hits: int | None
    generations_to_best: float
    generations_to_stop: float
    evaluations: float
    bound: float
    gap_to_bound: float
    best_known: float | None
    gap_to_best_known: float | None


@dataclass(frozen=True)
class Yardstick:
    """What all runs on an instance are measured against."""

    maximise: bool
    bound: float
    best_known: float | None
    best_found: float

    @classmethod
    def of(cls, runs: Sequence[Run], maximise: bool, listed: float | None) -> "Yardstick":
        """From the runs of every algorithm, and the value in a table."""
        bound = (min if maximise else max)(run.bound for run in runs)
        proved = (run.value for run in runs if run.stopped_by == "optimal" or run.value == bound)
        found = (max if maximise else min)(run.value for run in runs)
        return cls(maximise, bound, next(proved, None) if listed is None else listed, found)

    def gap(self, value: float, reference: float) -> float:
        """By what percentage of `reference` the value is worse."""
        shortfall = reference - value if self.maximise else value - reference
        if math.isclose(value, reference, rel_tol=1e-14):
            return 0.0
        return 100 * shortfall / abs(reference) if reference else math.copysign(100, shortfall)

    def summarise(self, runs: Sequence[Run]) -> Summary:
        """The summary of one algorithm's runs."""
        values, known = [run.value for run in runs], self.best_known
        mean = fmean(values)
        return Summary(
            instance=runs[0].instance,
            algorithm=runs[0].algorithm,
            runs=len(runs),
            best=(max if self.maximise else min)(values),
            mean=mean,
            deviation=stdev(values) if len(runs) > 1 else None,
            hits=None if known is None else sum(self.gap(value, known) <= 0 for value in values),
            generations_to_best=fmean(run.best_generation for run in runs),
            generations_to_stop=fmean(run.generations for run in runs),
            evaluations=fmean(run.evaluations for run in runs),
            bound=self.bound,
            gap_to_bound=self.gap(mean, self.bound),
            best_known=known,
            gap_to_best_known=None if known is None else self.gap(mean, known),
        )
