"""The hall of fame is shown every evaluated individual, wherever that was born and whether it survives."""

import copyreg
import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from deap.tools import HallOfFame, ParetoFront

from fga_deap.base.copying import forgets_attributes
from fga_deap.base.population import Population


def honour(fame: Any, members: Population) -> None:
    """Update a hall of fame, or anything else with an `update`."""
    if members.is_matrix and type(fame).update is HallOfFame.update and 0 < fame.maxsize <= len(fame):
        # Making individuals is slow, so only those who could enter are made.
        members = members.take(np.flatnonzero(members.scores >= members.sense * fame[-1].fitness.values[0]))
    if len(members):
        individuals = members.members() if isinstance(fame, HallOfFame) else members.individuals()
        with _copied_whole(type(individuals[0])):
            fame.update(individuals)


@contextmanager
def _copied_whole(kind: type) -> Iterator[None]:
    """Within the block, a Counter's deep copy keeps its fitness."""

    def reduce(individual: Any) -> tuple[Any, ...]:
        usual = individual.__reduce__()
        return *usual[:2], vars(individual), *usual[3:]

    needed = forgets_attributes(kind) and kind not in copyreg.dispatch_table
    if needed:
        copyreg.pickle(kind, reduce)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if needed:
            del copyreg.dispatch_table[kind]


class Shortlist:
    """What an island brings home for the hall of fame: a `hall` of its own, or without one, everybody."""

    def __init__(self, hall: HallOfFame | None) -> None:
        self.hall, self.everybody = hall, list[Population]()

    def __call__(self, members: Population) -> None:
        if self.hall is None:
            self.everybody.append(members.copies(np.arange(len(members))))
        else:
            honour(self.hall, members)

    def populations(self, model: Population) -> list[Population]:
        """Those on the list. Among equals a hall puts the latest first, so it is read backwards."""
        return [model.like(list(self.hall)[::-1])] if self.hall else self.everybody


def shortlist_for(fame: Any) -> Shortlist | None:
    """An empty list that can travel to a worker."""
    if fame is None:
        return None
    if type(fame) not in (HallOfFame, ParetoFront):
        return Shortlist(None)
    try:
        pickle.dumps(fame.similar)
    except (pickle.PicklingError, AttributeError, TypeError):  # a lambda
        return Shortlist(None)
    return Shortlist(
        ParetoFront(fame.similar) if fame.maxsize is None else HallOfFame(fame.maxsize, fame.similar)
    )
