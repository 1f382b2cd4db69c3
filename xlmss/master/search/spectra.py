"""Ward occupancy in the form that the kernels work on: moments, and characteristic functions.

With x the patients minus the beds, the shortage is (x + |x|) / 2. As far as a `reach` R either side of zero,
|x| is a triangle wave, R/2 - Σ cos(θx) / (R sin²(θ/2)) over the odd harmonics θ = π/R, 3π/R, ... below π. So
the expected shortage is linear in the characteristic function E[exp(iθx)], which is a product with one factor
for each block. A ward of any size needs only a few dozen harmonics, since the product dies away with θ·SD.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlmss.master.problem import MasterProblem
from xlmss.model.hospital import Flow, Ward
from xlmss.occupancy.block import Floats, block_distributions, coefficients
from xlmss.solving.lanes import WIDTH

Records = Any  # a structured array, whose fields kernels read as attributes

# Beyond this many SDs from the beds, and one block's patients more, a ward is surely full or surely not.
SURE_SDS = 5.0

_SMALLEST_FACTOR = 1e-9  # a move divides by a factor, and some are exactly zero
_NEGLIGIBLE = 1e-6  # bed-days that a harmonic has to matter by
_ALWAYS_KEPT = 12  # harmonics

_WARD = np.dtype(
    [(name, "i8") for name in ("start", "first", "harmonics")] + [("reach", "f8"), ("jump", "f8")]
)
_FLOW = np.dtype([(name, "i8") for name in ("ward", "start")])


class Spectra(NamedTuple):
    """A row is `width` numbers, one for each day of the cycle and then padding.

    A flow's rows go by days after surgery and are twice as long, repeating, so that a slice turns them.
    """

    period: int
    width: int
    wards: Records  # `start` is in `empty_spectrum`, and `first` in `amplitudes`
    flows: Records  # `start` is in `factors`
    weights: Floats  # by ward, a row
    empty_moments: Floats  # by ward, a row of mean patients minus beds and a row of variances
    empty_spectrum: Floats  # by ward and harmonic, a real and an imaginary row
    amplitudes: Floats  # by ward and harmonic
    moments: Floats  # by flow, a row of means and a row of variances
    factors: Floats  # by flow and harmonic, a real and an imaginary row


def spectra(problem: MasterProblem, flows: Sequence[Flow], times_held: Sequence[int]) -> Spectra:
    """For flows to wards that count, each of which is held so many times in a cycle."""
    period, width = problem.cycle.length, WIDTH * problem.cycle.weeks
    row, double_row = np.arange(width) % period, np.arange(2 * width) % period
    of_ward: dict[str, list[int]] = {}
    for index, flow in enumerate(flows):
        of_ward.setdefault(flow.ward, []).append(index)
    wards, flow_records = np.zeros(len(of_ward), _WARD), np.zeros(len(flows), _FLOW)
    moments = np.array([coefficients(flow, period) for flow in flows]).reshape(-1, 2, period)
    parts: dict[str, list[Any]] = {name: [] for name in Spectra._fields}
    sizes: Counter[str] = Counter()

    def add(name: str, numbers: Any) -> int:
        parts[name].append(np.ravel(numbers))
        sizes[name] += parts[name][-1].size
        return sizes[name] - int(parts[name][-1].size)

    for number, (name, own) in enumerate(of_ward.items()):
        ward, held = problem.hospital.wards[name], np.array([times_held[index] for index in own])
        beds = np.array([ward.beds[problem.cycle.weekday(day)] for day in range(period)])
        reach, jump, angles, factors = _harmonics(problem, ward, [flows[i] for i in own], held, moments[own])
        empty = np.exp(ward.emergency_beds * np.expm1(1j * angles)[:, None] - 1j * np.outer(angles, beds))
        add("weights", ward.weight * (np.arange(width) < period))
        add("empty_moments", [ward.emergency_beds - beds[row], np.full(width, ward.emergency_beds)])
        first = add("amplitudes", _amplitudes(angles, reach))
        wards[number] = add("empty_spectrum", _rows(empty, row)), first, len(angles), reach, jump
        for index, factor in zip(own, factors, strict=True):
            flow_records[index] = number, add("factors", _rows(factor, double_row))
    add("moments", moments[:, :, double_row])
    tables = (np.concatenate([np.zeros(0), *parts[name]]) for name in Spectra._fields[4:])
    return Spectra(period, width, wards, flow_records, *tables)


def _harmonics(
    problem: MasterProblem, ward: Ward, flows: list[Flow], held: Any, moments: Floats
) -> tuple[int, int, Floats, Any]:
    """A ward's reach, the most patients of one block, its angles, and its factors by flow, angle and day."""
    period, open_days = problem.cycle.length, problem.hospital.open_weekdays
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
    factors[np.abs(factors) < _SMALLEST_FACTOR] = _SMALLEST_FACTOR

    # The square root of a level schedule's product leaves room for days with half its variance.
    beds = np.array([ward.beds[problem.cycle.weekday(day)] for day in range(period)])
    in_doubt = np.abs(mean - beds) < 2 * (SURE_SDS * np.sqrt(np.abs(variance)) + jump)
    logs = np.tensordot(held, np.log(np.abs(factors) @ spread), 1)
    logs += ward.emergency_beds * (np.cos(angles) - 1)[:, None]
    sizes = np.exp(logs[:, in_doubt | (variance == variance.max())].max(axis=1) / 2)
    kept = (_amplitudes(angles, reach) * sizes > _NEGLIGIBLE) | (np.arange(len(angles)) < _ALWAYS_KEPT)
    return reach, jump, angles[kept], factors[:, kept]


def _amplitudes(angles: Floats, reach: int) -> Floats:
    return np.asarray(0.5 / (reach * np.sin(angles / 2) ** 2))


def _rows(by_angle_and_day: Any, days: Any) -> Floats:
    return np.stack([by_angle_and_day.real[:, days], by_angle_and_day.imag[:, days]], axis=1)
