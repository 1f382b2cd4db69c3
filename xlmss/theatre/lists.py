"""The lists of a date, under open, block and modified block scheduling (Fei, Meskens and Chu, section 1)."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from xlmss.model.cases import Case
from xlmss.theatre.rota import EXTRA, Rota, Slot, Span

_SHORTEST = 30  # minutes between blocks that are worth a list


@dataclass(frozen=True, eq=False)
class TheatreList:
    """One block or extra list on one date, or a room's hours that are open to all. Also called an OR-day."""

    date: dt.date
    room: str
    opens: int
    closes: int  # a turnover early, where another block follows at once
    ends: int  # as the rota has it
    max_overtime: int = 0
    owner: str | None = None
    blocks: tuple[str, ...] = ()  # a surgeon's blocks that follow each other in a room are one list
    for_booked: bool = False  # hours outside the blocks, only for the cases that are booked there
    number: int = 0  # its place among the theatre's lists

    @property
    def minutes(self) -> int:
        return self.closes - self.opens

    @property
    def name(self) -> str:
        return " + ".join(self.blocks)

    def overlaps(self, other: "TheatreList") -> bool:
        return self.date == other.date and self.opens < other.closes and other.opens < self.closes


def lists_on(
    rota: Rota,
    date: dt.date,
    scheduling: str,
    turnover: int,
    released: Collection[Slot] = (),
    booked: Sequence[Case] = (),
) -> Iterator[TheatreList]:
    """By room and time. `booked` are the cases that keep their booking on this date."""
    owned, cancelled = defaultdict(list), defaultdict(list)
    for slot in rota.held(date):
        if not (released and slot in released) and (scheduling != "open" or slot.name == EXTRA):
            owned[slot.room].append(slot)
    for slot in rota.slots(date) if rota.sessions else ():
        if slot.cancelled:
            cancelled[slot.room].append(slot)
    in_room = defaultdict(list)
    for case in booked:
        in_room[case.room].append(case)
    for name, room in rota.hospital.rooms.items():
        if scheduling == "block" and name not in owned and name not in in_room:
            continue
        overtime = int(room.max_overtime[date.weekday()])
        found = _owned_lists(owned[name], turnover, overtime)
        here = in_room.get(name, ())
        if scheduling == "block" and not here:  # only a booking opens the hours outside the blocks
            yield from found
            continue
        taken = [(each.opens - turnover, each.ends + turnover) for each in found]
        taken += [(slot.start, slot.end) for slot in cancelled[name]]
        strays = [case for case in here if not _has_list(case, found)]
        for start, end in _without(rota.opening(name, date), taken):
            timed = [c.start for c in strays if c.start is not None and start - turnover <= c.start < end]
            wanted = timed or any(case.start is None or not case.locked for case in strays)
            if wanted or (scheduling != "block" and (end - start >= _SHORTEST or not taken)):
                opens = max(rota.day_starts, min([start, *timed]))
                found.append(
                    TheatreList(date, name, opens, end, end, overtime, for_booked=scheduling == "block")
                )
        found.sort(key=lambda each: each.opens)
        yield from (_with_time_for_locks(each, found[-1], here) for each in found)


def unused_blocks(rota: Rota, dates: Sequence[dt.date], cases: Iterable[Case], turnover: int) -> list[Slot]:
    """The blocks that stay empty when each surgeon books their own list first.

    A booked case claims the block of its booking. The others, in order of urgency, take the first fit. A
    block that was given away stays released, or a replan would cancel the patients who were put there.
    """
    left: dict[str, dict[Slot, float]] = defaultdict(dict)
    ready, in_room = [case for case in cases if case.ready or case.locked], defaultdict(list)
    for case in ready:
        in_room[case.date, case.room].append(case)
    used, given_away = set(), []
    for slot in (slot for date in dates for slot in rota.held(date)):
        if slot.name != EXTRA and any(_is_guest(rota, case, slot) for case in in_room[slot.date, slot.room]):
            given_away.append(slot)
        else:
            left[slot.owner][slot] = slot.end - slot.start
    for case in sorted(ready, key=lambda case: (case.date is None, case.deadline or dt.date.max)):
        own = left[case.operator]
        claimed, open_to_it = _claims(rota, case, own)
        fitting = [e for e in open_to_it if own[e] >= case.minutes and in_time(case, e.date, dates[0])]
        for slot in (fitting or claimed)[:1]:
            own[slot] -= case.minutes + turnover
            used.add(slot)
    return given_away + [e for own in left.values() for e in own if e not in used and e.name != EXTRA]


def _claims(rota: Rota, case: Case, own: Collection[Slot]) -> tuple[list[Slot], Collection[Slot]]:
    """Of its surgeon's blocks, those of its booking and those that it could take. A time ties it to one."""
    date, start = case.date, case.start
    booked = [each for each in own if each.date == date and case.room in (None, each.room)]
    if not date or start is None or rota.is_cancelled(date, case.room, case.operator, start):
        return booked, booked or own
    booked = [each for each in booked if each.start <= start < each.end]
    return booked, booked


def _is_guest(rota: Rota, case: Case, slot: Slot) -> bool:
    """Whether a booking in its room takes more of the block than the list before it could by running over."""
    if (start := case.start) is None or start >= slot.end:
        return False
    own = (each for each in rota.held(slot.date) if (each.room, each.owner) == (slot.room, case.operator))
    overrun = (
        start + case.minutes - slot.start - rota.hospital.rooms[slot.room].max_overtime[slot.date.weekday()]
    )
    return (start >= slot.start or overrun > 0) and not any(each.start <= start < each.end for each in own)


def in_time(case: Case, date: dt.date, first_day: dt.date) -> bool:
    """Whether the case's own dates allow this one."""
    within = (case.earliest or date) <= date <= (last_day(case, first_day) or date)
    return within and case.ready and date not in case.unavailable


def last_day(case: Case, first_day: dt.date) -> dt.date | None:
    """A deadline that has passed, or comes before the earliest date, rules no day out."""
    return (
        case.deadline
        if case.deadline and case.deadline >= max(first_day, case.earliest or first_day)
        else None
    )


def _owned_lists(slots: Iterable[Slot], turnover: int, overtime: int) -> list[TheatreList]:
    found: list[TheatreList] = []
    for slot in sorted(slots, key=lambda each: each.start):
        before, start = found[-1] if found else None, slot.start
        if before and before.owner == slot.owner and start <= before.ends:
            end = max(before.ends, slot.end)
            found[-1] = replace(before, closes=end, ends=end, blocks=(*before.blocks, slot.name))
            continue
        if before:
            start = max(start, before.ends)  # of blocks that overlap, the earlier keeps its hours
            found[-1] = replace(before, closes=max(before.opens + 1, min(before.ends, start - turnover)))
        if start < slot.end:
            found.append(
                TheatreList(
                    slot.date, slot.room, start, slot.end, slot.end, overtime, slot.owner, (slot.name,)
                )
            )
    return found


def _has_list(case: Case, lists: Sequence[TheatreList]) -> bool:
    timed = case.locked and case.start is not None
    return any(not timed or each.opens <= (case.start or 0) < each.ends for each in lists)


def _without(span: Span | None, taken: Iterable[Span]) -> Iterator[Span]:
    start, end = span or (0, 0)
    for first, last in sorted(taken):
        if start < min(first, end):
            yield start, min(first, end)
        start = max(start, last)
    if start < end:
        yield start, end


def _with_time_for_locks(held: TheatreList, last: TheatreList, booked: Iterable[Case]) -> TheatreList:
    """A case that is locked to a time may run on into the room's next list."""
    ends = [
        case.start + int(case.minutes)
        for case in booked
        if case.locked and case.start is not None and held.opens <= case.start < held.ends
    ]
    needed = min(max(ends, default=0), last.closes + last.max_overtime) - held.closes
    return replace(held, max_overtime=needed) if needed > held.max_overtime else held
