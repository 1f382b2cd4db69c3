"""The blocks of a master surgery schedule, and the dated sessions that they give."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xlmss.model.calendar import Cycle, Weeks
from xlmss.model.hospital import Hospital


@dataclass(frozen=True)
class Block:
    """One row of a schedule. A block that differs between the weeks has an Odd and an Even row."""

    name: str
    surgeon: str
    hours: float
    day: int | None = None  # weekday; day and room are both None until the block is placed
    room: str | None = None
    weeks: Weeks = Weeks.EVERY
    locked: bool = False
    start: int | None = None  # minutes after midnight; None follows the room's block before it

    def __post_init__(self) -> None:
        if self.hours <= 0 or (self.day is None) != (self.room is None):
            raise ValueError(f"Block {self.name} needs hours, and either a day and a room or neither.")

    @property
    def placed(self) -> bool:
        return self.day is not None

    def cycle_days(self, cycle: Cycle) -> tuple[int, ...]:
        """The days of the cycle on which the block is held."""
        if self.day is None:
            return ()
        return tuple(cycle.day(week, self.day) for week in cycle.weeks_held(self.weeks))


Schedule = tuple[Block, ...]


@dataclass(frozen=True)
class Session:
    """A block on one date."""

    block: Block
    date: dt.date
    room: str
    start: int  # minutes after midnight

    @property
    def minutes(self) -> float:
        return 60 * self.block.hours


def sessions(
    hospital: Hospital, blocks: Sequence[Block], cycle: Cycle, dates: Iterable[dt.date], day_starts: int
) -> list[Session]:
    """The blocks held on these dates in open rooms. Whether the owner is away is left to the caller."""
    found = []
    for date in dates:
        day = cycle.day(cycle.week_of(date), date.weekday())
        free_from: dict[str, int] = {}
        for block in blocks:
            if block.room is None or day not in block.cycle_days(cycle):
                continue
            if hospital.rooms[block.room].hours_on(date):
                start = free_from.get(block.room, day_starts) if block.start is None else block.start
                free_from[block.room] = start + round(60 * block.hours)
                found.append(Session(block, date, block.room, start))
    return found
