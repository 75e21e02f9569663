"""The answer as text for a terminal."""

import textwrap
from typing import Any

from fga_deap.formats import account
from fga_deap.formats.views import view_of
from fga_deap.formats.views.view import Block, Grouping, Listing
from fga_deap.formats.wording import columns_wide, counted, harmless, shortened, shown
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

_MOST_ROWS = 60
_WIDTH = 100
_NAME_WIDTH = 40


def summary(problem: Problem, result: Result) -> str:
    """What was read, the value, how far it can be from the best, and the solution by name.

    Long lists are cut short.
    """
    view = view_of(problem, result.solution)
    read = [
        line
        for at, (role, names) in enumerate(account.what_was_read(problem))
        for line in _paragraph(f"{role}: {names}", "Read" * (at == 0))
    ]
    headline = [f"{title:9}{harmless(text)}" for title, text in account.headline(result, view)]
    blocks = [read, headline, *map(_lines, account.answer(result, view))]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _paragraph(text: str, title: str) -> list[str]:
    start, commands = f"{title:9}", "--" in text  # which must stay on one line, to be copied
    wrapper = textwrap.TextWrapper(_WIDTH, start, " " * 11, break_on_hyphens=False, break_long_words=False)
    return [start + harmless(text)] if commands else wrapper.wrap(harmless(text))


def _lines(block: Block) -> list[str]:
    if isinstance(block, str):
        return textwrap.wrap(harmless(block), _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
    return _table(block) if isinstance(block, Listing) else _groups(block)


def _groups(grouping: Grouping) -> list[str]:
    lines, most = [], _MOST_ROWS // 3
    for title, members in grouping.groups[:most]:
        lines.append(f"{_name(title)}: {counted(len(members), grouping.noun)}")
        lines += _wrapped(members, 10 if len(grouping.groups) == 1 else 4)
    return lines + _more(len(grouping.groups) - most)


def _table(listing: Listing) -> list[str]:
    """Text to the left of its column, and numbers to the right."""
    rows: list[list[Any]] = listing.rows[:_MOST_ROWS]
    cells = [[_name(name), *map(shown, figures)] for name, *figures in (listing.headings, *rows)]
    widths = [max(map(columns_wide, column)) for column in zip(*cells, strict=True)]

    def padded(text: str, width: int, first: Any) -> str:
        space = " " * (width - columns_wide(text))
        return text + space if isinstance(first, str) else space + text

    lines = ["  ".join(map(padded, row, widths, rows[0])).rstrip() for row in cells]
    return lines + _more(len(listing.rows) - _MOST_ROWS)


def _wrapped(names: list[str], most_lines: int) -> list[str]:
    lines: list[str] = []
    for count, name in enumerate(map(_name, names)):
        if lines and len(lines[-1]) + len(name) + 3 <= _WIDTH:
            lines[-1] += f" {name},"
        elif len(lines) == most_lines:
            return lines + _more(len(names) - count)
        else:
            lines.append(f"  {name},")
    return [*lines[:-1], lines[-1][:-1]] if lines else []


def _more(count: int) -> list[str]:
    return [f"  ... and {count:,} more (--output lists all)"] if count > 0 else []


def _name(name: str) -> str:
    return shortened(harmless(name), _NAME_WIDTH)
