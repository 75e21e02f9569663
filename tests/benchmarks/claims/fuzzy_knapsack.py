"""Varnamkhasti and Lee 2012: sexual selection, the controller, and the headline against Chu and Beasley."""

from collections import Counter
from functools import partial
from statistics import fmean

import fga_deap as fga
from fga_deap.recipes.fuzzy_knapsack import CROSSOVERS
from tests.benchmarks.claims.functions import FUNCTIONS, Function
from tests.benchmarks.claims.shared import (
    ALL_MALES,
    duel,
    mean_gaps,
    print_ranking,
    rows_of,
    selection_variants,
    variants,
)
from tests.benchmarks.common import best_known, data, print_table

EVALUATIONS = 50_000
RUNS = 2


def all_270():
    return [problem for number in range(1, 10) for problem in fga.read_all(data(f"mkp/mknapcb{number}.txt"))]


def compare(bench, algorithms):
    """On the first instance of each of the 27 sets."""
    print_ranking(bench(all_270()[::10], algorithms, RUNS, evaluations=EVALUATIONS))


def selections(bench):
    compare(bench, selection_variants())


def suitors(bench):
    """Whether `fga` trails because of our reading of sexual selection, or of filtration's random strings."""
    every = fga.variant("fga", "all males", select=ALL_MALES)
    compare(bench, ["fga", every, fga.variant("fga", "no filtration", refill=False), "sga", "chu-beasley"])


def crossovers(bench):
    fixed = fga.cxTwoPoint, fga.cxKPoint, fga.cxUniform, fga.cxSegregation, fga.cxInversion
    compare(bench, ["fgasc", *variants("sga", "mate", fixed)])


def mutations(bench):
    simple = fga.mutBinary, fga.mutInterchange, fga.mutReverse
    sums = fga.mutParityEncoding, fga.mutSimpleSum, fga.mutInversionSum, fga.mutCycleSum
    compare(bench, ["fgasm", *variants("sga", "mutate", simple + sums, mate=fga.cxTwoPoint)])


def strength(bench):
    printed = fga.FuzzyController(fga.fuzzy_system("max"))
    algorithms = [fga.variant("fga", "min"), fga.variant("fga", "max", controller=printed)]
    compare(bench, algorithms)
    levels = {one.__name__: level for level, operators in vars(CROSSOVERS).items() for one in operators}
    problems = all_270()[10::30]
    for algorithm in algorithms:
        logbooks = [fga.solve(problem, algorithm, 1, evaluations=EVALUATIONS).logbook for problem in problems]
        used = Counter(levels[record["crossover"]] for logbook in logbooks for record in logbook[1:])
        shares = ", ".join(f"{level} {used[level] / used.total():.1%}" for level in vars(CROSSOVERS))
        print(f"Generations at each crossover level under {algorithm.__name__}: {shares}")


def standard_ga(problem):
    toolbox = problem.toolbox()
    toolbox.register("mate", fga.cxUniform)
    toolbox.register("mutate", fga.mutBinary)
    toolbox.register("replace", fga.selGenerational)
    return fga.Plan(
        toolbox, fga.MaxGenerations(2000), partial(fga.eaFuzzy, pc=1, pm=0.002, refill=False), size=20
    )


def sexes(bench):
    algorithms = [
        fga.variant(standard_ga, name, select=partial(fga.selSexual, alternate=name == "alternating"))
        for name in ("alternating", "fixed")
    ]
    table = []
    for name in FUNCTIONS:
        experiment = bench(Function(name), algorithms, 30)
        means = [
            fmean(1 / run.value - 1 for run in experiment.runs if run.algorithm == algorithm)
            for algorithm in experiment.comparison.ranks
        ]
        table.append([name, *(f"{mean:.4g}" for mean in means), *duel(*experiment.comparison.pairs)])
    print_table(["Function, least value 0", "Alternating", "Fixed", "Wins-ties-losses", "p"], table)


def headline(bench):
    problems = all_270()
    own_rule = bench(problems, "fga", 1)
    equal = bench(problems, ["fga", "chu-beasley"], 1, evaluations=EVALUATIONS)
    table = [
        [
            name,
            f"{fmean(row.evaluations for row in rows):,.0f}",
            *mean_gaps(rows),
            sum(row.hits for row in rows),
        ]
        for name, rows in (
            ("`fga`, the paper's stopping rule", own_rule.summaries),
            ("`fga`", rows_of(equal, "fga")),
            ("`chu-beasley`", rows_of(equal, "chu-beasley")),
        )
    ]
    listed = [row for row in best_known("knapsack") if row["chu_beasley_1998"]]
    for name, column in (
        ("Chu and Beasley's published values", "chu_beasley_1998"),
        ("Best known values", "best_known"),
    ):
        gaps = [
            fmean(100 - 100 * float(row[column]) / float(row[reference]) for row in listed)
            for reference in ("best_known", "lp_bound")
        ]
        hits = sum(row[column] == row["best_known"] for row in listed)
        table.append([name, "", *(f"{gap:.3f}" for gap in gaps), hits])
    print_table(["", "Evaluations", "Gap to best known %", "Gap to LP bound %", "Hits of 270"], table)
    print()
    print_ranking(equal)


PARTS = {
    "selections": selections,
    "suitors": suitors,
    "sexes": sexes,
    "crossovers": crossovers,
    "mutations": mutations,
    "strength": strength,
    "all-270": headline,
}
