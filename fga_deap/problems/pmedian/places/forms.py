"""The three forms in which distances are given: a matrix, a sparse matrix, and coordinates."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_CELLS, MAX_POINTS, check_size
from fga_deap.problems import inputs
from fga_deap.problems.pmedian.places import geometry
from fga_deap.problems.pmedian.places import metric as metrics
from fga_deap.problems.pmedian.places.metric import Metric

Pairs = tuple[np.ndarray, np.ndarray, np.ndarray]  # customers in rising order, sites, and their distances
Finder = Callable[[int, int], np.ndarray]
_DENSE_UP_TO = 4_000_000  # cells of a sparse matrix


class Places(ABC):
    """Checked distances. They are `whole` numbers or not, and `partial` if some are infinite."""

    shape: tuple[int, int]
    whole: bool
    partial = False

    @property
    @abstractmethod
    def metric(self) -> Metric:
        """The form that kernels read, as yet without demand."""

    @abstractmethod
    def matrix(self) -> np.ndarray:
        """Customers x sites."""

    @abstractmethod
    def nearest(self, sites: np.ndarray) -> np.ndarray:
        """Each customer's nearest of `sites`; the first of equals."""

    @abstractmethod
    def finder(self, length: int) -> Finder:
        """A function from a range of customers to so many of their nearest sites, in order."""

    @abstractmethod
    def longest(self) -> float:
        """No finite distance is longer."""

    @abstractmethod
    def data(self) -> tuple[Any, dict[str, Any]]:
        """For a fingerprint: the main array, and others that may be None."""

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The distance from each of `customers` to its site."""
        out = np.empty(len(sites))
        metrics.pair_distances(self.metric, customers.astype(np.int64), sites.astype(np.int64), out)
        return out

    def row(self, customer: int) -> np.ndarray:
        """A customer's distance to each site."""
        metrics.distances_from(self.metric, int(customer), out := np.empty(self.shape[1]))
        return out

    def most_in_reach(self) -> int:
        """No customer has more sites at a finite distance."""
        return self.shape[1]

    def shortest(self) -> np.ndarray:
        """Each customer's distance to the nearest of all sites."""
        return self.between(np.arange(self.shape[0]), self.nearest(np.arange(self.shape[1])))

    def count(self, limit: float) -> int:
        """About how many `pairs` there are."""
        sample = range(0, self.shape[0], max(1, self.shape[0] // 50))
        return (
            sum(int((self.row(customer) <= limit).sum()) for customer in sample)
            * self.shape[0]
            // len(sample)
        )

    def pairs(self, limit: float) -> Pairs:
        """All that are no farther apart than `limit`."""
        near = [np.flatnonzero(self.row(customer) <= limit) for customer in range(self.shape[0])]
        customers, sites = np.arange(len(near)).repeat(list(map(len, near))), np.concatenate(near)
        return customers, sites, self.between(customers, sites)


class Matrix(Places):
    """Infinite distances are kept apart from the others, which may be too long for a float."""

    def __init__(self, finite: np.ndarray, barred: np.ndarray | None) -> None:
        self.finite, self.barred, self.partial = finite, barred, barred is not None
        self.shape, self.whole = (len(finite), finite.shape[1]), finite.dtype.kind == "i"

    @cached_property
    def metric(self) -> Metric:
        return Metric(metrics.MATRIX, self.shape[1], np.array(self.matrix().T, np.float64, order="C"))

    def matrix(self) -> np.ndarray:
        return self.finite if self.barred is None else np.where(self.barred, np.inf, self.finite)

    def nearest(self, sites: np.ndarray) -> np.ndarray:
        columns = self.finite[:, sites]
        if self.barred is not None:
            columns[self.barred[:, sites]] = np.iinfo(np.int64).max
        return sites[columns.argmin(axis=1)]

    def finder(self, length: int) -> Finder:
        by_site = self.metric.by_site
        return lambda start, stop: np.ascontiguousarray(by_site[:, start:stop].T).argsort(kind="stable")[
            :, :length
        ]

    def longest(self) -> float:
        return float(self.finite.max())

    def data(self) -> tuple[Any, dict[str, Any]]:
        if self.barred is None:
            return self.finite, {}
        return self.finite[~self.barred], {"shape": self.shape, "cells": np.flatnonzero(~self.barred)}

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        distances = self.finite[customers, sites]
        if self.barred is not None and (barred := self.barred[customers, sites]).any():
            return np.where(barred, np.inf, distances)
        return distances

    def row(self, customer: int) -> np.ndarray:
        return self.between(np.full(self.shape[1], customer), np.arange(self.shape[1]))


class SparseMatrix(Places):
    """Absent entries are infinite."""

    partial = True

    def __init__(self, by_customer: Any) -> None:
        self.by_customer, self.shape = by_customer, by_customer.shape
        self.whole = by_customer.dtype.kind == "i"

    @cached_property
    def metric(self) -> Metric:
        by_site = self.by_customer.tocsc()
        starts, listed = by_site.indptr.astype(np.int64), by_site.indices.astype(np.int32)
        distances = by_site.data.astype(np.float64)[None]
        return Metric(metrics.SPARSE, self.shape[1], distances, starts=starts, listed=listed)

    def matrix(self) -> np.ndarray:
        check_size("distances", self.shape[0] * self.shape[1], MAX_CELLS)
        matrix, (customers, sites, distances) = np.full(self.shape, np.inf), self.pairs(np.inf)
        matrix[customers, sites] = distances
        return matrix

    def nearest(self, sites: np.ndarray) -> np.ndarray:
        part, nearest = self.by_customer[:, sites].tocoo(), np.full(self.shape[0], len(sites))
        np.minimum.at(least := np.full(self.shape[0], np.inf), part.row, distances := part.data.astype(float))
        ties = distances == least[part.row]
        np.minimum.at(nearest, part.row[ties], part.col[ties].astype(np.int64))
        return sites[nearest % len(sites)]

    def finder(self, length: int) -> Finder:
        def find(start: int, stop: int) -> np.ndarray:
            entries, count = self.by_customer[start:stop].tocoo(), self.shape[1]
            # A short row is filled up with absent sites, other ones for each customer.
            customers = np.append(entries.row, np.arange(stop - start).repeat(length))
            sites = np.append(entries.col, np.arange(start * length, stop * length) % count)
            first = np.unique(customers * count + sites, return_index=True)[1]
            distances = np.append(entries.data, np.full((stop - start) * length, np.inf))
            order = first[np.lexsort((distances[first], customers[first]))]
            return sites[order][
                np.searchsorted(customers[order], range(stop - start))[:, None] + np.arange(length)
            ]

        return find

    def most_in_reach(self) -> int:
        return int(np.diff(self.by_customer.indptr).max())

    def longest(self) -> float:
        return float(self.by_customer.data.max(initial=0))

    def data(self) -> tuple[Any, dict[str, Any]]:
        customers, sites, distances = self.pairs(np.inf)
        return distances, {"shape": self.shape, "cells": customers * self.shape[1] + sites}

    def row(self, customer: int) -> np.ndarray:
        row, entries = (
            np.full(self.shape[1], np.inf),
            slice(*self.by_customer.indptr[customer : customer + 2]),
        )
        row[self.by_customer.indices[entries]] = self.by_customer.data[entries]
        return row

    def pairs(self, limit: float) -> Pairs:
        entries = self.by_customer.tocoo()
        near = entries.data <= limit
        return entries.row[near].astype(np.int64), entries.col[near].astype(np.int64), entries.data[near]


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


def checked_matrix(distances: Any, describe: inputs.Describe) -> Places:
    """The places of a table, or of a SciPy sparse matrix."""
    if hasattr(distances, "tocsr"):
        sparse = _checked_sparse(distances, describe)
        if sparse.shape[0] * sparse.shape[1] > _DENSE_UP_TO:
            return sparse
        distances = sparse.matrix()
    distances, barred = without_infinity(distances)
    return Matrix(inputs.table("distances", distances, describe), barred)


def without_infinity(values: Any) -> tuple[Any, np.ndarray | None]:
    """The numbers with 0 for `inf`, and where that was, if anywhere. Faults are left for the next check."""
    try:
        infinite = np.asarray(values) == np.inf
    except (TypeError, ValueError):
        return values, None
    if not infinite.any():
        return values, None
    values = values.to_numpy() if hasattr(values, "to_numpy") else values
    finite = values.copy() if isinstance(values, np.ndarray) else np.array(values, object)
    finite[infinite] = 0
    return finite.tolist() if finite.dtype == object else finite, infinite


def _checked_sparse(distances: Any, describe: inputs.Describe) -> SparseMatrix:
    from scipy.sparse import csr_array

    if distances.ndim != 2 or 0 in distances.shape:
        raise InputError("distances must have a row for each customer and a column for each site")
    check_size("customers or sites", max(distances.shape), 10 * MAX_POINTS)
    entries = distances.tocoo()
    customers, sites, values = (
        part[entries.data != np.inf] for part in (entries.row, entries.col, entries.data)
    )
    if len(values):
        values = inputs.vector("distances", values, lambda entry: describe(customers[entry], sites[entry]))
    by_customer = csr_array((values, (customers, sites)), entries.shape)
    if by_customer.nnz < len(values):  # SciPy has added them up
        cells, counts = np.unique(np.column_stack((customers, sites)), axis=0, return_counts=True)
        raise InputError(f"{describe(*cells[counts.argmax()])} is given twice")
    return SparseMatrix(by_customer)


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
