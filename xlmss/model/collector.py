"""Python's garbage collector, set for a process that does one job and ends."""

import atexit
import gc

_BETWEEN_COLLECTIONS = 1_000_000  # new objects. The usual 700 has it search numba's modules again and again


def spare_the_collector() -> None:
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or it would search them all once more on the way out
