"""Knapsacks with one constraint, as courses and papers keep them: a line an item."""

import re
from functools import partial
from typing import NamedTuple

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.base.limits import MAX_ITEMS
from fga_deap.formats.instance import Instance, Options
from fga_deap.formats.source import Part, Source
from fga_deap.formats.stream import Stream
from fga_deap.formats.text import line_at
from fga_deap.problems.knapsack.problem import Knapsack

# A name, the lines `n`, `c` and perhaps `z` and `time`, and then rows of index, profit, weight and choice.
PISINGER = re.compile(
    r"^(?:(?P<name>\S+)[ \t]*\n\s*)?n[ \t]+(?P<n>\d+)\s+c[ \t]+(?P<c>\d+)\s(?:\s*(?:z|time)[ \t].*\n)*",
    re.MULTILINE,
)
_CONTENT = "a knapsack benchmark file"
_TURNED = "plain-knapsack-weights-first"


class _Layout(NamedTuple):
    start: int  # numbers before the first item
    width: int  # numbers an item
    capacity_last: bool


def fits(stream: Stream) -> bool:
    """Whether the lines are those of such a file, and as many as it says."""
    layout = _layout(stream)
    return (
        layout is not None
        and _rows(stream, layout) in stream.values[: layout.start]
        and _rows(stream, layout) >= 3 - layout.start
    )


def resembles(stream: Stream) -> bool:
    """Whether the lines are those of such a file, perhaps a damaged one."""
    return (layout := _layout(stream)) is not None and _rows(stream, layout) > 2


def read_plain(stream: Stream, options: Options) -> list[Instance]:
    """`n capacity`, `capacity n`, or `n` and the capacity last; rows `profit weight`, perhaps numbered."""
    options.allow(_CONTENT)
    if (layout := _layout(stream)) is None:
        raise stream.refusal(0, "a plain knapsack has a line `n capacity`, then lines `profit weight`")
    rows = _rows(stream, layout)
    capacity_first = layout.start == 2 and stream.values[1] == rows != stream.values[0]
    count = stream.count(int(capacity_first), "items", MAX_ITEMS)
    end = layout.start + count * layout.width
    if rows != count:
        raise stream.refusal(end, f"the file has {rows:,} lines of items, but starts by promising {count:,}")
    tail = stream.values[end + layout.capacity_last :]
    if len(tail) != count or not np.isin(tail, (0, 1)).all():  # a known solution may follow
        stream.finish(end + layout.capacity_last, f"the {count:,} items and the capacity")
    items = stream.values[layout.start : end].reshape(count, layout.width).T
    if layout.width == 3:
        counting = items[0] == np.arange(count) + (items[0, 0] == 1)
        stream.require(counting, "the items must be numbered in order, and this is {}", layout.start, 3)
    capacity = stream.values[end if layout.capacity_last else 1 - capacity_first]
    return [Instance(partial(_plain, items, capacity, options.format))]


def _plain(items: np.ndarray, capacity: float, format: str | None) -> Knapsack:
    roles = ["profit", "resource"][:: -1 if format == _TURNED else 1]
    columns = dict(zip(["ignore", *roles][-len(items) :], items, strict=True))
    problem = Knapsack(columns["profit"], columns["resource"], capacity)
    parts = tuple(Part("column", f"column {at}", role) for at, role in enumerate(columns, 1))
    problem.source = Source(parts, () if format else (f"If the weight comes first, give --format {_TURNED}",))
    return problem


def read_pisinger(text: str, options: Options) -> list[Instance]:
    """The instances of a file of Pisinger's blocks. Their optima and solutions are not read."""
    options.allow(_CONTENT)
    heads = list(PISINGER.finditer(text))
    if not heads:
        raise InputError("a file of Pisinger's has the lines `n ITEMS` and `c CAPACITY` before its rows")
    ends = [head.start() for head in heads[1:]] + [len(text)]
    return [
        Instance(partial(_block, text, head, end), head["name"] or "")
        for head, end in zip(heads, ends, strict=True)
    ]


def _block(text: str, head: re.Match[str], end: int) -> Knapsack:
    body = re.sub(r"-{3,}", "", text[head.end() : end]).replace(",", " ")
    stream, count = Stream(body, line_at(text, head.end())), int(head["n"][:20])
    width = 3 if stream.per_line.max() == 3 else 4
    stream.finish(count * width, f"the {count:,} items")
    items = stream.values.reshape(count, width)
    return Knapsack(items[:, 1], items[:, 2], int(head["c"][:20]))


def _layout(stream: Stream) -> _Layout | None:
    first, second, third = [*stream.per_line[stream.per_line > 0][:3].tolist(), 0, 0, 0][:3]
    if first == 2 and second in (2, 3):
        return _Layout(2, second, False)
    if first == 1 and second in (2, 3):
        return _Layout(1, second, True)
    return _Layout(2, third, False) if first == second == 1 and third in (2, 3) else None


def _rows(stream: Stream, layout: _Layout) -> int:
    widths = stream.per_line[stream.per_line > 0]
    widths = widths[1 + (widths[1] == 1) :]
    return int(np.argmax(np.append(widths, 0) != layout.width))
