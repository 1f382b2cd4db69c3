"""The search: the aims are settled in their order, each for the whole horizon before the next."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.theatre import measures
from xlmss.theatre.engine import improving, times
from xlmss.theatre.engine.effort import FEW, parts, weekly_parts
from xlmss.theatre.engine.granting import Granting
from xlmss.theatre.engine.orders import kept_bookings
from xlmss.theatre.engine.planner import Orders, Planner, compared
from xlmss.theatre.engine.score import unmet_by
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.list_sets import numbers_of
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable

_SECONDS_PER_CASE = 0.006  # for the usual effort
_LEAST_EFFORT, _MOST_EFFORT, _FULL_EFFORT_UP_TO = 0.2, 4, 600
_RETRIES = 12  # in a row that gain nothing
_RETRIED = 16  # waiting cases at most, in each


def effort_for(planner: Planner, budget: Budget) -> float:
    """Among many patients a near miss matters less. A generous time limit buys more steps."""
    cases = max(1, len(planner.on))
    usual = min(1.0, max(_LEAST_EFFORT, _FULL_EFFORT_UP_TO / cases))
    return min(_MOST_EFFORT, max(usual, (budget.seconds or 0) / _SECONDS_PER_CASE / cases))


def choose_patients(planner: Planner, budget: Budget) -> None:
    """Settle the aims down to the queue: who is treated, and in which week."""
    effort, report = effort_for(planner, budget), budget.monitor.report
    report("Placing the booked and the due cases")
    place_pressing(planner, kept_bookings(planner.problem), budget.share(0.6), effort)
    report("Adding cases from the waiting list")
    queue = _queue(planner)
    Granting(planner, budget, effort).queue(queue)
    if len(queue) <= 2 * FEW:
        _retry(planner, set(queue), queue, budget, effort)
    if planner.aims.weeks > planner.aims.queue:
        for part in parts(planner, range(len(planner.day_of)), planner.aims.queue):
            improving.bring_forward(planner, part, budget, effort)
    if planner.totals[measures.BROKEN_DAYS] and any(planner.state.operations["optional"]):
        improving.relieve(planner, planner.aims.weeks, budget, effort)


def place_pressing(planner: Planner, orders: Orders, budget: Budget, effort: float = 1) -> None:
    """The locked, booked and due cases, from these lists on."""
    problem = planner.problem
    pressing = {case for case in _queue(planner) if not problem.is_optional(problem.cases[case])}
    granting = Granting(planner, budget, effort, cases=len(pressing))
    granting.seat(orders)
    _grant_pressing(planner, granting, pressing, budget, effort)
    _retry(planner, pressing, (), budget, effort)


def place_first(planner: Planner, budget: Budget) -> None:
    """Booking ahead: the promises, the urgent cases and those who have lost a date, with no list held up."""
    problem, effort = planner.problem, effort_for(planner, budget)
    first = [number for number in _queue(planner) if problem.comes_first(problem.cases[number])]
    granting = Granting(planner, budget, effort)
    granting.seat(kept_bookings(problem))
    times.loosen(planner, planner.aims.weeks)
    _grant_pressing(planner, granting, first, budget, effort)
    granting.queue(first)
    if any(problem.cases[case].urgent for case in could_gain(planner, planner.aims.claims)):
        _retry(planner, set(first), (), budget, effort)


def place_others(planner: Planner, budget: Budget, again: bool) -> None:
    """Booking ahead, after `place_first`: the other due cases, and then the queue.

    If it is done `again`, for time that has come free, the due cases simply have the first turns.
    """
    problem = planner.problem
    times.loosen(planner, planner.aims.weeks)
    others = [number for number in _queue(planner) if not problem.comes_first(problem.cases[number])]
    granting = Granting(planner, budget, effort_for(planner, budget))
    if not again:
        granting.pressing(planner.aims.pressing, others)
    granting.queue(others)


def _grant_pressing(
    planner: Planner, granting: Granting, cases: Collection[int], budget: Budget, relief: float
) -> None:
    granting.pressing(planner.aims.claims, cases)
    if relief:
        improving.relieve(planner, planner.aims.claims, budget, relief)
    granting.pressing(planner.aims.pressing, cases)


def mended(problem: Problem, orders: Orders, budget: Budget, seed: int) -> Timetable:
    """Lists from a method that knows fewer rules. A case leaves its list only if that cannot be run."""
    planner = Planner(problem, seed=seed, longest_list=max(map(len, orders.values()), default=0))
    granting, chosen = Granting(planner, budget), {entry.case for each in orders.values() for entry in each}
    granting.seat(orders)
    waiting = [case for case in problem.queue if planner.on[case] == NONE]
    granting.pressing(planner.aims.pressing, waiting)
    granting.queue(case for case in waiting if case in chosen and planner.on[case] == NONE)
    return planner.timetable()


def fill_gaps(planner: Planner, budget: Budget, passed: Collection[int] = ()) -> bool:
    """Whether anyone got a place, in time that rearranging has freed."""
    waiting = [case for case in _queue(planner) if planner.on[case] == NONE and case not in passed]
    Granting(planner, budget, effort=0).queue(waiting)
    return bool((planner.on[waiting] != NONE).any())


def in_parts(
    parts: Sequence[Wholes], work: Callable[[Wholes, Budget], object], budget: Budget, label: str
) -> None:
    """No part may take much more than its share of the time that is left, so that none goes without."""
    left = total = sum(map(len, parts))
    for part in parts:
        if budget.spent:
            return
        budget.monitor.report(label, 1 - left / total)
        work(part, budget.share(min(1.0, 3 * len(part) / left)))
        left -= len(part)


def arrange_week(planner: Planner, budget: Budget) -> None:
    """The aims of `plan` that follow the queue: few operating days, little unused time, and early days."""
    effort = effort_for(planner, budget)

    def arrange(part: Wholes, share: Budget) -> None:
        closing = improving.Closing(planner, part)
        teams = {entry.surgeon for number in part for entry in planner.entries(number)}
        if len(teams) > 1 or not closing.proved:
            improving.gather(planner, part, share.share(0.6), effort)
            closing.empty_lists(effort, share.share(0.6))
        improving.break_ties(planner, part, share, effort)

    in_parts(
        [part for part in weekly_parts(planner) if len(part) > 1], arrange, budget, "Gathering the teams"
    )


def finish(planner: Planner, budget: Budget, passed: Collection[int] = ()) -> None:
    """Put each list in its order, and for a timetable, give it times that people can remember."""
    budget.monitor.report("Finishing the lists")
    policy = planner.problem.policy
    improving.tidy(planner, np.flatnonzero(planner.by_list(measures.LISTS)).tolist())
    if policy.whole_days:
        improving.shorten_days(planner, budget)
    if policy.strict_queue:
        fill_gaps(planner, budget, passed)
    if policy.whole_days and policy.strict_queue:
        if policy.keep is Keep.PROMISE:
            planner.hold_back(planner.problem.holding({}))  # a few minutes' wait takes no time for good
            times.keep_times(planner)
        times.round_starts(planner)


def _queue(planner: Planner) -> list[int]:
    problem = planner.problem
    wanted = (number for number in problem.queue if problem.allowed[number])
    return [number for number in wanted if problem.policy.admits or problem.cases[number].date]


def _retry(
    planner: Planner, wanted: Collection[int], queue: Sequence[int], budget: Budget, effort: float
) -> None:
    """Take the cases off a few lists, and place them again in another order, beside those who lack a place.

    Placing one by one cannot see that two short cases would be in time in the place of a long one.
    """
    aims, in_vain = planner.aims, 0
    depth = aims.weeks if queue else aims.pressing
    best, patience = planner.snapshot(), _RETRIES * effort * (len(wanted) <= _FULL_EFFORT_UP_TO)
    while in_vain < patience and not budget.spent and (unhappy := _unhappy(planner, depth, wanted)):
        lists = _lists_near(planner, unhappy[planner.random.integers(len(unhappy))])
        reach = sum(1 << number for number in lists)
        rivals = [case for case in unhappy if planner.problem.allowed[case] & reach]
        cases = {*planner.cases_on(lists), *rivals[: None if queue else _RETRIED]}
        planner.take(cases)
        planner.keep()
        granting, placed = Granting(planner, budget, effort / 2, True, len(wanted)), planner.on != NONE
        is_small = len(wanted) <= 2 * FEW
        _grant_pressing(planner, granting, wanted if is_small else cases, budget, is_small * effort / 4)
        if compared(planner.state.score.levels, best.levels, aims.pressing) <= 0:
            granting.queue(
                case for case in queue if case in cases or placed[case] > (planner.on[case] != NONE)
            )
        verdict = compared(planner.state.score.levels, best.levels, depth)
        in_vain, patience = (in_vain + 1) * (verdict >= 0), patience - (verdict < 0) / 2
        if verdict <= 0:
            best = planner.snapshot()
        else:
            planner.restore(best)
            planner.keep()


def could_gain(planner: Planner, depth: int) -> list[int]:
    """The cases that would be better off on a list that they may use, by their wishes down to this level."""
    wishes, never = planner.state.wishes[planner.state.wishes["level"] <= depth], len(planner.problem.dates)
    wishes = wishes[wishes["measure"] == NONE]

    def is_at_its_best(case: int) -> bool:
        periods = planner.periods(case, depth)
        best = next(e for e in periods if e.first == never or planner.allowed_between(case, *e[1:]))
        return bool(best.first <= planner.day[case] <= best.last)

    unmet = np.unique(wishes["case"][unmet_by(wishes, planner.day[wishes["case"]]) > 0]).tolist()
    return [case for case in unmet if not is_at_its_best(case)]


def _unhappy(planner: Planner, depth: int, wanted: Collection[int]) -> list[int]:
    """The cases that could gain, and those on lists with overtime or changes."""
    counted = [
        each for each, level in planner.aims.level_of.items() if level <= min(depth, planner.aims.troubles)
    ]
    troubled = sum(planner.by_list(each) + planner.by_day(each)[planner.day_of] for each in counted)
    gaining = (case for case in could_gain(planner, depth) if case in wanted)
    return [*gaining, *planner.cases_on(np.flatnonzero(troubled))]


def _lists_near(planner: Planner, case: int) -> list[int]:
    """Its own list, a few of the first that it could go on, and now and then the rest of such a day."""
    random, own = planner.random, numbers_of(planner.problem.allowed[case])
    own = own[own <= planner.on[case]][-FEW:] if planner.on[case] != NONE and len(own) > FEW else own[:FEW]
    lists = {*random.permutation(own)[: random.integers(1, 5)].tolist(), int(planner.on[case])} - {NONE}
    day = planner.lists_between(*[planner.day_of[min(lists)]] * 2)
    if random.random() < 0.5:
        lists.update(random.permutation(day)[:4].tolist())
    return sorted(lists)
