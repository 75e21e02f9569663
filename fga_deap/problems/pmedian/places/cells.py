"""Cutting a map into cells."""

from typing import NamedTuple

import numpy as np

_MOST_ROUNDS = 100


class Cells(NamedTuple):
    """Each cell's `weight`, its `centre`, the mean square `spread` along each axis, and its `radius`."""

    weight: np.ndarray
    centre: np.ndarray  # 3 x cells, as is the spread
    spread: np.ndarray
    radius: np.ndarray


def _moments(axes: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, ...]:
    weight = np.bincount(labels, weights)
    shares = weights / weight[labels]
    centre = np.array([np.bincount(labels, shares * axis) for axis in axes])
    squares = (axes - centre.take(labels, 1)) ** 2
    return weight, centre, np.array([np.bincount(labels, shares * axis) for axis in squares]), squares


def cells_of(axes: np.ndarray, weights: np.ndarray, labels: np.ndarray) -> Cells:
    """The cells that `labels` number, of points whose `weights` are above 0."""
    weight, centre, spread, squares = _moments(axes, weights, labels)
    np.maximum.at(farthest := np.zeros(len(weight)), labels, squares.sum(axis=0))
    return Cells(weight, centre, spread, np.sqrt(farthest))


def split(axes: np.ndarray, weights: np.ndarray, count: int, labels: np.ndarray | None = None) -> np.ndarray:
    """Each point's cell, of up to `count`. Heavy, wide cells are halved first, from `labels` on."""
    labels, points = (
        np.zeros(len(weights), np.int64) if labels is None else labels.copy(),
        np.arange(len(weights)),
    )
    if count >= len(weights):
        return points
    axes = axes[np.ptp(axes, axis=1) > 0] if np.ptp(axes, axis=1).any() else axes
    for _ in range(_MOST_ROUNDS):
        weight, centre, spread, _ = _moments(axes, weights, labels)
        widest = spread.argmax(axis=0)[labels]
        beyond = axes[widest, points] > centre[widest, labels]
        sizes, moving = np.bincount(labels), np.bincount(labels, beyond)
        error = weight * np.sqrt(spread.sum(axis=0)) * (moving > 0) * (moving < sizes)
        wanted = min(count - len(weight), int(np.count_nonzero(error > error.max() / 4)))
        if wanted <= 0:
            break
        halves = np.full(len(weight), -1)
        halves[np.argsort(-error, kind="stable")[:wanted]] = len(weight) + np.arange(wanted)
        labels = np.where(beyond & (halves[labels] >= 0), halves[labels], labels)
    return labels
