"""The moves of annealing. Nearly all exchange a stretch of one list for a stretch of another."""

import math
from typing import Any, NamedTuple

from xlmss.solving.arrays import Wholes
from xlmss.solving.bundles import bundle
from xlmss.solving.compiled import helper, inline_helper
from xlmss.solving.dice import Dice, below, uniform
from xlmss.theatre.engine.clock import order_matters
from xlmss.theatre.engine.lists import is_allowed, total_row
from xlmss.theatre.engine.state import NONE, State

_LONGEST = 3  # cases in a stretch, but for a whole team or list
_NOISE = 2.0  # minutes, by which a worse fit may win
# Shares of the moves: from a troubled list, to a list of the same team, and for what fits best.
_TO_MEND, _TO_GATHER, _TO_FIT = 0.5, 0.5, 0.9
_SOURCE = 2  # the draft whose row holds a case that comes from the waiting list


@bundle
class Scope(NamedTuple):
    """The part of a plan that may change."""

    lists: Wholes
    cases: Wholes  # from short to long: those on the lists, and any waiting ones that may take their place
    by_surgeon: Wholes  # the same cases
    whole_lists: int  # of 256 exchanges, so many are of all that two lists hold


class Stretch(NamedTuple):
    list: int  # NONE is the waiting list
    row: int
    first: int
    length: int


@inline_helper
def _stretch(state: State, number: int, first: int, length: int) -> Stretch:
    row = state.lists[number].row
    return Stretch(number, row, first, min(length, state.rows[row].length - first))


@inline_helper
def _from_case(state: State, index: int, length: int) -> Stretch:
    case = state.cases[index]
    if case.on == NONE:
        row = state.drafts[_SOURCE].row
        state.order[row, 0] = case.first_operation
        return Stretch(NONE, row, 0, 1)
    row, position = state.lists[case.on].row, 0
    while state.operations[state.order[row, position]].case != index:
        position += 1
    return _stretch(state, case.on, position, length)


@inline_helper
def _anywhere_on(state: State, number: int, length: int, dice: Dice) -> Stretch:
    cases = state.rows[state.lists[number].row].length
    return _stretch(state, number, below(dice, max(0, cases - length) + 1), length)


@inline_helper
def _with_team(state: State, stretch: Stretch) -> Stretch:
    """All the cases around its first that have the same surgeon."""
    row, first, end = stretch.row, stretch.first, stretch.first + 1
    surgeon = state.operations[state.order[row, first]].surgeon
    while first and state.operations[state.order[row, first - 1]].surgeon == surgeon:
        first -= 1
    while end < state.rows[row].length and state.operations[state.order[row, end]].surgeon == surgeon:
        end += 1
    return Stretch(stretch.list, row, first, end - first)


@inline_helper
def _best_fit(state: State, one: Stretch, number: int, dice: Dice) -> Stretch:
    """The stretch of that list which, in exchange for `one`, leaves the two lists least overfull."""
    row, going = state.lists[number].row, 0
    for position in range(one.first, one.first + one.length):
        going += _minutes(state, one.row, position)
    free = state.lists[one.list].closes - state.rows[one.row].finish
    other_free = state.lists[number].closes - state.rows[row].finish
    length, best, least = state.rows[row].length, (0, 0), math.inf
    for first in range(length + 1):
        more = -going
        for taken in range(min(_LONGEST, length - first) + 1):
            more += _minutes(state, row, first + taken - 1) if taken else 0
            over = max(0, more - free) + max(0, -more - other_free)
            misfit = over + _NOISE * uniform(dice)
            if misfit < least:
                best, least = (first, taken), misfit
    return Stretch(number, row, best[0], best[1])


@inline_helper
def _minutes(state: State, row: int, position: int) -> int:
    return int(state.operations[state.order[row, position]].minutes + state.terms.turnover)


@inline_helper
def draw_move(
    state: State, scope: Scope, troubled: int, by_team: bool, dice: Dice
) -> tuple[Stretch, Stretch]:
    """Full lists mostly accept cases of like size. A `troubled` list gets more than its share of moves."""
    rank, kind = below(dice, len(scope.cases)), uniform(dice)
    length, number = 1 + (uniform(dice) < 0.25), scope.lists[below(dice, len(scope.lists))]
    if troubled != NONE and uniform(dice) < _TO_MEND and state.rows[state.lists[troubled].row].length:
        one = _anywhere_on(state, troubled, length, dice)
    elif by_team and uniform(dice) < _TO_GATHER:
        one = _from_case(state, scope.by_surgeon[rank], length)
        mate = state.cases[scope.by_surgeon[(rank + below(dice, 17) - 8) % len(scope.cases)]]
        return _exchange(state, scope, one, number if mate.on in (NONE, one.list) else mate.on, True, dice)
    else:
        one = _from_case(state, scope.cases[rank], length)
        if uniform(dice) < 0.35:
            alike = scope.cases[(rank + 1 + below(dice, 4 + len(scope.cases) // 12)) % len(scope.cases)]
            if one.list != NONE or state.cases[alike].on != NONE:
                return Stretch(one.list, one.row, one.first, 1), _from_case(state, alike, 1)
    if one.list != NONE:
        if kind < 0.03 and state.operations[state.order[one.row, one.first]].optional:
            return one, Stretch(NONE, one.row, 0, 0)
        if kind < 0.3 and order_matters(state, one.list):
            return one, _anywhere_on(state, one.list, 0, dice)
    return _exchange(state, scope, one, number, by_team, dice)


@helper
def _exchange(
    state: State, scope: Scope, one: Stretch, number: int, by_team: bool, dice: Dice
) -> tuple[Stretch, Stretch]:
    """With something of that list. The stretch may grow to its whole team, or its whole list."""
    shape = below(dice, 256)
    other = _anywhere_on(state, number, min(shape & 3, 2 + (shape >> 4 & 1)), dice)
    if one.list == NONE:
        return one, other
    if below(dice, 256) < scope.whole_lists:
        return _stretch(state, one.list, 0, 1 << 20), _stretch(state, number, 0, 1 << 20)
    if by_team and shape >= 160:
        return _with_team(state, one), _with_team(state, other) if other.length and shape & 16 else other
    if one.list != number and uniform(dice) < _TO_FIT:
        return one, _best_fit(state, one, number, dice)
    return one, other


@helper
def operation_for(state: State, index: int, number: int, dice: Dice) -> int:
    """How the case of this operation would be done on that list, if it can. A team that is there is liked."""
    case, row = state.cases[state.operations[index].case], state.lists[number].row
    ways, best, most = case.end_operation - case.first_operation, NONE, -1.0
    for way in range(case.first_operation, case.end_operation):
        if is_allowed(state, state.operations[way], number):
            liking = 0.0 if ways == 1 else 1.5 * uniform(dice) + 0.5 * (way == index)
            for position in range(state.rows[row].length if ways > 1 else 0):
                liking += 0.4 * (
                    state.operations[state.order[row, position]].surgeon == state.operations[way].surgeon
                )
            if liking > most:
                best, most = way, liking
    return best


@inline_helper
def usual_hold(operation: Any, number: int) -> int:
    return max(0, int(operation.home_start)) if operation.locked_time or operation.home_list == number else 0


@helper
def draft_exchange(state: State, change: Any, leaving: Stretch, coming: Stretch, dice: Dice) -> bool:
    """The list of `leaving`, with `coming` in its place. False if that cannot be."""
    number, row, old = leaving.list, change.row, leaving.row
    length = state.rows[old].length - leaving.length + coming.length
    if length > state.order.shape[1]:
        return False
    change.list, state.rows[row].length = number, length
    for position in range(length):
        offset = position - leaving.first
        if 0 <= offset < coming.length:
            index = operation_for(state, state.order[coming.row, coming.first + offset], number, dice)
            if index == NONE:
                return False
            state.order[row, position], state.holds[row, position] = (
                index,
                usual_hold(state.operations[index], number),
            )
        else:
            source = position if offset < 0 else position + leaving.length - coming.length
            state.order[row, position], state.holds[row, position] = (
                state.order[old, source],
                state.holds[old, source],
            )
    return True


@helper
def draft_reordering(state: State, change: Any, one: Stretch, to: int, dice: Dice) -> None:
    """Within one list: a case takes another place, is held back or let go, or gets another surgeon."""
    number, row, at = one.list, change.row, one.first
    draft_exchange(state, change, Stretch(number, one.row, 0, 0), Stretch(number, one.row, 0, 0), dice)
    to, kind = min(to, state.rows[row].length - 1), uniform(dice)
    if kind < 0.7 and to != at:
        step = to - at if kind < 0.25 else 1 if to > at else -1
        for position in range(at, to, step):
            _swap(state, row, position, position + step)
    elif kind < 0.85:
        state.order[row, at] = operation_for(state, state.order[row, at], number, dice)
        operation = state.operations[state.order[row, at]]
        if not operation.locked_time:
            state.holds[row, at] = 0 if state.holds[row, at] else usual_hold(operation, number)
    elif not state.operations[state.order[row, at]].locked_time:
        state.holds[row, at] = _after_another(
            state, number, state.operations[state.order[row, at]].minutes, dice
        )


@inline_helper
def _after_another(state: State, number: int, minutes: int, dice: Dice) -> int:
    """A hold that lets a case of another room start first, or else be first to need a recovery bed."""
    day = state.days[state.lists[number].day]
    rival = state.lists[day.first_list + below(dice, day.end_list - day.first_list)]
    if not state.rows[rival.row].length:
        return 0
    position, unhindered = below(dice, state.rows[rival.row].length), rival.opens
    for earlier in range(position):
        unhindered += state.operations[state.order[rival.row, earlier]].minutes + state.terms.turnover
    other = state.operations[state.order[rival.row, position]]
    start = unhindered if uniform(dice) < 0.5 else state.cases[other.case].start
    for_bed = state.terms.recovery_beds != NONE and uniform(dice) < 0.3
    return max(0, int(start + 1 + for_bed * (other.minutes - minutes)))


@inline_helper
def _swap(state: State, row: int, one: int, other: int) -> None:
    state.order[row, one], state.order[row, other] = state.order[row, other], state.order[row, one]
    state.holds[row, one], state.holds[row, other] = state.holds[row, other], state.holds[row, one]


@helper
def finish_draft(state: State, change: Any, by_team: bool) -> None:
    """Put First and Last cases in their places and, `by_team`, each case beside its surgeon's others."""
    row = change.row
    for position in range(1, state.rows[row].length):
        operation, to = state.operations[state.order[row, position]], position
        for earlier in range(position - 1, -1, -1):
            other = state.operations[state.order[row, earlier]]
            if other.order > operation.order:
                to = earlier
            elif not by_team or other.order < operation.order:
                break
            elif other.surgeon == operation.surgeon:
                to = earlier + 1
                break
        for step in range(position, to, -1):
            _swap(state, row, step, step - 1)
    total_row(state, change.list, row)
