"""The default method: count each group's sessions in each period, and name the rooms afterwards.

Rooms that are open at the same times are interchangeable, so counting loses no plan.
"""

import math
from collections import Counter

from xlmss.casemix.model import minimise_peaks, most_sessions, require_rules
from xlmss.casemix.problem import CaseMixProblem, OpenSession, Period, Plan
from xlmss.model.cases import CaseGroup
from xlmss.solving.budget import Budget
from xlmss.solving.mip import Mip, Variable, total
from xlmss.solving.outcome import Outcome

_NODES, _TIDYING_NODES = 10_000, 200


class CountingModel:
    """The rules, with nothing to minimise yet."""

    def __init__(self, problem: CaseMixProblem) -> None:
        self.mip = mip = Mip()
        self.sessions: dict[tuple[CaseGroup, Period], Variable] = {}
        self.cases: dict[tuple[CaseGroup, Period], Variable] = {}
        for period, rooms in problem.periods.items():
            for group in problem.groups:
                most, fit = most_sessions(problem, group, period), period.holds(group)
                self.sessions[group, period] = mip.integer(0, most)
                self.cases[group, period] = mip.integer(0, min(group.cases_per_week, most * fit))
                mip.require(self.cases[group, period] <= fit * self.sessions[group, period])
            mip.require(total(self.sessions[group, period] for group in problem.groups) <= len(rooms))
        for group in problem.groups:
            # Implied, but only for whole numbers, so it tightens the bound.
            own = total(self.sessions[group, period] for period in problem.periods)
            mip.require(own >= fewest_sessions(problem, group))
        require_rules(mip, problem, self.sessions, self.cases)


def fewest_sessions(problem: CaseMixProblem, group: CaseGroup) -> int:
    fit = max((period.holds(group) for period in problem.periods), default=0)
    return math.ceil(group.cases_per_week / max(fit, 1))


def count_sessions(problem: CaseMixProblem, budget: Budget, seed: int) -> tuple[Outcome, Plan]:
    model = CountingModel(problem)
    mip = model.mip
    peaks = minimise_peaks(mip, problem, model.sessions, model.cases)
    outcome = mip.solve(budget, nodes=_NODES, seed=seed)
    if not outcome.found:
        return outcome, ()
    if not budget.spent:
        # Among plans that are as good: a peak that has no weight is still kept low, then few sessions open.
        for peak, weight in ((peaks.beds, problem.bed_weight), (peaks.nurses, 1 - problem.bed_weight)):
            if weight:
                mip.require(peak <= mip.value(peak) + 1e-6)
        start = {each: mip.whole(each) for each in (*model.sessions.values(), *model.cases.values())}
        mip.minimise(len(problem.sessions) * (peaks.beds + peaks.nurses) + total(model.sessions.values()))
        mip.solve(budget.share(0.25), start=start, nodes=_TIDYING_NODES, seed=seed)
    return outcome, _name_rooms(problem, {key: mip.whole(cases) for key, cases in model.cases.items()})


def _name_rooms(problem: CaseMixProblem, cases: dict[tuple[CaseGroup, Period], int]) -> Plan:
    """Each group keeps to rooms that it has already, and its cases are dealt out evenly."""
    free = {period: list(sessions) for period, sessions in problem.periods.items()}
    plan: list[OpenSession] = []
    for group in sorted(problem.groups, key=lambda group: -fewest_sessions(problem, group)):
        periods = [period for period in problem.periods if cases[group, period]]
        available = Counter(session.room for period in periods for session in free[period])
        used: Counter[str] = Counter()
        for period in periods:
            needed = math.ceil(cases[group, period] / period.holds(group))
            each, extra = divmod(cases[group, period], needed)
            free[period].sort(key=lambda session: (-used[session.room], -available[session.room]))
            taken, free[period] = free[period][:needed], free[period][needed:]
            used.update(session.room for session in taken)
            plan += [OpenSession(session, group, each + (n < extra)) for n, session in enumerate(taken)]
    return tuple(plan)
