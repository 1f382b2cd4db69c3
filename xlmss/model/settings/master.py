"""What a master schedule costs, and how far it may change."""

from dataclasses import dataclass

from xlmss.model.fields import Kind
from xlmss.model.settings.declare import setting


@dataclass(frozen=True)
class MasterSettings:
    max_moves: int | None = setting(
        None,
        "Max moves",
        Kind.WHOLE,
        "The most blocks that may change their day or room.",
        blank="no limit",
        unit="blocks",
        per_run=True,
        suggestions=(2, 4, 6, 10),
    )
    room_weight: float = setting(
        0.1,
        "Room weight",
        Kind.NUMBER,
        "Cost of each room that a group uses beyond its first.",
        unit="bed-days",
    )
    odd_even_weight: float = setting(
        0.1,
        "Odd-even weight",
        Kind.NUMBER,
        "Cost of each block held in odd or in even weeks only.",
        unit="bed-days",
    )
    keep: str = setting(
        "nothing",
        "Keep fixed",
        Kind.CHOICE,
        "A what-if run: every block keeps its day, or its room.",
        choices=("nothing", "days", "rooms"),
        per_run=True,
    )
