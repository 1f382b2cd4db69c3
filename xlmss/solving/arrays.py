"""The arrays that the planners pass around."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wholes = NDArray[np.int64]

_LINE = 64  # bytes of a processor's cache


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy on cache lines of its own: no row of lanes straddles two, and no two threads write to one."""
    copy = aligned_space(array.shape, array.dtype)
    copy[...] = array
    return copy


def aligned_space(shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    spare = np.empty(math.prod(shape) * dtype.itemsize + 2 * _LINE, np.uint8)
    return np.ndarray(shape, dtype, spare, -spare.ctypes.data % _LINE)
