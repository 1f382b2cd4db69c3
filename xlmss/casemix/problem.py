"""A case mix, the sessions that it can use, and a plan for them."""

import itertools
import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlmss.model.calendar import hours_left, working_week
from xlmss.model.cases import CaseGroup
from xlmss.model.hospital import Room, Surgeon

_ROUNDING = 1e-6  # minutes


@dataclass(frozen=True)
class Period:
    """A stretch of a weekday, in minutes since the rooms opened."""

    day: int
    start: float
    minutes: float

    def holds(self, group: CaseGroup) -> int:
        """How many of the group's cases fit."""
        return math.floor((self.minutes + _ROUNDING) / group.minutes_per_case)

    def is_running_at_start_of(self, other: "Period") -> bool:
        return self.day == other.day and 0 <= other.start - self.start + _ROUNDING < self.minutes


@dataclass(frozen=True)
class Session:
    room: str
    number: int  # in the room's day, from 1
    period: Period


@dataclass(frozen=True)
class OpenSession:
    session: Session
    group: CaseGroup
    cases: int


Plan = tuple[OpenSession, ...]


@dataclass(frozen=True)
class CaseMixProblem:
    groups: tuple[CaseGroup, ...]
    sessions: tuple[Session, ...]
    bed_weight: float = 0.5
    parallel_sessions: int | None = None
    off: frozenset[tuple[str, Period]] = frozenset()  # when a group has nobody to operate

    def holds(self, group: CaseGroup, period: Period) -> int:
        """How many of the group's cases a session can take then."""
        return 0 if (group.name, period) in self.off else period.holds(group)

    @cached_property
    def days(self) -> tuple[int, ...]:
        return working_week({session.period.day for session in self.sessions})

    @cached_property
    def periods(self) -> dict[Period, list[Session]]:
        """The sessions of one period differ only in their room."""
        alike: dict[Period, list[Session]] = {}
        for session in self.sessions:
            alike.setdefault(session.period, []).append(session)
        return alike

    @cached_property
    def overlaps(self) -> list[tuple[Period, ...]]:
        """Each largest set of periods that run at once. In rooms of equal hours: the paper's time blocks."""
        running = dict.fromkeys(
            tuple(period for period in self.periods if period.is_running_at_start_of(other))
            for other in self.periods
        )
        return [periods for periods in running if not any(set(periods) < set(more) for more in running)]


def divide_days(rooms: Iterable[Room], division: Sequence[float]) -> tuple[Session, ...]:
    """`division` is a number of equal sessions, or their hours, which end when the room closes."""
    sessions = []
    for room, day in itertools.product(rooms, range(7)):
        closes = 60 * room.hours[day]
        parts = int(division[0])
        lengths = [60 * hours for hours in division] if len(division) > 1 else [closes / parts] * parts
        start = 0.0
        for number, minutes in enumerate(lengths, start=1):
            if closes - start > _ROUNDING:
                sessions.append(Session(room.name, number, Period(day, start, min(minutes, closes - start))))
            start += minutes
    return tuple(sessions)


def periods_off(
    problem: CaseMixProblem, surgeons: Collection[Surgeon], day_starts: int
) -> frozenset[tuple[str, Period]]:
    """When all of a group's surgeons are off. A group may also stand on Surgeons under its own name."""

    def is_off(surgeon: Surgeon, period: Period) -> bool:
        comes, leaves = hours_left(surgeon.days_off.part_of_every(period.day))
        return not comes <= day_starts + period.start + _ROUNDING <= leaves - period.minutes + 2 * _ROUNDING

    named: dict[str, list[Surgeon]] = {}
    for each in surgeons:
        for name in (each.group, each.name):
            named.setdefault(name.casefold(), []).append(each)
    off = set()
    for group in problem.groups:
        own = named.get(group.name.casefold())
        off |= {(group.name, p) for p in problem.periods if own and all(is_off(each, p) for each in own)}
    return frozenset(off)


def beds_per_case(group: CaseGroup, surgery_day: int, day: int) -> int:
    """The beds that a weekly case fills on a weekday. The week wraps as often as the stay needs."""
    weeks, rest = divmod(group.los_days, 7)
    return weeks + ((day - surgery_day) % 7 < rest)
