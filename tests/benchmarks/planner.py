"""Problems of a planner's size, with a dozen rules: the time to a proof, beside HiGHS alone.

python -m tests.benchmarks.planner [PART ...]
"""

import time

import numpy as np

import fga_deap as fga
from tests.benchmarks.common import peak_megabytes, print_table, run_parts

SEEDS = (1, 2, 3)
SECONDS = 20


def dozen_rules(rng, count, chosen):
    """Twelve rules of all kinds, for a problem in which about `chosen` of `count` members are."""
    members = iter(rng.permutation(count).tolist())
    amounts = rng.integers(0, 100, count)
    rules = [fga.Require(next(members)), fga.Forbid(next(members))]
    rules += [fga.Needs(next(members), next(members)) for _ in range(3)]
    rules += [fga.Pick([next(members), next(members)], at_most=1) for _ in range(3)]
    rules += [fga.Pick(rng.choice(count, count // 4, replace=False), 1, chosen // 2) for _ in range(3)]
    return [*rules, fga.Total(amounts, at_least=int(amounts.mean() * chosen))]


def knapsack(seed):
    bare = fga.generate_knapsack(60, 3, seed=seed)
    rules = dozen_rules(np.random.default_rng(seed), 60, 30)
    return fga.Knapsack(bare.profits, bare.weights, bare.capacities, rules)


def multiple_knapsack(seed):
    bare = fga.generate_multiple_knapsack(60, 3, seed=seed, correlated=False, limits=2, eligibility=0.6)
    rules = dozen_rules(np.random.default_rng(seed), 60, 30)
    return fga.MultipleKnapsack(bare.profits, bare.weights, bare.capacities, rules, bare.allowed)


def depots(seed, capacities=False):
    rng = np.random.default_rng(seed)
    towns, sites, demand = (
        rng.uniform(0, 1000, (100, 2)),
        rng.uniform(0, 1000, (30, 2)),
        rng.integers(1, 20, 100),
    )
    room = {"capacities": int(demand.sum() / 8 / 0.8)} if capacities else {}
    return fga.PMedian.from_points(
        towns, 8, demand, dozen_rules(rng, 30, 8), sites=sites, rounding="nearest", **room
    )


FAMILIES = {
    "knapsack, 3 x 60": knapsack,
    "multiple knapsack, 3 x 60": multiple_knapsack,
    "p-median, 100 x 30": depots,
    "the same, with capacities": lambda seed: depots(seed, capacities=True),
}


def highs(problem):
    """The seconds that HiGHS takes over the problem's plain model, whether it proves it, and the value."""
    import highspy

    model, solver = problem.model(), highspy.Highs()
    rows, count = model.system, len(model)
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    solver.setOptionValue("time_limit", float(SECONDS))
    solver.addCols(count, -model.gains, np.zeros(count), model.highest, 0, [], [], [])
    solver.changeColsIntegrality(count, np.arange(count), np.full(count, highspy.HighsVarType.kInteger))
    starts = np.searchsorted(rows.owners, np.arange(len(rows.limits)))
    least = np.where(rows.equal, rows.limits, -np.inf)
    solver.addRows(len(starts), least, rows.limits, len(rows.values), starts, rows.columns, rows.values)
    started = time.perf_counter()
    solver.run()
    seconds, proved = time.perf_counter() - started, solver.getModelStatus().name == "kOptimal"
    return seconds, proved, model.value(np.rint(solver.getSolution().col_value))


def auto(problem):
    result = fga.solve(problem, seed=1, time_limit=SECONDS)
    return result.seconds, result.stopped_by == "optimal", result.value


def proofs(each):
    rows = []
    for name, make in FAMILIES.items():
        tasks = [(make(seed),) for seed in SEEDS]
        ours, theirs = np.array(each(auto, tasks)), np.array(each(highs, tasks))
        counts = [int(ours[:, 1].sum()), int(theirs[:, 1].sum()), int((ours[:, 2] == theirs[:, 2]).sum())]
        rows.append([name, *counts, f"{ours[:, 0].mean():.2f}", f"{theirs[:, 0].mean():.2f}"])
    print(f"{len(SEEDS)} instances each, with a limit of {SECONDS} s; seconds are means.\n")
    print_table(["Problem", "`auto` proves", "HiGHS proves", "Equal", "`auto`, s", "HiGHS, s"], rows)


def trucks(items, conflicts):
    """CPU seconds to state a multiple knapsack with conflicts and to run 10 generations, and megabytes."""
    fga.solve(multiple_knapsack(1), fga.variant("auto", "warm", intensify=None), generations=1)
    bare = fga.generate_multiple_knapsack(items, 10, seed=1, limits=2, eligibility=0.6)
    pairs, before = np.random.default_rng(1).integers(items, size=(conflicts, 2)).tolist(), peak_megabytes()
    started = time.process_time()
    rules = [fga.Pick(pair, at_most=1) for pair in pairs]
    problem = fga.MultipleKnapsack(bare.profits, bare.weights, bare.capacities, rules, bare.allowed)
    stated = time.process_time()
    fga.solve(problem, seed=1, generations=10)
    figures = stated - started, time.process_time() - stated, peak_megabytes() - before
    return [items, conflicts, *(f"{figure:.2f}" for figure in figures)]


def growth(each):
    sizes = [(2000, 10_000), (2000, 100_000), (20_000, 10_000), (20_000, 100_000)]
    rows = [each(trucks, [size])[0] for size in sizes]
    print_table(["Items", "Conflicts", "Stating, s", "Solving, s", "More memory, MB"], rows)


if __name__ == "__main__":
    run_parts(__doc__, {"proofs": proofs, "growth": growth})
