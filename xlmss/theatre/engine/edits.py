"""Changing a plan, and going back. Each step swaps new for old, so that taking it again undoes it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.arrays import Floats
from xlmss.solving.compiled import helper, inline_helper, lean_kernel
from xlmss.theatre.engine.clock import measure_day, time_day
from xlmss.theatre.engine.lists import total_row
from xlmss.theatre.engine.resources import tally_row, tally_stay
from xlmss.theatre.engine.score import KEPT, charge, compare, count, mark, unmet
from xlmss.theatre.engine.state import NONE, Records, State


@helper
def swap_rows(state: State, changes: Records, length: int) -> None:
    """Give these lists these rows. The changes then have the old rows. No day is timed."""
    for index in range(length):
        number = changes[index].list
        _remember(state, number)
        _seat(state, number, state.lists[number].row, -1)
    for index in range(length):
        change = changes[index]
        held = state.lists[change.list]
        held.row, change.row = change.row, held.row
        _seat(state, change.list, held.row, 1)
        for measure in range(state.row_measures.shape[1]):
            count(
                state.score,
                measure,
                state.row_measures[held.row, measure] - state.row_measures[change.row, measure],
            )
    for index in range(2 * length):
        change = changes[index // 2]
        row = change.row if index % 2 else state.lists[change.list].row
        for position in range(state.rows[row].length):
            case = state.cases[state.operations[state.order[row, position]].case]
            day = state.terms.never if case.on == NONE else state.lists[case.on].day
            if day != case.day:
                _change_day(state, case, day)


@helper
def _seat(state: State, number: int, row: int, sign: int) -> None:
    tally_row(state, number, row, sign)
    for position in range(state.rows[row].length):
        state.cases[state.operations[state.order[row, position]].case].on = number if sign > 0 else NONE


@helper
def _change_day(state: State, case: Any, day: int) -> None:
    for index in range(case.first_wish, case.end_wish):
        wish = state.wishes[index]
        more = unmet(wish, day) - unmet(wish, case.day)
        if wish.measure != NONE:
            count(state.score, wish.measure, more)
        elif more:
            charge(state.score, wish.level, more)
    if case.stay != NONE:
        if case.day != state.terms.never:
            tally_stay(state, case, case.day, -1)
        if day != state.terms.never:
            tally_stay(state, case, day, 1)
    case.day = day


@helper
def swap_day(state: State, day: int, trial: int) -> None:
    """Give a day the measures of a trial, which then has the old ones."""
    measures, other = state.day_measures, len(state.days) + trial
    for measure in range(measures.shape[1]):
        count(state.score, measure, measures[other, measure] - measures[day, measure])
        measures[day, measure], measures[other, measure] = measures[other, measure], measures[day, measure]


@inline_helper
def _remember(state: State, number: int) -> None:
    """Copy a list's row, the first time that it changes after the plan was kept."""
    held, notes = state.lists[number], state.notes[0]
    if not held.remembered:
        change = state.remembered[notes.remembered]
        held.remembered, change.list = True, number
        notes.remembered += 1
        state.rows[change.row] = state.rows[held.row]
        for position in range(state.rows[held.row].length):
            state.order[change.row, position] = state.order[held.row, position]
            state.holds[change.row, position] = state.holds[held.row, position]
        for measure in range(state.row_measures.shape[1]):
            state.row_measures[change.row, measure] = state.row_measures[held.row, measure]


@lean_kernel
def keep(state: State) -> None:
    """Make this the plan that others are compared with, and that `undo` returns to."""
    for index in range(state.notes[0].remembered):
        state.lists[state.remembered[index].list].remembered = False
    state.notes[0].remembered = 0
    mark(state.score, KEPT)


@lean_kernel
def against_kept(state: State, depth: int) -> int:
    return compare(state.score, KEPT, depth)


@lean_kernel
def commit(state: State, changes: Records, length: int, prices: Floats) -> None:
    """Make changes, and time their days."""
    swap_rows(state, changes, length)
    for index in range(length):
        day = state.lists[changes[index].list].day
        if index == 0 or day != state.lists[changes[index - 1].list].day:
            measure_day(state, day, 0, prices, math.inf)
            swap_day(state, day, 0)


@lean_kernel
def draft(state: State, number: int, operations: NDArray[np.int32], holds: NDArray[np.int32]) -> None:
    """Write the first of the drafts."""
    change = state.drafts[0]
    change.list, state.rows[change.row].length = number, len(operations)
    for position in range(len(operations)):
        state.order[change.row, position], state.holds[change.row, position] = (
            operations[position],
            holds[position],
        )
    total_row(state, number, change.row)


@lean_kernel
def time_every_day(state: State, prices: Floats) -> None:
    """Give every case its times. A search times only the rooms in which somebody may have to wait."""
    for day in range(len(state.days)):
        time_day(state, day, True, state.day_measures[len(state.days)], prices, math.inf)
