"""The papers' neighbourhood, compiled: swap two blocks, or two sets of blocks, between two room-days.

A turn is a block in one week of the cycle. A slot is a room on a day of the cycle, numbered day by day. Ward
figures follow the normal approximation (the report's 7.1). Everything is tallied afresh at each step, which
costs little beside the step's hundreds of trials and lets no rounding build up.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmss.master.problem import ROUNDING
from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.bundles import bundle
from xlmss.solving.compiled import lean_kernel
from xlmss.solving.dice import Dice, below, uniform

SET_SIZE = 4  # the most blocks of one room-day that a swap takes
NO_CHANGE = 1e-10
COOLING, STEPS_PER_TEMPERATURE = 0.95, 10


@bundle
class Rules(NamedTuple):
    hours: Floats  # by turn, as are the next six
    surgeon: Wholes
    group: Wholes
    twin: Wholes  # the same block's turn in the other week, or else the turn itself
    home: Wholes  # its current slot, or -1
    split_cost: Floats
    allowed: NDArray[np.bool_]  # and by slot
    open_hours: Floats  # by slot
    daily_blocks: Wholes  # by surgeon, as are the next two
    max_days: Wholes
    daily_hours: Floats  # and by day
    room_cost: Floats  # by group
    rooms: int
    max_moves: int


@bundle
class Wards(NamedTuple):
    source: Wholes  # by turn
    reaches: NDArray[np.bool_]  # by source and ward
    adds: Floats  # by source, ward and days after surgery: mean, variance
    emergencies: Floats  # by ward, as are the rest
    beds: Floats  # and by day
    spare: Floats  # the average of beds less mean
    aims: Floats  # the weights of shortage, risk and unevenness


@bundle
class State(NamedTuple):
    slot: Wholes  # by turn. All else follows from it
    first: Wholes  # by slot, one of its turns
    following: Wholes  # by turn, the next in its slot
    booked: Floats  # by slot
    blocks: Wholes  # by surgeon and day
    hours: Floats  # by surgeon and day
    in_room: Wholes  # by group and room
    moved: Wholes  # one number
    moments: Floats  # by ward and day: mean, variance
    ward_cost: Floats
    sets: Wholes  # the turns that each side may give
    trial: Wholes  # rows of turn, from, to
    chosen: Wholes  # likewise


@lean_kernel
def anneal(
    rules: Rules,
    wards: Wards,
    state: State,
    best: Wholes,
    lowest: float,
    steps: tuple[int, int],
    heat: float,
    dice: Dice,
) -> float:
    """Run a range of steps (the report's 7.4), keep the `best` slots, and return their cost."""
    for step in range(steps[0], steps[1]):
        cost = tally(rules, wards, state)
        turn = below(dice, len(best))
        change, size = find_swap(rules, wards, state, turn, uniform(dice) < 0.5, -NO_CHANGE, dice)
        temperature = heat * COOLING ** float(step // STEPS_PER_TEMPERATURE)
        if size and (change < 0 or uniform(dice) < math.exp(-change / temperature)):
            for row in range(size):
                state.slot[state.chosen[row, 0]] = state.chosen[row, 2]
            if cost + change < lowest - NO_CHANGE:
                lowest = cost + change
                for each in range(len(best)):
                    best[each] = state.slot[each]
    return lowest


@lean_kernel
def tally(rules: Rules, wards: Wards, state: State) -> float:
    """Work out the state from its slots, and return its cost, in which a group's first room counts too."""
    state.first.fill(-1)
    state.booked.fill(0)
    state.blocks.fill(0)
    state.hours.fill(0)
    state.in_room.fill(0)
    state.moved.fill(0)
    days, cost = wards.beds.shape[1], 0.0
    for ward in range(len(wards.beds)):
        for day in range(days):
            state.moments[ward, day, 0] = state.moments[ward, day, 1] = wards.emergencies[ward]
    for turn in range(len(state.slot)):
        slot, source = state.slot[turn], wards.source[turn]
        state.following[turn], state.first[slot] = state.first[slot], turn
        cost += _book(rules, state, turn, 1.0)
        if turn <= rules.twin[turn]:
            cost += _split_cost(rules, state.slot, turn)
            state.moved[0] += _has_moved(rules, state.slot, turn)
        for ward in range(len(wards.beds)):
            for after in range(days if wards.reaches[source, ward] else 0):
                day = (slot // rules.rooms + after) % days
                state.moments[ward, day, 0] += wards.adds[source, ward, after, 0]
                state.moments[ward, day, 1] += wards.adds[source, ward, after, 1]
    for ward in range(len(wards.beds)):
        state.ward_cost[ward] = _ward_cost(wards, state, ward, np.int64(0), rules.rooms)
        cost += state.ward_cost[ward]
    return cost


@lean_kernel
def find_swap(
    rules: Rules, wards: Wards, state: State, turn: int, both_weeks: bool, enough: float, dice: Dice
) -> tuple[float, int]:
    """The first swap of this turn that changes the cost by less than `enough`, or else its best.

    Returns the change and the number of rows in `chosen`. Swaps that change nothing are passed over. Since
    the other set may be empty, a block can also move into free hours. The state must have been tallied.
    """
    here, slots = state.slot[turn], len(rules.open_hours)
    own = _gather(state, state.sets[0], here, turn, dice)
    lowest, chosen, offset = math.inf, 0, below(dice, slots)
    for number in range(slots):
        there = (number + offset) % slots
        if there == here or not rules.allowed[turn, there]:
            continue
        others = _gather(state, state.sets[1], there, state.first[there], dice)
        for given in range(1, 1 << own, 2):
            for taken in range(1 << others):
                size = _draft(rules, state, given | taken << SET_SIZE, here, there, both_weeks)
                change = _try(rules, wards, state, size) if size else math.inf
                if abs(change) > NO_CHANGE and change < lowest:
                    lowest, chosen = change, size
                    for row in range(size):
                        for column in range(3):
                            state.chosen[row, column] = state.trial[row, column]
                    if change < enough:
                        return lowest, chosen
    return lowest, chosen


@lean_kernel
def _gather(state: State, into: Wholes, slot: int, leader: int, dice: Dice) -> int:
    """List the slot's turns, `leader` first, or a random sample if there are too many. Returns how many."""
    into[0], seen, turn = leader, int(leader >= 0), state.first[slot]
    while turn >= 0:
        if turn != leader:
            place = seen if seen < SET_SIZE else 1 + below(dice, seen)
            if place < SET_SIZE:
                into[place] = turn
            seen += 1
        turn = state.following[turn]
    return min(seen, SET_SIZE)


@lean_kernel
def _draft(rules: Rules, state: State, members: int, here: int, there: int, both_weeks: bool) -> int:
    """Write the swap of the sets' `members` (a bit each) to `trial`. Returns its rows: 0 if it can't fit."""
    size, extra, week = 0, 0.0, 7 * rules.rooms
    for bit in range(2 * SET_SIZE):
        if members >> bit & 1:
            turn, to = state.sets[bit // SET_SIZE, bit % SET_SIZE], there if bit < SET_SIZE else here
            extra += rules.hours[turn] if to == there else -rules.hours[turn]
            twin = rules.twin[turn]
            together = both_weeks and abs(state.slot[twin] - state.slot[turn]) == week
            for _ in range(2 if together else 1):
                if not rules.allowed[turn, to]:
                    return 0
                state.trial[size, 0], state.trial[size, 1], state.trial[size, 2] = turn, state.slot[turn], to
                size, turn, to = size + 1, twin, (to + week) % (2 * week)
    fuller = there if extra > 0 else here
    return size if state.booked[fuller] + abs(extra) <= rules.open_hours[fuller] + ROUNDING else 0


@lean_kernel
def _try(rules: Rules, wards: Wards, state: State, size: int) -> float:
    """The change in cost of the drafted swap, or infinity if it breaks a rule."""
    change = 0.0
    for row in range(size):
        change += _shift(rules, state, state.trial[row, 0], state.trial[row, 2])
    kept = state.moved[0] <= rules.max_moves
    for row in range(size):
        kept = kept and _within_limits(rules, state, state.trial[row, 0])
    for row in range(size):
        _shift(rules, state, state.trial[row, 0], state.trial[row, 1])
    if not kept:
        return math.inf
    for ward in range(len(wards.beds)):
        for row in range(size):
            if wards.reaches[wards.source[state.trial[row, 0]], ward]:
                change += _ward_cost(wards, state, ward, size, rules.rooms) - state.ward_cost[ward]
                break
    return change


@lean_kernel
def _shift(rules: Rules, state: State, turn: int, to: int) -> float:
    """Move a turn in all but the ward figures, and return the change in the penalties."""
    change = _book(rules, state, turn, -1.0) - _split_cost(rules, state.slot, turn)
    state.moved[0] -= _has_moved(rules, state.slot, turn)
    state.slot[turn] = to
    state.moved[0] += _has_moved(rules, state.slot, turn)
    return change + _book(rules, state, turn, 1.0) + _split_cost(rules, state.slot, turn)


@lean_kernel
def _book(rules: Rules, state: State, turn: int, sign: float) -> float:
    """Count a turn in or out of its slot, and return the change in the cost of rooms."""
    slot, surgeon, group = state.slot[turn], rules.surgeon[turn], rules.group[turn]
    day, room = slot // rules.rooms, slot % rules.rooms
    state.booked[slot] += sign * rules.hours[turn]
    state.hours[surgeon, day] += sign * rules.hours[turn]
    state.blocks[surgeon, day] += int(sign)
    before = state.in_room[group, room]
    state.in_room[group, room] += int(sign)
    return 0.0 if before and state.in_room[group, room] else float(sign * rules.room_cost[group])


@lean_kernel
def _split_cost(rules: Rules, slots: Wholes, turn: int) -> float:
    apart = (slots[turn] - slots[rules.twin[turn]]) % (7 * rules.rooms)
    return float(rules.split_cost[turn]) if apart else 0.0


@lean_kernel
def _has_moved(rules: Rules, slots: Wholes, turn: int) -> bool:
    twin = rules.twin[turn]
    return bool(
        rules.home[turn] >= 0 and (slots[turn] != rules.home[turn] or slots[twin] != rules.home[twin])
    )


@lean_kernel
def _within_limits(rules: Rules, state: State, turn: int) -> bool:
    slot, surgeon = state.slot[turn], rules.surgeon[turn]
    day, days = slot // rules.rooms, 0
    for each in range(day - day % 7, day - day % 7 + 7):
        days += state.blocks[surgeon, each] > 0
    return bool(
        state.booked[slot] <= rules.open_hours[slot] + ROUNDING
        and state.blocks[surgeon, day] <= rules.daily_blocks[surgeon]
        and state.hours[surgeon, day] <= rules.daily_hours[surgeon, day] + ROUNDING
        and days <= rules.max_days[surgeon]
    )


@lean_kernel
def _ward_cost(wards: Wards, state: State, ward: int, size: int | np.int64, rooms: int) -> float:
    """With the first `size` rows of `trial` carried out."""
    days, cost = wards.beds.shape[1], 0.0
    for day in range(days):
        mean, variance = state.moments[ward, day, 0], state.moments[ward, day, 1]
        for row in range(size):
            source = wards.source[state.trial[row, 0]]
            old, new = day - state.trial[row, 1] // rooms, day - state.trial[row, 2] // rooms  # these wrap
            mean += wards.adds[source, ward, new, 0] - wards.adds[source, ward, old, 0]
            variance += wards.adds[source, ward, new, 1] - wards.adds[source, ward, old, 1]
        excess = mean - wards.beds[ward, day]
        sd = math.sqrt(max(variance, 1e-12))
        z = (excess - 0.5) / sd
        risk = 0.5 * math.erfc(-z / math.sqrt(2))
        shortage = excess * risk + sd * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
        cost += wards.aims[ward, 0] * shortage + wards.aims[ward, 1] * risk
        cost += wards.aims[ward, 2] * (excess + wards.spare[ward]) ** 2
    return cost
