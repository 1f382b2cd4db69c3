"""Patients who were on the lists and are gone from Cases. Only an earlier result still knows of them."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from xlmss.model.cases import Booking
from xlmss.model.settings.week import WeekSettings
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.cases import CASES, WEEK_PLAN

# Adopt's result has no Week plan, so it keeps this record.
BOOKED = replace(
    WEEK_PLAN,
    name="Booked cases",
    help="The bookings as adopted. Keep this sheet, so that Week changes can show a case that you delete.",
    columns=tuple(CASES[name] for name in ("Case", "Date", "Room", "Start")),
)


def bookings_in(rows: Iterable[Mapping[str, Any]]) -> list[Booking]:
    found = (Booking(r["Case"], r["Date"], r.get("Room"), r.get("Start")) for r in rows if r.get("Date"))
    return sorted(found, key=lambda each: (each.date, each.room or "", each.start or 0))


def deleted_bookings(inputs: Inputs, dates: Collection[dt.date]) -> tuple[Booking, ...]:
    """A Week plan that was not adopted counts in a replan. A spoilt record stops no plan."""
    sheets = [WEEK_PLAN] * (inputs.settings(WeekSettings).keep == "all") + [BOOKED]
    sound = [sheet for sheet in sheets if inputs.has(sheet) and not inputs.problems(sheet)]
    rows = {row["Case"]: row for sheet in sound for row in inputs.table(sheet).rows}
    if not rows:
        return ()
    staying = {case.name for case in inputs.cases()}
    return tuple(b for b in bookings_in(rows.values()) if b.case not in staying and b.date in dates)
