"""The data of a multidimensional knapsack."""

from collections.abc import Sequence
from typing import Any

from fga_deap.base import decimals
from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_ITEMS, MAX_RESOURCES, check_size
from fga_deap.problems import inputs
from fga_deap.problems.alignment import by_label
from fga_deap.problems.inputs import called
from fga_deap.problems.problem import Problem, checked_choice


class KnapsackData(Problem):
    """The checked numbers and the exact value of a solution. `Knapsack` adds the bound and the toolbox."""

    kind = "knapsack"
    maximise = True

    def __init__(
        self,
        profits: Any,
        weights: Any,
        capacities: Any,
        *,
        names: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        weights, profits, capacities, names, resources = by_label(
            ("weights", "profits", "resources"), weights, profits, capacities, names, resources
        )
        if not inputs.is_table(weights):
            weights = [weights]
        if not inputs.is_sequence(capacities):
            capacities = [capacities]
        if not inputs.is_sequence(profits):
            raise InputError("profits must be a list of numbers")
        check_size("items", len(profits), MAX_ITEMS)
        check_size("resources", len(weights), MAX_RESOURCES)
        if len(capacities) != len(weights):
            raise InputError(f"there are {len(capacities)} capacities for {len(weights)} rows of weights")

        self.name = name
        self.names = inputs.checked_names("items", names, len(profits))
        self.resources = inputs.checked_names("resources", resources, len(weights))
        self.profits = inputs.vector("profits", profits, lambda j: f"the profit of {self._item(j)}")
        self.weights = inputs.table(
            "weights",
            weights,
            lambda i, j: f"the weight of {self._item(j)} in {self._resource(i)}",
            len(profits),
        )
        self.capacities = inputs.vector(
            "capacities", capacities, lambda i: f"the capacity of {self._resource(i)}"
        )

    def __repr__(self) -> str:
        return f"<Knapsack {self.name!r}: {len(self.profits)} items, {len(self.capacities)} resources>"

    def loads(self, solution: Sequence[int]) -> list[int | float]:
        """How much of each resource the items use."""
        items = checked_choice("item", solution, len(self.profits))
        return [decimals.plain(decimals.total(row[items])) for row in self.weights]

    def value(self, solution: Sequence[int]) -> int | float:
        """The total profit of the items; InputError if they exceed a capacity."""
        items = checked_choice("item", solution, len(self.profits))
        for index, (row, capacity) in enumerate(zip(self.weights, self.capacities.tolist(), strict=True)):
            if decimals.exceeds(row[items], capacity):
                raise InputError(f"the solution exceeds the capacity of {self._resource(index)}")
        return decimals.plain(decimals.total(self.profits[items]))

    def _data(self) -> tuple[Any, ...]:
        return self.profits, self.weights, self.capacities

    def _item(self, index: int) -> str:
        return called("item", index, self.names)

    def _resource(self, index: int) -> str:
        return called("resource", index, self.resources)
