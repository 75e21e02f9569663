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
    tune: np.ndarray


class State(NamedTuple):
    """Where the annealing is."""

    held: np.ndarray
    place: np.ndarray
    members: np.ndarray  # a row a slot, of which `size` are in use
    position: np.ndarray  # of each customer in its slot's row
    size: np.ndarray
    room: np.ndarray
    sums: np.ndarray  # what each slot's customers would cost at each candidate
    prices: np.ndarray  # of a unit of overload in each slot
    taken: np.ndarray  # by candidate
    excess: np.ndarray
    fines: np.ndarray  # those of now, the cost of the best state, and its overload


def first_state(region: Region, excess: np.ndarray) -> State:
    """A state for `anneal`, which fills it in. `excess` is that of the whole solution."""
    (customers, candidates), slots = region.costs.shape, len(region.held)
    place, position = np.zeros((2, customers), np.int64)
    size, room = np.zeros((2, slots), np.int64)
    return State(
        *(region.held.copy(), place, np.empty((slots, customers), np.int64), position, size, room),
        *(np.empty((slots, candidates)), np.empty(slots), np.bincount(region.held, minlength=candidates)),
        *(excess, np.array([0.0, np.inf, np.inf])),
    )


@bare_kernel
def _join(region: Region, state: State, customer: int, slot: int) -> None:
    state.place[customer], state.position[customer] = slot, state.size[slot]
    state.members[slot, state.size[slot]] = customer
    state.size[slot] += 1
    state.room[slot] -= region.loads[customer]
    for candidate in range(len(region.sites)):
        state.sums[slot, candidate] += region.costs[customer, candidate]


@bare_kernel
def _move(region: Region, state: State, customer: int, target: int) -> None:
    slot = state.place[customer]
    state.size[slot] -= 1
    last = state.members[slot, state.size[slot]]
    state.members[slot, state.position[customer]], state.position[last] = last, state.position[customer]
    state.room[slot] += region.loads[customer]
    for candidate in range(len(region.sites)):
        state.sums[slot, candidate] -= region.costs[customer, candidate]
    _join(region, state, customer, target)


@bare_kernel
def _hold(region: Region, terms: Terms, state: State, slot: int, candidate: int) -> None:
    old = state.held[slot]
    state.fines[0] += toggle(terms, state.excess, region.sites[old], np.int64(-1))
    state.fines[0] += toggle(terms, state.excess, region.sites[candidate], np.int64(1))
    state.taken[old] -= 1
    state.taken[candidate] += 1
    state.room[slot] += region.capacities[candidate] - region.capacities[old]
    state.held[slot] = candidate


@bare_kernel
def _keep_if_best(region: Region, state: State) -> None:
    cost, overload = 0.0, 0
    for slot in range(len(state.held)):
        cost += state.sums[slot, state.held[slot]] + region.opening[state.held[slot]]
        overload += max(0, -state.room[slot])
    if overload < state.fines[2] or (
        overload == state.fines[2] and cost * (1 + _NOISE) + state.fines[0] < state.fines[1]
    ):
        state.fines[1], state.fines[2] = cost + state.fines[0], overload
        for slot in range(len(state.held)):
            region.held[slot] = state.held[slot]
        for customer in range(len(state.place)):
            region.place[customer] = state.place[customer]


@bare_kernel
def _move_customers(region: Region, state: State, heat: float, rng: np.ndarray) -> None:
    """Offer each customer the other slots, alone or in trade for one of theirs."""
    costs, loads, held, room, prices = region.costs, region.loads, state.held, state.room, state.prices
    slots, luck = len(held), below(rng, 2**30)
    for customer in range(len(loads)):
        luck = (luck * 1664525 + 1013904223) & 0xFFFFFFFF
        slot, load, allowed = state.place[customer], loads[customer], heat * _EXPONENTIAL[luck >> 24]
        here, over = costs[customer, held[slot]], max(0, -room[slot])
        relief = prices[slot] * min(over, load)
        best, partner, least = -1, -1, allowed
        for target in range(slots):
            rise = costs[customer, held[target]] - here
            if rise - relief >= least or target == slot:
                continue
            before = max(0, -room[target])
            change = rise - relief + prices[target] * (max(0, load - room[target]) - before)
            if change < least:
                best, partner, least = target, -1, change
            elif rise < allowed + relief:
                rise -= prices[slot] * over + prices[target] * before
                for index in range(state.size[target]):
                    other = state.members[target, index]
                    shift = load - loads[other]
                    change = rise + costs[other, held[slot]] - costs[other, held[target]]
                    change += prices[slot] * max(0, -room[slot] - shift)
                    change += prices[target] * max(0, shift - room[target])
                    if change < least:
                        best, partner, least = target, other, change
        if best >= 0:
            _move(region, state, customer, best)
            if partner >= 0:
                _move(region, state, partner, slot)
            _keep_if_best(region, state)


@bare_kernel
def _move_site(region: Region, terms: Terms, state: State, slot: int, allowed: float) -> None:
    """Move a slot to the best other candidate, unless that costs more than is `allowed`."""
    now, best, least = state.held[slot], np.int64(-1), allowed
    here = state.sums[slot, now] + region.opening[now] + state.prices[slot] * max(0, -state.room[slot])
    here -= toggle(terms, state.excess, region.sites[now], np.int64(-1))
    used, broken = region.capacities[now] - state.room[slot], state.excess[-1] > 0
    for candidate in range(len(region.sites)):
        change = state.sums[slot, candidate] + region.opening[candidate] - here
        if (change < least or broken) and candidate != now:
            if state.taken[candidate] and region.sites[candidate] >= 0:
                continue
            change += state.prices[slot] * max(0, used - region.capacities[candidate])
            change += fine_change(terms, state.excess, region.sites[candidate], np.int64(1))
            if change < least:
                best, least = np.int64(candidate), change
    toggle(terms, state.excess, region.sites[now], np.int64(1))
    if best >= 0:
        _hold(region, terms, state, slot, best)
        _keep_if_best(region, state)


@bare_kernel
def _kick(region: Region, terms: Terms, state: State, rng: np.ndarray) -> np.int64:
    """Move a slot to a drawn candidate, and send every customer that it concerns to its nearest slot."""
    slot, candidate, pointer = below(rng, len(state.held)), np.int64(0), uniform(rng) * region.wheel[-1]
    while region.wheel[candidate] < pointer:
        candidate += 1
    if state.taken[candidate] and region.sites[candidate] >= 0:
        return np.int64(-1)
    if uniform(rng) < region.tune[5]:
        for other in range(len(state.held)):  # the slot whose customers mind least
            if (
                state.sums[other, candidate] - state.sums[other, state.held[other]]
                < state.sums[slot, candidate] - state.sums[slot, state.held[slot]]
            ):
                slot = np.int64(other)
    _hold(region, terms, state, slot, candidate)
    costs, held = region.costs, state.held
    for customer in range(len(state.place)):
        best = state.place[customer]
        if best == slot or costs[customer, candidate] < costs[customer, held[best]]:
            for other in range(len(held)):
                best = other if costs[customer, held[other]] < costs[customer, held[best]] else best
            _move(region, state, customer, best)
    return slot


@bare_kernel
def anneal(
    region: Region, terms: Terms, state: State, rounds: int, sweeps: int, scale: float, rng: np.ndarray
) -> None:
    """So many `rounds`, each from the best state: a kick, then `sweeps` as the heat falls from `scale`."""
    slots, tune, load = len(state.held), region.tune, 0.0
    for customer in range(len(region.loads)):
        load += region.loads[customer] / len(region.loads)
    for turn in range(rounds):
        for slot in range(slots):
            _hold(region, terms, state, slot, region.held[slot])
            state.size[slot], state.room[slot] = 0, region.capacities[state.held[slot]]
            for candidate in range(len(region.sites)):
                state.sums[slot, candidate] = 0.0
        for customer in range(len(state.place)):
            _join(region, state, np.int64(customer), region.place[customer])
        _keep_if_best(region, state)
        kicked = _kick(region, terms, state, rng) if turn and uniform(rng) < tune[4] else -1
        heat = scale * tune[0] * (0.3 + uniform(rng))
        for slot in range(slots):
            state.prices[slot] = tune[1] * scale / max(load, 1.0)
        for sweep in range(sweeps):
            warmth = heat * (1 - sweep / sweeps)
            _move_customers(region, state, warmth, rng)
            for slot in range(slots):
                if slot != kicked or sweep > 2:
                    _move_site(
                        region, terms, state, np.int64(slot), tune[6] * warmth * _EXPONENTIAL[below(rng, 256)]
                    )
                state.prices[slot] *= tune[2] if state.room[slot] < 0 else tune[3]
