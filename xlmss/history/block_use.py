"""How well blocks are used: utilisation, late first starts, turnover and overruns."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass

import numpy as np

from xlmss.history.allocation import allocate
from xlmss.history.log import DAY, Log, groups, known, numbered, or_else, ranks, totals
from xlmss.history.period import Period
from xlmss.model.schedule import Block, Schedule
from xlmss.solving.arrays import Floats, Wholes

LONGEST_TURNOVER = 90  # minutes; a longer gap is idle time


@dataclass(frozen=True)
class Use:
    """Totals, which add up over blocks. A figure is None where the log lacks its columns."""

    held: int = 0
    used: int = 0
    cases: int = 0
    case_minutes: float = 0
    block_minutes: float = 0  # of the lists whose durations are all known
    minutes_within: float = 0
    timed_block_minutes: float = 0  # of the lists whose clock times are all known
    timed_lists: int = 0
    overruns: int = 0
    minutes_over: float = 0
    first_starts: int = 0
    late_starts: int = 0
    minutes_late: float = 0
    turnovers: int = 0
    turnover_minutes: float = 0

    @property
    def utilisation(self) -> float | None:
        return _ratio(self.case_minutes, self.block_minutes)

    @property
    def capped_utilisation(self) -> float | None:
        return _ratio(self.minutes_within, self.timed_block_minutes)

    @property
    def late_share(self) -> float | None:
        return _ratio(self.late_starts, self.first_starts)

    @property
    def mean_delay(self) -> float | None:
        return _ratio(self.minutes_late, self.late_starts)

    @property
    def turnover(self) -> float | None:
        return _ratio(self.turnover_minutes, self.turnovers)

    @property
    def overrun_share(self) -> float | None:
        return _ratio(self.overruns, self.timed_lists)

    @property
    def mean_overrun(self) -> float | None:
        return _ratio(self.minutes_over, self.overruns)


def total_use(uses: Iterable[Use]) -> Use:
    return Use(*(sum(column) for column in zip(*map(astuple, uses), strict=True)))


def block_use(log: Log, blocks: Schedule, period: Period, grace: float) -> list[Use]:
    """For each block. Its start and hours are what the lists are held against."""
    cases = {number: log[rows] for (number,), rows in groups(allocate(log, blocks, period))}
    return [
        _use(_on_list(cases[number], block), block, period.times_held(block), grace)
        if number in cases
        else Use(period.times_held(block))
        for number, block in enumerate(blocks)
    ]


def _on_list(cases: Log, block: Block) -> Log:
    """The cases in each day's main room, in order. An urgent one counts if it began in the block's time."""
    _, day = numbered(cases.days)
    _, room_day = numbered(cases.days, cases.room.codes)
    elsewhere = np.array([room != block.room for room in cases.room.labels])[cases.room.codes]
    first = ranks(day, cases.urgent, cases.room.codes == 0, elsewhere, -np.bincount(room_day)[room_day]) == 0
    leading = np.empty(day.max() + 1, np.int64)
    leading[day[first]] = np.flatnonzero(first)
    leader = cases[leading[day]]
    in_room = (cases.room.codes == leader.room.codes) | (cases.room.codes == 0)
    since_start = cases.start - (np.nan if block.start is None else block.start)
    in_time = ~cases.urgent | (since_start >= 0) & (since_start < 60 * block.hours)
    cases = cases[~leader.urgent & in_room & in_time]
    return cases[np.lexsort((cases.start, cases.day))]


def _use(cases: Log, block: Block, held: int, grace: float) -> Use:
    if not len(cases):
        return Use(held)
    firsts, day = numbered(cases.days)
    length = 60 * block.hours
    opens = np.nan if block.start is None else block.start
    minutes = known(totals(day, cases.minutes))
    free_from = _latest_so_far(cases.end, day)
    free_before = np.where(np.diff(day, prepend=-1) > 0, -np.inf, np.roll(free_from, 1))
    # Cases that overlap, such as one being prepared while another ends, fill the room only once.
    begins = np.maximum(np.maximum(cases.start, free_before), opens)
    within = totals(day, np.maximum(np.minimum(cases.end, opens + length) - begins, 0))
    timed = ~np.isnan(within)
    over = (np.maximum.reduceat(cases.end, firsts) - opens - length)[timed]
    late = known(cases.start[firsts] - or_else(np.fmin.reduceat(cases.booked_start, firsts), opens))
    gaps = cases.start - free_before
    turnovers = gaps[(gaps >= 0) & (gaps <= LONGEST_TURNOVER)]
    return Use(
        held=held,
        used=len(firsts),
        cases=len(cases),
        case_minutes=float(minutes.sum()),
        block_minutes=length * len(minutes),
        minutes_within=float(within[timed].sum()),
        timed_block_minutes=length * len(over),
        timed_lists=len(over),
        overruns=int((over > grace).sum()),
        minutes_over=float(over[over > grace].sum()),
        first_starts=len(late),
        late_starts=int((late > grace).sum()),
        minutes_late=float(late[late > grace].sum()),
        turnovers=len(turnovers),
        turnover_minutes=float(turnovers.sum()),
    )


def _latest_so_far(ends: Floats, day: Wholes) -> Floats:
    """The running maximum within each day, and NaN after a case whose end is unknown."""
    offset = day * 4 * DAY
    latest: Floats = np.maximum.accumulate(or_else(ends, 0) + offset) - offset
    return np.where(np.isnan(ends), np.nan, latest)


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
