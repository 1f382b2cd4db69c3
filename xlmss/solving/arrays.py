"""The arrays that the planners pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Wholes = NDArray[np.int64]

_LINE = 64  # bytes of a processor's cache


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A copy on cache lines of its own: no row of lanes straddles two, and no two threads write to one."""
    spare = np.empty(array.nbytes + 2 * _LINE, np.uint8)
    copy = np.ndarray(array.shape, array.dtype, spare, -spare.ctypes.data % _LINE)
    copy[...] = array
    return copy
