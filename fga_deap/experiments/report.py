"""A benchmark as text, Markdown and CSV. Seconds are left out, so that equal runs give equal reports."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from statistics import fmean

from fga_deap.experiments.runs import Run
from fga_deap.experiments.significance import Comparison
from fga_deap.experiments.summary import Summary
from fga_deap.formats.report import without_formula
from fga_deap.formats.wording import counted, harmless

# A paragraph, or a table: how many columns are names, and its rows under their headings.
Part = str | tuple[int, list[list[str]]]

_GAPS = ["Gap to bound %", "Gap to best known %"]
_LIMITS = {"time_limit": "{:g} s", "generations": "{:,} generations", "evaluations": "{:,} evaluations"}
_MOST_FAILURES = 10


def parts(
    runs: Sequence[Run],
    failures: Sequence[Run],
    summaries: Sequence[Summary],
    comparison: Comparison | None,
    notes: Sequence[str],
) -> list[Part]:
    """The report, before it has a style."""
    found: list[Part] = ["No run finished."]
    if runs:
        instances = len({run.instance for run in runs})
        found = [_heading(runs, instances), _by_instance(summaries), _by_algorithm(summaries, comparison)]
        found.append(
            "Gaps are the mean value's. The bound is the tightest that a run on the instance gave. "
            "Hits reached the best known value."
        )
        if comparison:
            found += _tests(comparison, "instance" if instances > 1 else "seed")
    for run in failures[:_MOST_FAILURES]:
        cause = str(run.error).strip().rpartition("\n")[2]
        found.append(f"Failed: {run.algorithm} on {run.instance}, seed {run.seed}: {cause}")
    if len(failures) > _MOST_FAILURES:
        found.append(f"Failed: {counted(len(failures) - _MOST_FAILURES, 'more run')}.")
    said = Counter((run.algorithm, note) for run in runs for note in run.notes)
    found += [f"Note on {counted(count, 'run')} of {name}: {note}" for (name, note), count in said.items()]
    return found + [f"Note: {note}" for note in notes] + ([_libraries(runs)] if runs else [])


def as_text(report: Iterable[Part]) -> str:
    """Aligned columns, for a terminal."""
    blocks = []
    for part in report:
        if isinstance(part, str):
            blocks.append(harmless(part))
            continue
        names, rows = part[0], [list(map(harmless, row)) for row in part[1]]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligns = [str.ljust] * names + [str.rjust] * (len(widths) - names)
        lines = ("  ".join(map(lambda align, *cell: align(*cell), aligns, row, widths)) for row in rows)
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def as_markdown(report: Iterable[Part]) -> str:
    """Pipe tables, in which names stay plain text."""
    blocks = []
    for part in report:
        if isinstance(part, str):
            blocks.append(_escaped(part))
            continue
        names, (headings, *rows) = part[0], [list(map(_escaped, row)) for row in part[1]]
        rule = ["---"] * names + ["---:"] * (len(headings) - names)
        blocks.append("\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows)))
    return "\n\n".join(blocks)


def as_csv(summaries: Iterable[Summary]) -> str:
    """A row a summary, unrounded."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(field.name + "_percent" * field.name.startswith("gap") for field in fields(Summary))
    writer.writerows(map(without_formula, astuple(row)) for row in summaries)
    return text.getvalue().removesuffix("\n")


def _heading(runs: Sequence[Run], instances: int) -> str:
    limits = [_LIMITS[name].format(limit) for name, limit in runs[0].budget.items()]
    first, last = min(run.seed for run in runs), max(run.seed for run in runs)
    seeds = f"seed {first}" if first == last else f"seeds {first} to {last}"
    budget = " or ".join(limits) or "each algorithm's own stopping rule"
    return f"{counted(len(runs), 'run')} on {counted(instances, 'instance')}, {seeds}. Budget: {budget}."


def _by_instance(summaries: Sequence[Summary]) -> Part:
    headings = ["Instance", "Algorithm", "Runs", "Best", "Mean", "Deviation", "Hits", "Gen. to best"]
    rows = [
        [
            *(row.instance, row.algorithm, str(row.runs), f"{row.best:.15g}"),
            *(_figure(figure, 1 if row.mean >= 100 else 4) for figure in (row.mean, row.deviation)),
            _figure(row.hits, 0),
            *(_figure(row.generations_to_best, 1), _figure(row.generations_to_stop, 1)),
            *(_figure(row.gap_to_bound, 3), _figure(row.gap_to_best_known, 3)),
        ]
        for row in summaries
    ]
    return 2, [[*headings, "Gen. to stop", *_GAPS], *rows]


def _by_algorithm(summaries: Sequence[Summary], comparison: Comparison | None) -> Part:
    groups = defaultdict(list)
    for row in summaries:
        groups[row.algorithm].append(row)
    table = [["Algorithm", "Instances", "Hits", *_GAPS, *["Mean rank"] * bool(comparison)]]
    for name, rows in groups.items():
        known = [row for row in rows if row.best_known is not None]
        hits = f"{sum(row.hits or 0 for row in known)} of {sum(row.runs for row in known)}" if known else "-"
        # A mean over some of the instances would pass for one over all.
        to_known = fmean(row.gap_to_best_known or 0 for row in rows) if known == rows else None
        gaps = _figure(fmean(row.gap_to_bound for row in rows), 3), _figure(to_known, 3)
        rank = [_figure(comparison.ranks[name], 2)] if comparison else []
        table.append([name, str(len(rows)), hits, *gaps, *rank])
    return 1, table


def _tests(comparison: Comparison, block: str) -> list[Part]:
    text = f"Tests are on the gap to the best run, paired over {counted(comparison.blocks, block)}."
    if comparison.p is not None:
        text += f" Friedman: chi-square {comparison.friedman:.2f}, p = {comparison.p:.2g}."
    rows = [
        [
            *(pair.first, pair.second, str(pair.wins), str(pair.ties), str(pair.losses)),
            *(f"{pair.p:.2g}", f"{pair.p_holm:.2g}"),
        ]
        for pair in comparison.pairs
    ]
    return [
        text,
        (2, [["Algorithm", "Against", "Wins", "Ties", "Losses", "Wilcoxon p", "After Holm"], *rows]),
    ]


def _libraries(runs: Sequence[Run]) -> str:
    versions = defaultdict(set)
    for run in runs:
        for name, version in run.libraries.items():
            versions[name].add(version)
    mixed = any(len(used) > 1 for used in versions.values())
    listing = ", ".join(f"{name} {' and '.join(sorted(used))}" for name, used in versions.items())
    return f"{'These runs mix versions' if mixed else 'Versions'}: {listing}."


def _figure(number: float | None, decimals: int) -> str:
    return "-" if number is None else f"{number:.{decimals}f}"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|&$~]", r"\\\g<0>", harmless(text))
