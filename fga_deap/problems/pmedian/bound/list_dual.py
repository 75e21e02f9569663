"""The Lagrangian function on the neighbour lists, with or without capacities."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.problems.pmedian.bound.dual import Dual
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import Neighbours
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, costs_from
from fga_deap.problems.pmedian.terms import Terms

_MOST_BEYOND = 20_000_000  # pairs of a site and a customer whose price passes its list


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


class ListDual(Dual):
    """A `Dual` whose work is that of the lists' entries below each price."""

    def __init__(self, problem: PMedianData, lists: Neighbours) -> None:
        super().__init__(problem, problem.n_customers)
        self.lists, self.rents, costs, rules = lists, np.zeros(problem.n_sites), lists.costs, self.limits * 0
        self.reach, self.row = np.empty(problem.n_customers, np.int32), np.empty(problem.n_sites)
        self.lowest, self.listed = np.append(costs[:, 0], rules), np.append(costs[:, -1], rules + np.inf)
        self.most_beyond = min(2 * costs.size, _MOST_BEYOND) // problem.n_sites
        if problem.capacities is not None and costs.shape[1] < problem.n_sites:
            self.most_beyond = 0

    def allowed(self, prices: np.ndarray) -> np.ndarray:
        """A price beyond its list takes a look at every site, so only so many may go there."""
        prices = super().allowed(prices)
        if np.count_nonzero(prices > self.listed) > self.most_beyond:
            prices, self.most_beyond = np.minimum(prices, self.listed), 0
        return prices

    def _serve(
        self, offers: np.ndarray, dues: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        if len(self.terms.loads):
            return self._within_capacities(offers, dues, slope)
        earnings = np.zeros(len(dues))
        self.work += _earn(self.metric, self.lists, offers, self.reach, earnings, self.row)
        _shortfall(self.metric, self.lists, offers, self.reach, opened := self._best(earnings - dues), slope)
        return earnings, opened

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
