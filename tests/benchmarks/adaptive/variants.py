"""`eaAdaptive` as it comes, and with one thing changed."""

from functools import cache, partial

from deap import base

import fga_deap as fga
from tests.benchmarks.adaptive.peers import newcomer


def adaptive(problem, meter, _seed, **options):
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda individual: (meter(individual),))
    population = [newcomer(problem) for _ in range(20)]
    fga.eaAdaptive(population, toolbox, genes=problem.genes, stop=fga.MaxEvaluations(meter.budget), **options)


@cache
def rules():
    return fga.AdaptiveController()


def at_random(signals):
    """Every operator alike. Restarts, growth and strength still follow the rules, here and below."""
    return rules()(signals)._replace(share=1.0)


def bandit(signals):
    """Epsilon-greedy: each operator gets a fiftieth of what the one with the best rate of gains does."""
    return rules()(signals)._replace(share=1.0 if signals.gain == 1 else 0.434)


def without(names, signals):
    steering = rules()(signals)
    if "restart" in names:
        return steering._replace(restart=0.0)
    return steering._replace(share=-9.0) if signals.operator in names else steering


def paper(problem, meter, seed):
    adaptive(problem, meter, seed, controller=cache(fga.FuzzyController)())


CONTROLLERS = {
    "random choice": partial(adaptive, controller=at_random),
    "bandit": partial(adaptive, controller=bandit),
    "paper's controller": paper,
}
CROSSOVERS = "cxPartiallyMapped", "cxCycle", "cxOrder", "cxPositionBased", "cxAlternatingPosition"
REMOVED = {
    "bits100": ["hill_climb", "mutMild", "mutShake", "mutHeavyTail", "mutSwap", "cxLinkage", "restart"],
    "generated": ["mutSwap", "mutInsert", "mutReverseSegment", "mutMoveSegment", "crossovers", "restart"],
}
VARIANTS = {
    "eaAdaptive": adaptive,
    **CONTROLLERS,
    **{f"batch {batch}": partial(adaptive, batch=batch) for batch in (1, 32, 128)},
    **{
        f"without {name}": partial(
            adaptive, controller=partial(without, CROSSOVERS if name == "crossovers" else [name])
        )
        for names in REMOVED.values()
        for name in names
    },
}
