"""What a clerk has to do about the bookings, and why."""

import datetime as dt
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from xlmss.booking.problem import hospitals_obstacle, patients_obstacle
from xlmss.booking.result import Diary
from xlmss.model.calendar import clock, short_date
from xlmss.model.cases import Case
from xlmss.model.words import count
from xlmss.theatre.changes import Kind, change_of
from xlmss.theatre.problem import ROUTINE
from xlmss.theatre.timetable import Visit, by_list

_WORTH_A_CALL = 15  # minutes, by which a time has changed
_NOT_ENTERED = "Your waiting list does not have this date yet. Ring the patient too, if nobody has."


class Action(StrEnum):
    """The most pressing first."""

    FIND = "Find a place"
    SOONER = "Ask the patient to come sooner"
    WITHDRAW = "Tell the patient that the date is off"
    MOVE = "Tell the patient of a new date"
    LEFT = "Check that they have left the list"
    CHECK = "Check"
    OFFER = "Offer a date"
    RETIME = "Tell the patient of a new time"
    WAIT = "Tell the patient that no date is free yet"
    ENTER = "Enter in your system"


@dataclass(frozen=True)
class Task:
    """A row of To do."""

    action: Action
    reason: str
    case: str
    surgeon: str
    procedure: str = ""
    priority: str = ""
    date: dt.date | None = None  # with room and start, the booking that the patient has now
    room: str | None = None
    start: int | None = None
    date_before: dt.date | None = None
    urgency: int = ROUTINE
    urgent: bool = False
    since: dt.date | None = None  # of one that is left from an earlier round
    note: str = ""  # the clerk's

    def at(self, visit: Visit) -> "Task":
        return replace(self, surgeon=visit.surgeon, date=visit.date, room=visit.room, start=visit.start)

    def ranked(self, diary: Diary) -> "Task":
        case = diary.posed[self.case]
        return replace(self, urgency=diary.problem.urgency(case), urgent=case.urgent)


def tasks_of(
    diary: Diary, before: Iterable[Case], not_entered: Collection[str], declined: Mapping[str, dt.date]
) -> list[Task]:
    """`before` is the waiting list as it came, and `not_entered` the changes that the export lacked."""
    finder = _Finder(diary, not_entered, declined)
    return [task for case in before for task in finder.about(case)]


def in_order(tasks: Iterable[Task], today: dt.date) -> list[Task]:
    """A call about the next few days, or to an urgent patient, comes before the offers for next month."""
    ranks = {action: rank for rank, action in enumerate(Action)}
    ranks[Action.RETIME] = ranks[Action.OFFER]

    def turn(task: Task) -> tuple[object, ...]:
        date = task.date or task.date_before or dt.date.max
        can_wait = not task.urgent and (date - today).days > 7
        return ranks[task.action], can_wait, date, task.urgency, task.start or 0

    return sorted(tasks, key=turn)


class _Finder:
    def __init__(self, diary: Diary, not_entered: Collection[str], declined: Mapping[str, dt.date]) -> None:
        self._diary, self._theatre = diary, diary.problem.theatre
        self._not_entered, self._declined = set(not_entered), declined
        self._waiting = {each.case.name: each for each in diary.waiting}
        self._lists = by_list(diary.timetable)

    def about(self, case: Case) -> Iterator[Task]:
        visit, posed = self._diary.visits.get(case.name), self._diary.posed[case.name]
        for action, reason in (*self._of_date(case, posed, visit), *self._of_deadline(case, posed, visit)):
            task = Task(action, reason, case.name, case.operator, case.procedure, case.priority)
            if visit:
                task = task.at(visit)
            elif case.name not in self._waiting:
                task = replace(task, date=case.date, room=case.room, start=case.start)
            had = self._declined.get(case.name) if case.date in (None, task.date) else case.date
            yield replace(task, date_before=had).ranked(self._diary)

    def _of_date(self, case: Case, posed: Case, visit: Visit | None) -> Iterator[tuple[Action, str]]:
        waiting, had = self._waiting.get(case.name), case.date and case.date >= self._diary.today
        if not (visit or waiting):
            yield from self._of_one_left_alone(case)
        elif waiting and posed.locked:
            yield Action.CHECK, waiting.reason
        elif waiting and had:
            later = "They are first in the queue for another." * case.ready
            yield Action.WITHDRAW, f"{self._why_moved(case)} {later}".strip()
        elif waiting and (case.date or case.name in self._declined):
            likely = f" They are likely to get {short_date(waiting.likely)}." if waiting.likely else ""
            yield Action.WAIT, f"{self._why_without(case)} {waiting.reason}{likely}"
        elif waiting and case.name in self._not_entered:
            yield Action.ENTER, "Your waiting list still has a date that is off."
        elif visit and not had:
            why = self._why_without(case) or self._why_now(case, posed, visit)
            yield Action.OFFER, why + self._why_not_sooner(posed, visit)
        elif visit and visit.date != case.date:
            yield Action.MOVE, self._why_moved(case) + self._why_not_sooner(posed, visit)
        elif visit:
            yield from self._of_same_date(case, visit)

    def _of_one_left_alone(self, case: Case) -> Iterator[tuple[Action, str]]:
        assert case.date
        if case.date < self._diary.today:
            remedy = "Delete the row if the operation took place, and clear its Date if not."
            yield Action.CHECK, f"The date has passed. {remedy}"
        elif self._theatre.covers(case.date):
            where = f"in {case.room}" if case.room else f"for {case.operator}"
            yield Action.CHECK, f"No list is known {where} that day. Add it on Sessions, or clear the Date."
        elif case.name in self._not_entered and case.date > self._diary.today:
            yield Action.ENTER, _NOT_ENTERED

    def _of_same_date(self, case: Case, visit: Visit) -> Iterator[tuple[Action, str]]:
        """Times further ahead may change again, and nobody has been told of them."""
        kind = change_of(case, visit)
        why = hospitals_obstacle(case, self._theatre) or self._why_rearranged(visit)
        was = visit.start if case.start is None else case.start
        if abs(visit.start - was) >= _WORTH_A_CALL and not self._theatre.week_of(visit.date):
            yield Action.RETIME, f"It was {clock(was)}. {why}"
        elif kind in (Kind.SURGEON, Kind.ROOM):
            yield (
                Action.ENTER,
                f"The date stands, with another {'room' if kind is Kind.ROOM else 'surgeon'}. {why}",
            )
        elif case.name in self._not_entered:
            yield Action.ENTER, _NOT_ENTERED

    def _of_deadline(self, case: Case, posed: Case, visit: Visit | None) -> Iterator[tuple[Action, str]]:
        if not (posed.urgent and posed.deadline and posed.ready) or posed.locked:
            return
        due, waiting = f"Urgent, and due by {short_date(posed.deadline)}.", self._waiting.get(case.name)
        date = visit.date if visit else case.date
        if waiting and waiting.due:
            yield Action.FIND, f"{due} {waiting.reason}"
        elif not waiting and date and date > max(posed.deadline, self._theatre.dates[6]):
            if date == case.date:
                yield Action.SOONER, f"{due} If they can come sooner, clear the Date on Cases and book again."
            else:
                yield Action.FIND, f"{due} No earlier list can take it. An extra list could."

    def _why_without(self, case: Case) -> str:
        """Of one who had a date."""
        if case.date:
            return f"The date of {short_date(case.date)} has passed without the operation."
        declined = self._declined.get(case.name)
        return f"They turned down {short_date(declined)}." if declined else ""

    def _why_now(self, case: Case, posed: Case, visit: Visit) -> str:
        due = f", and due by {short_date(posed.deadline)}" if posed.deadline else ""
        if posed.urgent:
            return f"Urgent{due}."
        if case.times_moved:
            return "Lost an earlier date, and so is first in the queue."
        weeks = (visit.date - case.listed_on).days // 7 if case.listed_on else 0
        waited = f" Will have waited {count(weeks, 'week')}." * bool(weeks)
        willing = " Can come at short notice." * case.short_notice
        return f"Next in the queue to fit{due * self._diary.problem.is_due(posed)}.{waited}{willing}"

    def _why_not_sooner(self, posed: Case, visit: Visit) -> str:
        """Of one who has lost a date, and may well ask."""
        had = posed.times_moved or posed.date
        sooner = self._diary.gaps.within_notice(posed) if had else None
        late = (
            f" It is after their deadline of {short_date(posed.deadline)}."
            if had and posed.deadline and visit.is_late
            else ""
        )
        if not sooner or sooner.date >= visit.date:
            return late
        remedy = "set Short notice to Yes, clear the Date and book again"
        return f"{late} If they could come on {short_date(sooner.date)}, {remedy}."

    def _why_moved(self, case: Case) -> str:
        problem = self._diary.problem
        if found := patients_obstacle(case) or hospitals_obstacle(case, self._theatre):
            return found
        same_day = [v for held in self._theatre.on_date(case.date) for v in self._lists.get(held, ())]
        if urgent := [v for v in same_day if v.case.urgent and v.case.date != v.date]:
            own = [v for v in urgent if v.room == case.room or v.surgeon == case.operator]
            needs = (own or urgent)[0].case
            if problem.urgency(needs) < problem.urgency(self._diary.posed[case.name]):
                return f"An urgent patient ({needs.name}) needs the place, so as not to be late."
        if not problem.allowed[problem.numbers[case.name]] & problem.between(case.date, case.date):
            return "No list of that day can take this case."
        return "More is booked for that day than fits, Max overtime included."

    def _why_rearranged(self, visit: Visit) -> str:
        joined = any(each.case.date != visit.date for each in self._lists[visit.held])
        return "Another patient has joined the list." if joined else "The list has changed."
