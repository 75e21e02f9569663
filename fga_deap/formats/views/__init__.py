"""How each kind of problem shows an answer. The summary, the files and the plots all ask here."""

from collections.abc import Callable, Sequence
from typing import Any

from fga_deap.formats.views.knapsack import KnapsackView
from fga_deap.formats.views.multiple_knapsack import MultipleKnapsackView
from fga_deap.formats.views.pmedian import PMedianView
from fga_deap.formats.views.view import View
from fga_deap.problems.problem import Problem

_VIEWS: dict[str, Callable[..., View]] = {
    "knapsack": KnapsackView,
    "multiple-knapsack": MultipleKnapsackView,
    "p-median": PMedianView,
}


def view_of(problem: Problem, solution: Sequence[Any]) -> View:
    """The view of one solution."""
    return _VIEWS[problem.kind](problem, solution)
