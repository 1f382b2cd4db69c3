"""The sheets of the beds-and-nurses model."""

from xlmss.model.fields import Field, Kind
from xlmss.sheets.schema.hospital import LONGEST_STAY
from xlmss.sheets.schema.sheet import Sheet

CASE_MIX = Sheet(
    "Case mix",
    "Each group's weekly cases, for levelling beds and nurses.",
    (
        Field("Group", Kind.NAME, "A specialty.", required=True),
        Field("Cases per week", Kind.WHOLE, "How many cases it has to do.", required=True),
        Field("Minutes per case", Kind.MINUTES, "Room time for one case.", required=True, positive=True),
        Field(
            "LOS days", Kind.WHOLE, "Days that a patient fills a bed.", required=True, maximum=LONGEST_STAY
        ),
        Field("Nurses", Kind.NUMBER, "Nurses for each open session.", default=0),
        Field("Teams", Kind.WHOLE, "The most sessions in parallel.", blank="no limit"),
        Field("Max days", Kind.WHOLE, "The most operating days in a week.", maximum=7, blank="no limit"),
    ),
)

CURRENT_CASE_MIX_PLAN = Sheet(
    "Current case mix plan",
    "Today's sessions, to compare the levelled plan with.",
    (
        Field("Group", Kind.NAME, "A name on Case mix.", required=True, refers_to="Case mix"),
        Field("Day", Kind.WEEKDAY, "The weekday of the session.", required=True),
        Field("Room", Kind.NAME, "A name on Rooms.", required=True, refers_to="Rooms"),
        Field("Session", Kind.WHOLE, "Its place in the room's day.", default=1, minimum=1),
        Field("Cases", Kind.WHOLE, "Cases in the session.", required=True),
    ),
)

CASE_MIX_PLAN = Sheet(
    "Case mix plan", "The group and the cases of every open session.", CURRENT_CASE_MIX_PLAN.columns
)
