"""Each `auto` under the controller of `eaAdaptive`, at equal time. It needs FGA_DEAP_DATA."""

import random
from dataclasses import replace
from functools import cache, partial
from statistics import mean

import fga_deap as fga
from fga_deap.algorithms.adaptive.ledger import Ledger
from fga_deap.algorithms.calls import steps_of
from fga_deap.algorithms.driver import run
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.loops import SteadyState
from fga_deap.experiments.significance import compare as compare_losses
from fga_deap.fuzzy.steering import Signals, steer_of
from tests.benchmarks import knapsack, multiple_knapsack, pmedian
from tests.benchmarks.common import print_table

PROBLEMS = {
    "knapsack": (knapsack.load, [(key,) for key in knapsack.HARD_CB[::2]], 2),
    "multiple knapsack": (
        multiple_knapsack.instance,
        [(size, family) for size in ((10, 200), (50, 300)) for family in multiple_knapsack.FAMILIES],
        1,
    ),
    "p-median": (pmedian.load, [("fl1400", 100), ("fl1400", 400)], 1),
}
SEEDS = range(1, 9)


class Steered(SteadyState):
    """The loop of `auto`, with its operators' levels drawn by the shares of `eaAdaptive`'s rules."""

    books = None

    def decide(self, population):
        if self.books is None:
            slots = self.crossovers, self.mutations
            self.books = [(list(slot.operators), Ledger.blank(len(slot.operators))) for slot in slots]
        self.drawn, diversity = [], fga.diversity(population, self.distance)
        for some, ledger in self.books:
            signals = zip(ledger.close(range(len(some))), ledger.harm, strict=True)
            weights = [1000 ** steer_of(None)(Signals(*pair, 0, *diversity)).share for pair in signals]
            self.drawn += random.choices(range(len(some)), weights)
        crossover, mutation = (some[index] for (some, _), index in zip(self.books, self.drawn, strict=True))
        return super().decide(population)._replace(crossover_level=crossover, mutation_level=mutation)

    def replace(self, brood, progress):
        parents = progress.population.scores[brood.parents].reshape(-1, 2).max(axis=1)[brood.origin // 2]
        for score, inherited in zip(brood.members.scores.tolist(), parents.tolist(), strict=True):
            for (_, ledger), index in zip(self.books, self.drawn, strict=True):
                ledger.book(index, score > inherited)
                ledger.judge(index, score, score < inherited)
        return super().replace(brood, progress)


def steered(problem):
    """The operators that `fuzzy=True` offers, at the usual rates."""
    options = steps_of(fga.recipe(problem).loop)[1].values()

    def loop(population, toolbox, stop, callback, checkpoint, log_limit):
        journal = Journal(None, None, False, log_limit)
        return run(Steered, options, population, toolbox, stop, callback, journal, checkpoint)

    return replace(fga.recipe(problem, fuzzy=True), loop=loop)


def whole_loop(problem):
    plan = fga.recipe(problem)
    plan.toolbox.unregister("replace")
    return replace(plan, loop=partial(fga.eaAdaptive, batch=min(8, steps_of(plan.loop)[1]["batch"])))


ALGORITHMS = {"auto": "auto", "with the controller": steered, "in eaAdaptive": whole_loop}


@cache
def first_bound(kind, key):
    return PROBLEMS[kind][0](*key).bound()


def loss(kind, key, seed, algorithm):
    """Percent from the first bound, as a run's own also depends on how far its proof got."""
    load, _, seconds = PROBLEMS[kind]
    value = fga.solve(load(*key), ALGORITHMS[algorithm], seed, seconds).value
    return 100 * abs(value / first_bound(kind, key) - 1)


def compare(each):
    rows = []
    for kind, (_, keys, seconds) in PROBLEMS.items():
        tasks = [(kind, key, seed) for key in keys for seed in SEEDS]
        losses = {name: each(loss, [(*task, name) for task in tasks]) for name in ALGORITHMS}
        pairs = {pair.second: pair for pair in compare_losses(losses).pairs if pair.first == "auto"}
        cells = [
            f"{mean(losses[name]):.4f} ({x.losses}-{x.ties}-{x.wins}, p {x.p:.2g})"
            for name, x in pairs.items()
        ]
        rows.append([kind, seconds, f"{mean(losses['auto']):.4f}", *cells])
    print_table(["Percent from the bound (won-tied-lost)", "Seconds", *ALGORITHMS], rows)
