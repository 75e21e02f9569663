"""The data of a multidimensional knapsack."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_ITEMS, MAX_RESOURCES, check_size
from fga_deap.problems import inputs
from fga_deap.problems.alignment import by_label
from fga_deap.problems.inputs import called
from fga_deap.problems.knapsack.quantities import checked_quantities, units_of
from fga_deap.problems.problem import Problem
from fga_deap.problems.records import record
from fga_deap.problems.rules.rows import Rows
from fga_deap.problems.rules.rulebook import Rulebook
from fga_deap.problems.rules.statements import Rule


class KnapsackData(Problem):
    """The checked numbers and the exact value of a solution. `Knapsack` adds the bound and the toolbox."""

    kind = "knapsack"
    maximise = True

    def __init__(
        self,
        profits: Any,
        weights: Any,
        capacities: Any,
        rules: Iterable[Rule] = (),
        quantities: Any = None,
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
        self.profits = inputs.vector(
            "profits", profits, lambda j: f"the profit of {self._item(j)}", signed=True
        )
        self.weights = inputs.table(
            "weights",
            weights,
            lambda i, j: f"the weight of {self._item(j)} in {self._resource(i)}",
            len(profits),
            signed=True,
        )
        self.capacities = inputs.vector(
            "capacities", capacities, lambda i: f"the capacity of {self._resource(i)}", signed=True
        )
        for row in np.flatnonzero(self.capacities < 0).tolist():
            if self.weights[row].min() >= 0:
                what = f"the capacity of {self._resource(row)}"
                raise InputError(f"{what} is negative, and no item frees any: {self.capacities[row]}")
        self.quantities = checked_quantities(quantities, self.weights, self.capacities, self.names)
        self.rulebook = Rulebook(rules, len(self.profits), self.names, "item")

    def __repr__(self) -> str:
        return f"<Knapsack {self.name!r}: {len(self.profits)} items, {len(self.capacities)} resources>"

    def loads(self, solution: Sequence[int]) -> list[int | float]:
        """How much of each resource the items use."""
        units = units_of(solution, self.quantities, len(self.profits))
        return [_total(row, units) for row in self.weights]

    def value(self, solution: Sequence[int]) -> int | float:
        """The total profit of the items; InputError if they exceed a capacity or break a rule."""
        units = units_of(solution, self.quantities, len(self.profits))
        items = np.flatnonzero(units)
        for index, row in enumerate(self.weights):
            if len(Rows.dense(row[None, items], self.capacities[index : index + 1]).broken(units[items])):
                raise InputError(f"the solution exceeds the capacity of {self._resource(index)}")
        self.rulebook.check(units)
        return _total(self.profits, units)

    def extras(self) -> tuple[str, ...]:
        """What it has besides rules that a plain knapsack lacks."""
        signed = (f"negative {what}" for what, count in self._negatives.items() if count)
        return (*(() if self.quantities is None else ("quantities",)), *signed)

    def notes(self) -> tuple[str, ...]:
        """A sentence on each kind of negative number, as a minus sign can be a slip."""
        profits, weights, capacities = self._negatives.values()
        notes = []
        if profits:
            where = self._item(int((self.profits < 0).argmax()))
            notes.append(f"The profit of {where}{_others(profits)} is negative: it counts as a loss.")
        if weights:
            row, item = divmod(int((self.weights < 0).argmax()), len(self.profits))
            where = f"{self._item(item)} in {self._resource(row)}{_others(weights)}"
            notes.append(f"The weight of {where} is negative: it frees capacity.")
        if capacities:
            where = self._resource(int((self.capacities < 0).argmax()))
            notes.append(f"The capacity of {where}{_others(capacities)} is negative: so much must be freed.")
        return tuple(notes)

    def sizes(self) -> dict[str, int]:
        """How many items and resources there are."""
        return {"items": len(self.profits), "resources": len(self.capacities)}

    def model_size(self) -> int:
        """About how many coefficients `model()` has."""
        return int(np.count_nonzero(self.weights)) + self.rulebook.size()

    def fields(self) -> dict[str, Any]:
        """The constructor's arguments, but for the rules and the name."""
        keys = "names", "resources", "profits", "weights", "capacities", "quantities"
        return {key: getattr(self, key) for key in keys}

    def details(self, solution: Sequence[int]) -> dict[str, list[dict[str, Any]]]:
        """A record for each resource and for each different item; `profit` is that of one unit."""
        units = units_of(solution, self.quantities, len(self.profits))
        items = [record(item, self.names, profit=self.profits[item]) for item in units.nonzero()[0].tolist()]
        if self.quantities is not None:
            items = [item | {"quantity": int(units[item["index"]])} for item in items]
        resources = [
            record(index, self.resources, load=_total(row, units), capacity=self.capacities[index])
            for index, row in enumerate(self.weights)
        ]
        return {"resources": resources, "items": items}

    @cached_property
    def _negatives(self) -> dict[str, int]:
        data = {"profits": self.profits, "weights": self.weights, "capacities": self.capacities}
        return {what: int((part < 0).sum()) if part.min() < 0 else 0 for what, part in data.items()}

    def _data(self) -> tuple[Any, ...]:
        plain = self.profits, self.weights, self.capacities
        return plain if self.quantities is None else (*plain, self.quantities)

    def _item(self, index: int) -> str:
        return called("item", index, self.names)

    def _resource(self, index: int) -> str:
        return called("resource", index, self.resources)


def _others(count: int) -> str:
    return f", like {count - 1:,} more," if count > 1 else ""


def _total(amounts: np.ndarray, units: np.ndarray) -> int | float:
    several = units > 1
    pairs = zip(amounts[several].tolist(), units[several].tolist(), strict=True)
    parts = [decimals.EXACT.multiply(decimals.as_typed(amount), count) for amount, count in pairs]
    return decimals.plain(decimals.exact_sum([decimals.total(amounts[units == 1]), *parts]))
