"""Meeting the patients' wishes, one after the other in the order of their levels.

A case gets a place as things stand if there is one, else by rearranging others who lose nothing by it, and
else in the place of someone whose wishes come later.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from xlmss.model.cases import URGENT_WITHIN
from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.grace import is_overdue
from xlmss.theatre import measures
from xlmss.theatre.engine.displacing import can_give_way, displace, rivals
from xlmss.theatre.engine.effort import FEW, WORTH, Goal, Heat, around, cool, prices_for
from xlmss.theatre.engine.planner import Orders, Period, Planner
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.policy import Keep

_REPAIR, _SHAKE = Heat(12.0, 3.0, 3), Heat(150.0, 3.0, 12)
_NEAR, _FAR = 24, 40  # lists that are rearranged at once
_THOROUGH = ((_FAR, 1), (_FAR, 3), (_FAR, 9))  # for a small problem, each with its effort
_HANDFUL, _ENOUGH = 12, 40  # cases
_FAILURES = 6  # more than successes, on many lists, before their gaps are only filled as they stand
_REFUSALS = 3  # of like cases in a row, before no more of them try to displace anybody
_SECOND_DAY = 200.0  # minutes. Full lists are hard to gather, so making room must not scatter the teams


class Granting:
    """`effort` multiplies the steps of each rearrangement. At 0 there is none.

    If few `cases` compete, every way is tried for each. Without their number, all count that have a list.
    """

    def __init__(
        self, planner: Planner, budget: Budget, effort: float = 1, at_random: bool = False, cases: int = 0
    ) -> None:
        self._planner, self._budget, self._effort, self._at_random = planner, budget, effort, at_random
        aims, problem = planner.aims, planner.problem
        self._is_small = (cases or sum(map(bool, problem.allowed))) <= 2 * FEW
        operations = planner.state.operations[planner.state.cases["first_operation"]]
        self._optional = operations["optional"].tolist()
        self._needs_a_gap = (operations["optional"] | operations["bars_overtime"]).tolist()
        # Filling a list with a second team to save a room would scatter both once more patients come.
        self._depth = aims.level_of.get(measures.OPERATING_DAYS, aims.last)
        self._depth = self._depth if problem.policy.strict_queue else aims.last
        # While a plan only grows, these spare the attempts that are bound to fail.
        self._spare: dict[object, float] = {}
        self._failed: dict[object, float] = {}
        self._refused = defaultdict[object, list[float]](list)  # the minutes of those that failed in a row
        self._failures: Counter[object] = Counter()

    def seat(self, orders: Orders) -> None:
        """Enter these lists. Of a day that breaks a rule, those lists stay empty that cannot be mended."""
        planner, days = self._planner, dict[int, list[int]]()
        for number in sorted(orders):
            days.setdefault(int(planner.day_of[number]), []).append(number)
        for lists in days.values():
            if not self._seat_together(lists, orders) and len(lists) > 1:
                for number in lists:
                    self._seat_together([number], orders)

    def pressing(self, depth: int, among: Collection[int] | None = None) -> None:
        """The wishes of locked, due and booked cases down to this level, or of some."""
        planner, problem = self._planner, self._planner.problem
        wishes = planner.pressing_wishes[planner.pressing_wishes["level"] <= depth]
        wishes = wishes if among is None else wishes[np.isin(wishes["case"], list(among))]
        # Overdue cases would take the days that due ones need, and be displaced again one by one. It is
        # quicker to put the due ones in first, as late as they may be. The queue brings them forward.
        overdue = np.array([problem.is_overdue(case) for case in problem.cases], np.bool_)[wishes["case"]]
        defers, order = bool(overdue.any()) and not self._is_small, 2 * wishes["level"]
        if defers:
            others, waits = np.append(np.unique(order[~overdue]), 2 * depth), overdue & (wishes["step"] == 0)
            order[waits] = others[np.searchsorted(others, order[waits])] + 1
        ties = planner.random.random(len(wishes)) if self._at_random else planner.turn[wishes["case"]]
        tried: set[tuple[int, int]] = set()
        for case, level, _, first, last, *_ in wishes[np.lexsort((ties, order))].tolist():
            if not first <= planner.day[case] <= last and not (defers and self._in_its_last_week(case)):
                periods = [
                    e for e in planner.better_periods(case, depth, level) if (case, e.first) not in tried
                ]
                if periods and not self._grant(case, periods, level, depth):
                    tried.update((case, each.first) for each in periods)

    def _in_its_last_week(self, case: int) -> bool:
        planner = self._planner
        _, first, last = planner.periods(case, planner.aims.pressing)[0]
        if planner.on[case] != NONE or planner.problem.cases[case].date or last < 7:
            return False
        troubles = planner.state.score.levels[planner.aims.claims + 1 : planner.aims.troubles + 1]
        before = troubles.tolist()
        for start in range(last - last % 7, first - 1, -7):
            lists = planner.lists_between(start, min(last, start + 6))
            if planner.place(case, lists, self._depth) and planner.settle(troubles.tolist() <= before):
                return True
        return False

    def _grant(self, case: int, periods: Sequence[Period], level: int, firm: int) -> bool:
        return (
            self._move(case, periods, level, firm)
            or self._displace(case, periods, level)
            or (self._is_small and self._before_all_others(case, periods, level))
        )

    def _displace(self, case: int, periods: Sequence[Period], level: int) -> bool:
        """In a long backlog, it is no use going on where several like it, and no longer, have failed."""
        planner, problem = self._planner, self._planner.problem
        own, waits = problem.cases[case], planner.on[case] == NONE
        like = self._kind(case), problem.urgency(own), problem.is_overdue(own), waits
        refused = self._refused[like]
        insists = self._is_small or (waits and problem.urgency(own) <= URGENT_WITHIN)
        is_hopeless = len(refused) > _REFUSALS and own.minutes >= min(refused)
        if is_overdue(self._budget) or (is_hopeless and not insists):
            return False
        done = displace(planner, case, periods, level, self._depth)
        refused.clear() if done else refused.append(own.minutes)
        return done

    def queue(self, cases: Iterable[int]) -> None:
        """In turn, give each a place if it has none, and otherwise one in an earlier week."""
        planner, aims = self._planner, self._planner.aims
        any_week = [Period((), 0, len(planner.problem.dates) - 1)] * (aims.weeks > aims.queue)
        self._spare.clear()  # displacing may have freed some
        for case in cases:
            self._move(case, planner.better_periods(case, aims.weeks), aims.weeks, aims.weeks)
            if planner.on[case] == NONE and self._effort:  # a place at all comes before the others' weeks
                self._move(case, any_week, aims.queue, aims.queue)

    def _seat_together(self, lists: Sequence[int], orders: Orders) -> bool:
        planner, before = self._planner, self._planner.totals.copy()
        for number in lists:
            planner.write(number, orders[number])
        if not planner.totals[measures.BREACH]:
            return planner.settle(True)
        day = planner.lists_between(*[planner.day_of[lists[0]]] * 2)
        mended = self._rearrange(
            np.arange(day.start, day.stop), planner.aims.queue, planner.aims.weeks, before
        )
        return mended or planner.settle(False)

    def _move(self, case: int, periods: Iterable[Period], level: int, firm: int) -> bool:
        planner, minutes = self._planner, self._planner.minutes[case]
        kind, waits = self._kind(case), planner.on[case] == NONE
        optional, needs_a_gap = waits and self._optional[case], waits and self._needs_a_gap[case]
        for _, first, last in periods:
            key, lists = (kind, first, last), planner.lists_between(first, last)
            if needs_a_gap and minutes > self._spare.get(key, math.inf):
                continue
            before = planner.totals.copy()
            if not optional:
                planner.take([case])
            if planner.place(case, lists, self._depth, self._at_random) and planner.verdict(level) < 0:
                return planner.settle(True)
            if not optional:
                planner.take([case])
            spare = self._spare[key] = math.inf if self._is_small else planner.spare_minutes(case, lists)
            if minutes <= spare and minutes < self._failed.get(key, math.inf) and self._effort:
                if self._squeeze(case, (first, last), level, firm, before):
                    return True
                self._failed[key] = math.inf if self._is_small else minutes
            if not optional:
                planner.undo()
        return False

    def _kind(self, case: int) -> tuple[object, ...]:
        """Of two cases of one kind, the longer will hardly find a place where the shorter has not."""
        problem, own = self._planner.problem, self._planner.problem.cases[case]
        ward = own.ward if problem.limits_beds else None
        needs = own.needs, own.second_surgeon, ward, self._optional[case], own.date, own.start
        return own.surgeon, problem.allowed[case], *needs

    def _squeeze(self, case: int, days: tuple[int, int], level: int, firm: int, before: Wholes) -> bool:
        """Put the case where it breaks the rules least, and rearrange the lists until it breaks none."""
        planner, optional = self._planner, self._optional[case]
        lists, goal = planner.lists_between(*days), self._goal(level, firm)
        attempts = _THOROUGH if self._is_small else ((_NEAR, 1), (_FAR, 1))[: 2 - optional]
        where = planner.allowed_between(case, *days)
        is_large, place = where.bit_count() > _NEAR // 2 and not self._is_small, (days, where)
        for most, effort in attempts[: 1 if self._at_random else None]:
            if self._budget.spent or self._failures[place] >= _FAILURES * max(1, self._effort):
                break
            if not planner.force(case, lists, prices_for(planner, goal)):
                break
            number = int(planner.on[case])
            is_shared = planner.totals[measures.BREACH] > planner.by_list(measures.BREACH)[number]
            centre = [number, *planner.on[rivals(planner, case, number)][:most]] if is_shared else [number]
            near = around(planner, centre, firm, most, whole_days=is_shared or self._is_small)
            if self._are_fixed(near, case) or (self._is_small and self._lacks_time(case, firm, before)):
                break
            if self._rearrange(near, level, firm, before, effort):
                self._failures[place] -= level > planner.aims.pressing  # the queue goes on while it pays
                return True
            self._failures[place] += is_large
            if len(near) < most and not self._is_small:
                break
            planner.take([case])
        return planner.settle(False)

    def _are_fixed(self, lists: Wholes, case: int) -> bool:
        """In a replan, no booking changes for a case that could wait. Such a one only takes a gap."""
        planner = self._planner
        if planner.problem.policy.keep is not Keep.ALL or not self._optional[case]:
            return False
        return not any(self._optional[other] for other in planner.cases_on(lists) if other != case)

    def _lacks_time(self, case: int, firm: int, before: Wholes) -> bool:
        """Whether the lists between which cases could move are together too short, now that it is on one."""
        planner, number = self._planner, int(self._planner.on[case])
        lists = around(planner, [number], firm, _FAR, rings=3)
        if len(lists) >= _FAR or planner.problem.cases[case].date:  # a booking may take the reserve too
            return False
        overtime = planner.state.lists["max_overtime"][lists].sum()
        overtime = min(overtime, before[measures.OVERTIME]) if self._optional[case] else overtime
        slack = planner.by_list(measures.SLACK)[lists].sum() / measures.MINUTE
        saved = (slack / 4 + planner.problem.theatre.break_minutes * len(lists)) * (len(lists) > 1)
        return bool(planner.free_minutes()[lists].sum() + overtime + saved < 0)

    def _before_all_others(self, case: int, periods: Sequence[Period], level: int) -> bool:
        """Heed no wish that comes later. Those are still to be granted, as far as they then can be."""
        planner, placed = self._planner, np.flatnonzero(self._planner.on != NONE).tolist()
        if not self._effort or not any(can_give_way(planner, each, level) for each in placed):
            return False
        for _, first, last in periods:
            before = planner.totals.copy()
            planner.take([case, *(each for each in placed if planner.stakes(each).waiting > level)])
            if self._squeeze(case, (first, last), level, level, before):
                return True
        return False

    def _goal(self, level: int, firm: int) -> Goal:
        aims = self._planner.aims
        # Like cases on one list need less slack, which leaves more room.
        guides = {measures.SLACK: 1 / measures.MINUTE}
        if measures.OPERATING_DAYS in aims.level_of and not self._is_small:
            guides[measures.OPERATING_DAYS] = _SECOND_DAY
        if level <= aims.claims:
            guides |= {
                each: WORTH[each] / 4 for each, own in aims.level_of.items() if 0 < own <= aims.troubles
            }
        return Goal(min(level, aims.troubles + 1), firm, level, guides, until_better=True)

    def _rearrange(self, lists: Wholes, level: int, firm: int, before: Wholes, effort: float = 1) -> bool:
        planner = self._planner
        if not planner.totals[measures.BREACH] and planner.verdict(level) < 0:
            return planner.settle(True)
        scope = planner.scope(lists)
        heat, cases = _SHAKE if len(scope.cases) <= FEW or self._is_small else _REPAIR, len(scope.cases) + 1
        if self._is_small:  # a handful of cases may fit in one way only, and steps are then cheap
            effort *= self._effort * max(1, _HANDFUL / cases) ** 2
        else:  # whether a patient is treated at all is worth more, however many others there are
            effort *= 2 * max(1, self._effort) if level == planner.aims.queue else self._effort
            effort *= max(1, _ENOUGH / cases)
        heat = heat._replace(scale=heat.scale * effort)
        return cool(planner, scope, heat, self._goal(level, firm), self._budget, before)
