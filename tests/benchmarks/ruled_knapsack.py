"""Knapsacks with rules: `auto` on the public instances and on generated ones, beside HiGHS and SCIP.

    FGA_DEAP_DATA=... python -m tests.benchmarks.ruled_knapsack [PART ...]

Gaps are percent below the best known value; for the groups, below the LP bound.
"""

import time
from functools import partial
from statistics import mean

import fga_deap as fga
from tests.benchmarks import milp
from tests.benchmarks.common import peak_megabytes, print_table, run_parts
from tests.benchmarks.ruled_files import load, references

CHOSEN = {
    "dckp": ["1I1:0", "3I1:0", "7I1:0", "12I2:0"],
    "mdmkp": [f"mdmkp_ct{key}" for key in ("1:5", "5:2", "5:5", "7:2", "9:2", "9:5")],
    "mmkp": ["I07:0", "I10:0", "I13:0"],
}


def auto(problem, seconds):
    return fga.solve(problem, seed=1, time_limit=seconds).solution


def gap(folder, instance, solver, seconds):
    """None if there is no answer."""
    problem = load(folder, instance)
    try:
        value = problem.value(solver(problem, seconds))
    except (fga.InputError, fga.NoAnswer):
        return None
    return 100 * (1 - value / references(folder)[instance]) if value else None


def shown(gaps):
    return ["none" if one is None else f"{one:.3f}" for one in gaps]


def beside_peers(each, folder):
    rows = []
    for label, solver in ("`auto`", auto), ("HiGHS", milp.highs), ("SCIP", milp.scip):
        gaps = each(gap, [(folder, instance, solver, 10) for instance in CHOSEN[folder]])
        rows.append([label, *shown([*gaps, None if None in gaps else mean(gaps)])])
    print_table(["Gap at 10 s", *CHOSEN[folder], "Mean"], rows)


def others(each):
    """The instances that played no part in the design."""
    rows = []
    for folder, seconds in ("dckp", 10), ("mdmkp", 1), ("mmkp", 10):
        rest = [instance for instance in references(folder) if instance not in CHOSEN[folder]]
        found = dict(zip(rest, each(gap, [(folder, key, auto, seconds) for key in rest]), strict=True))
        for file in dict.fromkeys(key.split(":")[0] if folder == "mdmkp" else "" for key in rest):
            keys = [key for key in rest if key.startswith(file)]
            gaps = [found[key] for key in keys if found[key] is not None]
            counts = len(keys), len(gaps), sum(one <= 0 for one in gaps)
            rows.append([file or folder, seconds, *counts, *shown([mean(gaps), max(gaps)])])
    print_table(
        ["`auto`", "Seconds", "Instances", "Answered", "Best known reached", "Mean gap", "Worst"], rows
    )


def planner_case(seed):
    """Our seconds and HiGHS's, if both prove the same value."""
    options = {"conflicts": 5, "dependencies": 4, "groups": 2, "minimums": 1}
    problem = fga.generate_knapsack(60, 1 + seed % 4, seed=seed, quantity=1 + 2 * (seed % 3 == 0), **options)
    solver, started = milp.highs_model(problem, 60), time.perf_counter()
    solver.run()
    seconds, result = time.perf_counter() - started, fga.solve(problem, seed=1)
    assert (result.stopped_by, result.value) == ("optimal", round(-solver.getObjectiveValue()))
    return result.seconds, seconds


def planner(each):
    times = each(planner_case, [(seed,) for seed in range(12)])
    row = [len(times), *(f"{mean(side):.2f}" for side in zip(*times, strict=True))]
    print_table(["Cases of 60 items and 12 rules, all proved", "`auto`, mean seconds", "HiGHS"], [row])


def at_scale(items, conflicts):
    """The time to state a problem, and to start on it."""
    make = partial(fga.generate_knapsack, resources=5, seed=1, tightness=0.3)
    for warm in 100, 5000:
        fga.solve(make(500, conflicts=warm), generations=1)
    before, started = peak_megabytes(), time.perf_counter()
    problem = make(items, conflicts=conflicts, dependencies=items // 4, groups=items // 20)
    stated, result = time.perf_counter() - started, fga.solve(problem, seed=1, generations=5)
    figures = (
        f"{stated:.2f}",
        f"{result.seconds:.2f}",
        f"{peak_megabytes() - before:.0f}",
        f"{result.gap:.3f}",
    )
    return [f"{items:,}", f"{len(problem.rules):,}", *figures]


def scale(each):
    sizes = (10_000, 5000), (100_000, 50_000), (10_000, 50_000), (10_000, 500_000)
    rows = [each(at_scale, [size])[0] for size in sizes]
    print_table(
        ["Items", "Rules", "Seconds to state", "Set-up and 5 generations", "MB", "Gap to the bound"], rows
    )


if __name__ == "__main__":
    parts = {folder: partial(beside_peers, folder=folder) for folder in CHOSEN}
    run_parts(__doc__.splitlines()[0], parts | {"others": others, "planner": planner, "scale": scale})
