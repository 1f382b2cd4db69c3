"""Blocks as the methods see them: something to place, with what may change about it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from xlmss.master.cost import by_name
from xlmss.master.problem import MasterProblem, Stretch
from xlmss.master.starts import with_starts
from xlmss.model.calendar import DayPart
from xlmss.model.schedule import Block, Schedule
from xlmss.model.weeks import Weeks


class Spot(NamedTuple):
    """Where one row is held."""

    weeks: Weeks
    day: int  # weekday
    room: str


class Pin(NamedTuple):
    """The weekday, the room and the start that a block has to keep. None is free."""

    day: int | None = None
    room: str | None = None
    start: int | None = None


@dataclass(frozen=True)
class Kind:
    """What interchangeable blocks have in common."""

    surgeon: str
    hours: float
    weeks: tuple[Weeks, ...]  # those in which it may be held
    pins: tuple[Pin | None, ...]  # by week of the cycle, though they differ only in a cycle of two

    @property
    def weekly(self) -> bool:
        """In a cycle of two weeks, such a block may split into an Odd and an Even row."""
        return self.weeks == (Weeks.EVERY,)

    def within(self, stretch: Stretch, week: int) -> Stretch:
        """As much of this stretch as such a block may use, if it is locked to a Start."""
        pin = self.pins[week]
        if pin is None or pin.start is None:
            return stretch
        return max(stretch[0], pin.start), min(stretch[1], pin.start + round(60 * self.hours))


@dataclass(frozen=True)
class Demand:
    """One row. In two weeks, Odd and Even rows that differ only in their place are one demand."""

    kind: Kind
    rows: tuple[Block, ...]  # in the current schedule

    @property
    def home(self) -> tuple[Spot, ...]:
        """Empty if it has no place yet."""
        return spots_of(self.rows)


def demands(problem: MasterProblem) -> tuple[Demand, ...]:
    found = []
    for rows in by_name(problem.current).values():
        if len(rows) == 1 or (problem.cycle.weeks == 2 and _one_block(*rows)):
            found.append(_demand(problem, rows, may_change_week=True))
        else:
            found += [_demand(problem, (row,), may_change_week=False) for row in rows]
    return tuple(found)


def access(problem: MasterProblem, kind: Kind, week: int) -> Hashable:
    """All that decides `open_rooms`. Most kinds of a large hospital have it in common with many others."""
    surgeon = problem.hospital.surgeons[kind.surgeon]
    return surgeon.rooms, surgeon.days_off, kind.hours, kind.pins[week]


def open_rooms(problem: MasterProblem, kind: Kind, week: int) -> dict[int, list[str]]:
    """By weekday, the rooms that could hold such a block in this week if there were no other blocks."""
    key = access(problem, kind, week)
    return problem.remembered("open rooms", key, lambda: _open_rooms(problem, kind, week), most=1000)


def _open_rooms(problem: MasterProblem, kind: Kind, week: int) -> dict[int, list[str]]:
    hospital, surgeon, pin = problem.hospital, problem.hospital.surgeons[kind.surgeon], kind.pins[week]
    if pin is None:
        return {}
    names = [pin.room] if pin.room else sorted(surgeon.rooms) or hospital.rooms
    return {
        day: problem.rooms_for(kind.surgeon, kind.hours, day, names)
        for day in hospital.open_weekdays
        if pin.day in (None, day) and surgeon.days_off.part_of_every(day) is not DayPart.ALL_DAY
    }


def places(problem: MasterProblem, kind: Kind, weeks: Weeks) -> dict[int, list[str]]:
    """The same for all of these weeks together."""
    held = problem.cycle.weeks_held(weeks) if problem.cycle.weeks == 2 else (0,)
    found = open_rooms(problem, kind, held[0])
    if kind.pins[held[0]] != kind.pins[held[-1]]:
        other = open_rooms(problem, kind, held[-1])
        found = {day: [room for room in rooms if room in other.get(day, ())] for day, rooms in found.items()}
    return {day: rooms for day, rooms in found.items() if rooms}


def spots_of(rows: Iterable[Block]) -> tuple[Spot, ...]:
    return joined(Spot(row.weeks, row.day, row.room) for row in rows if row.day is not None and row.room)


def joined(spots: Iterable[Spot]) -> tuple[Spot, ...]:
    """One block's spots, Odd before Even, or one Every spot if they are the same place."""
    ordered = sorted(spots, key=lambda spot: spot.weeks == Weeks.EVEN)
    if len(ordered) == 2 and ordered[0][1:] == ordered[1][1:]:
        return (ordered[0]._replace(weeks=Weeks.EVERY),)
    return tuple(ordered)


def spots_in(blocks: Schedule, wanted: Sequence[Demand]) -> list[tuple[Spot, ...]]:
    """Where a schedule holds each demand."""
    rows, parts = by_name(blocks), Counter(demand.rows[0].name for demand in wanted)
    return [
        spots_of(row for row in rows[own.name] if parts[own.name] == 1 or row.weeks == own.weeks)
        for own in (demand.rows[0] for demand in wanted)
    ]


def assemble(problem: MasterProblem, wanted: Sequence[Demand], spots: Sequence[Iterable[Spot]]) -> Schedule:
    """The schedule with each demand at its spots, in the current order of rows and with consistent Starts.

    Interchangeable blocks trade places so that as many as possible stay where they are.
    """
    offered: dict[Kind, Counter[tuple[Spot, ...]]] = defaultdict(Counter)
    for demand, own in zip(wanted, spots, strict=True):
        offered[demand.kind][joined(own)] += 1
    given: dict[int, tuple[Spot, ...]] = {}
    for index, demand in enumerate(wanted):
        if offered[demand.kind][demand.home]:
            offered[demand.kind][demand.home] -= 1
            given[index] = demand.home
    for index, demand in enumerate(wanted):
        if index not in given:
            given[index] = max(+offered[demand.kind], key=partial(_likeness, demand.home))
            offered[demand.kind][given[index]] -= 1
    rows: dict[Block, list[Block]] = {}
    for index, demand in enumerate(wanted):
        new = [replace(demand.rows[0], weeks=weeks, day=day, room=room) for weeks, day, room in given[index]]
        if len(new) == len(demand.rows) == 2:
            rows |= {old: [row for row in new if row.weeks == old.weeks] for old in demand.rows}
        else:
            rows[demand.rows[0]] = new or list(demand.rows)
    return with_starts(problem, tuple(row for old in problem.current for row in rows.get(old, ())))


def _likeness(home: tuple[Spot, ...], spots: tuple[Spot, ...]) -> tuple[bool, bool]:
    pairs = [(old, new) for old in home for new in spots]
    return any(old.day == new.day for old, new in pairs), any(old.weeks == new.weeks for old, new in pairs)


def _one_block(odd: Block, even: Block) -> bool:
    alike = len({(row.surgeon, row.hours, row.locked, row.placed) for row in (odd, even)}) == 1
    return alike and ((odd.day, odd.room) != (even.day, even.room) or odd.start == even.start)


def _demand(problem: MasterProblem, rows: tuple[Block, ...], may_change_week: bool) -> Demand:
    keep, first, cycle = problem.settings.keep, rows[0], problem.cycle
    shifts = len(rows) == 1 and may_change_week and not (first.placed and (first.locked or keep == "days"))
    pins: list[Pin | None] = [None] * cycle.weeks
    for row in rows:
        day, room = row.day if keep == "days" else None, row.room if keep == "rooms" else None
        for week in cycle.weeks_held(row.weeks if cycle.weeks == 2 and not shifts else Weeks.EVERY):
            pins[week] = Pin(row.day, row.room, row.start) if row.locked else Pin(day, room)
    own = Weeks.EVERY if len(rows) == 2 else first.weeks
    weeks = sorted(cycle.shifts(own), key=cycle.weeks_held) if shifts else [own]
    return Demand(Kind(first.surgeon, first.hours, tuple(weeks), tuple(pins)), rows)
