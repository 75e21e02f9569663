"""Large maps beside k-means++ with Cooper's alternation.

    FGA_DEAP_DATA=... python -m tests.benchmarks.pmedian_maps [PART ...]

A lead is the percent by which `auto` is cheaper than the best of the peer's restarts.
"""

import time

import numpy as np
from scipy.spatial import KDTree

import fga_deap as fga
from tests.benchmarks.common import data, peak_megabytes, print_table, run_parts

MAPS = [(name, p) for name in ("usa13509", "plane", "globe") for p in (10, 100, 1000)]
SECONDS = 3, 30


def load(name, p, points=100_000):
    if name == "usa13509":
        return fga.read(data("pmedian/usa13509.tsp"), p=p, rounding="floor")
    plane = fga.generate_pmedian(points, p, seed=1 + (name == "globe"), clusters=40, max_demand=9)
    if name == "plane":
        return plane
    return fga.PMedian.from_points(plane.points / (25, 12) + (20, -40), p, plane.demand, great_circle=True)


def alternations(problem):
    """Sites after each step of one start after another: assign, move by Weiszfeld's rule, and snap."""
    xy, weights, p, rng = problem.points, problem.demand.astype(float), problem.p, np.random.default_rng(1)
    if problem.great_circle:
        latitude, longitude = np.radians(xy.T)
        xy = np.c_[
            np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)
        ]
    tree, axes = KDTree(xy), xy.T.copy()
    while True:
        centres, least = [], np.full(len(xy), np.ptp(xy) ** 2)
        for _ in range(p):
            wheel = (weights * least).cumsum()
            centres.append(xy[wheel.searchsorted(rng.random() * wheel[-1])])
            least = np.minimum(
                least, sum((axis - at) ** 2 for axis, at in zip(axes, centres[-1], strict=True))
            )
        centres, before = np.array(centres), np.inf
        while True:
            distances, owner = KDTree(centres).query(xy)
            if settled := (cost := weights @ distances) > before * (1 - 1e-5):
                break
            for _ in range(3):
                pull, before = weights / np.maximum(distances, 1e-3 * distances.mean()), cost
                sums = np.array([np.bincount(owner, pull * axis, p) for axis in axes]).T
                centres = sums / np.bincount(owner, pull, p).clip(1e-300)[:, None]
                distances = np.linalg.norm(xy - centres[owner], axis=1)
            yield tree.query(centres)[1], settled
        yield tree.query(centres)[1], settled


def peer(name, p):
    """The least cost at each time limit. Pricing the answers is not counted."""
    problem, ended, costs = load(name, p), [], []
    evaluate, started = problem.toolbox().evaluate, time.perf_counter()
    for sites, settled in alternations(problem):
        ended += [sites] * bool(settled)
        if time.perf_counter() - started > SECONDS[len(costs)]:
            paused = time.perf_counter()
            costs.append(min(evaluate(one)[0] for one in [*ended, sites]))
            started += time.perf_counter() - paused
            if len(costs) == len(SECONDS):
                return costs


def ours(name, p):
    results = [fga.solve(load(name, p), seed=1, time_limit=seconds) for seconds in SECONDS]
    return (
        [result.value for result in results],
        results[-1].gap,
        max(result.seconds - seconds for result, seconds in zip(results, SECONDS, strict=True)),
    )


def either(function, *task):
    return function(*task)


def maps(each):
    runs, rows = each(either, [(function, *key) for key in MAPS for function in (ours, peer)]), []
    for key, (values, gap, late), costs in zip(MAPS, runs[::2], runs[1::2], strict=True):
        leads = [f"{100 * (1 - value / cost):.3f}" for value, cost in zip(values, costs, strict=True)]
        rows.append([*key, *leads, f"{gap:.2f}", f"{late:z.1f}"])
    print_table(["Map", "p", "Lead at 3 s", "At 30 s", "Gap to the bound at 30 s", "Seconds late"], rows)


def effort(points, p):
    """Seconds and megabytes for the bound and ten children."""
    algorithm = fga.variant("auto", "auto", target=None)
    fga.map_search(list(range(5)), fga.generate_pmedian(200, 5, seed=1))
    problem, before = load("plane", p, points), peak_megabytes()
    result = fga.solve(problem, algorithm, 1, generations=10)
    return [points, p, f"{result.seconds:.1f}", f"{peak_megabytes() - before:.0f}", f"{result.gap:.2f}"]


def scale(each):
    rows = [each(effort, [(points, 20)])[0] for points in (10_000, 100_000)]
    print_table(["Points", "p", "Seconds", "MB of the run", "Gap to the bound"], rows)


if __name__ == "__main__":
    run_parts(__doc__.splitlines()[0], {"maps": maps, "scale": scale})
