"""Random rules, and what they mean, written without the rows."""

from fractions import Fraction

import numpy as np

import fga_deap as fga
from fga_deap.problems.rules.model import Model
from fga_deap.problems.rules.rows import Rows
from fga_deap.problems.rules.rulebook import Rulebook


def typed(number):
    return Fraction(str(number))


def random_rules(rng, count, most=4):
    """Up to `most` rules of any kinds over `count` members, from a `random.Random`."""

    def some(least, limit):
        return rng.sample(range(count), min(count, rng.randint(least, limit)))

    def total():
        unit = rng.choice([1, 10])
        limit = {rng.choice(["at_least", "at_most"]): rng.randint(-3, 12) / unit}
        return fga.Total([rng.randint(-4, 9) / unit for _ in range(count)], **limit)

    makers = [
        lambda: fga.Require(*some(1, 1)),
        lambda: fga.Forbid(*some(1, 2)),
        lambda: fga.Needs(rng.randrange(count), *some(1, 2)),
        lambda: fga.Pick(some(2, 2), at_most=1),
        lambda: fga.Pick(some(2, 5), rng.randint(0, 2), rng.choice([None, 2, 3])),
        total,
    ]
    return [rng.choice(makers)() for _ in range(rng.randint(0, most))]


def keeps(rule, units):
    """Whether so many units of each member keep a rule that names members by position."""
    if isinstance(rule, fga.Require):
        return all(units[member] for member in rule.members)
    if isinstance(rule, fga.Forbid):
        return not any(units[member] for member in rule.members)
    if isinstance(rule, fga.Needs):
        return not units[rule.member] or all(units[member] for member in rule.others)
    if isinstance(rule, fga.Pick):
        total = sum(units[member] > 0 for member in set(rule.members))
    else:
        total = sum(typed(amount) * int(count) for amount, count in zip(rule.amounts, units, strict=True))
    enough = rule.at_least is None or total >= typed(rule.at_least)
    return enough and (rule.at_most is None or total <= typed(rule.at_most))


def choice_model(profits, rules=(), names=None, most=1):
    """A model with a variable a member and nothing but the rules; above one unit, only totals make sense."""
    rows: list[Rows] = Rulebook(rules, len(profits), names).rows()
    return Model(np.array(profits), True, rows, np.ndarray.tolist, np.array, np.arange(len(profits)), most)
