"""A recipe's target and proofs speak of its own `evaluate` and `feasible`, and lapse with them."""

from copy import copy
from dataclasses import replace
from typing import Any

from deap.base import Toolbox

from fga_deap.base.batch import Function, batch_form, name_of, unwrapped
from fga_deap.base.population import Population
from fga_deap.recipes.plan import Plan


class OurTarget(float):
    """A target that one of our recipes worked out. The mark stays on it through any change to the plan."""


def is_ours(function: Function) -> bool:
    """Whether a toolbox function is the library's. A decorator copies `__module__`, but not the globals."""
    inner = unwrapped(function)[0]
    module = getattr(inner, "__globals__", {}).get("__name__") or type(inner).__module__
    return module.partition(".")[0] == "fga_deap"


def is_restated(toolbox: Toolbox) -> bool:
    """Whether the user has their own idea of what is good or allowed, of which the problem knows nothing."""
    slots = (getattr(toolbox, slot, None) for slot in ("evaluate", "feasible", "decode"))
    return not all(map(is_ours, filter(None, slots)))


def without_stale_claims(plan: Plan) -> Plan:
    """The plan, less whatever relied on a toolbox function that the user has since replaced."""
    toolbox = copy(plan.toolbox)
    evaluate, repair, improve = (getattr(toolbox, slot, None) for slot in ("evaluate", "repair", "improve"))
    vouched_for = repair and is_ours(repair) and (not improve or is_ours(improve))
    if evaluate and not vouched_for:
        distrust_repair(toolbox)
    if not is_restated(toolbox):
        return replace(plan, toolbox=toolbox)
    if (hook := getattr(toolbox, "intensify", None)) and is_ours(hook) and batch_form(hook):
        toolbox.intensify = _Unproved(hook)
    return replace(plan, toolbox=toolbox, target=None if isinstance(plan.target, OurTarget) else plan.target)


def distrust_repair(toolbox: Toolbox) -> None:
    """Make an `evaluate` that counts on its recipe's repair check the genes itself."""
    if unwrapped(toolbox.evaluate)[2].get("repaired"):
        toolbox.register("evaluate", toolbox.evaluate, repaired=False)


class _Unproved:
    """An exact search that still offers its answers, but whose proof does not end the run."""

    def __init__(self, hook: Function) -> None:
        self.hook, self.__name__ = hook, name_of(hook)

    def __call__(self, individuals: list[Any]) -> list[Any]:
        return self.hook(individuals)

    def batch(self, population: Population) -> None:
        search = batch_form(self.hook)
        if search and not population.memory.get("exact search done"):
            search(population)
            population.memory["exact search done"], population.proved = float(population.proved), False
