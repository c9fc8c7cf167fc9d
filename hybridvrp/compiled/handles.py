"""Pointers between compiled functions, which keep compiling short.

Numba passes a tuple by value, seven words for each array in it, and compiles a function anew
into each of its callers, however remote. A handle spares the first, a remote call the second.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
)

from hybridvrp.compiled.jit import IS_OFF, callback

_Value = TypeVar("_Value")


class _Handle(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        # The target's own name lists every field, and would be part of every symbol.
        super().__init__(f"handle({hashlib.sha256(target.name.encode()).hexdigest()[:16]})")


@register_model(_Handle)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Handle) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Handle

    def generic_resolve(self, kind: _Handle, name: str) -> Any:  # type: ignore[override]
        return dict(zip(kind.target.fields, kind.target.types, strict=True)).get(name)


@lower_getattr_generic(_Handle)
def _load_field(context: Any, builder: Any, kind: _Handle, pointer: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, index))


@intrinsic
def _on_stack(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if value is types.none:
            return context.get_dummy_value()
        return cgutils.alloca_once_value(builder, arguments[0])

    return (value if value is types.none else _Handle(value))(value), generate


def _itself(value: _Value) -> _Value:
    return value


# Stands for a named tuple until the calling function returns; None stays None. It cannot be an
# inlined overload: after inlining, Numba drops stores to arrays that it cannot trace to arguments.
handle: Callable[[_Value], _Value] = _itself if IS_OFF else cast(Any, _on_stack)


def remote(function: Callable[[Any], None], like: Any) -> Any:
    """The address of a function that takes a handle to a tuple of the same types as `like`."""
    return function if IS_OFF else _compiled(function, typeof(like)).address


@cache
def _compiled(function: Callable[[Any], None], target: Any) -> Any:
    return callback(function, types.void(_Handle(target)))


@intrinsic
def _call_address(typing: Any, address: Any, argument: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        prototype = ir.FunctionType(ir.VoidType(), [arguments[1].type])
        builder.call(builder.inttoptr(arguments[0], prototype.as_pointer()), [arguments[1]])
        return context.get_dummy_value()

    return types.void(address, argument), generate


def _call_function(function: Callable[[Any], None], argument: Any) -> None:
    function(argument)


# Calls what `remote` gave, with a handle.
call_remote = cast(Callable[[Any, Any], None], _call_function if IS_OFF else _call_address)
