"""Annealing of a few sites and their customers under capacities.

Customers move alone or trade places, and sites move under their customers. A site may be overloaded on the
way, at a price that rises while it is. A state is kept if it has less overload, or as little and costs less.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel
from fga_deap.base.rng import below, uniform
from fga_deap.problems.pmedian.terms import Terms, fine_change, toggle

_EXPONENTIAL = -np.log((np.arange(256) + 0.5) / 256)
_NOISE = 1e-11
_HEAT, _FIRST_PRICE = 0.2, 0.3  # of the scale; the price is that of an average load
_DEARER, _CHEAPER = 1.3, 0.97  # so a slot is overloaded after about one sweep in ten
_KICKS, _NEARBY_KICKS = 0.8, 0.7
_PARTNERS = 24  # of a slot's customers are tried for a trade
FINES, LEAST_COST, LEAST_OVERLOAD = range(3)  # State.ledger: the rise in fines, and the best state's figures


class Region(NamedTuple):
    """Some customers, and the candidate `sites` for them, of which one is -1 where p is free.

    `held` is the candidate in each slot, and `place` each customer's slot, in the best state so far.
    """

    costs: np.ndarray  # customers x candidates
    loads: np.ndarray
    sites: np.ndarray
    capacities: np.ndarray
    opening: np.ndarray
    wheel: np.ndarray  # running sums of the weights by which kicks draw candidates
    held: np.ndarray
    place: np.ndarray


class State(NamedTuple):
    """Where the annealing is."""

    held: np.ndarray
    place: np.ndarray
    near: np.ndarray  # customers x slots: the costs at the held candidates
    members: np.ndarray  # a row a slot, of which `size` are in use
    position: np.ndarray  # of each customer in its slot's row
    size: np.ndarray
    room: np.ndarray
    prices: np.ndarray  # of a unit of overload in each slot
    taken: np.ndarray  # by candidate
    sums: np.ndarray  # scratch, by candidate
    excess: np.ndarray
    ledger: np.ndarray


def first_state(region: Region, excess: np.ndarray) -> State:
    """A state for `anneal`, which fills it in. `excess` is that of the whole solution."""
    (customers, candidates), slots = region.costs.shape, len(region.held)
    place, position = np.zeros((2, customers), np.int64)
    size, room = np.zeros((2, slots), np.int64)
    return State(
        *(region.held.copy(), place, np.empty((customers, slots)), np.empty((slots, customers), np.int64)),
        *(position, size, room, np.empty(slots), np.bincount(region.held, minlength=candidates)),
        *(np.empty(candidates), excess, np.array([0.0, np.inf, np.inf])),
    )


@bare_kernel
def _hold(region: Region, terms: Terms, state: State, slot: int, candidate: int) -> None:
    old = state.held[slot]
    state.ledger[FINES] += toggle(terms, state.excess, region.sites[old], np.int64(-1))
    state.ledger[FINES] += toggle(terms, state.excess, region.sites[candidate], np.int64(1))
    state.taken[old] -= 1
    state.taken[candidate] += 1
    state.room[slot] += region.capacities[candidate] - region.capacities[old]
    state.held[slot] = candidate
    for customer in range(len(state.near)):
        state.near[customer, slot] = region.costs[customer, candidate]


@bare_kernel
def _gather(region: Region, state: State) -> None:
    """Fill in the slots' members and room from the customers' places."""
    for slot in range(len(state.held)):
        state.size[slot], state.room[slot] = 0, region.capacities[state.held[slot]]
    for customer, slot in enumerate(state.place):
        state.members[slot, state.size[slot]], state.position[customer] = customer, state.size[slot]
        state.size[slot] += 1
        state.room[slot] -= region.loads[customer]


@bare_kernel
def _keep_if_best(region: Region, state: State) -> None:
    cost, overload, ledger = 0.0, 0, state.ledger
    for slot in range(len(state.held)):
        cost += region.opening[state.held[slot]]
        overload += max(0, -state.room[slot])
    if overload > ledger[LEAST_OVERLOAD]:
        return
    for customer, slot in enumerate(state.place):
        cost += state.near[customer, slot]
    if overload < ledger[LEAST_OVERLOAD] or cost * (1 + _NOISE) + ledger[FINES] < ledger[LEAST_COST]:
        ledger[LEAST_COST], ledger[LEAST_OVERLOAD] = cost + ledger[FINES], overload
        for slot in range(len(state.held)):
            region.held[slot] = state.held[slot]
        for customer, slot in enumerate(state.place):
            region.place[customer] = slot


@bare_kernel
def _move_customers(state: State, loads: np.ndarray, heat: float, luck: int) -> None:
    """Offer each customer the other slots, alone or in trade for one of theirs."""
    near, members, position, size = state.near, state.members, state.position, state.size
    room, prices = state.room, state.prices
    for customer in range(len(loads)):
        luck = (luck * 1664525 + 1013904223) & 0xFFFFFFFF
        slot, load, allowed = state.place[customer], loads[customer], heat * _EXPONENTIAL[luck >> 24]
        here, over = near[customer, slot], max(0, -room[slot])
        relief = prices[slot] * min(over, load)
        best, partner, least = -1, np.int64(-1), allowed
        for target in range(len(room)):
            rise = near[customer, target] - here
            if (rise - relief >= least) | (target == slot):
                continue
            before = max(0, -room[target])
            change = rise - relief + prices[target] * (max(0, load - room[target]) - before)
            if change < least:
                best, partner, least = target, np.int64(-1), change
                continue
            rise -= prices[slot] * over + prices[target] * before
            first = (luck * max(1, size[target] - _PARTNERS + 1)) >> 32
            for index in range(np.uint64(first), np.uint64(min(size[target], first + _PARTNERS))):
                other = np.uint64(members[target, index])
                change = rise + near[other, slot] - near[other, target]
                change += prices[slot] * max(0, loads[other] - load - room[slot])
                change += prices[target] * max(0, load - loads[other] - room[target])
                if change < least:
                    best, partner, least = target, np.int64(other), change
        if best < 0:
            continue
        if partner < 0:  # the slot's last member takes the customer's position
            size[slot] -= 1
            heir, free = members[slot, size[slot]], size[best]
            size[best] += 1
        else:
            heir, free, load = partner, position[partner], load - loads[partner]
        members[slot, position[customer]], position[heir], state.place[heir] = heir, position[customer], slot
        members[best, free], position[customer], state.place[customer] = customer, free, best
        room[slot] += load
        room[best] -= load


@bare_kernel
def _move_site(region: Region, terms: Terms, state: State, slot: int, allowed: float) -> None:
    """Move a slot to the best other candidate, unless that costs more than is `allowed`."""
    sums, now, best, least = state.sums, state.held[slot], np.int64(-1), allowed
    for candidate in range(len(sums)):
        sums[candidate] = region.opening[candidate]
    for customer in state.members[slot, : state.size[slot]]:
        for candidate in range(len(sums)):
            sums[candidate] += region.costs[customer, candidate]
    here = sums[now] + state.prices[slot] * max(0, -state.room[slot])
    here -= toggle(terms, state.excess, region.sites[now], np.int64(-1))
    used, broken = region.capacities[now] - state.room[slot], state.excess[-1] > 0
    for candidate in range(len(sums)):
        change, site = sums[candidate] - here, region.sites[candidate]
        if (change < least or broken) and candidate != now and (site < 0 or not state.taken[candidate]):
            change += state.prices[slot] * max(0, used - region.capacities[candidate])
            change += fine_change(terms, state.excess, site, np.int64(1))
            if change < least:
                best, least = np.int64(candidate), change
    toggle(terms, state.excess, region.sites[now], np.int64(1))
    if best >= 0:
        _hold(region, terms, state, slot, best)


@bare_kernel
def _kick(region: Region, terms: Terms, state: State, rng: np.ndarray) -> np.int64:
    """Move a slot to a drawn candidate, and send every customer that it concerns to its nearest slot."""
    slot, candidate, pointer = below(rng, len(state.held)), np.int64(0), uniform(rng) * region.wheel[-1]
    while region.wheel[candidate] < pointer:
        candidate += 1
    if state.taken[candidate] and region.sites[candidate] >= 0:
        return np.int64(-1)
    if uniform(rng) < _NEARBY_KICKS:  # the slot of the customer who gains most
        most = 0.0
        for customer, other in enumerate(state.place):
            if state.near[customer, other] - region.costs[customer, candidate] > most:
                slot, most = other, state.near[customer, other] - region.costs[customer, candidate]
    _hold(region, terms, state, slot, candidate)
    for customer, best in enumerate(state.place):
        if best == slot or state.near[customer, slot] < state.near[customer, best]:
            for other in range(len(state.held)):
                best = other if state.near[customer, other] < state.near[customer, best] else best
            state.place[customer] = best
    _gather(region, state)
    return slot


@bare_kernel
def anneal(
    region: Region, terms: Terms, state: State, rounds: int, sweeps: int, scale: float, rng: np.ndarray
) -> None:
    """So many `rounds`, each from the best state: a kick, then `sweeps` as the heat falls from `scale`."""
    slots, load = len(state.held), 0.0
    for customer in range(len(region.loads)):
        load += region.loads[customer] / len(region.loads)
    for _ in range(rounds):
        first = state.ledger[LEAST_COST] == np.inf
        for slot in range(slots):
            _hold(region, terms, state, np.int64(slot), region.held[slot])
            state.prices[slot] = _FIRST_PRICE * scale / max(load, 1.0)
        for customer, slot in enumerate(region.place):
            state.place[customer] = slot
        _gather(region, state)
        _keep_if_best(region, state)
        kicked = _kick(region, terms, state, rng) if not first and uniform(rng) < _KICKS else -1
        start = scale * _HEAT * (0.3 + uniform(rng))
        for sweep in range(1, sweeps + 1):
            heat = start * max(0.0, 1 - 1.1 * sweep / sweeps)
            _move_customers(state, region.loads, heat, below(rng, 2**30))
            for slot in range(slots):
                if (sweep + slot) % 3 == 0 and (slot != kicked or sweep > 3):
                    _move_site(region, terms, state, np.int64(slot), heat * _EXPONENTIAL[below(rng, 256)])
                state.prices[slot] *= _DEARER if state.room[slot] < 0 else _CHEAPER
            _keep_if_best(region, state)
