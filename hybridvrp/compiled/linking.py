"""Routines that are only ever linked into a kernel, and so are optimised once, as part of it.

Numba would optimise each routine with all that it calls, and make machine code of it that nobody
runs. With calls ten deep, that is most of the time that compiling takes.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from hybridvrp.compiled.proxies import Proxy


class _NoEngine(Proxy):
    """Numba's code generator, less the step that needs a routine's machine code."""

    def set_env(self, name: str, environment: Any) -> None:
        """Only code that uses Python's objects reads its environment."""


class _ForLinking(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """The kernel's own library does."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class RoutineCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        codegen = _NoEngine(self.state.targetctx.codegen())
        self.state.library = _ForLinking(codegen, func.__qualname__)
        return super().compile_extra(func)
