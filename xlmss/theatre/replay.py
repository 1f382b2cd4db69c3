"""Running a loading or a week plan with random durations (Hans and others, section 5.5)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.arrays import Floats
from xlmss.solving.compiled import lean_kernel
from xlmss.solving.monitor import Monitor
from xlmss.solving.sampling import draw_durations
from xlmss.theatre.engine.clock import time_day
from xlmss.theatre.engine.planner import Entry, Planner
from xlmss.theatre.engine.state import State
from xlmss.theatre.measures import MEASURES
from xlmss.theatre.outcome import Outcome
from xlmss.theatre.use import ListUse

Times = NDArray[np.int64]  # a row for each replication, and a column for each case

_DRAWS = 10_000_000  # durations, where the number of replications is left open
_DRAWS_AT_ONCE = 500_000
_KEPT_FOR_PERCENTILES = 5_000_000
_LONGEST_CASE = 48 * 60
_MERE_ROUNDING = 4  # minutes by which a start is put back to make a round time


@dataclass(frozen=True, eq=False)
class ListReplay:
    """Means over the replications, in minutes. The last four are sums over the list's cases."""

    planned: ListUse
    late_finish: float  # nine days in ten are over by then
    finish: float
    risk: float
    limit_risk: float  # of passing Max overtime
    overtime: float
    unused: float
    bed_wait: float
    patients_waiting: float  # for a recovery bed
    start_delay: float
    other_waits: float  # of the room: for a surgeon, a resource or a planned time


@dataclass(frozen=True, eq=False)
class Replay:
    outcome: Outcome
    replications: int
    lists: Sequence[ListReplay]  # those in use
    overtime_margin: float  # half the 95% confidence interval of the total

    @property
    def overtime(self) -> float:
        return sum(each.overtime for each in self.lists)

    @property
    def mean_risk(self) -> float:
        return sum(each.risk for each in self.lists) / max(1, len(self.lists))

    @property
    def free(self) -> float:
        """Time left at the end of the lists, and all of the lists without a case."""
        empty = sum(each.capacity for each in self.outcome.lists if not each.visits)
        return sum(each.unused for each in self.lists) + empty

    @property
    def utilisation(self) -> float:
        """The share of the regular time of the lists in use that is worked."""
        capacity = sum(each.planned.capacity for each in self.lists)
        return 1 - sum(each.unused for each in self.lists) / capacity if capacity else 0.0


def usual_replications(cases: int) -> int:
    return max(1000, min(10_000, round(_DRAWS // max(1, cases), -3)))


def replay(outcome: Outcome, shape: str, replications: int, seed: int, monitor: Monitor) -> Replay:
    """With one seed, a case takes the same time in every plan, so plans differ by more than chance."""
    problem, used = outcome.problem, outcome.used
    if not used:
        return Replay(outcome, 0, (), 0.0)
    state = _as_run(outcome).state
    columns = [problem.numbers[visit.case.name] for each in used for visit in each.visits]
    firsts = np.cumsum([0, *(len(each.visits) for each in used)])[:-1]
    planned = np.array([visit.start for each in used for visit in each.visits])
    closes = np.array([each.held.opens + each.capacity for each in used])
    limits = closes + [each.held.max_overtime for each in used]
    between = np.array([each.work - sum(case.minutes for case in each.cases) for each in used])
    means, sds = [case.minutes for case in problem.cases], [case.sd or 0 for case in problem.cases]
    random, sums = np.random.default_rng(seed), np.zeros((9, len(used)))
    finishes, totals = [], list[float]()
    while len(totals) < replications and not (totals and monitor.stopped):
        monitor.report("Replaying the lists", len(totals) / replications)
        size = min(replications - len(totals), max(2, _DRAWS_AT_ONCE // len(means)))
        minutes = np.clip(np.rint(draw_durations(random, means, sds, shape, size)), 1, _LONGEST_CASE).astype(
            np.int64
        )
        starts, leaves = np.empty_like(minutes), np.empty_like(minutes)
        _run(state, minutes, starts, leaves, np.zeros(len(MEASURES)))
        starts, leaves = starts[:, columns], leaves[:, columns]
        finish, waits = np.maximum.reduceat(leaves, firsts, axis=1), leaves - starts - minutes[:, columns]
        overtime = np.maximum(finish - closes, 0)
        by_list = (finish, finish > closes, finish > limits, overtime, np.maximum(closes - finish, 0))
        by_case = (waits, waits > 0, np.maximum(starts - planned, 0))
        taken = np.add.reduceat(leaves - starts, firsts, axis=1) + between
        sums += [
            *(each.sum(axis=0) for each in by_list),
            *(np.add.reduceat(e.sum(axis=0), firsts) for e in by_case),
            np.maximum(finish - planned[firsts] - taken, 0).sum(axis=0),
        ]
        if len(totals) * len(used) < _KEPT_FOR_PERCENTILES:
            finishes.append(finish)
        totals += overtime.sum(axis=1).tolist()
    late = np.percentile(np.concatenate(finishes), 90, axis=0).tolist()
    lists = [
        ListReplay(*each[:2], *each[2])
        for each in zip(used, late, (sums / len(totals)).T.tolist(), strict=True)
    ]
    return Replay(outcome, len(totals), lists, 1.96 * float(np.std(totals, ddof=1)) / math.sqrt(len(totals)))


def _as_run(outcome: Outcome) -> Planner:
    """A case follows straight on from the one before, unless it is locked or planned after a real gap."""
    problem, theatre = outcome.problem, outcome.problem.theatre
    planner = Planner(problem, longest_list=max(len(each.visits) for each in outcome.used))
    gap = max(theatre.turnover, theatre.rest) + _MERE_ROUNDING
    for use in outcome.used:
        entries = [
            Entry(problem.numbers[use.visits[0].case.name], use.visits[0].start, use.visits[0].surgeon)
        ]
        for before, visit in pairwise(use.visits):
            pause = theatre.break_minutes if use.pause and before.leaves <= use.pause[0] < visit.start else 0
            is_held = visit.case.locked or visit.start > before.leaves + gap + pause
            entries.append(Entry(problem.numbers[visit.case.name], visit.start * is_held, visit.surgeon))
        planner.write(use.held.number, entries)
    return planner


@lean_kernel
def _run(state: State, minutes: Times, starts: Times, leaves: Times, no_prices: Floats) -> None:
    for replication in range(len(minutes)):
        for index in range(len(state.operations)):
            state.operations[index].minutes = minutes[replication, state.operations[index].case]
        for day in range(len(state.days)):
            time_day(state, day, True, state.day_measures[len(state.days)], no_prices, math.inf)
        for index in range(len(state.cases)):
            starts[replication, index] = state.cases[index].start
            leaves[replication, index] = state.cases[index].leaves
