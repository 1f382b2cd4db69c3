"""The beds that one repeating block fills on one ward.

Each repetition draws its own number of patients, and each patient is in bed at a given age with the same
chance. So one repetition gives a thinned count, and a day sees the sum of one for each age that falls on it.
Beliën and Demeulemeester's factor ⌈d/l⌉ in (3.5) and (3.28) counts long stays too often. This sum does not.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from xlmss.model.hospital import Flow
from xlmss.solving.arrays import Floats

# Tails below this are dropped, which keeps the convolutions short and changes no printed digit.
NEGLIGIBLE = 1e-16


def presence(flow: Flow) -> tuple[NDArray[np.int64], Floats]:
    """The ages in days since surgery, and the chance that a patient is in bed at each."""
    first = min(stay.starts for stay in flow.stays)
    chances = np.zeros(max(stay.starts + stay.days for stay in flow.stays) - first)
    for stay in flow.stays:
        chances[stay.starts - first : stay.starts - first + stay.days] += stay.probability
    return first + np.arange(len(chances)), np.minimum(chances, 1)


def coefficients(flow: Flow, period: int) -> tuple[Floats, Floats]:
    """The mean and the variance that a block held every `period` days adds, by days after surgery."""
    counts, chances = np.arange(len(flow.patients)), np.array(flow.patients)
    mean = chances @ counts
    variance = chances @ (counts - mean) ** 2
    ages, in_bed = presence(flow)
    days, means = ages % period, mean * in_bed
    variances = means * (1 - in_bed) + variance * in_bed**2
    return np.bincount(days, means, period).astype(float), np.bincount(days, variances, period).astype(float)


@functools.lru_cache(maxsize=2**16)  # more than the flows of the largest schedule, or none would be met again
def block_distributions(flow: Flow, period: int) -> tuple[Floats, ...]:
    """By days after surgery, the chance of each number of beds. The arrays are shared: do not change them."""
    ages, in_bed = presence(flow)
    nobody = np.ones(1)
    beds = [nobody] * period
    for age, thinned in zip(ages.tolist(), _thin(flow.patients, in_bed), strict=True):
        day = age % period
        beds[day] = thinned if beds[day] is nobody else np.convolve(beds[day], thinned)
    return tuple(trimmed(day) for day in beds)


def trimmed(chances: Floats) -> Floats:
    if chances[-1] > NEGLIGIBLE:
        return chances
    return chances[: (chances > NEGLIGIBLE).nonzero()[0][-1] + 1]


def _thin(patients: tuple[float, ...], in_bed: Floats) -> Floats:
    """For each chance q of being in bed, the distribution of the patients who are.

    Its generating function is that of the patients at 1 - q + qz, expanded here by Horner's rule.
    """
    stay = in_bed[:, None]
    thinned = np.zeros((len(in_bed), len(patients)))
    for chance in reversed(patients):
        shifted = thinned[:, :-1] * stay
        thinned *= 1 - stay
        thinned[:, 1:] += shifted
        thinned[:, 0] += chance
    return thinned
