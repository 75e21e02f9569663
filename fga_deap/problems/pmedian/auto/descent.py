"""Swap descent over the slots that have changed, and kicks that are kept unless they end worse."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.pmedian.auto.service import (
    WAITING,
    WORK,
    Service,
    best_site,
    best_swap,
    dequeue,
    enqueue,
    serve,
    swap,
)
from fga_deap.problems.pmedian.neighbours import Neighbours
from fga_deap.problems.pmedian.places.metric import Metric
from fga_deap.problems.pmedian.terms import Terms, fine_change

NOISE = 1e-11  # of the total cost: a smaller profit may be a rounding error
_DISTANT_KICKS = 0.4
_CLOSING_KICKS = 0.05
_LONGEST_KICK = 4  # swaps
_SPINS = 8


class Trail(NamedTuple):
    """What a kick has changed: the `slots` in order, the sites that they `held`, and the `cost` since.

    The `wheel` holds the running sums of the weights by which kicks draw their sites.
    """

    slots: np.ndarray
    held: np.ndarray
    length: np.ndarray
    cost: np.ndarray
    wheel: np.ndarray


@bare_kernel
def serve_from(metric: Metric, lists: Neighbours, service: Service, start: int, until: int) -> np.int64:
    """Serve customers from `start` on, until so much work is done; returns the next one."""
    customer = np.int64(start)
    while customer < len(service.first) and service.tally[WORK] < until:
        serve(metric, lists, service, customer)
        customer += 1
    return customer


@bare_kernel
def _distant_swap(terms: Terms, service: Service, spared: int) -> tuple[np.int64, np.int64, float]:
    """The slot that is missed least, the site that is wanted most, and the least that their swap saves."""
    slot, least = np.int64(0), np.inf
    broken = service.excess[-1] > 0
    for other in range(len(service.sites)):
        if (service.loss[other] < least or broken) and other != spared:
            loss = service.loss[other] + fine_change(
                terms, service.excess, service.sites[other], np.int64(-1)
            )
            if loss < least:
                slot, least = np.int64(other), loss
    service.tally[WORK] += len(service.gain) // 2
    site, profit = best_site(terms, service, slot, np.int64(-1), False)
    return slot, site, profit


@bare_kernel
def _draw_site(service: Service, wheel: np.ndarray, free: bool, rng: np.ndarray) -> np.int64:
    """A closed site by the running sums in `wheel`, or any if nearly all the weight is on open ones.

    Where p is `free`, it is now and then an open one.
    """
    for _ in range(_SPINS):
        pointer, low, high = uniform(rng) * wheel[-1], np.int64(0), np.int64(len(wheel) - 1)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if wheel[middle] <= pointer else (low, middle)
        if service.slot_of[low] < 0 or (free and uniform(rng) < _CLOSING_KICKS):
            return low
    while service.slot_of[low] >= 0 and not free:
        low = below(rng, len(wheel))
    return low


@bare_kernel
def _kick(
    metric: Metric, lists: Neighbours, terms: Terms, service: Service, trail: Trail, rng: np.ndarray
) -> None:
    """Open a site in place of a median next to it, or of one elsewhere that will be little missed."""
    site, slot = _draw_site(service, trail.wheel, terms.free, rng), below(rng, len(service.sites))
    if service.slot_of[site] >= 0:
        site, slot = np.int64(-1), np.int64(service.slot_of[site])
    elif uniform(rng) < _DISTANT_KICKS:
        for _ in range(3):
            other = below(rng, len(service.sites))
            slot = other if service.loss[other] < service.loss[slot] else slot
    else:
        least, choice = len(trail.wheel), service.first if uniform(rng) < 0.5 else service.second
        for entry in range(lists.starts[site], lists.starts[site + 1]):
            if lists.mentions[entry, 1] < least and choice[lists.mentions[entry, 0]] < len(service.sites):
                least, slot = lists.mentions[entry, 1], np.int64(choice[lists.mentions[entry, 0]])
    kicked = slot
    service.queued[kicked] = True  # so it joins the queue last: its neighbours adapt before it can move back
    for step in range(_LONGEST_KICK):
        trail.slots[step], trail.held[step], trail.length[0] = slot, service.sites[slot], step + 1
        trail.cost[0] += swap(metric, lists, terms, service, slot, site)
        if service.excess[-1] == 0 or uniform(rng) < 0.25:
            break
        slot, site, profit = _distant_swap(terms, service, kicked)  # the site may need others to come or go
        if profit <= 0:
            break
    service.queued[kicked] = False
    enqueue(service, kicked)


@bare_kernel
def search(
    metric: Metric,
    lists: Neighbours,
    terms: Terms,
    service: Service,
    trail: Trail,
    kicks: int,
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
            site, profit = best_swap(metric, lists, terms, service, slot)
            if profit <= noise:
                continue
        else:
            slot, site, profit = _distant_swap(terms, service, np.int64(-1))
        if profit > noise and length < len(trail.slots):
            held = service.sites[slot]
            change = swap(metric, lists, terms, service, slot, site)
            if change < -noise / 2:
                if length:
                    trail.slots[length], trail.held[length] = slot, held
                    trail.length[0] += 1
                    trail.cost[0] += change
                # Back at the cost before the kick is nearly always back at the same sites.
                if not length or abs(trail.cost[0]) > noise:
                    continue
            else:  # huge costs have spoilt the running sums
                swap(metric, lists, terms, service, slot, held)

        if trail.cost[0] > noise:
            for step in range(trail.length[0] - 1, -1, -1):
                swap(metric, lists, terms, service, trail.slots[step], trail.held[step])
        while service.tally[WAITING]:
            dequeue(service)
        trail.length[0], trail.cost[0] = 0, 0.0
        if kicks == 0:
            return np.int64(-1)
        kicks -= 1

        _kick(metric, lists, terms, service, trail, rng)
    return np.int64(kicks)
