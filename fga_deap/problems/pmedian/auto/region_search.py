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
from fga_deap.problems.pmedian.neighbours import neighbours_of
from fga_deap.problems.pmedian.places.metric import cost_table
from fga_deap.problems.pmedian.repair import assign_strays, mend_sites
from fga_deap.problems.pmedian.sites import assigned_in, check_room, open_in, site_rows, site_weights, store
from fga_deap.problems.pmedian.terms import excess_of, terms_of

T = dict(  # noqa: C408
    heat=0.3,
    price=0.5,
    up=1.3,
    down=0.97,
    kick=0.8,
    local=0.5,
    site=1.0,
    sweeps=40,
    rounds=8,
    lo=4,
    hi=9,
    cand=8,
    two=0.3,
    size=10,
    regions=0.2,
    patience=200,
    radius=0.05,
)
_VISITS_BETWEEN_POLLS = 1_000_000


class _Search:
    """One individual's open `sites`, and the site that has `served` each customer."""

    def __init__(self, problem: PMedianData, row: np.ndarray, weights: np.ndarray) -> None:
        self.problem, self.terms, self.weights, self.rng = (
            problem,
            terms_of(problem),
            weights,
            numpy_generator(),
        )
        self.sites, self.served, self.lists = (
            open_in(row, problem),
            assigned_in(row, problem),
            neighbours_of(problem),
        )

    def strained(self) -> np.ndarray:
        """The customers of overloaded sites."""
        room = self.terms.capacities.copy()
        np.subtract.at(room, self.served, self.terms.loads)
        return np.flatnonzero(room[self.served] < 0)

    def improve_around(self, customer: int) -> None:
        """Anneal the sites nearest to a customer, and now and then some elsewhere with them."""
        problem, terms, sites, rng = self.problem, self.terms, self.sites, self.rng
        count = int(rng.integers(T["lo"], T["hi"]))
        chosen = self._open_near(customer)[:count]
        if count < len(sites) and rng.random() < T["two"]:
            chosen = np.union1d(
                chosen[: count // 2 + 1], self._open_near(rng.integers(len(self.served)))[: count // 2]
            )
        slot_of = np.full(problem.n_sites, -1)
        slot_of[sites[chosen]] = np.arange(len(chosen))
        customers = np.flatnonzero(slot_of[self.served] >= 0)
        if len(customers) == 0:
            return
        place, held = slot_of[self.served[customers]], np.arange(len(chosen) + terms.free)
        candidates = np.concatenate(
            (sites[chosen], np.full(int(terms.free), -1), self._closed_near(customers, place))
        )
        costs = np.empty((len(customers), len(candidates)))
        cost_table(problem._metric, customers, candidates, costs)
        weights = self.weights[candidates]
        weights[: len(chosen)] /= 4
        if terms.free:
            weights[len(chosen)] = weights.sum() / 5
        region = Region(
            *(
                costs,
                terms.loads[customers],
                candidates,
                terms.capacities[candidates],
                terms.opening[candidates],
            ),
            *(
                weights.cumsum(),
                held,
                place,
                np.array([T[k] for k in ("heat", "price", "up", "down", "kick", "local", "site")], float),
            ),
        )
        state, scale = first_state(region, excess_of(terms, sites)), self._scale(costs[:, : len(chosen)])
        rounds = max(1, min(T["rounds"], _VISITS_BETWEEN_POLLS // (T["sweeps"] * len(customers))))
        anneal(region, terms, state, rounds, T["sweeps"], scale, streams(1))
        if (candidates[held[place]] >= 0).all():
            self.served[customers] = candidates[held[place]]
            self.sites = np.append(np.delete(sites, chosen), candidates[held][candidates[held] >= 0])

    def _open_near(self, customer: Any) -> np.ndarray:
        distances = self.problem._places.between(np.full(len(self.sites), customer), self.sites)
        return np.where(self.sites == self.served[customer], -1, distances).argsort(kind="stable")

    def _closed_near(self, customers: np.ndarray, place: np.ndarray) -> np.ndarray:
        """Closed sites around each slot's nearest customer; near and promising ones are likelier."""
        problem, wanted = self.problem, T["cand"]
        if problem.n_sites <= 8 * wanted:
            return np.delete(np.arange(problem.n_sites), self.sites)
        order = np.lexsort((problem._places.between(customers, self.served[customers]), place))
        centres = customers[order[np.unique(place[order], return_index=True)[1]]]
        length = max(2 * wanted, 2 * problem.n_sites // len(self.sites))
        if self.lists:
            near = self.lists.sites[centres, :length]
        else:
            near = np.array(
                [problem._places.row(centre).argsort(kind="stable")[:length] for centre in centres]
            )
        keys = self.rng.random(near.shape) * np.arange(1, near.shape[1] + 1) ** 2 / self.weights[near]
        return np.setdiff1d(np.take_along_axis(near, keys.argsort()[:, :wanted], 1), self.sites)

    def _scale(self, costs: np.ndarray) -> float:
        """What a customer loses, on average, by going to its second nearest slot."""
        two = np.sort(costs)[:, :2]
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
