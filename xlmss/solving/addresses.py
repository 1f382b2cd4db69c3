"""A kernel's call to another by its address, so that neither is compiled with the other, or waits for it."""

from typing import Any

import numba
from numba import types
from numba.extending import intrinsic


def address_of(question: Any, one: object, other: object) -> int:
    """Of a lean kernel that returns a bool, for `ask` with arguments of the same types as these."""
    result = compiled_for(question, one, other)
    assert result.signature.return_type == types.boolean
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def compiled_for(kernel: Any, *arguments: object) -> Any:
    signature = tuple(map(numba.typeof, arguments))
    kernel.compile(signature)
    return kernel.overloads[signature]


@intrinsic  # type: ignore[untyped-decorator]
def ask(_: Any, address: Any, one: Any, other: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        answer, kinds = signature.return_type, signature.args[1:]
        kind = context.call_conv.get_function_type(answer, kinds)
        question = builder.inttoptr(values[0], kind.as_pointer())
        return context.call_conv.call_function(builder, question, answer, kinds, values[1:])[1]

    return types.boolean(types.intp, one, other), write
