"""Settings of the weekly plan."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class WeekSettings:
    recovery_beds: int | None = setting(
        None,
        "Recovery beds",
        Kind.WHOLE,
        "Places in the recovery room.",
        blank="no limit",
        unit="beds",
        suggestions=(4, 6, 8, 10, 12),
    )
    scheduling: str = setting(
        "open",
        "Scheduling",
        Kind.CHOICE,
        "open: any room. block: only the surgeon's own blocks. "
        "modified: own blocks, hours outside all blocks, and blocks that their owner has no case for.",
        choices=("open", "block", "modified"),
    )
    keep: str = setting(
        "locked",
        "Bookings to keep",
        Kind.CHOICE,
        "locked: plan the rest afresh. days: sequence a loading, keeping its days and rooms. "
        "all: replan, moving as few booked cases as possible.",
        choices=("locked", "days", "all"),
        per_run=True,
    )
    surgeon_rest: float = setting(
        0.0,
        "Surgeon rest",
        Kind.MINUTES,
        "The least time between two cases of one surgeon or team.",
        maximum=24 * 60,
        suggestions=(0, 10, 15, 30),
    )
    within_ward_beds: bool = setting(
        False,
        "Keep within ward beds",
        Kind.YES_NO,
        "Yes: plan no more patients than the wards have beds for. No: only show the demand.",
    )
    overtime_cost: float = setting(
        1.5,
        "Overtime cost",
        Kind.NUMBER,
        "Cost of a minute of overtime, against 1 for an unused minute.",
        maximum=100,
        suggestions=(1, 1.5, 2, 3),
    )
    waiting_cost: float = setting(
        1.0,
        "Waiting cost",
        Kind.NUMBER,
        "Cost of each minute of a case that is not yet due and stays on the list. At 0 they only fill gaps.",
        maximum=100,
        suggestions=(0, 0.5, 1, 2),
    )
    queue_weight: float = setting(
        1.0,
        "Queue weight",
        Kind.NUMBER,
        "With over 20 cases not yet due: how much more the longest wait counts than the shortest. "
        "1 is twice as much. At 0 the order of the list only breaks ties.",
        maximum=10,
        suggestions=(0, 1, 2, 5),
    )
    optional_overtime: bool = setting(
        False,
        "Optional overtime",
        Kind.YES_NO,
        "No: a room may not run over on a day when it holds a case that is not yet due.",
    )
    room_cost: float = setting(
        10.9,
        "Room cost",
        Kind.NUMBER,
        "Cost of an operating-room minute, against 1 for a recovery-room minute.",
        maximum=1000,
        suggestions=(5, 10.9, 20),
    )
    method: str = setting(
        "default",
        "Week plan method",
        Kind.CHOICE,
        "default: our search on the final timetable. cgbh: the paper's column generation and genetic "
        "algorithm. bfdfc: its best-fit start with the same algorithm.",
        choices=("default", "cgbh", "bfdfc"),
        per_run=True,
    )
