"""What lists share, as far as it can be counted without a clock: surgeons' hours and days, and ward beds."""

import math
from typing import Any

import numpy as np

from xlmss.solving.compiled import helper, inline_helper
from xlmss.theatre.engine.score import count
from xlmss.theatre.engine.state import DAYS, HOURS, SERIOUS, WARD, State
from xlmss.theatre.measures import BED, BED_DAY, BREACH, BROKEN_DAYS, OPERATING_DAYS, SHORTAGE


@helper
def tally_row(state: State, number: int, row: int, sign: int) -> None:
    """Count a list's operations in, or with a `sign` of -1 out again."""
    held, totals = state.lists[number], state.rows[row]
    day, notes = state.days[held.day], state.notes[0]
    day.recovering += sign * totals.recovering
    day.timed += sign * (totals.timed + totals.overruns)
    notes.stamp += 1  # tells the first time that this list meets a resource
    for position in range(totals.length if len(state.uses) else 0):
        operation = state.operations[state.order[row, position]]
        for use in range(operation.first_use, operation.end_use):
            index = state.uses[use]
            resource, usage = state.resources[index], state.usage[index, held.day]
            more = _excess(usage.minutes, sign * operation.minutes, usage.most_minutes)
            usage.minutes += sign * operation.minutes
            if more:
                _overuse(state, more, HOURS, index)
            if resource.seen != notes.stamp:
                resource.seen = notes.stamp
                _tally_list(state, index, held.day, sign)
            if index == operation.surgeon and resource.led != notes.stamp:
                resource.led = notes.stamp
                _tally_team(state, usage, held.owner == index, sign)


@inline_helper
def _excess(now: int, step: int, most: int) -> int:
    """How much further above `most` a step takes a count."""
    return max(0, now + step - most) - max(0, now - most)


@helper
def _overuse(state: State, minutes: int, cause: int, culprit: int) -> None:
    notes = state.notes[0]
    count(state.score, BREACH, minutes)
    notes.overuse += minutes
    if minutes > 0:
        notes.cause, notes.culprit, notes.longest_wait = cause, culprit, 1 << 40


@inline_helper
def _tally_list(state: State, index: int, day: int, sign: int) -> None:
    usage = state.usage[index, day]
    state.days[day].contested += _excess(usage.lists, sign, usage.easy)
    usage.lists += sign
    if usage.lists == (sign > 0):
        more = _excess(state.days_worked[index, day // 7], sign, state.resources[index].max_days)
        state.days_worked[index, day // 7] += sign
        if more:
            _overuse(state, SERIOUS * more, DAYS, index)


@inline_helper
def _tally_team(state: State, usage: Any, is_owner: bool, sign: int) -> None:
    """A surgeon's day is broken by each list beyond their teams, or beyond their own blocks."""
    broken = max(0, usage.led - max(usage.units, usage.owned))
    usage.led += sign
    usage.owned += sign * is_owner
    count(state.score, OPERATING_DAYS, sign * (usage.led == (sign > 0)))
    if state.score.counted[BROKEN_DAYS]:
        count(state.score, BROKEN_DAYS, max(0, usage.led - max(usage.units, usage.owned)) - broken)


@helper
def tally_stay(state: State, case: Any, day: int, sign: int) -> None:
    """Count a patient's nights in, or out again."""
    insists = state.operations[case.first_operation].takes_any_bed
    shortage = 0
    for index in range(state.stays[case.stay, day, 0], state.stays[case.stay, day, 1]):
        night = state.nights[index]
        column = state.terms.first_night + day + night.offset
        if not 0 <= column < state.wards.shape[1]:
            continue
        ward = state.wards[night.ward, column]
        before = _beds_over(ward)
        ward.planned += sign * night.chance
        ward.likely += sign * (2 * night.chance >= BED and not insists)
        ward.variance += sign * max(0, night.chance * (BED - night.chance))
        if state.terms.limits_beds and _beds_over(ward) != before:
            _overuse(state, _beds_over(ward) - before, WARD, night.ward)
        if state.score.counted[SHORTAGE]:
            now = expected_shortage(ward)
            shortage, ward.shortage = shortage + now - ward.shortage, now
    count(state.score, SHORTAGE, shortage)


def count_wards(state: State) -> None:
    """The shortage before any case is planned."""
    for ward in state.wards.view(np.recarray).flat:
        ward.shortage = expected_shortage(ward)
    count(state.score, SHORTAGE, int(state.wards["shortage"].sum()))


@inline_helper
def _beds_over(ward: Any) -> int:
    """As a breach. A night is the plan's fault only if one of its patients is likelier in than not."""
    return int((SERIOUS * max(0, ward.planned - ward.spare) + BED - 1) // BED) if ward.likely else 0


@helper
def expected_shortage(ward: Any) -> int:
    """By a normal curve, which is quick. What the user is shown comes from the exact forecast."""
    sd = math.sqrt(ward.other_variance + ward.variance / BED**2 + 1e-6)
    free = (ward.free_beds - ward.planned / BED) / sd
    if free > 4:
        return 0
    beyond = math.exp(-free * free / 2) / math.sqrt(2 * math.pi) - free * math.erfc(free / math.sqrt(2)) / 2
    return int(BED_DAY * ward.weight * sd * beyond + 0.5)
