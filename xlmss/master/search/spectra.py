"""Ward occupancy in the form that the kernels work on: moments, and characteristic functions.

With x the patients minus the beds, the shortage is (x + |x|) / 2. As far as a `reach` R either side of zero,
|x| is a triangle wave, R/2 - Σ cos(θx) / (R sin²(θ/2)) over the odd harmonics θ = π/R, 3π/R, ... below π. So
the expected shortage is linear in the characteristic function E[exp(iθx)], which is a product with one factor
for each block. A ward of any size needs only a few dozen harmonics, since the product dies away with θ·SD.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlmss.master.problem import MasterProblem
from xlmss.model.hospital import Flow, Ward
from xlmss.occupancy.block import block_distributions, coefficients
from xlmss.solving.arrays import Floats, aligned_space
from xlmss.solving.bundles import bundle
from xlmss.solving.lanes import WIDTH

Records = Any  # a structured array, whose fields kernels read as attributes

# Beyond this many SDs from the beds, and one block's patients more, a ward is surely full or surely not.
SURE_SDS = 5.0

_SMALLEST_FACTOR = 1e-9  # a move divides by a factor, and some are exactly zero
_NEGLIGIBLE = 1e-6  # bed-days that a harmonic has to matter by
_ALWAYS_KEPT = 12  # harmonics

PAIR = 2 * WIDTH  # two rows of lanes

_WARD = np.dtype([("start", "i8"), ("harmonics", "i8"), ("reach", "f8"), ("jump", "f8")])
_FLOW = np.dtype([("ward", "i8"), ("moments", "i8"), ("factors", "i8")])


@bundle
class Spectra(NamedTuple):
    """A row holds the seven days of a week and one lane of padding. A ward counts as one for each week.

    A flow's long rows go by days after surgery and repeat. Its record points at the row for surgery on day 0,
    and the row for any other day begins that many numbers earlier.
    """

    long_row: int
    wards: Records  # `start` is in `empty_spectrum`
    flows: Records  # those of one kind of block follow each other
    weights: Floats  # by ward, a row
    empty_moments: Floats  # by ward, a row of mean patients minus beds and a row of variances
    empty_spectrum: Floats  # by ward and harmonic, a real and an imaginary row
    amplitudes: Floats  # by ward and harmonic
    moments: Floats  # by flow, a long row of means and one of variances
    factors: Floats  # by flow and harmonic, a real and an imaginary long row


class Repeated(NamedTuple):
    """What some blocks send to one ward in all of their weeks."""

    flow: Flow
    days: tuple[int, ...]  # from a block's first list in the cycle to each of its lists
    blocks: int


class _Shelf:
    """Arrays that are laid end to end."""

    def __init__(self) -> None:
        self._arrays, self._size = [np.zeros(0)], 0

    def add(self, numbers: Any) -> int:
        start = self._size
        self._arrays.append(np.ravel(numbers))
        self._size += self._arrays[-1].size
        return start

    def joined(self) -> Floats:
        return np.concatenate(self._arrays, out=aligned_space((self._size,), np.dtype(float)))


def spectra(problem: MasterProblem, flows: Sequence[Repeated]) -> Spectra:
    """Each flow gets a record for each week, in this order."""
    cycle, period, row = problem.cycle, problem.cycle.length, np.arange(WIDTH) % 7
    long_row = np.arange(WIDTH * (2 * cycle.weeks)) % period
    of_ward: dict[str, list[int]] = {}
    for index, each in enumerate(flows):
        of_ward.setdefault(each.flow.ward, []).append(index)
    wards: list[tuple[int, int, int, int]] = []
    records = np.zeros((len(flows), cycle.weeks), _FLOW)
    by_flow = _repeated(np.array([coefficients(each.flow, period) for each in flows]), flows, np.add)
    shelves = weights, empty_moments, empty_spectrum, amplitudes, moments, factors = [
        _Shelf() for _ in range(6)
    ]
    for name, own in of_ward.items():
        ward = problem.hospital.wards[name]
        beds = np.array([ward.beds[cycle.weekday(day)] for day in row.tolist()])
        reach, jump, angles, by_angle = _harmonics(problem, ward, [flows[i] for i in own], by_flow[own])
        empty = np.exp(ward.emergency_beds * np.expm1(1j * angles)[:, None] - 1j * np.outer(angles, beds))
        numbers: dict[tuple[Flow, tuple[int, ...]], int] = {}  # equal flows share their rows
        rows = np.array([numbers.setdefault(flows[index][:2], len(numbers)) for index in own])
        firsts, weeks = np.unique(rows, return_index=True)[1], np.arange(cycle.weeks)
        records["ward"][own] = len(wards) + weeks
        for column, shelf, by_day in (
            ("moments", moments, by_flow[own]),
            ("factors", factors, _pairs(by_angle)),
        ):
            long_rows = by_day[firsts].take(long_row, axis=-1)
            starts = shelf.add(long_rows) + long_rows[0].size * rows
            records[column][own] = starts[:, None] + period + 7 * weeks
        for _ in range(cycle.weeks):
            weights.add(ward.weight * (np.arange(WIDTH) < 7))
            empty_moments.add([ward.emergency_beds - beds, np.full(WIDTH, ward.emergency_beds)])
            amplitudes.add(_amplitudes(angles, reach))
            wards.append((empty_spectrum.add(_pairs(empty)), len(angles), reach, jump))
    return Spectra(
        len(long_row), np.array(wards, _WARD), records.ravel(), *(each.joined() for each in shelves)
    )


def _harmonics(
    problem: MasterProblem, ward: Ward, repeated: list[Repeated], moments: Floats
) -> tuple[int, int, Floats, Any]:
    """A ward's reach, the most patients of one block, its angles, and its factors by flow, angle and day."""
    period, open_days = problem.cycle.length, problem.hospital.open_weekdays
    flows, held = [each.flow for each in repeated], np.array([each.blocks for each in repeated])
    days = [day for day in range(period) if problem.cycle.weekday(day) in open_days] or [0]
    # From days after surgery to days of the cycle, for a block that is equally likely on each open day.
    spread = np.mean([np.roll(np.eye(period), day, axis=1) for day in days], axis=0)
    mean, variance = ward.emergency_beds + np.tensordot(held, moments, 1) @ spread
    most_variance = min(2 * variance.max(), ward.emergency_beds + held @ moments[:, 1].max(axis=1))
    jump = max(3, *(len(flow.patients) - 1 for flow in flows))
    reach = 2 * math.ceil(SURE_SDS * math.sqrt(max(most_variance, 0)) + jump)
    angles = np.pi * np.arange(1, reach, 2) / reach
    chances = [block_distributions(flow, period) for flow in flows]
    padded = np.zeros((len(flows), max(len(day) for days in chances for day in days), period))
    for index, by_day in enumerate(chances):
        for after, day in enumerate(by_day):
            padded[index, : len(day), after] = day
    factors = np.exp(1j * np.outer(angles, np.arange(padded.shape[1]))) @ padded
    factors = _repeated(factors, repeated, np.multiply)
    factors[np.abs(factors) < _SMALLEST_FACTOR] = _SMALLEST_FACTOR

    # The square root of a level schedule's product leaves room for days with half its variance.
    beds = np.array([ward.beds[problem.cycle.weekday(day)] for day in range(period)])
    in_doubt = np.abs(mean - beds) < 2 * (SURE_SDS * np.sqrt(np.abs(variance)) + jump)
    logs = np.tensordot(held, np.log(np.abs(factors) @ spread), 1)
    logs += ward.emergency_beds * (np.cos(angles) - 1)[:, None]
    sizes = np.exp(logs[:, in_doubt | (variance == variance.max())].max(axis=1) / 2)
    kept = (_amplitudes(angles, reach) * sizes > _NEGLIGIBLE) | (np.arange(len(angles)) < _ALWAYS_KEPT)
    return reach, jump, angles[kept], factors[:, kept]


def _repeated(once: Any, flows: Sequence[Repeated], combine: np.ufunc) -> Any:
    """By flow, the effect of all its lists from that of one. The last axis is the day. It changes `once`."""
    for own, each in zip(once, flows, strict=True):
        if each.days != (0,):
            own[...] = combine.reduce([np.roll(own, day, axis=-1) for day in each.days])
    return once


def _amplitudes(angles: Floats, reach: int) -> Floats:
    return np.asarray(0.5 / (reach * np.sin(angles / 2) ** 2))


def _pairs(by_angle_and_day: Any) -> Floats:
    return np.stack([by_angle_and_day.real, by_angle_and_day.imag], axis=-2)
