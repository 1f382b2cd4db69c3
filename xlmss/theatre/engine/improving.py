"""Lowering the measures of a plan, while every patient stays as well off as they are."""

from collections.abc import Callable, Sequence

import numpy as np

from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.theatre import measures
from xlmss.theatre.engine.effort import FEW, MOST_LISTS, Goal, Heat, around, cool, prices_for
from xlmss.theatre.engine.orders import ordered
from xlmss.theatre.engine.planner import Planner
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.packing import Packing, fewest_lists, packing_of

REPAIR, SHAKE = Heat(8.0, 0.6, 15), Heat(150.0, 3.0, 30)
_GATHER, _POLISH, _DESCENT = Heat(20.0, 3.0, 50), Heat(1.5, 0.03, 15), Heat(0.0, 0.0, 4)
_TROUBLES = (measures.ROOM_CHANGES, measures.TIME_CHANGES, measures.OVERTIME, measures.BROKEN_DAYS)
_FORWARD = Heat(0.0, 0.0, 15)
_NEAR = 16  # lists


def relieve(planner: Planner, firm: int, budget: Budget, effort: float = 1) -> None:
    """Changes to bookings, overtime and broken days, around each list that has any."""
    aims = planner.aims
    for measure in sorted(
        (each for each in _TROUBLES if each in aims.level_of), key=aims.level_of.__getitem__
    ):
        if aims.level_of[measure] > aims.queue:
            continue
        goal, seen = Goal(aims.level_of[measure], firm, aims.queue), set[int]()
        for number in np.flatnonzero(_troubled(planner, measure)).tolist():
            if number not in seen and not budget.spent and _troubled(planner, measure)[number]:
                waits = bool(planner.by_day(measure)[planner.day_of[number]])
                scope = planner.scope(
                    around(planner, [number], firm, _NEAR, waits or measure != measures.OVERTIME)
                )
                if len(scope.lists) > 1 or measure != measures.OVERTIME or waits:
                    is_hot = len(scope.cases) <= FEW or measure != measures.OVERTIME
                    cool(planner, scope, _times(SHAKE if is_hot else REPAIR, effort), goal, budget)
                seen.update(scope.lists.tolist())


def _troubled(planner: Planner, measure: int) -> Wholes:
    found = planner.by_list(measure) + planner.by_day(measure)[planner.day_of]
    if measure == measures.BROKEN_DAYS:
        usage = planner.state.usage
        found += (usage["led"] > np.maximum(usage["units"], usage["owned"])).any(axis=0)[planner.day_of]
    return np.asarray(found * planner.by_list(measures.LISTS))


def bring_forward(planner: Planner, part: Wholes, budget: Budget, effort: float = 1) -> None:
    """Making room for one more patient shuffles others between the weeks. Put them back in their turn."""
    aims = planner.aims
    goal = Goal(aims.troubles, aims.queue, aims.weeks, {measures.OPERATING_DAYS: 100})
    cool(planner, planner.scope(part, whole_lists=24), _times(_FORWARD, effort), goal, budget)


def gather(planner: Planner, part: Wholes, budget: Budget, effort: float = 1) -> None:
    """Give the teams fewer days, and then use less theatre time."""
    level = planner.aims.level_of[measures.COST]
    for lists in np.array_split(part, -(-len(part) // MOST_LISTS)):
        goal = Goal(level, planner.aims.weeks, planner.aims.last, {measures.OPERATING_DAYS: 100})
        cool(planner, planner.scope(lists), _times(_GATHER, effort), goal, budget)


class Closing:
    """Emptying one list of a part after another, until a bound shows that no more can be."""

    def __init__(self, planner: Planner, part: Wholes) -> None:
        self.planner, self.part, self.cases = planner, part, planner.cases_on(part)
        free = planner.freedom(self.cases, part, planner.aims.weeks)
        self.packing: Packing = packing_of(planner.problem, self.cases, part, free)
        self.overtime = int(planner.by_list(measures.OVERTIME)[part].sum())
        self.bound = fewest_lists(self.packing, np.arange(len(self.cases)), self.overtime)
        levels = planner.aims.level_of
        self._level = levels[measures.LISTS if measures.SLACK in levels else measures.COST]

    @property
    def used(self) -> int:
        return int(self.planner.by_list(measures.LISTS)[self.part].sum())

    @property
    def proved(self) -> bool:
        return self.used <= self.bound

    def empty_lists(self, effort: float, budget: Budget, at_random: bool = False) -> None:
        """Light lists are tried first."""
        planner, tries = self.planner, 1 + len(self.part) // (4 * MOST_LISTS)
        while tries and not self.proved and not budget.spent:
            work = planner.state.rows["work"][planner.state.lists["row"][self.part]]
            weight = work * (planner.random.uniform(1, 2, len(work)) if at_random else 1)
            in_use = self.part[np.argsort(weight, kind="stable")][np.count_nonzero(work == 0) :]
            found = (
                self.with_one_less(_emptier(planner, number), effort, budget) for number in in_use.tolist()
            )
            if not next((each for each in found if each is not None), False):
                tries, at_random = tries - 1, True

    def with_one_less(self, change: Callable[[], object], effort: float, budget: Budget) -> bool | None:
        """Make a change, and fit the cases that it takes off into one list less. None if one has no list."""
        planner, firm, before = self.planner, self.planner.aims.weeks, self.planner.totals.copy()
        days, most = planner.day[self.cases].tolist(), int(before[measures.LISTS]) - 1
        change()
        goal = Goal(
            self._level,
            firm,
            self._level,
            {measures.SLACK: 1 / measures.MINUTE, measures.LISTS: 0},
            True,
            most,
        )
        missing = [
            (case, day) for case, day in zip(self.cases, days, strict=True) if planner.on[case] == NONE
        ]
        for case, day in sorted(missing, key=lambda each: -planner.minutes[each[0]]):
            period = next(each for each in planner.periods(case, firm) if each.first <= day <= each.last)
            prices = prices_for(planner, goal)
            prices[measures.LISTS] = 1e9 * (planner.totals[measures.LISTS] >= most)
            if (
                not planner.force(case, planner.lists_between(*period[1:]), prices)
                or planner.totals[measures.LISTS] > most
            ):
                planner.undo()
                return None
        if not planner.totals[measures.BREACH] and planner.verdict(self._level) < 0:
            return planner.settle(True)
        lists = self.part
        if len(lists) > MOST_LISTS:
            lists = around(
                planner, np.unique(planner.on[[case for case, _ in missing]]).tolist(), firm, MOST_LISTS
            )
        scope = planner.scope(lists)
        return cool(
            planner, scope, _times(SHAKE if len(scope.cases) <= FEW else REPAIR, effort), goal, budget, before
        )


def _emptier(planner: Planner, number: int) -> Callable[[], None]:
    return lambda: planner.write(number, [])


def cut_slack(planner: Planner, part: Wholes, budget: Budget, effort: float = 1) -> None:
    aims, scope = planner.aims, planner.scope(part)
    if planner.by_list(measures.SLACK)[part].any():
        goal = Goal(aims.level_of[measures.SLACK], aims.weeks, aims.last)
        if len(scope.cases) <= FEW:
            cool(planner, scope, _times(SHAKE, effort), goal, budget)
        goal = goal._replace(prices={measures.OVERTIME: 30}, most_lists=int(planner.totals[measures.LISTS]))
        cool(planner, scope, _times(_POLISH, effort), goal, budget)


def break_ties(planner: Planner, part: Wholes, budget: Budget, effort: float = 1) -> None:
    """Booked cases keep their room, cases go to their own surgeon, and patients come sooner."""
    aims = planner.aims
    goal = Goal(aims.last, aims.weeks, aims.last, {measures.ROOM_CHANGES: 30, measures.SLACK: 0})
    cool(planner, planner.scope(part, whole_lists=128), _times(_DESCENT, effort), goal, budget)


def tidy(planner: Planner, lists: Sequence[int]) -> None:
    """Where it costs nothing, a list runs team by team from its longest case, and nobody is held back."""
    for number in lists:
        entries, cases = planner.entries(number), planner.problem.cases
        loose = [each if cases[each.case].locked else each._replace(hold=0) for each in entries]
        for neater in (ordered(planner.problem, number, loose), loose):
            if neater == entries:
                break
            planner.write(number, neater)
            if planner.settle(planner.verdict(planner.aims.last) <= 0):
                break


def shorten_days(planner: Planner, budget: Budget) -> None:
    """Order each day's lists so that nobody waits, and recovery closes early."""
    aims, problem = planner.aims, planner.problem
    recovers = any(case.recovery_minutes for case in problem.cases)
    if recovers:
        planner.start_counting(measures.CLOSING)
    for day in np.unique(planner.day_of).tolist():
        waits = planner.by_day(measures.WAITS)[day]
        if (recovers or waits) and not budget.spent:
            scope, goal = (
                planner.scope(planner.lists_between(day, day)),
                Goal(aims.last, aims.weeks, aims.last),
            )
            cool(planner, scope, Heat(3.0, 0.1, 6) if waits else Heat(0.0, 0.0, 0.5), goal, budget)


def _times(heat: Heat, effort: float) -> Heat:
    return heat._replace(scale=heat.scale * effort)
