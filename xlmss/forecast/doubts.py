"""What about a forecast's input a manager should know before trusting it."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlmss.forecast.presence import presence_on
from xlmss.forecast.problem import BedProblem

STALE_AFTER = 3  # days; Friday night's list is the newest there is on Monday morning
_THIN = 0.5  # of the usual patients
_LEAST_USUAL = 5  # patients in a week, for that share to mean anything


@dataclass(frozen=True)
class Doubts:
    days_old: int  # of the census, or 0 if it is fresh
    census_guessed: bool
    thin_weeks: tuple[dt.date, ...]  # count as fully booked, with few bookings
    without_ward: int  # booked cases
    without_stay: int
    on_both: int  # Inpatients and Cases
    before_surgery: int  # inpatients
    overstayed: int  # their expected discharge
    without_usual: bool  # some days are not fully booked, and nothing says who usually comes


def doubts_about(problem: BedProblem, dates: Sequence[dt.date], today: dt.date, dated: bool) -> Doubts:
    night, inpatients = problem.census_date, problem.inpatients or {}
    presence = presence_on(problem, dates[:1])
    booked = [each for each in problem.booked if each.date and each.date <= dates[-1]]
    sending = any(problem.hospital.flows(each.surgeon, each.hours) for each in problem.lists)
    return Doubts(
        days_old=days_old(problem, today),
        census_guessed=bool(inpatients) and not dated,
        thin_weeks=_thin_weeks(problem, dates),
        without_ward=sum(not each.ward for each in booked),
        without_stay=sum(
            not presence.knows_stay(each) for each in (*booked, *inpatients.values()) if each.ward
        ),
        on_both=sum(each.name in inpatients for each in booked),
        before_surgery=sum((each.date or night) > night for each in inpatients.values()),
        overstayed=sum((each.expected_discharge or dt.date.max) <= night for each in inpatients.values()),
        without_usual=not (sending or problem.experience.outside_blocks or dates[-1] in problem.fully_booked),
    )


def days_old(problem: BedProblem, today: dt.date) -> int:
    days = (today - problem.census_date).days
    return days if days > STALE_AFTER else 0


def _thin_weeks(problem: BedProblem, dates: Sequence[dt.date]) -> tuple[dt.date, ...]:
    """One case booked far ahead makes every day until then count as fully booked."""
    week = {date: dates[n - n % 7] for n, date in enumerate(dates) if date in problem.fully_booked}
    usual: dict[dt.date, float] = dict.fromkeys(week.values(), 0)
    for each in problem.lists:
        for flow in problem.hospital.flows(each.surgeon, each.hours) if each.date in week else ():
            usual[week[each.date]] += float(np.arange(len(flow.patients)) @ flow.patients)
    booked = Counter(week[each.date] for each in problem.booked if each.date in week and each.ward)
    return tuple(
        first for first, mean in usual.items() if mean >= _LEAST_USUAL and booked[first] < _THIN * mean
    )
