"""Independent pieces of work on threads. Kernels and HiGHS release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from xlmss.solving.monitor import Monitor

Item = TypeVar("Item")
Result = TypeVar("Result")


def cores() -> int:
    """How many threads to use. XLMSS_THREADS lowers it, as a batch does for its workers."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("XLMSS_THREADS", "")
    return max(1, min(usable, int(asked))) if asked.isdecimal() else usable


def in_parallel(
    work: Callable[[Item], Result], items: Iterable[Item], monitor: Monitor, label: str = ""
) -> list[Result]:
    """The results in the order of `items`. With a `label`, progress is the share of them that is done.

    Give each item its own seed, so that the results do not depend on the number of cores.
    """
    with Threads(monitor) as threads:
        return threads.run(work, items, label)


class Threads(ThreadPoolExecutor):
    """For many short rounds of work, which would spend much of their time starting threads."""

    def __init__(self, monitor: Monitor) -> None:
        super().__init__(cores())
        self._monitor = monitor

    def run(self, work: Callable[[Item], Result], items: Iterable[Item], label: str = "") -> list[Result]:
        futures = [self.submit(work, item) for item in items]
        pending = set(futures)
        try:
            while pending:
                done, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if label:
                    self._monitor.report(label, 1 - len(pending) / len(futures))
                self._monitor.pump()
        except BaseException:
            # Leaving the pool waits for its threads, so tell them to wind up.
            self._monitor.stop()
            self.shutdown(cancel_futures=True)
            raise
        return [future.result() for future in futures]
