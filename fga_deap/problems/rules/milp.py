"""A model, or a part of one, solved exactly. HiGHS proposes, and the exact check of the rows decides."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fga_deap.base import clock
from fga_deap.problems.rules import highs
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.system import System

_ATTEMPTS = 40  # answers that only HiGHS's tolerances let through, before we stay clear of the limits
_FINEST = 2**36  # whole gains that add up to more are not told apart to the unit

# On a part, with a good answer in hand, HiGHS's own heuristics and restarts cost more than they find.
ON_A_PART: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
}


class Outcome(NamedTuple):
    """The best `x` known, which keeps every row, and a `bound` on the value within the ranges searched.

    If `proved`, nothing there is better; with no `x`, nothing there is feasible.
    """

    x: np.ndarray | None
    bound: float
    proved: bool


def optimise(
    model: Model,
    start: np.ndarray | None = None,
    low: np.ndarray | None = None,
    high: np.ndarray | None = None,
    nodes: int | None = None,
    seconds: float = math.inf,
    first: bool = False,
    attempts: int = _ATTEMPTS,
    **options: Any,
) -> Outcome:
    """The best x from `low` to `high`, or with `first` any feasible one; no worse than a feasible `start`.

    A limit on `nodes` gives the same outcome on every run, as one on `seconds` cannot. `options` are HiGHS's.
    """
    width, sign = len(model), 1 if model.maximise else -1
    low = np.zeros(width, np.int64) if low is None else np.asarray(low, np.int64)
    high = model.highest if high is None else np.minimum(model.highest, np.asarray(high, np.int64))
    inside = start is not None and bool(((low <= start) & (start <= high)).all())
    best = np.asarray(start, np.int64) if start is not None and inside and model.holds(start) else None
    options = {"mip_rel_gap": 0.0, "mip_abs_gap": 1e-6} | options
    options |= {} if nodes is None else {"mip_max_nodes": min(nodes, 2**31 - 1)}
    options |= {"mip_max_improving_sols": 1} if first else {}
    bound, proved, current = float(np.maximum(model.gains * low, model.gains * high).sum()), False, model

    with clock.deadline(seconds):
        for attempt in range(attempts + 1):
            added = len(current) - width
            ranges = np.pad(low, (0, added)), np.pad(high, (0, added), constant_values=1)
            clear = attempt == attempts
            found = _attempt(current, best if current is model else None, ranges, clear, options)
            holds = found.x is not None and current.holds(found.x)
            if found.x is not None and holds and (best is None or _better(model, found.x[:width], best)):
                best = found.x[:width]
            reached = -math.inf if best is None else sign * model.value(best)
            if not clear:
                bound = min(bound, max(found.bound, reached))
            if found.x is None or (holds and (found.proved or not found.complete)) or clear:
                proved = not clear and found.proved
                break
            current = _without(current, found.x, holds)
        cut_short = clock.state.cut_short
    if cut_short:
        clock.out_of_time()  # notes it, if the run's own time is up as well
    return Outcome(best, model.value(best) if proved and best is not None else sign * bound, proved)


def has_whole_steps(model: Model) -> bool:
    """Whether values differ by steps that HiGHS tells apart, so that a proof holds to the last digit."""
    return _scale(model.gains, model.highest)[1] == 1


class _Attempt(NamedTuple):
    x: np.ndarray | None
    bound: float  # on the gain
    proved: bool  # if x holds
    complete: bool = False  # HiGHS finished, so that it is worth asking again without x


def _attempt(
    model: Model,
    start: np.ndarray | None,
    ranges: tuple[np.ndarray, np.ndarray],
    clear: bool,
    options: dict[str, Any],
) -> _Attempt:
    narrowed = model.system.narrowed(*ranges)
    if narrowed is None:
        return _Attempt(None, -math.inf, True)
    low, high = narrowed
    free = low < high
    part, fixed = model.system.free_part(low, high)[0], float((model.gains * low).sum())
    if not len(part.limits):
        x = np.where(model.gains > 0, high, low)
        return _Attempt(x, float((model.gains * x).sum()), True)
    gains, spans = model.gains[free], (high - low)[free]
    scale, step = _scale(gains, spans)
    whole = np.ones(part.width, bool) if model.whole is None else model.whole[free]
    if not whole.any():
        whole = ~whole
    begin = None if start is None else (start - low)[free]
    answer = highs.maximise(gains * scale, _cleared(part) if clear else part, spans, whole, begin, **options)
    bound = fixed + _beyond(answer.bound, step) / scale
    if answer.x is None:
        return _Attempt(None, bound, answer.complete)
    x = low.copy()
    x[free] += np.rint(answer.x).astype(np.int64).clip(0, spans)
    gained = float((gains * scale * (x - low)[free]).sum())
    met = answer.bound - gained <= (0.5 if step else 1e-5 + 1e-9 * abs(gained))
    sharp = step is not None
    return _Attempt(x, bound, answer.complete and met and sharp, answer.complete and sharp)


def _beyond(bound: float, step: int | None) -> float:
    """HiGHS's bound with room for its tolerances, and down to a whole number where the gains are."""
    if not math.isfinite(bound):
        return bound
    bound += 1e-5 + 1e-9 * abs(bound)
    return math.floor(bound) if step else bound


def _scale(gains: np.ndarray, spans: np.ndarray) -> tuple[float, int | None]:
    """A factor for the gains, and their step then: 1, 0 for real numbers, or None if too fine to prove."""
    sizes = np.abs(gains)
    largest = float(sizes.max())
    for places in range(10):
        scaled = sizes * 10.0**places
        if (np.abs(scaled - np.rint(scaled)) <= 1e-14 * scaled).all():
            if largest * 10.0**places < 2**30 or float((scaled * spans).sum()) < _FINEST:
                return 10.0**places, 1
            if places == 0:
                return 2.0 ** (30 - math.frexp(largest)[1]), None
            break
    return 2.0 ** min(1000, 20 - math.frexp(largest)[1]), 0


def _cleared(system: System) -> System:
    """The rows of more than small whole numbers, tightened by more than HiGHS's tolerances."""
    sizes = system.sums(np.abs(system.values))
    rough = (system.sums(system.values % 1) + system.limits % 1 > 0) & ~system.equal
    return system._replace(limits=system.limits - rough * (2e-3 * (sizes > 2**15) + 3e-6 * (sizes + 1)))


def _better(model: Model, x: np.ndarray, other: np.ndarray) -> bool:
    moved = np.flatnonzero(x != other)
    pairs = zip(model.objective[moved].tolist(), (x - other)[moved].tolist(), strict=True)
    gain = sum(value * units for value, units in pairs)
    return gain > 0 if model.maximise else gain < 0


def _without(model: Model, x: np.ndarray, holds: bool) -> Model:
    """The model less an `x` that tolerances let through, and less all that is no nearer the mark."""
    if model.whole is not None:  # rounding the other variables may be to blame
        return replace(model, whole=None)
    if holds:
        return model.changed(x, np.flatnonzero(model.gains > 0), np.flatnonzero(model.gains < 0))
    rows, row = next((rows, row) for rows in model.rows for row in rows.broken(x))
    entries = slice(rows.starts[row], rows.starts[row + 1])
    columns, rising = rows.columns[entries], rows.values[entries].astype(np.float64) > 0
    if rows.equal:
        return model.changed(x, columns, columns)
    return model.changed(x, columns[~rising], columns[rising])
