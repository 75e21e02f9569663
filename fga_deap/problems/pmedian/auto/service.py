"""Who serves whom, kept up to date from swap to swap.

Open sites stand in p slots. The profit of a swap is gain[site] - loss[slot] + extra[site, slot] (Resende and
Werneck). The first two are kept here. The third would take sites x p numbers, so `best_swap` works out one
slot's share when it is needed. These kernels need p to be at least 2.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.problems.pmedian.metric import Metric, cost_between, costs_from
from fga_deap.problems.pmedian.neighbours import Neighbours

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
    gain: np.ndarray  # by site: what opening it would save
    loss: np.ndarray  # by slot: what closing it would cost
    queue: np.ndarray  # slots whose customers have changed since they were last looked at
    queued: np.ndarray
    tally: np.ndarray
    extra: np.ndarray  # scratch, by site: zero between uses
    touched: np.ndarray
    row: np.ndarray


def unserved(sites: np.ndarray, customers: int, n_sites: int) -> Service:
    """A service that changes `sites` in place, and is ready once `serve` has seen every customer."""
    p = len(sites)
    slot_of, ring = np.full(n_sites, -1, np.int32), np.arange(customers + p, dtype=np.int32)
    slot_of[sites] = np.arange(p)
    first, second, reach = np.zeros((3, customers), np.int32)
    near, far = np.zeros((2, customers))
    gain, extra, row = np.zeros((3, n_sites))
    return Service(
        *(sites, slot_of, first, second, near, far, reach, ring, ring.copy(), gain, np.zeros(p)),
        *(np.zeros(p, np.int32), np.zeros(p, np.bool_), np.zeros(4, np.int64)),
        *(extra, np.zeros(n_sites + 1, np.int32), row),
    )


@bare_kernel
def enqueue(service: Service, slot: int) -> None:
    if not service.queued[slot]:
        service.queued[slot] = True
        service.queue[(service.tally[FRONT] + service.tally[WAITING]) % len(service.queue)] = slot
        service.tally[WAITING] += 1


@bare_kernel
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
    first, second, near, far = np.int64(-1), np.int64(-1), np.inf, np.inf
    while rank < length:
        slot = np.int64(service.slot_of[np.uint32(lists.sites[customer, np.uint64(rank)])])
        if slot >= 0:
            if first >= 0:
                second, far = slot, lists.costs[customer, rank]
                break
            first, near = slot, lists.costs[customer, rank]
        rank += 1
    if rank == length:
        listed = first
        for other in range(len(service.sites)):
            cost = cost_between(metric, customer, service.sites[other])
            if listed < 0 and cost < near:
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
def swap(metric: Metric, lists: Neighbours, service: Service, slot: int, site: int) -> float:
    """Put a closed site into a slot; returns the change in cost."""
    length, closing, change = lists.sites.shape[1], service.sites[slot], 0.0
    service.sites[slot], service.slot_of[closing], service.slot_of[site] = site, -1, slot
    if service.tally[BEYOND]:
        for customer in range(len(service.reach)):
            if service.reach[customer] == length and (
                service.first[customer] == slot
                or service.second[customer] == slot
                or cost_between(metric, customer, site) < service.far[customer]
            ):
                change += serve(metric, lists, service, customer)
        service.tally[WORK] += len(service.reach) // 2
    for moved in (site, closing):
        for entry in range(lists.starts[moved], lists.starts[moved + 1]):
            listed = np.int64(lists.mentions[entry, 0])
            if lists.mentions[entry, 1] <= service.reach[listed]:
                change += serve(metric, lists, service, listed)
    return change


@bare_kernel
def best_swap(metric: Metric, lists: Neighbours, service: Service, slot: int) -> tuple[np.int64, float]:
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
    best, most = np.int64(-1), -np.inf
    for index in range(len(extra) if dense else np.int64(count)):
        site = index if dense else touched[index]
        if service.gain[site] + extra[site] > most and service.slot_of[site] < 0:
            best, most = np.int64(site), service.gain[site] + extra[site]
        extra[site] = 0.0
    service.tally[WORK] += work + np.int64(count) + 16
    return best, most - service.loss[slot]
