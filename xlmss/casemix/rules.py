"""The rules of a case-mix plan, in plain loops. Every method's answer passes through here."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from xlmss.casemix.problem import CaseMixProblem, OpenSession, Period, Plan
from xlmss.model.calendar import WEEKDAYS
from xlmss.model.cases import CaseGroup
from xlmss.model.words import count


def broken_rules(problem: CaseMixProblem, plan: Plan) -> tuple[str, ...]:
    own = defaultdict(list)
    for each in plan:
        own[each.group].append(each)
    faults = (fault for group in problem.groups for fault in _group_faults(group, tuple(own[group])))
    return tuple(dict.fromkeys([*_session_faults(problem, plan), *faults]))


def running_at_starts(plan: Plan) -> dict[Period, list[OpenSession]]:
    """The sessions under way when each period starts, its own included. Every peak falls on such a moment."""
    periods = dict.fromkeys(each.session.period for each in plan)
    return {at: [each for each in plan if each.session.period.is_running_at_start_of(at)] for at in periods}


def _session_faults(problem: CaseMixProblem, plan: Plan) -> Iterator[str]:
    uses, running = Counter(each.session for each in plan), running_at_starts(plan)
    for each in plan:
        session, day = each.session, WEEKDAYS[each.session.period.day]
        place = f"Session {session.number} of {session.room} on {day}"
        if uses[session] > 1:
            yield f"{place} is given more than once."
        if (each.group.name, session.period) in problem.off:
            yield f"{place} goes to {each.group.name}, whose surgeons are off then."
        if each.cases > (most := session.period.holds(each.group)):
            yield f"{place} has {count(each.cases, 'case')} of {each.group.name}, and time for {most}."
        if problem.parallel_sessions is not None and len(running[session.period]) > problem.parallel_sessions:
            yield f"{day} has more than {count(problem.parallel_sessions, 'session')} at once."


def _group_faults(group: CaseGroup, own: Plan) -> Iterator[str]:
    cases, days = sum(each.cases for each in own), {each.session.period.day for each in own}
    if cases != group.cases_per_week:
        yield f"{group.name} has {count(cases, 'case')} instead of {group.cases_per_week}."
    if group.max_days is not None and len(days) > group.max_days:
        yield f"{group.name} works on {count(len(days), 'day')}, and Max days is {group.max_days}."
    for period, running in running_at_starts(own).items():
        if group.teams is not None and len(running) > group.teams:
            day = WEEKDAYS[period.day]
            yield f"{group.name} has more sessions at once on {day} than its {count(group.teams, 'team')}."
