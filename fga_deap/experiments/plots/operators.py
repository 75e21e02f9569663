"""Where `eaAdaptive` spent its evaluations, what they gained, and what its controller saw."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.experiments.plots.canvas import COLOURS, GREY, Axes, label, legend, prepared

_SPANS = 60


def plot_operators(logbook: Sequence[dict[str, Any]], ax: Axes | None = None) -> Axes:
    """A row an operator: bars for its share of the evaluations, lines for the signals behind that share."""
    if len(logbook) == 0 or "spent" not in logbook[0]:
        raise InputError("plot_operators needs a logbook of eaAdaptive")
    ax = prepared(ax, "Operators", "evaluations of children")
    marks = np.unique(np.linspace(0, len(logbook) - 1, _SPANS + 1).round().astype(int))
    spent, gains, gain, harm = (
        np.array([logbook[mark][key] for mark in marks], np.float64)
        for key in ("spent", "gains", "gain", "harm")
    )
    edges, last = spent.sum(axis=1), logbook[-1]
    widths, shown = np.diff(edges), np.flatnonzero(spent[-1]).tolist()
    for row, operator in enumerate(shown):
        floor, gained = len(shown) - 1 - row, np.diff(gains[:, operator]) > 0
        shares = 0.85 * np.diff(spent[:, operator]) / widths.clip(1)
        ax.bar(edges[:-1], shares, widths, floor, align="edge", color=np.where(gained, COLOURS[0], "#BBBBBB"))
        for signal, colour in (gain, COLOURS[2]), (harm, COLOURS[1]):
            if last["operators"][operator] != "merge":  # it acts whenever it can
                ax.plot(edges, floor + 0.85 * signal[:, operator], color=colour, linewidth=0.7)
    ax.plot(edges, [-1 + 0.85 * logbook[mark]["stall"] for mark in marks], color=GREY, linewidth=1.2)

    names = [
        f"{label(last['operators'][one])}\ngains: {last['gains'][one]:,}, sum {last['gained'][one]:.4g}"
        for one in shown
    ]
    ax.set_yticks(np.arange(len(shown) - 1, -2, -1) + 0.42, [*names, "stall"], fontsize="x-small")
    ax.hlines(range(-1, len(shown)), 0, max(1, edges[-1]), color="#DDDDDD", linewidth=0.5, zorder=0)
    ax.set(xlim=(0, max(1, edges[-1])), ylim=(-1, len(shown)))
    key = (
        ("share", "#BBBBBB", 5),
        ("with a gain", COLOURS[0], 5),
        ("gain", COLOURS[2], 1),
        ("harm", COLOURS[1], 1),
    )
    for name, colour, width in key:
        ax.plot([], [], color=colour, linewidth=width, label=name)
    legend(ax, columns=4)
    return ax
