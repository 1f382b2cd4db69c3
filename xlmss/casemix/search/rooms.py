"""From counts of sessions and cases to a plan with named rooms."""

from collections.abc import Mapping

import numpy as np

from xlmss.casemix.problem import CaseMixProblem, OpenSession, Period, Plan
from xlmss.model.cases import CaseGroup


def name_rooms(
    problem: CaseMixProblem,
    sessions: Mapping[tuple[CaseGroup, Period], int],
    cases: Mapping[tuple[CaseGroup, int], int],
) -> Plan:
    """The largest groups choose first, and each keeps to the rooms that it has already."""
    rooms = list(dict.fromkeys(session.room for session in problem.sessions))
    named = {(session.period, session.room): session for session in problem.sessions}
    free = {period: np.array([(period, room) in named for room in rooms]) for period in problem.periods}
    plan = []
    for group in sorted(problem.groups, key=lambda group: -group.cases_per_week * group.minutes_per_case):
        held = [period for period in problem.periods for _ in range(sessions[group, period])]
        appeal = sum((free[period] for period in set(held)), np.zeros(len(rooms)))
        for day in problem.days:
            for period, number in _dealt(group, [p for p in held if p.day == day], cases[group, day]):
                room = int((appeal * free[period]).argmax())
                free[period][room] = False
                appeal[room] += len(free)  # more than being free in every period
                plan.append(OpenSession(named[period, rooms[room]], group, number))
    return tuple(plan)


def _dealt(group: CaseGroup, periods: list[Period], cases: int) -> list[tuple[Period, int]]:
    """A day's cases over as few of its sessions as hold them, each about equally full."""
    needed: list[Period] = []
    for period in sorted(periods, key=lambda period: -period.minutes):
        if sum(each.holds(group) for each in needed) < cases:
            needed.append(period)
    numbers = [0] * len(needed)
    for _ in range(cases):
        numbers[min(range(len(needed)), key=lambda n: numbers[n] / needed[n].holds(group))] += 1
    return list(zip(needed, numbers, strict=True))
