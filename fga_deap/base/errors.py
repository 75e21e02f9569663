"""The library's own exceptions, and the checks on arguments that raise them."""

import math
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """A file, a problem or an argument cannot be used; the message names the cause."""


class Infeasible(InputError):
    """A problem has no answer. `clash` holds a phrase for each of a few rules and limits that conflict."""

    clash: tuple[str, ...] = ()


class NoAnswer(RuntimeError):
    """A run ended with no feasible answer, and with no proof that there is none."""


class WorkerError(RuntimeError):
    """Workers could not be started, none is left, or one task keeps killing them.

    Raised by `solve`, it carries the best answer so far as `result`.
    """

    result: Any = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM ended `solve`; `result` is the best answer so far."""

    result: Any = None


def whole_number(name: str, value: Any, least: int = 0) -> int:
    """Return `value` as an int, or refuse it by name."""
    if type(value) is int and value >= least:  # asking `Integral` is slow, and operators ask every generation
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def positive_number(name: str, value: Any) -> float:
    """Return `value` as a finite float above zero, or refuse it by name."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above 0, not {value!r}")
    return float(value)


def probability(name: str, value: Any) -> float:
    """Return `value` as a float in [0, 1], or refuse it by name."""
    try:
        if 0 <= value <= 1:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number from 0 to 1, not {value!r}")
