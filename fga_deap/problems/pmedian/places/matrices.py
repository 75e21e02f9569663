"""Distances given as a matrix, dense or sparse."""

from functools import cached_property
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_CELLS, MAX_POINTS, check_size
from fga_deap.problems import inputs
from fga_deap.problems.pmedian.places import metric as metrics
from fga_deap.problems.pmedian.places.forms import Finder, Pairs, Places
from fga_deap.problems.pmedian.places.metric import Metric

_DENSE_UP_TO = 4_000_000  # cells of a sparse matrix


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
