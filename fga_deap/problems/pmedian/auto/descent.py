"""Swap descent over the slots that have changed, and kicks that are kept unless they end worse."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.pmedian.auto.service import (
    WAITING,
    WORK,
    Service,
    best_swap,
    dequeue,
    enqueue,
    serve,
    swap,
)
from fga_deap.problems.pmedian.metric import Metric
from fga_deap.problems.pmedian.neighbours import Neighbours

NOISE = 1e-11  # of the total cost: a smaller profit may be a rounding error
_DISTANT_KICKS = 0.4
_SPINS = 8


class Trail(NamedTuple):
    """What a kick has changed: the `slots` in order, the sites that they `held`, and the `cost` since."""

    slots: np.ndarray
    held: np.ndarray
    length: np.ndarray
    cost: np.ndarray


@bare_kernel
def serve_from(metric: Metric, lists: Neighbours, service: Service, start: int, until: int) -> np.int64:
    """Serve customers from `start` on, until so much work is done; returns the next one."""
    customer = np.int64(start)
    while customer < len(service.first) and service.tally[WORK] < until:
        serve(metric, lists, service, customer)
        customer += 1
    return customer


@bare_kernel
def _distant_swap(service: Service) -> tuple[np.int64, np.int64, float]:
    """The slot that is missed least, the site that is wanted most, and the least that their swap saves."""
    slot, site, least, most = np.int64(0), np.int64(0), np.inf, -np.inf
    for other in range(len(service.loss)):
        if service.loss[other] < least:
            slot, least = np.int64(other), service.loss[other]
    for other in range(len(service.gain)):
        if service.gain[other] > most and service.slot_of[other] < 0:
            site, most = np.int64(other), service.gain[other]
    service.tally[WORK] += len(service.gain) // 2
    return slot, site, most - least


@bare_kernel
def _draw_closed(service: Service, wheel: np.ndarray, rng: np.ndarray) -> np.int64:
    """A closed site by the running sums in `wheel`, or any if nearly all the weight is on open ones."""
    for _ in range(_SPINS):
        pointer, low, high = uniform(rng) * wheel[-1], np.int64(0), np.int64(len(wheel) - 1)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if wheel[middle] <= pointer else (low, middle)
        if service.slot_of[low] < 0:
            return low
    while service.slot_of[low] >= 0:
        low = below(rng, len(wheel))
    return low


@bare_kernel
def _kick(
    metric: Metric, lists: Neighbours, service: Service, trail: Trail, wheel: np.ndarray, rng: np.ndarray
) -> None:
    """Open a site in place of a median next to it, or of one elsewhere that will be little missed."""
    site, slot = _draw_closed(service, wheel, rng), below(rng, len(service.sites))
    if uniform(rng) < _DISTANT_KICKS:
        for _ in range(3):
            other = below(rng, len(service.sites))
            slot = other if service.loss[other] < service.loss[slot] else slot
    else:
        least, choice = len(wheel), service.first if uniform(rng) < 0.5 else service.second
        for entry in range(lists.starts[site], lists.starts[site + 1]):
            if lists.mentions[entry, 1] < least:
                least, slot = lists.mentions[entry, 1], np.int64(choice[lists.mentions[entry, 0]])
    trail.slots[0], trail.held[0], trail.length[0] = slot, service.sites[slot], 1
    service.queued[slot] = True  # so it joins the queue last: its neighbours adapt before it can move back
    trail.cost[0] = swap(metric, lists, service, slot, site)
    service.queued[slot] = False
    enqueue(service, slot)


@bare_kernel
def search(
    metric: Metric,
    lists: Neighbours,
    service: Service,
    trail: Trail,
    kicks: int,
    wheel: np.ndarray,
    noise: float,
    until: int,
    rng: np.ndarray,
) -> np.int64:
    """Descend, then kick and descend `kicks` times.

    Returns -1 at the end. Once `until` steps of work are done it returns the kicks that are left, and the
    next call goes on from there.
    """
    while service.tally[WORK] < until:
        length = trail.length[0]
        if service.tally[WAITING]:
            slot = dequeue(service)
            site, profit = best_swap(metric, lists, service, slot)
            if profit <= noise:
                continue
        else:
            slot, site, profit = _distant_swap(service)
        if profit > noise and length < len(trail.slots):
            held = service.sites[slot]
            change = swap(metric, lists, service, slot, site)
            if change < -noise / 2:
                if length:
                    trail.slots[length], trail.held[length] = slot, held
                    trail.length[0] += 1
                    trail.cost[0] += change
                # Back at the cost before the kick is nearly always back at the same sites.
                if not length or abs(trail.cost[0]) > noise:
                    continue
            else:  # huge costs have spoilt the running sums
                swap(metric, lists, service, slot, held)

        if trail.cost[0] > noise:
            for step in range(trail.length[0] - 1, -1, -1):
                swap(metric, lists, service, trail.slots[step], trail.held[step])
        while service.tally[WAITING]:
            dequeue(service)
        trail.length[0], trail.cost[0] = 0, 0.0
        if kicks == 0:
            return np.int64(-1)
        kicks -= 1

        _kick(metric, lists, service, trail, wheel, rng)
    return np.int64(kicks)
