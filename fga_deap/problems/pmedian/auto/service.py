"""Who serves whom, kept up to date from swap to swap.

Open sites stand in p slots. The profit of a swap is gain[site] - loss[slot] + extra[site, slot] (Resende and
Werneck). The first two are kept here. The third would take sites x p numbers, so `best_swap` works out one
slot's share when it is needed. Where p is free, a slot may be empty, and holds site -1. A customer with
no site in reach is in one slot more, which is never looked at. Without rules, p must be at least 2.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.problems.pmedian.neighbours import Neighbours
from fga_deap.problems.pmedian.places.metric import Metric, cost_between, costs_from
from fga_deap.problems.pmedian.terms import Terms, excess_of, fine_change, toggle

# Service.tally: the queue's front and length, customers beyond their lists, and steps of work done.
FRONT, WAITING, BEYOND, WORK = range(4)
_LONGEST_LOOK = 100_000_000  # steps for one slot, so that the clock is polled on any data


class Service(NamedTuple):
    """A solution, with all that is needed to price a swap."""

    sites: np.ndarray  # by slot
    slot_of: np.ndarray  # by site; -1 where it is closed
    first: np.ndarray  # by customer: the cheapest slot
    second: np.ndarray
    near: np.ndarray  # the costs of those two
    far: np.ndarray
    reach: np.ndarray  # the rank of the second in the customer's list; the list's length if it is beyond
    after: np.ndarray  # rings of a slot's customers, in which customers + slot stands for the slot
    before: np.ndarray
    gain: np.ndarray  # by site: what opening it would save, fines for rules apart
    loss: np.ndarray  # by slot: what closing it would cost
    queue: np.ndarray  # slots whose customers have changed since they were last looked at
    queued: np.ndarray
    tally: np.ndarray
    excess: np.ndarray  # of the rules' rows
    extra: np.ndarray  # scratch, by site: zero between uses
    touched: np.ndarray
    row: np.ndarray


def unserved(sites: np.ndarray, customers: int, terms: Terms) -> Service:
    """A service that changes `sites` in place, and is ready once `serve` has seen every customer."""
    p, n_sites = len(sites), len(terms.opening) - 1
    slot_of, ring = np.full(n_sites + 1, -1, np.int32), np.arange(customers + p + 1, dtype=np.int32)
    slot_of[sites] = np.arange(p)
    first, second, reach = np.zeros((3, customers), np.int32)
    near, far = np.zeros((2, customers))
    extra, row = np.zeros((2, n_sites))
    gain, loss = -terms.opening[:-1], np.append(-terms.opening[sites], 0.0)
    return Service(
        *(sites, slot_of, first, second, near, far, reach, ring, ring.copy(), gain, loss),
        *(np.zeros(p, np.int32), np.arange(p + 1) == p, np.zeros(4, np.int64), excess_of(terms, sites)),
        *(extra, np.zeros(n_sites + 1, np.int32), row),
    )


@inlined_kernel
def enqueue(service: Service, slot: int) -> None:
    if not service.queued[slot]:
        service.queued[slot] = True
        service.queue[(service.tally[FRONT] + service.tally[WAITING]) % len(service.queue)] = slot
        service.tally[WAITING] += 1


@inlined_kernel
def dequeue(service: Service) -> np.int64:
    slot = np.int64(service.queue[service.tally[FRONT]])
    service.tally[FRONT] = (service.tally[FRONT] + 1) % len(service.queue)
    service.tally[WAITING] -= 1
    service.queued[slot] = False
    return slot


@bare_kernel
def serve(metric: Metric, lists: Neighbours, service: Service, customer: int) -> float:
    """Find a customer's two cheapest slots anew; returns the change in its cost."""
    length, rank = lists.sites.shape[1], np.int64(0)
    none = np.int64(len(service.sites))
    first, second, near, far = none, none, metric.too_far, metric.too_far
    while rank < length:
        slot = np.int64(service.slot_of[np.uint32(lists.sites[customer, np.uint64(rank)])])
        if slot >= 0:
            if first != none:
                second, far = slot, lists.costs[customer, rank]
                break
            first, near = slot, lists.costs[customer, rank]
        rank += 1
    if rank == length and lists.costs[customer, length - 1] >= metric.too_far:
        rank -= 1  # nothing beyond the list is in reach
    elif rank == length:
        listed = first
        for other in range(len(service.sites)):
            if service.sites[other] < 0:
                continue
            cost = cost_between(metric, customer, service.sites[other])
            if listed == none and cost < near:
                first, second, near, far = np.int64(other), first, cost, near
            elif other != listed and cost < far:
                second, far = np.int64(other), cost
        service.tally[WORK] += 4 * len(service.sites)
    service.tally[WORK] += rank + 16
    service.tally[BEYOND] += (rank == length) - (service.reach[customer] == length)

    was, old = np.int64(service.first[customer]), service.near[customer]
    service.loss[was] -= service.far[customer] - old
    service.loss[first] += far - near
    enqueue(service, was)
    enqueue(service, first)
    service.first[customer], service.second[customer], service.reach[customer] = first, second, rank
    service.near[customer], service.far[customer] = near, far
    after, before, head = service.after, service.before, len(service.first) + first
    if first != was or after[customer] == customer:
        after[before[customer]], before[after[customer]] = after[customer], before[customer]
        after[customer], before[customer] = after[head], head
        before[after[head]] = customer
        after[head] = customer

    if near != old:
        gain, low, high = service.gain, min(near, old), max(near, old)
        sign = 1.0 if near > old else -1.0
        if high <= lists.costs[customer, length - 1]:
            at = np.uint64(0)
            while lists.costs[customer, at] < high:
                gain[np.uint32(lists.sites[customer, at])] += sign * (
                    high - max(lists.costs[customer, at], low)
                )
                at += np.uint64(1)
            service.tally[WORK] += np.int64(at)
        else:
            costs_from(metric, customer, service.row)
            for site in range(len(gain)):
                gain[site] += sign * max(0.0, high - max(service.row[site], low))
            service.tally[WORK] += len(gain)
    return near - old


@bare_kernel
def swap(metric: Metric, lists: Neighbours, terms: Terms, service: Service, slot: int, site: int) -> float:
    """Put a closed site into a slot; returns the change in cost."""
    length, closing = lists.sites.shape[1], service.sites[slot]
    change = terms.opening[site] - terms.opening[closing]
    service.loss[slot] -= change
    change += toggle(terms, service.excess, closing, np.int64(-1)) + toggle(
        terms, service.excess, site, np.int64(1)
    )
    service.sites[slot], service.slot_of[closing], service.slot_of[site] = site, -1, slot
    if service.tally[BEYOND]:
        for customer in range(len(service.reach)):
            if service.reach[customer] == length and (
                service.first[customer] == slot
                or service.second[customer] == slot
                or (site >= 0 and cost_between(metric, customer, site) < service.far[customer])
            ):
                change += serve(metric, lists, service, customer)
        service.tally[WORK] += len(service.reach) // 2
    for moved in (site, closing):
        for entry in range(lists.starts[moved], lists.starts[moved + 1]):  # none for -1
            listed = np.int64(lists.mentions[entry, 0])
            if lists.mentions[entry, 1] <= service.reach[listed]:
                change += serve(metric, lists, service, listed)
    return change


@bare_kernel
def best_swap(
    metric: Metric, lists: Neighbours, terms: Terms, service: Service, slot: int
) -> tuple[np.int64, float]:
    """Of the sites that could serve some of a slot's customers, the best for that slot, and its profit."""
    extra, touched, length = service.extra, service.touched, lists.sites.shape[1]
    count, work, dense = np.uint64(0), 0, False
    customer = np.int64(service.after[len(service.first) + slot])
    while customer < len(service.first) and work < _LONGEST_LOOK:
        near, far = service.near[customer], service.far[customer]
        if far > lists.costs[customer, length - 1]:
            costs_from(metric, customer, service.row)
            for site in range(len(extra)):
                extra[site] += max(0.0, far - max(service.row[site], near))
            work, dense = work + len(extra), True
        elif far > near:
            for rank in range(np.uint64(service.reach[customer])):
                listed = np.uint32(lists.sites[customer, rank])
                share = far - max(lists.costs[customer, rank], near)
                touched[count] = listed
                count += np.uint64((extra[listed] == 0) & (share > 0))
                extra[listed] += share
            work += service.reach[customer]
        customer = np.int64(service.after[customer])
    # Under rules the right site may be anywhere, so all are tried where that costs little more.
    dense |= len(terms.rows) > 0 and len(extra) <= work
    service.tally[WORK] += work + np.int64(count) + 16
    return best_site(terms, service, slot, np.int64(-1) if dense else np.int64(count), True)


@inlined_kernel
def best_site(terms: Terms, service: Service, slot: int, count: int, touched: bool) -> tuple[np.int64, float]:
    """The best for a slot of the first `count` touched sites, or of all if that is -1; and its profit.

    Unless some were `touched`, there is no extra to add and to clear.
    """
    extra, excess = service.extra, service.excess
    loss = service.loss[slot] + toggle(terms, excess, service.sites[slot], np.int64(-1))
    best, most, broken = np.int64(-1), 0.0 if terms.free else -np.inf, excess[-1] > 0
    for index in range(np.uint64(len(extra) if count < 0 else count)):
        site = index if count < 0 else np.uint64(service.touched[index])
        gain = service.gain[site]
        if touched:
            gain += extra[site]
            extra[site] = 0.0
        if (gain > most or broken) and service.slot_of[site] < 0:
            gain -= fine_change(terms, excess, np.int64(site), np.int64(1))
            if gain > most:
                best, most = np.int64(site), gain
    toggle(terms, excess, service.sites[slot], np.int64(1))
    return best, most - loss
