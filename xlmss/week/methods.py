"""The one way to a week's plan, whichever method makes it."""

from dataclasses import replace

from xlmss.solving.budget import Budget
from xlmss.theatre import measures
from xlmss.theatre.engine.effort import weekly_parts
from xlmss.theatre.engine.improving import break_ties
from xlmss.theatre.engine.orders import with_booked_finishes
from xlmss.theatre.engine.planner import Planner
from xlmss.theatre.engine.search import arrange_week, choose_patients, could_gain, finish
from xlmss.theatre.levelling.result import before_levelling, level
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.rota import Slot
from xlmss.theatre.rules import checked
from xlmss.theatre.timetable import Timetable
from xlmss.week.bound import least_cost
from xlmss.week.by_cost import search_by_cost
from xlmss.week.result import WeekPlan


def plan_week(problem: Problem, budget: Budget, seed: int, method: str = "default") -> WeekPlan:
    levels, bound = problem.levels_beds and method == "default", None
    if not any(problem.allowed):
        timetable: Timetable = ()
    elif method != "default":
        from xlmss.week.papers.two_phases import two_phases

        timetable = two_phases(problem, method, budget.share(0.9), seed)
    elif problem.policy.strict_queue:
        problem, timetable = _in_turn(problem, before_levelling(problem, budget).share(0.85), seed)
    else:
        timetable, bound = _by_cost(problem, budget, seed)
    levelled = level(problem, timetable, budget.share(0.8), seed) if levels else None
    timetable = checked(problem, levelled.after.timetable if levelled else timetable, method)
    if bound is None:
        bound = least_cost(Planner.of(problem, timetable), timetable, budget)
    return WeekPlan(
        problem, timetable, method, bound, levelled=levelled, too_late_to_level=levels and not levelled
    )


def _in_turn(problem: Problem, budget: Budget, seed: int) -> tuple[Problem, Timetable]:
    """With the problem that it answers, since a first plan may show that more blocks can be released."""
    posed = with_booked_finishes(problem) if problem.policy.keep is Keep.ALL else problem
    planner = Planner(posed, seed=seed)
    choose_patients(planner, budget.share(0.6))
    arrange_week(planner, budget.share(0.8))
    finish(planner, budget)
    timetable = planner.timetable()
    empty = _left_empty(posed, timetable)
    if empty and could_gain(planner, planner.aims.queue) and not budget.lacks(budget.elapsed):
        theatre = replace(problem.theatre, left_empty=(*problem.theatre.left_empty, *empty))
        return _in_turn(replace(problem, theatre=theatre), budget.share(1), seed)
    return posed, timetable


def _left_empty(problem: Problem, timetable: Timetable) -> list[Slot]:
    """The blocks that modified scheduling has kept for their owners, and would release after this plan."""
    if problem.theatre.scheduling != "modified":
        return []
    booked = (v.case.rebooked(v.date, v.room, v.surgeon, v.held.name, 0) for v in timetable)
    after = replace(problem.theatre, claims=[*booked, *(c.unbooked() for c in problem.left_out(timetable))])
    return [slot for slot in after.released if slot not in problem.theatre.released]


def _by_cost(problem: Problem, budget: Budget, seed: int) -> tuple[Timetable, float]:
    """Of equally cheap timetables, one with whole days."""
    planner, bound = search_by_cost(Planner(problem, seed=seed), budget.share(0.95), seed)
    planner.start_counting(measures.BROKEN_DAYS)
    for part in weekly_parts(planner):
        break_ties(planner, part, budget, effort=2)
    finish(planner, budget)
    return planner.timetable(), bound
