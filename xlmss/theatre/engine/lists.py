"""What one list comes to by itself, as if no case had to wait for anything."""

import math
from typing import Any, NamedTuple

from xlmss.solving.compiled import helper, inline_helper
from xlmss.theatre.engine.state import NONE, SERIOUS, State, Terms
from xlmss.theatre.measures import (
    BREACH,
    BROKEN_DAYS,
    COST,
    DAYS_WAITED,
    GUESTS,
    LISTS,
    MINUTE,
    OVERTIME,
    ROOM_CHANGES,
    SLACK,
)


class Load(NamedTuple):
    """Totals over some operations."""

    length: int
    work: int  # without turnovers
    variance: float
    barred: int  # those that may not be on a list with overtime
    unbooked: int  # those that have no booking that stands there


@inline_helper
def load_of(row: Any) -> Load:
    return Load(row.length, row.work, row.variance, row.barred, row.unbooked)


@inline_helper
def alone(operation: Any, number: int) -> Load:
    unbooked = not operation.first_booked <= number <= operation.last_booked
    return Load(1, operation.minutes, operation.variance, operation.bars_overtime, int(unbooked))


@inline_helper
def plus(load: Load, other: Load, times: int) -> Load:
    return Load(
        load.length + times * other.length,
        load.work + times * other.work,
        load.variance + times * other.variance,
        load.barred + times * other.barred,
        load.unbooked + times * other.unbooked,
    )


@inline_helper
def is_allowed(state: State, operation: Any, number: int) -> bool:
    return bool(state.allowed[operation.rule, number >> 3] >> (number & 7) & 1)


@inline_helper
def has_break(terms: Terms, held: Any, load: Load) -> bool:
    return bool(load.length > 1 and load.work + terms.turnover * (load.length - 1) > held.break_from)


@inline_helper
def ending(terms: Terms, held: Any, load: Load) -> tuple[int, int, float]:
    """When the list and its reserve are over, when they have to be, and the slack."""
    if not load.length:
        return held.opens, held.closes, 0.0
    slack = terms.slack_factor * math.sqrt(max(0.0, load.variance))
    beyond_work = (
        math.ceil(slack - 1e-9) + terms.emergency + terms.break_minutes * has_break(terms, held, load)
    )
    finish = held.opens + load.work + terms.turnover * (load.length - 1) + beyond_work
    # No booking is cancelled for the sake of slack, emergency time or a break.
    waives = load.unbooked == 0 or (terms.lone_cases and load.length == 1)
    overtime = held.max_overtime + min(beyond_work, held.most_waived) * waives
    return finish, held.closes + (0 if load.barred else overtime), slack


@inline_helper
def fits(terms: Terms, held: Any, load: Load) -> bool:
    finish, latest, _ = ending(terms, held, load)
    return finish <= latest


@inline_helper
def cost_of(terms: Terms, held: Any, load: Load, overtime: int) -> int:
    return (
        int(MINUTE * (held.closes - held.opens - load.work) + terms.overtime_cost * overtime)
        if load.length
        else 0
    )


@helper
def total_row(state: State, number: int, row: int) -> None:
    """Fill in the totals and the measures of a row, for this list."""
    terms, held, totals, measures = state.terms, state.lists[number], state.rows[row], state.row_measures[row]
    load, previous = Load(0, 0, 0.0, 0, 0), state.operations[0]
    teams = timed = misplaced = room_changes = guests = day_weight = 0
    for position in range(totals.length):
        operation = state.operations[state.order[row, position]]
        load = plus(load, alone(operation, number), 1)
        teams += position == 0 or operation.surgeon != previous.surgeon
        misplaced += position > 0 and operation.order < previous.order
        timed += state.holds[row, position] > 0 or booked_start(operation, held) != NONE
        elsewhere = operation.home_room != NONE and operation.home_room != held.room
        elsewhere |= operation.keeps_list > 0 and operation.home_list != number
        room_changes += operation.home_day == held.day and (elsewhere or operation.new_surgeon > 0)
        guests += operation.handed_over + (held.owner != NONE and held.owner != operation.surgeon)
        day_weight += operation.day_weight
        previous = operation
    finish, latest, slack = ending(terms, held, load)
    overtime = max(0, finish - held.closes)
    totals.work, totals.variance, totals.barred, totals.unbooked = load[1:]
    totals.teams, totals.finish, totals.latest = teams, finish, latest
    totals.recovering = _most_recovering(state, row) if terms.recovery_beds != NONE else 0
    totals.timed, totals.overruns = timed > 0, overtime > 0 and held.has_next > 0
    totals.break_at = _break_position(state, held, row) if has_break(terms, held, load) else NONE

    measures[BREACH] = max(0, finish - latest) + SERIOUS * misplaced
    measures[ROOM_CHANGES] = room_changes
    measures[OVERTIME] = overtime
    measures[BROKEN_DAYS] = _broken(state, held, row) if teams > 1 and state.score.counted[BROKEN_DAYS] else 0
    measures[LISTS] = load.length > 0
    measures[SLACK] = int(MINUTE * slack + 0.5)
    measures[COST] = cost_of(terms, held, load, overtime)
    measures[GUESTS] = guests
    measures[DAYS_WAITED] = day_weight * held.day


@inline_helper
def booked_start(operation: Any, held: Any) -> int:
    """The time that it is to keep on this list, if any."""
    return int(operation.home_start) if operation.locked_time or operation.home_room == held.room else NONE


@helper
def _most_recovering(state: State, row: int) -> int:
    """At most: each stays while the next cases end. A wait only takes them further apart."""
    length, most = state.rows[row].length, 0
    for position in range(length):
        left, together = state.operations[state.order[row, position]].recovery, 0
        while left > 0:
            together += 1
            if position + together == length:
                break
            left -= state.terms.turnover + state.operations[state.order[row, position + together]].minutes
        most = max(most, together)
    return most


@helper
def _break_position(state: State, held: Any, row: int) -> int:
    """The changeover nearest to the list's middle. One that holds leave long enough anyway comes first."""
    terms, clock, middle = state.terms, held.opens, (held.opens + held.closes) // 2
    best, least, is_free = NONE, math.inf, False
    for position in range(state.rows[row].length):
        operation, hold = state.operations[state.order[row, position]], state.holds[row, position]
        free = hold - clock >= terms.break_minutes
        distance = max(0, clock - middle, middle - max(clock + terms.break_minutes, hold))
        distance -= (middle - held.opens) // 2 * free
        if position and distance < least:
            best, least, is_free = position, distance, free
        if operation.locked_time and not is_free:  # a break must not push a locked case
            best, least, is_free = (
                (position, distance, True) if position and free else (NONE, math.inf, False)
            )
        clock = max(clock, hold) + operation.minutes + terms.turnover
    return best


@helper
def _broken(state: State, held: Any, row: int) -> int:
    """Teams that are interrupted, and teams that only get what the patients ahead of theirs leave over."""
    length, broken, previous = state.rows[row].length, 0, NONE
    for position in range(length):
        head = state.operations[state.order[row, position]]
        if head.surgeon == previous:
            continue
        previous, resumes, ahead = head.surgeon, False, 0
        for each in range(length):
            other = state.operations[state.order[row, each]]
            if other.surgeon == previous:
                resumes |= each < position
                head = other if other.turn < head.turn else head
        for each in range(length if head.optional and previous != held.owner else 0):
            other = state.operations[state.order[row, each]]
            ahead += (other.minutes + state.terms.turnover) * (other.turn < head.turn)
        broken += resumes or ahead > held.gap_from
    return broken
