"""Kernels that count no references."""

from collections.abc import Callable
from typing import Any

from fga_deap.base.compiler import kernel


def bare_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A `kernel` that neither allocates nor returns an array.

    Numba counts references to each array of a tuple on each call, which took 40 % of the swap search.
    """
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {})["_nrt"] = False
    return compiled


def inlined_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A short `bare_kernel` that is copied into its callers: a call passes seven words for each array."""
    compiled = bare_kernel(function)
    getattr(compiled, "targetoptions", {})["forceinline"] = True
    return compiled
