"""What a report gives to Run all: a line, the decisions that it calls for, and a tab for its sheets."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum, auto


class Urgency(IntEnum):
    """The most urgent first."""

    NOT_DONE = auto()  # a step failed
    NO_PLACE = auto()  # a booked or due patient has no place, or none in time
    DOUBT = auto()  # the week's figures rest on stand-ins or old data
    NO_BED = auto()
    OVERTIME = auto()
    TO_TELL = auto()  # a booking changes
    LATE = auto()  # a deadline will pass after this week
    SPARE = auto()  # a list stays empty


@dataclass(frozen=True)
class Decision:
    """It goes out by email, so it never names a case."""

    urgency: Urgency
    finding: str
    remedy: str
    see: str  # the name of a page, or the title of a report
    about: str = field(default="", kw_only=True)  # of two steps that speak of the same thing, the later wins


@dataclass(frozen=True)
class Digest:
    # Its pages go one below the other on this tab, but private ones and tables keep their own, as all do if
    # this is blank. `elsewhere` gives a page another tab, or None if it only repeats what another shows.
    tab: str = ""
    elsewhere: Mapping[str, str | None] = field(default_factory=dict)
    line: str = ""  # blank is the headline
    decisions: tuple[Decision, ...] = ()  # for this week, the most urgent first
    weekly: bool = False  # it is about the coming lists, and not the long term
    see: str = ""  # the page that the line leads to. Blank is the first
