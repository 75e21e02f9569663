"""Distances from coordinates, to the same last bit on every CPU.

Only the operations that IEEE 754 defines exactly are used: the sines of NumPy and of the C library vary
with the instruction set.
"""

import math

import numpy as np

from fga_deap.base.bare import inlined_kernel

EARTH_RADIUS_KM = 6371.0088
ROUNDINGS = ("none", "nearest", "floor", "ceil")
_DIGITS = 15

# Taylor series in the square of the argument, highest power first.
_SINE = [(-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(10))]
_COSINE = [(-1) ** k / math.factorial(2 * k) for k in reversed(range(10))]
_ARCSINE = np.array([math.comb(2 * k, k) / (4**k * (2 * k + 1)) for k in reversed(range(24))])


def on_the_plane(points: np.ndarray, rounded: bool) -> tuple[np.ndarray, float]:
    """3 x points coordinates in units of their last decimal place, and how many of those make one.

    So the distance from (0.1, 0.2) to (0.7, 1) is 1, and not a hair less. Coordinates of more than 15 digits
    stay as they are, unless distances are `rounded`: there 0.1 + 0.2 counts as 0.3.
    """
    axes, largest = np.zeros((3, len(points))), int(np.abs(points).max())
    axes[:2] = points.T
    if (most := _DIGITS - len(str(largest))) < 1:
        return axes, 1.0
    typed = np.rint(axes * 10**most) / 10**most if rounded else axes
    for scale in (float(10**places) for places in range(most + 1)):
        if ((units := np.rint(typed * scale)) / scale == typed).all():
            return units, scale
    return axes, 1.0


def on_the_globe(points: np.ndarray) -> np.ndarray:
    """3 x points unit vectors, from rows of latitude and longitude in degrees."""
    quarters = np.rint(points.T / 90)
    angle = (points.T - 90 * quarters) * (math.pi / 180)
    sine, cosine = angle * np.polyval(_SINE, angle * angle), np.polyval(_COSINE, angle * angle)
    turned, turns = [sine, cosine, -sine, -cosine], quarters.astype(np.int64)
    (up, east), (out, ahead) = np.choose(turns % 4, turned), np.choose((turns + 1) % 4, turned)
    return np.array([out * ahead, out * east, up])


@inlined_kernel
def straight(square: float, scale: float, rounded_squares: bool) -> float:
    root = np.sqrt(square)
    if rounded_squares:  # which must not spoil a root that is whole
        whole = np.rint(root)
        root = whole if (square >= 2.0**53) & (abs(root - whole) <= root * 2.0**-52) else root
    return root if scale == 1 else root / scale


@inlined_kernel
def arcsine(sine: float) -> float:
    """Of a number from 0 to 0.5."""
    power = sine * sine
    fourth = (power * power) * (power * power)
    a = b = c = d = 0.0  # four sums that need not wait for each other
    for term in range(0, len(_ARCSINE), 4):
        a, b = a * fourth + _ARCSINE[term], b * fourth + _ARCSINE[term + 1]
        c, d = c * fourth + _ARCSINE[term + 2], d * fourth + _ARCSINE[term + 3]
    return sine * (((a * power + b) * power + c) * power + d)


@inlined_kernel
def arc(square: float) -> float:
    """The kilometres between two unit vectors, from the square of their chord."""
    half = min(1.0, np.sqrt(square) / 2)
    angle = arcsine(half if half <= 0.5 else np.sqrt((1 - half) / 2))
    return 2 * EARTH_RADIUS_KM * (angle if half <= 0.5 else math.pi / 2 - 2 * angle)


@inlined_kernel
def rounded(distance: float, rounding: int) -> float:
    return np.ceil(distance) if rounding == 3 else np.floor(distance + (0.5 if rounding == 1 else 0.0))
