"""What every account of an answer says: what was read, how good the answer is, and the answer."""

import math
from collections import defaultdict

from fga_deap.formats.source import Part
from fga_deap.formats.views import view_of
from fga_deap.formats.views.view import Block, Listing, View
from fga_deap.formats.wording import counted, number, some
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

Facts = list[tuple[str, str]]

_MOST_NAMES = 12  # of one role; every column that is left out is named
_STOPS = {
    "optimal": "proved optimal",
    "generations": "reached its generation limit",
    "evaluations": "reached its evaluation limit",
    "time": "reached its time limit",
    "stall": "stopped improving",
    "target": "reached its target",
    "interrupt": "was interrupted",
}


def what_was_read(problem: Problem) -> Facts:
    """Each role with its columns and rows, then those left out; nothing unless it came from a table."""
    if problem.source is None:
        return []
    by_role = defaultdict(list)
    for part in problem.source.parts:
        by_role[part.role].append(_said(part))
    left_out = by_role.pop("ignore", [])
    facts = [(role, some(names, _MOST_NAMES)) for role, names in by_role.items()]
    facts += [("left out", some(left_out, 200))] * bool(left_out)
    return facts + [("note", note) for note in problem.source.notes]


def headline(result: Result, view: View) -> Facts:
    """The value, how far it can be from the best, and the run."""
    stop = _STOPS.get(result.stopped_by, f"stopped: {result.stopped_by}")
    search = (
        f"{result.algorithm}, seed {result.seed}, {counted(result.generations, 'generation')}, "
        f"{counted(result.evaluations, 'evaluation')}, {result.seconds:.2f} s; {stop}"
    )
    return [
        ("Problem", f"{result.instance}, " * bool(result.instance) + result.problem),
        ("Value", f"{number(result.value)} ({view.measure})"),
        *_quality(result, view.problem.maximise),
        ("Search", search),
    ]


def gap_of(result: Result) -> str | None:
    """The gap in percent, or None if the bound says nothing."""
    if result.stopped_by == "optimal":
        return "0 %"
    if not (math.isfinite(result.bound) and result.gap < 100):
        return None
    return ("<0.001" if 0 < result.gap < 0.001 else f"{result.gap:.3f}".rstrip("0").rstrip(".")) + " %"


def answer(result: Result, view: View) -> list[Block]:
    """The solution, its alternatives, and the notes of the run."""
    rows = [
        [str(place), other.value, view_of(view.problem, other.solution).changes(view)]
        for place, other in enumerate(result.alternatives, 1)
    ]
    alternatives = [Listing(["Alternative", "Value", "How it differs"], rows)] if rows else []
    return [*view.blocks(), *alternatives, *(f"Note: {note}" for note in result.notes)]


def _quality(result: Result, maximise: bool) -> Facts:
    if (gap := gap_of(result)) is None:
        return [("Bound", "no useful bound yet")]
    optimal = gap == "0 %"
    outward = round if optimal else math.ceil if maximise else math.floor
    verdict = (
        "the answer is optimal" if optimal else "between value and bound; the answer may still be optimal"
    )
    bound = number(result.value if optimal else result.bound, outward)
    return [
        ("Bound", f"{bound} (no solution has {'more' if maximise else 'less'})"),
        ("Gap", f"{gap} of the bound ({verdict})"),
    ]


def _said(part: Part) -> str:
    kind = "" if part.kind == "column" or part.name.startswith(("line ", "row ")) else f"{part.kind} "
    remarks = ", ".join(filter(None, (part.remark, part.sheet and f"on {part.sheet}")))
    return f"{kind}{part.name}" + f" ({remarks})" * bool(remarks)
