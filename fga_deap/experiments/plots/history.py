"""A run generation by generation, from a `Result` or the logbook of a loop."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from fga_deap.experiments.plots.canvas import COLOURS, GREY, Axes, label, legend, prepared
from fga_deap.formats.account import gap_of
from fga_deap.result import Result

History = Result | Sequence[dict[str, Any]]

_POINTS = 250
_ROLES = {"crossover": COLOURS[0], "mutation": COLOURS[1]}


def series(run: History, key: str) -> tuple[list[int], list[Any]]:
    """The generations whose records have `key`, and its values."""
    records = [record for record in _records(run) if _is_set(record.get(key))]
    return [record["gen"] for record in records], [record[key] for record in records]


def plot_convergence(run: History, ax: Axes | None = None) -> Axes:
    """The best fitness so far; for a `Result`, against its bound."""
    ax = _by_generation(ax, "Best so far")
    generations, best = series(run, "best")
    ax.plot(
        generations, best, color=COLOURS[0], drawstyle="steps-post", marker="o", markevery=[-1] * bool(best)
    )
    ax.ticklabel_format(axis="y", useOffset=False)
    if isinstance(run, Result) and gap_of(run):
        ax.axhline(run.bound, color=GREY, linestyle="--", linewidth=1, label="bound")
        ax.autoscale_view()
        margin = 1e-5 * abs(
            run.bound
        )  # or a bound's rounding error would fill the panel, and look like a gap
        ax.set_ylim(min(ax.get_ylim()[0], run.bound - margin), max(ax.get_ylim()[1], run.bound + margin))
        legend(ax)
    return ax


def plot_diversity(run: History, ax: Axes | None = None) -> Axes:
    """The controller's inputs. In a long run each point is the mean of several generations."""
    ax = _by_generation(ax, "Diversity")
    for key, colour in zip(("t1", "t2", "t3"), COLOURS, strict=False):
        ax.plot(*_smoothed(run, key), color=colour, linewidth=1.2, label=key.upper())
    ax.set_ylim(-0.03, 1.03)
    legend(ax)
    return ax


def plot_rates(run: History, ax: Axes | None = None) -> Axes:
    """The crossover rate on the left scale, and the mutation rate on the right."""
    ax = _by_generation(ax, "Rates")
    twin = ax.twinx()
    twin.spines["top"].set_visible(False)
    for axes, key, unit, colour in (ax, "pc", "couple", COLOURS[0]), (twin, "pm", "gene", COLOURS[1]):
        generations, rates = _smoothed(run, key)
        axes.plot(generations, rates, color=colour, linewidth=1.2)
        axes.set_ylabel(f"{key}, a {unit}", color=colour)
        # With room above it, pm does not lie on top of pc, which follows much the same rules.
        axes.set_ylim(0, 1.03 if key == "pc" else 2.5 * max(rates, default=0) or 1)
    return ax


def plot_choices(run: History, ax: Axes | None = None) -> Axes:
    """Which crossover and mutation were in use when; darker is more often."""
    ax = _by_generation(ax, "Operators chosen")
    from matplotlib.colors import LinearSegmentedColormap

    operators = _operators(run)
    for row, (role, name) in enumerate(operators):
        generations, names = series(run, role)
        span = 0.5, generations[-1] + 0.5
        total, edges = np.histogram(generations, min(len(generations), _POINTS // 4), span)
        used = np.histogram(generations, edges, weights=[float(other == name) for other in names])[0]
        shades = LinearSegmentedColormap.from_list(role, ["white", _ROLES[role]])
        ax.pcolormesh(edges, [row - 0.4, row + 0.4], [used / total.clip(1)], cmap=shades, vmin=0, vmax=1)
    _name_rows(ax, operators)
    return ax


def plot_improvements(run: History, ax: Axes | None = None) -> Axes:
    """The share of children that beat both parents, in the recorded generations that used each operator."""
    ax = prepared(ax, "Children better than both parents", "% of the children")
    ax.locator_params(axis="x", nbins=5)
    improved: Counter[tuple[str, str]] = Counter()
    children: Counter[tuple[str, str]] = Counter()
    for record in _records(run):
        for role in _ROLES:
            if record.get(role) and record.get("children"):
                improved[role, record[role]] += record["improved"]
                children[role, record[role]] += record["children"]
    operators = sorted(children)
    shares = [100 * improved[operator] / children[operator] for operator in operators]
    bars = ax.barh(range(len(operators)), shares, color=[_ROLES[role] for role, _ in operators])
    ax.bar_label(
        bars, [f"of {children[operator]:,}" for operator in operators], padding=3, fontsize="x-small"
    )
    ax.set_xlim(0, 1.3 * max(shares, default=0) or 1)
    _name_rows(ax, operators)
    return ax


def _records(run: History) -> Sequence[dict[str, Any]]:
    return run.logbook if isinstance(run, Result) else run


def _is_set(value: Any) -> bool:
    return value is not None and not (isinstance(value, float) and math.isnan(value))


def _smoothed(run: History, key: str) -> list[list[float]]:
    return [
        [part.mean() for part in np.array_split(values, min(len(values), _POINTS))] if values else []
        for values in series(run, key)
    ]


def _operators(run: History) -> list[tuple[str, str]]:
    return [(role, name) for role in _ROLES for name in sorted(set(series(run, role)[1]))]


def _by_generation(ax: Axes | None, title: str) -> Axes:
    ax = prepared(ax, title, "generation")
    ax.locator_params(axis="x", nbins=5, integer=True, min_n_ticks=1)
    return ax


def _name_rows(ax: Axes, operators: Sequence[tuple[str, str]]) -> None:
    ax.set_yticks(range(len(operators)), [label(name) for _, name in operators], fontsize="small")
    ax.set_ylim(max(len(operators), 4) - 0.5, -0.5)
