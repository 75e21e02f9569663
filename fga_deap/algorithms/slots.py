"""The slots of a toolbox that the loops read, and how they are told from a user's own of the same name."""

import inspect
from collections.abc import Iterable
from copy import copy
from functools import partial
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from deap import tools
from deap.base import Toolbox

from fga_deap.base.batch import Function, batch_form, behind_decorators, name_of, unwrapped
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_follows_random, seeded
from fga_deap.fuzzy.levels import Levels, accepted


class Slot(NamedTuple):
    """How a loop calls a toolbox function."""

    arguments: tuple[str, ...]
    offered: tuple[str, ...] = ()  # passed by name, if it has a free parameter for them
    signed: bool = True  # whether a checkpoint holds its name


SLOTS = {
    "evaluate": Slot(("individual",)),
    "select": Slot(("individuals", "k"), ("distance",)),
    "mate": Slot(("ind1", "ind2"), ("population",)),
    "mutate": Slot(("individual",), ("indpb", "population")),
    "repair": Slot(("individual",), ("indpb", "population")),
    "improve": Slot(("individual",), ("indpb", "population")),
    "replace": Slot(("individuals", "k"), ("distance",)),
    "intensify": Slot(("population",), ("individual", "identity")),
    "renew": Slot(("population",), ("individual", "identity")),
    "individual": Slot((), signed=False),
    "distance": Slot(("ind1", "ind2"), signed=False),
    "identity": Slot(("individual",), signed=False),
    "feasible": Slot(("individual",), signed=False),
}
_DEAPS_OWN = ("evaluate", "select", "mate", "mutate")
_INITIALISERS = (tools.initRepeat, tools.initIterate, tools.initCycle)


def usable(toolbox: Toolbox, population: Population) -> tuple[Toolbox, list[str]]:
    """A copy of the toolbox without what merely shares a name with a slot, and a note on each such."""
    toolbox, notes = copy(toolbox), []
    for name, slot in SLOTS.items():
        function = getattr(toolbox, name, None)
        if function is None or name in _DEAPS_OWN or (callable(function) and batch_form(function)):
            continue
        if not _can_take(function, slot) or (name == "distance" and not _measures(function, population)):
            notes.append(
                f"toolbox.{name} is not used, as it cannot serve as {name}({', '.join(slot.arguments)})"
            )
            setattr(toolbox, name, None)
    if getattr(toolbox, "individual", None) is None:
        toolbox.individual = _factory(toolbox, population.take(np.array([0])).members()[0])
    return toolbox, notes


def require(toolbox: Toolbox, names: Iterable[str]) -> None:
    """Refuse a toolbox that lacks one of these."""
    if missing := [name for name in names if getattr(toolbox, name, None) is None]:
        raise InputError(f"the toolbox lacks {', '.join(missing)}: register it first")


def operator_names(toolbox: Toolbox) -> dict[str, Any]:
    """What a checkpoint knows a toolbox by."""
    functions = {name: getattr(toolbox, name, None) for name, slot in SLOTS.items() if slot.signed}
    return {name: _names(function) for name, function in functions.items() if function}


def _names(function: Function) -> str | list[list[str]]:
    inner = unwrapped(function)[0]
    if isinstance(inner, Levels):
        return [list(map(name_of, level)) for level in (inner.low, inner.medium, inner.high)]
    return name_of(inner)


def pareto_selection(function: Function | None) -> Any:
    """Which of DEAP's Pareto selections stands behind a slot, if any."""
    known = tools.selNSGA2, tools.selSPEA2, tools.selNSGA3, tools.selTournamentDCD
    for one in behind_decorators(function) if function else ():
        if isinstance(one, tools.selNSGA3WithMemory) or any(one is selection for selection in known):
            return one
    return None


def _can_take(function: Any, slot: Slot) -> bool:
    if not callable(function):
        return False
    inner, args, keywords = unwrapped(function)
    try:
        signature = inspect.signature(inner, follow_wrapped=False)
    except (TypeError, ValueError):  # a built-in without one
        return True
    try:
        signature.bind(*args, *slot.arguments, **keywords | accepted(function, dict.fromkeys(slot.offered)))
    except TypeError:
        return False
    return True


def _measures(distance: Function, population: Population) -> bool:
    """Whether it takes individuals; one between two cities, say, has the same signature."""
    pair = population.copies(np.array([0, -1])).members()
    for one in pair:
        one.fitness.wvalues = one.fitness.wvalues or tuple(one.fitness.weights)
    try:
        with seeded(None), numpy_follows_random():
            answer = np.asarray(distance(*pair))
    except (TypeError, AttributeError):
        return False
    except Exception:  # they are not yet repaired; a fault of its own will show in the run
        return True
    return answer.size == 1 and isinstance(answer.item(), Number)


def _factory(toolbox: Toolbox, model: Individual) -> Function | None:
    """What makes an individual under another name: what `population` repeats, or a DEAP initialiser."""
    function, repeated = getattr(toolbox, "population", None), None
    while isinstance(function, partial):
        inner, args, keywords = unwrapped(function)
        args += tuple(keywords[name] for name in ("container", "func") if name in keywords)
        if inner is not tools.initRepeat or len(args) < 2 or args[0] is type(model):
            break
        function = repeated = args[1]
    candidates = [repeated, *(one for one in vars(toolbox).values() if _initialises(one, type(model)))]
    return next((one for one in candidates if _can_take(one, SLOTS["individual"])), None)


def _initialises(function: Any, kind: type) -> bool:
    inner, args, keywords = unwrapped(function)
    container = args[0] if args else keywords.get("container")
    return container is kind and any(inner is initialiser for initialiser in _INITIALISERS)
