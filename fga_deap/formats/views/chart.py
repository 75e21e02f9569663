"""What a map shows, whether matplotlib draws it or a page."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fga_deap.formats.wording import columns_wide

# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MOST_LABELS = 200


class Chart(NamedTuple):
    """`served` gives each customer's position in the open `sites`. A unit of y is `aspect` units of x."""

    customers: np.ndarray
    demand: np.ndarray
    served: np.ndarray
    sites: np.ndarray
    names: list[str]
    candidates: np.ndarray
    aspect: float
    axes: tuple[str, str]

    def shape(self) -> float:
        """The height of the map over its width, within reason."""
        width, height = np.ptp(np.concatenate([self.customers, self.sites, self.candidates]), axis=0)
        return float(np.clip(height * self.aspect / width, 0.45, 1.7)) if width else 1.0


def projected(points: np.ndarray) -> tuple[np.ndarray, float]:
    """Longitude and latitude, in one piece across the date line, and the aspect that keeps shapes true."""
    latitude, longitude = points.T
    longitude = min((longitude + 180) % 360 - 180, longitude % 360, key=lambda x: round(np.ptp(x), 6))
    return np.column_stack([longitude, latitude]), 1 / max(math.cos(math.radians(latitude.mean())), 0.1)


def label_places(
    xy: np.ndarray, names: Sequence[str], size: float, width: float
) -> Iterator[tuple[int, int, int]]:
    """Each point whose name finds room beside it, and on which side: 1 or -1 along each axis.

    `size` is the height of a letter and `width` that of the map, in the units of `xy`.
    """
    taken = [(x - size / 2, x + size / 2, y - size / 2, y + size / 2) for x, y in xy[:_MOST_LABELS]]
    for at, (x, y) in enumerate(xy[:_MOST_LABELS]):
        length = 0.58 * size * columns_wide(names[at])
        sides = [side for side in (1, -1) if 0 < x + side * (size + length) < width] or [1]
        for across, up in ((across, up) for across in sides for up in (1, -1)):
            left, right = sorted((x + across * 0.6 * size, x + across * (0.6 * size + length)))
            low, high = sorted((y + up * 0.2 * size, y + up * 1.3 * size))
            if not any(left < b and a < right and low < d and c < high for a, b, c, d in taken):
                taken.append((left, right, low, high))
                yield at, across, up
                break
