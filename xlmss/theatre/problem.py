"""What is to be planned: the cases, the lists that each may take, and whose turn it is."""

import copy
import datetime as dt
import functools
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from xlmss.model.cases import Case
from xlmss.model.hospital import Hospital
from xlmss.theatre.eligibility import Eligibility, Ways
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.list_sets import ListSet, members
from xlmss.theatre.lists import TheatreList, last_day
from xlmss.theatre.policy import Keep, Policy
from xlmss.theatre.rota import NEVER
from xlmss.theatre.timetable import Timetable
from xlmss.theatre.wards import Wards

LONGEST_RECOVERY = 7 * 24 * 60
ROUTINE = 365  # the target, in days, of cases without a priority class

Window = tuple[dt.date, dt.date]  # both are included


@dataclass(frozen=True, eq=False)
class Problem:
    """A case is known by its place in `cases`, and a list by its number."""

    theatre: Theatre
    cases: tuple[Case, ...]  # in the order of Cases, and in whole minutes
    policy: Policy
    elsewhere: tuple[Case, ...] = ()  # booked outside the horizon, and left as they are
    wards: Wards | None = None
    held_back: Mapping[int, int] = field(default_factory=dict)  # by list, minutes for patients still to come
    # By owner, the share of the lists after the horizon that such patients will take.
    later_share: Mapping[str | None, float] = field(default_factory=dict)
    too_full: Mapping[int, ListSet] = field(default_factory=dict)  # by case, lists barred for its ward's sake
    # By list, in a replan: when it and its reserve would be over if the bookings stayed as they are.
    booked_finish: Mapping[int, int] = field(default_factory=dict)

    def holding(self, minutes: Mapping[int, int], **others: object) -> "Problem":
        """With this time held back. Who may go where stays the same, and is not worked out again."""
        other = copy.copy(self)
        vars(other).update(held_back=minutes, **others)
        return other

    def barring(self, lists: Mapping[int, ListSet]) -> "Problem":
        """With these lists closed to these cases too. What the rules allow is not worked out again."""
        barred = {case: self.too_full.get(case, 0) | lists.get(case, 0) for case in {*self.too_full, *lists}}
        other = replace(self, too_full=barred)
        vars(other).update(_rules=self._rules, _places=self._places, _due=self._due, queue=self.queue)
        return other

    @property
    def hospital(self) -> Hospital:
        return self.theatre.hospital

    @property
    def lists(self) -> tuple[TheatreList, ...]:
        return self.theatre.lists

    @property
    def dates(self) -> tuple[dt.date, ...]:
        return self.theatre.dates

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {case.name: number for number, case in enumerate(self.cases)}

    @cached_property
    def knows_risk(self) -> bool:
        return all(case.sd is not None for case in self.cases)

    @property
    def limits_beds(self) -> bool:
        return self.wards is not None and self.theatre.settings.within_ward_beds

    @property
    def levels_beds(self) -> bool:
        """The paper's objective knows no wards."""
        return self.wards is not None and self.wards.levels and self.policy.strict_queue

    def urgency(self, case: Case) -> int:
        """The target of its class. The shorter, the more urgent."""
        return ROUTINE if case.target_days is None else case.target_days

    def is_overdue(self, case: Case) -> bool:
        return case.deadline is not None and case.deadline < self.dates[0]

    def is_due(self, case: Case) -> bool:
        """Whether it has to be planned, by its deadline or by its lock."""
        return case.locked or case.name in self._due

    def is_optional(self, case: Case) -> bool:
        return not (self.is_due(case) or self.policy.is_kept(case))

    def bars_overtime(self, case: Case) -> bool:
        """Booking ahead, a backlog of overdue routine patients would otherwise make every list run over."""
        if self.policy.keep is Keep.PROMISE:
            return not (case.urgent or self.policy.is_booked(case))
        return not self.policy.optional_overtime and self.is_optional(case)

    def comes_first(self, case: Case) -> bool:
        """Booking ahead, these are placed before any time is held back."""
        return case.urgent or case.times_moved > 0 or self.policy.is_booked(case)

    def latest_finish(self, held: TheatreList, cases: Sequence[Case]) -> int:
        """When this list and its reserve must be over.

        No booking is cancelled for the reserve or a break. But a replan takes no more of those than the
        bookings already do, or it would hold a full list up to make room elsewhere.
        """
        if any(map(self.bars_overtime, cases)):
            return held.closes
        waived = self.theatre.reserve(cases) + self.theatre.break_on(held, cases)
        all_booked = all(self.as_booked_on(case) >> held.number & 1 for case in cases)
        is_alone = self.policy.lone_cases and len(cases) == 1
        return (
            held.closes + held.max_overtime + min(waived, self.most_waived(held)) * (all_booked or is_alone)
        )

    def most_waived(self, held: TheatreList) -> int:
        return max(0, self.booked_finish.get(held.number, NEVER) - held.closes - held.max_overtime)

    @cached_property
    def by_deadline(self) -> bool:
        """Whether the queue runs by deadline, and not in the order of Cases."""
        return all(case.deadline for case in self.cases if not self.policy.is_booked(case))

    @cached_property
    def queue(self) -> tuple[int, ...]:
        """Every case, in its turn."""

        def turn_ahead(number: int) -> tuple[object, ...]:
            case = self.cases[number]
            return not case.locked, not case.urgent, not self.comes_first(case), *turn(number)

        def turn(number: int) -> tuple[object, ...]:
            case = self.cases[number]
            due, kept = self.is_due(case), self.policy.is_kept(case)
            deadline = case.deadline if due or self.by_deadline else None
            return not case.locked, not due, self.urgency(case) * due, not kept, deadline or dt.date.max

        return tuple(
            sorted(range(len(self.cases)), key=turn_ahead if self.policy.keep is Keep.PROMISE else turn)
        )

    @cached_property
    def turns(self) -> dict[str, int]:
        return {self.cases[number].name: turn for turn, number in enumerate(self.queue)}

    @cached_property
    def ways(self) -> tuple[Ways, ...]:
        return tuple(
            {name: where & ~self.too_full.get(number, 0) for name, where in ways.items()}
            for number, (ways, _) in enumerate(self._places)
        )

    @cached_property
    def allowed(self) -> tuple[ListSet, ...]:
        """With any surgeon."""
        return tuple(functools.reduce(operator.or_, ways.values(), 0) for ways in self.ways)

    @cached_property
    def hoped(self) -> tuple[ListSet, ...]:
        """The lists of `allowed` that keep its booking, or else its deadline, if there are any."""
        windows = (self.booked_window(c) or (None, last_day(c, self.dates[0])) for c in self.cases)
        narrowed = (self.between(*window) for window in windows)
        return tuple(where & within or where for where, within in zip(self.allowed, narrowed, strict=True))

    def booked_window(self, case: Case) -> Window | None:
        """The dates on which it still has its booking."""
        if case.date is None or not self.policy.is_booked(case):
            return None
        if case.locked or self.policy.keep is not Keep.WEEK:
            return case.date, case.date
        first = self.dates[7 * self.theatre.week_of(case.date)]
        week, deadline = (first, first + dt.timedelta(6)), last_day(case, first)
        return week if deadline is None or deadline < case.date else (first, min(week[1], deadline))

    def as_booked_on(self, case: Case) -> ListSet:
        """The lists on which its booking stands, which may give up their slack for it.

        A replan could otherwise crowd a day's bookings together, to make room for somebody new.
        """
        if (window := self.booked_window(case)) is None:
            return 0
        own = self.booking[self.numbers[case.name]] if self.policy.keep is Keep.ALL else None
        return 1 << own.number if own else self.between(*window)

    def left_out(self, timetable: Timetable) -> list[Case]:
        """In their turn."""
        planned = {visit.case.name for visit in timetable}
        return [self.cases[number] for number in self.queue if self.cases[number].name not in planned]

    def lists_for(self, case: Case) -> ListSet:
        """As `allowed`, for a case that differs from those that were posed."""
        ways, _ = self._rules.places(case, not self.bars_overtime(case))
        return functools.reduce(operator.or_, ways.values(), 0)

    def obstacle(self, case: Case) -> str:
        """Why no plan has a place for it. Blank if some list could take it."""
        return self._places[self.numbers[case.name]][1]

    @cached_property
    def booking(self) -> tuple[TheatreList | None, ...]:
        """Each case's list now. That need not keep the rules."""
        return tuple(next(iter(self.theatre.booked_lists(case)), None) for case in self.cases)

    def between(self, first: dt.date | None, last: dt.date | None) -> ListSet:
        return self._rules.between(first, last)

    @cached_property
    def later(self) -> Eligibility:
        return Eligibility(self.theatre, self.policy, self.theatre.later_lists)

    @cached_property
    def _rules(self) -> Eligibility:
        return Eligibility(self.theatre, self.policy, self.lists)

    @cached_property
    def _places(self) -> list[tuple[Ways, str]]:
        return [self._rules.places(case, not self.bars_overtime(case)) for case in self.cases]

    @cached_property
    def _due(self) -> frozenset[str]:
        return frozenset(case.name for case in self.cases if case.ready and self._has_no_later_chance(case))

    def _has_no_later_chance(self, case: Case) -> bool:
        last = self.dates[-1]
        if case.deadline is None or case.deadline <= last:
            return case.deadline is not None
        # The paper's objective, at a Waiting cost of 0, does not look beyond the horizon.
        beyond = case.deadline > self.theatre.last_date_ahead or (case.earliest or last) > last
        if beyond or not self.policy.waiting_cost:
            return False
        first = next(members(self.later.later_places(case)), None)
        return first is None or case.deadline < self.theatre.later_lists[first - len(self.lists)].date


def pose(theatre: Theatre, cases: Iterable[Case], policy: Policy) -> Problem:
    here, elsewhere = [], []
    for case in map(_in_whole_minutes, cases):
        if case.date is None or theatre.covers(case.date):
            here.append(case)
        elif policy.is_booked(case):
            elsewhere.append(case)
        else:
            here.append(case.unbooked())
    claims = [case if policy.is_booked(case) else case.unbooked() for case in here]
    return Problem(replace(theatre, claims=claims), tuple(here), policy, tuple(elsewhere))


def _in_whole_minutes(case: Case) -> Case:
    minutes = min(max(1, round(case.minutes)), NEVER)
    recovery = min(round(case.recovery_minutes), LONGEST_RECOVERY)
    locked = case.locked and case.date is not None
    if (minutes, recovery, locked) == (case.minutes, case.recovery_minutes, case.locked):
        return case
    return replace(case, minutes=minutes, recovery_minutes=recovery, locked=locked)
