"""Which of two plans is the better, for `load` and `plan` alike.

`rank` has the aims in their order. `Weights` folds them into one number, the merit, for the kernels.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlmss.model.cases import Case
from xlmss.theatre.changes import Kind, change_of
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Claim, Problem
from xlmss.theatre.surgeon_days import breaks, surgeon_days
from xlmss.theatre.timetable import Timetable, Visit, by_list, grouped

# The ties, each well below the one before: a longer wait, more patients, an earlier close.
SENIORITY_TIE, PATIENT_TIE, CLOSING_TIE = 1e-3, 2e-4, 3e-8
_BREAK_TIE, _DAY_TIE = 0.02, 0.004  # where the queue is chosen by cost
_IDLE_TIE = 1e-4  # of a minute that a surgeon waits. One that a room waits counts twice
_QUEUE_RANGE = 64  # how much more the head of the queue weighs than its tail, at most

# How much each change to a kept booking counts. A replan moves few cases, and prefers small moves.
_BY_DAYS = {Kind.ROOM: 10, Kind.DAY: 100, Kind.DROPPED: 300}
_CHANGE_POINTS = {
    Keep.NOTHING: {},
    Keep.ROOM: {Kind.DROPPED: 300},
    Keep.DATE: {Kind.DROPPED: 300},
    Keep.WEEK: {Kind.DROPPED: 300},
    Keep.LOADING: _BY_DAYS,
    Keep.DAYS: _BY_DAYS,
    Keep.ALL: {Kind.TIME: 10, Kind.ROOM: 11, Kind.DAY: 13, Kind.DROPPED: 300},
}
# A case whose own list is called off is worth a few small moves of others, but not another's place.
_REHOUSING = 33


class Rank(NamedTuple):
    """Lower is better. In a tuple of flags, a case that is left out outweighs all those behind it."""

    locked_out: int
    promises_broken: int  # left out, or moved from the day that a loading gave them
    overdue_out: tuple[bool, ...]
    due_out: int
    changes: int
    overtime: float
    breaks: int
    waiting: tuple[bool, ...]


@dataclass(frozen=True)
class Score:
    missed: int  # due cases that are left out
    unused: int  # minutes, over the lists that open
    overtime: int  # minutes, with the slack that falls after closing time
    waiting: int  # minutes of the cases that are not yet due and stay on the list
    cost: float  # that of Fei, Meskens and Chu, with a price on waiting
    merit: float


class Weights:
    """A search cannot weigh the aims in strict order, so each weighs far more than the next."""

    def __init__(self, problem: Problem) -> None:
        self._problem, policy = problem, problem.policy
        longest = max((held.minutes + held.max_overtime for held in problem.lists), default=0)
        self.step = step = float(max(1, round(longest * (2 + policy.overtime_cost + policy.waiting_cost))))
        strict, whole = policy.strict_queue, policy.whole_days
        self.day = whole * (step if strict else _DAY_TIE)
        self.idle = _IDLE_TIE * (strict and whole)
        self.turn = 4 * step  # of the last case in the queue
        self.broken = whole * (2 * _QUEUE_RANGE * self.turn if strict else _BREAK_TIE)
        # A minute after closing time is also a minute paid for.
        self.overtime = (
            1 + policy.overtime_cost + (not policy.optional_overtime) * step * (100 if strict else 1)
        )
        self.serious = 50 * step  # more than this is a loss in an aim that comes before the queue
        self.point = 30 * self.overtime + step * (100 if strict else 1)
        self.points = Counter(_CHANGE_POINTS[policy.keep] if any(map(policy.is_kept, problem.cases)) else {})
        self.missed = self.point * (10 + 3 * self.points[Kind.DROPPED]) + 5 * step * len(problem.dates)
        overdue = sum(map(problem.is_overdue, problem.cases))
        # Many overdue cases would otherwise spread every surgeon over all the days.
        self._overdue_day = 1.5 * step / max(1, overdue / 5) if strict else step
        queue = [
            problem.cases[n].name for n in problem.queue if strict or not problem.is_due(problem.cases[n])
        ]
        self._behind = {name: len(queue) - place for place, name in enumerate(queue)}
        self._ratio = min(2, _QUEUE_RANGE ** (1 / max(1, len(queue))))

    def waiting(self, case: Case) -> float:
        """Of leaving a case on the list, for its place in the queue."""
        policy = self._problem.policy
        if policy.strict_queue:
            return float(self.turn * self._ratio ** (self._behind[case.name] - 1))
        return policy.waiting_cost * case.minutes

    def left_out(self, case: Case) -> float:
        problem, claim = self._problem, self._problem.claim(case)
        dropped = self.change(case, Kind.DROPPED)
        if claim is Claim.LOCKED:
            return 40 * self.missed
        if claim is Claim.PROMISED or problem.is_due(case):
            urgency = 2 if claim is Claim.PROMISED else 1
            turn = self.waiting(case) if problem.policy.strict_queue else 0
            return urgency * self.missed + dropped + turn + self.per_day(case) * len(problem.dates)
        seniority = self._behind[case.name] / len(self._behind)
        return dropped + self.waiting(case) + SENIORITY_TIE * case.minutes * seniority + PATIENT_TIE

    def change(self, case: Case, kind: Kind | None) -> float:
        policy = self._problem.policy
        if kind is None or not policy.is_kept(case):
            return 0.0
        promised = policy.keep is Keep.LOADING and kind in (Kind.DAY, Kind.DROPPED)
        return self.point * _points(self._problem, case, kind) + 10 * self.missed * promised

    def per_day(self, case: Case) -> float:
        """Of each day that passes before the case is treated."""
        return self._overdue_day if self._problem.is_overdue(case) and not case.locked else 0.0

    def placed(self, visit: Visit) -> float:
        days = (visit.date - self._problem.dates[0]).days
        return self.change(visit.case, _kept_change(visit.case, visit)) + self.per_day(visit.case) * days


def rank(problem: Problem, timetable: Timetable) -> Rank:
    """The aims that both commands share. Each then has its own for what is left."""
    policy, visits = problem.policy, {visit.case.name: visit for visit in timetable}
    out: dict[Claim, list[bool]] = {claim: [] for claim in Claim}
    kinds: Counter[Kind] = Counter()
    points = 0
    for case in (problem.cases[number] for number in problem.queue):
        out[problem.claim(case)].append(case.name not in visits)
        if policy.is_kept(case) and (kind := _kept_change(case, visits.get(case.name))):
            kinds[kind] += 1
            points += _points(problem, case, kind)
    overtime = sum(planned_overtime(problem, held, listed) for held, listed in by_list(timetable).items())
    loaded_locks_out = sum(c.locked and c.block is not None and c.name not in visits for c in problem.cases)
    return Rank(
        sum(out[Claim.LOCKED]),
        sum(out[Claim.PROMISED]) + (kinds[Kind.DAY] + loaded_locks_out) * (policy.keep is Keep.LOADING),
        tuple(out[Claim.OVERDUE]),
        sum(out[Claim.DUE]),
        points,
        overtime * (not policy.optional_overtime),
        breaks(problem, timetable) if policy.whole_days else 0,
        (*out[Claim.DUE], *out[Claim.BOOKED], *out[Claim.WAITING]),
    )


def planned_overtime(problem: Problem, held: TheatreList, visits: Sequence[Visit]) -> int:
    finish = max(visit.leaves for visit in visits) + problem.theatre.reserve(visit.case for visit in visits)
    return max(0, finish - held.closes)


def closing_cost(problem: Problem, visits: Sequence[Visit]) -> float:
    """The paper's f for one day: when the theatre and the recovery room close (section 3.1)."""
    opens = problem.theatre.rota.day_starts
    theatre, recovery = max(visit.leaves for visit in visits), max(visit.recovered for visit in visits)
    return problem.policy.room_cost * (theatre - opens) + recovery - opens


def left_out(problem: Problem, timetable: Timetable) -> list[Case]:
    """In their turn."""
    planned = {visit.case.name for visit in timetable}
    return [problem.cases[number] for number in problem.queue if problem.cases[number].name not in planned]


def score(problem: Problem, timetable: Timetable) -> Score:
    policy, weights, lists = problem.policy, Weights(problem), by_list(timetable)
    overtime = sum(planned_overtime(problem, held, visits) for held, visits in lists.items())
    unused = sum(held.minutes for held in lists) + overtime - sum(v.end - v.start for v in timetable)
    waiting = left_out(problem, timetable)
    waiting_minutes = sum(int(case.minutes) for case in waiting if not problem.is_due(case))
    days = grouped(timetable, lambda visit: visit.date).values()
    merit = (
        unused
        + (weights.overtime - 1) * overtime
        + sum(map(weights.left_out, waiting))
        + sum(map(weights.placed, timetable))
        + weights.broken * breaks(problem, timetable)
        + weights.day * len({(visit.case.surgeon, visit.date) for visit in timetable})
        + weights.idle * _waits(problem, timetable)
        + CLOSING_TIE * sum(closing_cost(problem, visits) for visits in days)
    )
    cost = unused + policy.overtime_cost * overtime + policy.waiting_cost * waiting_minutes
    return Score(sum(map(problem.is_due, waiting)), unused, overtime, waiting_minutes, cost, merit)


def _waits(problem: Problem, timetable: Timetable) -> float:
    theatre, surgeons = problem.theatre, problem.hospital.surgeons
    alone = tuple(
        visit
        for visit in timetable
        if min(surgeons[visit.case.surgeon].teams, len(problem.hospital.rooms)) == 1
    )
    lists = by_list(timetable).items()
    of_rooms = sum(
        some[-1].leaves - held.opens - theatre.work([v.case for v in some]) for held, some in lists
    )
    return 2 * of_rooms + surgeon_days(problem, alone).idle_minutes


def _points(problem: Problem, case: Case, kind: Kind) -> int:
    keep = problem.policy.keep
    if keep in (Keep.DAYS, Keep.ALL) and problem.theatre.rota.called_off(case.date, case.room, case.surgeon):
        return _REHOUSING * (kind is Kind.DROPPED)
    return _CHANGE_POINTS[keep].get(kind, 0)


def _kept_change(case: Case, visit: Visit | None) -> Kind | None:
    """A time without a room is no booking to keep."""
    kind = change_of(case, visit)
    return None if kind is Kind.TIME and not case.room else kind
