"""How far a timetable can be from the best possible.

Due cases, kept bookings and overdue cases come before cost. So a timetable is compared with those that plan
the same due cases, and have its booked and overdue cases on the same days.
"""

import numpy as np

from xlmss.solving.budget import Budget
from xlmss.week.changes import Kind, changes
from xlmss.week.cost import SHORT_LIST, score
from xlmss.week.places import Mask
from xlmss.week.plan import ROUNDING
from xlmss.week.pooled import lower_bound
from xlmss.week.problem import WeekProblem
from xlmss.week.timetable import Timetable


class Bounds:
    def __init__(self, problem: WeekProblem, allowed: Mask, budget: Budget) -> None:
        self._problem, self._allowed, self._budget = problem, allowed, budget
        self._dates = np.array([day.date.toordinal() for day in problem.room_days], dtype=np.int64)
        self._known: dict[tuple[int | None, ...], float] = {}
        self._fixed = [problem.is_kept(case) or problem.is_overdue(case) for case in problem.cases]
        self._moves = (Kind.ROOM, Kind.TIME) if problem.settings.keep == "all" else (Kind.ROOM,)
        self._hoped = tuple(self._hoped_day(number) for number in range(len(problem.cases)))
        # Where each case may go, and whether it must, if all goes well.
        self.hoped_for = self._narrowed(self._hoped)

    def of(self, timetable: Timetable) -> float:
        days = self._days(timetable)
        if days not in self._known:
            self._known[days] = lower_bound(self._problem, *self._narrowed(days), self._budget.share(0.5))
        return self._known[days]

    def prepare(self, budget: Budget) -> None:
        """Work out the likeliest bound now, while there is time."""
        self._known[self._hoped] = lower_bound(self._problem, *self.hoped_for, budget)

    def is_ideal(self, timetable: Timetable) -> bool:
        """Whether nothing that comes before cost could be better."""
        moved = any(
            self._problem.is_kept(change.case)
            for change in changes(self._problem, timetable)
            if change.kind in self._moves
        )
        return not moved and self._days(timetable) == self._hoped

    def proves(self, timetable: Timetable) -> bool:
        """Whether a search may stop. The bound knows nothing of the order of a long list."""
        problem = self._problem
        if sum(not problem.is_due(case) for case in problem.cases) > SHORT_LIST or not self.is_ideal(
            timetable
        ):
            return False
        return score(problem, timetable).cost <= self.of(timetable) + ROUNDING

    # A case's day is its date's ordinal, or 0 if it must be planned on any day, or None if it may wait.

    def _hoped_day(self, number: int) -> int | None:
        case, dates = self._problem.cases[number], self._dates[self._allowed[number]]
        if not len(dates) or not (self._fixed[number] or self._problem.is_due(case)):
            return None
        if case.date and self._problem.is_kept(case):
            return case.date.toordinal() if case.date.toordinal() in dates else 0
        return int(dates[0]) if self._fixed[number] else 0

    def _days(self, timetable: Timetable) -> tuple[int | None, ...]:
        planned = {visit.case.name: visit.date.toordinal() for visit in timetable}
        return tuple(
            planned.get(case.name)
            if fixed
            else 0
            if case.name in planned and self._problem.is_due(case)
            else None
            for case, fixed in zip(self._problem.cases, self._fixed, strict=True)
        )

    def _narrowed(self, days: tuple[int | None, ...]) -> tuple[Mask, list[bool]]:
        allowed = self._allowed.copy()
        for places, case, day in zip(allowed, self._problem.cases, days, strict=True):
            if day:
                places &= self._dates == day
            elif day is None and self._problem.is_due(case):
                places[:] = False
        return allowed, [day is not None for day in days]
