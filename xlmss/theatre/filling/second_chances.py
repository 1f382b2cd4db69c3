"""A patient whose deadline cannot be met is better treated late than left out for one who can wait."""

import datetime as dt
from dataclasses import replace

from xlmss.model.cases import Case
from xlmss.solving.budget import Budget
from xlmss.theatre.filling.parts import combine, split
from xlmss.theatre.filling.settling import settle
from xlmss.theatre.filling.stages import fill
from xlmss.theatre.problem import Problem

_SHARE = 0.2  # of the time, at most


def with_second_chances(problem: Problem, budget: Budget, seed: int) -> Problem:
    """The due cases that a trial filling has no place for may also take a list soon after their deadline."""
    first, last = problem.dates[0], problem.dates[-1]
    due = [c.name for c in problem.cases if c.deadline and first <= c.deadline < last and not c.locked]
    if not (due and problem.policy.strict_queue):  # the paper's objective knows no lateness
        return problem
    freely = _excusing(problem, frozenset(due)).allowed
    gaining = [number for number, where in enumerate(problem.allowed) if where != freely[number]]
    if not gaining:
        return problem
    pressing = [
        where * (not problem.is_optional(case))
        for case, where in zip(problem.cases, problem.allowed, strict=True)
    ]
    trial = budget.share(_SHARE)
    parts = split(problem, pressing)
    drafts = fill(parts, trial, seed, most_effort=1)
    plan = combine(problem, parts, [settle(each.part, each.packing, each.place, trial) for each in drafts])
    # Nobody loses their place so that a booking which is late already can be in time.
    crowded = any(where and on is None for where, on in zip(pressing, plan, strict=True))
    missed = frozenset(
        problem.cases[number].name
        for number in gaining
        if plan[number] is None or (crowded and _is_booked_late(problem, problem.cases[number]))
    )
    return _excusing(problem, missed) if missed else problem


def _is_booked_late(problem: Problem, case: Case) -> bool:
    return problem.policy.is_kept(case) and (case.date or dt.date.min) > (case.deadline or dt.date.max)


def _excusing(problem: Problem, names: frozenset[str]) -> Problem:
    return replace(problem, policy=replace(problem.policy, too_late=names))
