"""Which lists each case could take if it were the only one, and the reason where there is none."""

import bisect
import datetime as dt
import functools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from xlmss.model.cases import Case
from xlmss.model.hospital import Surgeon
from xlmss.solving.arrays import Wholes
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.lists import TheatreList, last_day
from xlmss.theatre.policy import Keep, Policy
from xlmss.theatre.rota import EXTRA, SCRAP

Key = TypeVar("Key")

# A set of lists, with a bit for each. A year of cases with dates of their own still takes little memory.
ListSet = int
Mask = NDArray[np.bool_]
Hurdles = Iterable[tuple[ListSet, str]]  # what each rule leaves, and the reason if nothing is left after it

TOO_LONG = "It is too long for any list that it may use"

_AT_ONCE = 4096  # lists, since adding one to a set copies all of it

_SCOPE: dict[str, Callable[[Surgeon], object]] = {
    "surgeon": lambda surgeon: surgeon.name,
    "group": lambda surgeon: surgeon.group_key,
    "unit": lambda surgeon: surgeon.unit_key,
    "any": lambda _: None,
}


def members(lists: ListSet) -> Iterator[int]:
    while lists:
        lowest = lists & -lists
        yield lowest.bit_length() - 1
        lists ^= lowest


def numbers_of(lists: ListSet) -> Wholes:
    """Its `members`, at once."""
    words = np.frombuffer(lists.to_bytes(8 * (lists.bit_length() // 64 + 1), "little"), np.uint64)
    filled = words.nonzero()[0]
    bits = np.unpackbits(words[filled].view(np.uint8), bitorder="little").nonzero()[0]
    return np.asarray(64 * filled[bits >> 6] + (bits & 63))


def set_of(lists: Iterable[TheatreList]) -> ListSet:
    return sum(1 << held.number for held in lists)


def as_rows(sets: Sequence[ListSet], numbers: Sequence[int]) -> Mask:
    """A row for each set, and a column for each of these lists, which are in rising order."""
    if not (len(sets) and len(numbers)):
        return np.zeros((len(sets), len(numbers)), np.bool_)
    first, length = numbers[0], (numbers[-1] - numbers[0]) // 8 + 1
    within = (1 << 8 * length) - 1
    packed = b"".join((each >> first & within).to_bytes(length, "little") for each in sets)
    bits = np.unpackbits(
        np.frombuffer(packed, np.uint8).reshape(len(sets), length), axis=1, bitorder="little"
    )
    rows: Mask = bits.take(np.asarray(numbers) - first, axis=1).view(np.bool_)
    return rows


def linked(sets: Iterable[ListSet]) -> dict[int, ListSet]:
    """For each list, all those that it is linked to through overlapping sets."""
    joined: dict[int, ListSet] = {}
    for each in sorted(set(sets), key=int.bit_count, reverse=True):
        whole, rest = 0, each
        while rest:
            last = rest.bit_length() - 1
            whole |= joined.get(last, 1 << last)
            rest &= ~whole
        if whole and joined.get(whole.bit_length() - 1) != whole:
            joined.update(dict.fromkeys(members(whole), whole))
    return joined


class Eligibility:
    """Each rule as the set of lists that keep it. `lists` are the horizon's, or the later ones."""

    def __init__(self, theatre: Theatre, policy: Policy, lists: Sequence[TheatreList]) -> None:
        self._theatre, self._policy, self._lists = theatre, policy, lists
        self._dates = [held.date for held in lists]
        self._days = list(dict.fromkeys(self._dates))
        self._first = lists[0].number if lists else 0
        self._scope = scope = {n: _SCOPE[policy.within](s) for n, s in theatre.hospital.surgeons.items()}
        self._of_scope = self._by(lambda held: held.owner and ("of", scope[held.owner]))
        self._of_room = self._by(lambda held: held.room)
        self._of_owner = self._by(lambda held: held.owner)
        self._by_times = self._by(lambda held: (held.opens, held.closes))
        self._extra = self._by(lambda held: EXTRA in held.blocks and held.owner)
        self._for_booked = self._by(lambda held: held.for_booked)[True]
        self._by_size = self._by(lambda held: (theatre.capacity(held), held.max_overtime))
        self._with_sessions = {each.surgeon for each in theatre.rota.sessions}
        self._calendars: dict[object, tuple[ListSet, ListSet, dict[int, ListSet]]] = {}
        self._of_surgeon = functools.cache(self._surgeon_sets)
        self.between = functools.cache(self._between)
        self._long_enough = functools.cache(self._lists_holding)

    def places(self, case: Case, may_overrun: bool) -> tuple[ListSet, str]:
        """Either lists or a reason. The reason is proved: no plan has a place for this case."""
        if case.date is None or not self._policy.is_booked(case):
            return _cleared(self._for_waiting(case, may_overrun))
        if case.locked:
            return _cleared(self._for_locked(case, case.date))
        return self._for_kept(case, case.date)

    def later_places(self, case: Case) -> ListSet:
        """Whatever its deadline and its booking."""
        *hurdles, _ = self._for_waiting(case, may_overrun=False)
        return _cleared(hurdles)[0]

    def _for_waiting(self, case: Case, may_overrun: bool, booked: bool = False) -> Hurdles:
        name, within = case.surgeon, self._policy.within
        in_scope, present, in_rooms = self._of_surgeon(name)[:3]
        whose = {"surgeon": name, "any": "The theatre"}.get(within, f"The {within} of {name}")
        yield in_scope, f"{whose} has no list in the weeks planned."
        yield present, f"{name} is away for every list that it could go on."
        yield in_rooms, f"No list is in a room that {name} may use."
        yield from self._by_length(case, may_overrun, booked)
        yield self.between(case.earliest, None), "There is no list for it on or after its earliest date."
        deadline = last_day(case, self._theatre.dates[0])
        if deadline and case.name in self._policy.too_late:
            deadline = self._week_after(deadline, in_scope & present & in_rooms)
        yield self.between(None, deadline), "There is no list for it by its deadline."

    def _week_after(self, deadline: dt.date, usable: ListSet) -> dt.date:
        """The end of the week of the first of these lists that comes too late."""
        later = next(members(usable & ~self.between(None, deadline)), None)
        if later is None:
            return deadline
        week = self._theatre.week_of(self._dates[later - self._first])
        return self._theatre.dates[0] + dt.timedelta(7 * week + 6)

    def _for_locked(self, case: Case, date: dt.date) -> Hurdles:
        in_scope, present, in_rooms = self._of_surgeon(case.surgeon)[:3]
        if case.room:
            yield (
                set_of(self._theatre.booked_lists(case)),
                "It is locked to a day on which its room is not open.",
            )
        else:
            yield (
                self.between(date, date) & in_scope & in_rooms,
                "It is locked to a day without a list for it.",
            )
        yield present, f"It is locked to a time at which {case.surgeon} is away."
        if (start := case.start) is not None:
            latest = start + case.minutes
            on_date = (self._lists[n - self._first] for n in members(self.between(date, date)))
            timed = (
                held for held in on_date if held.opens <= start and latest <= held.closes + held.max_overtime
            )
            yield set_of(timed), "It is locked to a time outside its room's hours and Max overtime."
        yield from self._by_length(case, may_overrun=True, booked=True)

    def _for_kept(self, case: Case, date: dt.date) -> tuple[ListSet, str]:
        theatre, keep = self._theatre, Keep.WEEK if case.name in self._policy.uprooted else self._policy.keep
        *anywhen, (after, _), (before, _) = hurdles = list(self._for_waiting(case, True, booked=True))
        usable, on_date = _cleared(anywhen)[0], self.between(date, date)
        homes = theatre.booked_lists(case)
        if keep is Keep.LOADING and homes and case.block is None:  # Adopt does not record the block
            homes = list(theatre.in_room(date, case.room))
        # A booking stands in another's block too, but not against the surgeon's own rules.
        as_booked, fault = _cleared([(set_of(homes), ""), *anywhen[1:]])
        if keep in (Keep.DAYS, Keep.ALL):
            where = (usable | as_booked) & after & before
            return where, "" if where else _cleared(hurdles)[1]
        if keep is Keep.LOADING:
            where = as_booked | (usable & (on_date | (after & before)))
            return where, "" if where else _cleared(hurdles)[1]
        if keep is Keep.ROOM and as_booked:
            return as_booked, ""
        where = usable & on_date
        lacking = "no other list on that day"
        if keep is Keep.WEEK:
            first = 7 * theatre.week_of(date)
            week = self.between(theatre.dates[first], theatre.dates[first + 6])
            lacking = "no list to move to in time" if usable & week else "no other list in that week"
            if in_time := usable & week & after & before:
                where, as_booked = in_time, as_booked & after & before
        if where := (where | (as_booked & ~self._for_booked)) or as_booked:
            return where, ""
        return 0, self._against_booking(case, date, fault, lacking)

    def _against_booking(self, case: Case, date: dt.date, fault: str, lacking: str) -> str:
        rota = self._theatre.rota
        if fault.startswith(TOO_LONG):
            return fault
        if rota.free_on(case.surgeon, date) == (0, 0):
            fault = "on its surgeon's day off"
        elif case.room is None:
            fault = "without a room"
        elif not rota.opening(case.room, date):
            fault = "in a room that is closed"
        elif not rota.hospital.surgeons[case.surgeon].may_use(case.room):
            fault = "in a room that its surgeon may not use"
        else:
            fault = "beyond its surgeon's hours" if fault else "on a list that is cancelled"
        return f"Booked {fault}, with {lacking}. Change or clear its Date."

    def _by_length(self, case: Case, may_overrun: bool, booked: bool) -> Hurdles:
        """A list of booked cases may give up its slack and its emergency time."""
        theatre = self._theatre
        needs = int(case.minutes) + (0 if booked else theatre.reserve([case]) - theatre.emergency)
        remedy = "Give it a longer list, or raise Max overtime." if may_overrun else "Give it a longer list."
        reason = f"{TOO_LONG}: it needs {needs:,} minutes{'' if booked else ' with its slack'}. {remedy}"
        yield self._long_enough(needs - booked * theatre.emergency, may_overrun), reason
        by_hours = self._of_surgeon(case.surgeon)[3]
        enough = sum(where for most, where in by_hours.items() if case.minutes <= most)
        yield enough, f"It is longer than the hours that {case.surgeon} may work in a day."

    def _lists_holding(self, minutes: int, may_overrun: bool) -> ListSet:
        sizes = self._by_size.items()
        return sum(where for (regular, more), where in sizes if minutes <= regular + more * may_overrun)

    def _surgeon_sets(self, name: str) -> tuple[ListSet, ListSet, ListSet, dict[int, ListSet]]:
        """The lists in their scope, those that they are there for, in their rooms, and by minutes allowed."""
        surgeon = self._theatre.hospital.surgeons[name]
        in_scope = self._of_scope["of", self._scope[name]] | (self._of_scope[None] & ~self._for_booked)
        alike = name if name in self._with_sessions else (surgeon.days_off, surgeon.hours)
        if alike not in self._calendars:
            self._calendars[alike] = self._calendar(name)
        present, barely, by_hours = self._calendars[alike]
        rooms = surgeon.rooms
        in_rooms = sum(self._of_room.get(room, 0) for room in rooms) if rooms else self.between(None, None)
        return in_scope, present | (barely & self._of_owner[name]), in_rooms | self._extra[name], by_hours

    def _calendar(self, name: str) -> tuple[ListSet, ListSet, dict[int, ListSet]]:
        """The lists that they are there for, those that they have only a scrap of, and by minutes allowed."""
        rota, present, barely, by_hours = self._theatre.rota, 0, 0, defaultdict[int, ListSet](int)
        for date in self._days:
            on_date, (first, last) = self.between(date, date), rota.free_on(name, date)
            by_hours[rota.minutes_allowed(name, date)] |= on_date
            if first == 0 and last > 24 * 60:
                present |= on_date
            elif last:
                for (opens, closes), where in self._by_times.items():
                    if (there := min(last, closes) - max(first, opens)) > SCRAP:
                        present |= on_date & where
                    elif there > 0:
                        barely |= on_date & where
        return present, barely, by_hours

    def _by(self, key: Callable[[TheatreList], Key]) -> dict[Key, ListSet]:
        found: dict[Key, ListSet] = defaultdict(int)
        for start in range(0, len(self._lists), _AT_ONCE):
            some: dict[Key, ListSet] = defaultdict(int)
            for place, held in enumerate(self._lists[start : start + _AT_ONCE]):
                some[key(held)] |= 1 << place
            for each, where in some.items():
                found[each] |= where << self._first + start
        return found

    def _between(self, first: dt.date | None, last: dt.date | None) -> ListSet:
        start = bisect.bisect_left(self._dates, first or dt.date.min)
        stop = bisect.bisect_right(self._dates, last or dt.date.max)
        return ((1 << stop) - (1 << start)) << self._first if stop > start else 0


def _cleared(hurdles: Hurdles) -> tuple[ListSet, str]:
    where = -1
    for keeps, reason in hurdles:
        where &= keeps
        if not where:
            return 0, reason
    return where, ""
