"""The `kernel` decorator: Numba, cached on disk, with compilation kept off the search clock."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numba
from numba.core import event

from fga_deap.base import clock
from fga_deap.base.kernel_cache import KernelCache, is_ours
from fga_deap.base.linking import EntryCompiler, link_into_callers

logger = logging.getLogger("fga_deap")
_CONFIG: Any = numba.config
_LESS_WORK: dict[str, Any] = {"no_cfunc_wrapper": True, "pipeline_class": EntryCompiler}


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile `function` on first use. Kernels check no bounds: their Python callers check shapes."""
    with _jit_enabled():
        # No fused multiply-add: it rounds differently, so results would depend on the CPU.
        dispatcher: Any = numba.njit(error_model="numpy", fastmath={"nsz"}, **_LESS_WORK)(function)
    link_into_callers(dispatcher)
    if _CONFIG.DISABLE_JIT:
        dispatcher.compile = _jit_enabled()(dispatcher.compile)
    with suppress(RuntimeError):  # it has no source file
        dispatcher._cache = KernelCache(function)
    return dispatcher


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """NUMBA_DISABLE_JIT is for a user's own functions: ours are partly LLVM, and cannot run as Python."""
    before, _CONFIG.DISABLE_JIT = _CONFIG.DISABLE_JIT, False
    try:
        yield
    finally:
        _CONFIG.DISABLE_JIT = before


class _StopTheClock(event.Listener):
    """Numba holds its compiler lock both to compile and to load from the cache."""

    def on_start(self, _event: Any) -> None:
        clock.pause()

    def on_end(self, _event: Any) -> None:
        clock.resume()


class _SayCompiling(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and is_ours(getattr(started.data["dispatcher"], "py_func", None)):
            self.said = True
            logger.warning("fga-deap: compiling for this machine; later runs start in seconds.")

    def on_end(self, _event: Any) -> None:
        pass


_SAY_COMPILING = _SayCompiling()
event.register("numba:compiler_lock", _StopTheClock())
event.register("numba:compile", _SAY_COMPILING)
