"""Lists on single dates, which add to the master schedule or take from it."""

import datetime as dt
from dataclasses import dataclass


@dataclass(frozen=True)
class Session:
    date: dt.date
    room: str  # a cancellation may leave these blank, for all
    surgeon: str
    hours: float | None = None  # None lasts until the room's next list, or its closing time
    start: int | None = None  # minutes after midnight; None is as soon as the room is free
    cancelled: bool = False  # takes the surgeon's block off that date

    def cancels(self, room: str | None, surgeon: str) -> bool:
        return self.cancelled and self.room in ("", room) and self.surgeon in ("", surgeon)

    @property
    def closes(self) -> bool:
        """Whether it shuts the room or the whole theatre for the day, as a holiday does."""
        return self.cancelled and not self.surgeon and self.start is None
