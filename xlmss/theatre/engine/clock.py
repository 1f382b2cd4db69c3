"""Running a day by the clock. A case starts as soon as its room, its hold and all its resources allow.

Rooms take turns in order of time, so resources and recovery beds go first come, first served. A room needs a
turn only for what may be scarce, and runs ahead of the others until then.
"""

from typing import Any

from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import helper, inline_helper
from xlmss.theatre.engine.lists import booked_start
from xlmss.theatre.engine.state import IN_USE, LOCKED_TIME, NONE, RECOVERY, State
from xlmss.theatre.measures import BREACH, CLOSING, COST, MINUTE, OVERTIME, TIME_CHANGES, WAITS

_ROOM_BITS = 12  # an event is its time and its room in one number, so that the next is a plain minimum
_NO_EVENT = 1 << 62
_HELD = 1 << 24  # a time that no day reaches. A unit that a list holds is free from then, plus its room


@inline_helper
def needs_clock(state: State, day: int) -> bool:
    """Whether any case may have to wait. If not, the rows' own totals are exact."""
    has_reason = state.days[day].timed or state.days[day].contested or _concerns_all(state, day)
    return bool(has_reason and state.terms.has_clock)


@inline_helper
def order_matters(state: State, number: int) -> bool:
    """Whether another order of this list could change anybody's wait."""
    day = state.lists[number].day
    return needs_clock(state, day) and (_concerns_all(state, day) or _list_may_wait(state, number))


@inline_helper
def _concerns_all(state: State, day: int) -> bool:
    crowded = NONE < state.terms.recovery_beds < state.days[day].recovering
    return bool(crowded or state.score.counted[CLOSING])


@inline_helper
def _is_scarce(state: State, index: int, day: int) -> bool:
    return bool(state.usage[index, day].lists > state.usage[index, day].easy)


@inline_helper
def _list_may_wait(state: State, number: int) -> bool:
    """Whether it has a time to keep, or needs something that is scarce."""
    held = state.lists[number]
    for position in range(state.rows[held.row].length if state.days[held.day].contested else 0):
        operation = state.operations[state.order[held.row, position]]
        for use in range(operation.first_use, operation.end_use):
            if _is_scarce(state, state.uses[use], held.day):
                return True
    return bool(state.rows[held.row].timed)


@inline_helper
def _may_wait(state: State, number: int) -> bool:
    """Of the room that has this as its first list."""
    while not (state.rows[state.lists[number].row].overruns or _list_may_wait(state, number)):
        if not state.lists[number].has_next:
            return False
        number += 1
    return True


@helper
def time_day(
    state: State, day: int, every_room: bool, measures: Wholes, prices: Floats, allowance: float
) -> bool:
    """Give cases their times, and add to `measures` what waiting does to the day's rows.

    It gives up, and returns False, as soon as that costs more than the `allowance`.
    """
    terms, events = state.terms, state.events
    state.notes[0].epoch += 2 * _HELD  # units' times count from there, which spares clearing them
    running = rooms = _open_rooms(state, day, every_room)
    counts_beds = every_room and terms.recovery_beds != NONE
    # The end of a case can be dealt with once its room is clean again, which saves a turn for the next start.
    lag = 0 if terms.holds_lists else terms.turnover
    room, now, next_bed, last_leaves, last_recovered = NONE, 0, 0, 0, 0
    while running and allowance >= 0:
        if room == NONE:
            room, now = _next_turn(events, rooms)
        run = state.runs[room]
        if run.operating:
            operation = state.operations[state.order[run.row, run.done]]
            case = state.cases[operation.case]
            end = case.start + operation.minutes
            case.leaves, next_bed = _leave_room(state, end, operation.recovery * counts_beds, next_bed)
            last_leaves = max(last_leaves, case.leaves)
            last_recovered = max(last_recovered, end + operation.recovery)
            if case.leaves > end:
                _blame(state, RECOVERY, NONE, case.leaves - end)
                allowance -= _delay(state, run, case.leaves - end, measures, prices)
            run.operating, run.done, run.ready = False, run.done + 1, case.leaves + terms.turnover
            run.ready += terms.break_minutes * (run.done == state.rows[run.row].break_at)
            if run.done == state.rows[run.row].length:
                if terms.holds_lists:
                    measures[BREACH] += _release(state, room, rooms, case.leaves, now)
                if not _begin_next_list(state, run, run.list + 1, False):
                    events[room], running, room = _NO_EVENT, running - 1, NONE
                    continue
                late = max(0, case.leaves + terms.turnover - run.ready)
                allowance -= _delay(state, run, late, measures, prices)
                run.ready += late
        start, is_scarce = _earliest_start(state, run, day)
        if start >= _HELD:
            events[room], run.blocked, room = _NO_EVENT, True, NONE
        elif is_scarce and start > now:
            events[room], room = start << _ROOM_BITS | room, NONE
        else:
            if start > run.ready:
                allowance -= _delay(state, run, start - run.ready, measures, prices)
            if is_scarce:
                measures[BREACH] += _take_resources(state, room, day, start)
            end = _start(state, run, start, measures)
            if counts_beds or (terms.holds_lists and run.done + 1 == state.rows[run.row].length):
                events[room], room = end + lag << _ROOM_BITS | room, NONE
    if rooms and state.score.counted[CLOSING]:
        closing = terms.room_cost * (last_leaves - terms.day_starts) + last_recovered - terms.day_starts
        measures[CLOSING] = int(MINUTE * closing + 0.5)
    return allowance >= 0


@inline_helper
def _next_turn(events: Wholes, rooms: int) -> tuple[int, int]:
    event = _NO_EVENT
    for each in range(rooms):
        event = min(event, events[each])
    return event & ((1 << _ROOM_BITS) - 1), event >> _ROOM_BITS


@inline_helper
def _open_rooms(state: State, day: int, every_room: bool) -> int:
    rooms = 0
    for number in range(state.days[day].first_list, state.days[day].end_list):
        counts = state.lists[number].room == number and (every_room or _may_wait(state, number))
        if counts and _begin_next_list(state, state.runs[rooms], number, True):
            state.events[rooms] = state.runs[rooms].ready << _ROOM_BITS | rooms
            rooms += 1
    state.bed_free[0] = _HELD  # stands if there are no beds at all
    for bed in range(state.terms.recovery_beds * every_room):
        state.bed_free[bed] = 0
    return rooms


@helper
def _begin_next_list(state: State, run: Any, number: int, opening: bool) -> bool:
    """The room's first list with cases, from this one on. False if there is none."""
    while opening or state.lists[number - 1].has_next:
        held = state.lists[number]
        if state.rows[held.row].length:
            run.list, run.row, run.ready, run.finish = (
                number,
                held.row,
                held.opens,
                state.rows[held.row].finish,
            )
            run.done = run.operating = run.blocked = 0
            return True
        number, opening = number + 1, False
    return False


@inline_helper
def _delay(state: State, run: Any, wait: int, measures: Wholes, prices: Floats) -> float:
    """Put the rest of a list back. Returns what that costs."""
    run.finish += wait
    overtime = min(wait, max(0, run.finish - state.lists[run.list].closes))
    breach = min(wait, max(0, run.finish - state.rows[run.row].latest))
    measures[WAITS] += wait
    measures[OVERTIME] += overtime
    measures[COST] += state.terms.overtime_cost * overtime
    measures[BREACH] += breach
    return float(
        (prices[OVERTIME] + prices[COST] * state.terms.overtime_cost) * overtime + prices[BREACH] * breach
    )


@inline_helper
def _blame(state: State, cause: int, culprit: int, wait: int) -> None:
    notes = state.notes[0]
    if wait > notes.longest_wait:
        notes.cause, notes.culprit, notes.longest_wait = cause, culprit, wait


@inline_helper
def _needed(state: State, run: Any) -> range:
    """The positions whose resources the next case may need: a list takes what it holds with its first."""
    whole_list = run.done == 0 and state.terms.holds_lists
    return range(run.done, state.rows[run.row].length if whole_list else run.done + 1)


@inline_helper
def _is_taken_now(state: State, index: int, day: int, run: Any, position: int) -> bool:
    """Of what there is plenty, no units are counted."""
    is_due = run.done == 0 if state.resources[index].held_for_list else position == run.done
    return bool(is_due and _is_scarce(state, index, day))


@inline_helper
def _first_free(state: State, index: int, day: int) -> int:
    first = unit = state.resources[index].first_unit
    for other in range(first + 1, first + state.usage[index, day].units):
        if state.unit_free[other] < state.unit_free[unit]:
            unit = other
    return int(unit)


@inline_helper
def _earliest_start(state: State, run: Any, day: int) -> tuple[int, bool]:
    """Of the room's next case, and whether it needs anything that is scarce."""
    start, is_scarce = max(run.ready, state.holds[run.row, run.done]), False
    for position in _needed(state, run):
        operation = state.operations[state.order[run.row, position]]
        for use in range(operation.first_use, operation.end_use):
            index = state.uses[use]
            if _is_taken_now(state, index, day, run, position):
                free = state.unit_free[_first_free(state, index, day)] - state.notes[0].epoch
                free, is_scarce = max(free, state.usage[index, day].free_from), True
                if free > start:
                    _blame(state, IN_USE, index, free - run.ready)
                    start = free
    return int(start), is_scarce


@inline_helper
def _take_resources(state: State, room: int, day: int, start: int) -> int:
    """For the room's next case. Returns any breach of their hours."""
    run, epoch, breach = state.runs[room], state.notes[0].epoch, 0
    end = start + state.operations[state.order[run.row, run.done]].minutes
    for position in _needed(state, run):
        operation = state.operations[state.order[run.row, position]]
        for use in range(operation.first_use, operation.end_use):
            index = state.uses[use]
            if not _is_taken_now(state, index, day, run, position):
                continue
            if not state.resources[index].held_for_list:
                state.unit_free[_first_free(state, index, day)] = (
                    epoch + end + state.resources[index].changeover
                )
                breach += _past_its_hours(state, index, day, end)
            elif _unit_held(state, index, day, room) == NONE:
                state.unit_free[_first_free(state, index, day)] = epoch + _HELD + room
    return breach


@inline_helper
def _start(state: State, run: Any, start: int, measures: Wholes) -> int:
    """Begin the room's next case, and return when it ends."""
    operation = state.operations[state.order[run.row, run.done]]
    booked = booked_start(operation, state.lists[run.list])
    if booked != NONE and start != booked:
        measures[TIME_CHANGES] += 1
        if operation.locked_time:
            measures[BREACH] += abs(start - booked)
            _blame(state, LOCKED_TIME, NONE, 1)
    state.cases[operation.case].start, run.operating = start, True
    return int(start + operation.minutes)


@inline_helper
def _past_its_hours(state: State, index: int, day: int, end: int) -> int:
    late = max(0, end - state.usage[index, day].free_until)
    _blame(state, IN_USE, index, late)
    return int(late)


@helper
def _unit_held(state: State, index: int, day: int, room: int) -> int:
    first = state.resources[index].first_unit
    for unit in range(first, first + state.usage[index, day].units):
        if state.unit_free[unit] == state.notes[0].epoch + _HELD + room:
            return unit
    return NONE


@helper
def _release(state: State, room: int, rooms: int, end: int, now: int) -> int:
    """Free what a list has held, and wake the rooms that wait. Returns any breach of its hours."""
    run, breach = state.runs[room], 0
    day = state.lists[run.list].day
    for position in range(state.rows[run.row].length):
        operation = state.operations[state.order[run.row, position]]
        for use in range(operation.first_use, operation.end_use):
            index = state.uses[use]
            unit = _unit_held(state, index, day, room) if state.resources[index].held_for_list else NONE
            if unit != NONE:
                state.unit_free[unit] = state.notes[0].epoch + end + state.resources[index].changeover
                breach += _past_its_hours(state, index, day, end)
    for other in range(rooms):
        if state.runs[other].blocked:
            state.runs[other].blocked, state.events[other] = False, now << _ROOM_BITS | other
    return breach


@inline_helper
def _leave_room(state: State, end: int, recovery: int, next_bed: int) -> tuple[int, int]:
    """When the patient leaves for a recovery bed. From `next_bed` on, beds are in order of falling free."""
    if recovery == 0:
        return end, next_bed
    recovered, free = end + recovery, state.bed_free[next_bed]
    if free >= recovered:
        return recovered, next_bed
    place = next_bed + state.terms.recovery_beds
    while state.bed_free[place - 1] > recovered:
        state.bed_free[place] = state.bed_free[place - 1]
        place -= 1
    state.bed_free[place] = recovered
    return max(end, free), next_bed + 1


@helper
def measure_day(state: State, day: int, trial: int, prices: Floats, allowance: float) -> bool:
    """Into one of the two rows of `day_measures` that are for trials."""
    measures = state.day_measures[len(state.days) + trial]
    for measure in range(len(measures)):
        measures[measure] = 0
    if not needs_clock(state, day):
        return True
    return time_day(state, day, _concerns_all(state, day), measures, prices, allowance)
