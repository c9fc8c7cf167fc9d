"""Eight single-precision numbers that compiled code works on at once, as one SIMD value.

LLVM vectorises only long loops by itself, and a route is short. Lanes have + - * /, compare with
< and <=, and join comparisons with & and |. With the JIT off they are NumPy arrays.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model
from numpy.typing import NDArray

from hybridvrp.compiled.jit import IS_OFF

LANES = 8
Lanes = Any
Singles = NDArray[np.float32]
_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Vector(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_Vector)
class _Register(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        element = manager.lookup(kind.element).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, LANES))


_NUMBERS, _TRUTHS = _Vector(types.float32), _Vector(types.boolean)
_IN_LLVM = ir.VectorType(ir.FloatType(), LANES)


def _define(symbols: tuple[Any, ...], signature: Any, build: Callable[..., Any]) -> None:
    for symbol in symbols:
        template = type("_Operator", (ConcreteTemplate,), {"cases": [signature], "key": symbol})
        infer_global(symbol)(template)
        lower_builtin(symbol, *signature.args)(lambda _, builder, __, both: build(builder, *both))


_ARITHMETIC, _COMPARISON = _NUMBERS(_NUMBERS, _NUMBERS), _TRUTHS(_NUMBERS, _NUMBERS)
_define((operator.add, operator.iadd), _ARITHMETIC, ir.IRBuilder.fadd)
_define((operator.sub, operator.isub), _ARITHMETIC, ir.IRBuilder.fsub)
_define((operator.mul,), _ARITHMETIC, ir.IRBuilder.fmul)
_define((operator.truediv,), _ARITHMETIC, ir.IRBuilder.fdiv)
_define((operator.lt,), _COMPARISON, lambda builder, a, b: builder.fcmp_ordered("<", a, b))
_define((operator.le,), _COMPARISON, lambda builder, a, b: builder.fcmp_ordered("<=", a, b))
_define((operator.and_,), _TRUTHS(_TRUTHS, _TRUTHS), ir.IRBuilder.and_)
_define((operator.or_,), _TRUTHS(_TRUTHS, _TRUTHS), ir.IRBuilder.or_)


def _compiled_as(typed: Callable[..., Any]) -> Callable[[_Function], _Function]:
    def choose(plain: _Function) -> _Function:
        return plain if IS_OFF else cast(_Function, intrinsic(typed))

    return choose


def _shuffled(builder: Any, value: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(value, value, ir.VectorType(ir.IntType(32), LANES)(order))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _IN_LLVM.as_pointer())


def _spread(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(_IN_LLVM(None), arguments[0], ir.IntType(32)(0))
        return _shuffled(builder, first, [0] * LANES)

    return _NUMBERS(types.float32), generate


@_compiled_as(_spread)
def spread(value: float) -> Lanes:
    """The same number in each lane."""
    return np.full(LANES, value, np.float32)


def _read(typing: Any, array: Any, start: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _NUMBERS(array, types.int64), generate


@_compiled_as(_read)
def read_lanes(array: Singles, start: int) -> Lanes:
    assert 0 <= start <= len(array) - LANES
    return array[start : start + LANES].copy()


def _write(typing: Any, array: Any, start: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.void(array, types.int64, _NUMBERS), generate


@_compiled_as(_write)
def write_lanes(array: Singles, start: int, value: Lanes) -> None:
    array[start : start + LANES] = value


def _where(typing: Any, condition: Any, one: Any, other: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(*arguments)

    return _NUMBERS(_TRUTHS, _NUMBERS, _NUMBERS), generate


@_compiled_as(_where)
def where(condition: Lanes, one: Lanes, other: Lanes) -> Lanes:
    return np.where(condition, one, other)


def _build_lesser(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _lesser(typing: Any, one: Any, other: Any) -> Any:
    return _ARITHMETIC, lambda context, builder, signature, both: _build_lesser(builder, *both)


@_compiled_as(_lesser)
def lesser(one: Lanes, other: Lanes) -> Lanes:
    return np.where(one < other, one, other)


def _least(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (value,) = arguments
        for apart in (4, 2, 1):
            other = _shuffled(builder, value, [lane ^ apart for lane in range(LANES)])
            value = _build_lesser(builder, value, other)
        return builder.extract_element(value, ir.IntType(32)(0))

    return types.float32(_NUMBERS), generate


@_compiled_as(_least)
def least(lanes: Lanes) -> float:
    """No lane may be NaN."""
    return cast(float, lanes.min())


def _of_llvm(name: str) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, full_name = ir.FunctionType(_IN_LLVM, [_IN_LLVM]), f"llvm.{name}.v{LANES}f32"
        function = cgutils.get_or_insert_function(builder.module, kind, full_name)
        return builder.call(function, arguments)

    return lambda typing, lanes: (_NUMBERS(_NUMBERS), generate)


@_compiled_as(_of_llvm("sqrt"))
def square_root(lanes: Lanes) -> Lanes:
    return np.sqrt(lanes)


@_compiled_as(_of_llvm("floor"))
def floor(lanes: Lanes) -> Lanes:
    return np.floor(lanes)
