"""The exact occupancy of every ward on every day of the cycle."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlmss.model.calendar import Cycle
from xlmss.model.hospital import Hospital
from xlmss.model.schedule import Block
from xlmss.occupancy.block import block_distributions, coefficients, summed, trimmed
from xlmss.solving.arrays import Floats

_SPARE = 60  # beds by which a distribution may grow before its tail is dropped again


@dataclass(frozen=True, eq=False)
class WardDay:
    """`chances[n]` is the chance that n patients need a bed."""

    ward: str
    day: int  # of the cycle
    beds: int
    chances: Floats

    @cached_property
    def mean(self) -> float:
        return float(self.chances @ np.arange(len(self.chances)))

    @cached_property
    def sd(self) -> float:
        return math.sqrt(self.chances @ (np.arange(len(self.chances)) - self.mean) ** 2)

    @cached_property
    def risk(self) -> float:
        """The chance of more patients than beds."""
        return min(1.0, float(self.chances[self.beds + 1 :].sum()))

    @cached_property
    def expected_shortage(self) -> float:
        beyond = self.chances[self.beds :]
        return float(beyond @ np.arange(len(beyond)))

    def beds_needed(self, risk: float) -> int:
        """The fewest beds that are too few with at most this chance."""
        at_least = np.cumsum(self.chances[::-1])[::-1]
        return int(np.count_nonzero(at_least[1:] > risk + 1e-12))


# By ward, then by day of the cycle.
Occupancy = dict[str, tuple[WardDay, ...]]


def occupancy(hospital: Hospital, blocks: Iterable[Block], cycle: Cycle) -> Occupancy:
    """Blocks that have no place yet fill no beds."""
    period = cycle.length
    # By ward, what each list adds on each day of the cycle.
    added = {name: [(poisson(ward.emergency_beds),) * period] for name, ward in hospital.wards.items()}
    for block in blocks:
        held = block.cycle_days(cycle)
        for flow in hospital.flows(block.surgeon, block.hours) if held else ():
            after = block_distributions(flow, period)
            added[flow.ward] += [after[-day:] + after[:-day] for day in held]
    return {
        name: tuple(
            WardDay(name, day, ward.beds[cycle.weekday(day)], _total(counts))
            for day, counts in enumerate(zip(*added[name], strict=True))
        )
        for name, ward in hospital.wards.items()
    }


def _total(counts: Iterable[Floats]) -> Floats:
    total, longest = np.ones(1), _SPARE
    for count in counts:
        if len(count) > 1:
            total = summed(total, count)
            if len(total) > longest:
                total = trimmed(total)
                longest = len(total) + _SPARE
    return trimmed(total)


def total_shortage(wards: Occupancy) -> float:
    """Expected bed-days short over the whole cycle, unweighted."""
    return math.fsum(day.expected_shortage for days in wards.values() for day in days)


def block_moments(hospital: Hospital, block: Block, period: int) -> dict[str, tuple[Floats, Floats]]:
    """By ward, the mean and variance that the block adds, by days after surgery."""
    return {flow.ward: coefficients(flow, period) for flow in hospital.flows(block.surgeon, block.hours)}


def schedule_moments(hospital: Hospital, block: Block, cycle: Cycle) -> dict[str, tuple[Floats, Floats]]:
    """The same for all the weeks in which the block is held, by days after its weekday in the first week."""
    shifts = [7 * week for week in cycle.weeks_held(block.weeks)]

    def repeated(once: Floats) -> Floats:
        return sum((np.roll(once, shift) for shift in shifts), np.zeros_like(once))

    moments = block_moments(hospital, block, cycle.length)
    return {ward: (repeated(mean), repeated(variance)) for ward, (mean, variance) in moments.items()}


def poisson(mean: float) -> Floats:
    if not mean:
        return np.ones(1)
    counts = np.arange(int(mean + 10 * math.sqrt(mean)) + 25)
    log_factorials = np.array([math.lgamma(count + 1) for count in counts])
    return trimmed(np.exp(counts * math.log(mean) - mean - log_factorials))
