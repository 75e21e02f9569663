"""What `solve` returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from deap.tools import Logbook

_KEYS = (
    *("problem", "instance", "algorithm", "seed", "value", "bound", "gap", "solution"),
    *("evaluations", "generations", "seconds", "stopped_by"),
)


class Alternative(NamedTuple):
    """A next-best answer. Its fields mean what a `Result`'s do."""

    solution: list[Any]
    value: int | float
    assignment: list[int] | None = None


@dataclass(frozen=True)
class Result:
    """A feasible answer, checked against the original data, and how it was found.

    `problem` is the kind and `instance` the problem's name. No solution beats `bound`, and `gap` is the
    distance to it in percent of the bound. `solution` is the sorted 0-based items or sites; for the
    multiple knapsack, each item's knapsack or None. `stopped_by` is "optimal", "generations",
    "evaluations", "time", "stall", "target", "exhausted", "callback", "interrupt" or "worker lost".
    `best_generation` is when the answer was found, and `notes` say anything unusual. In a p-median,
    `assignment` is each customer's site. `alternatives` are the next-best answers asked for, best first.
    """

    problem: str
    instance: str
    algorithm: str
    seed: int
    value: int | float
    bound: float
    gap: float
    solution: list[Any]
    evaluations: int
    generations: int
    seconds: float
    stopped_by: str
    logbook: Logbook = field(repr=False, compare=False)
    best_generation: int = 0
    notes: tuple[str, ...] = ()
    assignment: list[int] | None = field(default=None, repr=False)
    alternatives: list[Alternative] = field(default_factory=list, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The twelve fields from `problem` to `stopped_by`, ready for JSON."""
        return {key: getattr(self, key) for key in _KEYS}
