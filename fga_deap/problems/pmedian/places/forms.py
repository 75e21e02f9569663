"""What each form of distances offers: a matrix, a sparse matrix, or coordinates."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from fga_deap.problems.pmedian.places import metric as metrics
from fga_deap.problems.pmedian.places.metric import Metric

Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]  # customers in rising order, sites, and their distances
Finder = Callable[[int, int], np.ndarray]


class Places(ABC):
    """Checked distances. They are `whole` numbers or not, and `partial` if some are infinite."""

    shape: tuple[int, int]
    whole: bool
    partial = False

    @property
    @abstractmethod
    def metric(self) -> Metric:
        """The form that kernels read, as yet without demand."""

    @abstractmethod
    def matrix(self) -> np.ndarray:
        """Customers x sites."""

    @abstractmethod
    def nearest(self, sites: np.ndarray) -> np.ndarray:
        """Each customer's nearest of `sites`; the first of equals."""

    @abstractmethod
    def finder(self, length: int) -> Finder:
        """A function from a range of customers to so many of their nearest sites, in order."""

    @abstractmethod
    def longest(self) -> float:
        """No finite distance is longer."""

    @abstractmethod
    def data(self) -> tuple[Any, dict[str, Any]]:
        """For a fingerprint: the main array, and others that may be None."""

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The distance from each of `customers` to its site."""
        out = np.empty(len(sites))
        metrics.pair_distances(self.metric, customers.astype(np.int64), sites.astype(np.int64), out)
        return out

    def row(self, customer: int) -> np.ndarray:
        """A customer's distance to each site."""
        metrics.distances_from(self.metric, int(customer), out := np.empty(self.shape[1]))
        return out

    def most_in_reach(self) -> int:
        """No customer has more sites at a finite distance."""
        return self.shape[1]

    def shortest(self) -> np.ndarray:
        """Each customer's distance to the nearest of all sites."""
        return self.between(np.arange(self.shape[0]), self.nearest(np.arange(self.shape[1])))

    def count(self, limit: float) -> int:
        """About how many `pairs` there are."""
        sample = range(0, self.shape[0], max(1, self.shape[0] // 50))
        return (
            sum(int((self.row(customer) <= limit).sum()) for customer in sample)
            * self.shape[0]
            // len(sample)
        )

    def pairs(self, limit: float) -> Pairs:
        """All that are no farther apart than `limit`."""
        near = [np.flatnonzero(self.row(customer) <= limit) for customer in range(self.shape[0])]
        customers, sites = np.arange(len(near)).repeat(list(map(len, near))), np.concatenate(near)
        return customers, sites, self.between(customers, sites)
