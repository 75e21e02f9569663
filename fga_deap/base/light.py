"""Kernels that a short run need not wait for."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from types import FunctionType
from typing import Any

import numpy as np

from fga_deap.base import clock
from fga_deap.base.compiler import kernel

_MOST_NUMBERS = 20_000
_patience = 0.3  # seconds as Python, after which compiling pays


def light_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `kernel` of little work that gives the same bits as Python. Uncached, it first runs as Python."""
    dispatcher: Any = kernel(function)
    compile_for, spent = dispatcher._compile_for_args, 0.0

    def interpret(*args: Any) -> Any:
        nonlocal spent
        started = time.perf_counter()
        with clock.paused(), np.errstate(all="ignore"):
            result = as_python(dispatcher)(*args)
        spent += time.perf_counter() - started
        return tuple(map(_plain, result)) if isinstance(result, tuple) else _plain(result)

    def choose(*args: Any) -> Any:
        """Numba asks this what to call when it has no code for the arguments."""
        small = sum(map(np.size, args)) <= _MOST_NUMBERS
        return interpret if spent < _patience and small and not is_stored() else compile_for(*args)

    is_stored = cache(partial(_is_stored, dispatcher))
    dispatcher._compile_for_args = choose
    return dispatcher


@contextmanager
def compiled_at_once() -> Iterator[None]:
    """Within the block, no kernel runs as Python."""
    global _patience
    before, _patience = _patience, 0.0
    try:
        yield
    finally:
        _patience = before


@cache
def as_python(dispatcher: Any) -> Callable[..., Any]:
    """The kernel's function, calling other kernels' functions in turn."""
    function = dispatcher.py_func
    used = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    inner = {name: as_python(value) for name, value in used.items() if hasattr(value, "py_func")}
    return FunctionType(function.__code__, function.__globals__ | inner)


def _is_stored(dispatcher: Any) -> bool:
    files = getattr(dispatcher._cache, "_cache_file", None)
    return files is not None and files.exist()


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
