"""Patients on the waiting list, and a hospital's weekly case mix."""

import datetime as dt
from dataclasses import dataclass, replace
from enum import StrEnum

from xlmss.model.calendar import Days

ALWAYS_FREE = Days()
URGENT_WITHIN = 31  # days, the longest target of an urgent class unless the user says otherwise


class Order(StrEnum):
    """A case that belongs at the start of its list, or at the end."""

    FIRST = "First"
    LAST = "Last"


@dataclass(frozen=True, slots=True)  # a dictionary of so many fields would take five times the memory
class Case:
    """A case with its blanks filled from Procedures. A list of cases has the longest waiting first."""

    name: str
    surgeon: str
    minutes: float
    sd: float | None = None
    procedure: str = ""
    recovery_minutes: float = 0
    earliest: dt.date | None = None
    deadline: dt.date | None = None  # the day itself is allowed
    date: dt.date | None = None  # date, room and start are the current booking
    room: str | None = None
    start: int | None = None  # minutes after midnight
    locked: bool = False
    order: Order | None = None
    ward: str | None = None
    los_days: float | None = None  # from the day of surgery, the ICU included
    days_before: float = 0
    icu_days: float = 0
    priority: str = ""
    listed_on: dt.date | None = None
    block: str | None = None  # of a booking that a loading made, which also has an order
    position: int | None = None
    minutes_assumed: bool = False  # a stand-in, since nothing is known of its procedure
    sd_assumed: bool = False
    doubtful_minutes: float | None = None  # Booked minutes, where they are far from the procedure's time
    target_days: int | None = None  # of its priority class. The shorter, the more urgent
    notice_days: int = 0  # that the patient is to have of a new date
    short_notice: bool = False  # then there are none
    unavailable: Days = ALWAYS_FREE
    ready: bool = True
    pooled: bool = False  # any surgeon of the group may operate
    booked_with: str | None = None  # of a pooled case's booking
    second_surgeon: str | None = None
    needs: frozenset[str] = frozenset()  # resources, its procedure's included but not its surgeon's
    rooms: frozenset[str] = frozenset()  # empty allows all
    times_moved: int = 0
    urgent: bool = False  # only booking ahead tells these apart

    def __post_init__(self) -> None:
        if self.minutes <= 0:
            raise ValueError(f"Case {self.name} needs a duration.")

    @property
    def operator(self) -> str:
        """The surgeon of its current booking."""
        return self.booked_with if self.pooled and self.booked_with else self.surgeon

    def rebooked(self, date: dt.date, room: str, surgeon: str | None, block: str, position: int) -> "Case":
        """By a loading. Its time stands if its date and room do, since the patient has been told of it."""
        start = (
            self.start if self.date == date and self.room in (room, None if self.locked else room) else None
        )
        booking = {"date": date, "room": room, "start": start, "block": block, "position": position}
        return replace(self, booked_with=surgeon if self.pooled else None, **booking)  # type: ignore[arg-type]

    def unbooked(self) -> "Case":
        if self.date is None:
            return self
        booking = dict.fromkeys(("date", "room", "start", "booked_with", "block", "position"))
        return replace(self, locked=False, **booking)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Booking:
    """All that a result remembers of a case."""

    case: str
    date: dt.date
    room: str | None
    start: int | None
    surgeon: str | None = None
    ward: str | None = None


@dataclass(frozen=True)
class CaseGroup:
    """A row of the case mix. A limit of None is no limit."""

    name: str
    cases_per_week: int
    minutes_per_case: float
    los_days: int
    nurses: float = 0  # per open session
    teams: int | None = None
    max_days: int | None = None
