"""Branch and bound on the sites, with the Lagrangian bound at each node and fixing by reduced cost."""

from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.base.bare import bare_kernel
from fga_deap.problems.pmedian.bound.dual import Dual
from fga_deap.problems.pmedian.bound.relaxation import Relaxation, target_of
from fga_deap.problems.pmedian.bound.volume import Volume
from fga_deap.problems.pmedian.costs import costs_of
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.metric import cost_table
from fga_deap.problems.pmedian.sites import genes_of

_ROUNDS = 30  # between fixings
_WORK_A_ROUND = 200_000  # beside the table's entries
_FIRST_STEP = 0.3
_WORTHWHILE = 0.3  # of the gap that is left: a rise of the bound that earns more rounds


class Outcome(NamedTuple):
    """Cheaper `genes` than those known, or None, and whether nothing is `proved` to be cheaper still."""

    genes: np.ndarray | None
    proved: bool


@bare_kernel
def _earn(table: np.ndarray, prices: np.ndarray, earnings: np.ndarray) -> None:
    for customer, price in enumerate(prices):
        for site in range(len(earnings)):
            margin = price - table[customer, site]
            earnings[site] += margin if margin > 0 else 0.0


@bare_kernel
def _shortfall(by_site: np.ndarray, prices: np.ndarray, opened: np.ndarray, out: np.ndarray) -> None:
    for site in opened:
        for customer in range(len(prices)):
            out[customer] -= by_site[site, customer] < prices[customer]


class _TableDual(Dual):
    """A `Dual` that reads a table of the sites that may still open."""

    def __init__(self, problem: PMedianData) -> None:
        super().__init__(problem, problem.n_customers)
        self.table = np.empty((problem.n_customers, problem.n_sites))
        cost_table(self.metric, np.arange(problem.n_customers), np.arange(problem.n_sites), self.table)
        self.by_site = self.table.T.copy()

    def fix(self, fixed: np.ndarray) -> None:
        """Take these fixings from now on."""
        self.fixed, self.live = fixed, np.flatnonzero(fixed >= 0)
        self.table = np.ascontiguousarray(self.by_site[self.live].T)

    def _serve(
        self, offers: np.ndarray, dues: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        earnings, of_live = np.zeros(len(dues)), np.zeros(len(self.live))
        _earn(self.table, offers, of_live)
        earnings[self.live] = of_live
        self.profits = earnings - dues
        _shortfall(self.by_site, offers, opened := self._best(self.profits), slope)
        self.work += self.table.size + _WORK_A_ROUND
        return earnings, opened


class _Tree:
    def __init__(self, problem: PMedianData, relaxation: Relaxation, upper: float) -> None:
        self.problem, self.scale, self.upper, self.dual = (
            problem,
            relaxation.scale,
            upper,
            _TableDual(problem),
        )
        self.genes: np.ndarray | None = None
        self.nodes = [(self.dual.fixed, relaxation.prices)]

    def visit(self, fixed: np.ndarray, prices: np.ndarray) -> None:
        """Raise a node's bound and fix what that allows, for as long as it pays; then branch."""
        volume, before = None, 0.0
        while not self._is_leaf(fixed):
            self.dual.fix(fixed)
            if volume is None:
                volume = Volume(self.dual, prices, self.scale, _FIRST_STEP)
            elif volume.value - before < _WORTHWHILE * (self.upper - volume.value):
                free = np.flatnonzero(fixed == 0)
                site = free[np.abs(volume.openness[free] - 0.5).argmin()]
                self.nodes += [
                    (np.where(np.arange(len(fixed)) == site, side, fixed), volume.prices) for side in (-1, 1)
                ]
                return
            before = volume.value
            for _ in range(_ROUNDS):
                if self._rules_out(volume.value):
                    return
                if not volume.advance(self.upper):
                    break
            value, opened, _ = self.dual(volume.prices)
            self._offer(opened)
            if self._rules_out(value):
                return
            fixed = self._narrowed(fixed, value, opened)

    def _rules_out(self, bound: Any) -> Any:
        return target_of(self.problem, bound) >= self.upper

    def _is_leaf(self, fixed: np.ndarray) -> bool:
        """Whether the fixings leave one choice of sites or none; that one is then tried."""
        surely, possibly, p = np.flatnonzero(fixed > 0), np.flatnonzero(fixed >= 0), self.problem.p
        if len(surely) < (p or len(possibly)) and len(possibly) > (p or 0):
            return False
        self._offer(surely if len(surely) == p else possibly)
        return True

    def _offer(self, sites: np.ndarray) -> None:
        if len(sites) == (self.problem.p or max(1, len(sites))):
            genes = genes_of(sites.tolist(), self.problem)
            if (cost := costs_of(genes[None], self.problem)[0]) < self.upper:
                self.genes, self.upper = genes, cost

    def _narrowed(self, fixed: np.ndarray, value: float, opened: np.ndarray) -> np.ndarray:
        """Fix each site whose change would lift the bound past the best answer."""
        profits, free = self.dual.profits, fixed == 0
        is_open = np.bincount(opened, minlength=len(fixed)) > 0
        rivals = (profits[free & ~is_open].max(), profits[free & is_open].min()) if self.problem.p else (0, 0)
        rise = np.where(is_open, profits - rivals[0], rivals[1] - profits) * (1 - 1e-9)
        return np.where(free & self._rules_out(value + rise), np.where(is_open, 1, -1), fixed)


def branch_and_bound(problem: PMedianData, relaxation: Relaxation, upper: float, work: int) -> Outcome:
    """Look for an answer that costs less than `upper`, within so much `work`. There are no capacities."""
    tree = _Tree(problem, relaxation, upper)
    while tree.nodes and tree.dual.work < work and not clock.out_of_time():
        tree.visit(*tree.nodes.pop())
    return Outcome(tree.genes, not tree.nodes)
