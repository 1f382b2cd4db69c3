"""Keeping Python's garbage collector from searching the same objects again and again."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

_BETWEEN_COLLECTIONS = 1_000_000  # new objects. The usual 700 has it search numba's modules again and again


def spare_the_collector() -> None:
    """For a process that does one job and ends."""
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or it would search them all once more on the way out


@contextmanager
def in_bulk() -> Iterator[None]:
    """Around work that makes millions of objects, such as cells or numba's code. Collecting can double it."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
