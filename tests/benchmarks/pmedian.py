"""The p-median algorithms on the OR-Library graphs and on TSPLIB, beside FasterPAM.

    FGA_DEAP_DATA=... python -m tests.benchmarks.pmedian [PART ...]

Gaps are percent above the best known value. A bound's gap is percent below it. The part `workers`
needs two idle cores.
"""

import time
from statistics import mean

import numpy as np

import fga_deap as fga
from tests.benchmarks.common import best_known, data, peak_megabytes, print_table, run_parts

BEST = {
    (row["instance"].split(":")[0], int(row["p"])): int(row["best_known"]) for row in best_known("p-median")
}
PMED = [key for key in BEST if key[0].startswith("pmed")]
TSPLIB = [
    *(("rl1304", 50), ("rl1304", 300), ("fl1400", 100), ("fl1400", 400)),
    *(("pcb3038", 100), ("pcb3038", 500), ("fl3795", 150), ("fl3795", 400)),
]
HARDER = TSPLIB[2:]  # rl1304 is solved before the first generation
SEEDS = range(1, 9)  # most runs have no gap, so with fewer a single miss decides a comparison


def load(name, p):
    """A new problem, so that no run inherits the neighbour lists or the bound of another."""
    if name.startswith("pmed"):
        return fga.read(data(f"pmedian/{name}.txt"))
    return fga.read(data(f"pmedian/{name}.tsp"), p=p, rounding="floor")


def gap(key, value):
    return 100 * (value / BEST[key] - 1)


def ours(key, seconds, seed=1, fuzzy=False, workers=1):
    result = fga.solve(load(*key), fga.variant("auto", "auto", fuzzy=fuzzy), seed, seconds, workers=workers)
    return {
        "gap": gap(key, result.value),
        "bound": -gap(key, result.bound),
        "seconds": result.seconds,
        "proved": result.stopped_by == "optimal",
    }


def fasterpam(key, seconds):
    """The best of as many random starts as fit; building its matrix is not counted."""
    import kmedoids

    problem = load(*key)
    matrix = np.array(problem.distances, np.float32)
    deadline, starts = time.perf_counter() + seconds, []
    while time.perf_counter() < deadline:
        starts.append(kmedoids.fasterpam(matrix, problem.p, random_state=len(starts), n_cpu=1))
    return gap(key, problem.value(min(starts, key=lambda start: start.loss).medoids.tolist()))


def average(runs, figure):
    return mean(run[figure] for run in runs)


def pmed(each):
    tasks = [(key, 2) for key in PMED]
    runs, peer = each(ours, tasks), each(fasterpam, tasks)
    print_table(
        ["pmed1 to pmed40 at 2 s", "Optimal", "Mean gap", "Proved optimal", "Mean gap of the bound"],
        [
            [
                "auto",
                sum(run["gap"] == 0 for run in runs),
                f"{average(runs, 'gap'):.3f}",
                sum(run["proved"] for run in runs),
                f"{average(runs, 'bound'):.3f}",
            ],
            ["FasterPAM", peer.count(0), f"{mean(peer):.3f}", "", ""],
        ],
    )


def proofs(each):
    runs = each(ours, [(key, 10) for key in PMED])
    seconds = [run["seconds"] for run in runs if run["proved"] and run["gap"] == 0]
    row = [sum(one <= 2 for one in seconds), len(seconds), f"{max(seconds):.1f}"]
    print_table(["Of pmed1 to pmed40, proved within 2 s", "Within 10 s", "Most seconds"], [row])


def tsplib(each):
    tasks = [(key, 10) for key in TSPLIB]
    runs, peer = each(ours, tasks), each(fasterpam, tasks)
    rows = [
        [*key, f"{run['gap']:.3f}", f"{other:.3f}", f"{run['bound']:z.3f}", f"{run['seconds']:.1f}"]
        for key, run, other in zip(TSPLIB, runs, peer, strict=True)
    ]
    total = [
        "Mean",
        "",
        f"{average(runs, 'gap'):.3f}",
        f"{mean(peer):.3f}",
        f"{average(runs, 'bound'):.3f}",
        "",
    ]
    print_table(["At 10 s", "p", "auto", "FasterPAM", "Bound", "Seconds of auto"], [*rows, total])


def at_scale(every, p, seconds):
    """usa13509, or every so many of its points; the run goes on even if it is proved optimal."""
    problem = fga.PMedian.from_points(load("usa13509", p).points[::every], p, rounding="floor")
    fga.solve(
        fga.generate_pmedian(200, 20, seed=1), fga.variant("auto", "warm-up", target=None), generations=2
    )
    before, times = peak_megabytes(), []
    algorithm = fga.variant("auto", "auto", target=None)
    result = fga.solve(
        problem, algorithm, 1, seconds, callback=lambda progress: times.append(progress.seconds)
    )
    return [
        *(problem.n_sites, p, result.value, f"{result.gap:.3f}", f"{result.seconds:.1f} of {seconds}"),
        f"{1000 * (times[-1] - times[0]) / max(1, result.generations):.0f}",
        *(f"{peak_megabytes():.0f}", f"{peak_megabytes() - before:.0f}"),
    ]


def scale(each):
    rows = [each(at_scale, [task])[0] for task in ((10, 20, 3), (10, 200, 3), (1, 200, 30))]
    headings = [
        "Points",
        "p",
        "Cost",
        "Gap to the bound",
        "Seconds",
        "ms a generation",
        "Peak MB",
        "MB of the run",
    ]
    print_table(headings, rows)


def compare(each, settings):
    """`settings` gives `fuzzy` and `workers` for each label. Longer runs would all reach the best known."""
    rows = []
    for label, setting in settings.items():
        runs = each(ours, [(key, 2, seed, *setting) for key in HARDER for seed in SEEDS])
        reached = sum(run["gap"] <= 0 for run in runs)
        rows.append([label, f"{average(runs, 'gap'):.4f}", f"{reached} of {len(runs)}"])
    print_table(["fl1400, pcb3038 and fl3795 at 2 s", "Mean gap", "Best known reached"], rows)


def controller(each):
    compare(each, {"Fixed": (False, 1), "Fuzzy": (True, 1)})


def workers(each):
    compare(each, {"One worker": (False, 1), "Two workers": (False, 2)})


def no_limit(each):
    rows = []
    for label, keys in ("pmed1 to pmed40", PMED), ("The TSPLIB eight", TSPLIB):
        runs = each(ours, [(key, None) for key in keys])
        longest = max(run["seconds"] for run in runs)
        rows.append(
            [label, f"{average(runs, 'gap'):.3f}", f"{average(runs, 'seconds'):.2f}", f"{longest:.2f}"]
        )
    print_table(["auto with no limit", "Mean gap", "Mean seconds", "Most seconds"], rows)


if __name__ == "__main__":
    parts = {"pmed": pmed, "tsplib": tsplib, "scale": scale, "controller": controller, "no-limit": no_limit}
    run_parts(__doc__.splitlines()[0], parts | {"workers": workers, "proofs": proofs})
