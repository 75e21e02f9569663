"""Populations and a loop's own state as JSON beside arrays.

Reading makes only containers, numbers, the nodes of GP trees, and instances of the classes of the run's own
individuals. It imports and calls nothing by a name in the file, unless pickle is allowed.
"""

import array
import pickle
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from deap import creator, gp
from deap.base import Toolbox

from fga_deap.algorithms.checkpoint import Arrays
from fga_deap.algorithms.homecoming import creator_kept, rehome
from fga_deap.base.batch import behind_decorators
from fga_deap.base.errors import InputError
from fga_deap.base.population import Population
from fga_deap.base.stores import Objects, Rows

_PLAIN = (bool, int, float, str, type(None))
_FROM_TEXT = {"complex": complex, "Fraction": Fraction, "Decimal": Decimal}
_CONTAINERS = (
    list,
    tuple,
    set,
    frozenset,
    dict,
    Counter,
    OrderedDict,
    array.array,
    np.ndarray,
    gp.PrimitiveTree,
)


class _Foreign(Exception):
    """A value that only pickle can hold."""


class Codec:
    """Knows the classes of one run."""

    def __init__(self, first: Population, toolbox: Toolbox, allow_pickle: bool) -> None:
        self.home, self.allow_pickle = first.copies(np.array([0])), allow_pickle
        self.model = self.home.members()[0]
        made = [kind for kind in vars(creator).values() if isinstance(kind, creator.MetaCreator)]
        own = type(self.model), type(self.model.fitness)
        self.classes = {kind.__name__: kind for kind in (*_CONTAINERS, *made, *own)}
        self.types = {repr(object): object}
        self.ephemerals: dict[str, Any] = {}
        for pset in _primitive_sets(toolbox):
            self.types |= {repr(kind): kind for kind in (*pset.primitives, *pset.terminals)}
            self.ephemerals |= {name: node for name, node in pset.mapping.items() if isinstance(node, type)}

    def encode(self, value: Any, arrays: Arrays) -> Any:
        """JSON for a value. Its arrays are added to `arrays`."""
        write: Callable[[Any], Any] = partial(self.encode, arrays=arrays)
        if type(value) in _PLAIN:
            return value
        if type(value) is list:
            return list(map(write, value))
        if isinstance(value, Population):
            return {"population": self._members(value, arrays), "scores": write(value.scores)}
        if isinstance(value, np.generic) and value.dtype != object:
            return {"scalar": write(np.array(value))}
        if type(value) in _FROM_TEXT.values():
            return {"number": type(value).__name__, "text": str(value)}
        if type(value) is bytes:
            return {"bytes": value.hex()}
        if isinstance(value, gp.Primitive | gp.Terminal):
            return {"node": self._node(value, write)}
        kind = type(value)
        slots = any(vars(parent).get("__slots__") for parent in kind.__mro__)
        if self.classes.get(kind.__name__) is not kind or slots or isinstance(value, defaultdict):
            raise _Foreign(kind.__name__)
        encoded = {
            "class": kind.__name__,
            "attributes": write(list(map(list, getattr(value, "__dict__", {}).items()))),
        }
        if isinstance(value, np.ndarray) and value.dtype != object:
            arrays[name := str(len(arrays))] = np.asarray(value)
            return encoded | {"array": name}
        if isinstance(value, np.ndarray):
            return encoded | {"items": write(list(value.flat)), "shape": value.shape}
        if isinstance(value, _CONTAINERS):
            items = list(map(list, value.items()) if isinstance(value, dict) else value)
            return encoded | {"items": write(items), "typecode": getattr(value, "typecode", None)}
        if hasattr(value, "__iter__") or kind.__new__ is not object.__new__:  # it has more than attributes
            raise _Foreign(kind.__name__)
        return encoded

    def _members(self, population: Population, arrays: Arrays) -> Any:
        if population.is_matrix:
            return self.encode(population.data, arrays)
        try:
            return self.encode(population.members(), arrays)
        except (_Foreign, RecursionError) as foreign:
            if not self.allow_pickle:
                cause = f"an object of the class {foreign}" if isinstance(foreign, _Foreign) else "a cycle"
                raise InputError(
                    f"these individuals hold {cause}, which a checkpoint can store only through pickle: "
                    "allow that with checkpoint=fga.Checkpoint(path, allow_pickle=True)"
                ) from None
        try:
            pickled = pickle.dumps(Population(population.data, population.scores, Objects()))
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputError(f"these individuals cannot go into a checkpoint: {error}") from None
        return {"pickle": self.encode(np.frombuffer(pickled, np.uint8), arrays)}

    def _node(self, node: Any, write: Callable[[Any], Any]) -> list[Any]:
        if self.ephemerals.get(node.name) is type(node):
            return ["ephemeral", node.name, write(node.value)]
        types = [repr(kind) for kind in (node.ret, *getattr(node, "args", ()))]
        if type(node) not in (gp.Primitive, gp.Terminal) or not self.types.keys() >= set(types):
            raise _Foreign(f"{type(node).__name__}, from a primitive set that is not in the toolbox")
        if type(node) is gp.Primitive:
            return ["primitive", node.name, types]
        return ["terminal", node.name, types, write(node.value), node.conv_fct is str]

    def decode(self, encoded: Any, arrays: Arrays) -> Any:
        """The value that `encode` was given."""
        read: Callable[[Any], Any] = partial(self.decode, arrays=arrays)
        match encoded:
            case list():
                return list(map(read, encoded))
            case {"population": members, "scores": scores}:
                return self._population(read(members), read(scores))
            case {"pickle": octets}:
                if not self.allow_pickle:
                    raise InputError("it holds pickled objects; if you trust it, pass allow_pickle=True")
                with creator_kept():
                    return pickle.loads(read(octets).tobytes()).members()
            case {"scalar": value}:
                return read(value)[()]
            case {"number": name, "text": text}:
                return _FROM_TEXT[name](text)
            case {"bytes": digits}:
                return bytes.fromhex(digits)
            case {"node": ["ephemeral", name, value]}:
                node = object.__new__(_known(self.ephemerals, name))
                node.value = read(value)
                return node
            case {"node": ["primitive", name, types]}:
                returned, *taken = (_known(self.types, kind) for kind in types)
                return gp.Primitive(name, taken, returned)
            case {"node": ["terminal", name, [returned], value, symbolic]}:
                node = gp.Terminal(read(value), symbolic, _known(self.types, returned))
                node.name = name
                return node
            case {"class": name, "attributes": attributes}:
                content = arrays[encoded["array"]] if "array" in encoded else read(encoded.get("items"))
                value = _instance(_known(self.classes, name), content, encoded)
                if attributes:
                    vars(value).update(read(attributes))
                return value
        return encoded

    def _population(self, members: Any, scores: np.ndarray) -> Population:
        population, clone = self.home.take(np.array([0])), self.home.species.clone
        if isinstance(members, np.ndarray):
            population.species, population.data = Rows(self.model, clone), np.ascontiguousarray(members)
        else:
            population.species = Objects(clone)
            population.data = population.species.pack(members)
            rehome(population, self.home)
        population.scores = scores.astype(np.float64).reshape(len(members))
        return population


def _instance(kind: Any, content: Any, encoded: dict[str, Any]) -> Any:
    """Made without its own `__init__`, whose arguments we do not know."""
    if issubclass(kind, np.ndarray):
        if isinstance(content, list):
            content = np.fromiter(content, object, len(content)).reshape(encoded["shape"])
        return np.array(content).view(kind)
    if issubclass(kind, array.array):
        return array.array.__new__(kind, encoded["typecode"], content)
    base: Any = next((one for one in (OrderedDict, *_CONTAINERS) if issubclass(kind, one)), object)
    if base in (tuple, frozenset):
        return base.__new__(kind, content)
    value = base.__new__(kind)
    if base is not object:
        base.__init__(value, content)
    return value


def _known(table: dict[str, Any], name: str) -> Any:
    if name not in table:
        raise InputError(f"it holds a {name}, which this run does not know")
    return table[name]


def _primitive_sets(toolbox: Toolbox) -> Iterator[gp.PrimitiveSetTyped]:
    for slot in filter(callable, vars(toolbox).values()):
        for function in behind_decorators(slot):
            if isinstance(function, partial):
                for value in *function.args, *function.keywords.values():
                    parts = value if isinstance(value, list | tuple) else [value]
                    yield from (part for part in parts if isinstance(part, gp.PrimitiveSetTyped))
