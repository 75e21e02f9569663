"""The data of a p-median problem."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from fga_deap.base import decimals
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.limits import MAX_CELLS, MAX_POINTS, check_size
from fga_deap.problems import inputs
from fga_deap.problems.inputs import called
from fga_deap.problems.pmedian import labelled
from fga_deap.problems.pmedian import metric as metrics
from fga_deap.problems.problem import Problem, checked_choice


class PMedianData(Problem):
    """All of a `PMedian` but its bound and its toolbox."""

    kind = "p-median"
    maximise = False
    points: np.ndarray | None = None
    rounding = "none"
    great_circle = False

    def __init__(
        self,
        distances: Any,
        p: int,
        demand: Any = None,
        *,
        names: Sequence[str] | None = None,
        customers: Sequence[str] | None = None,
        name: str = "",
    ) -> None:
        self.names = labelled.as_text(inputs.labels(distances, "columns") if names is None else names)
        self.customers = labelled.row_names(customers, distances)
        self._matrix = inputs.table(
            "distances",
            distances,
            lambda i, j: (
                f"the distance from {called('customer', i, self.customers)} "
                f"to {called('site', j, self.names)}"
            ),
        )
        self._complete(distances, self._matrix.shape[1], p, demand, name)

    @classmethod
    def from_points(
        cls,
        xy: Any,
        p: int,
        demand: Any = None,
        *,
        rounding: str = "none",
        great_circle: bool = False,
        names: Sequence[str] | None = None,
        name: str = "",
    ) -> Self:
        """A problem in which every point is a customer and a site.

        Distances are Euclidean; with `great_circle`, rows are (latitude, longitude) in degrees, unless
        a frame's headings say otherwise, and distances are kilometres. `rounding` is "none", "nearest",
        "floor" or "ceil".
        """
        if rounding not in metrics.ROUNDINGS:
            raise InputError(f"rounding must be one of {', '.join(metrics.ROUNDINGS)}, not {rounding!r}")
        self = cls.__new__(cls)
        xy = labelled.latitude_first(xy) if great_circle else xy
        self.names = self.customers = labelled.row_names(names, xy)
        self.rounding, self.great_circle = rounding, bool(great_circle)
        axes = ("latitude", "longitude") if great_circle else ("x", "y")

        def describe(point: int, axis: int) -> str:
            return f"the {axes[axis]} of {called('point', point, self.names)}"

        self.points = points = inputs.table("points", xy, describe, width=2, signed=True)
        check_size("points", len(points), MAX_POINTS)
        if great_circle and (outside := np.argwhere(np.abs(points) > (90, 360))).size:
            point, axis = outside[0]
            raise InputError(f"{describe(point, axis)} is not on the globe: {points[point, axis]}")
        self._complete(xy, len(points), p, demand, name)
        return self

    def _complete(self, table: Any, sites: int, p: int, demand: Any, name: str) -> None:
        customers = len(table)
        self.name, self.n_customers, self.n_sites = name, customers, sites
        self.names = inputs.checked_names("sites", self.names, sites)
        if self.customers is None and customers == sites:
            self.customers = self.names
        self.customers = inputs.checked_names("customers", self.customers, customers)
        self._p = whole_number("p", p, 1)
        if p > sites:
            raise InputError(f"p is {p}, but there are only {sites} sites")
        check_size("pairs of a median and a site", p * sites, MAX_CELLS)
        demand = labelled.demand_by_row(demand, table, self.customers)
        self.demand = inputs.vector(
            "demand",
            np.ones(customers, np.int64) if demand is None else demand,
            lambda i: f"the demand of {called('customer', i, self.customers)}",
        )
        if len(self.demand) != customers:
            raise InputError(f"there are {len(self.demand)} demands for {customers} customers")

    @property
    def p(self) -> int:
        """How many sites to open. It cannot be changed, as the bound and the neighbour lists are kept."""
        return self._p

    def __repr__(self) -> str:
        return f"<PMedian {self.name!r}: {self.n_customers} customers, {self.n_sites} sites, p = {self.p}>"

    @cached_property
    def _metric(self) -> metrics.Metric:
        if self.points is None:
            return metrics.from_matrix(self._matrix, self.demand)
        return metrics.from_points(self.points, self.demand, self.rounding, self.great_circle)

    @property
    def distances(self) -> np.ndarray:
        """The customers x sites matrix; for points it is built on each request."""
        if self.points is None:
            return self._matrix
        check_size("distances", self.n_sites**2, MAX_CELLS)
        matrix = np.empty((self.n_sites, self.n_sites))
        for site, row in enumerate(matrix):
            metrics.distances_to(self._metric, site, row)
        return matrix

    def assignment(self, solution: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
        """For each customer, the open site that serves it and the distance to that site."""
        sites = checked_choice("site", solution, self.n_sites)
        if len(sites) != self.p:
            raise InputError(f"the solution opens {len(sites)} sites, but p is {self.p}")
        if self.points is not None:
            return metrics.nearest_sites(self._metric, sites)
        nearest = sites[self._matrix[:, sites].argmin(axis=1)]
        return nearest, self._matrix[np.arange(self.n_customers), nearest]

    def value(self, solution: Sequence[int]) -> int | float:
        """The total demand-weighted distance; InputError unless the solution is p different sites."""
        distances = map(decimals.as_typed, self.assignment(solution)[1].tolist())
        demands = map(decimals.as_typed, self.demand.tolist())
        return decimals.plain(decimals.exact_sum(map(decimals.EXACT.multiply, distances, demands)))

    def _data(self) -> tuple[Any, ...]:
        places = self._matrix if self.points is None else self.points
        return places, self.points is None, self.rounding, self.great_circle, self.p, self.demand
