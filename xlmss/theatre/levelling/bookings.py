"""Which case is on which list while the beds are levelled, and what each change would do to the wards."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlmss.forecast.presence import Presence, presence_on
from xlmss.forecast.pricing import BedPrices, Use, Uses
from xlmss.forecast.problem import BedProblem, Patient
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable

WEEKS_LEVELLED = 4  # further ahead, nothing is known that the master schedule does not know
_DAYS_BEFORE, _DAYS_AFTER = 3, 21  # on which the planned patients' beds are priced

Move = Mapping[int, TheatreList | None]  # by case, its new list. None is the waiting list


@dataclass(frozen=True, eq=False)
class Wards:
    """The forecast that a plan is added to."""

    problem: BedProblem
    patients: Mapping[str, Patient]  # by name, every case of the waiting list
    dates: Sequence[dt.date]
    days_planned: int  # of those dates, up to the horizon's end
    least_gain: float  # bed-days, for which a patient may be passed over
    days_old: int = 0  # of a census that is stale

    @cached_property
    def presence(self) -> Presence:
        return presence_on(self.problem, self.dates)


def priced_dates(horizon: Sequence[dt.date], census: dt.date | None) -> list[dt.date]:
    first = max(horizon[0] - dt.timedelta(_DAYS_BEFORE), census + dt.timedelta(1) if census else dt.date.min)
    last = max(first, horizon[: 7 * WEEKS_LEVELLED][-1]) + dt.timedelta(_DAYS_AFTER)
    return [first + dt.timedelta(days) for days in range((last - first).days + 1)]


class Bookings:
    """A case is known by its number in the problem."""

    def __init__(self, problem: Problem, timetable: Timetable, wards: Wards) -> None:
        self.problem, self.theatre, self.wards = problem, problem.theatre, wards
        self.lists = [
            held
            for held in problem.lists
            if held.date >= wards.dates[0] and self.theatre.week_of(held.date) < WEEKS_LEVELLED
        ]
        self.place = {problem.numbers[visit.case.name]: visit.held for visit in timetable}
        self.first_place = dict(self.place)
        self.cases: dict[TheatreList, list[int]] = {held: [] for held in problem.lists}
        for case, held in self.place.items():
            self.cases[held].append(case)
        self._patients = [wards.patients[case.name] for case in problem.cases]
        self._uses: dict[tuple[int, dt.date | None], Uses] = {}
        priced = [case for case, held in self.place.items() if held.date <= wards.dates[-1]]
        most = Counter(self._patients[case].ward for case in priced)
        most[wards.problem.icu] = len(priced) // 2
        self.prices = BedPrices(wards.presence, wards.dates, self._patients, most + most)
        inpatients = wards.problem.inpatients or {}
        counted = {*priced, *(n for n, patient in enumerate(self._patients) if patient.name in inpatients)}
        self.prices.move(
            (), (use for case in sorted(counted) for use in self.uses(case, self.place.get(case)))
        )

    def uses(self, case: int, held: TheatreList | None) -> Uses:
        key = (case, held.date if held else None)
        if key not in self._uses:
            self._uses[key] = self.prices.uses(self._patients[case], key[1])
        return self._uses[key]

    def change(self, move: Move) -> float:
        """In the expected shortage."""
        return self.prices.change(*self._out_and_in(move))

    def make(self, move: Move) -> Move:
        """Returns the move that undoes it."""
        self.prices.move(*self._out_and_in(move))
        back = {case: self.place.pop(case, None) for case in move}
        for case, held in move.items():
            if before := back[case]:
                self.cases[before].remove(case)
            if held:
                self.place[case] = held
                self.cases[held].append(case)
        return back

    def minutes(self, cases: Iterable[int]) -> float:
        """That a list of these cases takes, with turnovers and reserve."""
        listed = [self.problem.cases[case] for case in cases]
        return self.theatre.work(listed) + self.theatre.reserve(listed) if listed else 0

    def fits(self, held: TheatreList, cases: Sequence[int]) -> bool:
        """In the place of its present cases, and with no more overtime than those have."""
        listed = [self.problem.cases[case] for case in cases]
        orders = [case.order for case in listed if case.order]
        needed = self.minutes(cases)
        if needed > held.minutes and (
            needed > self.minutes(self.cases[held]) or any(map(self.problem.bars_overtime, listed))
        ):
            return False
        return len(orders) == len(set(orders))

    def may_join(self, case: int, held: TheatreList) -> bool:
        """No team is called to another's list for the sake of a bed."""
        cases, name = self.problem.cases, self.problem.cases[case].surgeon
        teams = {cases[other].surgeon for other in self.cases[held]}
        return self.is_allowed(case, held) and (name == held.owner or name in teams or not teams)

    def is_allowed(self, case: int, held: TheatreList) -> bool:
        return bool(self.problem.allowed[case] >> held.number & 1)

    def _out_and_in(self, move: Move) -> tuple[list[Use], list[Use]]:
        out = [use for case in move for use in self.uses(case, self.place.get(case))]
        return out, [use for case, held in move.items() for use in self.uses(case, held)]
