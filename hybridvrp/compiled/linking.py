"""How functions are compiled: each is linked and optimised once, as part of its kernel.

Numba would link and optimise each routine with all that it calls, and make machine code of it that
nobody runs. With calls ten deep, that is most of the time that compiling takes.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NopythonRewrites

from hybridvrp.compiled.proxies import Proxy


class _NoEngine(Proxy):
    """Numba's code generator, less the step that needs a routine's machine code."""

    def set_env(self, name: str, environment: Any) -> None:
        """Only code that uses Python's objects reads its environment."""


class _ForRunning(JITCodeLibrary):
    level: int

    def add_linking_library(self, library: Any) -> None:
        super().add_linking_library(library)
        if isinstance(library, _ForLinking):
            self._linking_libraries += dict.fromkeys(library._linking_libraries)

    def _optimize_functions(self, module: Any) -> None:
        """Left to the passes over the whole kernel."""

    def _optimize_final_module(self) -> None:
        """Numba would go over it twice, the first time for the sake of reference counts."""
        passes, builder = self._codegen._module_pass_manager(opt=self.level)
        passes.run(self._final_module, builder)


class _ForLinking(_ForRunning):
    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class KernelCompiler(Compiler):
    level = 3  # Of optimisation.

    def define_pipelines(self) -> Any:
        """Less the search for expressions on whole arrays, which would have to allocate."""
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0] is not NopythonRewrites]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self._new_library(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)

    def _new_library(self, codegen: Any, name: str) -> JITCodeLibrary:
        library = _ForRunning(codegen, name)
        library.level = self.level
        library.enable_object_caching()
        return library


class LightKernelCompiler(KernelCompiler):
    level = 1


class RoutineCompiler(KernelCompiler):
    def _new_library(self, codegen: Any, name: str) -> JITCodeLibrary:
        return _ForLinking(_NoEngine(codegen), name)
