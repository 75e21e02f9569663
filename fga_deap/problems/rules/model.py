"""A problem as an integer programme, which each kind of problem supplies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from fga_deap.problems.rules.rows import Rows
from fga_deap.problems.rules.system import System


@dataclass(frozen=True, eq=False)
class Model:
    """The best `objective . x` under `rows`, for whole numbers x from 0 to `most`.

    `solution(x)` and `variables(solution)` translate. `members` are the variables that tell one answer from
    another. `whole` marks those to branch on, where the rest come out whole by themselves.
    """

    objective: np.ndarray
    maximise: bool
    rows: Sequence[Rows]
    solution: Callable[[np.ndarray], Any]
    variables: Callable[[Any], np.ndarray]
    members: np.ndarray
    most: Any = 1
    whole: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.objective)

    @cached_property
    def highest(self) -> np.ndarray:
        """`most` for each variable."""
        return np.broadcast_to(self.most, len(self)).astype(np.int64)

    @cached_property
    def gains(self) -> np.ndarray:
        """The objective, turned so that more is better."""
        return self.objective.astype(np.float64) * (1 if self.maximise else -1)

    @cached_property
    def system(self) -> System:
        """All the rows together, in floats."""
        return System.of(self.rows, len(self))

    def value(self, x: np.ndarray) -> float:
        """The objective, in floats."""
        return float((self.objective.astype(np.float64) * x).sum())

    def holds(self, x: np.ndarray) -> bool:
        """Whether whole numbers `x` keep every row, to the digit."""
        within = bool(((x >= 0) & (x <= self.highest)).all())
        return within and not any(len(rows.broken(x)) for rows in self.rows)

    def changed(self, x: np.ndarray, up: np.ndarray, down: np.ndarray | None = None) -> Self:
        """The model in which a variable of `up` exceeds its value in `x`, or one of `down` falls short.

        Variables may be added at the end; `solution` ignores them.
        """
        down = up[:0] if down is None else down
        top, width = self.highest, len(self)
        up, down = up[x[up] < top[up]], down[x[down] > 0]
        moving, signs = np.concatenate([up, down]), np.repeat([1, -1], [len(up), len(down)])
        # The rise from 0 or the fall from the top is its own witness; any other needs a 0-1 variable.
        ends = np.where(signs > 0, 0, top[moving])
        inner = x[moving] != ends
        flags, count = width + np.arange(inner.sum()), np.arange(inner.sum())
        steps = np.abs(x[moving] - ends)[inner] + 1
        links = Rows.of(
            np.tile(count, 2),
            np.concatenate([moving[inner], flags]),
            np.concatenate([-signs[inner], steps]),
            ends[inner],
        )
        columns, values = (
            np.concatenate([moving[~inner], flags]),
            np.concatenate([-signs[~inner], np.full(len(flags), -1)]),
        )
        some = Rows.of(np.zeros_like(columns), columns, values, [ends[~inner].sum() - 1])
        return replace(
            self,
            objective=np.pad(self.objective, (0, len(flags))),
            rows=[*self.rows, links, some],
            solution=partial(_of_the_first, self.solution, width) if len(flags) else self.solution,
            most=np.pad(top, (0, len(flags)), constant_values=1),
            whole=None if self.whole is None else np.pad(self.whole, (0, len(flags)), constant_values=True),
        )


def _of_the_first(solution: Callable[[np.ndarray], Any], width: int, x: np.ndarray) -> Any:
    return solution(x[:width])
