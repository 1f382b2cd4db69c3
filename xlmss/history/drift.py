"""Surgeons whose recent patients no longer fit their distributions."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from xlmss.history.period import Period
from xlmss.model.hospital import Hospital
from xlmss.model.schedule import Block, Schedule

STANDARD_ERRORS = 3.0  # so that chance alone flags about one surgeon in a hundred
LEAST_CHANGE = 0.1
LONG_STAY = 21  # days; longer stays count as this, or one patient would decide the test


@dataclass(frozen=True)
class Moments:
    mean: float = 0
    variance: float = 0


@dataclass(frozen=True)
class Profile:
    """A surgeon's average block."""

    patients: Moments
    by_ward: dict[str, Moments]
    stay: float
    capped_stay: Moments


@dataclass(frozen=True)
class Drift:
    surgeon: str
    blocks_checked: int
    before: Profile
    recent: Profile
    changes: tuple[str, ...]  # none if the surgeon has not drifted

    @property
    def bed_days_more(self) -> float:
        """For each block."""
        return self.recent.patients.mean * self.recent.stay - self.before.patients.mean * self.before.stay


def drifts(before: Hospital, recent: Hospital, blocks: Schedule, fit: Period, check: Period) -> list[Drift]:
    """Those who drifted come first."""
    owned: dict[str, list[Block]] = defaultdict(list)
    for block in blocks:
        if check.times_held(block):
            owned[block.surgeon].append(block)
    found = []
    for surgeon, own in owned.items():
        old, new = _profile(before, own, check), _profile(recent, own, check)
        held = [max(1, sum(map(period.times_held, own))) for period in (fit, check)]
        if old.by_ward or new.by_ward:
            found.append(Drift(surgeon, held[1], old, new, _changes(old, new, *held)))
    return sorted(found, key=lambda drift: (not drift.changes, -abs(drift.bed_days_more)))


def _profile(hospital: Hospital, blocks: list[Block], period: Period) -> Profile:
    held = sum(map(period.times_held, blocks))
    by_ward: dict[str, Moments] = defaultdict(Moments)
    stays: dict[int, float] = defaultdict(float)
    for block in blocks:
        weight = period.times_held(block) / held
        for flow in hospital.flows(block.surgeon, block.hours):
            sent, so_far = _moments(dict(enumerate(flow.patients))), by_ward[flow.ward]
            by_ward[flow.ward] = Moments(
                so_far.mean + weight * sent.mean, so_far.variance + weight * sent.variance
            )
            for stay in flow.stays:
                stays[stay.days] += weight * sent.mean * stay.probability
    mean = sum(ward.mean for ward in by_ward.values())
    # The wards are not independent: a cancelled block empties them all. Hence at least Poisson's variance.
    patients = Moments(mean, max(sum(ward.variance for ward in by_ward.values()), mean * (len(by_ward) > 1)))
    return Profile(patients, dict(by_ward), _moments(stays).mean, _moments(stays, LONG_STAY))


def _moments(weights: dict[int, float], cap: float = math.inf) -> Moments:
    if not weights:
        return Moments()
    values, chances = np.minimum(list(weights), cap), list(weights.values())
    mean = float(np.average(values, weights=chances))
    return Moments(mean, float(np.average((values - mean) ** 2, weights=chances)))


def _changes(old: Profile, new: Profile, held_before: int, held_since: int) -> tuple[str, ...]:
    changes = []
    size = max(old.patients.mean, new.patients.mean)
    if way := _differs(old.patients, new.patients, held_before, held_since, size):
        changes.append("more patients" if way > 0 else "fewer patients")
    else:
        for ward in {**old.by_ward, **new.by_ward}:
            sent = [profile.by_ward.get(ward, Moments()) for profile in (old, new)]
            if way := _differs(sent[0], sent[1], held_before, held_since, size):
                changes.append(f"{'more' if way > 0 else 'fewer'} patients to {ward}")
    before, since = held_before * old.patients.mean, held_since * new.patients.mean
    if way := _differs(old.capped_stay, new.capped_stay, before, since, old.capped_stay.mean):
        changes.append("longer stays" if way > 0 else "shorter stays")
    return tuple(changes)


def _differs(old: Moments, new: Moments, seen_before: float, seen_since: float, size: float) -> float:
    """The change, if it is too large both to ignore and to be chance. Otherwise 0."""
    if min(seen_before, seen_since) < 3:
        return 0
    change = new.mean - old.mean
    error = math.sqrt(max(old.variance, new.variance) * (1 / seen_before + 1 / seen_since))
    return change if abs(change) > max(STANDARD_ERRORS * error, LEAST_CHANGE * size) else 0
