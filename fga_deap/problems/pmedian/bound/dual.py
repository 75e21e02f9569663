"""The Lagrangian function of the p-median problem.

Each customer offers a price in place of having to be served exactly once, and each rule charges a price in
place of having to hold. A site earns what the customers' prices exceed its costs by, as far as its capacity
goes, and those that earn most open. For any prices, what is paid less what is earned is a bound.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import Neighbours
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, costs_from
from fga_deap.problems.pmedian.terms import Terms, terms_of

ROUNDING_ERROR = 1e-11  # of the sums behind a bound


class _Filling(NamedTuple):
    earnings: np.ndarray  # by site
    rents: np.ndarray  # by site: what the last customer paid for a unit of its capacity
    takers: np.ndarray  # scratch, by customer
    rates: np.ndarray


@bare_kernel
def _earn(
    metric: Metric,
    lists: Neighbours,
    prices: np.ndarray,
    reach: np.ndarray,
    earnings: np.ndarray,
    row: np.ndarray,
) -> np.int64:
    """Add up the earnings, and note how far down its list each price reaches; returns the work done."""
    length, work = lists.sites.shape[1], np.int64(0)
    for customer in range(len(prices)):
        price, rank = prices[customer], np.uint64(0)
        if price > lists.costs[customer, length - 1]:
            costs_from(metric, customer, row)
            for site in range(len(row)):
                earnings[site] += max(0.0, price - row[site])
            reach[customer], work = -1, work + len(row)
            continue
        while lists.costs[customer, rank] < price:
            earnings[np.uint32(lists.sites[customer, rank])] += price - lists.costs[customer, rank]
            rank += np.uint64(1)
        reach[customer], work = rank, work + np.int64(rank) + 40
    return work


@bare_kernel
def _shortfall(
    metric: Metric,
    lists: Neighbours,
    prices: np.ndarray,
    reach: np.ndarray,
    opened: np.ndarray,
    out: np.ndarray,
) -> None:
    """For each customer, one less the number of open sites that take its price: a subgradient."""
    for customer in range(len(out)):
        out[customer] = 1.0
        if reach[customer] < 0:
            for site in opened:
                out[customer] -= cost_between(metric, customer, site) < prices[customer]
    for site in opened:
        for entry in range(lists.starts[site], lists.starts[site + 1]):
            customer = lists.mentions[entry, 0]
            out[customer] -= lists.mentions[entry, 1] < reach[customer]


@bare_kernel
def _earn_at_rents(
    lists: Neighbours, terms: Terms, prices: np.ndarray, rents: np.ndarray, earnings: np.ndarray
) -> np.int64:
    """What sites earn with a rent on their capacity in place of a limit; returns the work done."""
    work = np.int64(0)
    for customer in range(len(prices)):
        price, load, rank = prices[customer], terms.loads[customer], np.uint64(0)
        while rank < lists.sites.shape[1] and lists.costs[customer, rank] < price:
            site = np.uint32(lists.sites[customer, rank])
            earnings[site] += max(0.0, price - lists.costs[customer, rank] - rents[site] * load)
            rank += np.uint64(1)
        work += np.int64(rank) + 40
    return work


@bare_kernel
def _fill(
    lists: Neighbours,
    terms: Terms,
    prices: np.ndarray,
    sites: np.ndarray,
    filling: _Filling,
    shortfall: np.ndarray,
) -> None:
    """Fill each of `sites` with the customers that pay most for a unit of its capacity, the last in part."""
    earnings, rents, takers, rates = filling
    for site in sites:
        count, room, earned, rents[site] = 0, terms.capacities[site], 0.0, 0.0
        for entry in range(lists.starts[site], lists.starts[site + 1]):
            customer = lists.mentions[entry, 0]
            profit = prices[customer] - lists.costs[customer, lists.mentions[entry, 1]]
            if profit > 0 and terms.loads[customer] == 0:
                earned += profit
                shortfall[customer] -= 1
            elif profit > 0 and terms.loads[customer] <= terms.capacities[site]:
                takers[count], rates[count] = customer, profit / terms.loads[customer]
                count += 1
        while count and room:  # take all who pay more than one of them, or else keep only those
            pivot, above, equal = rates[count // 2], 0, 0
            for index in range(count):
                above += terms.loads[takers[index]] * (rates[index] > pivot)
                equal += terms.loads[takers[index]] * (rates[index] == pivot)
            fits, kept = above <= room, 0
            for index in range(count):
                if rates[index] < pivot if fits else rates[index] > pivot:
                    takers[kept], rates[kept] = takers[index], rates[index]
                    kept += 1
                elif fits:
                    share = 1.0 if rates[index] > pivot else min(1.0, (room - above) / equal)
                    earned += share * rates[index] * terms.loads[takers[index]]
                    shortfall[takers[index]] -= share
            rents[site] = pivot if above + equal >= room else rents[site]
            count, room = kept, max(0, room - above - equal) if fits else room
        earnings[site] = earned


class Dual:
    """The function, of the customers' prices followed by the rules'. It counts its `work`.

    `fixed` is 1 for a site that must open, -1 for one that must not, and else 0.
    """

    def __init__(self, problem: PMedianData, lists: Neighbours) -> None:
        self.metric, self.lists, self.p, self.work = problem._metric, lists, problem.p, 0
        self.terms = terms = terms_of(problem)
        self.reach, self.row = np.empty(problem.n_customers, np.int32), np.empty(problem.n_sites)
        self.rents = np.zeros(problem.n_sites)
        self.fixed = problem.rulebook.required.astype(np.int64) - problem.rulebook.forbidden
        self.owners = np.arange(problem.n_sites).repeat(np.diff(terms.starts))
        self.values, self.limits = (
            terms.values * terms.weights[terms.rows],
            -terms.all_closed[:-1] * terms.weights,
        )

    def __call__(self, prices: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The bound, the sites that open, and a subgradient."""
        terms, sites, slope = self.terms, len(self.row), np.ones(len(prices))
        offers, charges = prices[: len(self.reach)], prices[len(self.reach) :]
        dues = terms.opening[:-1]
        if len(charges):
            dues = dues + np.bincount(self.owners, self.values * charges[terms.rows], sites)
        if len(terms.loads):
            earnings, opened = self._within_capacities(offers, dues, slope)
        else:
            earnings = np.zeros(sites)
            self.work += _earn(self.metric, self.lists, offers, self.reach, earnings, self.row)
            opened = self._best(earnings - dues)
            _shortfall(self.metric, self.lists, offers, self.reach, opened, slope[: len(offers)])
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

    def _best(self, profits: np.ndarray) -> np.ndarray:
        ranked = np.where(self.fixed, np.copysign(np.inf, self.fixed), profits)
        return ranked.argpartition(-self.p)[-self.p :] if self.p else np.flatnonzero(ranked > 0)

    def _within_capacities(
        self, offers: np.ndarray, dues: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The earnings and the sites that open. Only those that may open are worked out exactly."""
        lists, terms, rough = self.lists, self.terms, np.ones(len(dues), np.bool_)
        earnings, scratch = self.rents * terms.capacities[:-1], np.empty((2, len(offers)))
        filling = _Filling(earnings, self.rents, self.reach, scratch[0])
        self.work += 3 * _earn_at_rents(lists, terms, offers, self.rents, earnings)
        while rough[opened := self._best(earnings - dues)].any():
            rivals = np.flatnonzero(rough & (self.fixed >= 0))
            rivals = rivals[
                (dues - earnings)[rivals].argsort(kind="stable")[: len(opened) + len(dues) - rough.sum()]
            ]
            sites = np.union1d(opened[rough[opened]], rivals)
            _fill(lists, terms, offers, sites, filling, scratch[1])
            rough[sites] = False
        _fill(lists, terms, offers, opened, filling, slope)
        self.work += 3 * lists.costs.size * int(len(dues) - rough.sum() + len(opened)) // len(dues)
        return earnings, opened
