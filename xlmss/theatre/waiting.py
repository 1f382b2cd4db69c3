"""The cases that a timetable leaves out: why, when their turn will come, and who could use a free list."""

import datetime as dt
import functools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlmss.model.cases import Case
from xlmss.solving.arrays import Wholes
from xlmss.theatre.aims import left_out
from xlmss.theatre.eligibility import numbers_of
from xlmss.theatre.lists import TheatreList, in_time
from xlmss.theatre.outlook import likely_dates
from xlmss.theatre.problem import Problem
from xlmss.theatre.proof import cannot_fit
from xlmss.theatre.surgeon_days import gap_from
from xlmss.theatre.timetable import Timetable, by_list, stays
from xlmss.theatre.wards import beds_filled, ward_limits


@dataclass(frozen=True)
class Waiting:
    case: Case
    due: bool
    reason: str
    proved: bool  # no plan has a place for it beside those ahead of it
    likely: dt.date | None  # None is beyond the weeks that are looked at
    will_be_late: bool  # it is past its deadline, or will be by then


@dataclass(frozen=True)
class Offer:
    """A list without a case, and the teams whose waiting patients would fit, with their number."""

    held: TheatreList
    takers: tuple[tuple[str, int], ...]


def still_waiting(problem: Problem, timetable: Timetable) -> list[Waiting]:
    """In their turn."""
    cases = left_out(problem, timetable)
    if not cases:
        return []
    judge, proved, likely = (
        _Judge(problem, timetable),
        cannot_fit(problem, timetable),
        likely_dates(problem, cases),
    )
    last = problem.theatre.last_date_ahead
    return [
        Waiting(
            case,
            problem.is_due(case),
            problem.obstacle(case) or judge.reason(case, case.name in proved),
            case.name in proved or bool(problem.obstacle(case)),
            date,
            case.deadline is not None and (case.deadline < date if date else case.deadline <= last),
        )
        for case, date in zip(cases, likely, strict=True)
    ]


def offers(problem: Problem, timetable: Timetable, waiting: Sequence[Waiting]) -> list[Offer]:
    """For each block or extra list that stays empty. The owner's own group comes first."""
    judge, used, surgeons = _Judge(problem, timetable), by_list(timetable), problem.hospital.surgeons
    queues = defaultdict(list)
    for each in waiting:
        queues[each.case.surgeon].append(each.case)
    of_group: dict[object, list[str]] = defaultdict(list)
    for name in queues:
        of_group[surgeons[name].group_key].append(name)
    by_hours: dict[tuple[dt.date, int, int], dict[str, tuple[str, int]]] = {}
    barred = functools.cache(lambda room: {name for name in queues if not surgeons[name].may_use(room)})
    found = []
    for held in problem.lists:
        if held.owner and held not in used:
            if (hours := (held.date, held.opens, held.closes)) not in by_hours:
                fitting = ((name, judge.would_fit(cases, held)) for name, cases in queues.items())
                by_hours[hours] = {e[0]: e for e in sorted(fitting, key=lambda each: -each[1]) if e[1]}
            others = by_hours[hours].copy()
            for name in (held.owner, *(barred(held.room) & others.keys())):
                others.pop(name, None)
            group = [others.pop(name) for name in of_group[surgeons[held.owner].group_key] if name in others]
            found.append(Offer(held, (*sorted(group, key=lambda each: -each[1]), *others.values())))
    return found


class _Judge:
    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self._problem, self._theatre = problem, problem.theatre
        self._lists = {held: [visit.case for visit in visits] for held, visits in by_list(timetable).items()}
        self._limits = ward_limits(problem)
        self._filled = beds_filled(problem.hospital, stays(timetable) if self._limits else ())
        self._worked: Counter[tuple[str, dt.date]] = Counter()
        self._is_on: dict[tuple[str, dt.date], set[TheatreList]] = defaultdict(set)
        for visit in timetable:
            self._worked[visit.case.surgeon, visit.date] += visit.end - visit.start
            self._is_on[visit.case.surgeon, visit.date].add(visit.held)
        self._days_worked = Counter((name, self._theatre.week_of(date)) for name, date in self._worked)
        self._left = np.array([held.minutes - self._taken(held) for held in problem.lists])
        self._days = np.array([held.date.toordinal() for held in problem.lists], int)
        self._overtime = np.array([held.max_overtime for held in problem.lists])
        self._variance = np.array(
            [sum((case.sd or 0) ** 2 for case in self._lists.get(held, ())) for held in problem.lists], float
        )

    def reason(self, case: Case, proved: bool) -> str:
        problem, due = self._problem, not self._problem.is_optional(case)
        if self._is_displaced(case):
            return "Its place went to a case that is due. Lock it on Cases if it has to stay."
        if proved:
            if due:
                return "It cannot fit beside the cases that come before it, Max overtime included."
            return "It cannot fit beside the patients ahead of it."
        own = numbers_of(problem.allowed[problem.numbers[case.name]])
        days = np.unique(self._days[own]).tolist()
        limits = {day: self._limit_reached(case, dt.date.fromordinal(day)) for day in days}
        if all(limits.values()):
            return " ".join(sorted(set(limits.values())))
        if case.locked:
            return "Other locked cases take its room, its surgeon or the recovery beds at that time."
        if any(limits.values()):
            own = own[~np.isin(self._days[own], [day for day in days if limits[day]])]
        if case.order and all(
            any(c.order is case.order for c in self._lists.get(problem.lists[n], ())) for n in own
        ):
            return f"Every list that it could go on has its {case.order.value.lower()} case already."
        if not (due or problem.policy.strict_queue):
            opens = any(problem.lists[number] not in self._lists for number in own)
            return (
                "It is not yet due, and "
                f"{'not worth opening another room for' if opens else 'no gap was found for it'}."
            )
        roomy = [problem.lists[n] for n in self._sieved(case, own) if self._has_time(case, problem.lists[n])]
        if not roomy:
            return (
                f"No place was found for it: the lists that it may use are full{', overtime included' * due}."
            )
        return " ".join(sorted({self._why_not(case, held) for held in roomy}))

    def would_fit(self, cases: Sequence[Case], held: TheatreList) -> int:
        """How many of one team's cases, taken in turn, if it is free for the whole list, in any room."""
        theatre, name, taken, left = self._theatre, cases[0].surgeon, list[Case](), float(held.minutes)
        first, last = theatre.rota.free_on(name, held.date)
        if held.opens < first or last < held.closes or self._is_busy(name, held):
            return 0
        for case in cases:
            if case.minutes > left or not in_time(case, held.date, theatre.dates[0]):
                continue  # spares most of a long queue the exact sum
            fits = theatre.work([*taken, case]) + theatre.reserve([*taken, case]) <= held.minutes
            if fits and not self._limit_reached(case, held.date):
                taken.append(case)
                left = held.minutes - theatre.work(taken) - theatre.turnover
        return len(taken)

    def _is_displaced(self, case: Case) -> bool:
        problem, booking, numbers = self._problem, self._problem.booking, self._problem.numbers
        if (
            problem.is_due(case)
            or not problem.policy.is_kept(case)
            or not (held := booking[numbers[case.name]])
        ):
            return False
        return any(
            problem.is_due(c) and booking[numbers[c.name]] is not held for c in self._lists.get(held, ())
        )

    def _taken(self, held: TheatreList) -> float:
        return sum(case.minutes + self._theatre.turnover for case in self._lists.get(held, ()))

    def _sieved(self, case: Case, lists: Wholes) -> Wholes:
        """Without most of those that lack the time for it."""
        if self._problem.bars_overtime(case):
            slack = self._theatre.slack_factor * np.sqrt(self._variance[lists] + (case.sd or 0) ** 2)
            return np.extract(case.minutes + slack - 1 <= self._left[lists], lists)
        return np.extract(case.minutes <= self._left[lists] + self._overtime[lists], lists)

    def _has_time(self, case: Case, held: TheatreList) -> bool:
        cases = [*self._lists.get(held, ()), case]
        needed = self._theatre.work(cases) + self._theatre.reserve(cases)
        return held.opens + needed <= self._problem.latest_finish(held, cases)

    def _is_busy(self, surgeon: str, held: TheatreList) -> bool:
        others = [
            each for each in self._is_on[surgeon, held.date] if each is not held and each.overlaps(held)
        ]
        return len(others) >= self._theatre.hospital.surgeons[surgeon].teams

    def _why_not(self, case: Case, held: TheatreList) -> str:
        """Of a list that has the minutes for it."""
        name, is_on = case.surgeon, self._is_on[case.surgeon, held.date]
        if self._is_busy(name, held):
            return f"Where there is time, {name} is in another room."
        if self._problem.policy.whole_days and self._problem.is_optional(case) and held not in is_on:
            if held.owner != name and is_on:
                return f"Where there is time, {name} would have to change rooms."
            if held.owner != name and self._taken(held) > gap_from(held):
                return f"{name} is not called in merely to fill a gap."
        return (
            "No order of the cases was found that has the room, the surgeon and a recovery bed free for it."
        )

    def _limit_reached(self, case: Case, date: dt.date) -> str:
        theatre, name = self._theatre, case.surgeon
        worked, most_days = self._worked[name, date], theatre.hospital.surgeons[name].max_days
        if worked + case.minutes > theatre.rota.minutes_allowed(name, date):
            return f"{name} has too few hours left."
        if (
            not worked
            and most_days is not None
            and self._days_worked[name, theatre.week_of(date)] >= most_days
        ):
            return f"{name} may work no more days that week."
        stay = beds_filled(theatre.hospital, [(case, date)]) if self._limits and not case.locked else ()
        full = next((night[0] for night in stay if self._filled[night] >= self._limits[night]), None)
        return f"Ward {full} has no bed for the stay." if full else ""
