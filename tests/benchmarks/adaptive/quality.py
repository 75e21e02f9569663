"""Best values at equal calls. A block is one problem and seed; equal values share their ranks."""

from functools import partial

import numpy as np

from fga_deap.experiments.plots import canvas
from fga_deap.experiments.significance import compare
from tests.benchmarks.adaptive.peers import PEERS
from tests.benchmarks.adaptive.problems import CALLS, half
from tests.benchmarks.adaptive.runs import best_at, stored
from tests.benchmarks.adaptive.variants import CONTROLLERS, REMOVED, VARIANTS
from tests.benchmarks.common import ROOT, print_table

FOLDER = ROOT / "bench-results" / "adaptive"
ON_BITS = ["eaAdaptive", "tutorial eaSimple", "tuned eaSimple", "(1+1) EA", "pymoo", "gomea"]
ON_OTHERS = ["eaAdaptive", "tuned eaSimple", "(1+1) EA", "pymoo"]
SEEDS = {"bits100": 10, "bits400": 1, "generated": 10, "features": 5}
SLOW_SEEDS, SLOW_CALLS = 3, 1000  # for Nevergrad
HALVES = "all", "settled", "held out"


def one_run(label, suite, name, seed):
    budget = SLOW_CALLS if label == "Nevergrad" else CALLS[suite]
    return stored(FOLDER, label, (PEERS | VARIANTS)[label], suite, name, seed, budget)


def outcomes(each, labels, suite, names, seeds=None):
    """For each search, its runs by problem and seed."""
    blocks = [(name, seed) for name in names for seed in range(seeds or SEEDS[suite])]
    runs = iter(each(one_run, [(label, suite, *block) for label in labels for block in blocks]))
    return {label: {block: next(runs) for block in blocks} for label in labels}


def ranked(runs, names, calls):
    return compare(
        {
            label: [-best_at(run, calls) for (name, _), run in some.items() if name in names]
            for label, some in runs.items()
        }
    )


def solved(runs, names):
    return f"{np.mean([run['solved'] for (name, _), run in runs.items() if name in names]):.1%}"


def beside_peers(suite, labels, each, calls=None, seeds=None):
    runs = outcomes(each, labels, suite, half(suite, "all"), seeds)
    ranks = [ranked(runs, half(suite, which), calls or CALLS[suite]) for which in HALVES]
    rates = [] if calls else HALVES
    print_table(
        [
            f"{suite}, {calls or CALLS[suite]} calls",
            *(f"rank, {which}" for which in HALVES),
            *(f"solved, {which}" for which in rates),
        ],
        [
            [
                label,
                *(f"{one.ranks[label]:.2f}" for one in ranks),
                *(solved(runs[label], half(suite, which)) for which in rates),
            ]
            for label in labels
        ],
    )
    return runs


def by_problem(runs, suite):
    """Each problem's ranks, and the peers that beat `eaAdaptive` on it at p < 0.05, uncorrected."""
    rows = []
    for name in half(suite, "all"):
        one = ranked(runs, [name], CALLS[suite])
        ahead = [x.second for x in one.pairs if x.first == "eaAdaptive" and x.losses > x.wins and x.p < 0.05]
        ranks = (f"{rank:.1f}" for rank in one.ranks.values())
        rows.append([name, solved(runs["eaAdaptive"], [name]), *ranks, ", ".join(ahead)])
    print_table(["", "solved", *runs, "significantly ahead"], rows)


def with_details(suite, labels, each):
    by_problem(beside_peers(suite, labels, each), suite)


def early(each):
    beside_peers("bits100", ON_BITS, each, SLOW_CALLS)
    beside_peers("bits100", [*ON_BITS, "Nevergrad"], each, SLOW_CALLS, SLOW_SEEDS)


def against_ours(each, labels, suite, which, seeds):
    """Wins, ties and losses of `eaAdaptive`. Of two solved runs the sooner wins."""
    names = half(suite, which)
    runs = outcomes(each, ["eaAdaptive", *labels], suite, names, seeds)
    losses = {
        label: [
            run["solved"] * run["trace"][-1][0] / CALLS[suite] / 10 - run["trace"][-1][1]
            for run in some.values()
        ]
        for label, some in runs.items()
    }
    rows = [["eaAdaptive", solved(runs["eaAdaptive"], names), "", "", ""]]
    for label in labels:
        # By signs alone, as the problems have different scales.
        signs = np.sign(np.subtract(losses[label], losses["eaAdaptive"]))
        (pair,) = compare({"ours": np.zeros(len(signs)), label: signs}).pairs
        calls = [
            theirs["trace"][-1][0] / ours["trace"][-1][0]
            for ours, theirs in zip(runs["eaAdaptive"].values(), runs[label].values(), strict=True)
            if ours["solved"] and theirs["solved"]
        ]
        slower = f"{np.exp(np.mean(np.log(calls))):.2f}" if len(calls) > 9 else ""
        rows.append(
            [
                label,
                solved(runs[label], names),
                f"{pair.wins}-{pair.ties}-{pair.losses}",
                f"{pair.p:.1g}",
                slower,
            ]
        )
    print_table(
        [f"{suite}, {which}, {seeds} seeds", "solved", "ours won-tied-lost", "p", "calls to solve"], rows
    )


def controllers(each):
    for suite in REMOVED:
        against_ours(each, list(CONTROLLERS), suite, "held out", 5)


def operators(each):
    for suite, names in REMOVED.items():
        against_ours(each, [f"without {name}" for name in names], suite, "settled", 2)


def batches(each):
    against_ours(each, ["batch 1", "batch 32", "batch 128"], "bits100", "held out", 3)


def picture(each):
    """The README's picture."""
    from matplotlib.figure import Figure

    names = half("bits100", "all")
    runs, marks = outcomes(each, ON_BITS, "bits100", names), np.geomspace(100, 10_000, 60)
    figure = Figure((8, 3.8), layout="constrained")
    ax = canvas.prepared(
        figure.subplots(), "25 disguised functions of 100 bits, ten seeds", "evaluations", "runs solved, %"
    )
    for (label, some), colour in zip(runs.items(), canvas.COLOURS, strict=False):
        calls = np.array([run["trace"][-1][0] if run["solved"] else np.inf for run in some.values()])
        width = 2.5 if label == "eaAdaptive" else 1.2
        ax.plot(
            marks,
            [100 * np.mean(calls <= mark) for mark in marks],
            color=colour,
            linewidth=width,
            label=label,
        )
    ax.set(xscale="log", xlim=(100, 10_000), ylim=(0, None))
    ax.set_xticks([100, 300, 1000, 3000, 10_000], ["100", "300", "1,000", "3,000", "10,000"])
    ax.legend(frameon=False)
    canvas.save(figure, ROOT / "docs" / "images" / "adaptive.png")


PARTS = {
    "bits": partial(with_details, "bits100", ON_BITS),
    "early": early,
    "long": partial(with_details, "bits400", ON_BITS),
    "generated": partial(with_details, "generated", ON_OTHERS),
    "features": partial(with_details, "features", ON_OTHERS),
    "controllers": controllers,
    "operators": operators,
    "batches": batches,
    "picture": picture,
}
