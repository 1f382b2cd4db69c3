"""Weekdays, days off and the cycle of a master schedule. No day is assumed to be a weekend."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
WEEKDAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# A fixed Monday, so that a week is odd or even whenever the plan is made.
DEFAULT_ODD_WEEK = dt.date(2024, 1, 1)


class Weeks(StrEnum):
    """In which weeks a block is held."""

    EVERY = "Every"
    ODD = "Odd"
    EVEN = "Even"


@dataclass(frozen=True)
class Days:
    """Recurring weekdays and stretches of dates, both ends included."""

    weekdays: frozenset[int] = frozenset()
    spans: tuple[tuple[dt.date, dt.date], ...] = ()

    def __contains__(self, date: dt.date) -> bool:
        return date.weekday() in self.weekdays or any(first <= date <= last for first, last in self.spans)

    def __str__(self) -> str:
        spans = (str(first) if first == last else f"{first} to {last}" for first, last in self.spans)
        return ", ".join([*(WEEKDAYS[day] for day in sorted(self.weekdays)), *spans])


@dataclass(frozen=True)
class Cycle:
    """One or two weeks that repeat. Weeks and days count from 0, and week 0 is the odd one."""

    weeks: int = 1
    odd_week_starts: dt.date = DEFAULT_ODD_WEEK

    def __post_init__(self) -> None:
        if self.weeks not in (1, 2):
            raise ValueError("A cycle has one or two weeks.")

    @property
    def length(self) -> int:
        return 7 * self.weeks

    def day(self, week: int, weekday: int) -> int:
        """The day of the cycle. A week begins on the weekday of `odd_week_starts`."""
        return 7 * week + (weekday - self.odd_week_starts.weekday()) % 7

    def weekday(self, day: int) -> int:
        return (day + self.odd_week_starts.weekday()) % 7

    def label(self, day: int) -> str:
        name = WEEKDAYS[self.weekday(day)]
        return name if self.weeks == 1 else f"{name} {('odd', 'even')[day // 7]}"

    def week_of(self, date: dt.date) -> int:
        return (date - self.odd_week_starts).days // 7 % self.weeks

    def weeks_held(self, weeks: Weeks) -> tuple[int, ...]:
        return {Weeks.ODD: (0,), Weeks.EVEN: (1,)}.get(weeks, tuple(range(self.weeks)))


def working_week(weekdays: Collection[int]) -> tuple[int, ...]:
    """These weekdays in the order of a working week: from Monday, or from Saturday or Sunday if that fits."""

    def span(first: int) -> int:
        return max(((day - first) % 7 for day in weekdays), default=0)

    first = min((0, 6, 5), key=span)
    return tuple(sorted(set(weekdays), key=lambda day: (day - first) % 7))


def clock(minutes: float) -> str:
    """Minutes after midnight as 08:30."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02}:{rest:02}"
