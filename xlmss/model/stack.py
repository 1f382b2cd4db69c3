"""Room on Python's stack, for work that goes deep, such as importing numba or compiling."""

from collections.abc import Callable
from typing import TypeVar

Answer = TypeVar("Answer")


def with_room(work: Callable[[], Answer]) -> Answer:
    """CPython keeps frames in pieces of 16 kB, so a loop at the edge of one maps and frees another at each
    call, and runs twenty times slower. This frame claims just over half a megabyte, and so gets a whole one.
    """
    return work()


with_room.__code__ = with_room.__code__.replace(co_stacksize=2**16)
