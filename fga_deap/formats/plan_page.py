"""The plan as one HTML page, which needs no other file and runs no script."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import islice
from typing import Any

import numpy as np

from fga_deap.formats import account
from fga_deap.formats.plan import Flat, plan_tables
from fga_deap.formats.views import view_of
from fga_deap.formats.views.chart import COLOURS, Chart, label_places
from fga_deap.formats.views.view import Block, Listing
from fga_deap.formats.wording import Share, counted, harmless, shortened, shown, some
from fga_deap.problems.problem import Problem
from fga_deap.result import Result

_MOST_ROWS, _MOST_COLUMNS, _MOST_POINTS = 2000, 60, 20_000
_WIDTH, _HEIGHT, _MARGIN, _LETTER = 900, 720, 30, 14
_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.6rem; overflow-wrap: anywhere } h2 { font-size: 1.15rem; margin-top: 2rem }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: .2rem 1.2rem }
dt { font-weight: 600 } dd { margin: 0 } dt, dd, p { overflow-wrap: anywhere }
.table { overflow-x: auto; margin: 1.2rem 0 } table { border-collapse: collapse }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #dde1e6; text-align: left }
th { background: #f0f2f5 } .in { background: #d5efdf }
td { min-width: 3rem }
.figure { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.bar { display: inline-block; width: 9rem; height: .7rem; margin-left: .6rem; background: #dde1e6 }
.bar span { display: block; height: 100%; background: #0072b2 }
svg { max-width: 100%; height: auto; background: #f8f9fb; border: 1px solid #dde1e6 }
text { font-size: 14px; font-weight: 600; paint-order: stroke; stroke: #f8f9fb; stroke-width: 3px }
* { print-color-adjust: exact }
</style>"""


class _Verbatim(str):
    """One of the user's own numbers."""

    @classmethod
    def of(cls, cell: Any) -> Any:
        return cls(f"{cell:.15g}") if isinstance(cell, int | float) else cell


def plan_page(problem: Problem, result: Result) -> str:
    """The content of the file. Long tables are cut short, and say so."""
    view, title = (
        view_of(problem, result.solution),
        _text(f"Plan for {result.instance.removesuffix(':0') or result.problem}"),
    )
    parts = [_HEAD, f"<title>{title}</title>", f"<h1>{title}</h1>", _facts(account.headline(result, view))]
    if chart := view.chart():
        parts += _map(chart)
    parts += map(_block, account.answer(result, view))
    for table in plan_tables(problem, result):
        parts += [f"<h2>{table.title}</h2>", _flat(table)]
    if read := account.what_was_read(problem):
        parts += ["<h2>What was read</h2>", _facts(read)]
    return "\n".join([*parts, "</html>\n"])


def _text(text: str) -> str:
    return escape(harmless(text))


def _facts(facts: Iterable[tuple[str, str]]) -> str:
    return "<dl>" + "".join(f"<dt>{_text(term)}</dt><dd>{_text(text)}</dd>" for term, text in facts) + "</dl>"


def _block(block: Block) -> str:
    if isinstance(block, str):
        return f"<p>{_text(block)}</p>"
    if isinstance(block, Listing):
        return _table(block.headings, block.rows[:_MOST_ROWS], len(block.rows))
    return _facts(
        (f"{title} ({counted(len(names), block.noun)})", some(names, 100)) for title, names in block.groups
    )


def _flat(table: Flat) -> str:
    """The decisions follow the first column, where a wide table does not push them out of sight."""
    own, decisions = range(table.own), range(table.own, len(table.columns))
    kept = [*own[:1], *decisions[: _MOST_COLUMNS // 2], *own[1:]][:_MOST_COLUMNS]
    headings, columns = list(table.columns), list(table.columns.values())
    # A postcode or a year takes no thousands mark, and a coordinate keeps its digits.
    cells = (map(_Verbatim.of, columns[at]) if at < table.own else columns[at] for at in kept)
    rows = list(islice(zip(*cells, strict=True), _MOST_ROWS))
    choices = [place for place, at in enumerate(kept) if at in table.choices]
    cut = f"<p>{counted(len(columns) - len(kept), 'more column')} are in the workbook.</p>"
    return _table([headings[at] for at in kept], rows, len(columns[0]), choices, "") + cut * (
        len(kept) < len(columns)
    )


def _table(
    headings: list[str], rows: Sequence[Any], count: int, choices: Sequence[int] = (), none: str = "-"
) -> str:
    figures = [all(type(cell) not in (str, bool) for cell in column) for column in zip(*rows, strict=True)]

    def cell(tag: str, at: int, value: Any) -> str:
        kinds = ["figure"] * figures[at] + ["in"] * bool(tag == "td" and at in choices and value)
        text = (
            none
            if value is None
            else ("no", "yes")[value]
            if isinstance(value, bool)
            else escape(shown(value))
        )
        if isinstance(value, Share):
            text += f'<span class="bar"><span style="width: {min(max(value, 0), 1):.1%}"></span></span>'
        return f'<{tag} class="{" ".join(kinds)}">{text}</{tag}>' if kinds else f"<{tag}>{text}</{tag}>"

    lines = [
        "<tr>" + "".join(cell("td" if place else "th", at, value) for at, value in enumerate(row)) + "</tr>"
        for place, row in enumerate([headings, *rows])
    ]
    more = f"<p>... and {count - len(rows):,} more rows, which the workbook has.</p>" * (count > len(rows))
    return '<div class="table"><table>\n' + "\n".join(lines) + f"\n</table></div>{more}"


def _map(chart: Chart) -> Iterator[str]:
    everything = np.concatenate([chart.customers, chart.sites, chart.candidates]) * (1, -chart.aspect)
    width = max(min(_WIDTH, _HEIGHT / chart.shape()), 520)
    size = np.array([width, min(width * chart.shape(), _HEIGHT)])
    middle = (everything.min(axis=0) + everything.max(axis=0)) / 2
    scale = 1 / ((np.ptp(everything, axis=0) / (size - 2 * _MARGIN)).max() or 1)
    places = (everything - middle) * scale + size / 2
    customers, sites, candidates = np.split(places, np.cumsum([len(chart.customers), len(chart.sites)]))
    yield f'<svg viewBox="0 0 {size[0]:.0f} {size[1]:.0f}" width="{size[0]:.0f}" role="img" aria-label="Map">'
    largest = float(np.clip(120 / len(customers) ** 0.5, 1.2, 9 if np.ptp(chart.demand) else 4))
    radii = largest * (0.1 + 0.9 * chart.demand / (chart.demand.max() or 1)) ** 0.5
    step = -(-len(customers) // _MOST_POINTS)
    for (x, y), site, radius in zip(customers[::step], chart.served[::step], radii[::step], strict=True):
        colour, (to_x, to_y) = COLOURS[site % (len(COLOURS) - 1)], sites[site]
        yield (
            f'<path d="M{x:.1f} {y:.1f}L{to_x:.1f} {to_y:.1f}" stroke="{colour}" opacity=".4"/>'
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{colour}"/>'
        )
    for x, y in candidates[:_MOST_POINTS]:
        yield f'<path d="M{x - 3:.1f} {y - 3:.1f}h6v6h-6z" fill="none" stroke="#777"/>'
    for (x, y), name in zip(sites, chart.names, strict=True):
        square = f"M{x - 5:.1f} {y - 5:.1f}h10v10h-10z"
        yield f'<path d="{square}" fill="#fff" stroke="#000"><title>{_text(name)}</title></path>'
    names = [shortened(harmless(name), 28) for name in chart.names]
    for at, across, up in label_places(sites * (1, -1), names, _LETTER, size[0]):
        x, y = sites[at] + (across * 0.6 * _LETTER, -0.4 * _LETTER if up > 0 else 1.1 * _LETTER)
        anchor = "start" if across > 0 else "end"
        yield f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(names[at])}</text>'
    yield "</svg>"
    sample = f" One in {step} is drawn." * (step > 1)
    yield f"<p>White squares are the open sites. Dots are customers, sized by their demand.{sample}</p>"
