"""Less work for LLVM than Numba gives it.

Numba optimises a kernel that another calls, wraps it for Python and turns it into machine code, and then
optimises and translates it again as a part of each caller. Here only what Python calls goes all that way.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import signature
from types import SimpleNamespace
from typing import Any

from numba import types
from numba.core import codegen, compiler, registry

# Numba 0.61 builds one for the whole module.
_A_PIPELINE_A_FUNCTION = "llvm_module" not in signature(codegen.CPUCodegen._function_pass_manager).parameters


class _Library(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        """Numba builds a pipeline for each function, even for the many that are only declared."""
        if _A_PIPELINE_A_FUNCTION:
            ll_module.data_layout = self._codegen._data_layout
            defined = [function for function in ll_module.functions if not function.is_declaration]
            ll_module = SimpleNamespace(functions=defined)
        super()._optimize_functions(ll_module)


class _Part(_Library):
    """Code that runs only as a copy inside its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class EntryCompiler(compiler.Compiler):
    """For a kernel as Python calls it."""

    def compile_extra(self, func: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        with _collector_off():
            return super().compile_extra(func)


@contextmanager
def _collector_off() -> Iterator[None]:
    """Compiling makes millions of objects, and searching them for garbage took a tenth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _PartCompiler(compiler.Compiler):
    def compile_extra(self, func: Any) -> Any:
        state = self.state
        state.library = _Part(state.targetctx.codegen(), func.__qualname__)
        state.flags.no_compile = state.flags.no_cpython_wrapper = True
        result = super().compile_extra(func)
        result.target_context.insert_user_function(result.fndesc, result.fndesc, [result.library])
        return result._replace(entry_point=result.fndesc)


class _Callee(registry.CPUDispatcher):
    """A kernel as other kernels call it."""

    def add_overload(self, cres: Any) -> None:
        self.overloads[tuple(cres.signature.args)] = cres

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile once more for each constant that is passed."""
        named = {name: types.unliteral(kind) for name, kind in kws.items()}
        return super().get_call_template(tuple(map(types.unliteral, args)), named)


def link_into_callers(entry: Any) -> None:
    """Have compiled code that calls the dispatcher `entry` take a copy, which is not compiled by itself."""
    callee = _Callee(entry.py_func, targetoptions=entry.targetoptions, pipeline_class=_PartCompiler)
    entry.get_call_template, entry.get_overload = callee.get_call_template, callee.get_overload
