"""The daily figures that the papers level. Each is linear in the number of blocks held on each day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from xlmss.master.problem import MasterProblem
from xlmss.model.hospital import Ward
from xlmss.model.schedule import Block, Schedule
from xlmss.model.settings.master_methods import MethodSettings
from xlmss.occupancy.block import coefficients
from xlmss.solving.arrays import Floats

# Blocks of one surgeon and length send the same patients.
Source = tuple[str, float]


class Measure(Enum):
    MEAN = auto()
    BLEND = auto()  # of mean and variance, in one figure
    PERCENTILE = auto()
    BOTH = auto()  # mean and variance, each a figure of its own


@dataclass(frozen=True)
class Profile:
    """One figure of one ward, over the days of the cycle."""

    weight: float
    base: Floats  # by day, without any block
    adds: Mapping[Source, Floats]  # by days after surgery
    average: float  # over the days, which is the same for every schedule

    def of(self, problem: MasterProblem, blocks: Iterable[Block]) -> Floats:
        figures = self.base.copy()
        for block in blocks:
            if (adds := self.adds.get((block.surgeon, block.hours))) is not None:
                for day in block.cycle_days(problem.cycle):
                    figures += np.roll(adds, day)
        return figures


class BySource:
    """Finds the few blocks that reach a ward without going through all of them."""

    def __init__(self, blocks: Schedule) -> None:
        self._blocks = blocks
        self._numbers: dict[Source, list[int]] = defaultdict(list)
        for number, block in enumerate(blocks):
            self._numbers[block.surgeon, block.hours].append(number)

    def of(self, sources: Iterable[Source]) -> list[Block]:
        return [self._blocks[n] for n in sorted(n for source in sources for n in self._numbers[source])]


def profiles(problem: MasterProblem, measure: Measure, settings: MethodSettings) -> list[Profile]:
    """Wards that have no weight or no patients are left out."""
    moments, blocks = moments_by_ward(problem), BySource(problem.current)
    found = [
        profile
        for name, added in moments.items()
        for profile in _of_ward(
            problem, problem.hospital.wards[name], added, blocks.of(added), measure, settings
        )
    ]
    return [profile for profile in found if profile.weight and any(map(np.any, profile.adds.values()))]


def moments_by_ward(problem: MasterProblem) -> dict[str, dict[Source, tuple[Floats, Floats]]]:
    """The mean and the variance that one block adds, by days after surgery."""
    moments: dict[str, dict[Source, tuple[Floats, Floats]]] = {name: {} for name in problem.hospital.wards}
    for source in dict.fromkeys((block.surgeon, block.hours) for block in problem.current):
        for flow in problem.hospital.flows(*source):
            moments[flow.ward][source] = coefficients(flow, problem.cycle.length)
    return moments


def closed_beds(problem: MasterProblem, ward: Ward) -> Floats:
    """By day of the cycle. The papers assume constant beds, so a bed that is closed counts as a full one."""
    beds = np.array([ward.beds[problem.cycle.weekday(day)] for day in range(problem.cycle.length)], float)
    return np.asarray(beds.max() - beds)


def _of_ward(
    problem: MasterProblem,
    ward: Ward,
    moments: Mapping[Source, tuple[Floats, Floats]],
    blocks: list[Block],
    measure: Measure,
    settings: MethodSettings,
) -> list[Profile]:
    def profile(weight: float, figure: Callable[[Floats, Floats], Floats]) -> Profile:
        emergencies = np.full(problem.cycle.length, float(ward.emergency_beds))
        base = figure(emergencies + closed_beds(problem, ward), emergencies)
        adds = {source: figure(*added) for source, added in moments.items()}
        held = (
            adds[row.surgeon, row.hours].sum() * len(problem.cycle.weeks_held(row.weeks)) for row in blocks
        )
        return Profile(weight, base, adds, float(base.sum() + sum(held)) / problem.cycle.length)

    variance_weight = ward.weight if ward.variance_weight is None else ward.variance_weight
    if measure is Measure.BLEND:  # the report's (3.34)
        of_mean = (1 - settings.variance_share) * ward.weight
        of_variance = settings.variance_share * variance_weight
        return [profile(1, lambda mean, variance: of_mean * mean + of_variance * variance)]
    if measure is Measure.PERCENTILE:  # the report's (3.38)
        sds = settings.percentile_sds
        return [profile(ward.weight, lambda mean, variance: mean + sds * np.sqrt(variance))]
    found = [profile(ward.weight, lambda mean, _: mean)]
    if measure is Measure.BOTH:  # the case study's (1) and (12)
        found.append(profile(variance_weight, lambda _, variance: variance))
    return found
