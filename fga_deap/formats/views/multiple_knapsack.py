"""A multiple knapsack's answer: each knapsack's load and items, and the best that is left out."""

from functools import cached_property

import numpy as np

from fga_deap.formats.views.view import Block, Columns, Grouping, Listing, Usage, View, best_of, called, loads
from fga_deap.formats.wording import some


class MultipleKnapsackView(View):
    """A limit binds if what is left of it is too little for some item that is left out."""

    @cached_property
    def units(self) -> np.ndarray:
        """Whether each item is packed."""
        return np.array([place is not None for place in self.solution], np.int64)

    def usages(self) -> list[Usage]:
        """Each knapsack; with several limits, each of those."""
        suffixes = [f" ({name})" for name in self._resources] if len(self._resources) > 1 else [""]
        return [
            Usage(self._knapsack(entry["index"]) + suffix, load, limit)
            for entry in self.details["knapsacks"]
            for suffix, load, limit in zip(
                suffixes, _each(entry["load"]), _each(entry["capacity"]), strict=True
            )
        ]

    def blocks(self) -> list[Block]:
        """The loads, and then what goes where."""
        problem, usages = self.problem, self.usages()
        held: dict[int | None, list[str]] = {place: [] for place in (*range(len(problem.profits)), None)}
        for item, place in enumerate(self.solution):
            held[place].append(problem.names[item] if problem.names else str(item))
        groups = [(self._knapsack(place), items) for place, items in held.items() if place is not None]
        profits, blocks = self.worth()[1], [Grouping("item", groups)]
        left_out = np.flatnonzero((self.units == 0) & (profits > 0))
        heaviest = np.resize(problem.weight_table[:, left_out].max(axis=1, initial=0), len(usages))
        binding = [
            u.name
            for u, most in zip(usages, heaviest, strict=True)
            if round((u.limit or 0) - u.load, 9) < most
        ]
        verdict = f"Limits that bind: {some(binding, 8)}" if binding else "No limit binds."
        blocks += [Grouping("item", [("Left out", held[None])])] * bool(held[None])
        rows = [
            [self.name(item), profits[item].item(), *problem.weight_table[:, item].tolist()]
            for item in best_of(profits, left_out)
        ]
        missed = (
            [Listing(["Best left out", "Profit", *map(str.capitalize, self._resources)], rows)]
            if rows
            else []
        )
        return [loads("Knapsack", usages), verdict, *self.totals(), *blocks, *missed]

    def data(self) -> tuple[Columns, Columns]:
        """Each item's weights, and its profit where it is."""
        weights = dict(zip(self._resources, self.problem.weight_table.tolist(), strict=True))
        return weights | {"profit": [item["profit"] for item in self.details["items"]]}, {}

    def decisions(self) -> tuple[Columns, Columns]:
        """Each item's knapsack."""
        return {"goes to": [None if place is None else self._knapsack(place) for place in self.solution]}, {}

    def worth(self) -> tuple[np.ndarray, np.ndarray]:
        """An item's share is that of all knapsacks together; its profit is the most that it may earn."""
        problem = self.problem
        limits = problem.capacity_table.sum(axis=0, dtype=float)
        profits = (
            problem.distinct_profits
            if problem.allowed is None
            else np.where(problem.allowed, problem.profits, 0)
        )
        return (1 / np.where(limits > 0, limits, np.inf)) @ problem.weight_table / len(limits), profits.max(
            axis=0
        )

    @cached_property
    def _resources(self) -> list[str]:
        count = len(self.problem.weight_table)
        return (
            [called("resource", at, self.problem.resources) for at in range(count)]
            if count > 1
            else ["weight"]
        )

    def _knapsack(self, index: int) -> str:
        return called("knapsack", index, self.problem.knapsacks)


def _each(figures: float | list[float]) -> list[float]:
    return figures if isinstance(figures, list) else [figures]
