"""Eight numbers worked on at once, for kernels whose loops are too short for the compiler to vectorise.

`Lanes` exist only inside kernels. They take + - * / with each other and with floats. LLVM maps them onto
whatever vector instructions the processor has, and the results are the same on all of them.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any

WIDTH = 8
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _spread(builder: Any, value: Any) -> Any:
    """A float in every lane. Lanes stay as they are."""
    if value.type == _VECTOR:
        return value
    first = builder.insert_element(_VECTOR(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), _VECTOR.as_pointer())


def _is_flat(kind: Any) -> bool:
    return bool(kind == types.float64[::1])


def _load(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=8)

    return (_LANES(array, types.intp), build) if _is_flat(array) else None


def _store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(_spread(builder, values[2]), _address(context, builder, array, *values[:2]), align=8)

    return (types.void(array, types.intp, lanes), build) if _is_flat(array) else None


def _root(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, "llvm.sqrt.v8f64"), values)

    return _LANES(_LANES), build


def _if_above(_: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        left, right, yes, no = (_spread(builder, value) for value in values)
        return builder.select(builder.fcmp_ordered(">", left, right), yes, no)

    return _LANES(one, other, then, otherwise), build


def _summed(_: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        sums = values[0]
        for step in (4, 2, 1):
            partners = ir.VectorType(ir.IntType(32), WIDTH)([lane ^ step for lane in range(WIDTH)])
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, partners))
        return builder.extract_element(sums, ir.IntType(32)(0))

    return types.float64(_LANES), build


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    pairs = ((_LANES, _LANES), (_LANES, types.float64), (types.float64, _LANES))

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*(_spread(builder, value) for value in values))

    type_callable(operation)(lambda _: lambda one, other: _LANES if (one, other) in pairs else None)
    for pair in pairs:
        lower_builtin(operation, *pair)(build)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

# From and to a flat array of floats, beginning at an index. Nothing checks that eight numbers follow it.
load: Callable[[Any, int], Lanes] = intrinsic(_load)
store: Callable[[Any, int, Lanes], None] = intrinsic(_store)
root: Callable[[Lanes], Lanes] = intrinsic(_root)
# Lane by lane, the third argument where the first is above the second, and else the fourth.
if_above: Callable[[Lanes, Lanes, Lanes, Lanes], Lanes] = intrinsic(_if_above)
summed: Callable[[Lanes], float] = intrinsic(_summed)
