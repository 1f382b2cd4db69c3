"""Named tuples of arrays that kernels pass to each other by address.

numba passes a tuple field by field, and an array as seven numbers or more. A call with a board then has
hundreds of arguments, which are slow to compile and to run.
"""

import zlib
from itertools import accumulate
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.datamodel import default_manager
from numba.core.typing import templates
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, typeof_impl, unbox

Class = TypeVar("Class", bound=type)


def bundle(cls: Class) -> Class:
    """Kernels can read the fields of such a tuple by name and pass it on, but not make or return one."""
    typeof_impl.register(cls)(lambda value, context: Bundle(cls, [typeof_impl(v, context) for v in value]))
    return cls


class Bundle(types.Type):  # type: ignore[misc]
    def __init__(self, cls: Any, kinds: list[Any]) -> None:
        self.fields = dict(zip(cls._fields, kinds, strict=True))
        *starts, self.size = accumulate(map(_size_of, kinds), initial=0)
        self.offsets = dict(zip(cls._fields, starts, strict=True))
        listed = ", ".join(f"{name}: {kind}" for name, kind in self.fields.items())
        super().__init__(f"{cls.__name__}({listed})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"Bundle{zlib.crc32(self.name.encode())}", ()  # the name is too long for every symbol


@register_model(Bundle)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Bundle) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):  # type: ignore[misc]
    key = Bundle

    def generic_resolve(self, kind: Bundle, name: str) -> Any:
        return kind.fields.get(name)


def _size_of(kind: Any) -> int:
    """Bytes enough for a field. An inner bundle lies in line."""
    if isinstance(kind, Bundle):
        return kind.size
    if isinstance(kind, types.Array):
        return 8 * len(default_manager[kind].inner_models()) + 16 * int(kind.ndim)
    if isinstance(kind, types.Integer | types.Float | types.Boolean):
        return 8
    raise TypeError(f"A bundle holds arrays, numbers and bundles, but not {kind}.")


def _address(context: Any, builder: Any, kind: Bundle, start: Any, name: str) -> Any:
    address = builder.gep(start, [cgutils.intp_t(kind.offsets[name])], inbounds=True)
    field = kind.fields[name]
    if isinstance(field, Bundle):
        return address
    return builder.bitcast(address, context.get_value_type(field).as_pointer())


def _field(context: Any, builder: Any, kind: Bundle, start: Any, name: str) -> Any:
    address = _address(context, builder, kind, start, name)
    return address if isinstance(kind.fields[name], Bundle) else builder.load(address)


def _from_python(kind: Bundle, given: Any, call: Any) -> Any:
    """The caller's tuple outlives the call, so its arrays are borrowed and no references are counted."""
    context, builder = call.context.subtarget(enable_nrt=False), call.builder
    python = context.get_python_api(builder)

    def fill(kind: Bundle, given: Any, start: Any) -> Any:
        failed = cgutils.false_bit
        for number, (name, field) in enumerate(kind.fields.items()):
            item, address = python.tuple_getitem(given, number), _address(context, builder, kind, start, name)
            if isinstance(field, Bundle):
                failed = builder.or_(failed, fill(field, item, address))
            elif isinstance(field, types.Array):
                status = python.numba_array_adaptor(item, builder.bitcast(address, cgutils.voidptr_t))
                failed = builder.or_(failed, cgutils.is_not_null(builder, status))
            else:
                native = python.to_native_value(field, item)
                builder.store(native.value, address)
                failed = builder.or_(failed, native.is_error)
        return failed

    space = cgutils.alloca_once(builder, ir.IntType(64), size=kind.size // 8)
    start = builder.bitcast(space, cgutils.voidptr_t)
    return NativeValue(start, is_error=fill(kind, given, start))


lower_getattr_generic(Bundle)(_field)
unbox(Bundle)(_from_python)
