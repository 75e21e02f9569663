"""What an individual or a gene consists of, as bytes that are equal for equal content, in any process."""

import array
import marshal
import pickle
from collections import Counter, deque
from collections.abc import Mapping, Set
from enum import Enum
from hashlib import blake2b
from numbers import Number
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import numpy as np
from deap import gp

ATOMS = frozenset({bool, int, float, complex, str, bytes, type(None)})
_NAMED = (type, FunctionType, BuiltinFunctionType, ModuleType, np.ufunc)
_BOOKKEEPING = ("fitness", "history_index")
_PLAIN_MARSHAL = 2  # later versions also record which objects are the same


def key_of(value: Any) -> int:
    """64 bits of `canonical`. Python's own hash would confuse -1 with -2."""
    return int.from_bytes(blake2b(canonical(value), digest_size=8).digest())


def canonical(value: Any, seen: dict[int, tuple[Any, bytes]] | None = None) -> bytes:
    """The content of a container, without its attributes; of any other object, its attributes."""
    if isinstance(value, gp.PrimitiveTree):
        value = symbols(value)
    elif isinstance(value, np.generic | array.array):
        value = value.tolist()
    if type(value) in ATOMS:
        return marshal.dumps(value, _PLAIN_MARSHAL)
    if isinstance(value, list | tuple) and ATOMS.issuperset(map(type, value)):
        return marshal.dumps(tuple(value), _PLAIN_MARSHAL)
    if isinstance(value, set | frozenset) and set(map(type, value)) in ({int}, {str}):
        return b"set" + marshal.dumps(sorted(value), _PLAIN_MARSHAL)
    seen = {} if seen is None else seen
    if id(value) not in seen:
        seen[id(value)] = value, b"itself"  # holding the value keeps its id from being used again
        seen[id(value)] = value, _compound(value, seen)
    return seen[id(value)][1]


def _compound(value: Any, seen: dict[int, tuple[Any, bytes]]) -> bytes:
    if isinstance(value, np.ndarray):
        if value.dtype == object:
            return canonical(value.tolist(), seen)
        return repr((value.shape, value.dtype.str)).encode() + value.tobytes()
    if isinstance(value, Mapping):
        value = content(value).items()
    if isinstance(value, Set):
        parts = sorted(canonical(part, seen) for part in value)
    elif isinstance(value, list | tuple | deque):
        plain = [part.item() if isinstance(part, np.generic) else part for part in value]
        if ATOMS.issuperset(map(type, plain)):
            return canonical(plain)
        parts = [canonical(part, seen) for part in plain]
    elif isinstance(value, _NAMED):
        name = getattr(value, "__qualname__", value.__name__)
        parts = [(repr(value) if "<" in name else f"{getattr(value, '__module__', '')}.{name}").encode()]
    elif isinstance(value, Number | Enum):
        parts = [repr(value).encode()]
    elif attributes := content(value):
        parts = [type(value).__name__.encode(), canonical(attributes, seen)]
    else:
        try:
            parts = [pickle.dumps(value)]
        except Exception:  # whatever its class raises; all that we then know is which object it is
            parts = [str(id(value)).encode()]
    return blake2b(marshal.dumps(parts, _PLAIN_MARSHAL), digest_size=16).digest()


def symbols(tree: gp.PrimitiveTree) -> list[Any]:
    """The names of a tree's primitives and the values of its terminals, in prefix order."""
    return [node.name if type(node) is gp.Primitive else node.value for node in tree]


def content(value: Any) -> Mapping[Any, Any]:
    """The entries of a mapping, less a Counter's zeros; or the attributes of an object, less DEAP's own."""
    if isinstance(value, Counter):
        return {key: count for key, count in value.items() if count}
    if isinstance(value, Mapping):
        return value
    state = object.__getstate__(value) if _has_python_state(value) else None
    parts = state if isinstance(state, tuple) else (state,)
    return {name: x for part in parts if part for name, x in part.items() if name not in _BOOKKEEPING}  # type: ignore[attr-defined]


def _has_python_state(value: Any) -> bool:
    return hasattr(value, "__dict__") or hasattr(value, "__slots__")
