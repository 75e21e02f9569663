"""Several plots in one file. These leave pyplot alone, so they need no display."""

import os
from functools import partial

from fga_deap.experiments.experiment import Experiment
from fga_deap.experiments.plots import history
from fga_deap.experiments.plots.benchmark import plot_comparison, plot_progress
from fga_deap.experiments.plots.canvas import check_plot, label, save
from fga_deap.experiments.plots.solution import plot_items, plot_loads, plot_map
from fga_deap.formats.account import gap_of
from fga_deap.formats.views import view_of
from fga_deap.formats.wording import number
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

# Each panel, and the keys of which one must take so many values in the logbook for it to show anything.
_PANELS = (
    (history.plot_convergence, ["best"], 2),
    (history.plot_diversity, ["t1", "t2", "t3"], 2),
    (history.plot_rates, ["pc", "pm"], 2),
    (history.plot_choices, ["crossover", "mutation"], 2),
    (history.plot_improvements, ["improved"], 2),
)


def save_sheet(path: str | os.PathLike[str], problem: Problem, result: Result) -> None:
    """Save the answer, and as much of the run's story as its logbook holds, as PNG, SVG or PDF."""
    check_plot(path)
    from matplotlib.figure import Figure

    panels = [
        partial(plot, result)
        for plot, keys, least in _PANELS
        if any(len(set(history.series(result, key)[1])) >= least for key in keys)
    ]
    view = view_of(problem, result.solution)
    chart = view.chart()
    if not chart or len(panels) % 2 or any(usage.limit for usage in view.usages()):
        panels.append(partial(plot_loads, problem, result))
    # The answer's own picture stands at the right, at full height; a map is as wide as its shape asks.
    picture = plot_map if chart else plot_items if view.worth() else None
    rows = 2 if len(panels) > (1 if picture else 3) else 1
    columns = -(-len(panels) // rows)
    height = min(6.6, 11 * chart.shape()) if chart else 3.1 * rows + 1.4 * (rows == 1 and bool(picture))
    widths = [4.2] * columns + ([0.7 + (height - 0.7) / chart.shape()] if chart else [5.8] * bool(picture))
    figure = Figure((max(sum(widths), 4.8), 0.6 + height), layout="constrained")
    grid = figure.add_gridspec(rows, len(widths), width_ratios=widths)
    for index, panel in enumerate(panels):
        panel(ax=figure.add_subplot(grid[divmod(index, columns)]))
    gap, joint = gap_of(result), "\n" if sum(widths) < 9 else " "
    figure.suptitle(
        f"{label(result.algorithm)} on {label(result.instance or result.problem)}, seed {result.seed}:{joint}"
        f"value {number(result.value)}, {f'gap to the bound {gap}' if gap else 'no useful bound yet'}"
    )
    if picture:
        picture(problem, result, figure.add_subplot(grid[:, -1]))
    save(figure, path)


def save_comparison(path: str | os.PathLike[str], experiment: Experiment) -> None:
    """Save a benchmark's final gaps and its convergence as PNG, SVG or PDF."""
    check_plot(path)
    from matplotlib.figure import Figure

    figure = Figure((11, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    plot_comparison(experiment, left)
    plot_progress(experiment, right)
    save(figure, path)
