"""Simulated annealing, which rearranges a part of the plan and keeps whatever is better than the plan so far.

It may break rules on its way, at a price, which lets cases pass between full lists. It leaves the patients'
wishes as they are.
"""

import math
from typing import NamedTuple

from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import helper, inline_helper, lean_kernel
from xlmss.solving.dice import Dice, uniform
from xlmss.theatre.engine.clock import measure_day, order_matters
from xlmss.theatre.engine.edits import keep, swap_day, swap_rows
from xlmss.theatre.engine.lists import Load, alone, cost_of, ending, is_allowed, load_of, plus
from xlmss.theatre.engine.moves import (
    Scope,
    Stretch,
    draft_exchange,
    draft_reordering,
    draw_move,
    finish_draft,
)
from xlmss.theatre.engine.score import KEPT, compare, priced, unmet
from xlmss.theatre.engine.state import NONE, State
from xlmss.theatre.measures import (
    BED_DAY,
    BREACH,
    BROKEN_DAYS,
    COST,
    LISTS,
    MINUTE,
    OPERATING_DAYS,
    OVERTIME,
    SHORTAGE,
    SLACK,
)

_HOPELESS = 9.0  # temperatures; a move that is worse by more is not worth a random number
_ANOTHER_WEEK = 3.0  # minutes
_PRICE_STEP, _PRICE_INTERVAL, _PRICE_RANGE = 1.03, 256, 1000.0


class Cooling(NamedTuple):
    hot: float  # in the terms of the prices. At 0, only moves that leave the score no worse are taken
    cold: float
    steps: int
    depth: int  # the last level that counts in keeping a plan
    firm: int  # the last level whose wishes may not change
    most_lists: int
    until_better: bool


@lean_kernel
def anneal(
    state: State, scope: Scope, cooling: Cooling, prices: Floats, least: Floats, limits: Wholes, dice: Dice
) -> bool:
    """Whether a better plan was kept. A price rises from its `least` while its measure is above its limit."""
    totals, better, troubled = state.score.totals, False, NONE
    by_team = state.score.counted[BROKEN_DAYS]
    for index in scope.cases:
        state.cases[index].week_before = state.cases[index].day // 7
    heat = cooling.hot
    factor = (cooling.cold / cooling.hot) ** (1 / cooling.steps) if heat else 1.0
    for step in range(cooling.steps):
        heat *= factor
        if step % _PRICE_INTERVAL == 0:
            _adapt(totals, prices, least, limits)
        one, other = draw_move(state, scope, troubled, by_team, dice)
        if one.list == NONE:
            one, other = other, one
        if _is_troubled(state, one.list):
            troubled = one.list
        elif one.list == troubled:
            troubled = NONE
        if one.list == other.list and not _may_gain_by_order(state, one.list):
            continue
        relief = _relief(state, one, other, prices)
        wishes = drift = 0.0
        if one.list != other.list:
            wishes, loads = _estimate(state, one, other, cooling, prices)
            drift = _drift(state, one, other.list) + _drift(state, other, one.list) if heat else 0.0
            if wishes + drift + loads - relief - 2 * prices[OPERATING_DAYS] > _HOPELESS * heat + 1e-6:
                continue
        length = _draft(state, one, other, by_team and uniform(dice) < 0.9, dice)
        limit = -heat * math.log(1 - uniform(dice)) + 1e-6 - drift
        if length and wishes + _change_in_rows(state, length, prices) - relief <= limit:
            taken = _take(state, length, prices, limit, cooling)
            if taken and totals[BREACH] == 0 and compare(state.score, KEPT, cooling.depth) < 0:
                keep(state)
                better = True
                if cooling.until_better:
                    break
    return better


@helper
def _adapt(totals: Wholes, prices: Floats, least: Floats, limits: Wholes) -> None:
    for measure in range(len(prices)):
        if limits[measure] != NONE:
            price = prices[measure] * (_PRICE_STEP if totals[measure] > limits[measure] else 1 / _PRICE_STEP)
            prices[measure] = min(max(price, least[measure]), _PRICE_RANGE * least[measure])


@inline_helper
def _is_troubled(state: State, number: int) -> bool:
    held = state.lists[number]
    return bool(
        state.row_measures[held.row, BREACH]
        or state.day_measures[held.day, BREACH]
        or (
            state.row_measures[held.row, OVERTIME]
            and state.score.level_of[OVERTIME] < state.score.level_of[COST]
        )
    )


@inline_helper
def _may_gain_by_order(state: State, number: int) -> bool:
    row = state.lists[number].row
    has_choice = state.rows[row].teams > 1 or len(state.operations) > len(state.cases)
    return bool(has_choice or order_matters(state, number))


@inline_helper
def _relief(state: State, one: Stretch, other: Stretch, prices: Floats) -> float:
    """About the most that a move could save, apart from what the two rows show."""
    relief = prices[BREACH] * state.notes[0].overuse + prices[SHORTAGE] * BED_DAY / 2
    relief += prices[BROKEN_DAYS] * min(1, state.score.totals[BROKEN_DAYS])
    day = state.lists[one.list].day
    relief += priced(state.day_measures[day], prices)
    if other.list != NONE and state.lists[other.list].day != day:
        relief += priced(state.day_measures[state.lists[other.list].day], prices)
    return float(relief)


@inline_helper
def _estimate(
    state: State, one: Stretch, other: Stretch, cooling: Cooling, prices: Floats
) -> tuple[float, float]:
    """What an exchange adds in priced wishes, and by the lists' totals. Most moves get no further."""
    going, wishes = _moving(state, one, other.list, cooling.firm, prices)
    if wishes == math.inf:
        return wishes, 0.0
    coming, more = _moving(state, other, one.list, cooling.firm, prices)
    if more == math.inf:
        return more, 0.0
    loads, opened = 0.0, 0
    for side in range(1 if other.list == NONE else 2):
        held, sign = state.lists[other.list if side else one.list], 1 - 2 * side
        load = plus(plus(load_of(state.rows[held.row]), coming, sign), going, -sign)
        finish, latest, slack = ending(state.terms, held, load)
        overtime, now = max(0, finish - held.closes), state.row_measures[held.row]
        opened += (load.length > 0) - now[LISTS]
        loads += prices[BREACH] * (max(0, finish - latest) - now[BREACH])
        loads += prices[OVERTIME] * (overtime - now[OVERTIME]) + prices[SLACK] * (
            MINUTE * slack - 0.5 - now[SLACK]
        )
        loads += prices[COST] * (cost_of(state.terms, held, load, overtime) - now[COST])
    if opened > 0 and state.score.totals[LISTS] + opened > cooling.most_lists:
        return math.inf, 0.0
    return wishes + more, loads + prices[LISTS] * opened


@inline_helper
def _drift(state: State, stretch: Stretch, to: int) -> float:
    """A guide that keeps patients near the week they had, where annealing is free to change it."""
    if NONE in (to, stretch.list) or state.lists[to].day // 7 == state.lists[stretch.list].day // 7:
        return 0.0
    more = 0
    for position in range(stretch.first, stretch.first + stretch.length):
        case = state.cases[state.operations[state.order[stretch.row, position]].case]
        more += (state.lists[to].day // 7 - case.week_before) ** 2 - (case.day // 7 - case.week_before) ** 2
    return _ANOTHER_WEEK * more


@inline_helper
def _moving(state: State, stretch: Stretch, to: int, firm: int, prices: Floats) -> tuple[Load, float]:
    """Its load, and what the move adds in priced wishes. That is infinite if a case may not go there."""
    load, wishes = Load(0, 0, 0.0, 0, 0), 0.0
    for position in range(stretch.first, stretch.first + stretch.length):
        operation = state.operations[state.order[stretch.row, position]]
        load, wishes = (
            plus(load, alone(operation, stretch.list if to == NONE else to), 1),
            wishes + price_of_going(state, operation.case, to, firm, prices),
        )
    return load, wishes


@inline_helper
def price_of_going(state: State, index: int, to: int, firm: int, prices: Floats) -> float:
    case, price, possible = state.cases[index], 0.0, to == NONE
    for way in range(case.first_operation, case.first_operation if possible else case.end_operation):
        possible |= is_allowed(state, state.operations[way], to)
    if not possible:
        return math.inf
    day = state.terms.never if to == NONE else state.lists[to].day
    for number in range(case.first_wish, case.end_wish if day != case.day else 0):
        wish = state.wishes[number]
        more = unmet(wish, day) - unmet(wish, case.day)
        if more and wish.measure != NONE:
            price += prices[wish.measure] * more
        elif more and wish.level <= firm:
            return math.inf
    return price


@inline_helper
def _draft(state: State, one: Stretch, other: Stretch, by_team: bool, dice: Dice) -> int:
    """Write the lists that a move makes. Returns how many they are, or 0 if the move is impossible."""
    length = 1 if other.list in (NONE, one.list) else 2
    if one.list == other.list:
        draft_reordering(state, state.drafts[0], one, other.first, dice)
    elif not draft_exchange(state, state.drafts[0], one, other, dice):
        return 0
    if length == 2 and not draft_exchange(state, state.drafts[1], other, one, dice):
        return 0
    for index in range(length):
        finish_draft(state, state.drafts[index], by_team and one.list != other.list)
    return length


@inline_helper
def _change_in_rows(state: State, length: int, prices: Floats) -> float:
    """Each run of one team's cases is taken for an operating day, as it nearly always is."""
    change = 0.0
    for index in range(length):
        new, old = state.drafts[index].row, state.lists[state.drafts[index].list].row
        change += priced(state.row_measures[new], prices) - priced(state.row_measures[old], prices)
        change += prices[OPERATING_DAYS] * (state.rows[new].teams - state.rows[old].teams)
    return change


@helper
def _take(state: State, length: int, prices: Floats, limit: float, cooling: Cooling) -> bool:
    """Make the drafted move if it adds no more than `limit`. The days are timed last, since that is dear."""
    one, other = state.lists[state.drafts[0].list].day, state.lists[state.drafts[length - 1].list].day
    days = 1 if one == other else 2
    allowance = limit + priced(state.score.totals, prices)
    swap_rows(state, state.drafts, length)
    allowance -= priced(state.score.totals, prices)
    for trial in range(days):
        allowance += priced(state.day_measures[other if trial else one], prices)
    for trial in range(days):
        if allowance >= 0 and measure_day(state, other if trial else one, trial, prices, allowance):
            allowance -= priced(state.day_measures[len(state.days) + trial], prices)
        else:
            allowance = -1.0
    if allowance >= 0:
        for trial in range(days):
            swap_day(state, other if trial else one, trial)
        if cooling.hot or compare(state.score, KEPT, cooling.depth) <= 0:
            return True
        for trial in range(days):
            swap_day(state, other if trial else one, trial)
    swap_rows(state, state.drafts, length)
    return False
