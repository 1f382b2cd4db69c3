"""The days that a log covers, without the weeks in which the theatre was shut."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmss.history.log import Bools, Log
from xlmss.model.calendar import Cycle
from xlmss.model.schedule import Block
from xlmss.solving.arrays import Floats, Wholes

# A week is shut below this share of a usual week's cases. Emergencies go on, and count unless flagged.
SHUT_BELOW, SHUT_BELOW_UNFLAGGED = 0.1, 1 / 3


@dataclass(frozen=True, eq=False)
class Period:
    """Days are `date.toordinal()`."""

    first: int
    last: int
    open_days: Wholes
    cycle: Cycle

    @classmethod
    def of(cls, log: Log, cycle: Cycle) -> "Period":
        first, last = int(log.day.min()), int(log.day.max())
        days = np.arange(first, last + 1)
        week = (days - cycle.odd_week_starts.toordinal()) // 7
        week -= week[0]
        cases = np.bincount(log.days[~log.urgent] - first, minlength=len(days))
        weekly = np.bincount(week, cases)
        usual = np.median(weekly[weekly > 0]) if weekly.any() else 0
        # The first and last weeks may be covered only in part.
        share_of_weekday = np.bincount(days % 7, cases, minlength=7) / max(1.0, float(cases.sum()))
        expected = usual * np.bincount(week, share_of_weekday[days % 7])
        shut = weekly < expected * (SHUT_BELOW if log.urgent.any() else SHUT_BELOW_UNFLAGGED)
        return cls(first, last, days[~shut[week]], cycle)

    def between(self, first: int, last: int) -> "Period":
        days = self.open_days
        return Period(first, last, days[(days >= first) & (days <= last)], self.cycle)

    @property
    def dates(self) -> tuple[dt.date, dt.date]:
        return dt.date.fromordinal(self.first), dt.date.fromordinal(self.last)

    def week(self, days: Wholes) -> Wholes:
        return (days - self.cycle.odd_week_starts.toordinal()) // 7

    def cycle_day(self, days: Wholes) -> Wholes:
        return (days - self.cycle.odd_week_starts.toordinal()) % self.cycle.length

    def is_open(self, days: Wholes) -> Bools:
        return np.isin(days, self.open_days)

    @property
    def open_weeks(self) -> int:
        return len(np.unique(self.week(self.open_days)))

    @property
    def shut_weeks(self) -> list[dt.date]:
        """The first day of each."""
        weeks = np.setdiff1d(self.week(np.arange(self.first, self.last + 1)), self.week(self.open_days))
        return [self.cycle.odd_week_starts + dt.timedelta(weeks=int(week)) for week in weeks]

    @cached_property
    def repeats(self) -> Wholes:
        """How often each day of the cycle came round in an open week."""
        return np.bincount(self.cycle_day(self.open_days), minlength=self.cycle.length)

    def times_held(self, block: Block) -> int:
        return int(self.repeats[list(block.cycle_days(self.cycle))].sum())

    def per_cycle(self, days: Wholes) -> Floats:
        """What a case on each of these open days counts for in an average cycle."""
        return 1 / self.repeats[self.cycle_day(days)]


def weekday(days: Wholes) -> Wholes:
    return (days - 1) % 7
