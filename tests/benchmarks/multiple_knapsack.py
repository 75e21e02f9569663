"""The multiple knapsack: `auto` and `mga` beside HiGHS, on generated instances.

python -m tests.benchmarks.multiple_knapsack [PART ...]
"""

import time
from functools import cache
from statistics import mean

import numpy as np

import fga_deap as fga
from tests.benchmarks.common import peak_megabytes, print_table, run_parts

FAMILIES = {"correlated": {}, "uncorrelated": {"correlated": False}, "identical": {"identical": True}}
SIZES = [(10, 200), (20, 1000), (50, 5000)]
SMALL = [(2, 20), (3, 25), (4, 30)]
SEEDS = (1, 2, 3)
LONG, SHORT = 10, 2  # seconds


def instance(size, family="correlated", seed=1, **options):
    return fga.generate_multiple_knapsack(size[1], size[0], seed=seed, **FAMILIES[family], **options)


def label(size):
    return f"{size[0]} x {size[1]}"


def gap(value, reference):
    return 100 * (reference - value) / reference


def highs(problem, seconds):
    """HiGHS on one thread: its value or None, whether that is proved optimal, and its seconds."""
    import highspy

    knapsacks, items = problem.profits.shape
    knapsack, item = np.nonzero(np.ones((knapsacks, items)) if problem.allowed is None else problem.allowed)
    count, resources = len(item), len(problem.weight_table)
    model = highspy.Highs()
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": float(seconds),
    }.items():
        model.setOptionValue(option, value)
    limits = np.concatenate((problem.capacities.ravel(), np.ones(items)))
    model.addRows(len(limits), np.full(len(limits), -np.inf), limits, 0, [], [], [])
    loads = knapsack[:, None] * resources + np.arange(resources)
    rows = np.column_stack((loads, knapsacks * resources + item)).ravel()
    entries = np.column_stack((problem.weight_table.T[item], np.ones(count))).ravel()
    costs, starts = -problem.profits[knapsack, item].astype(float), (resources + 1) * np.arange(count)
    model.addCols(count, costs, np.zeros(count), np.ones(count), len(rows), starts, rows, entries)
    model.changeColsIntegrality(count, np.arange(count), np.full(count, highspy.HighsVarType.kInteger))
    started = time.perf_counter()
    if model.run() == highspy.HighsStatus.kError:  # which must not pass for "no answer"
        raise RuntimeError("HiGHS did not run")
    seconds, found = time.perf_counter() - started, model.getSolution()
    if not found.value_valid:
        return None, False, seconds
    chosen = np.zeros((knapsacks, items), bool)
    chosen[knapsack, item] = np.array(found.col_value) > 0.5
    value = problem.value([int(column.argmax()) if column.any() else None for column in chosen.T])
    return value, model.getModelStatus() == highspy.HighsModelStatus.kOptimal, seconds


def solve(problem, algorithm="auto", seed=1, seconds=None, workers=1):
    result = fga.solve(problem, algorithm, seed, seconds, workers=workers)
    result.logbook.clear()
    return result


@cache
def small_cases(each):
    """For each family, its small instances with what HiGHS and `auto` make of them."""
    problems = [instance(size, family, seed) for family in FAMILIES for size in SMALL for seed in SEEDS[:2]]
    theirs, ours = (
        each(highs, [(one, 2 * SHORT) for one in problems]),
        each(solve, [(one,) for one in problems]),
    )
    count = len(problems) // len(FAMILIES)
    return {
        family: [column[index * count : (index + 1) * count] for column in (problems, theirs, ours)]
        for index, family in enumerate(FAMILIES)
    }


def small(each):
    rows = []
    for family, (problems, theirs, ours) in small_cases(each).items():
        pairs = list(zip(ours, theirs, strict=True))
        rows.append(
            [
                family,
                len(problems),
                sum(proved for _, proved, _ in theirs),
                sum(proved and result.value == value for result, (value, proved, _) in pairs),
                sum(result.value >= value for result, (value, _, _) in pairs),
                sum(result.stopped_by == "optimal" for result in ours),
                f"{mean(result.seconds for result in ours):.2f}",
                f"{mean(seconds for _, _, seconds in theirs):.2f}",
            ]
        )
    print(f"Knapsacks x items: {', '.join(map(label, SMALL))}. `auto` has no limit, HiGHS {2 * SHORT} s.\n")
    counts = ["Instances", "HiGHS proves", "of those, `auto` equals", "`auto` no worse", "`auto` proves"]
    print_table(["Profits", *counts, "`auto`, s", "HiGHS, s"], rows)


def beside_highs(each):
    cases = [(size, "correlated") for size in SIZES] + [(SIZES[1], "uncorrelated"), (SIZES[1], "identical")]
    race(each, cases, [instance(*case) for case in cases])


def two_limits(each):
    cases = [(size, family) for size in SIZES[:2] for family in FAMILIES]
    race(each, cases, [instance(*case, limits=2, eligibility=0.6) for case in cases])


def race(each, cases, problems):
    ours = each(solve, [(one, "auto", 1, LONG) for one in problems])
    theirs = each(highs, [(one, LONG) for one in problems])
    rows = []
    for (size, family), problem, result, (value, _, seconds) in zip(
        cases, problems, ours, theirs, strict=True
    ):
        bound = problem.bound()
        peer = f"{gap(value, bound):.4f}" if value else "no answer"
        rows.append(
            [
                label(size),
                family,
                f"{gap(result.value, bound):.4f}",
                peer,
                f"{result.seconds:.1f}",
                f"{seconds:.1f}",
            ]
        )
    print(f"Percent under the LP bound, with a limit of {LONG} s.\n")
    print_table(["Knapsacks x items", "Profits", "`auto`", "HiGHS", "`auto`, s", "HiGHS, s"], rows)


def huge_capacities():
    """`mga` where a DP table with a column for each load would have a billion of them."""
    weights = np.random.default_rng(1).integers(10**6, 2 * 10**7, 1000)
    problem = fga.MultipleKnapsack(weights // 1000 + 1000, weights, [10**9 + 7 * k for k in range(5)])
    result = solve(problem, "mga")
    return f"{result.gap:.2f} % under the LP bound in {result.seconds:.1f} s, peak {peak_megabytes():.0f} MB"


def call(function):
    return function()


def mga(each):
    algorithms = {
        "`mga`": "mga",
        "random start": fga.variant("mga", "random", start="random"),
        "random start, two-point crossover": fga.variant(
            "mga", "two-point", start="random", mate=fga.cxTwoPoint
        ),
    }
    rows = []
    for family in ("correlated", "uncorrelated"):
        problems, optima, _ = small_cases(each)[family]
        known = [(one, value) for one, (value, proved, _) in zip(problems, optima, strict=True) if proved]
        tasks = [(one, algorithm) for algorithm in algorithms.values() for one, _ in known]
        values = np.reshape([result.value for result in each(solve, tasks)], (len(algorithms), -1))
        gaps = gap(values, np.array([value for _, value in known])).mean(axis=1)
        rows.append([family, len(known), *(f"{one:.2f}" for one in gaps)])
    print("Mean percent under the MILP optimum, after 1,000 generations.\n")
    print_table(["Profits", "Instances", *algorithms], rows)
    print(f"\n5 x 1000 with capacities near 10^9: {each(call, [(huge_capacities,)])[0]}.")


def compare(each, settings, seeds):
    """A column for each of `settings`, an algorithm and a number of workers."""
    tasks = [
        (instance(size, seed=seed), algorithm, seed, SHORT, workers)
        for size in SIZES
        for algorithm, workers in settings.values()
        for seed in seeds
    ]
    gaps = np.reshape([result.gap for result in each(solve, tasks)], (len(SIZES), len(settings), -1))
    print(f"Mean percent under the LP bound at {SHORT} s, over {len(seeds)} instances.\n")
    rows = [
        [label(size), *(f"{one:.4f}" for one in row)]
        for size, row in zip(SIZES, gaps.mean(axis=2), strict=True)
    ]
    print_table(["Knapsacks x items", *settings], rows)


def controller(each):
    compare(each, {"Fixed": ("auto", 1), "Fuzzy": (fga.variant("auto", "fuzzy", fuzzy=True), 1)}, SEEDS)


def workers(each):
    compare(each, {"One worker": ("auto", 1), "Two workers": ("auto", 2)}, SEEDS[:2])


def limits(each):
    sizes, algorithms = [SIZES[-1], (100, 50_000), (2000, 5000)], ("auto", "mga")
    results = iter(each(solve, [(instance(size), one, 1, 1) for size in sizes for one in algorithms]))
    print("Seconds taken under a limit of 1 s.\n")
    rows = [[label(size), *(f"{next(results).seconds:.2f}" for _ in algorithms)] for size in sizes]
    print_table(["Knapsacks x items", "`auto`", "`mga`"], rows)


def no_limit(each):
    sizes = [(5, 50), *SIZES]
    first, again = (each(solve, [(instance(size),) for size in sizes]) for _ in range(2))
    rows = [
        [label(size), f"{one.seconds:.2f}", one.stopped_by, f"{one.gap:.4f}", one.solution == other.solution]
        for size, one, other in zip(sizes, first, again, strict=True)
    ]
    print_table(["Knapsacks x items", "Seconds", "Stopped by", "Percent under its bound", "Repeats"], rows)


if __name__ == "__main__":
    parts = {
        "small": small,
        "highs": beside_highs,
        "two-limits": two_limits,
        "mga": mga,
        "controller": controller,
        "workers": workers,
        "limits": limits,
        "no-limit": no_limit,
    }
    run_parts(__doc__, parts)
