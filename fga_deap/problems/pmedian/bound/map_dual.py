"""The Lagrangian function of a large map, without neighbour lists: one price for all the customers of a cell.

Distance is convex, so a customer's is at least the tangent at its cell's centre. What a site earns from the
cell is then bounded by the cell's weight, spread and radius alone (Scarf 1958). Capacities and a maximum
distance are left out, which only lowers the bound.
"""

from typing import NamedTuple

import numpy as np

from fga_deap.base.bare import bare_kernel, inlined_kernel
from fga_deap.problems.pmedian.bound.dual import Dual
from fga_deap.problems.pmedian.data import PMedianData
from fga_deap.problems.pmedian.places.cells import cells_of
from fga_deap.problems.pmedian.places.geometry import EARTH_RADIUS_KM
from fga_deap.problems.pmedian.places.points import tree_of

_TILE = 32
_ROUNDED_OFF = {"none": 0.0, "nearest": 0.5, "floor": 1.0, "ceil": 0.0}


class Tiles(NamedTuple):
    """Points in runs of `size`, with a ball around each run."""

    axes: np.ndarray
    size: int
    centre: np.ndarray
    radius: np.ndarray


class Crowds(NamedTuple):
    """Cells of customers, in the coordinates' lengths. A chord c spans at least c + `bend` c^3."""

    weight: np.ndarray
    variance: np.ndarray  # along any line, at most
    radius: np.ndarray
    bend: float


def _tiles(axes: np.ndarray, size: int) -> Tiles:
    balls = cells_of(axes, np.ones(axes.shape[1]), np.arange(axes.shape[1]) // size)
    return Tiles(np.ascontiguousarray(axes), size, balls.centre, balls.radius * (1 + 1e-9))


@inlined_kernel
def _margin(axes: np.ndarray, site: int, x: float, y: float, z: float, price: float, bend: float) -> float:
    square = (axes[0, site] - x) ** 2 + (axes[1, site] - y) ** 2 + (axes[2, site] - z) ** 2
    return price - np.sqrt(square) * (1 + bend * square)


@bare_kernel
def _offer(
    cells: Tiles,
    crowds: Crowds,
    sites: Tiles,
    reach: np.ndarray,
    out: np.ndarray,
    slopes: bool,
    near: np.ndarray,
) -> np.int64:
    """Add to `out` what each site earns, or take from it the `slopes` of that by each cell's price."""
    work, bend = np.int64(0), crowds.bend
    for group in range(len(cells.radius)):
        first, last = group * cells.size, min(len(reach), (group + 1) * cells.size)
        farthest, count = 0.0, 0
        for cell in range(first, last):
            farthest = max(farthest, reach[cell] + crowds.radius[cell])
        farthest += cells.radius[group]
        x, y, z = cells.centre[0, group], cells.centre[1, group], cells.centre[2, group]
        for tile in range(np.uint64(len(sites.radius))):
            square = (sites.centre[0, tile] - x) ** 2 + (sites.centre[1, tile] - y) ** 2
            near[count] = tile
            count += square + (sites.centre[2, tile] - z) ** 2 < (farthest + sites.radius[tile]) ** 2
        work += len(sites.radius) + 2 * count * (last - first)
        for cell in range(first, last):
            x, y, z = cells.axes[0, cell], cells.axes[1, cell], cells.axes[2, cell]
            price, weight = reach[cell], crowds.weight[cell]
            steepest = 1 + 3 * bend * (price + crowds.radius[cell]) ** 2
            radius, variance = crowds.radius[cell] * steepest, crowds.variance[cell] * steepest**2
            for index in range(count):
                tile = near[index]
                square = (sites.centre[0, tile] - x) ** 2 + (sites.centre[1, tile] - y) ** 2
                if (
                    square + (sites.centre[2, tile] - z) ** 2
                    >= (price + crowds.radius[cell] + sites.radius[tile]) ** 2
                ):
                    continue
                start = np.uint64(tile * sites.size)
                stop = np.uint64(min(sites.axes.shape[1], (tile + 1) * sites.size))
                work += sites.size * (1 + (radius > 0))
                if slopes:
                    margin = _margin(sites.axes, start, x, y, z, price, bend)
                    rate = (1 + margin / np.sqrt(margin**2 + variance)) / 2
                    out[cell] -= (margin > 0) if abs(margin) >= radius else rate
                elif radius == 0:
                    for site in range(start, stop):
                        out[site] += weight * max(0.0, _margin(sites.axes, site, x, y, z, price, bend))
                else:
                    for site in range(start, stop):
                        margin = _margin(sites.axes, site, x, y, z, price, bend)
                        blurred = (margin + np.sqrt(margin**2 + variance)) / 2
                        out[site] += weight * min(blurred, max(0.0, margin, (margin + radius) / 2))
    return work


class MapDual(Dual):
    """A `Dual` whose customers are the cells that `labels` number, of the `counted` customers.

    Sites that are neighbours in `site_order` should lie close together.
    """

    def __init__(
        self, problem: PMedianData, counted: np.ndarray, labels: np.ndarray, site_order: np.ndarray
    ) -> None:
        metric = problem._metric
        axes, demand = metric.by_customer[:, counted], metric.demand[counted]
        weight, centre, spread, radius = cells_of(axes, demand, labels)
        super().__init__(problem, len(weight))
        offsets = axes - centre[:, labels]
        skew = [np.bincount(labels, demand * offsets[a] * offsets[a - 1]) / weight for a in range(3)]
        variance = (spread + np.abs(skew) + np.abs(np.roll(skew, -1, 0))).max(axis=0)  # Gershgorin's circles
        self.order = order = tree_of(centre).indices
        self.site_order = site_order
        self.length = EARTH_RADIUS_KM if problem.great_circle else 1 / metric.scale
        self.lost = _ROUNDED_OFF[problem.rounding] + 1e-14 * self.length * np.abs(axes).max()
        variance = np.minimum(variance, spread.sum(axis=0))[order]
        self.crowds = Crowds(weight[order], variance, radius[order], problem.great_circle / 24)
        self.cells, self.sites = (
            _tiles(centre[:, order], _TILE),
            _tiles(metric.by_site[:, self.site_order], _TILE),
        )

    def by_cell(self, labels: np.ndarray, figures: np.ndarray) -> np.ndarray:
        """The sums of the customers' figures, in the order of the prices."""
        return np.bincount(labels, figures)[self.order]

    def _serve(
        self, offers: np.ndarray, dues: np.ndarray, slope: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        reach, near = (
            (offers / self.crowds.weight + self.lost) / self.length,
            np.empty(len(dues) + 1, np.int64),
        )
        by_tile, earnings = np.zeros((2, len(dues)))
        self.work += _offer(self.cells, self.crowds, self.sites, reach, by_tile, False, near)
        earnings[self.site_order] = by_tile * self.length
        opened = self._best(earnings - dues)
        axes = self.metric.by_site.take(opened, 1)
        self.work += _offer(
            self.cells, self.crowds, Tiles(axes, 1, axes, np.zeros(len(opened))), reach, slope, True, near
        )
        return earnings, opened
