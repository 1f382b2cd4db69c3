"""Patients who were on the lists and are gone from Cases. Only an earlier result still knows of them."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

from xlmss.model.cases import Booking
from xlmss.model.settings.week import WeekSettings
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.parsing.text import as_text
from xlmss.sheets.schema.cases import BOOKED_CASES, WEEK_PLAN
from xlmss.sheets.schema.sheet import Sheet


def bookings_in(rows: Iterable[Mapping[str, Any]]) -> list[Booking]:
    """In order of time. The Cases that an import replaces may have faulty cells."""
    found = [
        Booking(
            row["Case"],
            row["Date"],
            row.get("Room"),
            start if isinstance(start, int) else None,
            *(as_text(row.get(name)) or None for name in ("Surgeon", "Ward")),
        )
        for row in rows
        if row.get("Case") and isinstance(row.get("Date"), dt.date)
        for start in [row.get("Start")]
    ]
    return sorted(found, key=lambda each: (each.date, str(each.room), each.start or 0))


def recorded(inputs: Inputs, *sheets: Sheet) -> list[Booking]:
    """Of a case that is on several, the last sheet's. A spoilt record stops nothing."""
    sound = [sheet for sheet in sheets if inputs.has(sheet) and not inputs.problems(sheet)]
    return bookings_in(
        {row["Case"]: row for each in sound for row in inputs.table(each).clean_copy()}.values()
    )


def deleted_bookings(inputs: Inputs) -> list[Booking]:
    """A Week plan that was not adopted counts in a replan."""
    replan = inputs.settings(WeekSettings).keep == "all"
    if not (bookings := recorded(inputs, *[WEEK_PLAN] * replan, BOOKED_CASES)):
        return []
    staying = {case.name for case in inputs.cases()}
    return [each for each in bookings if each.case not in staying]
