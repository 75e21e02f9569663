"""An answer: loads against capacities, the items in and out, or medians and their customers."""

import math
from collections.abc import Sequence

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.experiments.plots.canvas import COLOURS, GREY, Axes, label, prepared
from fga_deap.experiments.plots.fonts import fit_fonts, missing_letters_ignored
from fga_deap.formats.views import view_of
from fga_deap.formats.views.chart import label_places
from fga_deap.formats.wording import number
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

_MOST_BARS = 25
_MOST_NAMED_ITEMS = 60
_CROWDED = 2000  # more shapes would make a vector file slow to open
_LETTER = 8  # points


def plot_loads(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    """Each load as a share of its capacity; for a p-median without capacities, each site's demand."""
    usages = view_of(problem, result.solution).usages()
    if limited := any(usage.limit is not None for usage in usages):
        ax = prepared(ax, "Loads", "% of the capacity")
        lengths = [100 * usage.load / (usage.limit or math.inf) for usage in usages]
        ax.axvline(100, color=GREY, linestyle="--", linewidth=1)
        ax.set_xlim(min(0, *lengths), max(100, *lengths) + 4)
    else:
        ax = prepared(ax, "Demand served", "demand")
        lengths = [usage.load for usage in usages]
    if len(usages) > _MOST_BARS:
        edges = np.arange(len(usages) + 1) - 0.5
        ax.stairs(lengths, edges, orientation="horizontal", fill=True, color=COLOURS[0])
    else:
        bars = ax.barh(range(len(usages)), lengths, color=COLOURS[0])
        ax.set_yticks(range(len(usages)), [label(usage.name, 24) for usage in usages], fontsize="small")
        for bar, (_, load, limit) in zip(bars, usages, strict=True) if limited else ():
            text, wide = (
                f"{number(load)} of {'any' if limit is None else number(limit)}",
                bar.get_width() > 50,
            )
            place = 2 if wide else max(bar.get_width(), 0) + 2, bar.get_center()[1]
            ax.text(*place, text, va="center", fontsize="x-small", color="white" if wide else "black")
    ax.set_ylim(max(len(usages), 4) - 0.5, -0.5)
    fit_fonts(ax)
    return ax


def plot_items(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    """Each item's profit against the share of the limits that it takes, and whether it is chosen."""
    view = view_of(problem, result.solution)
    if (worth := view.worth()) is None:
        raise InputError(f"a {problem.kind} has no items")
    ax = prepared(ax, "Items", "% of the limits that it takes", "profit")
    xy, chosen = np.column_stack([100 * worth[0], worth[1]]), view.units > 0
    look = {"s": min(max(6000 / len(xy), 2), 36), "rasterized": len(xy) > _CROWDED, "linewidths": 0.8}
    ax.scatter(*xy[~chosen].T, facecolors="none", edgecolors=GREY, label="left out", **look)
    ax.scatter(*xy[chosen].T, c=COLOURS[0], label="chosen", **look)
    ax.margins(0.08)
    ax.legend(
        loc="lower right", bbox_to_anchor=(1, 1), ncols=2, frameon=False, fontsize="small", borderaxespad=0
    )
    if view.problem.names and len(xy) <= _MOST_NAMED_ITEMS:
        order = np.lexsort((-xy[:, 1], ~chosen))
        _name_points(
            ax,
            xy[order],
            [view.name(item) for item in order],
            np.where(chosen[order], "black", GREY).tolist(),
        )
    return ax


def plot_map(problem: Problem, result: Result, ax: Axes | None = None) -> Axes:
    """The open sites by name, each joined to its customers, whose areas show their demand."""
    if (chart := view_of(problem, result.solution).chart()) is None:
        raise InputError("a map needs a p-median problem that was made from points")
    ax = prepared(ax, "Sites and their customers", *chart.axes)
    from matplotlib.collections import LineCollection

    xy, crowded = chart.customers, len(chart.customers) > _CROWDED
    colours = np.take(COLOURS[:-1], chart.served, mode="wrap")
    spokes = list(np.stack([xy, chart.sites[chart.served]], axis=1))
    ax.add_collection(LineCollection(spokes, colors=colours, linewidths=0.6, alpha=0.5, rasterized=crowded))
    largest = min(max(4000 / len(xy), 1), 120 if np.ptp(chart.demand) else 20)
    areas = largest * (0.1 + 0.9 * chart.demand / (chart.demand.max() or 1))
    ax.scatter(*xy.T, s=areas, c=colours, linewidths=0, rasterized=crowded)
    size = min(max(1500 / len(chart.sites), 6), 45)
    if len(chart.candidates):
        ax.scatter(*chart.candidates.T, s=size / 2, marker="s", c="none", edgecolors=GREY, rasterized=crowded)
    ax.scatter(*chart.sites.T, s=size, marker="s", c="white", edgecolors="black", zorder=3)
    ax.margins(0.04)
    ax.set_aspect(chart.aspect, adjustable="datalim")
    _name_points(ax, chart.sites, chart.names, ["black"] * len(chart.names))
    return ax


def _name_points(ax: Axes, xy: np.ndarray, names: Sequence[str], colours: Sequence[str]) -> None:
    """Write each name that finds room, the earlier ones first."""
    figure, names = ax.get_figure(), [label(name, 24) for name in names]
    ax.autoscale_view()
    if engine := figure.get_layout_engine():  # so that the axes have their final size
        with missing_letters_ignored():
            engine.execute(figure)
    ax.apply_aspect()
    to_points = 72 / figure.dpi
    places = (ax.transData.transform(xy) - ax.bbox.min) * to_points
    box = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5}
    for at, across, up in label_places(places, names, _LETTER, ax.bbox.width * to_points):
        side = {
            "ha": "left" if across > 0 else "right",
            "va": "bottom" if up > 0 else "top",
            "color": colours[at],
        }
        offset = 0.6 * _LETTER * across, 0.2 * _LETTER * up
        text = ax.annotate(
            names[at], xy[at], offset, textcoords="offset points", size=_LETTER, bbox=box, **side
        )
        text.set_in_layout(False)
    fit_fonts(ax)
