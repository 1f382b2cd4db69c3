"""The waiting list, with its blanks filled from Procedures."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

from xlmss.model.calendar import Days
from xlmss.model.cases import ALWAYS_FREE, Case, Order
from xlmss.model.errors import Problem
from xlmss.sheets.building.durations import (
    Usual,
    filled_from_procedures,
    is_doubtful,
    is_guessed,
    needs_of,
    usual_rows,
)
from xlmss.sheets.building.stand_ins import StandIns
from xlmss.sheets.table import Table

_NO_NAMES: frozenset[str] = frozenset()  # shared, since even an empty set takes 200 bytes


def cases(table: Table, procedures: Table, priorities: Table, wards: Collection[str]) -> tuple[Case, ...]:
    """Where there are wards, a case's ward is one of them or None."""
    targets = {row["Priority"]: row["Target days"] for row in priorities.rows}
    notice = {row["Priority"]: row["Notice days"] or 0 for row in priorities.rows}
    usual = usual_rows(procedures)
    filled = _filled(table, usual)
    completed = map(StandIns([*filled, *procedures.rows]).completed, filled)
    return tuple(
        Case(
            name=row["Case"],
            surgeon=row["Surgeon"],
            minutes=figures["Minutes"],
            sd=figures["SD"],
            procedure=row["Procedure"] or "",
            recovery_minutes=figures["Recovery minutes"] or 0,
            earliest=row["Earliest"],
            deadline=row["Deadline"] or _target_date(row, targets),
            date=row["Date"],
            room=row["Room"],
            start=row["Start"],
            locked=row["Locked"],
            order=Order(row["Order"]) if row["Order"] else None,
            ward=figures["Ward"] if not wards or figures["Ward"] in wards else None,
            los_days=figures["LOS days"],
            days_before=figures["Days before"] or 0,
            icu_days=figures["ICU days"] or 0,
            priority=row["Priority"] or "",
            listed_on=row["Listed on"],
            minutes_assumed=is_guessed(row, usual),
            sd_assumed=known["SD"] is None and figures["SD"] is not None,
            doubtful_minutes=row["Booked minutes"] if is_doubtful(row, usual) else None,
            target_days=targets.get(row["Priority"]),
            notice_days=0 if row["Short notice"] else notice.get(row["Priority"], 0),
            short_notice=row["Short notice"],
            unavailable=_unavailable(row),
            ready=row["Ready"],
            pooled=row["Pooled"],
            booked_with=row["Booked with"] if row["Pooled"] and row["Date"] else None,
            second_surgeon=row["Second surgeon"],
            needs=needs_of(row, usual) or _NO_NAMES,
            rooms=frozenset(figures["Rooms"] or ()) or _NO_NAMES,
            times_moved=row["Times moved"] or 0,
        )
        for row, known, figures in zip(table.rows, filled, completed, strict=True)
    )


def _unavailable(row: Mapping[str, Any]) -> Days:
    away: Days = row["Unavailable"] or ALWAYS_FREE
    declined = [*(row["Declined dates"] or ALWAYS_FREE).spans]
    declined += [(row["Date"],) * 2] if row["Declined"] and row["Date"] else []
    return replace(away, spans=(*away.spans, *declined)) if declined else away


def _target_date(row: Mapping[str, Any], targets: Mapping[str, int]) -> dt.date | None:
    listed: dt.date | None = row["Listed on"]
    return listed + dt.timedelta(targets[row["Priority"]]) if listed and row["Priority"] in targets else None


def without_duration(table: Table, procedures: Table) -> Iterator[Problem]:
    """Cases that can get no stand-in: they name no procedure, or the workbook knows no duration at all."""
    if all(row["Minutes"] is not None for row in table.rows):
        return
    in_doubt = {procedures.rows[index]["Procedure"] for index in procedures.faulty}
    filled = _filled(table, usual_rows(procedures))
    any_known = bool(StandIns([*filled, *procedures.rows]))
    for index, row in table.sound("Minutes", "Procedure", "Surgeon"):
        name = row["Procedure"]
        if filled[index]["Minutes"] is None and not (name and (any_known or name in in_doubt)):
            remedy = "Fill in Minutes here, or for its procedure on Procedures."
            yield table.problem(index, "Minutes", "The case has no Minutes.", remedy)


def impossible_bookings(table: Table) -> Iterator[Problem]:
    for index, row in table.sound("Date"):
        if row["Locked"] and row["Date"] is None:
            remedy = "Give it a Date, or clear Locked."
            yield table.problem(index, "Locked", "The case is locked, but has no booking.", remedy)
        if row["Earliest"] and row["Deadline"] and row["Earliest"] > row["Deadline"]:
            message = f"Earliest ({row['Earliest']}) is after Deadline ({row['Deadline']})."
            yield table.problem(index, "Earliest", message, "Correct one of the two.")


def own_second_surgeons(table: Table) -> Iterator[Problem]:
    for index, row in table.sound("Surgeon", "Second surgeon"):
        if row["Second surgeon"] and row["Second surgeon"] == row["Surgeon"]:
            message = "Second surgeon is the case's own surgeon."
            yield table.problem(index, "Second surgeon", message, "Name another, or clear it.")


def _filled(table: Table, usual: Usual) -> list[dict[str, Any]]:
    return [filled_from_procedures(row, usual) for row in table.rows]
