"""The record of bookings that Adopt and an import leave for a later replan."""

from collections.abc import Iterable

from xlmss.model.cases import Booking
from xlmss.report import style
from xlmss.report.canvas import Column
from xlmss.report.cells import time_of_day
from xlmss.report.content import Page, table_page
from xlmss.sheets.schema.cases import BOOKED_CASES


def record_page(bookings: Iterable[Booking]) -> Page:
    columns = [
        Column("Case"),
        Column("Date", style.DAY_AND_DATE),
        Column("Room"),
        Column("Start", style.CLOCK),
        Column("Surgeon"),
        Column("Ward"),
    ]
    body = [(b.case, b.date, b.room, time_of_day(b.start), b.surgeon, b.ward) for b in bookings]
    return table_page(BOOKED_CASES.name, BOOKED_CASES.help, columns, body, private=True)
