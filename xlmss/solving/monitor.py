"""The line between a running search and the user: progress goes out, and a request to stop comes in."""

import threading
import time
from collections.abc import Callable

Show = Callable[[str, float | None], None]

_SECONDS_BETWEEN_UPDATES = 0.2


class Monitor:
    """Safe to use from any thread. `show` and `asked_to_stop` only ever run on the one that made it.

    Excel's objects belong to the thread that opened them, hence the care.
    """

    def __init__(self, show: Show | None = None, asked_to_stop: Callable[[], bool] | None = None) -> None:
        self._show = show
        self._asked_to_stop = asked_to_stop
        self._owner = threading.get_ident()
        self._text = self._shown_text = ""
        self._fraction: float | None = None
        self._shown_at = 0.0
        self._stopped = False
        self.compile_seconds = 0.0

    def report(self, text: str, fraction: float | None = None) -> None:
        """Say what is going on and, if known, how far it is from 0 to 1."""
        self._text, self._fraction = text, fraction
        self.pump()

    def pump(self) -> None:
        """Pass on the latest report, and look for a request to stop."""
        now = time.monotonic()
        recent = self._text == self._shown_text and now - self._shown_at < _SECONDS_BETWEEN_UPDATES
        if recent or threading.get_ident() != self._owner:
            return
        self._shown_text, self._shown_at = self._text, now
        if self._show and self._text:
            self._show(self._text, self._fraction)
        if self._asked_to_stop and self._asked_to_stop():
            self.stop()

    def stop(self) -> None:
        """Ask every search to end with the best that it has."""
        self._stopped = True

    @property
    def stopped(self) -> bool:
        self.pump()
        return self._stopped
