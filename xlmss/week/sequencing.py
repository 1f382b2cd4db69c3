"""Giving times to a loading that has just been made. No case is added, taken off or put on another list."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from xlmss.model.settings.week import WeekSettings
from xlmss.solving.budget import Budget
from xlmss.theatre.eligibility import ListSet
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.outcome import Outcome
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.rules import broken_rules
from xlmss.theatre.timetable import Timetable, Visit
from xlmss.week.methods import plan_week
from xlmss.week.result import WeekPlan
from xlmss.week.search.bound import Bounds

_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class _Loaded(Problem):
    """Each case has one list."""

    held: tuple[TheatreList, ...] = ()

    @cached_property
    def allowed(self) -> tuple[ListSet, ...]:
        return tuple(1 << held.number for held in self.held)

    @cached_property
    def booking(self) -> tuple[TheatreList, ...]:
        return self.held


def sequence(loading: Outcome, settings: WeekSettings, budget: Budget, seed: int) -> WeekPlan:
    """Booked times stay wherever that costs a list nothing, since patients have been told of them.

    The plan answers the loading's own problem, so its changes are those to the booking on Cases.
    """
    policy = replace(
        loading.problem.policy,
        whole_days=True,
        overtime_cost=settings.overtime_cost,
        room_cost=settings.room_cost,
    )
    problem = replace(loading.problem, policy=policy)
    timed = {visit.held for visit in loading.timetable if _booked_time(loading, visit) is not None}
    for _ in range(_ROUNDS):
        share = budget.share(0.5 if timed else 0.9)
        timetable = _in_order(problem, loading, timed, settings.method, share, seed)
        if not (spoilt := timed & _worse_lists(problem, timetable, loading)):
            break
        timed -= spoilt  # their booked times leave no room for the cases that the loading added
    if len(timetable) < len(loading.timetable) or broken_rules(problem, timetable):
        timetable = loading.timetable  # which has an order that can be run
    bounds = Bounds(problem, problem.allowed_rows(), budget)
    bound, ideal = bounds.of(timetable), bounds.is_ideal(timetable)
    return WeekPlan(
        problem,
        timetable,
        settings.method,
        bound,
        ideal,
        levelled=loading.levelled,
        too_late_to_level=loading.too_late_to_level,
        on_cases=loading.on_cases,
    )


def _booked_time(loading: Outcome, visit: Visit) -> int | None:
    """Of a case that is still where it was booked. A locked time stays in any case."""
    booked = loading.as_booked[visit.case.name]
    return (
        booked.start if (booked.date, booked.room) == (visit.date, visit.room) and not booked.locked else None
    )


def _in_order(
    problem: Problem, loading: Outcome, timed: Collection[TheatreList], method: str, budget: Budget, seed: int
) -> Timetable:
    """On the `timed` lists, as many booked times as possible are kept."""
    cases = []
    for position, visit in enumerate(loading.timetable):
        case, held = visit.case, visit.held
        kept = _booked_time(loading, visit) if held in timed else None
        start = case.start if case.locked else kept
        cases.append(
            replace(case, date=held.date, room=held.room, start=start, block=held.name, position=position)
        )
    policy = replace(problem.policy, keep=Keep.ALL if timed else Keep.LOADING)
    lists = tuple(visit.held for visit in loading.timetable)
    loaded = _Loaded(problem.theatre, tuple(cases), policy, problem.elsewhere, lists)
    return tuple(
        replace(visit, case=problem.cases[problem.numbers[visit.case.name]])
        for visit in plan_week(loaded, budget, seed, method).timetable
    )


def _worse_lists(problem: Problem, timetable: Timetable, loading: Outcome) -> set[TheatreList]:
    """Those that have lost a case, or run over further than in the loading."""
    now = {use.held: use for use in Outcome(problem, timetable).lists}
    return {
        use.held
        for use in loading.used
        if use.held not in now
        or len(now[use.held].visits) < len(use.visits)
        or now[use.held].overtime > use.overtime
    }
