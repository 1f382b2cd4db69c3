"""The paper's two phases, days and then order, followed by the repair that its timetables may need."""

import math

from xlmss.solving.budget import Budget
from xlmss.solving.dice import new_dice
from xlmss.solving.parallel import cores, in_parallel
from xlmss.theatre.eligibility import Mask
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable
from xlmss.theatre.timing.layout import lay_out
from xlmss.week.papers.bfdfc import best_fit
from xlmss.week.papers.cgbh import dive
from xlmss.week.papers.genetic import sequence
from xlmss.week.search.bound import Bounds
from xlmss.week.search.chain import Chain, Cooling

_RESCUE_STEPS = 2_000  # for each case


def two_phases(
    problem: Problem, method: str, allowed: Mask, bounds: Bounds, budget: Budget, seed: int
) -> Timetable:
    hoped_for, required = bounds.hoped_for
    budget.monitor.report("Giving each case a day")
    lists = dive(problem, hoped_for, budget.share(0.6)) if method == "cgbh" else best_fit(problem, hoped_for)
    days: dict[object, dict[int, list[int]]] = {}
    for room in sorted(lists):
        days.setdefault(problem.lists[room].date, {})[room] = lists[room]
    board = lay_out(
        problem,
        allowed,
        max((sum(map(len, day.values())) for day in days.values()), default=0),
        by_list=problem.policy.strict_queue,
    )
    phase = budget.share(0.85)

    def one_day(day: dict[int, list[int]]) -> dict[int, list[int]]:
        turns = math.ceil(len(days) / cores())
        seconds = None if phase.seconds is None else min(phase.seconds / turns, phase.remaining or 0)
        ordered = sequence(board, day, Budget(seconds, phase.monitor), seed)
        return {room: [case for case in cases if allowed[case, room]] for room, cases in ordered.items()}

    ordered = in_parallel(one_day, days.values(), budget.monitor, "Putting each day in order")
    chain = Chain(board, new_dice(seed))
    chain.set_orders({room: cases for day in ordered for room, cases in day.items()})
    chain.mend(budget, sparingly=True)
    if chain.breached or not chain.has_planned([n for n, must in enumerate(required) if must]):
        # The paper would have no plan here.
        budget.monitor.report("Finding a place for the due cases that are left")
        chain.cool(Cooling(10, 1), _RESCUE_STEPS * len(problem.cases), budget)
        chain.finish(problem, budget)
        chain.return_to_best()
    return chain.timetable(problem)
