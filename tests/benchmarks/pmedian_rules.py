"""The p-median problem with site capacities and with opening costs, beside HiGHS and SCIP.

    FGA_DEAP_DATA=... python -m tests.benchmarks.pmedian_rules [PART ...]

Gaps are percent above the best known value. The peers get the textbook model, whose building is not counted.
"""

import csv
import math
import tempfile
import time
from statistics import mean

import numpy as np
from scipy import sparse

import fga_deap as fga
from tests.benchmarks.common import data, peak_megabytes, print_table, run_parts
from tests.problems.pmedian.ruled import textbook

MEASURED = {"cpmp": ["cpmp15", "cpmp20", "SJC2", "SJC4a"], "ufl": ["capa", "capc", "Kcapmp1"]}


def best_known(folder):
    with data(f"{folder}/best_known.csv").open() as file:
        return {row["instance"].split(":")[0]: float(row["best_known"]) for row in csv.DictReader(file)}


def load(folder, name):
    numbers = np.array(next(data(folder).glob(f"{name}.*")).read_text().split(), float)
    first, second = numbers[:2].astype(int)
    if folder == "ufl":
        costs = numbers[2 + 2 * first :].reshape(second, first + 1)[:, 1:]
        return fga.PMedian(costs, None, opening_costs=numbers[3 : 2 + 2 * first : 2])
    x, y, capacities, loads = numbers[2:].reshape(first, 4).T
    rounding = "floor" if name.startswith("cpmp") else "none"
    return fga.PMedian.from_points(
        np.c_[x, y], int(second), capacities=capacities, loads=loads, rounding=rounding
    )


def stated(problem):
    """HiGHS with the textbook model, one thread and no gap tolerance."""
    import highspy

    costs, whole, most, rows = textbook(problem)
    model, columns = highspy.Highs(), np.arange(len(costs), dtype=np.int32)
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(option, value)
    model.addVars(len(costs), np.zeros(len(costs)), most)
    model.changeColsCost(len(costs), columns, costs)
    model.changeColsIntegrality(len(costs), columns, whole.astype(np.uint8))
    for block, *sides in rows:
        (block := sparse.csr_array(block, dtype=float)).eliminate_zeros()
        low, high = (np.full(block.shape[0], side, float) for side in sides)
        model.addRows(len(low), low, high, block.nnz, block.indptr, block.indices, block.data)
    return model


def highs(problem, seconds):
    model = stated(problem)
    model.setOptionValue("time_limit", float(seconds))
    model.run()
    return model.getObjectiveValue() if model.getSolution().value_valid else math.inf


def scip(problem, seconds):
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        stated(problem).writeModel(f"{folder}/model.mps")
        model.readProblem(f"{folder}/model.mps")
    model.setParam("limits/time", seconds)
    model.optimize()
    return model.getObjVal() if model.getNSols() else math.inf


def auto(problem, seconds):
    return fga.solve(problem, seed=1, time_limit=seconds).value


def gap(solver, folder, name, seconds):
    return 100 * (solver(load(folder, name), seconds) / best_known(folder)[name] - 1)


def beside_the_peers(each, folder):
    solvers = {"auto": auto, "HiGHS": highs, "SCIP": scip}
    columns = [each(gap, [(one, folder, name, 10) for name in MEASURED[folder]]) for one in solvers.values()]
    rows = [*zip(MEASURED[folder], *columns, strict=True), ("Mean", *map(mean, columns))]
    print_table(["At 10 s", *solvers], [[name, *(f"{one:z.3f}" for one in gaps)] for name, *gaps in rows])


def others(each):
    rows = []
    for folder, measured in MEASURED.items():
        names = [name for name in best_known(folder) if name not in measured]
        gaps = dict(zip(names, each(gap, [(auto, folder, name, 5) for name in names]), strict=True))
        missed = [f"{name} {one:.3f}" for name, one in gaps.items() if one > 1e-4]
        rows.append([folder, len(names), f"{mean(gaps.values()):z.3f}", ", ".join(missed)])
    print_table(["auto at 5 s", "Instances", "Mean gap", "Missed"], rows)


PLANNED = {
    "Rules alone": {},
    "Maximum distance": {"max_distance": 400},
    "Opening costs": {"p": None, "opening_cost": 20_000},
    "Capacities": {"load_factor": 0.85},
}


def time_to_prove(more):
    fga.solve(fga.generate_pmedian(9, 3, seed=0, rules=3))
    ours = theirs = proved = 0
    for seed in range(1, 6):
        options = {"p": 6, "seed": seed, "sites": 30, "max_demand": 20, "rules": 12} | more
        result = fga.solve(problem := fga.generate_pmedian(100, **options))
        model, started = stated(problem), time.perf_counter()
        model.run()
        ours, theirs = ours + result.seconds, theirs + time.perf_counter() - started
        proved += result.stopped_by == "optimal" and math.isclose(result.value, model.getObjectiveValue())
    return proved, f"{ours / 5:.2f}", f"{theirs / 5:.2f}"


def planned(each):
    rows = each(time_to_prove, [(more,) for more in PLANNED.values()])
    headings = ["30 sites, 100 customers, 12 rules", "Proved, of 5", "Seconds of auto", "Of HiGHS"]
    print_table(headings, [[label, *row] for label, row in zip(PLANNED, rows, strict=True)])


def effort(points, more):
    """Seconds and megabytes to state a problem, bound it and breed ten children. A site has 50 points."""

    def run(points, more):
        problem = fga.generate_pmedian(points, **{"p": points // 50, "seed": 1, "max_demand": 9} | more)
        return fga.solve(problem, fga.variant("auto", "auto", target=None), 1, generations=10)

    run(200, more | {"rules": 9})
    before, started = peak_megabytes(), time.perf_counter()
    result = run(points, more)
    return [f"{time.perf_counter() - started:.1f}", f"{peak_megabytes() - before:.0f}", f"{result.gap:.2f}"]


def scale(each):
    kinds = [{"load_factor": 0.8}, {"p": None, "opening_cost": 2000}]
    tasks = [(points, more) for more in kinds for points in (1000, 10_000)]
    tasks += [(2000, {"rules": rules}) for rules in (2000, 20_000)]
    rows = [[*task, *each(effort, [task])[0]] for task in tasks]
    print_table(["Points", "With", "Seconds", "MB", "Gap to the bound"], rows)


if __name__ == "__main__":
    parts = {
        "capacities": lambda each: beside_the_peers(each, "cpmp"),
        "opening-costs": lambda each: beside_the_peers(each, "ufl"),
    }
    run_parts(__doc__.splitlines()[0], parts | {"others": others, "planned": planned, "scale": scale})
