"""A loop as a function: which steps stand behind it, its options, and calls meant for one of DEAP's."""

import inspect
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import Any, TypeVar, cast

from fga_deap.algorithms.steps import Steps
from fga_deap.base.batch import Function, unwrapped
from fga_deap.base.errors import InputError

_F = TypeVar("_F", bound=Function)
_SHARED = ("stop", "callback", "checkpoint", "log_limit")
_BOOKS = ("stats", "halloffame", "verbose")
_LAMBDA = {"eaFuzzy": "children", "eaSteadyState": "batch"}


def loop_of(steps: type[Steps] | None) -> Callable[[_F], _F]:
    """Decorate a loop. `steps` takes the loop's own options, and is what an island runs."""

    def decorate(loop: _F) -> _F:
        @wraps(loop)
        def checked(*args: Any, **keywords: Any) -> Any:
            _refuse_stock_call(loop, args[2:], keywords)
            return loop(*args, **keywords)

        checked.steps = steps  # type: ignore[attr-defined]
        checked.__kwdefaults__ = {  # type: ignore[attr-defined]
            name: one.default
            for name, one in inspect.signature(loop).parameters.items()
            if one.default is not one.empty and name not in ("ngen", *_BOOKS)
        }
        return cast(_F, checked)

    return decorate


def own_options(loop: Function) -> dict[str, Any]:
    """A loop's options with their defaults, less those that belong to whoever runs it."""
    defaults = getattr(unwrapped(loop)[0], "__kwdefaults__", None) or {}
    return {name: value for name, value in defaults.items() if name not in _SHARED}


def steps_of(loop: Function) -> tuple[type[Steps], dict[str, Any]]:
    """The steps and the options of one of our loops, or of a `functools.partial` of one."""
    inner, _, options = unwrapped(loop)
    if getattr(inner, "steps", None) is None:
        raise InputError("loop must be one such as eaFuzzy or eaSteadyState, or a functools.partial of one")
    defaults = own_options(inner)
    if unknown := sorted(options.keys() - defaults.keys()):
        raise InputError(f"{inner.__name__} has no option {unknown[0]!r} here; it has {', '.join(defaults)}")
    return inner.steps, defaults | options  # type: ignore[attr-defined]


def _refuse_stock_call(loop: Function, args: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    """Show the right call for one that has the arguments of `eaSimple` or `eaMuPlusLambda`."""
    numbers: list[Any] = [value for value in args[:2] if isinstance(value, Real)]
    sized = "lambda_" in keywords or (len(numbers) > 1 and (numbers[1] > 1 or "cxpb" in keywords))
    if not (sized or len(numbers) > 1 or (args and "ngen" in keywords)):
        return
    names = (*(("mu", "lambda_") if sized else ()), "cxpb", "mutpb", "ngen", *_BOOKS)
    given, name = dict(zip(names, args, strict=False)) | keywords, loop.__name__
    given[_LAMBDA.get(name, "children")] = given.get("lambda_")
    rates = [key for key in ("cxpb", "mutpb", *_LAMBDA.values()) if given.get(key) is not None]
    first, options = "population", [f"{key}={given[key]!r}" for key in rates if key in own_options(loop)]
    if name == "eaIslands":
        bound = ", ".join(f"{key}={given[key]!r}" for key in rates)
        first, options = "populations", [f"loop=partial(fga.eaFuzzy, {bound})"]
    books = [
        f"{key}={given[key] if key == 'verbose' else key}" for key in _BOOKS if given.get(key) is not None
    ]
    call = ", ".join([first, "toolbox", f"ngen={given.get('ngen', '...')}", *options, *books])
    stock = "eaMuPlusLambda (mu is the size of the population)" if sized else "eaSimple"
    raise InputError(f"{name} does not take its arguments as {stock} does. Call it as fga.{name}({call})")
