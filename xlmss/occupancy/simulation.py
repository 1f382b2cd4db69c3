"""Beds filled patient by patient, as a check that shares nothing with the exact formulas.

This is the simulation study of Beliën and Demeulemeester, section 8.4. A long stay ties a cycle to the next,
so cycles are not independent. Replications are, so margins have to come from the spread between them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xlmss.model.calendar import Cycle
from xlmss.model.hospital import Flow, Hospital
from xlmss.model.schedule import Block
from xlmss.solving.arrays import Floats, Wholes

CYCLES = 50  # measured in each replication


@dataclass(frozen=True, eq=False)
class WardSample:
    """Each array has a row for each replication and a column for each day of the cycle."""

    mean: Floats
    variance: Floats
    risk: Floats
    shortage: Floats


class BedSimulation:
    """It runs in rounds, so that the caller can show progress and stop."""

    def __init__(self, hospital: Hospital, blocks: Iterable[Block], cycle: Cycle, seed: int) -> None:
        self.replications = 0
        self._wards, self._cycle = hospital.wards, cycle
        self._random = np.random.default_rng(seed)
        self._rounds: dict[str, list[Floats]] = {name: [] for name in hospital.wards}
        self._arrivals: dict[str, list[tuple[int, Flow]]] = {name: [] for name in hospital.wards}
        for block in blocks:
            for flow in hospital.flows(block.surgeon, block.hours):
                self._arrivals[flow.ward] += [(day, flow) for day in block.cycle_days(cycle)]

    def replicate(self, times: int) -> None:
        length = self._cycle.length
        for name, ward in self._wards.items():
            filled = _census(self._random, self._arrivals[name], length, times)
            filled += self._random.poisson(ward.emergency_beds, filled.shape)
            short = np.maximum(filled - [ward.beds[self._cycle.weekday(day)] for day in range(length)], 0)
            figures = [filled.mean(axis=1), filled.var(axis=1), (short > 0).mean(axis=1), short.mean(axis=1)]
            self._rounds[name].append(np.array(figures))
        self.replications += times

    def sample(self, ward: str) -> WardSample:
        """This needs two replications or more."""
        mean, within, risk, shortage = np.concatenate(self._rounds[ward], axis=1)
        # The variance within a replication is too low when its cycles are alike. The rest lies between them.
        between = (mean - mean.mean(axis=0)) ** 2 * self.replications / (self.replications - 1)
        return WardSample(mean, within + between, risk, shortage)


def _census(random: np.random.Generator, arrivals: list[tuple[int, Flow]], length: int, runs: int) -> Wholes:
    """The patients in bed, by replication, cycle and day."""
    days = CYCLES * length
    width = days + 1  # the last place takes whatever ends after the measured days
    changes = np.zeros(runs * width, dtype=np.int64)
    for day, flow in arrivals:
        starts, lengths = np.array([(stay.starts, stay.days) for stay in flow.stays]).T
        # Warm up until no earlier patient could still be in, and run on for admissions before surgery.
        warm_up = math.ceil(max(0, (starts + lengths).max()) / length)
        run_on = math.ceil(max(0, -starts.min()) / length)
        dates = day + length * np.arange(-warm_up, CYCLES + run_on)
        patients = random.choice(len(flow.patients), runs * len(dates), p=flow.patients)
        run, held = np.divmod(np.repeat(np.arange(len(patients)), patients), len(dates))
        stay = random.choice(len(flow.stays), len(run), p=[each.probability for each in flow.stays])
        admitted = dates[held] + starts[stay]
        for when, change in ((admitted, 1), (admitted + lengths[stay], -1)):
            changes += change * np.bincount(run * width + when.clip(0, days), minlength=len(changes))
    return changes.reshape(runs, width).cumsum(axis=1)[:, :days].reshape(runs, CYCLES, length)
