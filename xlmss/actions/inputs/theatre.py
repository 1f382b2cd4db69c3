"""What loading, planning and replaying the lists read from a workbook."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xlmss.actions.inputs.deleted import deleted_bookings
from xlmss.model.cases import Case
from xlmss.model.errors import InputError, Problem
from xlmss.model.settings.common import CycleSettings, TheatreSettings
from xlmss.model.settings.week import WeekSettings
from xlmss.model.words import count, listing
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.cases import CASES
from xlmss.sheets.schema.foresight import RISK_CURVE
from xlmss.sheets.schema.hospital import BLOCKS, ROOMS, SURGEONS, WARDS
from xlmss.sheets.schema.sheet import Sheet
from xlmss.sheets.schema.theatre import BEDS_BY_DATE, RESOURCES, SESSIONS
from xlmss.sheets.table import capped
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.risk import NORMAL, LoggedCurve
from xlmss.theatre.rota import Rota

REPLAN = "Run Book, or plan that week again with Bookings to keep set to all, and adopt it."


def theatre_of(inputs: Inputs, dates: Sequence[dt.date], scheduling: str) -> tuple[Theatre, list[str]]:
    """With warnings about Sessions. Extra lists alone will do, where there are no blocks."""
    settings = inputs.settings(TheatreSettings)
    needs_blocks = scheduling != "open" and not inputs.has(SESSIONS)
    inputs.require(SURGEONS, ROOMS, CASES, *[BLOCKS] * needs_blocks, *[WARDS] * settings.within_ward_beds)
    stays = any(case.ward or case.icu_days for case in inputs.cases())
    with_blocks = scheduling != "open" or inputs.has(SESSIONS)
    rota = rota_of(inputs, with_blocks, RESOURCES, *[WARDS, BEDS_BY_DATE] * stays)
    errors, warnings = session_problems(inputs, rota, dates)
    if errors:
        raise InputError(*errors)
    points = {row["Risk"]: row["Slack factor"] for row in inputs.table(RISK_CURVE).rows}
    curve = LoggedCurve(points) if points else NORMAL
    deleted = tuple(each for each in deleted_bookings(inputs) if each.date in dates)
    theatre = Theatre(rota, tuple(dates), settings, scheduling, curve, deleted=deleted)
    needs = (*(case.needs for case in inputs.cases()), *(e.needs for e in rota.hospital.surgeons.values()))
    unknown = [] if rota.hospital.resources else sorted(frozenset().union(*needs))
    unlimited = (
        f"Needs names {listing(unknown, most=3)}, but Resources is empty, so there is no limit on them."
    )
    return theatre, [*map(str, warnings), *[unlimited] * bool(unknown)]


def scheduling_of(inputs: Inputs, unless_set: str = "") -> str:
    chosen = inputs.settings(WeekSettings).scheduling
    chosen = chosen if inputs.is_set("Scheduling") else unless_set or chosen
    if chosen != "auto":
        return chosen
    return "block" if any(block.placed for block in inputs.blocks()) else "open"


def rota_of(inputs: Inputs, with_blocks: bool, *more: Sheet) -> Rota:
    return Rota(
        inputs.hospital(SURGEONS, ROOMS, *more),
        inputs.blocks() if with_blocks else (),
        inputs.sessions(),
        inputs.settings(CycleSettings).cycle,
        inputs.settings(TheatreSettings).day_starts,
    )


def session_problems(
    inputs: Inputs, rota: Rota, dates: Iterable[dt.date]
) -> tuple[list[Problem], list[Problem]]:
    """The errors and the warnings."""
    table, faults = inputs.table(SESSIONS), list(rota.faults(dates))
    errors, warnings = (
        capped(table.problem(e.index, e.column, e.message, e.remedy) for e in faults if e.fatal == fatal)
        for fatal in (True, False)
    )
    return errors, warnings


def bookings_called_off(inputs: Inputs, rota: Rota, since: dt.date) -> Iterator[tuple[int, dt.date, str]]:
    """The index on Cases, the date and the reason of each."""
    for index, row in enumerate(inputs.table(CASES, timed=False).rows):
        coming = row["Date"] and row["Date"] >= since and row["Surgeon"] in rota.hospital.surgeons
        surgeon = row["Booked with"] if row["Booked with"] in rota.hospital.surgeons else row["Surgeon"]
        if coming and (reason := rota.called_off(row["Date"], row["Room"], surgeon, row["Start"])):
            yield index, row["Date"], reason


def about_the_horizon(inputs: Inputs, theatre: Theatre, today: dt.date) -> Iterator[str]:
    """First day may be left over from an earlier week, or have moved on past a week that has changed."""
    if past := sum(date < today for date in theatre.open_dates):
        yield (
            f"First day is {theatre.dates[0]}, so this plans {count(past, 'day')} in the past. "
            "Clear First day on Settings, or use Book, which always begins tomorrow."
        )
    dates = [date for _, date, _ in bookings_called_off(inputs, theatre.rota, today)]
    dates += [each.date for each in deleted_bookings(inputs)]
    if coming := [date for date in dates if date > today and not theatre.covers(date)]:
        yield (
            f"Outside these weeks, {count(len(coming), 'booking')} can no longer take place, from "
            f"{min(coming)} on. Set First day to the first day of that week that may change. {REPLAN}"
        )


def booked_by(inputs: Inputs, sheet: Sheet, cases: Sequence[Case]) -> dict[str, Case]:
    """The cases that this result sheet gives a place, with that as their booking. Its rows are in order."""
    rows = {row["Case"]: (place, row) for place, row in enumerate(inputs.table(sheet).rows) if row["Date"]}
    surgeons, booked = inputs.hospital(SURGEONS).surgeons, {}
    for case in cases:
        if case.name in rows:
            place, row = rows[case.name]
            surgeon = row["Surgeon"] if row["Surgeon"] in surgeons else None
            new = case.rebooked(row["Date"], row["Room"], surgeon, row["Block"] or "", place)
            booked[case.name] = replace(new, start=row.get("Start", new.start))
    return booked
