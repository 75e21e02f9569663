"""Pictures of a run and of a benchmark. They need matplotlib, which the extra `plot` installs.

Each `plot_` function draws on `ax`, or on a new pyplot figure, and returns the axes.
"""

from fga_deap.experiments.plots.benchmark import plot_comparison, plot_progress
from fga_deap.experiments.plots.canvas import check_plot
from fga_deap.experiments.plots.history import (
    plot_choices,
    plot_convergence,
    plot_diversity,
    plot_improvements,
    plot_rates,
)
from fga_deap.experiments.plots.operators import plot_operators
from fga_deap.experiments.plots.sheets import save_comparison, save_sheet
from fga_deap.experiments.plots.solution import plot_items, plot_loads, plot_map

__all__ = [
    "check_plot",
    "plot_choices",
    "plot_comparison",
    "plot_convergence",
    "plot_diversity",
    "plot_improvements",
    "plot_items",
    "plot_loads",
    "plot_map",
    "plot_operators",
    "plot_progress",
    "plot_rates",
    "save_comparison",
    "save_sheet",
]
