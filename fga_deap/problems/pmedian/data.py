"""The data of a p-median problem, and the exact check of an answer."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.limits import MAX_CELLS, check_size
from fga_deap.problems import inputs
from fga_deap.problems.inputs import called
from fga_deap.problems.pmedian.places import labelled, matrices
from fga_deap.problems.pmedian.places.few import places_at
from fga_deap.problems.pmedian.places.geometry import ROUNDINGS
from fga_deap.problems.pmedian.places.metric import Metric
from fga_deap.problems.pmedian.places.points import checked_points
from fga_deap.problems.problem import Problem
from fga_deap.problems.rules.rulebook import Rulebook
from fga_deap.problems.rules.statements import Rule

_ANY_FINITE = 1e300


class PMedianData(Problem):
    """The checked data of a `PMedian`."""

    kind = "p-median"
    maximise = False
    points: np.ndarray | None = None
    site_points: np.ndarray | None = None
    rounding = "none"
    great_circle = False

    def __init__(
        self,
        distances: Any,
        p: int | None,
        demand: Any = None,
        rules: Iterable[Rule] = (),
        opening_costs: Any = None,
        capacities: Any = None,
        loads: Any = None,
        max_distance: float | None = None,
        *,
        names: Sequence[str] | None = None,
        customers: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        self.name = name
        self.names = labelled.as_text(inputs.labels(distances, "columns") if names is None else names)
        self.customers = labelled.row_names(customers, distances)
        self._places = matrices.checked_matrix(
            distances, lambda i, j: f"the distance from {self._customer(i)} to {self._site(j)}"
        )
        if self.customers is None and len(set(self._places.shape)) == 1:
            self.customers = self.names
        self._set_customers(distances, demand, loads, max_distance)
        self._set_sites(labelled.columns_of(distances), p, rules, opening_costs, capacities)

    @classmethod
    def from_points(
        cls,
        xy: Any,
        p: int | None,
        demand: Any = None,
        rules: Iterable[Rule] = (),
        opening_costs: Any = None,
        capacities: Any = None,
        loads: Any = None,
        max_distance: float | None = None,
        *,
        sites: Any = None,
        rounding: str = "none",
        great_circle: bool = False,
        names: Sequence[str] | None = None,
        customers: Sequence[str] | None = None,
        name: str = "",
    ) -> Self:
        """A problem whose customers are at `xy`. So are the sites, unless `sites` gives their coordinates.

        Distances are Euclidean; with `great_circle`, rows are (latitude, longitude) in degrees, unless
        a frame's headings say otherwise, and distances are kilometres. `rounding` is "none", "nearest",
        "floor" or "ceil".
        """
        if rounding not in ROUNDINGS:
            raise InputError(f"rounding must be one of {', '.join(ROUNDINGS)}, not {rounding!r}")
        self = cls.__new__(cls)
        self.name, self.rounding, self.great_circle = name, rounding, bool(great_circle)
        if great_circle:
            xy, sites = labelled.latitude_first(xy), labelled.latitude_first(sites)
        candidates = xy if sites is None else labelled.columns_like(sites, xy)
        self.names = labelled.row_names(names, candidates)
        self.customers = (
            self.names if sites is None and customers is None else labelled.row_names(customers, xy)
        )
        self.points = checked_points("points", "point", xy, self.customers, great_circle)
        if sites is not None:
            self.site_points = checked_points("sites", "site", candidates, self.names, great_circle)
        self._places = places_at(self.points, self.site_points, rounding, self.great_circle)
        self._set_customers(xy, demand, loads, max_distance)
        self._set_sites(candidates, p, rules, opening_costs, capacities)
        return self

    def _set_customers(self, table: Any, demand: Any, loads: Any, max_distance: Any) -> None:
        self.n_customers, self.n_sites = count, _ = self._places.shape
        self.names = inputs.checked_names("sites", self.names, self.n_sites)
        self.customers = inputs.checked_names("customers", self.customers, count)
        demand = np.ones(count, np.int64) if demand is None else demand
        self.demand = _figures("demand", "demand", demand, table, "customer", self.customers, count)
        self.loads = self.demand
        if loads is not None:
            loads = loads if labelled.is_several(loads) else [loads] * count
            self.loads = _figures("loads", "load", loads, table, "customer", self.customers, count)
        if max_distance is not None and (
            isinstance(max_distance, bool)
            or not isinstance(max_distance, Real)
            or not float(max_distance) >= 0
        ):
            raise InputError(f"max_distance must be a number of at least 0, not {max_distance!r}")
        self.max_distance: float | None = None
        if max_distance is not None and max_distance < math.inf:
            self.max_distance = decimals.plain(decimals.as_typed(float(str(max_distance))))

    def _set_sites(self, table: Any, p: int | None, rules: Any, opening_costs: Any, capacities: Any) -> None:
        count = self.n_sites

        def of_sites(what: str, one: str, values: Any, unlimited: bool = False) -> np.ndarray | None:
            if values is None:
                return None
            values = values if labelled.is_several(values) else [values] * count
            return _figures(what, one, values, table, "site", self.names, count, unlimited)

        self.opening_costs = of_sites("opening_costs", "opening cost", opening_costs)
        self.capacities = of_sites("capacities", "capacity", capacities, unlimited=True)
        if capacities is None and self.loads is not self.demand:
            raise InputError("loads count against the sites' capacities, but there are no capacities")
        if p is None and opening_costs is None:
            raise InputError("p must be a whole number of at least 1; it may be None only with opening_costs")
        self._p = p = None if p is None else whole_number("p", p, 1)
        if p and p > count:
            raise InputError(f"p is {p}, but there are only {count} sites")
        check_size("pairs of a median and a site", (p or 1) * count, MAX_CELLS)
        self.rulebook = Rulebook(rules, count, self.names, "site")

    def _customer(self, index: int) -> str:
        return called("customer", index, self.customers)

    def _site(self, index: int) -> str:
        return called("site", index, self.names)

    @property
    def p(self) -> int | None:
        """How many sites to open, or None if that is free. It cannot be changed, as the bound is kept."""
        return self._p

    @property
    def distances(self) -> np.ndarray:
        """The customers x sites matrix; for points or a sparse matrix it is built on each request."""
        return self._places.matrix()

    def __repr__(self) -> str:
        return f"<PMedian {self.name!r}: {self.n_customers} customers, {self.n_sites} sites, p = {self.p}>"

    def sizes(self) -> dict[str, int]:
        """The customers and the sites, and p unless it is free."""
        return {"customers": self.n_customers, "sites": self.n_sites} | ({"p": self.p} if self.p else {})

    def extras(self) -> tuple[str, ...]:
        """What it has beyond the paper's problem, apart from rules."""
        used = {
            key: getattr(self, key) is not None for key in ("opening_costs", "capacities", "max_distance")
        }
        used |= {"a free p": self.p is None, "infinite distances": self._places.partial}
        return tuple(key for key in used if used[key])

    def fields(self) -> dict[str, Any]:
        """The data by the constructor's keywords, apart from the rules."""
        same = self.customers == self.names and self.site_points is None
        return {
            "p": self.p,
            "names": self.names,
            "customers": None if same else self.customers,
            "rounding": None if self.rounding == "none" else self.rounding,
            "great_circle": self.great_circle or None,
            "points": self.points,
            "sites": self.site_points,
            "distances": self.distances if self.points is None else None,
            "demand": None if (self.demand == 1).all() else self.demand,
            "opening_costs": self.opening_costs,
            "capacities": self.capacities,
            "loads": None if self.loads is self.demand else self.loads,
            "max_distance": self.max_distance,
        }

    @abstractmethod
    def assignment(self, solution: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """For each customer, the open site that serves it and the distance to that site."""

    @property
    def _limit(self) -> float:
        """The longest distance that may be used."""
        return _ANY_FINITE if self.max_distance is None else min(float(self.max_distance), _ANY_FINITE)

    @cached_property
    def _metric(self) -> Metric:
        """Under rules, `too_far` is the fine for each fault: twice what any answer can cost."""
        metric = self._places.metric._replace(demand=self.demand.astype(np.float64))
        if not self.ruled:
            return metric
        dearest = metric.demand.sum() * min(self._limit, self._places.longest())
        dearest += 0 if self.opening_costs is None else self.opening_costs.sum(dtype=np.float64)
        return metric._replace(limit=self._limit, too_far=2 * float(dearest) or 1.0)

    def _data(self) -> tuple[Any, ...]:
        places, others = self._places.data()
        added = {
            "opening_costs": self.opening_costs,
            "capacities": self.capacities,
            "loads": None if self.capacities is None else self.loads,
            "max_distance": self.max_distance,
        }
        used = [part for pair in (others | added).items() if pair[1] is not None for part in pair]
        return places, self.points is None, self.rounding, self.great_circle, self.p, self.demand, *used


def _figures(
    what: str, one: str, values: Any, table: Any, noun: str, names: Any, count: int, unlimited: bool = False
) -> np.ndarray:
    """A number for each of a table's rows; `inf` only if they may be `unlimited`."""
    values = labelled.by_row(what, values, table, names, count)
    values, infinite = matrices.without_infinity(values) if unlimited else (values, None)
    figures = inputs.vector(what, values, lambda index: f"the {one} of {called(noun, index, names)}")
    if len(figures) != count:
        raise InputError(
            f"there are {len(figures)} {what if what.endswith('s') else what + 's'} for {count} {noun}s"
        )
    if infinite is not None:
        figures = np.where(infinite, np.inf, figures)
        figures.flags.writeable = False
    return figures
