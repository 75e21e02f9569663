"""Distances and costs for kernels: read from a matrix, or worked out from coordinates on demand."""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.problems.pmedian.places.geometry import arc, rounded, straight

MATRIX, SPARSE, PLANE, SPHERE = range(4)


class Metric(NamedTuple):
    """Distances between customers and sites. Beyond `limit`, a customer costs `too_far` whatever its demand.

    `by_site` is sites x customers for a MATRIX. For SPARSE it is one row, in which the distances to a site
    begin at its place in `starts`, and are those of the `listed` customers. Otherwise `by_site` and
    `by_customer` are three rows of coordinates.
    """

    form: int
    sites: int
    by_site: np.ndarray
    by_customer: np.ndarray = np.empty((0, 0))
    starts: np.ndarray = np.empty(0, np.int64)
    listed: np.ndarray = np.empty(0, np.int32)
    scale: float = 1.0  # coordinates to a unit of distance
    wide: bool = False  # whether their squares may be too long for a float
    rounding: int = 0  # an index into ROUNDINGS
    demand: np.ndarray = np.empty(0)
    limit: float = np.inf
    too_far: float = np.inf


@inlined_kernel
def _square(axes: np.ndarray, point: int, x: float, y: float, z: float) -> float:
    return (axes[0, point] - x) ** 2 + (axes[1, point] - y) ** 2 + (axes[2, point] - z) ** 2


@bare_kernel
def _from_squares(metric: Metric, out: np.ndarray) -> None:
    """Turn squares of straight lines into distances. It keeps their order, so the least can go first."""
    if metric.form == SPHERE:
        for point in range(len(out)):
            out[point] = arc(out[point])
    elif metric.wide:
        for point in range(len(out)):
            out[point] = straight(out[point], metric.scale, True)
    elif metric.scale == 1:
        for point in range(len(out)):
            out[point] = np.sqrt(out[point])
    else:
        for point in range(len(out)):
            out[point] = np.sqrt(out[point]) / metric.scale
    if metric.rounding:
        for point in range(len(out)):
            out[point] = rounded(out[point], metric.rounding)


@inlined_kernel
def distance_between(metric: Metric, customer: int, site: int) -> float:
    axes = metric.by_site
    if metric.form == MATRIX:
        return axes[site, customer]
    if metric.form == SPARSE:
        low, high = metric.starts[site], metric.starts[site + 1]
        while low < high:
            middle = (low + high) // 2
            if metric.listed[middle] == customer:
                return axes[0, middle]
            low, high = (middle + 1, high) if metric.listed[middle] < customer else (low, middle)
        return np.inf
    square = _square(metric.by_customer, customer, axes[0, site], axes[1, site], axes[2, site])
    distance = arc(square) if metric.form == SPHERE else straight(square, metric.scale, metric.wide)
    return rounded(distance, metric.rounding) if metric.rounding else distance


@bare_kernel
def least_distances(metric: Metric, sites: np.ndarray, out: np.ndarray) -> None:
    """Each customer's plain distance to the nearest of `sites`."""
    axes = metric.by_site
    for customer in range(len(out)):
        out[customer] = np.inf
    for site in sites:
        if metric.form == MATRIX:
            for customer in range(len(out)):
                out[customer] = min(out[customer], axes[site, customer])
        elif metric.form == SPARSE:
            for entry in range(metric.starts[site], metric.starts[site + 1]):
                out[metric.listed[entry]] = min(out[metric.listed[entry]], axes[0, entry])
        else:
            x, y, z = axes[0, site], axes[1, site], axes[2, site]
            for customer in range(len(out)):
                out[customer] = min(out[customer], _square(metric.by_customer, customer, x, y, z))
    if metric.form >= PLANE:
        _from_squares(metric, out)


@bare_kernel
def distances_from(metric: Metric, customer: int, out: np.ndarray) -> None:
    """A customer's plain distance to each site."""
    if metric.form == MATRIX:
        for site in range(len(out)):
            out[site] = metric.by_site[site, customer]
    elif metric.form == SPARSE:
        for site in range(len(out)):
            out[site] = distance_between(metric, customer, site)
    else:
        x, y, z = (
            metric.by_customer[0, customer],
            metric.by_customer[1, customer],
            metric.by_customer[2, customer],
        )
        for site in range(len(out)):
            out[site] = _square(metric.by_site, site, x, y, z)
        _from_squares(metric, out)


@inlined_kernel
def cost_between(metric: Metric, customer: int, site: int) -> float:
    distance = distance_between(metric, customer, site)
    return distance * metric.demand[customer] if distance <= metric.limit else metric.too_far


@bare_kernel
def least_costs(metric: Metric, sites: np.ndarray, out: np.ndarray) -> None:
    """What it costs to serve each customer from the nearest of `sites`."""
    demand, limit, too_far = metric.demand, metric.limit, metric.too_far
    least_distances(metric, sites, out)
    for customer in range(len(out)):
        cost = out[customer] * demand[customer]
        out[customer] = cost if out[customer] <= limit else too_far


@bare_kernel
def costs_from(metric: Metric, customer: int, out: np.ndarray) -> None:
    """What it costs to serve `customer` from each site."""
    distances_from(metric, customer, out)
    demand = metric.demand[customer]
    for site in range(len(out)):
        out[site] = out[site] * demand if out[site] <= metric.limit else metric.too_far


@bare_kernel
def cost_table(metric: Metric, customers: np.ndarray, sites: np.ndarray, out: np.ndarray) -> None:
    """What each of `customers` costs at each of `sites`; site -1 is too far for all."""
    for row, customer in enumerate(customers):
        for column, site in enumerate(sites):
            out[row, column] = cost_between(metric, customer, site) if site >= 0 else metric.too_far


@bare_kernel
def pair_distances(metric: Metric, customers: np.ndarray, sites: np.ndarray, out: np.ndarray) -> None:
    for pair in range(len(out)):
        out[pair] = distance_between(metric, customers[pair], sites[pair])


@bare_kernel
def nearest_points(metric: Metric, sites: np.ndarray, nearest: np.ndarray, squares: np.ndarray) -> None:
    """For coordinates: each customer's `nearest` of `sites`. The `squares` begin as infinite."""
    axes = metric.by_site
    for site in sites:
        x, y, z = axes[0, site], axes[1, site], axes[2, site]
        for customer in range(len(nearest)):
            square = _square(metric.by_customer, customer, x, y, z)
            nearest[customer] = site if square < squares[customer] else nearest[customer]
            squares[customer] = min(square, squares[customer])
