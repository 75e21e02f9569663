"""One programme, stated in PuLP and solved by HiGHS within the run's time."""

import math
import threading
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.rules.system import System

_POLL_SECONDS = 0.02
_PATIENCE_SECONDS = 0.2  # for HiGHS to notice that it should stop


class Answer(NamedTuple):
    """The best `x` found, a `bound` on the gain, an LP's `prices`, and whether the search was `complete`."""

    x: np.ndarray | None = None
    bound: float = math.inf
    prices: np.ndarray | None = None
    complete: bool = False


def maximise(
    gains: np.ndarray,
    system: System,
    most: np.ndarray,
    whole: np.ndarray | None = None,
    start: np.ndarray | None = None,
    **options: Any,
) -> Answer:
    """The greatest `gains . x` for x in 0..`most`; an LP unless some are `whole`. `options` go to HiGHS."""
    highs = _stated(gains, system, most, whole)
    if highs is None:
        return Answer()
    options = {"output_flag": False, "threads": 1, "time_limit": min(clock.remaining(), 1e9)} | options
    for option, value in options.items():
        highs.setOptionValue(option, value)  # an older HiGHS ignores those that it does not know
    if start is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(np.float64))
    found: list[np.ndarray] = []
    highs.cbMipImprovingSolution.subscribe(lambda event: found.append(np.array(event.data_out.mip_solution)))
    if not _run(highs, whole is not None):
        return Answer(found[-1] if found else None)
    status, info, solution = highs.getModelStatus().name, highs.getInfo(), highs.getSolution()
    if status in ("kInfeasible", "kUnboundedOrInfeasible"):
        return Answer(bound=-math.inf, complete=True)
    if status == "kTimeLimit":
        clock.state.cut_short = True
    x = np.array(solution.col_value) if solution.value_valid else None
    if whole is None:
        prices = -np.nan_to_num(np.array(solution.row_dual)) if solution.dual_valid else None
        return Answer(x, prices=prices, complete=status == "kOptimal")
    sound = status in ("kOptimal", "kTimeLimit", "kSolutionLimit", "kInterrupt", "kIterationLimit")
    bound = -info.mip_dual_bound if sound and math.isfinite(info.mip_dual_bound) else math.inf
    return Answer(x if info.primal_solution_status == 2 else None, bound, None, status == "kOptimal")


def _stated(gains: np.ndarray, system: System, most: np.ndarray, whole: np.ndarray | None) -> Any:
    """HiGHS with the programme loaded, or None if time ran out first."""
    with clock.paused():
        import pulp

    # As a minimisation, because PuLP 3 and 4 give a maximisation's duals opposite signs.
    programme = pulp.LpProblem("model", pulp.LpMinimize)
    kinds = np.where(False if whole is None else whole, "Integer", np.full(len(gains), "Continuous")).tolist()
    variables = []
    for column, (top, kind) in enumerate(zip(most.tolist(), kinds, strict=True)):
        variables.append(programme.add_variable(f"x{column:09}", 0, top, kind))  # PuLP orders them by name
        if column % 4096 == 0 and clock.out_of_time():
            return None
    linear = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    # No gain is zero, for PuLP would leave out a variable that appears nowhere.
    programme += linear(list(zip(variables, np.where(gains == 0, 1.0, -gains).tolist(), strict=True)))
    terms = list(
        zip(map(variables.__getitem__, system.columns.tolist()), system.values.tolist(), strict=True)
    )
    starts = np.searchsorted(system.owners, np.arange(len(system.limits) + 1)).tolist()
    for (first, end), limit, equal in zip(
        pairwise(starts), system.limits.tolist(), system.equal.tolist(), strict=True
    ):
        row = linear(terms[first:end])
        programme += row == limit if equal else row <= limit
        if clock.out_of_time():
            return None
    solver = pulp.HiGHS(msg=False)
    if hasattr(solver, "createAndConfigureSolver"):  # PuLP 4 does this as it builds
        solver.createAndConfigureSolver(programme)
    solver.buildSolverModel(programme)
    highs = programme.solverModel
    highs.changeColsCost(len(gains), np.arange(len(gains), dtype=np.int32), -gains)
    return highs


def _run(highs: Any, branching: bool) -> bool:
    """Whether HiGHS has ended. It can be deaf for seconds, so its thread may be left to wind down."""
    stop = threading.Event()
    listeners = [highs.cbMipInterrupt] if branching else [highs.cbSimplexInterrupt, highs.cbIpmInterrupt]
    for listener in listeners:
        listener.subscribe(lambda event: event.interrupt() if stop.is_set() else None)
    thread = threading.Thread(target=highs.run, name="HiGHS")
    thread.start()
    try:
        while thread.is_alive() and not clock.out_of_time():
            thread.join(_POLL_SECONDS)
    finally:
        stop.set()
        thread.join(_PATIENCE_SECONDS)
    return not thread.is_alive()
