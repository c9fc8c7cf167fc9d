"""Loads cached machine code without preparing Numba to compile.

Numba would first import all that it can compile, SciPy's linear algebra too. That takes longer than
the rest of the loading. Its compiler does so by itself, should the cache lack a function.
"""

from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from hybridvrp.compiled.proxies import Proxy


class _ForLoading(Proxy):
    """Numba's target context, which readies only the runtime that machine code may call."""

    def refresh(self) -> None:
        rtsys.initialize(self._original)


class QuickCache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        return super().load_overload(signature, _ForLoading(context))
