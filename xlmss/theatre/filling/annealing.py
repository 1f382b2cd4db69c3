"""Annealing over exchanges. Overtime is allowed at a price, which lets cases pass between full lists."""

import math
from typing import NamedTuple

import numpy as np

from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.bundles import bundle
from xlmss.solving.compiled import inline_helper, lean_kernel
from xlmss.solving.dice import Dice, below, uniform
from xlmss.theatre.filling.exchange import Run, change, exchange, team_on, whole_list, with_rules
from xlmss.theatre.filling.loads import (
    Lists,
    Score,
    copy_places,
    is_better,
    is_within,
    lists_of,
    plus,
    score,
    score_of,
)
from xlmss.theatre.filling.parts import ROUNDING, Packing
from xlmss.theatre.records import NOWHERE

_SLICE = 2_000_000  # steps between two looks at the budget
_NEVER = 12.0  # a move that is worse by this many temperatures is not worth a random number


class Heat(NamedTuple):
    """Temperatures are in minutes of slack."""

    hot: float
    cold: float
    overtime_price: float
    breach_price: float
    day_price: float = 0.0  # of a surgeon's day, where those are gathered. A list in use costs half of it


@bundle
class _Menu(NamedTuple):
    """What moves are drawn from."""

    by_size: Wholes  # the loaded cases
    or_days: Wholes
    earliest: Wholes  # by rule: the first of `or_days` that it allows
    span: Wholes  # and how many there are from that to its last


def anneal(
    packing: Packing,
    start: Wholes,
    heat: Heat,
    steps: int,
    dice: Dice,
    budget: Budget,
    *,
    most_lists: int,
    enough: float = -1.0,
    among: Wholes | None = None,
) -> tuple[Wholes, Score]:
    """The best plan seen with the cases of `start`, changing only the OR-days `among` if those are given.

    It ends as soon as there is no breach and the overtime is down to `enough`.
    """
    lists, best = lists_of(packing, start), start.copy()
    best_score = score(packing, lists)
    if len(packing.capacity) == 1 or not best_score.used or is_within(best_score, enough) or budget.spent:
        return best, best_score
    menu = _menu(packing, start, np.arange(len(packing.capacity), dtype=np.int64) if among is None else among)
    slices = math.ceil(steps / _SLICE)
    cooling = (heat.cold / heat.hot) ** (1 / slices)
    for number in range(slices):
        stage = heat._replace(hot=heat.hot * cooling**number, cold=heat.hot * cooling ** (number + 1))
        limits = (steps // slices, int(most_lists), float(enough))
        best_score = _anneal(packing, lists, menu, stage, *limits, best, best_score, dice)
        if is_within(best_score, enough) or budget.spent:
            break
    return best, score_of(packing, best)


def _menu(packing: Packing, place: Wholes, or_days: Wholes) -> _Menu:
    included = np.zeros(len(packing.capacity) + 1, bool)  # the last stands for NOWHERE
    included[or_days] = True
    cases = np.flatnonzero(included[place]).astype(np.int64)
    sizes = packing.minutes[cases] + 0.3 * packing.slack_factor * np.sqrt(packing.variance[cases])
    rules = np.unique(packing.rule[cases])
    allowed = packing.allowed[rules][:, or_days]
    earliest, span = np.zeros((2, len(packing.allowed)), np.int64)
    earliest[rules] = allowed.argmax(axis=1)
    span[rules] = len(or_days) - allowed[:, ::-1].argmax(axis=1) - earliest[rules]
    return _Menu(cases[np.argsort(sizes, kind="stable")], or_days, earliest, span)


@inline_helper
def _run_in(lists: Lists, or_day: int, length: int, dice: Dice) -> Run:
    length = min(length, lists.size[or_day])
    case = lists.first[or_day]
    for _ in range(below(dice, lists.size[or_day] - length + 1)):
        case = lists.following[case]
    return Run(or_day, case, length)


@inline_helper
def _draw(packing: Packing, lists: Lists, menu: _Menu, overrun: int, dice: Dice) -> tuple[Run, Run]:
    """Full lists mostly accept cases of like size. A list that overruns gets more than its share of moves."""
    cases = len(menu.by_size)
    rank, kind = below(dice, cases), uniform(dice)
    case = menu.by_size[rank]
    if kind < 0.4:
        other = menu.by_size[(rank + 1 + below(dice, 4 + cases // 12)) % cases]
        return Run(lists.place[case], case, 1), Run(lists.place[other], other, 1)
    if kind > 0.8 and overrun != NOWHERE:
        case = _run_in(lists, overrun, 1, dice).start
    source, rule = lists.place[case], packing.rule[case]
    target = menu.or_days[menu.earliest[rule] + below(dice, menu.span[rule])]
    shape = below(dice, 64)
    if packing.gathers and shape >= 40 and source != target:
        theirs = _run_in(lists, target, shape & 3, dice)
        whole = shape & 4 and theirs.length
        return team_on(packing, lists, case), team_on(packing, lists, theirs.start) if whole else theirs
    if shape == 0:
        return whole_list(lists, source), whole_list(lists, target)
    length = 2 if shape & 4 and shape & 8 and lists.following[case] != NOWHERE else 1
    return Run(source, case, length), _run_in(lists, target, (0, 1, 2, 2 + (shape >> 5))[shape & 3], dice)


@lean_kernel
def _anneal(
    packing: Packing,
    lists: Lists,
    menu: _Menu,
    heat: Heat,
    steps: int,
    most_lists: int,
    enough: float,
    best: Wholes,
    best_score: Score,
    dice: Dice,
) -> Score:
    now = score(packing, lists)
    temperature, cooling = heat.hot, (heat.cold / heat.hot) ** (1 / steps)
    overrun, day_price = NOWHERE, heat.day_price * packing.gathers
    for _ in range(steps):
        temperature *= cooling
        one, other = _draw(packing, lists, menu, overrun, dice)
        if _overruns(packing, lists, one.or_day):
            overrun = one.or_day
        if one.or_day == other.or_day:
            continue
        more = change(packing, lists, one, other)
        if more.overtime == math.inf or now.used + more.used > most_lists:
            continue
        worse = heat.overtime_price * more.overtime + more.slack
        if packing.limited or packing.guarded:
            hope = heat.breach_price * now.breach + 2 * day_price
            worse += day_price * more.used / 2
            if worse - hope < _NEVER / 2 * temperature:
                more = with_rules(packing, lists, one, other, more)
                worse += heat.breach_price * more.breach + day_price * more.days
            else:
                continue
        if worse > _NEVER * temperature or (worse > 0 and uniform(dice) > math.exp(-worse / temperature)):
            continue
        exchange(packing, lists, one, other)
        now = plus(now, more)
        if overrun != NOWHERE and not _overruns(packing, lists, overrun):
            overrun = NOWHERE
        if is_better(now, best_score):
            best_score = now
            copy_places(lists.place, best)
            if is_within(now, enough):
                break
    return best_score


@inline_helper
def _overruns(packing: Packing, lists: Lists, or_day: int) -> bool:
    return bool(lists.work[or_day] + lists.slack[or_day] > packing.capacity[or_day] + ROUNDING)
