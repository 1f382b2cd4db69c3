"""The bookings of the coming weeks, with what a manager has to know about them."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

from xlmss.booking.beds import expecting
from xlmss.booking.gaps import Gaps
from xlmss.booking.reserve import Reserve
from xlmss.booking.standby import standbys
from xlmss.forecast.census import BedForecast, forecast
from xlmss.model.calendar import short_date
from xlmss.model.cases import Case
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.outcome import Outcome
from xlmss.theatre.timetable import Visit
from xlmss.theatre.waiting import Waiting

_LARGE = 0.25  # of a list


@dataclass(frozen=True, eq=False)
class Diary(Outcome):
    reserves: tuple[Reserve, ...]

    @property
    def today(self) -> dt.date:
        return self.problem.dates[0] - dt.timedelta(1)

    @cached_property
    def visits(self) -> dict[str, Visit]:
        return {visit.case.name: visit for visit in self.timetable}

    @cached_property
    def posed(self) -> dict[str, Case]:
        """Each case as it was planned, with its urgency and any deadline for a new date."""
        return {case.name: case for case in (*self.problem.cases, *self.problem.elsewhere)}

    @cached_property
    def left_alone(self) -> list[Case]:
        """Booked after today, beyond the horizon or on no list that is known."""
        return [case for case in self.problem.elsewhere if case.date and case.date > self.today]

    @cached_property
    def gaps(self) -> Gaps:
        return Gaps(self.problem, self.lists)

    def explained(self, each: Waiting) -> Waiting:
        case, found = each.case, super().explained(each)
        if found is not each:
            return found
        if self.gaps.is_barred(case):
            return replace(each, reason="Where there is time, its ward is likely to have no bed for it.")
        if sooner := self.gaps.within_notice(case):
            notice = f"the patient needs {case.notice_days} days' notice"
            remedy = "If they can come, set Short notice to Yes."
            return replace(each, reason=f"There is time on {short_date(sooner.date)}, but {notice}. {remedy}")
        is_held = self.gaps.is_held_from(case)
        return (
            replace(each, reason="Where there is time, it is held for urgent patients.") if is_held else each
        )

    @cached_property
    def standbys(self) -> dict[TheatreList, Case]:
        coming = (use for use in self.used if not self.problem.theatre.week_of(use.held.date))
        return standbys(self.problem, self.timetable, coming)

    @cached_property
    def will_be_late(self) -> list[Case]:
        """By their date or their likely date, or already."""
        booked = (
            case for case in self.left_alone if (case.date or dt.date.min) > (case.deadline or dt.date.max)
        )
        waiting = (each.case for each in self.waiting if each.will_be_late)
        return [*(visit.case for visit in self.late), *booked, *waiting]

    @property
    def rules_met(self) -> bool:
        """A backlog of routine patients is no fault of this week's bookings."""
        failed = (*(visit.case for visit in self.made_late), *(each.case for each in self.due_left_out))
        return not any(case.urgent or case.locked for case in failed)

    @cached_property
    def beds(self) -> BedForecast | None:
        """From tomorrow to the end of the horizon. After the coming week, large gaps will still be filled."""
        problem = self.problem
        free = {
            use.held.number: use.free
            if use.free >= _LARGE * use.capacity
            else problem.held_back.get(use.held.number, 0)
            for use in self.lists
            if problem.theatre.week_of(use.held.date)
        }
        wards = expecting(problem, free)
        return forecast(wards.with_visits(self.timetable), problem.dates) if wards else None
