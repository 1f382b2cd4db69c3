"""The hours that a queue needs, and the best length of a block."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from xlmss.capacity.problem import WEEKS_JUDGED, CapacityProblem
from xlmss.capacity.projection import Futures
from xlmss.capacity.supply import Supply
from xlmss.model.demand import Workloads

ON_TIME = 0.8  # the share of the futures in which the targets have to be met
_STEP = 0.5  # hours
_MOST_BLOCKS = 2**10  # a week, beyond which no hours are said to be enough


@dataclass(frozen=True)
class Needs:
    """Block hours a week. None where no number of such blocks would do."""

    steady: float | None
    on_time: float | None  # nobody is past their deadline on the target date
    sustainable: float | None  # the queue is down to its target size by then


@dataclass(frozen=True)
class BlockLength:
    surgeon: str
    day: int
    days: int  # in the log
    workload: float  # their mean, in hours
    hours: float  # now, on a day that the surgeon has a block
    best: float
    saving: float  # hours a day, idle and weighted overtime together


def target_queue(demand: float, target_weeks: float) -> float:
    """NHS-R's rule: if the mean wait is a quarter of the target, 98% of exponential waits are within it."""
    return demand * target_weeks / 4


def relief_capacity(demand: float, queue: float, target_weeks: float, weeks: float) -> float:
    """NHS-R's capacity a week, to bring a queue down to its target size in so many weeks."""
    return demand + max(0, queue - target_queue(demand, target_weeks)) / weeks


def needs(problem: CapacityProblem, surgeon: str, futures: Futures, hours: float, supply: Supply) -> Needs:
    """More hours are taken to deliver as the surgeon's `hours` do now, or else as a usual block would."""
    queue, weeks = problem.queues[surgeon], problem.weeks_to_target
    if not queue.has_patients:
        return Needs(0, 0, 0)
    if not (hours and supply.minutes[: min(weeks, WEEKS_JUDGED)].any()):
        hours, supply = problem.usual_list(surgeon)
    if not (delivers := problem.delivered(surgeon, supply) / hours):
        return Needs(None, None, None)

    def enough(steps: int) -> bool:
        late = futures.under(supply.times(steps * _STEP / hours), weeks).late[-1]
        return bool((late < 0.5).mean() >= ON_TIME)

    steady = queue.added / delivers
    sustainable = relief_capacity(queue.added, queue.hours, queue.target_weeks, weeks) / delivers
    too_few = math.ceil(steady / _STEP) - 1
    gap = 1
    while not enough(too_few + gap):
        too_few, gap = too_few + gap, 2 * gap
        if gap * _STEP > _MOST_BLOCKS * problem.hospital.usual_hours:
            return Needs(steady, None, sustainable)
    while gap := gap // 2:
        too_few += 0 if enough(too_few + gap) else gap
    return Needs(steady, (too_few + 1) * _STEP, sustainable)


def inefficiency(hours: float, workloads: Mapping[float, int], overtime_cost: float) -> float:
    """Dexter's cost of allocating these hours: those left idle, and those overrun at their higher price."""
    return sum(
        times * (max(0, hours - work) + overtime_cost * max(0, work - hours))
        for work, times in workloads.items()
    )


def block_lengths(problem: CapacityProblem, workloads: Workloads, overtime_cost: float) -> list[BlockLength]:
    """In half hours. Of lengths that are as good, the nearest to today's wins."""
    found, rota, of_day = [], problem.theatre.rota, defaultdict(list)
    for block in problem.current:
        of_day[block.surgeon, block.day].append(block)
    for (surgeon, day), own in workloads.items():
        blocks = of_day[surgeon, day]
        dates = (date for date in problem.theatre.dates if date.weekday() == day)
        held = list(filter(None, (sum(b.hours for b in blocks if b.held_on(d, rota.cycle)) for d in dates)))
        hours, days = sum(held) / max(1, len(held)), sum(own.values())
        lengths = [hours, *(_STEP * steps for steps in range(math.ceil(max(own) / _STEP) + 1))]
        costs = {each: round(inefficiency(each, own, overtime_cost) / days, 9) for each in lengths}
        best = min((cost, abs(each - hours), each) for each, cost in costs.items())[2]
        mean = sum(work * times for work, times in own.items()) / days
        found.append(BlockLength(surgeon, day, days, mean, hours, best, costs[hours] - costs[best]))
    return found
