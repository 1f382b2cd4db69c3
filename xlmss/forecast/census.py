"""The exact distribution of each ward's census on each date."""

import datetime as dt
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from xlmss.forecast.presence import Presence, presence_on
from xlmss.forecast.problem import BedProblem
from xlmss.forecast.usual import beds_outside_blocks, from_lists, urgent_beds
from xlmss.occupancy.ward import WardDay
from xlmss.solving.arrays import Floats

RANGE = 0.9  # a day falls within the predicted range with at least this chance
TAILS = ((1 - RANGE) / 2, (1 + RANGE) / 2)
_ROUNDING = 1e-13  # what the Fourier transform leaves where a chance is 0
_ONE_PATIENT = (0.0, 1.0)


class Source(StrEnum):
    IN = "In already"
    BOOKED = "Booked"
    USUAL = "Not yet booked"
    URGENT = "Urgent"


@dataclass(frozen=True, eq=False)
class WardForecast:
    name: str
    days: tuple[WardDay, ...]
    means: dict[Source, Floats]  # they add up to each day's mean


@dataclass(frozen=True, eq=False)
class BedForecast:
    dates: tuple[dt.date, ...]
    wards: tuple[WardForecast, ...]

    def ward(self, name: str) -> WardForecast:
        return next(ward for ward in self.wards if ward.name == name)

    def ward_days(self) -> Iterator[tuple[dt.date, WardDay]]:
        for ward in self.wards:
            yield from zip(self.dates, ward.days, strict=True)

    @property
    def expected_shortage(self) -> float:
        return math.fsum(day.expected_shortage for _, day in self.ward_days())


def predicted_range(day: WardDay) -> tuple[int, int]:
    low, high = np.searchsorted(np.cumsum(day.chances), np.array(TAILS) - 1e-9)
    return int(low), int(high)


def forecast(problem: BedProblem, dates: Sequence[dt.date]) -> BedForecast:
    return forecast_of(presence_on(problem, dates), dates)


def forecast_of(presence: Presence, dates: Sequence[dt.date]) -> BedForecast:
    problem, wards = presence.problem, []
    for name, ward in demand_of(presence).items():
        beds_on = problem.hospital.wards[name].beds_on
        days = (WardDay(name, n, beds_on(dates[n]), each) for n, each in enumerate(ward.chances()))
        wards.append(WardForecast(name, tuple(days), ward.means))
    return BedForecast(tuple(dates), tuple(wards))


@dataclass
class Demand:
    """One ward's independent parts: a Poisson count, and groups whose patients are each in bed by chance."""

    poisson: Floats
    means: dict[Source, Floats]
    groups: list[tuple[tuple[float, ...], Floats]] = field(default_factory=list)

    def add(self, source: Source, in_bed: Floats, patients: tuple[float, ...] = _ONE_PATIENT) -> None:
        """`patients[n]` is the chance that the group has n."""
        if in_bed.any():
            self.groups.append((patients, in_bed))
            self.means[source] += in_bed * sum(n * chance for n, chance in enumerate(patients))

    def add_poisson(self, source: Source, means: Floats) -> None:
        self.poisson += means
        self.means[source] += means

    def size(self, more: int = 0) -> int:
        """A census that is never reached, even with `more` patients. It is odd, so that no factor is 0."""
        largest = max((len(patients) for patients, _ in self.groups), default=1)
        mean = float(np.max(np.sum(list(self.means.values()), axis=0)))
        # The variance is at most the mean times the largest group.
        return math.ceil(mean + 7 * math.sqrt(mean * largest) + 3 * largest + 12 + more) | 1

    def spectrum(self, size: int) -> NDArray[np.complex128]:
        """By day, the product of the parts' generating functions, at the roots of unity."""
        steps = unit_steps(size)
        spectrum = np.exp(self.poisson[:, None] * steps)
        for patients, in_bed in self.groups:
            days = np.flatnonzero(in_bed > _ROUNDING)
            spectrum[days] *= np.polyval(patients[::-1], 1 + in_bed[days, None] * steps)
        return spectrum

    def chances(self) -> Floats:
        """By day, the chance of each census."""
        chances = np.fft.irfft(self.spectrum(self.size()), self.size())
        return np.where(chances > _ROUNDING, chances, 0)


def unit_steps(size: int) -> NDArray[np.complex128]:
    """A patient who is in bed with chance q has the generating function 1 + q × step."""
    return np.exp(-2j * np.pi * np.arange(size // 2 + 1) / size) - 1


def demand_of(presence: Presence, without: Collection[str] = ()) -> dict[str, Demand]:
    """By ward. The patients named in `without` are left for the caller to add."""
    problem, length = presence.problem, len(presence.days)
    demand = {
        name: Demand(np.zeros(length), {source: np.zeros(length) for source in Source})
        for name in problem.hospital.wards
    }
    inpatients, booked = problem.inpatients or {}, {each.name: each for each in problem.booked}
    for name, patient in {**inpatients, **booked}.items():
        if name not in without:
            for ward, in_bed in presence.of(patient, patient.date if name in booked else None).items():
                demand[ward].add(Source.IN if name in inpatients else Source.BOOKED, in_bed)
    for flow, in_bed in from_lists(presence):
        demand[flow.ward].add(Source.USUAL, in_bed, flow.patients)
    for source, means in (
        (Source.USUAL, beds_outside_blocks(presence)),
        (Source.URGENT, urgent_beds(presence)),
    ):
        for ward, mean in means.items():
            demand[ward].add_poisson(source, mean)
    return demand
