"""The Lagrangian function of the p-median problem.

Each customer offers a price in place of having to be served exactly once, and each rule charges a price in
place of having to hold. A site earns what the customers' prices exceed its costs by, as far as its capacity
goes, and those that earn most open. For any prices, what is paid less what is earned is a bound.
"""

from abc import ABC, abstractmethod

import numpy as np

from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.terms import terms_of

ROUNDING_ERROR = 1e-11  # of the sums behind a bound


class Dual(ABC):
    """The function, of the prices of so many `customers` followed by the rules'. It counts its `work`.

    `fixed` is 1 for a site that must open, -1 for one that must not, and else 0.
    """

    def __init__(self, problem: PMedianData, customers: int) -> None:
        self.metric, self.customers, self.p, self.work = problem._metric, customers, problem.p, 0
        self.terms = terms = terms_of(problem)
        self.fixed = problem.rulebook.required.astype(np.int64) - problem.rulebook.forbidden
        self.owners = np.arange(problem.n_sites).repeat(np.diff(terms.starts))
        self.values = terms.values * terms.weights[terms.rows]
        self.limits = -terms.all_closed[:-1] * terms.weights
        self.lowest = np.zeros(customers + len(self.limits))

    def __call__(self, prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The bound, the sites that open, and a subgradient."""
        terms, sites, slope = self.terms, len(self.fixed), np.ones(len(prices))
        offers, charges, dues = prices[: self.customers], prices[self.customers :], terms.opening[:-1]
        if len(charges):
            dues = dues + np.bincount(self.owners, self.values * charges[terms.rows], sites)
        earnings, opened = self._serve(offers, dues, slope[: self.customers])
        paid, earned = float(offers.sum()), float(earnings[opened].sum())
        value, size = paid - earned, paid + earned
        if len(charges):
            used = self.values * np.bincount(opened, minlength=sites)[self.owners]
            slope[len(offers) :] = np.bincount(terms.rows, used, len(charges)) - self.limits
            value += float((charges * slope[len(offers) :]).sum())
            size += float((charges * np.abs(self.limits)).sum() + np.abs(used * charges[terms.rows]).sum())
            self.work += 10 * len(used)
        opening = float(terms.opening[opened].sum())
        return value + opening - ROUNDING_ERROR * (size + opening), opened, slope

    def with_rules(self, prices: np.ndarray, scale: np.ndarray, p: int) -> tuple[np.ndarray, np.ndarray]:
        """The customers' first prices and their scale, followed by the rules'."""
        rules = np.zeros(len(self.limits))
        return np.append(prices, rules), np.append(scale, rules + scale.sum() / p / 4)

    def allowed(self, prices: np.ndarray) -> np.ndarray:
        """The nearest prices that are worth a try."""
        return np.maximum(prices, self.lowest)

    @abstractmethod
    def _serve(
        self, offers: np.ndarray, dues: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The earnings and the `_best` sites; takes from `slope` how far those serve each customer."""

    def _best(self, profits: np.ndarray) -> np.ndarray:
        ranked = np.where(self.fixed, np.copysign(np.inf, self.fixed), profits)
        return ranked.argpartition(-self.p)[-self.p :] if self.p else np.flatnonzero(ranked > 0)
