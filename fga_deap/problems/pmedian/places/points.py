"""Distances given by coordinates."""

from functools import cached_property
from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_CELLS, MAX_POINTS, check_size
from fga_deap.problems import inputs
from fga_deap.problems.pmedian.places import geometry
from fga_deap.problems.pmedian.places import metric as metrics
from fga_deap.problems.pmedian.places.forms import Finder, Places
from fga_deap.problems.pmedian.places.metric import Metric


class Points(Places):
    """The coordinates of the `customers`, who are also the sites unless there are `sites`."""

    def __init__(
        self, customers: np.ndarray, sites: np.ndarray | None, rounding: str, great_circle: bool
    ) -> None:
        self.customers, self.sites, self.rounding, self.great_circle = (
            customers,
            sites,
            rounding,
            great_circle,
        )
        self.shape = len(customers), len(customers if sites is None else sites)
        self.whole = rounding != "none"

    @cached_property
    def metric(self) -> Metric:
        points = self.customers if self.sites is None else np.concatenate((self.customers, self.sites))
        form = metrics.SPHERE if self.great_circle else metrics.PLANE
        axes, scale = (
            (geometry.on_the_globe(points), 1.0)
            if self.great_circle
            else geometry.on_the_plane(points, self.whole)
        )
        customers, sites = (part.copy() for part in (axes[:, : self.shape[0]], axes[:, -self.shape[1] :]))
        rounding = geometry.ROUNDINGS.index(self.rounding)
        return Metric(
            form,
            self.shape[1],
            sites,
            customers,
            scale=scale,
            wide=bool(np.ptp(axes, axis=1).max() > 2**26),
            rounding=rounding,
        )

    def matrix(self) -> np.ndarray:
        check_size("distances", self.shape[0] * self.shape[1], MAX_CELLS)
        matrix = np.empty(self.shape)
        for customer, row in enumerate(matrix):
            metrics.distances_from(self.metric, customer, row)
        return matrix

    def nearest(self, sites: np.ndarray) -> np.ndarray:
        nearest = np.zeros(self.shape[0], np.int64)
        metrics.nearest_points(self.metric, sites, nearest, np.full(len(nearest), np.inf))
        return nearest

    def shortest(self) -> np.ndarray:
        if self.sites is None:
            return np.zeros(self.shape[0])
        return self.between(np.arange(self.shape[0]), self.finder(1)(0, self.shape[0])[:, 0])

    def finder(self, length: int) -> Finder:
        axes = 3 if self.great_circle else 2
        tree, customers = tree_of(self.metric.by_site[:axes]), self.metric.by_customer[:axes].T
        return lambda start, stop: tree.query(customers[start:stop], length)[1].reshape(-1, length)

    def longest(self) -> float:
        metric = self.metric
        across = np.ptp(np.hstack((metric.by_site, metric.by_customer)), axis=1).sum() / metric.scale
        return float(across) * (2 * geometry.EARTH_RADIUS_KM if self.great_circle else 1) + self.whole

    def data(self) -> tuple[Any, dict[str, Any]]:
        return self.customers, {"sites": self.sites}


def tree_of(axes: np.ndarray) -> Any:
    """SciPy's k-d tree of points that come as a row an axis."""
    with clock.paused():
        from scipy.spatial import KDTree
    return KDTree(axes.T, leafsize=32)


def checked_points(what: str, noun: str, xy: Any, names: Any, great_circle: bool) -> np.ndarray:
    """Rows of two coordinates."""
    axes = ("latitude", "longitude") if great_circle else ("x", "y")

    def describe(point: int, axis: int) -> str:
        return f"the {axes[axis]} of {inputs.called(noun, point, names)}"

    points = inputs.table(what, xy, describe, width=2, signed=True)
    check_size(what, len(points), MAX_POINTS)
    if great_circle and (outside := np.argwhere(np.abs(points) > (90, 360))).size:
        point, axis = outside[0]
        raise InputError(f"{describe(point, axis)} is not on the globe: {points[point, axis]}")
    return points
