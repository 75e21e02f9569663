"""A knapsack's answer: the loads, the limits that bind, what is chosen, and the best that is not."""

import numpy as np

from fga_deap.formats.views.view import Block, Columns, Grouping, Listing, Usage, View, best_of, called, loads
from fga_deap.formats.wording import number, some


class KnapsackView(View):
    """A limit binds if what is left of it is too little for some item that is left out."""

    def usages(self) -> list[Usage]:
        """Each resource."""
        return [
            Usage(
                called("resource", entry["index"], self.problem.resources), entry["load"], entry["capacity"]
            )
            for entry in self.details["resources"]
        ]

    def blocks(self) -> list[Block]:
        """The loads, and then the items."""
        problem, usages = self.problem, self.usages()
        most = 1 if problem.quantities is None else problem.quantities
        left_out = np.flatnonzero((self.units < most) & (problem.profits > 0))
        room = np.array([round((usage.limit or 0) - usage.load, 9) for usage in usages])
        stopped = (problem.weights[:, left_out] > room[:, None]).sum(axis=1)
        order = [at for at in np.argsort(-stopped, kind="stable") if stopped[at]]
        binding = [f"{usages[at].name} (stops {stopped[at]:,} of {len(left_out):,} left out)" for at in order]
        verdict = f"Limits that bind: {some(binding, 5)}" if binding else "No limit binds."
        rows = [
            [self.name(item), problem.profits[item].item(), self._lack(item, usages, room)]
            for item in best_of(problem.profits, left_out)
        ]
        missed = [Listing(["Best left out", "Profit", "Lacks"], rows)] if rows else []
        return [loads("Resource", usages), verdict, *self.totals(), self._chosen(), *missed]

    def data(self) -> tuple[Columns, Columns]:
        """Each item's profit and weights."""
        weights = {
            usage.name: row for usage, row in zip(self.usages(), self.problem.weights.tolist(), strict=True)
        }
        return {"profit": self.problem.profits.tolist()} | weights, {}

    def decisions(self) -> tuple[Columns, Columns]:
        """Whether each item is chosen, or how many of it."""
        if self.problem.quantities is None:
            return {"chosen": (self.units > 0).tolist()}, {}
        return {"taken": self.units.tolist()}, {}

    def worth(self) -> tuple[np.ndarray, np.ndarray]:
        """An item's share is its mean over the limits."""
        limits = np.where(self.problem.capacities > 0, self.problem.capacities, np.inf)
        return (1 / limits) @ self.problem.weights / len(limits), self.problem.profits

    def _chosen(self) -> Block:
        items = self.details["items"]
        if not items:
            return "No item is chosen."
        if self.problem.names is None and self.problem.quantities is None:
            return Grouping("item", [("Chosen, numbered from 0", [str(item["index"]) for item in items])])
        keys = [key for key in ("quantity", "profit") if key in items[0]]
        headings = ["Profit"] if len(keys) == 1 else ["Taken", "Profit each"]
        rows = [[self.name(item["index"]), *(item[key] for key in keys)] for item in items]
        return Listing([f"Chosen items ({len(rows):,})", *headings], rows)

    def _lack(self, item: int, usages: list[Usage], room: np.ndarray) -> str:
        short = np.round(self.problem.weights[:, item] - room, 9)
        lacks = [f"{number(short[at])} of {usages[at].name}" for at in np.flatnonzero(short > 0)]
        if self.problem.rulebook.forbidden[item]:
            return "nothing: it is ruled out" if not lacks else f"{some(lacks, 1)}, and is ruled out"
        return some(lacks, 2) or "nothing" + ": a rule keeps it out" * bool(self.problem.rules)
