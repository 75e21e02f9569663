"""The knapsack's algorithms on the public instances and on generated ones, beside HiGHS, SCIP and CP-SAT.

    FGA_DEAP_DATA=... python -m tests.benchmarks.knapsack [PART ...]

Gaps are percent below the best known value, unless a table says otherwise. The part `long` takes
FGA_DEAP_SECONDS a run, by default 600. A solution that beats the best known is saved in the current folder.
"""

import json
import os
from functools import cache, partial
from pathlib import Path
from statistics import mean

import fga_deap as fga
from fga_deap.recipes import ALGORITHMS
from tests.benchmarks import milp
from tests.benchmarks.common import best_known, data, peak_megabytes, print_table, run_parts
from tests.problems.knapsack.reference import mixed_sizes

BEST = {row["instance"]: float(row["best_known"]) for row in best_known("knapsack")}
HARD_CB = [f"mknapcb{file}:{index}" for file in (3, 5, 6, 7, 8, 9) for index in (0, 10)]
HARD_GK = ["gk06:0", "gk08:0", "gk10:0"]
HARD = HARD_CB + HARD_GK
HARD_HEADINGS = ["12 Chu-Beasley", "3 Glover-Kochenberger", "All fifteen", "Best known reached"]
SEEDS = (1, 2, 3)
HARDEST = [f"mknapcb9:{index}" for index in range(10)]  # the tightest 30 x 500
FAMILIES = {
    "Uncorrelated": [(n, m, {"profits": "uncorrelated"}) for m, n in ((5, 2000), (10, 500), (30, 500))],
    "Strongly correlated": [(n, m, {"profits": "strong"}) for m, n in ((5, 250), (10, 500), (30, 250))],
    "Sparse": [(500, 30, {"density": 0.1}), (1000, 50, {"density": 0.2}), (1000, 100, {"density": 0.05})],
    "Very sparse": [
        (500, 50, {"density": 0.02}),
        (1000, 100, {"density": 0.01}),
        (2000, 200, {"density": 0.002}),
    ],
    "Log-normal sizes": [(n, m, None) for m, n in ((2, 300), (3, 2000), (10, 1000))],
    "Single constraint": [(2000, 1, {"profits": kind}) for kind in ("correlated", "strong", "uncorrelated")],
    "Two decimals": [(n, m, {"decimals": 2}) for m, n in ((5, 100), (10, 250), (30, 500))],
}


@cache
def instances(file):
    return fga.read_all(data(f"mkp/{file}.{'dat' if file.startswith('gk') else 'txt'}"))


def load(key):
    if not isinstance(key, str):
        items, resources, options = key
        make = mixed_sizes if options is None else partial(fga.generate_knapsack, **options)
        return make(items, resources, seed=1)
    file, index = key.split(":")
    return instances(file)[int(index)]


def gap(key, value):
    return 100 * (1 - value / BEST[key])


def ours(key, seconds, seed=1, algorithm="auto", workers=1):
    result = fga.solve(load(key), algorithm, seed, seconds, workers=workers)
    result.logbook.clear()
    if isinstance(key, str) and result.value > BEST[key]:
        record = {"instance": key, "value": result.value, "items": result.solution}
        Path(f"{key.replace(':', '-')}-{result.value}.json").write_text(json.dumps(record) + "\n")
    return result


def theirs(key, seconds, solver):
    problem = load(key)
    return problem.value(solver(problem, seconds))


def highs_with_proof(key, seconds):
    problem = load(key)
    solver = milp.highs_model(problem, seconds)
    solver.run()
    chosen = [item for item, share in enumerate(solver.getSolution().col_value) if share > 0.5]
    return problem.value(chosen), solver.getModelStatus().name == "kOptimal"


def gaps_of(results):
    return [gap(result.instance, result.value) for result in results]


def hard_row(label, gaps):
    """`gaps` runs through the hard fifteen once a seed."""
    groups = [
        [one for at, one in enumerate(gaps) if HARD[at % 15] in keys] for keys in (HARD_CB, HARD_GK, HARD)
    ]
    return [
        label,
        *(f"{mean(group):.4f}" for group in groups),
        f"{sum(one <= 0 for one in gaps)} of {len(gaps)}",
    ]


def fuzzy_ga(each):
    all_males = fga.variant("fga", "all males", select=partial(fga.selSexual, suitors=None))
    rows = []
    for label, algorithm in ("`fga`", "fga"), ("`fga` with `suitors=None`", all_males):
        tasks = [(f"mknapcb{file}:10", 2, seed, algorithm) for seed in SEEDS for file in range(1, 10)]
        gaps = gaps_of(each(ours, tasks))
        rows.append([label, *(f"{mean(gaps[at : at + 9]):.3f}" for at in (0, 9, 18)), f"{mean(gaps):.3f}"])
    print_table(["Mean gap at 2 s", "Seed 1", "Seed 2", "Seed 3", "All"], rows)


def small(each):
    results = each(ours, [(key, 1) for key in BEST if key.startswith(("mknap1", "mknap2"))])
    optimal, proved = gaps_of(results).count(0), sum(result.stopped_by == "optimal" for result in results)
    row = [len(results), optimal, proved, f"{max(result.seconds for result in results):.2f}"]
    print_table(["Instances of mknap1 and mknap2 at 1 s", "Optimal", "Proved", "Most seconds"], [row])


def hard(each):
    rows = [
        hard_row("`auto`", gaps_of(each(ours, [(key, 10, seed) for seed in range(1, 6) for key in HARD])))
    ]
    for label, solver in ("SCIP", milp.scip), ("HiGHS", milp.highs), ("CP-SAT", milp.cp_sat):
        rows.append(hard_row(label, list(map(gap, HARD, each(theirs, [(key, 10, solver) for key in HARD])))))
    print_table(["Mean gap at 10 s", *HARD_HEADINGS], rows)


def chu_beasley(each):
    results = each(ours, [(f"mknapcb{file}:{index}", 10) for file in range(1, 10) for index in range(30)])
    sizes = [f"{m} x {n}" for m in (5, 10, 30) for n in (100, 250, 500)]
    groups = {size: results[30 * at : 30 * at + 30] for at, size in enumerate(sizes)} | {"All 270": results}
    rows = [
        [
            *(label, f"{mean(gaps_of(group)):.4f}", sum(one <= 0 for one in gaps_of(group))),
            sum(result.stopped_by == "optimal" for result in group),
            f"{mean(result.gap for result in group):.3f}",
        ]
        for label, group in groups.items()
    ]
    print_table(
        ["`auto` at 10 s", "Mean gap", "Best known reached", "Proved optimal", "Gap to the bound"], rows
    )


def families(each):
    rows = []
    for label, family in FAMILIES.items():
        tasks = [(key, 10) for key in family]
        results, (values, proofs) = each(ours, tasks), zip(*each(highs_with_proof, tasks), strict=True)
        leads = [100 * (result.value / value - 1) for result, value in zip(results, values, strict=True)]
        sides = [result.stopped_by == "optimal" for result in results], proofs
        rows.append(
            [
                *(label, ", ".join(f"{m} x {n}" for n, m, _ in family)),
                ", ".join(f"{lead:+.3f}" for lead in leads),
                *(", ".join("yes" if proved else "no" for proved in side) for side in sides),
            ]
        )
    print_table(
        ["At 10 s", "Sizes", "Lead of `auto` over HiGHS, percent", "`auto` proves", "HiGHS proves"], rows
    )


def long(_each):
    seconds = float(os.environ.get("FGA_DEAP_SECONDS", 600))

    def row(key):
        result = ours(key, seconds, workers=2)
        found = f"{result.seconds * result.best_generation / result.generations:.0f}"
        return [
            key,
            result.value,
            f"{BEST[key]:.0f}",
            f"{gap(key, result.value):.4f}",
            f"{result.bound:.0f}",
            found,
        ]

    headings = [f"Two workers, {seconds:g} s", "Value", "Best known", "Gap", "Bound", "Found after about, s"]
    print_table(headings, map(row, HARDEST))


def at_scale(items, seconds):
    """The run goes on even if it is proved optimal."""
    fga.solve(fga.generate_knapsack(300, 30, seed=1), generations=2)
    before, times, problem = peak_megabytes(), [], fga.generate_knapsack(items, 30, seed=1)
    algorithm = fga.variant("auto", "auto", target=None)
    result = fga.solve(
        problem, algorithm, 1, seconds, callback=lambda progress: times.append(progress.seconds)
    )
    return [
        *(f"30 x {items:,}", f"{result.gap:.4f}", f"{result.seconds:.1f} of {seconds}"),
        f"{1000 * (times[-1] - times[0]) / result.generations:.1f}",
        *(f"{peak_megabytes():.0f}", f"{peak_megabytes() - before:.0f}"),
    ]


def scale(each):
    rows = [each(at_scale, [task])[0] for task in ((5000, 5), (50_000, 30))]
    print_table(["Size", "Gap to the bound", "Seconds", "ms a generation", "Peak MB", "MB of the run"], rows)


def limits(each):
    results = each(ours, [("gk11:0", 1, 1, algorithm) for algorithm in ALGORITHMS["knapsack"]])
    rows = [
        [f"`{one.algorithm}`", f"{one.seconds:.2f}", f"{gap('gk11:0', one.value):.3f}"] for one in results
    ]
    print_table(["gk11 (100 x 2,500) at 1 s", "Seconds", "Gap"], rows)


def controller(each):
    rows = []
    for label, fuzzy in ("Fixed", False), ("Fuzzy", True):
        tasks = [(key, 2, seed, fga.variant("auto", label, fuzzy=fuzzy)) for seed in SEEDS for key in HARD]
        rows.append(hard_row(label, gaps_of(each(ours, tasks))))
    print_table(["Mean gap at 2 s", *HARD_HEADINGS], rows)


def workers(each):
    rows = []
    for count in 1, 2:
        results = [ours(key, 2, seed, workers=count) for seed in SEEDS for key in HARD]
        rows.append(hard_row(f"`workers={count}`", gaps_of(results)))
    print_table(["Mean gap at 2 s", *HARD_HEADINGS], rows)


def no_limit(each):
    first, again = (each(ours, [(key, None) for key in HARD]) for _ in range(2))
    seconds = [result.seconds for result in first]
    same = sum(one.solution == other.solution for one, other in zip(first, again, strict=True))
    row = [f"{mean(gaps_of(first)):.4f}", f"{mean(seconds):.1f}", f"{max(seconds):.1f}", f"{same} of 15"]
    print_table(["Mean gap with no limit", "Mean seconds", "Most seconds", "Same answer twice"], [row])


if __name__ == "__main__":
    parts = small, hard, chu_beasley, families, scale, limits, controller, workers, no_limit, fuzzy_ga, long
    run_parts(__doc__.splitlines()[0], {part.__name__.replace("_", "-"): part for part in parts})
