"""Passing over a patient whose stay would fall on a ward's worst days, and refilling the list in turn.

A stay that is put off still has to be had. So it is charged what the same days would cost in a usual week.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import dropwhile, takewhile

import numpy as np

from xlmss.solving.arrays import Floats
from xlmss.theatre.eligibility import numbers_of, set_of
from xlmss.theatre.levelling.bookings import Bookings, Move
from xlmss.theatre.levelling.days import NOT_URGENT
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.outlook import likely_dates

PER_LIST = 2  # a team's patients who may be passed over, and as many at the head of its queue who may not
IDLE_HOUR = 0.05  # bed-days, for theatre time that others are waiting for
_NEW = dt.timedelta(weeks=1)  # on the list for less, a patient cannot have been passed over before


@dataclass(frozen=True)
class Passing:
    move: Move
    passed: dict[int, TheatreList]  # each with the list that had time for it
    cost: float


class Queue:
    """The waiting list, and who has been passed over."""

    def __init__(self, bookings: Bookings) -> None:
        self._bookings, self._problem, self._least_gain = (
            bookings,
            bookings.problem,
            bookings.wards.least_gain,
        )
        problem, theatre = self._problem, bookings.theatre
        self.passed: dict[int, TheatreList] = {}
        week = theatre.week_of(problem.dates[-1])
        # From an earlier week, the end of the horizon is too long a wait.
        self.lists = [held for held in bookings.lists if theatre.week_of(held.date) == week]
        self._takers: dict[TheatreList, list[int]] = {held: [] for held in bookings.lists}
        levelled = set_of(bookings.lists)
        for number in problem.queue:
            for held in numbers_of(problem.allowed[number] & levelled).tolist():
                self._takers[problem.lists[held]].append(number)
        self._wanted = {
            held for held, takers in self._takers.items() if not bookings.place.keys() >= {*takers}
        }
        soon = problem.dates[7 * week] + NOT_URGENT
        self._turns: dict[str, list[int]] = defaultdict(list)
        for number in problem.queue:
            case = problem.cases[number]
            if (
                problem.allowed[number]
                and problem.is_optional(case)
                and (case.deadline or dt.date.max) > soon
            ):
                self._turns[case.surgeon].append(number)
        self._quota = Counter(self._team_of(held) for held in self.lists for _ in range(PER_LIST))
        self._newest = max((case.listed_on for case in problem.cases if case.listed_on), default=dt.date.min)
        guessed = {name for name, ward in bookings.wards.problem.hospital.wards.items() if ward.stand_in}
        self._passable = {
            number
            for team in self._turns
            for number in self._behind_the_head(team)
            if bookings.wards.patients[problem.cases[number].name].ward not in guessed
        }
        self._price = {name: self._usual_price(name) for name in bookings.wards.problem.hospital.wards}

    def best_passing(self, held: TheatreList) -> Passing | None:
        bookings = self._bookings
        costly = [
            case
            for case in bookings.cases[held]
            if self._may_pass(case, ())
            and bookings.prices.slope(bookings.uses(case, held)) > self._least_gain
        ]
        options = sorted(
            filter(None, (self._passing(case, held) for case in costly)), key=lambda each: each.cost
        )
        return next((option for option in options if self._keeps_deadlines(held, option)), None)

    def filling(self, held: TheatreList) -> Move:
        """For time that other moves have freed."""
        found = self._refilled(held, {})
        self._bookings.make(dict.fromkeys(found.move))
        return found.move

    def lost_their_turn(self) -> set[int]:
        return {case for team in self._turns for case in self._in_turn(team, self.passed)}

    def _passing(self, case: int, held: TheatreList) -> Passing | None:
        """Those who only filled a gap give it up too, in case someone ahead of them now fits."""
        bookings, takers = self._bookings, self._takers[held]
        behind = set(dropwhile(lambda each: each in bookings.place or each in self.passed, takers))
        lifted = [
            each
            for each in bookings.cases[held]
            if each == case or (each in behind and each in self._passable)
        ]
        before = bookings.prices.shortage
        back = bookings.make(dict.fromkeys(lifted))
        filled = self._refilled(held, {case: held})
        gain = before - bookings.prices.shortage
        bookings.make({**dict.fromkeys(filled.move), **back})
        cost = filled.cost + sum(self._worth(each, held) for each in lifted) - gain
        if cost >= 0 or gain <= self._least_gain:
            return None
        return Passing({**dict.fromkeys(lifted), **filled.move}, filled.passed, cost)

    def _refilled(self, held: TheatreList, passed: dict[int, TheatreList]) -> Passing:
        """Puts on the list those who fit, in turn. The cost leaves out the change in the shortage."""
        bookings, cases, move, cost = self._bookings, self._problem.cases, {}, 0.0
        left = held.minutes - bookings.theatre.work([cases[n] for n in bookings.cases[held]])
        for case in self._takers[held]:
            if case in bookings.place or case in passed or case in self.passed or cases[case].minutes > left:
                continue
            if not (bookings.may_join(case, held) and bookings.fits(held, [*bookings.cases[held], case])):
                continue
            worth = self._worth(case, held)
            if (
                passed
                and self._may_pass(case, passed)
                and bookings.change({case: held}) > worth + self._least_gain
            ):
                passed[case] = held
            else:
                bookings.make({case: held})
                move[case], cost, left = held, cost - worth, left - cases[case].minutes
        return Passing(move, passed, cost + self._least_gain * len(passed))

    def _may_pass(self, case: int, passed: Collection[int]) -> bool:
        """So few lose their turn that all of them are at the head of the queue next time."""
        if case not in self._passable:
            return False
        team, passed = self._problem.cases[case].surgeon, {case, *passed, *self.passed}
        in_turn = self._in_turn(team, passed)
        return case not in in_turn or len(in_turn) <= self._quota[team]

    def _in_turn(self, team: str, passed: Collection[int]) -> list[int]:
        """Those of `passed` whose turn it is. The others would only fill a gap, ahead of longer cases."""
        reached = takewhile(lambda case: case in passed or case in self._bookings.place, self._turns[team])
        return [case for case in reached if case in passed]

    def _behind_the_head(self, team: str) -> Iterable[int]:
        cases = self._problem.cases
        old = [
            n
            for n in self._turns[team]
            if not (listed := cases[n].listed_on) or self._newest - listed >= _NEW
        ]
        return set(self._turns[team]) - set(old[: self._quota[team]])

    def _team_of(self, held: TheatreList) -> str | None:
        teams = Counter(self._problem.cases[case].surgeon for case in self._bookings.cases[held])
        return held.owner or next((team for team, _ in teams.most_common(1)), None)

    def _usual_price(self, ward: str) -> Floats:
        """Of a bed on each day, from its weekday's chance of a full ward in the last two weeks priced.

        A stay that is put off will get the better of several days. The square is the chance that two are both
        full. So a ward that is always full gains nothing from putting a stay off.
        """
        full = self._bookings.prices.chance_full(ward)
        weight = self._bookings.wards.problem.hospital.wards[ward].weight or 1
        week = np.roll(full[-14:].reshape(2, 7).mean(axis=0), len(full) % 7)
        return np.resize(np.clip(week / weight, 0, 1) ** 2 * weight, len(full))

    def _worth(self, case: int, held: TheatreList) -> float:
        """Of having the case done now: the beds that it would take later, and the theatre time."""
        bookings = self._bookings
        later = sum(float(self._price[use.ward] @ use.in_bed) for use in bookings.uses(case, held))
        wanted = held in self._wanted
        return (
            later + wanted * IDLE_HOUR * (self._problem.cases[case].minutes + bookings.theatre.turnover) / 60
        )

    def _keeps_deadlines(self, held: TheatreList, option: Passing) -> bool:
        """Those passed over have a later list in time, and the lost time makes nobody late, or later."""
        place = self._bookings.place
        waiting = [case for case in self._takers[held] if case not in place]
        before = self._days_late(waiting)
        after = self._days_late(
            [c for c in self._takers[held] if not option.move.get(c, place.get(c))], option.passed
        )
        return all(days <= before.get(case, 0) * (case not in option.passed) for case, days in after.items())

    def _days_late(self, waiting: list[int], passed: Collection[int] = ()) -> dict[int, int]:
        cases, beyond = [self._problem.cases[n] for n in waiting], self._bookings.theatre.last_date_ahead
        return {
            number: 1
            if not date and number in passed
            else max(0, ((date or beyond) - (case.deadline or beyond)).days)
            for number, case, date in zip(waiting, cases, likely_dates(self._problem, cases), strict=True)
        }
