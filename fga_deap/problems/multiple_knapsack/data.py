"""The data and rules of a multiple knapsack, and the exact check of a solution."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_CELLS, MAX_ITEMS, MAX_RESOURCES, check_size
from fga_deap.problems import inputs
from fga_deap.problems.inputs import called
from fga_deap.problems.multiple_knapsack import labelled
from fga_deap.problems.problem import Problem
from fga_deap.problems.records import Details, record
from fga_deap.problems.rules.rows import Rows
from fga_deap.problems.rules.rulebook import Rulebook
from fga_deap.problems.rules.statements import Rule


class MultipleKnapsackData(Problem):
    """What bounds and operators need of a `MultipleKnapsack`.

    With one limit, `weights` and `capacities` are rows. `weight_table` is always r x n, and
    `capacity_table` k x r.
    """

    kind = "multiple-knapsack"
    maximise = True
    allowed: np.ndarray | None = None
    resources: tuple[str, ...] | None = None

    def __init__(
        self,
        profits: Any,
        weights: Any,
        capacities: Any,
        rules: Iterable[Rule] = (),
        allowed: Any = None,
        *,
        names: Sequence[str] | None = None,
        knapsacks: Sequence[str] | None = None,
        resources: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        profits, weights, capacities, names, knapsacks, resources = labelled.paired(
            profits, weights, capacities, names, knapsacks, resources
        )
        if not inputs.is_sequence(capacities):
            capacities = [capacities]
        if not inputs.is_sequence(weights):
            raise InputError("weights must be a list of numbers")
        limits = len(weights) if inputs.is_table(weights) else 0
        shape = len(capacities), len(weights[0] if limits else weights)
        check_size("knapsacks", shape[0], MAX_RESOURCES)
        check_size("limits of the knapsacks", shape[0] * limits, 10 * MAX_RESOURCES)
        check_size("items", shape[1], MAX_ITEMS)
        check_size("pairs of an item and a knapsack", shape[0] * shape[1], MAX_CELLS)

        self.name = name
        self.names = inputs.checked_names("items", names, shape[1])
        self.knapsacks = inputs.checked_names("knapsacks", knapsacks, shape[0])
        self.resources = inputs.checked_names("resources", resources, max(1, limits))
        self.weights, self.capacities = self._sizes(weights, capacities, limits)
        self.profits = np.broadcast_to(self._profits(profits, shape), shape)
        self.allowed = labelled.allowed_table(allowed, shape, self.knapsacks, self.names)
        self.rulebook = Rulebook(rules, shape[1], self.names, "item")

    def _sizes(self, weights: Any, capacities: Any, limits: int) -> tuple[np.ndarray, np.ndarray]:
        def weight(item: int, resource: int = 0) -> str:
            return f"the weight of {self._item(item)}{self._in_resource(resource, limits)}"

        def capacity(knapsack: int, resource: int = 0) -> str:
            return f"the capacity of {self._knapsack(knapsack)}{self._in_resource(resource, limits)}"

        if not limits:
            return inputs.vector("weights", weights, weight, True), inputs.vector(
                "capacities", capacities, capacity
            )
        weights = inputs.table("weights", weights, lambda resource, item: weight(item, resource), signed=True)
        capacities = inputs.table("capacities", capacities, capacity, limits)
        return (weights, capacities) if limits > 1 else (weights[0], capacities[:, 0])

    def _profits(self, profits: Any, shape: tuple[int, int]) -> np.ndarray:
        if not inputs.is_table(profits):
            given = inputs.vector("profits", profits, lambda j: f"the profit of {self._item(j)}", True)
            if len(given) != shape[1]:
                raise InputError(f"there are {len(given)} profits for {shape[1]} weights")
            return given
        if len(profits) != shape[0]:
            raise InputError(f"there are {len(profits)} rows of profits for {shape[0]} knapsacks")
        return inputs.table(
            "profits",
            profits,
            lambda k, j: f"the profit of {self._item(j)} in {self._knapsack(k)}",
            shape[1],
            True,
        )

    def __repr__(self) -> str:
        knapsacks, items = self.profits.shape
        return f"<MultipleKnapsack {self.name!r}: {items} items, {knapsacks} knapsacks>"

    @property
    def weight_table(self) -> np.ndarray:
        """The weights with a row a resource, even if there is only one."""
        return np.atleast_2d(self.weights)

    @property
    def capacity_table(self) -> np.ndarray:
        """The capacities with a row a knapsack and a column a resource."""
        return self.capacities.reshape(len(self.capacities), -1)

    @cached_property
    def distinct_profits(self) -> np.ndarray:
        """The profits, or only their first row if all rows are the same."""
        profits = self.profits
        same = profits.strides[0] == 0 or all((row == profits[0]).all() for row in profits[1:])
        return profits[:1] if same else profits

    @cached_property
    def _negatives(self) -> dict[str, int]:
        counts = {"profit": self.distinct_profits.min(axis=0), "weight": self.weight_table.min(axis=0)}
        return {what: count for what, least in counts.items() if (count := int((least < 0).sum()))}

    def extras(self) -> tuple[str, ...]:
        """Which of several limits, `allowed`, negative profits and negative weights it has."""
        used = {"several limits": self.weights.ndim > 1, "allowed": self.allowed is not None}
        return *(name for name in used if used[name]), *(f"negative {what}s" for what in self._negatives)

    def notes(self) -> tuple[str, ...]:
        """How many items have a negative profit or weight."""
        return tuple(
            f"{count:,} {'item has' if count == 1 else 'items have'} a negative {what}."
            for what, count in self._negatives.items()
        )

    def sizes(self) -> dict[str, int]:
        """How many items and knapsacks there are."""
        return {"items": self.profits.shape[1], "knapsacks": len(self.profits)}

    def model_size(self) -> int:
        """About how many coefficients `model()` has."""
        pairs = self.profits.size if self.allowed is None else int(self.allowed.sum())
        return pairs * (len(self.weight_table) + 1) + self.rulebook.size()

    def loads(self, solution: Sequence[int | None]) -> list[Any]:
        """The weight in each knapsack; with several limits, a list of them for each."""
        places = self.places(solution)
        loads = [
            [decimals.plain(decimals.total(row[places == knapsack])) for row in self.weight_table]
            for knapsack in range(len(self.capacities))
        ]
        return loads if self.weights.ndim > 1 else [load for (load,) in loads]

    def value(self, solution: Sequence[int | None]) -> int | float:
        """The total profit of the packed items; InputError if a knapsack is overfull or a rule is broken."""
        places = self.places(solution)
        packed, limits = np.flatnonzero(places >= 0), len(self.weight_table)
        for item in () if self.allowed is None else packed[~self.allowed[places[packed], packed]]:
            raise InputError(f"{self._item(item)} is not allowed in {self._knapsack(places[item])}")
        for row in self.capacity_rows(places[packed], packed, packed).broken(places >= 0)[:1]:
            limit = f"{self._knapsack(row // limits)}{self._in_resource(row % limits, limits)}"
            raise InputError(f"the solution exceeds the capacity of {limit}")
        self.rulebook.check((places >= 0).astype(np.int64))
        return decimals.plain(decimals.total(self.profits[places[packed], packed]))

    def capacity_rows(self, knapsacks: np.ndarray, items: np.ndarray, variables: np.ndarray) -> Rows:
        """A row for each knapsack and resource, over `variables` that put `items` in `knapsacks`."""
        limits = len(self.weight_table)
        rows = knapsacks * limits + np.arange(limits)[:, None]
        weights, capacities = self.weight_table[:, items].ravel(), self.capacities.ravel()
        return Rows.of(rows.ravel(), np.tile(variables, limits), weights, capacities, self._say_capacity)

    def choices(self, solution: Sequence[int | None]) -> Counter[Any]:
        """Which item is where; only which are packed, if the knapsack makes no difference to the profit."""
        pairs = ((item, place) for item, place in enumerate(solution) if place is not None)
        return Counter(pairs if len(self.distinct_profits) > 1 else (item for item, _ in pairs))

    def places(self, solution: Sequence[int | None]) -> np.ndarray:
        """A solution as an array, with -1 for an item left out."""
        count, items = self.profits.shape
        if len(solution) != items:
            raise InputError(f"the solution places {len(solution)} items, but there are {items}")
        whole = int, Integral  # the test for int is much the faster
        for place in solution:
            if place is not None and not (isinstance(place, whole) and 0 <= place < count):
                raise InputError(f"there is no knapsack {place!r}")
        return np.array([-1 if place is None else place for place in solution], np.int64)

    def fields(self) -> dict[str, Any]:
        """The data that a file holds, by the constructor's keywords."""
        alike = len(self.distinct_profits) == 1
        return {
            "names": self.names,
            "knapsacks": self.knapsacks,
            "resources": self.resources if self.ruled else None,
            "profits": self.profits[0] if alike else self.profits,
            "weights": self.weights,
            "capacities": self.capacities,
            "allowed": self.allowed,
        }

    def details(self, solution: Sequence[int | None]) -> Details:
        """Each knapsack's load and each item's place. With several limits, sizes are lists by resource."""
        knapsacks = [
            record(index, self.knapsacks, load=load, capacity=self.capacities[index].tolist())
            for index, load in enumerate(self.loads(solution))
        ]
        profits = [
            None if place is None else self.profits[place, item] for item, place in enumerate(solution)
        ]
        items = [
            record(item, self.names, knapsack=solution[item], profit=profits[item], weight=weight)
            for item, weight in enumerate(self.weights.T.tolist())
        ]
        return {"knapsacks": knapsacks, "items": items}

    def _data(self) -> tuple[Any, ...]:
        return self.profits, self.weights, self.capacities, *([] if self.allowed is None else [self.allowed])

    def _item(self, index: int) -> str:
        return called("item", index, self.names)

    def _knapsack(self, index: int) -> str:
        return called("knapsack", index, self.knapsacks)

    def _in_resource(self, index: int, limits: int) -> str:
        return f" in {called('resource', index, self.resources)}" if limits > 1 else ""

    def _say_capacity(self, row: int) -> str:
        knapsack, resource = divmod(row, len(self.weight_table))
        who = self.knapsacks[knapsack] if self.knapsacks else f"knapsack {knapsack}"
        what = f" of {self.resources[resource]}" if self.resources else ""
        what = what or f" of resource {resource}" * (self.weights.ndim > 1)
        return (
            f"{who} holds at most {decimals.plain(decimals.as_typed(self.capacities.flat[row].item()))}{what}"
        )
