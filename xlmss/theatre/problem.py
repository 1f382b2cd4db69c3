"""What is to be planned: the cases, the lists that each may take, and whose turn it is."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

from xlmss.model.cases import Case
from xlmss.model.hospital import Hospital
from xlmss.theatre.eligibility import Eligibility, ListSet, Mask, as_rows, members
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.policy import Keep, Policy
from xlmss.theatre.rota import NEVER

LONGEST_RECOVERY = 7 * 24 * 60


class Claim(IntEnum):
    """A case's claim on a place. Each comes before the next."""

    LOCKED = 0
    PROMISED = 1  # booked and due, or placed by the loading that is being put in order
    OVERDUE = 2
    DUE = 3
    BOOKED = 4
    WAITING = 5


@dataclass(frozen=True, eq=False)
class Problem:
    """A case is known by its place in `cases`, and a list by its number."""

    theatre: Theatre
    cases: tuple[Case, ...]  # in the order of Cases, and in whole minutes
    policy: Policy
    elsewhere: tuple[Case, ...] = ()  # booked outside the horizon, and left as they are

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

    def is_overdue(self, case: Case) -> bool:
        return case.deadline is not None and case.deadline < self.dates[0]

    def is_due(self, case: Case) -> bool:
        """Whether it has to be planned, by its deadline or by its lock."""
        return case.locked or case.name in self._due

    def is_optional(self, case: Case) -> bool:
        return not (self.is_due(case) or self.policy.is_kept(case))

    def bars_overtime(self, case: Case) -> bool:
        return not self.policy.optional_overtime and self.is_optional(case)

    def latest_finish(self, held: TheatreList, cases: Iterable[Case]) -> int:
        """When this list and its reserve must be over. No booking is cancelled for the reserve alone."""
        cases = list(cases)
        if any(map(self.bars_overtime, cases)):
            return held.closes
        waived = self.theatre.reserve(cases) if all(map(self.policy.is_booked, cases)) else 0
        return held.closes + held.max_overtime + waived

    def claim(self, case: Case) -> Claim:
        if case.locked:
            return Claim.LOCKED
        if self.policy.is_kept(case):
            return Claim.PROMISED if self.is_due(case) or self.policy.keep is Keep.LOADING else Claim.BOOKED
        return Claim.OVERDUE if self.is_overdue(case) else Claim.DUE if self.is_due(case) else Claim.WAITING

    @cached_property
    def by_deadline(self) -> bool:
        """Whether the queue runs by deadline, and not in the order of Cases."""
        return all(case.deadline for case in self.cases if not self.policy.is_booked(case))

    @cached_property
    def queue(self) -> tuple[int, ...]:
        """Every case, in its turn."""

        def turn(number: int) -> tuple[Claim, dt.date]:
            case = self.cases[number]
            # One who is late in any case must not make another late too.
            dated = (self.by_deadline or case.name in self._due) and case.name not in self.policy.too_late
            return self.claim(case), case.deadline if dated and case.deadline else dt.date.max

        return tuple(sorted(range(len(self.cases)), key=turn))

    @cached_property
    def turns(self) -> dict[str, int]:
        return {self.cases[number].name: turn for turn, number in enumerate(self.queue)}

    @cached_property
    def allowed(self) -> tuple[ListSet, ...]:
        return tuple(where for where, _ in self._places)

    def obstacle(self, case: Case) -> str:
        """Why no plan has a place for it. Blank if some list could take it."""
        return self._places[self.numbers[case.name]][1]

    def allowed_rows(self) -> Mask:
        return as_rows(self.allowed, range(len(self.lists)))

    @cached_property
    def booking(self) -> tuple[TheatreList | None, ...]:
        """Each case's list now. That need not keep the rules."""
        return tuple(next(iter(self.theatre.booked_lists(case)), None) for case in self.cases)

    @cached_property
    def later(self) -> Eligibility:
        return Eligibility(self.theatre, self.policy, self.theatre.later_lists)

    @cached_property
    def _places(self) -> list[tuple[ListSet, str]]:
        rules = Eligibility(self.theatre, self.policy, self.lists)
        return [rules.places(case, not self.bars_overtime(case)) for case in self.cases]

    @cached_property
    def _due(self) -> frozenset[str]:
        return frozenset(case.name for case in self.cases if self._has_no_later_chance(case))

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
