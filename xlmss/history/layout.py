"""Fitting slots into rooms, so that the schedule keeps its own rules."""

import itertools
import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from xlmss.history.log import DAY
from xlmss.history.slots import Slot, with_usual_lengths
from xlmss.model.calendar import Cycle
from xlmss.model.schedule import Block, Schedule

_REAL_GAP = 60  # minutes; a block that starts sooner after the one before simply follows it

RoomDay = tuple[str, int]


@dataclass(frozen=True)
class Layout:
    blocks: Schedule
    usual: Schedule  # the same blocks with the start and length of their usual list
    starts: tuple[int, ...]  # of each block, whether or not it states one
    room_hours: dict[str, tuple[float, ...]]  # by weekday
    day_starts: int
    stand_in_rooms: tuple[str, ...]
    stand_in_hours: bool
    shared: tuple[RoomDay, ...]  # blocks that take turns there were cut down to fit


def lay_out(slots: Sequence[Slot], cycle: Cycle, day_starts: int, spare_rooms: Sequence[str] = ()) -> Layout:
    """Slots without a room go to `spare_rooms`, and then to stand-ins."""
    measured = any(slot.hours for slot in slots)
    slots, full_day = with_usual_lengths(slots)
    blocks = _in_rooms(slots, cycle, full_day, spare_rooms)
    usual = list(blocks)
    room_days: dict[RoomDay, list[int]] = defaultdict(list)
    for number, block in enumerate(blocks):
        if block.room is not None and block.day is not None:
            room_days[block.room, block.day].append(number)
    needed, begins, shared = {}, {}, []
    for room_day, numbers in room_days.items():
        if all(slots[number].start is not None for number in numbers):
            numbers.sort(key=lambda number: slots[number].start or 0)
        own = [slots[number] for number in numbers]
        fitted = _fitted([blocks[number] for number in numbers], own, cycle, full_day, measured)
        if any(new.hours < 0.75 * blocks[number].hours for new, number in zip(fitted, numbers, strict=True)):
            shared.append(room_day)
        starts, needed[room_day] = _starts(fitted, own, cycle, day_starts)
        for number, block, (start, shown) in zip(numbers, fitted, starts, strict=True):
            blocks[number] = replace(block, start=start if shown else None)
            begins[number] = start
            if slots[number].given:
                usual[number] = replace(block, start=start)
    order = list(range(len(slots)))
    if not any(slot.given for slot in slots):
        by_place = sorted(room_days, key=lambda place: (natural(place[0]), cycle.day(0, place[1])))
        order = [
            *(n for place in by_place for n in room_days[place]),
            *(n for n in order if not usual[n].placed),
        ]
    names = _names([slots[number].name for number in order])
    real_rooms = {*spare_rooms, *(room for slot in slots for room in slot.rooms)}
    room_hours = _opening_hours(needed, full_day)
    return Layout(
        tuple(replace(blocks[number], name=name) for number, name in zip(order, names, strict=True)),
        tuple(replace(usual[number], name=name) for number, name in zip(order, names, strict=True)),
        tuple(begins.get(number, day_starts) for number in order),
        room_hours,
        day_starts,
        tuple(room for room in room_hours if room not in real_rooms),
        not measured,
        tuple(shared),
    )


def natural(name: str) -> list[tuple[int, str]]:
    """Sorts Room 2 before Room 10."""
    parts = ("".join(part) for _, part in itertools.groupby(name.casefold(), str.isdecimal))
    return [(len(part), part) if part.isdecimal() else (1000, part) for part in parts]


def _in_rooms(slots: Sequence[Slot], cycle: Cycle, full_day: float, spare: Sequence[str]) -> list[Block]:
    """Slots with one usual room come first. The others take the first room of theirs that has time."""
    load: dict[tuple[str, int], float] = defaultdict(float)
    home: dict[str, list[str]] = defaultdict(list)
    blocks = {}

    def turn(number: int) -> tuple[float, ...]:
        slot = slots[number]
        return (len(slot.rooms) != 1, not slot.rooms, -(slot.hours or 0), -slot.share)

    for number in sorted(range(len(slots)), key=turn):
        slot = slots[number]
        room = None if slot.day is None else ""
        block = Block(
            "", slot.surgeon, slot.hours or full_day, slot.day, room, slot.weeks, slot.locked, slot.start
        )
        days = block.cycle_days(cycle)
        if days:
            choices = slot.rooms or itertools.chain(home[slot.surgeon], spare, _stand_ins())
            taken = {}
            for room in choices:
                taken[room] = max(load[room, day] for day in days)
                if taken[room] + block.hours <= max(full_day, block.hours):
                    break
            else:
                room = min(taken, key=taken.__getitem__)
            block = replace(block, room=room)
            home[slot.surgeon].append(str(room))
            for day in days:
                load[str(room), day] += block.hours
        blocks[number] = block
    return [blocks[number] for number in range(len(slots))]


def _stand_ins() -> Iterator[str]:
    return (f"Room {number}" for number in itertools.count(1))


def _fitted(
    blocks: list[Block], slots: Sequence[Slot], cycle: Cycle, full_day: float, measured: bool
) -> list[Block]:
    """Blocks of one room and weekday that outlast its day share it by how much each was used."""
    hours = [block.hours for block in blocks]
    for week in range(cycle.weeks):
        held = [n for n, block in enumerate(blocks) if week in cycle.weeks_held(block.weeks)]
        use = {n: blocks[n].hours * slots[n].share for n in held if not slots[n].given}
        starts = [(start / 60, blocks[n].hours) for n in held if (start := slots[n].start) is not None]
        if starts:
            day = max(start + length for start, length in starts) - min(starts)[0]
        else:
            day = math.ceil(sum(use.values())) if measured else 0
        day = min(24, max(day, full_day, *(blocks[n].hours for n in held)))
        if sum(blocks[n].hours for n in held) > day:
            free = day - sum(blocks[n].hours for n in held if n not in use)
            for n, used in use.items():
                hours[n] = min(hours[n], max(0.25, math.floor(4 * free * used / sum(use.values())) / 4))
    return [replace(block, hours=length) for block, length in zip(blocks, hours, strict=True)]


def _starts(
    blocks: list[Block], slots: Sequence[Slot], cycle: Cycle, day_starts: int
) -> tuple[list[tuple[int, bool]], float]:
    """When each block of one room and weekday starts and whether that needs saying, and the hours needed."""
    free_from = [day_starts] * cycle.weeks
    starts = []
    for block, slot in zip(blocks, slots, strict=True):
        weeks, minutes = cycle.weeks_held(block.weeks), round(60 * block.hours)
        follows = max(free_from[week] for week in weeks)
        own = slot.start is not None and (slot.given or follows + _REAL_GAP <= slot.start <= DAY - minutes)
        starts.append((slot.start or 0, True) if own else (follows, False))
        for week in weeks:
            free_from[week] = max(free_from[week], starts[-1][0] if own else 0) + minutes
    return starts, min(24, math.ceil((max(free_from) - day_starts) / 15) / 4)


def _opening_hours(needed: dict[RoomDay, float], full_day: float) -> dict[str, tuple[float, ...]]:
    """Every room opens on the working days: those with at least half as many rooms as the busiest."""
    usual = max(full_day, statistics.median_high(needed.values())) if needed else full_day
    in_use = Counter(day for _, day in needed)
    working = {day for day, rooms in in_use.items() if 2 * rooms >= max(in_use.values())}
    return {
        room: tuple(
            max(usual, needed.get((room, day), 0)) if day in working else needed.get((room, day), 0)
            for day in range(7)
        )
        for room in sorted({room for room, _ in needed}, key=natural)
    }


def _names(given: Sequence[str]) -> list[str]:
    digits, taken = len(str(len(given))), {name.casefold() for name in given}
    numbered = (f"B{number:0{digits}}" for number in itertools.count(1))
    free = (name for name in numbered if name.casefold() not in taken)
    return [name or next(free) for name in given]
