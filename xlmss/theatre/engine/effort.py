"""How annealing is run: on which lists, how hot, for how long, and at which prices."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.budget import Budget
from xlmss.theatre import measures
from xlmss.theatre.engine.annealing import Cooling
from xlmss.theatre.engine.moves import Scope
from xlmss.theatre.engine.planner import Planner
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.list_sets import linked, numbers_of

FEW = 24  # cases. So few have to be shaken hard to find another way to fit
# About a week of a large theatre. In more at once, annealing breaks lists faster than it mends them.
MOST_LISTS = 100
_SLICE = 200_000  # steps between two looks at the budget

# What annealing takes each measure to be worth, in minutes. Only the levels decide which plan is kept.
WORTH = {
    measures.BREACH: 4.0,
    measures.ROOM_CHANGES: 60.0,
    measures.TIME_CHANGES: 30.0,
    measures.OVERTIME: 4.0,
    measures.BROKEN_DAYS: 120.0,
    measures.SHORTAGE: 100 / measures.BED_DAY,
    measures.OPERATING_DAYS: 100.0,
    measures.LISTS: 50.0,
    measures.SLACK: 1 / measures.MINUTE,
    measures.COST: 0.1 / measures.MINUTE,
    measures.GUESTS: 10.0,
    measures.DAYS_WAITED: 3 / measures.PATIENT_DAY,
    measures.WAITS: 0.1,
    measures.CLOSING: 0.001 / measures.MINUTE,
}


class Heat(NamedTuple):
    hot: float  # in minutes, as are the prices
    cold: float
    scale: float  # steps for each pair of cases


class Goal(NamedTuple):
    level: int  # measures that come before it are held to what they are, and later ones have no price
    firm: int  # the last level whose wishes may not change
    depth: int  # the last level that counts in keeping a plan
    prices: Mapping[int, float] = {}  # in the place of the usual ones
    until_better: bool = False
    most_lists: int = 1 << 30


def prices_for(planner: Planner, goal: Goal) -> Floats:
    prices = np.array([WORTH[each] for each in measures.MEASURES])
    prices *= planner.state.score.level_of <= goal.level
    prices[list(goal.prices)] = list(goal.prices.values())
    return prices


def cool(
    planner: Planner, scope: Scope, heat: Heat, goal: Goal, budget: Budget, limits: Wholes | None = None
) -> bool:
    """Whether it found a better plan than the kept one. It ends on the plan that is then kept.

    `limits` are the kept plan's totals, if the planner is not on that plan.
    """
    least, cases = prices_for(planner, goal), min(len(scope.cases) + 1, 4 * MOST_LISTS)
    held = (planner.state.score.level_of < goal.level) & (least > 0)
    limits = np.where(held, planner.totals if limits is None else limits, NONE)
    steps, prices, better = int(heat.scale * cases * min(cases, 40)) + 1, least.copy(), False
    slices = -(-steps // _SLICE)
    ratio = heat.cold / heat.hot if heat.hot else 1.0
    heats = [heat.hot * ratio ** (done / slices) for done in range(slices + 1)]
    for hot, cold in pairwise(heats):
        if budget.spent or (better and goal.until_better):
            break
        cooling = Cooling(
            hot, cold, steps // slices, goal.depth, goal.firm, goal.most_lists, goal.until_better
        )
        better |= planner.anneal(scope, cooling, prices, least, limits)
    planner.undo()
    return better


def around(
    planner: Planner, centre: Sequence[int], firm: int, most: int, whole_days: bool = False, rings: int = 2
) -> Wholes:
    """These lists, and others that their cases could go to, or those of those. Roomy ones are preferred.

    Where cases wait for each other, all the lists of these `whole_days` have a part in it.
    """
    day, weeks = planner.day_of[centre[0]], 1 + 3 * (firm < planner.aims.weeks)
    near = planner.lists_between(day - day % 7 - 7 * (weeks - 1), day - day % 7 + 7 * weeks - 1)
    lists = np.arange(near.start, near.stop)
    is_centre = np.zeros(len(planner.day_of), np.bool_)
    is_centre[centre] = True
    appeal = 1e6 * is_centre[lists]
    if whole_days:
        appeal += 1e3 * (planner.day_of[lists, None] == planner.day_of[is_centre]).any(axis=1)
    for ring in range(rings):
        if np.count_nonzero(appeal) < most:
            reached = planner.freedom(planner.cases_on(lists[appeal > 0]), lists, firm).any(axis=0)
            appeal = np.maximum(appeal, 0.2**ring * reached)
    chosen = np.flatnonzero(appeal)
    if len(chosen) > most:
        # An empty list is of use to a search that may open one, but it must not crowd out the others.
        free = np.maximum(planner.free_minutes()[lists], 0) * planner.by_list(measures.LISTS)[lists]
        chosen = np.sort(np.argsort(-appeal * (free + 5) * planner.random.random(len(lists)))[:most])
    return lists[chosen]


def parts(planner: Planner, lists: range, firm: int) -> list[Wholes]:
    """Those of these lists that any case could use, in groups between which none could move."""
    free = planner.freedom(planner.cases_on(lists), lists, firm)
    rows = np.unique(np.packbits(free, axis=1, bitorder="little"), axis=0)
    joined = linked(int.from_bytes(row.tobytes(), "little") for row in rows)
    return [lists.start + numbers_of(each) for each in sorted(set(joined.values()))]


def weekly_parts(planner: Planner) -> list[Wholes]:
    """Within each, every case keeps all its wishes as they are."""
    weeks = (planner.lists_between(first, first + 6) for first in range(0, len(planner.problem.dates), 7))
    return [part for week in weeks if week for part in parts(planner, week, planner.aims.weeks)]
