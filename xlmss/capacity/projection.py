"""A queue week by week, in many futures. Patients are operated on in the order of their deadlines."""

import datetime as dt
import math
import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xlmss.capacity.queues import Queue
from xlmss.capacity.supply import Supply
from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import lean_kernel

FUTURES = 300
RANGE = 0.9

_FEWEST_FUTURES = 50
_FEWEST_QUEUES = 100  # at which fewer futures save time worth having
_FUTURES_A_SECOND = 20_000  # of one queue each, that leave the search most of a time limit


@dataclass(frozen=True, eq=False)
class Projection:
    """Patients, with a row for now and for each week's end, and a column for each future."""

    waiting: Floats
    late: Floats
    operated: float  # hours a week, on average

    def __add__(self, other: "Projection") -> "Projection":
        return Projection(
            self.waiting + other.waiting, self.late + other.late, self.operated + other.operated
        )

    @property
    def days_late(self) -> Floats:
        """In each future, the days that patients spend past their deadlines."""
        return _patient_days(self.late)

    @property
    def days_waited(self) -> Floats:
        return _patient_days(self.waiting)


def _patient_days(patients: Floats) -> Floats:
    days: Floats = 7 * (patients[:-1] + patients[1:]).sum(axis=0) / 2
    return days


def spread(futures: Floats) -> tuple[Floats, Floats]:
    """The ends of the range, over the last axis."""
    low, high = np.quantile(futures, [(1 - RANGE) / 2, (1 + RANGE) / 2], axis=-1)
    return low, high


def futures_within(seconds: float | None, queues: int) -> int:
    """A time limit may not allow a large hospital all of them."""
    if seconds is None or queues <= _FEWEST_QUEUES:
        return FUTURES
    return min(FUTURES, max(_FEWEST_FUTURES, int(round(_FUTURES_A_SECOND * seconds / queues, -1))))


class Futures:
    """The same patients arrive whatever the supply, so that two supplies differ by no chance of the draw."""

    def __init__(
        self, queue: Queue, first_day: dt.date, weeks: int, attendance: float, seed: int, futures: int
    ) -> None:
        draw = np.random.default_rng([seed, zlib.crc32(queue.surgeon.encode(errors="replace"))])
        shape, counted, variation = (weeks, futures), max(1.0, queue.counted), queue.sd / queue.minutes
        # The rate and the mean duration are themselves estimates.
        rate = queue.rate * draw.gamma(counted, 1 / counted, futures)
        mean = queue.minutes * draw.lognormal(0, min(variation / math.sqrt(counted), 0.3), futures)
        self._targets = np.unique(np.minimum(list(queue.targets), weeks))
        shares = np.bincount(np.minimum(list(queue.targets), weeks), list(queue.targets.values()))
        expected = shares[self._targets, None] * rate
        self._new = draw.poisson(expected, (weeks, *expected.shape)).astype(np.float32)
        alike = np.maximum(self._new.sum(axis=1), 1) / max(variation, 0.01) ** 2
        self._new_minutes = mean * draw.gamma(alike, 1 / alike)
        self._held = draw.random(shape) < attendance
        self._luck = draw.standard_normal(shape)
        # Slot 0 is past its deadline, slot w + 1 is due in week w, and the last is due later.
        due = [
            min(max(((c.deadline or first_day) - first_day).days // 7 + 1, 0), weeks + 1) for c in queue.cases
        ]
        self._patients = np.bincount(np.array(due, int), minlength=weeks + 2).astype(float)
        self._minutes = np.bincount(np.array(due, int), [c.minutes for c in queue.cases], weeks + 2).astype(
            float
        )

    def under(self, supply: Supply, weeks: int) -> Projection:
        """Those who are listed in one week can be booked from the next."""
        futures = self._held.shape[1]
        patients, minutes = (each[:, None].repeat(futures, 1) for each in (self._patients, self._minutes))
        lists = supply.minutes[:, None] + np.sqrt(supply.variance)[:, None] * self._luck
        lists = np.maximum(lists, 0) * self._held
        waiting, late, work = (np.zeros((weeks + more, futures)) for more in (1, 1, 0))
        waiting[0], late[0] = self._patients.sum(), self._patients[0]
        _play(patients, minutes, lists, self._targets, self._new, self._new_minutes, waiting, late, work)
        operated = (np.minimum(work, lists[:weeks]).mean(axis=1) / 60 / weeks).cumsum()[-1]
        return Projection(waiting, late, float(operated))


@lean_kernel
def _play(
    patients: Floats,
    minutes: Floats,
    lists: Floats,
    targets: Wholes,
    new: NDArray[np.float32],
    new_minutes: Floats,
    waiting: Floats,
    late: Floats,
    work: Floats,
) -> None:
    """Fills in the last three. `work` has the minutes that are waiting before each week's lists."""
    slots, futures = patients.shape
    for week in range(len(work)):
        for slot in range(week, slots):
            for each in range(futures):
                before = minutes[slot, each]
                ahead = work[week, each] = work[week, each] + before
                left = minutes[slot, each] = min(max(ahead - lists[week, each], 0.0), before)
                patients[slot, each] *= left / max(before, 1e-9)
        first = week + 1  # the slot that gathers all who are late
        for each in range(futures):
            patients[first, each] += patients[week, each]
            minutes[first, each] += minutes[week, each]
        for target in range(len(targets)):
            slot = min(first + targets[target], slots - 1)
            for each in range(futures):
                patients[slot, each] += new[week, target, each]
                minutes[slot, each] += new[week, target, each] * new_minutes[week, each]
        for slot in range(first, slots):
            for each in range(futures):
                waiting[first, each] += patients[slot, each]
        for each in range(futures):
            late[first, each] = patients[first, each]
