"""Individuals that come back through pickle.

Unpickling a class of `deap.creator` makes a look-alike, and puts that in the place of the caller's own.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from itertools import chain
from typing import Any

import numpy as np
from deap import creator

from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.stores import Objects, Rows


@contextmanager
def creator_kept() -> Iterator[None]:
    """After the block, `deap.creator` has the classes that it had before.

    Within it, an equal class unpickles as the caller's own: the cloudpickle of Dask and joblib breaks on
    a class that has lost its place.
    """
    before = {name: kind for name, kind in vars(creator).items() if isinstance(kind, creator.MetaCreator)}

    @wraps(create := creator.meta_create)
    def own_or_new(name: str, *definition: Any) -> type:
        with suppress(KeyError, ValueError):  # arrays among its attributes do not compare
            if before[name].reduce_args == (name, *definition):
                return before[name]
        return create(name, *definition)

    creator.meta_create = own_or_new
    try:
        yield
    finally:
        vars(creator).update(before, meta_create=create)


def rehome(value: Any, home: Population) -> None:
    """Give each population in `value`, or in its lists and dicts, the classes that `home` has."""
    if isinstance(value, dict | list | tuple):
        for part in value.values() if isinstance(value, dict) else value:
            rehome(part, home)
    elif isinstance(value, Population):
        model, clone = home.take(np.array([0])).members()[0], home.species.clone
        value.species = Rows(model, clone) if value.is_matrix else Objects(clone)
        own = vars(creator) | {type(part).__name__: type(part) for part in _parts(model)}
        for part in () if value.is_matrix else chain.from_iterable(map(_parts, value.data)):
            if isinstance(type(part), creator.MetaCreator):
                part.__class__ = own.get(type(part).__name__, type(part))


def _parts(individual: Individual) -> list[Any]:
    genes = individual if isinstance(individual, list) else ()
    return [individual, *getattr(individual, "__dict__", {}).values(), *genes]
