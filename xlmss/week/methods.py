"""The one way to a week's plan, whichever method makes it."""

from xlmss.solving.budget import Budget
from xlmss.theatre.levelling.bookings import Wards
from xlmss.theatre.levelling.result import before_levelling, level
from xlmss.theatre.problem import Problem
from xlmss.theatre.rules import checked
from xlmss.theatre.timetable import Timetable
from xlmss.week.result import WeekPlan
from xlmss.week.search.bound import Bounds
from xlmss.week.search.in_turn import search_in_turn
from xlmss.week.search.race import search_by_cost


def plan_week(
    problem: Problem, budget: Budget, seed: int, method: str = "default", wards: Wards | None = None
) -> WeekPlan:
    allowed, strict = problem.allowed_rows(), problem.policy.strict_queue
    bounds = Bounds(problem, allowed, budget)
    if not (strict and method == "default"):
        wards = None  # the paper's methods and its objective know none
    timetable: Timetable = ()
    if allowed.any():
        if not strict:
            budget.monitor.report("Working out the least possible cost")
            bounds.prepare(budget.share(0.1))
        searching = before_levelling(problem, budget) if wards else budget
        searching = searching.share(0.85 if strict else 0.97)  # a bound may be needed afterwards
        if method != "default":
            from xlmss.week.papers.two_phases import two_phases

            timetable = two_phases(problem, method, allowed, bounds, searching, seed)
        elif strict:
            timetable = search_in_turn(problem, allowed, searching, seed)
        else:
            timetable = search_by_cost(problem, allowed, bounds, searching, seed)
    levelled = level(problem, timetable, wards, budget.share(0.8)) if wards else None
    late = bool(wards) and not levelled
    timetable = checked(problem, levelled.after.timetable if levelled else timetable, method)
    bound, ideal = bounds.of(timetable), bounds.is_ideal(timetable)
    return WeekPlan(problem, timetable, method, bound, ideal, levelled=levelled, too_late_to_level=late)
