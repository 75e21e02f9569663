"""Local search under capacities, as a toolbox's `improve`: a few sites at a time, with their customers."""

from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import numpy_generator, streams
from fga_deap.problems.pmedian.auto.annealing import Region, anneal, first_state
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.neighbours import built_neighbours
from fga_deap.problems.pmedian.places.metric import cost_table
from fga_deap.problems.pmedian.repair import assign_strays, mend_sites
from fga_deap.problems.pmedian.sites import assigned_in, check_room, open_in, site_rows, site_weights, store
from fga_deap.problems.pmedian.terms import excess_of, room_left, terms_of

_VISITS = 48_000  # of a customer by the annealing, in one region
_VISITS_BETWEEN_POLLS = 2_000_000
_TWO_CENTRES = 0.3  # the share of regions in which a site can move far
_CANDIDATES = 8  # for each slot


def _least(values: np.ndarray, count: int) -> np.ndarray:
    """The places of the `count` least values, in order."""
    some = values.argpartition(min(count, len(values) - 1))[:count]
    return some[values[some].argsort(kind="stable")]


class _Search:
    """One individual's open `sites`, and the site that has `served` each customer."""

    def __init__(self, problem: PMedianData, row: np.ndarray, weights: np.ndarray) -> None:
        self.problem, self.terms, self.weights = problem, terms_of(problem), weights
        self.sites, self.served = open_in(row, problem), assigned_in(row, problem)
        self.lists, self.rng = built_neighbours(problem), numpy_generator()

    def strained(self) -> np.ndarray:
        """The customers of overloaded sites."""
        return np.flatnonzero(room_left(self.terms, self.served)[self.served] < 0)

    def improve_around(self, customer: int) -> None:
        """Anneal the sites nearest to a customer, and now and then some elsewhere with them."""
        rng = self.rng
        count = int(4 * 4 ** rng.random() ** 2)
        chosen = self._open_near(customer)[:count]
        if count < len(self.sites) and rng.random() < _TWO_CENTRES:
            elsewhere = self._open_near(rng.integers(len(self.served)))
            chosen = np.union1d(chosen[: count // 2 + 1], elsewhere[: count // 2])
        customers, region = self._region(chosen)
        state, scale = first_state(region, excess_of(self.terms, self.sites)), self._scale(region)
        sweeps = max(10, min(int(40 * 3 ** rng.random() ** 2), _VISITS_BETWEEN_POLLS // len(customers)))
        rounds = max(3, _VISITS // (sweeps * max(len(customers), 50)))
        step = max(1, _VISITS_BETWEEN_POLLS // (sweeps * len(customers)))
        for done in range(0, rounds, step):
            if not clock.out_of_time():
                anneal(region, self.terms, state, min(step, rounds - done), sweeps, scale, streams(1))
        held = region.sites[region.held]
        if (held[region.place] >= 0).all():
            self.served[customers] = held[region.place]
            self.sites = np.append(np.delete(self.sites, chosen), held[held >= 0])

    def _open_near(self, customer: Any) -> np.ndarray:
        distances = self.problem._places.between(np.full(len(self.sites), customer), self.sites)
        return np.where(self.sites == self.served[customer], -1, distances).argsort(kind="stable")

    def _region(self, chosen: np.ndarray) -> tuple[np.ndarray, Region]:
        """The customers of some slots, and their region. Where p is free it has an empty slot as well."""
        terms, held = self.terms, np.append(self.sites[chosen], np.full(int(self.terms.free), -1))
        slot_of = np.full(self.problem.n_sites, -1)
        slot_of[self.sites[chosen]] = np.arange(len(chosen))
        customers = np.flatnonzero(slot_of[self.served] >= 0)
        place = slot_of[self.served[customers]]
        candidates = np.append(held, self._closed_near(customers, place))
        costs, weights = np.empty((len(customers), len(candidates))), self.weights[candidates]
        cost_table(self.problem._metric, customers, candidates, costs)
        weights[: len(chosen)] /= 4
        weights[len(chosen) : len(held)] = weights.sum() / 5
        of_sites = candidates, terms.capacities[candidates], terms.opening[candidates], weights.cumsum()
        return customers, Region(costs, terms.loads[customers], *of_sites, np.arange(len(held)), place)

    def _closed_near(self, customers: np.ndarray, place: np.ndarray) -> np.ndarray:
        """Closed sites around each slot's nearest customer; near and promising ones are likelier."""
        places, count = self.problem._places, self.problem.n_sites
        wanted = np.full(count, count <= 8 * _CANDIDATES)
        if not wanted[0]:
            order = np.lexsort((places.between(customers, self.served[customers]), place))
            centres = customers[order[np.diff(place[order], prepend=-1) > 0]]
            length = max(2 * _CANDIDATES, 2 * count // len(self.sites))
            if self.lists:
                near = self.lists.sites[centres, :length]
            else:
                near = np.array([_least(places.row(centre), length) for centre in centres])
            keys = self.rng.random(near.shape) * np.arange(1, near.shape[1] + 1) ** 2 / self.weights[near]
            wanted[np.take_along_axis(near, keys.argsort()[:, :_CANDIDATES], 1)] = True
        wanted[self.sites] = False
        return np.flatnonzero(wanted)

    def _scale(self, region: Region) -> float:
        """What a customer loses, on average, by going to its second nearest slot."""
        two = np.sort(region.costs[:, region.held])[:, :2]
        usable = two[two[:, -1] < self.terms.fine]
        return float((usable[:, -1] - usable[:, 0]).mean() if len(usable) else 0) or 1e-6 * self.terms.fine


def _search_batch(genes: np.ndarray, problem: PMedianData, regions: int = 4, promise: Any = None) -> None:
    check_room(genes, problem)
    if problem.capacities is None:
        raise InputError("region_search is for problems with capacities; without them, use swap_search")
    rows, regions, weights = (
        site_rows(genes, problem),
        whole_number("regions", regions),
        site_weights(promise, problem),
    )
    for row in rows:
        mend_sites(problem, row)
        assign_strays(problem, row)
        search = _Search(problem, row, weights)
        for turn in range(3 * regions):
            strained = search.strained()
            if clock.out_of_time() or (turn >= regions and len(strained) == 0):
                break
            search.improve_around(search.rng.choice(strained if len(strained) else problem.n_customers))
        store(row, np.sort(search.sites), problem)
    genes[:] = rows


@with_batch(_search_batch)
def region_search(
    individual: Individual, problem: PMedianData, regions: int = 4, promise: Any = None
) -> tuple[Individual]:
    """Under capacities, solve so many `regions` of a few sites anew by annealing; overloaded ones first.

    Sites are tried in proportion to their `promise`. A region keeps its old state unless the new is better.
    """
    return rewrite(_search_batch, individual, problem, regions, promise)
