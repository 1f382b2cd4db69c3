"""How far a timetable can be from the best possible.

Due cases, kept bookings and overdue cases come before cost. So a timetable is compared with those that plan
the same due cases, have its kept cases in the same room-days, and its overdue cases on the same days. Where
the queue is strict, it is compared with those that treat the same patients.
"""

import datetime as dt
import functools
import operator
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlmss.model.cases import Case
from xlmss.solving.arrays import Floats
from xlmss.solving.budget import Budget
from xlmss.theatre.aims import score
from xlmss.theatre.changes import Kind, changes
from xlmss.theatre.eligibility import ListSet, Mask, members
from xlmss.theatre.filling.bounds import lists_needed, sizes, whole
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable, Visit, grouped
from xlmss.week.search.pooled import lower_bound

ROUNDING = 1e-3  # of a cost


class _Place(NamedTuple):
    """Where a case has to be. None is anywhere."""

    date: dt.date | None = None
    room: str | None = None


_Places = tuple[_Place | None, ...]  # by case. None need not be planned


class Bounds:
    def __init__(self, problem: Problem, allowed: Mask, budget: Budget) -> None:
        self._problem, self._allowed, self._budget = problem, allowed, budget
        self._dates = np.array([day.date.toordinal() for day in problem.lists], dtype=np.int64)
        self._rooms = np.array([day.room for day in problem.lists], dtype=str)
        self._known: dict[_Places, float] = {}
        self._hoped = tuple(map(self._hoped_place, problem.cases, allowed))
        # Where each case may go, and whether it must, if all goes well.
        self.hoped_for = self._narrowed(self._hoped, settled=False)

    def prepare(self, budget: Budget) -> None:
        """Work out the likeliest bound now, while there is time."""
        self._known[self._hoped] = lower_bound(self._problem, *self.hoped_for, budget)

    def of(self, timetable: Timetable) -> float:
        places = self._places(timetable)
        if places not in self._known:
            self._known[places] = lower_bound(self._problem, *self._narrowed(places), self._budget)
        strict = self._problem.policy.strict_queue and timetable
        return max(self._known[places], _by_minutes(self._problem, timetable) if strict else 0)

    def is_ideal(self, timetable: Timetable) -> bool:
        """Whether nothing that comes before cost could be better."""
        problem = self._problem
        retimed = problem.policy.keep is Keep.ALL and any(
            change.kind is Kind.TIME for change in changes(problem.cases, timetable)
        )
        return not retimed and all(
            found == hoped for found, hoped in zip(self._places(timetable), self._hoped, strict=True) if hoped
        )

    def proves(self, timetable: Timetable) -> bool:
        """Whether a search by cost may stop."""
        return (
            self.is_ideal(timetable) and score(self._problem, timetable).cost <= self.of(timetable) + ROUNDING
        )

    def _hoped_place(self, case: Case, allowed: Mask) -> _Place | None:
        problem = self._problem
        if not allowed.any():
            return None
        if problem.policy.is_kept(case):
            choices = (_Place(case.date, case.room), _Place(case.date), _Place())
            return next(place for place in choices if (allowed & self._mask(place)).any())
        if problem.is_overdue(case):
            return _Place(problem.lists[int(allowed.argmax())].date)
        return _Place() if problem.is_due(case) else None

    def _places(self, timetable: Timetable) -> _Places:
        visits = {visit.case.name: visit for visit in timetable}
        return tuple(
            self._place(visits[case.name]) if case.name in visits else None for case in self._problem.cases
        )

    def _place(self, visit: Visit) -> _Place | None:
        problem, case = self._problem, visit.case
        if problem.policy.is_kept(case):
            return _Place(visit.date, case.room and visit.room)
        if problem.is_overdue(case):
            return _Place(visit.date)
        return _Place() if problem.is_due(case) or problem.policy.strict_queue else None

    def _narrowed(self, places: _Places, settled: bool = True) -> tuple[Mask, list[bool]]:
        allowed = self._allowed.copy()
        for row, case, place in zip(allowed, self._problem.cases, places, strict=True):
            if place is not None:
                row &= self._mask(place)
            elif self._problem.is_due(case) or (settled and self._problem.policy.strict_queue):
                row[:] = False
        return allowed, [place is not None for place in places]

    def _mask(self, place: _Place) -> Mask | bool:
        if place.date is None:
            return True
        on_date: Mask = self._dates == place.date.toordinal()
        return on_date if place.room is None else on_date & (self._rooms == place.room)


def _by_minutes(problem: Problem, timetable: Timetable) -> float:
    """A bound for the same cases that holds at any size: the lists have to hold their minutes and slack."""
    theatre, found = problem.theatre, score(problem, timetable)
    most = found.overtime + problem.policy.optional_overtime * max(e.max_overtime for e in problem.lists)
    paid = min(held.minutes / max(1, theatre.capacity(held) + theatre.turnover) for held in problem.lists)
    size = _size(problem, timetable, _longest(problem, most))
    unused = min(1, paid) * size - sum(visit.case.minutes for visit in timetable)
    return max(0.0, unused) + problem.policy.waiting_cost * found.waiting


def _longest(problem: Problem, overtime: float) -> float:
    return max(map(problem.theatre.capacity, problem.lists), default=0) + problem.theatre.turnover + overtime


def _size(problem: Problem, visits: Sequence[Visit], longest: float) -> float:
    """The least time that these cases take on lists, with their turnovers and slack."""
    theatre = problem.theatre
    minutes = np.array([visit.case.minutes + theatre.turnover for visit in visits], float)
    variance = np.array([(visit.case.sd or 0) ** 2 for visit in visits], float)
    return float(sizes(minutes, variance, longest, theatre.slack_factor).sum())


def fewest_days(problem: Problem, timetable: Timetable, overtime: float) -> int:
    """No timetable with these cases, and no more overtime, has fewer operating days."""
    theatre, longest, fewest = problem.theatre, _longest(problem, overtime), 0

    @functools.cache
    def holds(reach: ListSet, teams: int) -> Floats:
        """On each date, the most that a surgeon can do on these lists."""
        on_date = defaultdict(list)
        for held in (problem.lists[number] for number in members(reach)):
            on_date[held.date].append(held)
        most = (
            min(
                sum(theatre.capacity(held) + theatre.turnover for held in lists),
                teams * (max(e.closes for e in lists) - min(e.opens for e in lists) + theatre.turnover),
            )
            for lists in on_date.values()
        )
        return np.fromiter(most, float)

    for name, visits in grouped(timetable, lambda visit: visit.case.surgeon).items():
        reach = functools.reduce(
            operator.or_, (problem.allowed[problem.numbers[v.case.name]] for v in visits)
        )
        needed = _size(problem, visits, longest) - overtime
        fewest += max(1, whole(lists_needed(needed, holds(reach, theatre.hospital.surgeons[name].teams))))
    return fewest
