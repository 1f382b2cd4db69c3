"""Proof that a waiting case cannot fit beside those ahead of it, by the lists' minutes alone."""

import bisect
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from xlmss.model.cases import Case
from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.compiled import lean_kernel
from xlmss.theatre.list_sets import ListSet, Mask, as_rows, linked, members
from xlmss.theatre.packing import sizes
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable, by_list
from xlmss.theatre.use import planned_overtime

_MOST_CASES, _MOST_NODES = 40, 200_000  # of one trial of all the ways
_ALL_NODES = 30_000_000
_MOST_PAIRS = 2_000_000  # of waiting and placed cases with different lists


def cannot_fit(problem: Problem, timetable: Timetable) -> set[str]:
    """The waiting cases for which there is proof, under no more overtime than the timetable has."""
    waiting: dict[ListSet, list[Case]] = defaultdict(list)
    for case in problem.left_out(timetable):
        if where := problem.allowed[problem.numbers[case.name]]:
            waiting[where].append(case)
    placed: dict[ListSet, list[Case]] = defaultdict(list)
    for visit in timetable:
        placed[problem.allowed[problem.numbers[visit.case.name]]].append(visit.case)
    if not waiting or len(waiting) * len(placed) > _MOST_PAIRS:
        return set()
    joined, overtime = linked(problem.allowed), defaultdict[ListSet, float](float)
    for held, visits in by_list(timetable).items():
        overtime[joined[held.number]] += planned_overtime(problem.theatre, visits)
    proved: set[str] = set()
    nodes = np.array([_ALL_NODES])
    for where, cases in waiting.items():
        confined = [case for other, some in placed.items() if not other & ~where for case in some]
        spare = overtime[joined[where.bit_length() - 1]]
        proved.update(_proved(problem, list(members(where)), cases, confined, spare, nodes))
    return proved


def _proved(
    problem: Problem,
    numbers: list[int],
    waiting: Sequence[Case],
    confined: Sequence[Case],
    spare: float,
    nodes: Wholes,
) -> Iterator[str]:
    theatre, lists = problem.theatre, [problem.lists[number] for number in numbers]
    regular = np.array([theatre.capacity(held) + theatre.turnover for held in lists], float)
    most = np.array([held.max_overtime for held in lists], float)
    cases = [*sorted(confined, key=lambda case: _turn(problem, case)), *waiting]
    turns = [_turn(problem, case) for case in cases[: len(confined)]]
    booked = np.array([problem.policy.is_booked(case) for case in cases])
    minutes = np.array([case.minutes + theatre.turnover for case in cases], float)
    variance = np.array([(case.sd or 0) ** 2 for case in cases], float)
    for index, case in enumerate(waiting, len(confined)):
        ahead = bisect.bisect_right(turns, _turn(problem, case))
        chosen = np.array([*range(ahead), index])
        if problem.bars_overtime(case):
            extra, budget, spread = np.full(len(lists), spare), spare, variance[chosen]
        else:  # booked cases alone may also give up their slack and emergency time
            extra, budget = most + theatre.emergency * booked[chosen].any(), math.inf
            spread = variance[chosen] * ~booked[chosen]
        needed = sizes(minutes[chosen], spread, float((regular + extra).max()), theatre.slack_factor).sum()
        if needed > regular.sum() + min(budget, extra.sum()) + 1e-6:
            yield case.name
        elif len(chosen) <= _MOST_CASES and nodes[0] > 0:
            order = np.argsort(-minutes[chosen], kind="stable")
            allowed = as_rows(
                [problem.allowed[problem.numbers[cases[n].name]] for n in chosen[order]], numbers
            )
            barred = np.array([problem.bars_overtime(cases[n]) for n in chosen[order]])
            given = (minutes[chosen][order], spread[order], barred, allowed, regular, extra)
            work, variances, bars = np.zeros((3, len(lists)))
            scratch = (np.full(len(chosen), -1, np.int64), work, variances, bars)
            if _has_no_packing(*given, float(budget), float(theatre.slack_factor), nodes, *scratch):
                yield case.name


def _turn(problem: Problem, case: Case) -> tuple[int, ...]:
    """As in `aims`. Where only the number of cases counts, all that have a place are ahead."""
    if case.locked or problem.is_optional(case):
        return (0,) if case.locked else (2, problem.turns[case.name])
    overdue, kept = problem.is_overdue(case), problem.policy.is_kept(case)
    claim = 3 if not problem.is_due(case) else 0 if kept else 1 if overdue else 2
    return 1, problem.urgency(case), claim, problem.turns[case.name] * (claim == 1)


@lean_kernel
def _has_no_packing(
    minutes: Floats,
    variance: Floats,
    barred: Mask,
    allowed: Mask,
    regular: Floats,
    extra: Floats,
    budget: float,
    factor: float,
    nodes: Wholes,
    on: Wholes,
    work: Floats,
    spread: Floats,
    bars: Floats,
) -> bool:
    """Depth first, through every way. False also if it runs out of nodes. The last four are its scratch."""
    lists, case, stop = len(regular), 0, nodes[0] - _MOST_NODES
    while 0 <= case < len(minutes) and nodes[0] > stop:
        at = on[case]
        if at >= 0:
            work[at], spread[at], bars[at] = (
                work[at] - minutes[case],
                spread[at] - variance[case],
                bars[at] - barred[case],
            )
        on[case], overtime = -1, 0.0
        for each in range(lists if budget > 0 else 0):
            overtime += max(0.0, work[each] + factor * math.sqrt(max(0.0, spread[each])) - regular[each])
        for each in range(at + 1, lists):
            nodes[0] -= 1
            if not allowed[case, each] or work[each] + minutes[case] > regular[each] + extra[each] + 1e-6:
                continue  # as most do, before any square root
            was = max(0.0, work[each] + factor * math.sqrt(max(0.0, spread[each])) - regular[each])
            beyond = (
                work[each]
                + minutes[case]
                + factor * math.sqrt(max(0.0, spread[each] + variance[case]))
                - regular[each]
            )
            most = 0.0 if barred[case] or bars[each] else min(extra[each], budget - overtime + was)
            if beyond <= most + 1e-6:
                on[case] = each
                work[each], spread[each], bars[each] = (
                    work[each] + minutes[case],
                    spread[each] + variance[case],
                    bars[each] + barred[case],
                )
                break
        case += 1 if on[case] >= 0 else -1
    return case < 0
