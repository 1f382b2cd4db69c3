"""Pieces of a large kernel, each compiled once.

numba compiles a function anew for every mix of integer types and constants that it is called with, and adds
a wrapper for Python. For a kernel of thirty small functions that doubles the first run's wait.
"""

from typing import Any, cast

import numba
from numba import types

from xlmss.solving.compiled import Function


def part(function: Function) -> Function:
    """A function that only `lean` kernels and other parts call. Its integer arguments all become int64."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(error_model="numpy", **options)(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda given, named: template(tuple(map(_widened, given)), named)
    return cast(Function, compiled)


def _widened(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)
