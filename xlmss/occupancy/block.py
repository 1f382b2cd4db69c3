"""The beds that one repeating block fills on one ward.

Each repetition draws its own number of patients, and each patient is in bed at a given age with the same
chance. So one repetition gives a thinned count, and a day sees the sum of one for each age that falls on it.
Beliën and Demeulemeester's factor ⌈d/l⌉ in (3.5) and (3.28) counts long stays too often. This sum does not.
"""

import functools
import math
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from xlmss.model.hospital import Flow
from xlmss.solving.arrays import Floats

# Tails below this are dropped, which keeps the convolutions short and changes no printed digit.
NEGLIGIBLE = 1e-16

_REMEMBERED = 2**16  # more than the flows of the largest schedule, or none would be met again


@functools.lru_cache(maxsize=_REMEMBERED)
def presence(flow: Flow) -> tuple[NDArray[np.int64], Floats]:
    """The ages in days since surgery, and the chance that a patient is in bed at each. Both are shared."""
    first = min(stay.starts for stay in flow.stays)
    last = max(stay.starts + stay.days for stay in flow.stays)
    leaving: dict[int, list[float]] = {}  # by the first day, the chance of each last one
    for stay in flow.stays:
        if stay.days:
            if stay.starts not in leaving:
                leaving[stay.starts] = [0.0] * (last - stay.starts)
            leaving[stay.starts][stay.days - 1] += stay.probability
    chances = np.zeros(last - first)
    for starts, own in leaving.items():
        chances[starts - first :] += list(accumulate(reversed(own)))[::-1]
    return np.arange(first, last), np.minimum(chances, 1)


def coefficients(flow: Flow, period: int) -> tuple[Floats, Floats]:
    """The mean and the variance that a block held every `period` days adds, by days after surgery."""
    mean = sum(count * chance for count, chance in enumerate(flow.patients))
    variance = sum((count - mean) ** 2 * chance for count, chance in enumerate(flow.patients))
    ages, in_bed = presence(flow)
    days, means = ages % period, mean * in_bed
    variances = means * (1 - in_bed) + variance * in_bed**2
    return np.bincount(days, means, period).astype(float), np.bincount(days, variances, period).astype(float)


@functools.lru_cache(maxsize=_REMEMBERED)
def block_distributions(flow: Flow, period: int) -> tuple[Floats, ...]:
    """By days after surgery, the chance of each number of beds. The arrays are shared: do not change them."""
    ages, in_bed = presence(flow)
    nobody = np.ones(1)
    beds = [nobody] * period
    for age, thinned in zip(ages.tolist(), _thin(flow.patients, in_bed), strict=True):
        day = age % period
        beds[day] = thinned if beds[day] is nobody else summed(beds[day], thinned)
    return tuple(map(trimmed, beds))


def summed(one: Floats, other: Floats) -> Floats:
    """The distribution of the sum of two independent counts. On short ones, np.convolve is slower."""
    return np.correlate(one, other[::-1], "full")


def trimmed(chances: Floats) -> Floats:
    if chances[-1] > NEGLIGIBLE:
        return chances
    return chances[: (chances > NEGLIGIBLE).nonzero()[0][-1] + 1]


def _thin(patients: tuple[float, ...], in_bed: Floats) -> Floats:
    """For each chance q of being in bed, the distribution of the patients who are.

    That k are in bed and m have left has the chance P(k + m) · C(k + m, k) · q^k · (1 - q)^m.
    """
    counts, totals, ways = _splits(len(patients))
    stay = in_bed[:, None]
    return np.asarray((1 - stay) ** counts @ (np.array(patients)[totals] * ways) * stay**counts)


@functools.cache
def _splits(size: int) -> tuple[Floats, NDArray[np.int64], Floats]:
    """The counts below `size`, each two of them added, and the ways to split so a sum below `size`."""
    totals = np.add.outer(np.arange(size), np.arange(size))
    ways = [[math.comb(k + m, k) if k + m < size else 0 for k in range(size)] for m in range(size)]
    return np.arange(size, dtype=float), np.minimum(totals, size - 1), np.array(ways, float)
