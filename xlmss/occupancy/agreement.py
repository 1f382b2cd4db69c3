"""The exact figures beside the simulated ones, with 95% margins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlmss.occupancy.simulation import CYCLES, BedSimulation
from xlmss.occupancy.ward import Occupancy, WardDay
from xlmss.solving.arrays import Floats


@dataclass(frozen=True)
class Pair:
    predicted: float
    simulated: float
    margin: float  # of the simulated figure, on either side

    def within(self, margins: float = 1) -> bool:
        return abs(self.predicted - self.simulated) <= margins * self.margin


@dataclass(frozen=True)
class Pairs:
    """Of one or more days. Beds and variance are per day and summed over wards, and shortage is summed."""

    mean: Pair
    variance: Pair
    risk: Pair  # per ward and day
    shortage: Pair


@dataclass(frozen=True)
class Agreement:
    replications: int
    days: dict[str, tuple[Pairs, ...]]  # by ward, then by day of the cycle
    wards: dict[str, Pairs]  # over the cycle, with the shortage per week
    overall: Pairs

    @property
    def share_within(self) -> float:
        """Of the daily means, variances and shortages. Chance alone leaves 1 in 20 outside its margin."""
        pairs = [
            p for days in self.days.values() for day in days for p in (day.mean, day.variance, day.shortage)
        ]
        return sum(pair.within() for pair in pairs) / len(pairs)

    @property
    def doubtful_wards(self) -> list[str]:
        """Those too far out for chance. A handful of replications is too few to tell."""
        return [
            name
            for name, ward in self.wards.items()
            if self.replications >= 30 and not (ward.mean.within(3) and ward.variance.within(3))
        ]


def compare(exact: Occupancy, simulation: BedSimulation) -> Agreement:
    from scipy.special import stdtrit  # slow to import

    size = simulation.replications
    student = float(stdtrit(size - 1, 0.975))

    def pairs(predicted: Floats, simulated: Floats) -> Pairs:
        # What never happened in n cycles may still have a chance of 3 in n, so no margin is less than that.
        margins = np.maximum(student * simulated.std(axis=1, ddof=1) / math.sqrt(size), 3 / (size * CYCLES))
        figures = zip(predicted.tolist(), simulated.mean(axis=1).tolist(), margins.tolist(), strict=True)
        return Pairs(*(Pair(*figure) for figure in figures))

    days, totals = {}, {}
    for name, ward in exact.items():
        sample = simulation.sample(name)
        predicted = _figures(ward)
        simulated = np.array([sample.mean, sample.variance, sample.risk, sample.shortage])
        days[name] = tuple(pairs(predicted[:, day], simulated[:, :, day]) for day in range(len(ward)))
        weekly = np.array([1, 1, 1, 7])
        totals[name] = (weekly * predicted.mean(axis=1), weekly[:, None] * simulated.mean(axis=2))
    per_ward = np.array([1, 1, 1 / len(exact), 1])
    predicted, simulated = (np.sum(part, axis=0) for part in zip(*totals.values(), strict=True))
    overall = pairs(per_ward * predicted, per_ward[:, None] * simulated)
    return Agreement(size, days, {name: pairs(*both) for name, both in totals.items()}, overall)


def _figures(days: Sequence[WardDay]) -> Floats:
    return np.array([(day.mean, day.sd**2, day.risk, day.expected_shortage) for day in days]).T
