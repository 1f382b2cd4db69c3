"""When a search ends: after a fixed amount of work, at a time limit, or when the user says so."""

import time

from xlmss.solving.monitor import Monitor


class OutOfTimeError(Exception):
    """A budget was spent while there was still nothing to show for it."""


class Budget:
    """The time that a search, or a stage of one, may take. It starts running when it is made.

    With no `seconds`, nothing but the user ends a search early, so that a fixed amount of work gives the same
    result on any machine.
    """

    def __init__(self, seconds: float | None = None, monitor: Monitor | None = None) -> None:
        self.seconds = seconds
        self.monitor = monitor or Monitor()
        self._began = time.monotonic()
        self._compiled_before = self.monitor.compile_seconds

    @property
    def elapsed(self) -> float:
        """Seconds used. A first run's compiling uses up half of the limit at most, so a search is left."""
        compiling = self.monitor.compile_seconds - self._compiled_before
        return time.monotonic() - self._began - max(0.0, compiling - (self.seconds or 0) / 2)

    @property
    def remaining(self) -> float | None:
        return None if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    @property
    def spent(self) -> bool:
        return self.monitor.stopped or self.remaining == 0

    def share(self, fraction: float) -> "Budget":
        """A budget for the next stage, with this fraction of the time that is left."""
        remaining = self.remaining
        return Budget(None if remaining is None else fraction * remaining, self.monitor)

    def lacks(self, seconds: float) -> bool:
        return self.remaining is not None and self.remaining < seconds

    def leaving(self, seconds: float) -> "Budget":
        """A budget for the next stage that ends so much earlier."""
        return Budget(None if self.remaining is None else max(0.0, self.remaining - seconds), self.monitor)

    def at_least(self, seconds: float) -> "Budget":
        """For work without which there is no answer, so that a short limit gives way.

        Its monitor also reads as stopped once the time is up, for work that knows no budget.
        """
        if self.remaining is None:
            return self
        own = Budget(max(self.remaining, seconds), self.monitor)
        return Budget(own.seconds, _Deadline(own))

    def progress(self, work_done: float) -> float:
        """How far a search is, from 0 to 1: by the clock under a limit, else by its share of the work."""
        if self.spent:
            return 1.0
        return min(1.0, self.elapsed / self.seconds if self.seconds else work_done)


class _Deadline(Monitor):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.monitor.report)
        self._budget = budget

    def stop(self) -> None:
        self._budget.monitor.stop()

    @property
    def stopped(self) -> bool:
        return self._budget.spent
