"""Why a model has no answer: a few of its rules and limits that cannot all hold."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby

import numpy as np

from fga_deap.base import clock, decimals
from fga_deap.base.errors import Infeasible
from fga_deap.problems.rules import highs
from fga_deap.problems.rules.milp import optimise
from fga_deap.problems.rules.model import Model

_SECONDS = 5.0  # to look for a smaller clash
_LEAST_SECONDS = 1.0
_NODES = 2000
_SHOWN = 12

_Statements = list[tuple[int, int]]  # a block of rows, and a row in it or -1 for all


def infeasible(model: Model) -> Infeasible:
    """The error for a model known to have no answer. Unless time runs out, its clash has nothing to spare."""
    clash = [
        (block, row)
        for block, rows in enumerate(model.rows)
        if rows.label is not None and len(rows)
        for row in (range(len(rows)) if callable(rows.label) else [-1])
    ]
    blind = replace(model, objective=np.zeros(len(model)))

    def plainly(statements: _Statements) -> bool:
        return _with(blind, statements).system.narrowed(np.zeros(len(model)), model.highest) is None

    def in_the_lp(statements: _Statements) -> bool:
        part = _with(blind, statements)
        return highs.maximise(part.gains, part.system, part.highest).bound == -np.inf

    def on_search(statements: _Statements) -> bool:
        outcome = optimise(_with(blind, statements), nodes=_NODES, seconds=_SECONDS / 4, first=True)
        return outcome.proved and outcome.x is None

    with clock.allowance(min(_SECONDS, max(_LEAST_SECONDS, clock.remaining()))):
        # The cheapest tests first; amounts alone spare the halving of a host of conflicts and groups.
        for part, clashes in (clash, plainly), (_about_amounts(model, clash), in_the_lp), (clash, in_the_lp):
            if clashes(part):
                clash = _needed([], part, clashes)
                break
        clash = _needed([], clash, on_search)
        shortfall = _shortfall(model, clash) if len(clash) <= _SHOWN else {}
    phrases = tuple(model.rows[block].say(row) for block, row in clash)
    shown = [phrase + shortfall.get(index, "") for index, phrase in enumerate(phrases)]
    if len(clash) > _SHOWN:  # a few from each block, so that many rules hide no limit
        blocks = [
            [shown[index] for index in run] for _, run in groupby(range(len(clash)), lambda i: clash[i][0])
        ]
        shown = [phrase for block in blocks for phrase in _shortened(block)]
    lead = "this cannot hold" if len(clash) == 1 else "these cannot all hold"
    error = Infeasible(f"no answer exists, as {lead}: {'; '.join(shown)}" if clash else "no answer exists")
    error.clash = phrases
    return error


def _about_amounts(model: Model, statements: _Statements) -> _Statements:
    """Those that do more than count members."""
    weighed = [
        set(np.searchsorted(rows.starts, np.flatnonzero(np.abs(rows.values) != 1), "right").tolist())
        for rows in model.rows
    ]
    return [
        (block, row) for block, row in statements if weighed[block] and (row < 0 or row + 1 in weighed[block])
    ]


def _shortened(phrases: list[str]) -> list[str]:
    return phrases if len(phrases) <= 5 else [*phrases[:3], f"{len(phrases) - 4:,} more such", phrases[-1]]


def _with(model: Model, statements: _Statements) -> Model:
    """The model with its structure and these statements alone."""
    blocks, rows = np.array(statements, np.int64).reshape(-1, 2).T
    kept = []
    for index, block in enumerate(model.rows):
        chosen = rows[blocks == index]
        if block.label is None or len(chosen):
            kept.append(block.take(chosen) if callable(block.label) else block)
    return replace(model, rows=kept)


def _needed(given: _Statements, doubtful: _Statements, clashes: Callable[[_Statements], bool]) -> _Statements:
    """A part of `doubtful` that still clashes with `given`, by halving (Junker's QuickXplain, 2004)."""
    if len(doubtful) <= 1 or clock.out_of_time():
        return doubtful
    first, second = doubtful[: len(doubtful) // 2], doubtful[len(doubtful) // 2 :]
    second = [] if clashes(given + first) else _needed(given + first, second, clashes)
    first = [] if second and clashes(given + second) else _needed(given + second, first, clashes)
    return first + second


def _shortfall(model: Model, clash: _Statements) -> dict[int, str]:
    """For one statement about amounts, by its place in the clash, the nearest that the others let it come."""
    for index, (block, row) in reversed(list(enumerate(clash))):
        rows = model.rows[block]
        if rows.equal or (row < 0 and len(rows) > 1):
            continue
        row = max(row, 0)
        entries = slice(rows.starts[row], rows.starts[row + 1])
        if (np.abs(rows.values[entries]) == 1).all():
            continue
        objective = np.zeros(len(model))
        objective[rows.columns[entries]] = rows.values[entries]
        others = _with(
            replace(model, objective=objective, maximise=False), clash[:index] + clash[index + 1 :]
        )
        x, _, proved = optimise(others, nodes=_NODES, seconds=_SECONDS / 4)
        if x is not None and proved:
            total = decimals.plain(rows.total(row, x))
            if rows.negated is not None and rows.negated[row]:
                return {index: f" (but it comes to {-total} at most)"}
            return {index: f" (but it comes to {total} at least)"}
    return {}
