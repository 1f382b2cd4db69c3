"""A timetable, and how its patients pass through the recovery room (Fei and others, section 3.1)."""

import datetime as dt
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from xlmss.model.cases import Case
from xlmss.theatre.lists import TheatreList

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Visit:
    """One case's way through the theatre."""

    case: Case
    held: TheatreList
    start: int
    leaves: int  # the operating room
    bed: int | None = None  # from 1. None if no bed is needed, or if recovery is over before one is free

    @property
    def date(self) -> dt.date:
        return self.held.date

    @property
    def room(self) -> str:
        return self.held.room

    @property
    def is_late(self) -> bool:
        return self.case.deadline is not None and self.case.deadline < self.date

    @property
    def end(self) -> int:
        return self.start + int(self.case.minutes)

    @property
    def recovered(self) -> int:
        return self.end + int(self.case.recovery_minutes)


Timetable = tuple[Visit, ...]  # by date, room and start


def with_recovery(starts: Iterable[tuple[Case, TheatreList, int]], beds: int | None) -> Timetable:
    """Give out the beds first come, first served. Ties go to the case that is given first."""
    visits = [Visit(case, held, start, start + int(case.minutes)) for case, held, start in starts]
    free_from: dict[dt.date, list[int]] = {}
    for number, visit in sorted(enumerate(visits), key=lambda pair: pair[1].end):
        if visit.recovered == visit.end:
            continue
        free = free_from.setdefault(visit.date, [])
        if min(free, default=visit.recovered) > visit.end and (beds is None or len(free) < beds):
            free.append(0)
        leaves = max(visit.end, min(free, default=visit.recovered))
        if leaves >= visit.recovered:
            visits[number] = Visit(visit.case, visit.held, visit.start, visit.recovered)
        else:
            bed = next(bed for bed, time in enumerate(free) if time <= leaves)
            free[bed] = visit.recovered
            visits[number] = Visit(visit.case, visit.held, visit.start, leaves, bed + 1)
    return tuple(visits)


def grouped(visits: Iterable[Visit], key: Callable[[Visit], Key]) -> dict[Key, list[Visit]]:
    """Each group in order of date and start."""
    groups: dict[Key, list[Visit]] = {}
    for visit in visits:
        groups.setdefault(key(visit), []).append(visit)
    return {name: sorted(group, key=lambda each: (each.date, each.start)) for name, group in groups.items()}


def stays(visits: Iterable[Visit]) -> list[tuple[Case, dt.date]]:
    return [(visit.case, visit.date) for visit in visits]


def by_list(visits: Iterable[Visit]) -> dict[TheatreList, list[Visit]]:
    return grouped(visits, lambda visit: visit.held)
