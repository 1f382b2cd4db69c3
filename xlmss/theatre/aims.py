"""Which of two plans is the better: the levels of the score, in their order.

A plan is better if it has less on the first level at which the two differ. A level counts a measure of the
whole plan, such as its overtime, or the unmet wishes of patients. A wish names the days on which a case
should be. Where patients come strictly one after the other, each has a level to itself.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlmss.model.cases import URGENT_WITHIN
from xlmss.theatre import measures
from xlmss.theatre.lists import last_day
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable

NO_MEASURE = -1

NOT_URGENT = dt.timedelta(weeks=2)  # a case that is due any sooner never waits for the wards' sake
# In bed-days, what the wards have to gain for a patient to be moved by a day or a week, or a list to open.
LEAST_GAIN, _ANOTHER_WEEK, _NEW_LIST = 0.01, 0.1, 0.25


class Wish(NamedTuple):
    """Days count from the first of the horizon. A case that waits is on the day after the last."""

    case: int
    level: int
    measure: int  # if there is one, the wish adds to that, and so can be traded against it
    first: int
    last: int
    step: int = 0  # the price is paid again for every so many days after `last`
    price: int = 1


@dataclass
class Aims:
    wishes: list[Wish] = field(default_factory=list)
    level_of: dict[int, int] = field(default_factory=dict)  # by measure. Others do not count
    weight: dict[int, int] = field(default_factory=dict)  # of a measure that shares a level
    last: int = -1  # these are levels
    claims: int = 0  # the last for the wishes that come before all measures
    troubles: int = 0  # the last for changes, overtime and broken days
    pressing: int = 0  # the last for the wishes of locked, due and booked cases
    queue: int = 0  # the last of the queue
    weeks: int = 0  # the last with any wish

    def new_level(self) -> int:
        self.last += 1
        return self.last

    def add(self, *in_order: int) -> None:
        self.level_of |= {measure: self.new_level() for measure in in_order}


def aims_of(problem: Problem, unlevelled: Timetable | None = None) -> Aims:
    """With an `unlevelled` plan, the wards' shortage counts too, against the upset of changing that plan."""
    aims, policy, wishing = Aims(), problem.policy, _Wishing(problem)
    keep, strict = policy.keep, policy.strict_queue
    aims.add(measures.BREACH)
    ahead = keep is Keep.PROMISE
    wishing.promises(aims) if ahead else wishing.claims(aims)
    aims.claims = aims.last

    aims.add(*[measures.ROOM_CHANGES] * (keep in (Keep.ROOM, Keep.ALL, Keep.PROMISE)))
    aims.add(*[measures.TIME_CHANGES] * (keep is Keep.ALL))
    aims.add(*[measures.OVERTIME] * (not policy.optional_overtime))
    aims.add(*[measures.TIME_CHANGES] * (keep is Keep.LOADING))
    aims.add(*[measures.BROKEN_DAYS] * (policy.whole_days and strict))
    aims.troubles = aims.last
    if not ahead:
        wishing.soonest(aims)
    aims.pressing = aims.last
    if strict:
        wishing.queue(aims)
    aims.queue = aims.last

    if unlevelled is not None:
        wishing.staying(aims, unlevelled)
    if strict:
        wishing.earlier_weeks(aims)
    aims.weeks = aims.last

    if not strict:
        aims.add(measures.COST, measures.BROKEN_DAYS, measures.OPERATING_DAYS)
        wishing.by_cost(aims)
    elif policy.whole_days:
        aims.add(measures.OPERATING_DAYS, measures.COST)
    else:
        aims.add(*(each for each in (measures.LISTS, measures.SLACK) if each not in aims.level_of))
    if keep in (Keep.DATE, Keep.WEEK):
        aims.add(measures.ROOM_CHANGES)
        wishing.same_dates(aims)
    aims.add(measures.GUESTS, *[measures.DAYS_WAITED] * strict, measures.WAITS, measures.CLOSING)
    return aims


class _Wishing:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._cases, self._policy = problem, problem.cases, problem.policy
        self._end = len(problem.dates) - 1
        self._in_turn = [number for number in problem.queue if problem.allowed[number]]
        self._unlocked = [number for number in self._in_turn if not self._cases[number].locked]
        self._kept = [number for number in self._unlocked if self._policy.is_kept(self._cases[number])]

    def claims(self, aims: Aims) -> None:
        problem, cases, placed = self._problem, self._cases, self._placed
        _shared(aims, map(placed, (number for number in self._in_turn if cases[number].locked)))
        standing = set(filter(self._stands, self._kept))
        if self._policy.keep is Keep.LOADING:
            _shared(aims, map(self._as_booked, filter(standing.__contains__, self._kept)))
            aims.add(measures.ROOM_CHANGES)  # or a due case would push others into a colleague's block
        classes = self._by_class(n for n in self._unlocked if not problem.is_optional(cases[n]))
        for target, numbers in classes.items():
            self._deadlines(aims, numbers, standing)
            self._dates(aims, [number for number in numbers if number in standing])
            if target < max(classes):
                # Less urgent classes give way to a late patient: for a day if it is urgent, else for a week.
                _private(aims, self._lateness(numbers, 1 if target <= URGENT_WITHIN else 7))
        # One who has lost a date is first in the queue for another, but takes nobody else's.
        _shared(aims, map(placed, self._kept))
        _shared(aims, (self._as_booked(number) for number in self._kept if number not in standing))

    def promises(self, aims: Aims) -> None:
        """A date gives way only to an urgent patient of a more urgent class, who would otherwise be late."""
        problem, cases, placed = self._problem, self._cases, self._placed
        _shared(aims, map(placed, (number for number in self._in_turn if cases[number].locked)))
        standing = set(filter(self._stands, self._kept))
        for numbers in self._by_class(n for n in self._unlocked if n in standing or cases[n].urgent).values():
            self._dates(aims, [number for number in numbers if number in standing])
            urgent = [number for number in numbers if cases[number].urgent]
            self._deadlines(aims, urgent, ())
            _private(aims, self._lateness(urgent, 1))
        routine = [number for number in self._unlocked if not cases[number].urgent]
        # One who has lost a date is first in the queue for another.
        lost = [number for number in self._unlocked if problem.comes_first(cases[number])]
        _shared(aims, map(placed, lost))
        timely = (n for n in lost if problem.is_due(cases[n]) and self._due_day(n) is not None)
        _shared(aims, map(self._in_time, timely))
        _private(aims, map(self._in_first_week, lost))
        for numbers in self._by_class(n for n in routine if not problem.comes_first(cases[n])).values():
            self._deadlines(aims, numbers, ())
            _private(aims, self._lateness(numbers, 7))

    def soonest(self, aims: Aims) -> None:
        """A late patient takes the first list that has room without running over."""
        for numbers in self._by_class(self._unlocked).values():
            _private(aims, self._lateness(numbers, 1))

    def queue(self, aims: Aims) -> None:
        _private(aims, map(self._placed, self._unlocked))

    def earlier_weeks(self, aims: Aims) -> None:
        if self._end > 6:
            _private(aims, map(self._in_first_week, self._unlocked))

    def by_cost(self, aims: Aims) -> None:
        for number in self._unlocked:
            if not self._problem.is_due(case := self._cases[number]):
                price = round(measures.MINUTE * self._policy.waiting_cost * case.minutes)
                _priced(aims, measures.COST, self._placed(number)._replace(price=price))

    def same_dates(self, aims: Aims) -> None:
        """Another day upsets more than another room."""
        for number in self._kept if self._policy.keep is Keep.WEEK else ():
            day = self._day(self._cases[number].date)
            _priced(aims, measures.ROOM_CHANGES, Wish(number, 0, NO_MEASURE, day, day, price=3))

    def staying(self, aims: Aims, unlevelled: Timetable) -> None:
        problem, urgent, prices = self._problem, [], []
        for visit in unlevelled:
            number, day = problem.numbers[visit.case.name], self._day(visit.date)
            week = day - day % 7
            if (visit.case.deadline or dt.date.max) <= problem.dates[week] + NOT_URGENT:
                urgent.append(Wish(number, 0, NO_MEASURE, 0, week + 6))
            prices.append(Wish(number, 0, NO_MEASURE, day, day, price=_in_bed_days(LEAST_GAIN)))
            prices.append(Wish(number, 0, NO_MEASURE, 0, week + 6, 7, _in_bed_days(_ANOTHER_WEEK)))
        _shared(aims, urgent)
        aims.queue = aims.last
        aims.add(measures.SHORTAGE)
        aims.level_of[measures.LISTS], aims.weight[measures.LISTS] = aims.last, _in_bed_days(_NEW_LIST)
        for wish in prices:
            _priced(aims, measures.SHORTAGE, wish)

    def _by_class(self, numbers: Iterable[int]) -> dict[int, list[int]]:
        """By target, from the most urgent."""
        classes = defaultdict(list)
        for number in numbers:
            classes[self._problem.urgency(self._cases[number])].append(number)
        return dict(sorted(classes.items()))

    def _deadlines(self, aims: Aims, numbers: Sequence[int], standing: Collection[int]) -> None:
        """Of one class. Those whose booking stands come first."""
        problem, cases, placed, in_time = self._problem, self._cases, self._placed, self._in_time
        due = [number for number in numbers if problem.is_due(cases[number])]
        timely = [number for number in due if self._due_day(number) is not None]
        promised = {number for number in due if number in standing}
        _shared(aims, (placed(number) for number in due if number in promised))
        _shared(aims, (in_time(n) for n in timely if n in promised and not self._is_booked_late(n)))
        _private(aims, (placed(number) for number in due if self._due_day(number) is None))
        _shared(aims, map(in_time, timely))
        _shared(aims, map(placed, timely))

    def _dates(self, aims: Aims, standing: Sequence[int]) -> None:
        """Of one class. Those who were moved before keep theirs first, and then those who are due soonest."""
        cases = self._cases
        _shared(aims, (self._as_booked(number) for number in standing if cases[number].times_moved))
        _shared(aims, map(self._as_booked, standing))
        by_deadline = sorted(standing, key=lambda number: cases[number].deadline or dt.date.max)
        _private(aims, map(self._as_booked, by_deadline))

    def _lateness(self, numbers: Iterable[int], step: int) -> Iterator[Wish]:
        """In steps of a day or of a week of the horizon, and by deadline."""
        due = (number for number in numbers if self._problem.is_due(self._cases[number]))
        for number in sorted(due, key=lambda each: self._cases[each].deadline or dt.date.max):
            last = self._due_day(number) or 0
            yield Wish(number, 0, NO_MEASURE, 0, last - last % step + step - 1, step)

    def _stands(self, number: int) -> bool:
        """Whether the list of its booking still takes it."""
        problem, case = self._problem, self._cases[number]
        lists = problem.theatre.booked_lists(case) if case.room else problem.theatre.on_date(case.date)
        usable = any(problem.allowed[number] >> held.number & 1 for held in lists)
        return usable or (bool(lists) and all(held.for_booked for held in lists))

    def _due_day(self, number: int) -> int | None:
        """None if it is late in any case."""
        case = self._cases[number]
        deadline = last_day(case, self._problem.dates[0])
        if self._is_booked_late(number) and not self._policy.meets_deadlines:
            deadline = case.date
        return None if deadline is None else min(self._end, self._day(deadline))

    def _is_booked_late(self, number: int) -> bool:
        case = self._cases[number]
        return self._policy.is_kept(case) and (case.date or dt.date.min) > (case.deadline or dt.date.max)

    def _placed(self, number: int) -> Wish:
        return Wish(number, 0, NO_MEASURE, 0, self._end)

    def _in_first_week(self, number: int) -> Wish:
        return Wish(number, 0, NO_MEASURE, 0, 6, step=7)

    def _in_time(self, number: int) -> Wish:
        return Wish(number, 0, NO_MEASURE, 0, self._due_day(number) or 0)

    def _as_booked(self, number: int) -> Wish:
        window = self._problem.booked_window(self._cases[number]) or (None, None)
        return Wish(number, 0, NO_MEASURE, self._day(window[0]), self._day(window[1]))

    def _day(self, date: dt.date | None) -> int:
        assert date
        return (date - self._problem.dates[0]).days


def _shared(aims: Aims, wishes: Iterable[Wish]) -> None:
    """One level, which counts how many are not met."""
    level = aims.new_level()
    aims.wishes += (Wish(wish.case, level, *wish[2:]) for wish in wishes)


def _private(aims: Aims, wishes: Iterable[Wish]) -> None:
    """A level for each, so that one wish outweighs all those behind it."""
    aims.wishes += (Wish(wish.case, aims.new_level(), *wish[2:]) for wish in wishes)


def _priced(aims: Aims, measure: int, wish: Wish) -> None:
    aims.wishes.append(wish._replace(level=aims.level_of[measure], measure=measure))


def _in_bed_days(amount: float) -> int:
    return round(amount * measures.BED_DAY)
