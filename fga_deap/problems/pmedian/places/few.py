"""Small maps, whose distances NumPy works out, so that a problem can be stated and checked uncompiled."""

import math
from functools import cached_property

import numpy as np

from fga_deap.problems.pmedian.places import geometry
from fga_deap.problems.pmedian.places.points import Points

_MOST_PAIRS = 10_000


class FewPoints(Points):
    """Its distances are those of the kernels, to the last bit."""

    @cached_property
    def _squares(self) -> np.ndarray:
        x, y, z = (self.metric.by_customer[:, :, None] - self.metric.by_site[:, None]) ** 2
        return x + y + z

    @cached_property
    def _distances(self) -> np.ndarray:
        metric, roots = self.metric, np.sqrt(self._squares)
        if self.great_circle:
            half = np.minimum(1.0, roots / 2)
            arcsine = getattr(geometry.arcsine, "py_func", geometry.arcsine)
            angle = arcsine(np.where(half <= 0.5, half, np.sqrt((1 - half) / 2)))
            distances = 2 * geometry.EARTH_RADIUS_KM * np.where(half <= 0.5, angle, math.pi / 2 - 2 * angle)
        else:
            whole = np.rint(roots)
            spoilt = metric.wide & (self._squares >= 2.0**53) & (abs(roots - whole) <= roots * 2.0**-52)
            distances = np.where(spoilt, whole, roots) / metric.scale
        if self.rounding == "ceil":
            return np.ceil(distances)
        return np.floor(distances + 0.5 * (self.rounding == "nearest")) if self.whole else distances

    def matrix(self) -> np.ndarray:
        return self._distances.copy()

    def between(self, customers: np.ndarray, sites: np.ndarray) -> np.ndarray:
        return self._distances[customers, sites]

    def row(self, customer: int) -> np.ndarray:
        return self._distances[customer].copy()

    def nearest(self, sites: np.ndarray) -> np.ndarray:
        return sites[self._squares[:, sites].argmin(axis=1)]


def places_at(customers: np.ndarray, sites: np.ndarray | None, rounding: str, great_circle: bool) -> Points:
    """The form that suits so many points."""
    few = len(customers) * len(customers if sites is None else sites) <= _MOST_PAIRS
    return (FewPoints if few else Points)(customers, sites, rounding, great_circle)
