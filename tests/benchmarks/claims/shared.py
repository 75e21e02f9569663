"""The command line, and the table that most claims need."""

import argparse
from functools import partial
from pathlib import Path
from statistics import fmean

import fga_deap as fga
from tests.benchmarks.common import ROOT, print_table

TABLES = sorted((ROOT / "problems" / "best-known").glob("*.csv"))

SELECTIONS = (
    fga.selSexual,
    fga.selProportional,
    fga.selTournament,
    fga.selLinearRanking,
    fga.selUniversal,
    fga.selTruncation,
)
# The papers do not say how many males compete for a female. By default, two do.
ALL_MALES = partial(fga.selSexual, suitors=None)


def main(description, parts):
    """A part is a function that prints its figures. It takes `bench`, with a folder of its own bound."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all")
    parser.add_argument("--workers", type=int, default=1, help="runs at a time")
    parser.add_argument(
        "--output", type=Path, default=ROOT / "bench-results" / "claims", help="where the runs are kept"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    for name in arguments.parts or parts:
        print(f"\n## {name}\n", flush=True)
        folder = arguments.output / name
        parts[name](partial(_bench, output=folder, workers=arguments.workers, best_known=TABLES))


def _bench(*arguments, **keywords):
    experiment = fga.bench(*arguments, **keywords)
    if experiment.failures:
        raise SystemExit(experiment.failures[0].error)
    return experiment


def variants(algorithm, slot, operators, **changes):
    """The algorithm once for each of the operators, named after it."""
    return [
        fga.variant(algorithm, operator.__name__, **{slot: operator}, **changes) for operator in operators
    ]


def selection_variants():
    return [*variants("sga", "select", SELECTIONS), fga.variant("sga", "all males", select=ALL_MALES)]


def rows_of(experiment, algorithm):
    return [row for row in experiment.summaries if row.algorithm == algorithm]


def mean_gaps(rows):
    """To the best known value, and to the bound."""
    to_known, to_bound = fmean(row.gap_to_best_known for row in rows), fmean(row.gap_to_bound for row in rows)
    return f"{to_known:.3f}", f"{to_bound:.3f}"


def duel(pair):
    return f"{pair.wins}-{pair.ties}-{pair.losses}", f"{pair.p_holm:.2g}"


def print_ranking(experiment):
    """Each algorithm's mean gap and rank, and how the first, which a paper favours, fared against it."""
    comparison = experiment.comparison
    favourite = next(iter(comparison.ranks))
    duels = {pair.second: duel(pair) for pair in comparison.pairs if pair.first == favourite}
    print_table(
        ["Algorithm", "Gap to best known %", "Mean rank", f"`{favourite}` wins-ties-losses", "p"],
        [
            [f"`{name}`", mean_gaps(rows_of(experiment, name))[0], f"{rank:.2f}", *duels.get(name, ("", ""))]
            for name, rank in comparison.ranks.items()
        ],
    )
    print("" if comparison.p is None else f"\nFriedman p = {comparison.p:.2g}\n")
