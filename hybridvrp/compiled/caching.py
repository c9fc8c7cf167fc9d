"""Loads cached machine code, and nothing that only compiling needs.

Numba would first import all that it can compile, build its runtime, and parse each kernel's
bitcode. Each takes longer than the rest of the loading, and waits here until it is used.
"""

from typing import Any

from llvmlite.binding import parse_bitcode
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys

from hybridvrp.compiled.proxies import Proxy


class _Loaded(JITCodeLibrary):
    def __init__(self, codegen: Any, name: str, machine_code: bytes, bitcode: bytes) -> None:
        super().__init__(codegen, name)
        self._bitcode = bitcode
        self.enable_object_caching()
        self._set_compiled_object(machine_code)
        self._finalize_final_module()

    def get_pointer_to_function(self, name: str) -> int:
        return int(self._codegen._engine.get_function_address(name))

    def _get_module_for_linking(self) -> Any:
        return parse_bitcode(self._bitcode)


class _Loader(Proxy):
    """Numba's code generator."""

    def __init__(self, context: Any) -> None:
        super().__init__(context.codegen())
        self._context = context

    def unserialize_library(self, serialized: tuple[str, str, tuple[bytes, bytes]]) -> _Loaded:
        name, _, (machine_code, bitcode) = serialized
        if b"NRT_" in machine_code:  # It calls Numba's runtime.
            rtsys.initialize(self._context)
        return _Loaded(self._original, name, machine_code, bitcode)


class _ForLoading(Proxy):
    """Numba's target context."""

    def refresh(self) -> None:
        """The compiler does, should the cache lack a function."""

    def codegen(self) -> _Loader:
        return _Loader(self._original)


class QuickCache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        return super().load_overload(signature, _ForLoading(context))
