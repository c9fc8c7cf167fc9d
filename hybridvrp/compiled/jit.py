"""The one place that knows Numba. With NUMBA_DISABLE_JIT=1 the kernels run as plain Python.

Compiled code allocates nothing: its arrays come from the caller. That lets us turn off Numba's
reference counting, which would otherwise cost an atomic operation per array per call.
"""

import hashlib
import os
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.core.ccallback import CFunc

from hybridvrp.compiled.caching import QuickCache
from hybridvrp.compiled.linking import KernelCompiler, LightKernelCompiler, RoutineCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for indexes. An unsigned one spares compiled code the test for counting from the end.
unsigned = cast(Callable[[Any], int], np.uint32)
signed = cast(Callable[[Any], int], np.int64)

# Numba's type hints lack its settings and some of its options.
_config: Any = numba.config
_njit: Any = numba.njit
IS_OFF = bool(_config.DISABLE_JIT)

_CALLBACK = {"_nrt": False, "error_model": "numpy"}
_OPTIONS = _CALLBACK | {"no_cfunc_wrapper": True}
_KERNEL = _OPTIONS | {"nogil": True}
_ROUTINE = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": RoutineCompiler}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache its machine code on disk."""
    compiler = _njit(pipeline_class=KernelCompiler, **_KERNEL)
    return cast(Function, _cached(compiler(function), function))


def light_kernel(function: Function) -> Function:
    """A kernel that does little of a run's work, and so is optimised less."""
    compiler = _njit(pipeline_class=LightKernelCompiler, **_KERNEL)
    return cast(Function, _cached(compiler(function), function))


def callback(function: Callable[..., None], signature: Any) -> Any:
    """Compile a function that is called by its address, and cache it likewise."""
    compiled = CFunc(function, (signature.args, numba.void), {}, _CALLBACK, KernelCompiler)
    _cached(compiled, function).compile()
    return compiled


def routine(function: Function) -> Function:
    """Compile a function that only compiled code calls. It would inherit its caller's inlining."""
    return function if IS_OFF else cast(Function, _Routine(function, False))


def inlined(function: Function) -> Function:
    """A routine for inner loops: a real call would copy every array of every tuple it is given."""
    return function if IS_OFF else cast(Function, _Routine(function, True))


class _Routine:
    """Numba's dispatcher is made only to compile: hundreds of them would slow every start."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool) -> None:
        self.__module__ = function.__module__
        self._function, self._is_inlined = function, is_inlined

    @cached_property
    def _dispatcher(self) -> Any:
        return _njit(forceinline=self._is_inlined, **_ROUTINE)(self._function)

    @property
    def _numba_type_(self) -> Any:
        return self._dispatcher._numba_type_


def on_scalars(function: Function) -> Function:
    """Inline a function of arrays. NumPy's `maximum` and `minimum` would test for NaN each time."""
    names = function.__globals__ | {"maximum": max, "minimum": min}
    return cast(Function, inlined(FunctionType(function.__code__, names)))


def record(**fields: Any) -> np.dtype[Any]:
    """The type of an array whose items have these attributes, compiled or not."""
    if taken := [name for name in fields if hasattr(np.record, name)]:
        raise TypeError(f"with the JIT off, a record's own attributes would hide {taken}")
    return np.dtype((np.record, np.dtype(list(fields.items()), align=True)))


class Compilation(event.Listener):
    """Counts the seconds spent compiling. Loading from the cache is not compiling."""

    def __init__(self, announce: Callable[[], None]) -> None:
        self.seconds = 0.0
        self._announce = announce
        self._depth = 0
        self._since = 0.0

    def on_start(self, _: event.Event) -> None:
        if self._depth == 0:
            if not self.seconds:
                self._announce()
            self._since = time.monotonic()
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self.seconds += time.monotonic() - self._since


@contextmanager
def compilation(announce: Callable[[], None]) -> Iterator[Compilation]:
    """Call `announce` once if the block has to compile anything, and time that."""
    listener = Compilation(announce)
    with event.install_listener("numba:compile", listener):
        yield listener


def _cached(compiled: Any, function: Callable[..., Any]) -> Any:
    previous = _config.CACHE_DIR
    _config.CACHE_DIR = str(_cache_root() / _digest(function.__module__))
    try:
        compiled._cache = QuickCache(function)
    finally:
        _config.CACHE_DIR = previous
    return compiled


@cache
def _digest(module: str) -> str:
    """Of a module and those of ours that it uses: Numba watches only a function's own file."""
    used = {getattr(value, "__module__", None) for value in vars(sys.modules[module]).values()}
    ours = sorted(name for name in used - {module} if name and name.startswith("hybridvrp."))
    source = Path(str(sys.modules[module].__file__)).read_bytes()
    return hashlib.sha256(source + "".join(map(_digest, ours)).encode()).hexdigest()[:16]


@cache
def _cache_root() -> Path:
    """The user's cache; failing that, a temporary folder that nobody else can put code in."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hybridvrp"))
    with suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
        return root
    with suppress(OSError, AttributeError):
        root = Path(tempfile.gettempdir(), f"hybridvrp-{os.getuid()}")
        root.mkdir(mode=0o700, exist_ok=True)
        status = root.lstat()
        if status.st_uid == os.getuid() and status.st_mode == stat.S_IFDIR | 0o700:
            return root
    return Path(tempfile.mkdtemp(prefix="hybridvrp-"))
