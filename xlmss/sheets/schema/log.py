"""The case log: past operations, usually under the hospital's own headers."""

from xlmss.model.fields import Field, Kind
from xlmss.sheets.schema.sheet import Sheet

CASE_LOG = Sheet(
    "Case log",
    "Past operations, from which the other sheets can be derived.",
    (
        Field("Surgeon", Kind.NAME, "Who operated.", required=True),
        Field("Date", Kind.MOMENT, "The day of surgery.", required=True),
    ),
    private=True,
)
