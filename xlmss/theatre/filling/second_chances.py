"""A patient whose deadline cannot be met is better treated late than left out for one who can wait."""

import datetime as dt
from dataclasses import replace

from xlmss.model.cases import Case
from xlmss.solving.budget import Budget
from xlmss.solving.grace import is_overdue
from xlmss.theatre.filling.parts import combine, split
from xlmss.theatre.filling.stages import fill
from xlmss.theatre.problem import Problem
from xlmss.theatre.timing.diary import entered
from xlmss.theatre.timing.orders import in_order

_SHARE = 0.2  # of the time, at most


def with_second_chances(problem: Problem, budget: Budget, seed: int) -> Problem:
    """The due cases that a trial filling has no place for may also take a list soon after their deadline."""
    first, last = problem.dates[0], problem.dates[-1]
    due = [c.name for c in problem.cases if c.deadline and first <= c.deadline < last and not c.locked]
    if not (due and problem.policy.strict_queue):  # the paper's objective knows no lateness
        return problem
    allowed = problem.allowed
    if is_overdue(budget):  # at the largest sizes, that alone can use up a time limit
        return problem
    freely = _excusing(problem, frozenset(due)).allowed
    gaining = [c for c, old, new in zip(problem.cases, allowed, freely, strict=True) if old != new]
    if not gaining:
        return problem
    unplaced = _without_a_place(problem, budget.share(_SHARE), seed)
    # Nobody loses their place so that a booking which is late already can be in time.
    crowded = any(not problem.obstacle(case) for case in unplaced.values())
    missed = [c.name for c in gaining if c.name in unplaced or (crowded and _is_booked_late(problem, c))]
    return _excusing(problem, frozenset(missed)) if missed else problem


def _without_a_place(problem: Problem, budget: Budget, seed: int) -> dict[str, Case]:
    """Of the due and the booked cases, in a quick filling with just those."""
    pressing = {case.name: case for case in problem.cases if not problem.is_optional(case)}
    allowed = zip(problem.cases, problem.allowed, strict=True)
    parts = split(problem, [where * (case.name in pressing) for case, where in allowed])
    plan = combine(problem, parts, [draft.place for draft in fill(parts, budget, seed, most_effort=1)])
    for visit in entered(problem, in_order(problem, plan), budget, admit=False).timetable(problem):
        del pressing[visit.case.name]
    return pressing


def _is_booked_late(problem: Problem, case: Case) -> bool:
    return problem.policy.is_kept(case) and (case.date or dt.date.min) > (case.deadline or dt.date.max)


def _excusing(problem: Problem, names: frozenset[str]) -> Problem:
    return replace(problem, policy=replace(problem.policy, too_late=names))
