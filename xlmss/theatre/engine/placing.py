"""Finding one case a place, or what stands in its way. No other case changes its list."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import helper, inline_helper, lean_kernel
from xlmss.solving.dice import Dice, uniform
from xlmss.theatre.engine.annealing import price_of_going
from xlmss.theatre.engine.clock import measure_day
from xlmss.theatre.engine.edits import swap_day, swap_rows
from xlmss.theatre.engine.lists import alone, fits, is_allowed, load_of, plus
from xlmss.theatre.engine.moves import finish_draft, usual_hold
from xlmss.theatre.engine.score import TRIAL, compare, first_change, mark, priced
from xlmss.theatre.engine.state import FULL, NONE, State
from xlmss.theatre.measures import BREACH, BROKEN_DAYS, MINUTE, OVERTIME, SLACK, TIME_CHANGES, WAITS

_SLACK_SAVED = 10  # like cases on one list need less slack, by up to one part in so many


class Placing(NamedTuple):
    first: int  # the range of lists to look at. The first week with a harmless place ends the look
    end: int
    depth: int  # the last level that counts
    forced: bool  # the case gets the cheapest place by the prices, even if that breaks a rule
    at_random: bool  # among places that are equally good


@lean_kernel
def place(state: State, index: int, how: Placing, prices: Floats, dice: Dice) -> bool:
    """Give a waiting case the place that is best for the score, if that is better than waiting.

    If not, the notes say what stopped it on the last list that had the time: a rule, or else a level.
    """
    case, score, notes = state.cases[index], state.score, state.notes[0]
    best, least, harmless, harm = (NONE, NONE, NONE), math.inf, False, _harm(score.totals)
    notes.cause, notes.culprit, breach = FULL, NONE, score.totals[BREACH]
    mark(score, TRIAL)
    for number in range(max(how.first, case.first_list), min(how.end, case.end_list)):
        held = state.lists[number]
        if harmless and held.day // 7 > state.lists[best[0]].day // 7 and not how.forced:
            break
        for way in range(case.first_operation, case.end_operation):
            if not _may_take(state, way, number, how.forced):
                continue
            for attempt in range(2 * state.rows[held.row].length + 2):
                if not _draft_with(state, way, number, attempt):
                    continue
                notes.longest_wait = 0
                _swap_draft(state, prices, True)
                verdict = 0 if how.forced else compare(score, TRIAL, how.depth)
                dislike = uniform(dice) if how.at_random else _dislike(state, way, number)
                dislike += priced(score.totals, prices) if how.forced else 0.0
                if verdict < 0 or (verdict == 0 and dislike < least and (how.forced or best[0] != NONE)):
                    best, least, harmless = (number, way, attempt), dislike, _harm(score.totals) <= harm
                    mark(score, TRIAL)
                elif verdict > 0 and score.totals[BREACH] == breach:
                    notes.cause, notes.culprit = NONE, first_change(score, TRIAL)
                smooth = _is_smooth(state, number) and not how.at_random
                _swap_draft(state, prices, False)
                if smooth:
                    break
    if best[0] != NONE:
        _draft_with(state, best[1], best[0], best[2])
        _swap_draft(state, prices, True)
    return bool(best[0] != NONE)


@inline_helper
def _harm(totals: Wholes) -> int:
    return int(totals[OVERTIME] + totals[BROKEN_DAYS] + totals[TIME_CHANGES])


@inline_helper
def _may_take(state: State, way: int, number: int, forced: bool) -> bool:
    operation, held = state.operations[way], state.lists[number]
    row = state.rows[held.row]
    if not is_allowed(state, operation, number) or row.length == state.order.shape[1]:
        return False
    return forced or fits(state.terms, held, plus(load_of(row), alone(operation, number), 1))


@helper
def _draft_with(state: State, way: int, number: int, attempt: int) -> bool:
    """The list with one more operation. False if this attempt would be nothing new.

    The first has it in its natural place, and the next ones at each position. Then come the same without the
    list's holds, so that other cases may start earlier.
    """
    change, old = state.drafts[0], state.lists[number].row
    operation, length = state.operations[way], state.rows[old].length
    hold, at, released = usual_hold(operation, number), attempt % (length + 1), attempt > length
    natural, any_held = 0, False
    for position in range(length):
        natural += not hold or state.holds[old, position] <= hold
        any_held |= (
            state.holds[old, position] > 0 and not state.operations[state.order[old, position]].locked_time
        )
    if released and not (any_held or hold):
        return False
    at = natural if at == 0 else at - (at <= natural)
    change.list, state.rows[change.row].length = number, length + 1
    for position in range(length + 1):
        source = position - (position > at)
        index = way if position == at else int(state.order[old, source])
        state.order[change.row, position] = index
        state.holds[change.row, position] = hold if position == at else state.holds[old, source]
        if released and not state.operations[index].locked_time:
            state.holds[change.row, position] = 0
    finish_draft(state, change, attempt == 0 and not hold)
    return True


@helper
def _swap_draft(state: State, prices: Floats, is_new: bool) -> None:
    day = state.lists[state.drafts[0].list].day
    swap_rows(state, state.drafts, 1)
    if is_new:
        measure_day(state, day, 0, prices, math.inf)
    swap_day(state, day, 0)


@inline_helper
def _is_smooth(state: State, number: int) -> bool:
    """Whether no other order of the list could do better. The trial has what the day came to before."""
    now, before = state.day_measures[state.lists[number].day], state.day_measures[len(state.days)]
    for measure in (BREACH, TIME_CHANGES, OVERTIME, WAITS):
        if now[measure] > before[measure]:
            return False
    new, old = state.lists[number].row, state.drafts[0].row
    return bool(state.row_measures[new, BROKEN_DAYS] <= state.row_measures[old, BROKEN_DAYS])


@inline_helper
def _dislike(state: State, way: int, number: int) -> float:
    """A tie goes to the surgeon's own list. In rooms that are open to all, each team likes one to itself."""
    operation, held = state.operations[way], state.lists[number]
    guest = operation.handed_over + (held.owner != NONE and held.owner != operation.surgeon)
    row = state.rows[held.row]
    shared = held.owner == NONE and row.teams > state.rows[state.drafts[0].row].teams
    return float(
        0.1 * guest + 1e-6 * shared * (row.finish - held.closes) + 0.01 * (shared or held.owner != NONE)
    )


@lean_kernel
def spare_minutes(state: State, index: int, first: int, end: int) -> int:
    """The longest case that those of these lists that it may use could take, if their free time were one."""
    case, spare = state.cases[index], -state.terms.turnover
    for number in range(max(first, case.first_list), min(end, case.end_list)):
        held, most = state.lists[number], 0
        for way in range(case.first_operation, case.end_operation):
            operation = state.operations[way]
            if is_allowed(state, operation, number):
                latest = held.closes + held.max_overtime * (1 - operation.bars_overtime)
                most = max(0, latest - state.rows[held.row].finish + _to_be_saved(state, number))
        spare += most
    return spare


@inline_helper
def _to_be_saved(state: State, number: int) -> int:
    """About the most that other company for its cases could save a list. An empty one saves a turnover."""
    row = state.lists[number].row
    slack = state.row_measures[row, SLACK] // (_SLACK_SAVED * MINUTE)
    pause = state.terms.break_minutes * (state.rows[row].break_at != NONE)
    return int(slack + pause if state.rows[row].length else state.terms.turnover)


@lean_kernel
def freedom(
    state: State, cases: Wholes, lists: Wholes, firm: int, prices: Floats, free: NDArray[np.bool_]
) -> None:
    """For each of these cases and lists, whether annealing could move it there."""
    for row in range(len(cases)):
        for column in range(len(lists)):
            free[row, column] = price_of_going(state, cases[row], lists[column], firm, prices) < math.inf
