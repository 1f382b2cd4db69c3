"""The operating that a surgeon's lists deliver, after turnover, slack and the lists that are not held."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from xlmss.capacity.queues import Queue
from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import lean_kernel
from xlmss.theatre.horizon import Theatre

_CASES = 400  # booked on trial
_CHOICE = 20  # the next patients in turn, from whom a list is filled


@dataclass(frozen=True, eq=False)
class Supply:
    """By week: the minutes of operating if every list is held and has patients enough, and their variance."""

    minutes: Floats
    variance: Floats

    def __add__(self, other: "Supply") -> "Supply":
        return Supply(self.minutes + other.minutes, self.variance + other.variance)

    def __sub__(self, other: "Supply") -> "Supply":
        return Supply(
            np.maximum(self.minutes - other.minutes, 0), np.maximum(self.variance - other.variance, 0)
        )

    def times(self, factor: float) -> "Supply":
        return Supply(self.minutes * factor, self.variance * factor)


def list_yield(theatre: Theatre, queue: Queue, capacity: int) -> tuple[float, float]:
    """The mean and variance of the minutes of operating on a list of this capacity, when booked in turn."""
    factor = float(theatre.slack_factor)
    mix = [(minutes, sd**2) for minutes, sd in queue.mix if minutes + factor * sd <= capacity]
    if not mix:
        return 0, 0
    work = np.zeros(_CASES)
    waiting = np.array(mix, float)[_trial_order(len(mix))]
    lists = work[: _book(waiting, np.zeros((_CHOICE, 2)), float(capacity), theatre.turnover, factor, work)]
    # A list that is too short for most of the work runs out of cases.
    usable = min(1, 2 * sum(minutes for minutes, _ in mix) / sum(minutes for minutes, _ in queue.mix))
    return usable * float(np.mean(lists)), usable * float(np.var(lists))


@functools.cache
def _trial_order(kinds: int) -> Wholes:
    return np.random.default_rng(0).permutation(max(_CASES, kinds))[:_CASES] % kinds


@lean_kernel
def _book(
    waiting: Floats, passed: Floats, capacity: float, turnover: int, factor: float, lists: Floats
) -> int:
    """Fills in each list's work, and counts the lists. Cases are minutes and variance, the last first."""
    left, filled = len(waiting), 0
    while left > len(passed) or not filled:
        work, variance, turnovers, skipped = 0.0, 0.0, 0.0, 0
        while left and skipped < len(passed):
            left -= 1
            minutes, spread = waiting[left, 0], waiting[left, 1]
            if work + turnovers + minutes + factor * math.sqrt(variance + spread) <= capacity:
                work, variance, turnovers = work + minutes, variance + spread, turnovers + turnover
            else:
                passed[skipped, 0], passed[skipped, 1] = minutes, spread
                skipped += 1
        for each in range(skipped - 1, -1, -1):
            waiting[left, 0], waiting[left, 1] = passed[each, 0], passed[each, 1]
            left += 1
        if skipped or not filled:  # otherwise the trial ran out of cases
            lists[filled] = work
            filled += 1
    return filled
