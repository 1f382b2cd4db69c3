"""Settings of the beds-and-nurses model."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class CaseMixSettings:
    bed_weight: float = setting(
        0.5,
        "Bed weight",
        Kind.SHARE,
        "The weight of the bed peak. The nurse peak gets the rest.",
        suggestions=(0, 0.25, 0.5, 0.75, 1),
    )
    sessions_per_day: tuple[float, ...] = setting(
        (1.0,),
        "Sessions per day",
        Kind.NUMBERS,
        "How a room's day is divided: a number of equal sessions, or each session's hours, such as 5, 3.",
        positive=True,
        maximum=24,
        suggestions=(1, 2, 3),
    )
    parallel_sessions: int | None = setting(
        None,
        "Parallel sessions",
        Kind.WHOLE,
        "The most sessions that may be open at once.",
        minimum=1,
        blank="no limit",
        suggestions=(4, 6, 8, 10),
    )
    method: str = setting(
        "default",
        "Case mix method",
        Kind.CHOICE,
        "The default counts sessions. The paper's room-by-room model has the same best plan, but is slower.",
        choices=("default", "room-by-room"),
        per_run=True,
    )
