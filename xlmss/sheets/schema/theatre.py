"""The sheets that go by date, and the priority classes of the waiting list."""

from dataclasses import replace

from xlmss.model.fields import Field, Kind
from xlmss.sheets.schema.hospital import SURGEON
from xlmss.sheets.schema.sheet import Rows, Sheet

SESSIONS = Sheet(
    "Sessions",
    "Extra and cancelled lists on single dates, besides those of Blocks.",
    (
        Field("Date", Kind.DATE, "The date of the list.", required=True),
        Field("Room", Kind.NAME, "Its room, even one that is otherwise closed.", refers_to="Rooms"),
        replace(SURGEON, required=False),
        Field(
            "Hours",
            Kind.HOURS,
            "The length of an extra list.",
            positive=True,
            maximum=24,
            blank="until the room's next list, or its closing time",
        ),
        Field("Start", Kind.CLOCK, "When the list starts.", blank="as soon as the room is free"),
        Field(
            "Cancelled",
            Kind.YES_NO,
            "Yes calls it off. Without Room and Surgeon, it closes the theatre.",
            default=False,
        ),
    ),
    since=2,
    known_by=("Room", "Surgeon"),
)

BEDS_BY_DATE = Sheet(
    "Beds by date",
    "Beds that open or close on certain dates. It overrides Wards.",
    (
        Field("Ward", Kind.NAME, "The ward.", required=True, refers_to="Wards"),
        Field("From", Kind.DATE, "The first date.", required=True),
        Field("To", Kind.DATE, "The last date.", blank="one day"),
        Field(
            "Beds",
            Kind.WHOLE,
            "The beds on those dates. Where rows overlap, the lower row wins.",
            required=True,
        ),
    ),
    since=2,
)

PRIORITIES = Sheet(
    "Priorities",
    "Priority classes. A case without a Deadline is due Target days after it was listed.",
    (
        Field("Priority", Kind.NAME, "The class, as the waiting list names it.", required=True),
        Field("Target days", Kind.WHOLE, "The longest wait for that class.", required=True, maximum=3650),
        Field("Note", Kind.TEXT, "For your own use."),
    ),
    since=2,
)

# What the template starts with. England names no limit for P4, so it has the year that the others allow.
USUAL_PRIORITIES: Rows = [
    {"Priority": name, "Target days": days, "Note": country}
    for country, classes in {
        "England": {"P2": 28, "P3": 90, "P4": 365},
        "Australia": {"Category 1": 30, "Category 2": 90, "Category 3": 365},
        "Italy": {"A": 30, "B": 60, "C": 180, "D": 365},
    }.items()
    for name, days in classes.items()
]
