"""`problem.toolbox()` under rules: a first feasible string, with whose help every other can be repaired."""

from deap.base import Toolbox

from fga_deap.base.errors import NoAnswer
from fga_deap.base.rng import seeded
from fga_deap.problems.knapsack.ruled.coding import Coding
from fga_deap.problems.knapsack.ruled.swaps import swap_moves
from fga_deap.problems.knapsack.ruled.toolbox import coding_toolbox, measure, rounded_lp
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import optimise

_TRIES = 8
_SECONDS = 60  # for HiGHS, where our own searches fail


def anchored_toolbox(coding: Coding) -> Toolbox:
    """The toolbox of a coding. Raises Infeasible, or NoAnswer if no feasible string is found."""
    with seeded(0):
        for attempt in range(_TRIES):
            genes = rounded_lp.batch(1 + attempt, coding, doubt=0.25 * attempt / _TRIES)  # type: ignore[attr-defined]
            if attempt and measure(genes, coding)[1].all():
                swap_moves.batch(genes, coding, steps=200 * 2**attempt)  # type: ignore[attr-defined]
            for anchor in genes[measure(genes, coding)[1] == 0]:
                return coding_toolbox(coding, anchor)
    outcome = optimise(coding.model, seconds=_SECONDS, first=True)
    if outcome.x is not None:
        return coding_toolbox(coding, coding.pieces.genes(outcome.x))
    raise infeasible(coding.model) if outcome.proved else NoAnswer("found no choice that keeps every rule")
