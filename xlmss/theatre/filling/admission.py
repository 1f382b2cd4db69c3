"""Adding cases from the waiting list in turn, and bringing overdue cases forward.

A case that does not fit as the lists stand is forced in, and stays if the others can be rearranged.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.grace import is_overdue
from xlmss.theatre.eligibility import Mask
from xlmss.theatre.filling.bounds import sizes
from xlmss.theatre.filling.draft import NEIGHBOURHOOD, Draft
from xlmss.theatre.filling.loads import BREACH, is_within, lists_of, place_all
from xlmss.theatre.filling.parts import ROUNDING
from xlmss.theatre.records import NOWHERE


class _Tries(NamedTuple):
    """Failures to put up with, for each neighbourhood's worth of lists."""

    long: int  # then the tries get short
    most: int  # and then cases are only added where they fit as the lists stand


_FIRST_TRIES, _LAST_TRIES = _Tries(6, 40), _Tries(0, 8)
# Full lists are hard to rearrange, so teams' days are gathered on the way, at these shares of the hours.
_GATHER_AT = (0.7, 0.85, 0.93)


def admit(draft: Draft, budget: Budget) -> None:
    part = draft.part
    if part.booked == len(part.cases) and not part.overdue:
        return
    if part.booked < part.pressing:
        _admit_due(draft, budget)
    _Door(draft, budget, _FIRST_TRIES).bring_forward(part.overdue)
    draft.guard()
    _Door(draft, budget, _FIRST_TRIES).let_in(range(part.pressing, len(part.cases)))
    if not (draft.packing.gathers or (_is_crowd(draft) and budget.spent)):
        draft.repack()


def top_up(draft: Draft, budget: Budget) -> bool:
    """Later stages may have made room after all. True if a case was added."""
    waiting = np.flatnonzero(draft.place == NOWHERE).tolist()
    if not waiting:
        return False
    door = _Door(draft, budget, _LAST_TRIES)
    door.let_in(takewhile(lambda _: not is_overdue(budget), waiting))
    door.bring_forward([case for case in waiting if case in draft.part.overdue])
    return len(draft.loaded) + len(waiting) > len(draft.place)


def _is_crowd(draft: Draft) -> bool:
    """Whether teams share so many lists that trying them all for each case is too slow for the time limit."""
    return draft.hurried and draft.packing.limited and len(draft.packing.capacity) > NEIGHBOURHOOD


def _admit_due(draft: Draft, budget: Budget) -> None:
    """Overdue cases go in turn. Of the others, as many as possible are to be treated in time."""
    part = draft.part
    due, overdue = range(part.booked, part.pressing), set(part.overdue)
    draft.guard(always=True)
    _Door(draft, budget, _FIRST_TRIES, overrun=True).let_in(case for case in due if case in overdue)
    others, before = [case for case in due if case not in overdue], draft.place.copy()
    found: list[Wholes] = []
    for order in (others, sorted(others, key=lambda case: draft.packing.minutes[case])):
        draft.adopt(before.copy())
        _Door(draft, budget, _FIRST_TRIES, overrun=True).let_in(order)
        found.append(draft.place)
        if (draft.place[others] != NOWHERE).all():
            break
    draft.adopt(min(found, key=lambda place: int((place == NOWHERE).sum())))
    draft.cut_overtime(budget)


class _Door:
    """With `overrun`, a case may add overtime, as far as the rules allow any."""

    def __init__(self, draft: Draft, budget: Budget, tries: _Tries, overrun: bool = False) -> None:
        self._draft, self._budget, self._tries, self._overrun = draft, budget, tries, overrun
        self._packing = packing = draft.packing
        self._lists = lists_of(packing, draft.place)
        self._open_to = packing.lists["max_overtime"] * (overrun or not packing.cases["bars_overtime"].any())
        longest = float((packing.capacity + self._open_to).max()) + draft.score.overtime
        self._sizes = sizes(packing.minutes, packing.variance, longest, packing.slack_factor)
        self._hours = (packing.capacity + self._open_to).sum() + draft.score.overtime
        self._failed: dict[tuple[bytes, object], list[int]] = defaultdict(list)
        self._failures = 0
        self._is_crowd = _is_crowd(draft)

    def let_in(self, cases: Iterable[int]) -> None:
        draft, taken = self._draft, self._sizes[self._draft.loaded].sum()
        marks = [share * self._packing.capacity.sum() for share in _GATHER_AT if self._packing.gathers]
        marks = [mark for mark in marks if mark > taken]
        for case in cases:
            if taken + self._sizes[case] <= self._hours + 1e-6 and self._fit(case):
                taken += self._sizes[case]
            if marks and taken > marks[0]:
                marks = [mark for mark in marks if mark > taken]
                draft.adopt(self._lists.place)
                draft.gather(self._budget, effort=0.5)
                self._lists = lists_of(self._packing, draft.place)
        draft.adopt(self._lists.place)

    def bring_forward(self, cases: Sequence[int]) -> None:
        """Give each case the earliest date that works, and rule out later ones for good."""
        packing = self._packing
        cases = [case for case in cases if self._lists.place[case] != NOWHERE]
        steps = self._dates_to_aim_at(cases) if cases else packing.date
        for case in cases:
            allowed = packing.allowed[packing.rule[case]]
            usual, now = allowed.copy(), packing.date[self._lists.place[case]]
            for date in np.unique(steps[usual]):
                allowed[:] = usual & (packing.date <= date)
                if date >= now or self._fit(case):
                    break
        self._draft.adopt(self._lists.place)

    def _dates_to_aim_at(self, cases: list[int]) -> Wholes:
        """For each list, its date. But on lists that teams share, many overdue cases only aim at the day by
        which all could be done, or at the end of a week: day by day, they would scatter every team."""
        packing = self._packing
        if not packing.gathers or len(set(packing.cases["surgeon"])) == 1:
            return packing.date
        done = np.searchsorted(np.cumsum(packing.capacity), self._sizes[cases].sum())
        week = self._draft.part.week
        week_ends = packing.date[np.searchsorted(week, week, side="right") - 1]
        return np.asarray(
            np.minimum(np.maximum(packing.date, packing.date[min(done, len(week) - 1)]), week_ends)
        )

    def _fit(self, case: int) -> bool:
        """Put the case on a list that it may use, or leave everything as it was."""
        lists, overrun = self._lists, self._lists.place[case] == NOWHERE and self._open_to.any()
        if self._is_crowd and lists.place[case] == NOWHERE:
            # The first fit scatters teams over each other's lists, which only a long search mends.
            if (self._budget.spent or not self._packing.gathers) and self._fits_on(case, self._own(case)):
                return True
            if self._budget.spent and self._fits_on(case, self._emptiest(case)):
                return True
            if self._budget.spent and not overrun:
                return False
        most_excess = BREACH - 1 if overrun else ROUNDING / 100
        if place_all(self._packing, lists, np.array([case]), len(lists.size), most_excess):
            return True
        return self._rearrange(case, int(lists.nearest[0]), overrun)

    def _own(self, case: int) -> Mask:
        """The lists that its team owns, or is on."""
        packing, limits = self._packing, self._lists.limits
        is_on = limits.present[limits.cases["surgeon"][case]] > 0
        return np.asarray(is_on | (packing.lists["owner"] == packing.cases["surgeon"][case]))

    def _emptiest(self, case: int) -> Mask:
        """Of each date's lists that it may use."""
        packing, lists = self._packing, self._lists
        free = (packing.capacity - lists.work - lists.slack) * packing.allowed[packing.rule[case]]
        chosen, ends = np.zeros(len(free), bool), np.bincount(packing.date).cumsum().tolist()
        chosen[[first + free[first:end].argmax() for first, end in pairwise([0, *ends])]] = True
        return chosen

    def _fits_on(self, case: int, shortlist: Mask) -> bool:
        packing, lists = self._packing, self._lists
        allowed = packing.allowed[packing.rule[case]]
        usual = allowed.copy()
        allowed &= shortlist
        placed = place_all(packing, lists, np.array([case]), len(lists.size), ROUNDING / 100)
        allowed[:] = usual
        return bool(placed)

    def _rearrange(self, case: int, or_day: int, overrun: bool) -> bool:
        draft, packing = self._draft, self._packing
        rivals = (np.packbits(packing.allowed[packing.rule[case]]).tobytes(), self._kind(case))
        failures = self._failures / (draft.effort * max(1, len(packing.capacity) / NEIGHBOURHOOD))
        if (
            failures >= self._tries.most
            or self._budget.spent
            or self._is_hopeless(case, self._failed[rivals])
        ):
            return False
        draft.adopt(self._lists.place.copy())
        overtime, forced = math.inf if overrun else draft.score.overtime, draft.place.copy()
        forced[case] = or_day
        steps = draft.steps((40 if failures < self._tries.long else 5) * draft.pace)
        found = draft.repair(forced, len(packing.capacity), steps, self._budget, np.array([case]), overtime)
        if is_within(found, overtime):
            self._lists = lists_of(packing, draft.place)
            return True
        self._failed[rivals].append(case)
        self._failures += 1
        return False

    def _kind(self, case: int) -> object:
        """Equal for cases that the rules treat alike, but for their length."""
        packing = self._packing
        stay = packing.limits.cases[["ward", "icu", "first", "end"]][case].item() if packing.limited else ()
        record = packing.cases[case]
        return stay, record["surgeon"] * packing.limited, record["order"]

    def _is_hopeless(self, case: int, failed: list[int]) -> bool:
        """Whether an easier case under the same rules has failed already."""
        minutes, variance = self._packing.minutes, self._packing.variance
        return any(minutes[other] <= minutes[case] and variance[other] <= variance[case] for other in failed)
