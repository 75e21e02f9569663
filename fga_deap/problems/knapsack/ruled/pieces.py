"""Quantities as bits: each gene stands for some units of an item."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.sparse import csr_array

from fga_deap.problems.knapsack.quantities import doubling_runs


@dataclass(frozen=True, eq=False)
class Pieces:
    """Gene g stands for `units[g]` of `items[g]`. Gene j is the first unit of item j, and the rest follow.

    Those of an item come in two runs of 1, 2, 4 and so on: the units that the LP takes, and the rest. So
    every count has a string, and a count near the LP's is a flip or two away. A `counted` item is chosen
    when its first unit is.
    """

    items: np.ndarray
    units: np.ndarray
    counted: np.ndarray

    @classmethod
    def around(cls, x: np.ndarray, most: np.ndarray, counted: np.ndarray) -> tuple[Self, np.ndarray]:
        """The pieces for a model's variables, and the share that its LP's `x` takes of each."""
        count = len(x) - len(counted)
        x, most = x[:count], most[:count]
        taken = np.clip(np.floor(x + 1e-6).astype(np.int64), np.minimum(most, 1), most)
        (lower, taken_units), (upper, other_units) = (
            doubling_runs((taken - 1).clip(0)),
            doubling_runs(most - taken),
        )
        items = np.concatenate([np.arange(count), lower, upper])
        units = np.concatenate([np.minimum(most, 1), taken_units, other_units])
        fractions = (x - taken).clip(0)[upper] * (np.arange(len(upper)) < np.count_nonzero(most - taken))
        shares = np.concatenate([np.minimum(x, 1), np.ones(len(lower)), fractions])
        return cls(items, units, counted), shares

    @cached_property
    def matrix(self) -> csr_array:
        """Times a string, it gives the model's variables."""
        count, flags = self.items.max() + 1, np.arange(len(self.counted))
        places = np.append(self.items, count + flags), np.append(np.arange(len(self.items)), self.counted)
        return csr_array((np.append(self.units, np.ones_like(flags)), places))

    def variables(self, genes: np.ndarray) -> np.ndarray:
        """The model's variables for a string."""
        return self.matrix @ (np.asarray(genes) != 0).astype(np.int64)

    def genes(self, x: np.ndarray) -> np.ndarray:
        """A string for the model's variables."""
        count = len(x) - len(self.counted)
        genes, left = np.zeros(len(self.items), np.int8), (x[:count] - 1).clip(0)
        genes[:count] = x[:count] > 0
        for gene in count + (-self.units[count:]).argsort(kind="stable"):
            if self.units[gene] <= left[self.items[gene]]:
                genes[gene] = 1
                left[self.items[gene]] -= self.units[gene]
        return genes
