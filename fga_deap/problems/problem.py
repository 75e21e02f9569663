"""What the three problems have in common."""

import hashlib
import sys
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from deap.base import Toolbox

from fga_deap.base.errors import InputError
from fga_deap.problems.records import Details
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.rulebook import Rulebook
from fga_deap.problems.rules.statements import Rule


class Problem(ABC):
    """An instance: checked data that never changes, and the `name` that results carry."""

    kind: ClassVar[str]
    maximise: ClassVar[bool]
    name: str
    source: Any = None  # what was read, if it came from a table
    rulebook = Rulebook((), 0)

    @property
    def rules(self) -> tuple[Rule, ...]:
        """The rules, as they were given."""
        return self.rulebook.rules

    @property
    def features(self) -> tuple[str, ...]:
        """The names of what it has beyond the papers' problem: kinds of rule, and `extras`."""
        return self.rulebook.kinds + self.extras()

    @property
    def ruled(self) -> bool:
        """Whether it has any `features`."""
        return bool(self.features)

    def extras(self) -> tuple[str, ...]:
        """What it has beyond the papers' problem, apart from rules, such as "quantities"."""
        return ()

    def notes(self) -> tuple[str, ...]:
        """What is unusual about the data, for the result."""
        return ()

    def served_by(self, solution: Sequence[Any]) -> list[int] | None:
        """Each customer's site, in a problem that has customers."""
        return None

    def choices(self, solution: Sequence[Any]) -> Counter[Any]:
        """What a solution chooses, and how often. Answers that choose the same are no alternatives."""
        return Counter(solution)

    def neighbours(self, solution: Sequence[Any]) -> Iterator[list[Any]]:
        """Solutions one step from a feasible one, the most promising first. They may break a rule."""
        return iter(())

    def model(self) -> Model:
        """The problem as an integer programme. A kind without one can still be solved by a recipe."""
        raise InputError(f"a {self.kind} problem has no integer programme, which this needs")

    def model_size(self) -> int:
        """About how many coefficients `model()` has, without building it."""
        return sys.maxsize

    def sizes(self) -> dict[str, int]:
        """How many it has of each thing, such as items."""
        return {}

    def fields(self) -> dict[str, Any]:
        """The data that a file holds, apart from the rules, by the constructor's keywords."""
        raise InputError(f"a {self.kind} problem cannot be written to a file")

    def details(self, solution: Sequence[Any]) -> Details:
        """A solution in the user's own terms, as lists of records."""
        return {}

    @abstractmethod
    def value(self, solution: Sequence[Any]) -> int | float:
        """The objective of a solution, from the original data; an infeasible one raises InputError."""

    @abstractmethod
    def bound(self) -> float:
        """A value that no solution can beat."""

    @abstractmethod
    def toolbox(self) -> Toolbox:
        """A new DEAP toolbox with `individual`, `population`, `evaluate`, `repair` and `decode`."""

    @abstractmethod
    def _data(self) -> tuple[Any, ...]:
        """Everything that decides the answer."""

    def fingerprint(self) -> str:
        """A digest of the data, by which checkpoints and stored runs know their instance."""
        digest = hashlib.sha256(self.kind.encode())
        for part in self._data() + self.rulebook.data():
            if isinstance(part, np.ndarray) and part.dtype == object:
                digest.update(repr(part.tolist()).encode())
            elif isinstance(part, np.ndarray):
                digest.update(f"{part.dtype.str}{part.shape}".encode())
                digest.update(np.ascontiguousarray(part).data)
            else:
                digest.update(repr(part).encode())
        return digest.hexdigest()[:32]


def checked_choice(noun: str, chosen: Sequence[Any], count: int) -> np.ndarray:
    """Distinct 0-based numbers below `count`, as an array."""
    for number in chosen:
        if not isinstance(number, (int, Integral)) or not 0 <= int(number) < count:
            raise InputError(f"there is no {noun} {number!r}: they are numbered 0 to {count - 1}")
    if len(set(chosen)) < len(chosen):
        raise InputError(f"the solution holds the same {noun} twice")
    return np.array(chosen, np.int64)
