"""The wards' exact expected shortage, kept up to date while a search puts patients on days and off them."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlmss.forecast.census import demand_of, unit_steps
from xlmss.forecast.presence import Presence
from xlmss.forecast.problem import Patient
from xlmss.solving.arrays import Floats

Spectrum = NDArray[np.complex128]  # by day and frequency


@dataclass(frozen=True, eq=False)
class Use:
    """The beds that one patient may fill on one ward."""

    ward: str
    in_bed: Floats
    steps: Spectrum

    @cached_property
    def factor(self) -> Spectrum:
        return 1 + self.in_bed[:, None] * self.steps


Uses = tuple[Use, ...]


@dataclass
class _Ward:
    """Shortage and risk are linear in the generating function, which each patient multiplies by a factor."""

    steps: Spectrum
    spectrum: Spectrum
    to_shortage: Spectrum
    to_full: Spectrum

    def refresh(self) -> None:
        self.terms = self.spectrum * self.to_shortage
        self.shortage = float(self.terms.real.sum())
        self.full: Floats = (self.spectrum * self.to_full).real.sum(axis=1)


class BedPrices:
    """All figures are in bed-days, times each ward's Weight."""

    def __init__(
        self, presence: Presence, dates: Sequence[dt.date], patients: Sequence[Patient], most: Counter[str]
    ) -> None:
        """The `patients` are not counted until they are moved in. At `most` so many go to each ward."""
        self._presence, problem = presence, presence.problem
        self._wards: dict[str, _Ward] = {}
        self._uses: dict[tuple[Patient, dt.date | None], Uses] = {}
        for name, demand in demand_of(self._presence, {each.name for each in patients}).items():
            ward, size = problem.hospital.wards[name], demand.size(most[name])
            beyond = np.arange(size) - np.array([ward.beds_on(date) for date in dates])[:, None]
            weights = (ward.weight * _reading(each) for each in (np.maximum(beyond, 0), beyond >= 0))
            self._wards[name] = _Ward(unit_steps(size), demand.spectrum(size), *weights)
            self._wards[name].refresh()

    def uses(self, patient: Patient, date: dt.date | None) -> Uses:
        """With surgery on that date. Without one, only a patient who is in already fills a bed."""
        if patient.name not in (self._presence.problem.inpatients or ()):
            patient = replace(patient, name="", date=None)
        if (patient, date) not in self._uses:
            beds = self._presence.of(patient, date).items()
            self._uses[patient, date] = tuple(
                Use(w, each, self._wards[w].steps) for w, each in beds if each.any()
            )
        return self._uses[patient, date]

    @property
    def shortage(self) -> float:
        return sum(ward.shortage for ward in self._wards.values())

    def chance_full(self, ward: str) -> Floats:
        """By day, what one more patient would add to the shortage."""
        return self._wards[ward].full

    def slope(self, uses: Uses) -> float:
        """What these would add. The shortage is convex, so slopes promise a change more than it will gain."""
        return sum(float(self._wards[use.ward].full @ use.in_bed) for use in uses)

    def change(self, out: Iterable[Use], into: Iterable[Use]) -> float:
        wards = ((self._wards[name], ratio) for name, ratio in _ratios(out, into).items())
        return sum(
            float(np.dot(ward.terms.ravel(), ratio.ravel()).real) - ward.shortage for ward, ratio in wards
        )

    def move(self, out: Iterable[Use], into: Iterable[Use]) -> None:
        for name, ratio in _ratios(out, into).items():
            self._wards[name].spectrum = self._wards[name].spectrum * ratio
            self._wards[name].refresh()


def _ratios(out: Iterable[Use], into: Iterable[Use]) -> dict[str, Spectrum]:
    ratios: dict[str, Spectrum] = {}
    for use in into:
        ratios[use.ward] = ratios[use.ward] * use.factor if use.ward in ratios else use.factor
    for use in out:
        ratios[use.ward] = ratios.get(use.ward, 1) / use.factor
    return ratios


def _reading(values: NDArray[np.generic]) -> Spectrum:
    """The weights on a spectrum that give the mean of these values, by day and census."""
    weights: Spectrum = np.conj(np.fft.rfft(values.astype(float))) / values.shape[1]
    weights[:, 1:] *= 2
    return weights
