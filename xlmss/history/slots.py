"""The weekdays on which each surgeon keeps coming back, with their usual room and times."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlmss.history.attendance import LEAST_REPEATS, Attendance
from xlmss.history.log import DAY, Log, extreme, groups, known, numbered, or_else, ranks, totals
from xlmss.history.period import Period, weekday
from xlmss.history.rhythm import Rhythm
from xlmss.model.calendar import Cycle, DayPart
from xlmss.model.weeks import LONGEST_CYCLE, Weeks
from xlmss.solving.arrays import Floats, Wholes

STAND_IN_HOURS = 8.0
_SCATTERED = 6.5 * 60  # minutes that hold half of the starts; mornings and afternoons are closer
ENDED_IN_TIME = 0.8  # a block is long enough for this share of its lists
_LATE_START, _LATE_END = 11.5 * 60, 14.5 * 60  # these tell a morning, an afternoon and a whole day apart
_HABIT, _HABIT_FROM = 0.75, 4  # the share of a week's lists that make a habit, and how many lists show one


@dataclass(frozen=True)
class Slot:
    """A block as the log or the user describes it, before it is fitted into a room."""

    surgeon: str
    day: int | None
    weeks: Weeks = Weeks.EVERY
    rooms: tuple[str, ...] = ()  # the usual room, or all that it moves between
    start: int | None = None
    hours: float | None = None
    share: float = 1  # of its open weeks in which it was used
    cases: float = 0  # in an open week
    given: bool = False  # its hours and start are the user's
    name: str = ""
    locked: bool = False
    part: DayPart | None = None  # as a roster says


@dataclass(frozen=True, eq=False)
class _Lists:
    """A row for each surgeon, date and room."""

    surgeon: Wholes
    day: Wholes
    room: Wholes
    start: Floats
    end: Floats
    minutes: Floats
    cases: Wholes


def find_rhythm(log: Log, period: Period) -> Rhythm:
    lists, series = _series(log, period)
    return Attendance([lists.day[rows] for rows in series], period).rhythm() if series else Rhythm(1)


def find_slots(log: Log, period: Period, least_share: float) -> list[Slot]:
    """A surgeon who runs two rooms on a weekday often enough has two slots on it."""
    lists, series = _series(log, period)
    found = Attendance([lists.day[rows] for rows in series], period).weeks(period.rhythm) if series else []
    slots: list[Slot] = []
    for rows, weeks in zip(series, found, strict=True):
        slot = Slot(log.surgeon.labels[lists.surgeon[rows[0]]], int(weekday(lists.day[rows[0]])), weeks)
        own, times = rows[period.holds(weeks, lists.day[rows])], period.times(slot.day or 0, weeks)
        by_chance = weeks != Weeks.EVERY and len(own) < min(LEAST_REPEATS, times)
        if len(own) and len(own) >= least_share * times - 1e-9 and not (by_chance and least_share):
            slots += (
                _measured(each, lists, held, period, log) for each, held in _habits(slot, lists, own, period)
            )
    return slots


def with_usual_lengths(slots: Sequence[Slot]) -> tuple[list[Slot], float]:
    """The slots with full and half days evened out, so that they can swap, and a full day's hours."""
    measured = np.array([slot.hours for slot in slots if slot.hours])
    full = STAND_IN_HOURS
    if len(measured):
        long = measured[measured >= 0.75 * np.quantile(measured, 0.9)]
        full = float(np.quantile(long, 0.75, method="lower"))
    ends = [slot.start / 60 + slot.hours for slot in slots if slot.start is not None and slot.hours]
    late = [end for end in ends if 60 * end > _LATE_END]
    closing = float(np.quantile(late, 0.75, method="lower")) if late else 24
    busiest: dict[str, float] = {}
    for slot in slots:
        busiest[slot.surgeon] = max(slot.cases, busiest.get(slot.surgeon, 0))

    def length(slot: Slot) -> float:
        if slot.hours is None:
            # Quiet days get shorter blocks, and with that their own distributions.
            return full * max(1, round(4 * slot.cases / busiest[slot.surgeon])) / 4 if slot.cases else full
        if not slot.given and 0.75 <= slot.hours / full <= 1.15:
            return full
        if slot.given or not 0.375 <= slot.hours / full <= 0.6:
            return slot.hours
        # After a break for lunch, half of the day's hours would run into the evening.
        return min(full / 2, max(slot.hours, closing - (slot.start or 0) / 60))

    return [replace(slot, hours=length(slot)) for slot in slots], full


def completed(supplied: Sequence[Slot], seen: Sequence[Slot]) -> list[Slot]:
    """The user's schedule, with the rooms and hours that it lacks taken from the slots `seen` in the log."""
    left: dict[tuple[str, int | None], list[Slot]] = {}
    for slot in seen:
        left.setdefault((slot.surgeon, slot.day), []).append(slot)
    slots, taken = [], defaultdict[Slot, list[Weeks]](list)
    for slot in supplied:
        same_day = left.get((slot.surgeon, slot.day), [])
        like = min(same_day, key=lambda other: _unlikeness(slot, other, taken), default=slot)
        taken[like].append(slot.weeks)
        start = slot.start if slot.given or slot.start is not None else like.start
        rooms, hours = slot.rooms or like.rooms, slot.hours or like.hours
        slots.append(replace(slot, rooms=rooms, hours=hours, start=start, share=like.share, cases=like.cases))
    return slots


def _unlikeness(slot: Slot, seen: Slot, taken: Mapping[Slot, list[Weeks]]) -> tuple[bool, ...]:
    coincide = Cycle(LONGEST_CYCLE).coincide
    used = any(coincide(slot.weeks, weeks) for weeks in taken.get(seen, ()))
    return not coincide(slot.weeks, seen.weeks), used, seen.rooms[:1] != slot.rooms


def _lists(log: Log) -> _Lists:
    _, theatre_day = numbered(log.surgeon.codes, log.days)
    any_room = extreme(np.fmax, theatre_day, log.room.codes.astype(float))[theatre_day].astype(np.int64)
    room = np.where(log.room.codes > 0, log.room.codes, any_room)
    first, number = numbered(log.surgeon.codes, log.days, room)
    start = or_else(log.booked_start, log.start)
    end = or_else(log.end, start + or_else(log.minutes, log.booked_minutes))
    return _Lists(
        log.surgeon.codes[first],
        log.days[first],
        room[first],
        extreme(np.fmin, number, start),
        extreme(np.fmax, number, end),
        totals(number, or_else(log.minutes, log.booked_minutes)),
        np.bincount(number),
    )


def _round_the_clock(starts: Floats) -> bool:
    """Whoever takes the emergencies is in theatre most days, but at all hours."""
    starts = known(starts)
    return len(starts) >= 8 and bool(np.ptp(np.quantile(starts, (0.25, 0.75))) > _SCATTERED)


def _series(log: Log, period: Period) -> tuple[_Lists, list[Wholes]]:
    """The elective lists, and their rows by surgeon and weekday. A second room is a second series."""
    lists = _lists(log[~log.urgent & (log.surgeon.codes > 0) & period.is_open(log.days)])
    series, flagged = [], log.urgent.any()
    for _, rows in groups(lists.surgeon, weekday(lists.day)):
        rooms = lists.room[rows]
        rank = ranks(lists.day[rows], -np.bincount(rooms)[rooms], rooms)
        series += [
            rows[own] for _, own in groups(rank) if flagged or not _round_the_clock(lists.start[rows[own]])
        ]
    return lists, series


def _habits(slot: Slot, lists: _Lists, rows: Wholes, period: Period) -> list[tuple[Slot, Wholes]]:
    """One slot, or several if the surgeon has another room or half of the day in other weeks of the cycle."""
    cycle = Cycle(period.rhythm.weeks)
    if cycle.weeks == 1 or slot.weeks.monthly:
        return [(slot, rows)]
    week = period.week(lists.day[rows]) % cycle.weeks
    habit = 4 * lists.room[rows] + 2 * (lists.start[rows] > _LATE_START) + (lists.end[rows] > _LATE_END)
    habit |= lists.start[rows] > _LATE_START  # an afternoon may end at any time
    alike: dict[int, list[int]] = {}
    for each in cycle.weeks_held(slot.weeks):
        seen = np.bincount(habit[week == each], minlength=1)
        if seen.max() < max(_HABIT_FROM, _HABIT * seen.sum()):
            return [(slot, rows)]
        alike.setdefault(int(seen.argmax()), []).append(each)
    return [(replace(slot, weeks=cycle.spelt(own)), rows[np.isin(week, own)]) for own in alike.values()]


def _measured(slot: Slot, lists: _Lists, rows: Wholes, period: Period, log: Log) -> Slot:
    times = period.times(slot.day or 0, slot.weeks)
    visits = Counter(log.room.labels[room] for room in lists.room[rows] if room).most_common()
    at_home = bool(visits) and visits[0][1] > len(rows) / 2
    start, hours = _times(lists.start[rows], lists.end[rows], lists.minutes[rows])
    return replace(
        slot,
        rooms=tuple(room for room, _ in (visits[:1] if at_home else visits)),
        start=start,
        hours=hours,
        share=len(rows) / times,
        cases=float(lists.cases[rows].sum() / times),
    )


def _times(starts: Floats, ends: Floats, minutes: Floats) -> tuple[int | None, float | None]:
    """The usual start to a quarter of an hour, and the length to half an hour."""
    start = None
    if len(known(starts)):
        # Lists start late more often than early, so the prompt ones show when they were due.
        usual = starts[np.abs(starts - np.nanquantile(starts, 0.5, method="lower")) <= 60]
        start = int((np.quantile(usual, 0.25) + 5) // 15 * 15) % DAY
    lengths = known(ends - start) if start is not None and len(known(ends)) else known(minutes)
    if not len(lengths):
        return start, None
    return start, float(np.clip(np.ceil(np.quantile(lengths, ENDED_IN_TIME) / 30) / 2, 0.5, 24))
