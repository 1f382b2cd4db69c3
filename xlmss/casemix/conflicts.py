"""Why a case mix does not fit, in terms of the cells that a manager could change."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xlmss.casemix.problem import CaseMixProblem
from xlmss.casemix.search.counting import fewest_sessions, proved_impossible
from xlmss.model.cases import CaseGroup
from xlmss.model.words import count, listing
from xlmss.solving.budget import Budget


def plain_conflicts(problem: CaseMixProblem) -> list[str]:
    """Those that arithmetic shows."""
    if not problem.sessions:
        return ["No room is open on any day. Enter each room's hours on Rooms."]
    found = [conflict for group in problem.groups if (conflict := _on_its_own(problem, group))]
    needed = sum(fewest_sessions(problem, group) for group in problem.groups)
    if not found and needed > len(problem.sessions):
        found.append(
            f"The cases need at least {count(needed, 'session')} a week, and the rooms have "
            f"{len(problem.sessions):,}. Add hours on Rooms, or lower Cases per week."
        )
    return found


def smallest_conflict(problem: CaseMixProblem, budget: Budget) -> list[str]:
    """Of a problem proved impossible: drop each group and limit in turn, unless the rest then fits."""

    def still_impossible(easier: CaseMixProblem) -> bool:
        return not budget.spent and proved_impossible(easier, budget)

    unlimited = tuple(replace(group, teams=None, max_days=None) for group in problem.groups)
    if still_impossible(replace(problem, groups=unlimited, parallel_sessions=None, off=frozenset())):
        hours = sum(group.cases_per_week * group.minutes_per_case for group in problem.groups) / 60
        return [
            f"The cases take {hours:,.1f} hours a week, and whole cases leave gaps in a session.",
            _rooms(problem),
        ]
    if still_impossible(easier := replace(problem, parallel_sessions=None)):
        problem = easier
    for name in [group.name for group in problem.groups]:
        easier = replace(problem, off=frozenset(each for each in problem.off if each[0] != name))
        if easier != problem and still_impossible(easier):
            problem = easier
        for change in ({"cases_per_week": 0}, {"teams": None}, {"max_days": None}):
            groups = (_changed(group, change) if group.name == name else group for group in problem.groups)
            easier = replace(problem, groups=tuple(group for group in groups if group.cases_per_week))
            if easier != problem and still_impossible(easier):
                problem = easier
    return list(_describe(problem))


def _changed(group: CaseGroup, change: dict[str, Any]) -> CaseGroup:
    return replace(group, **change)


def _on_its_own(problem: CaseMixProblem, group: CaseGroup) -> str:
    if group.cases_per_week and not any(period.holds(group) for period in problem.periods):
        longest = max(period.minutes for period in problem.periods)
        return (
            f"A case of {group.name} takes {group.minutes_per_case:g} minutes, and the longest session has "
            f"{longest:g}. Lengthen the hours on Rooms, or use fewer Sessions per day."
        )
    most = _most_cases(problem, group)
    if most >= group.cases_per_week:
        return ""
    limits = _limits(problem, group)
    return (
        f"{group.name} has {count(group.cases_per_week, 'case')} a week, but at most {most:,} fit"
        f"{f' with {limits}' if limits else ' in the rooms'}. "
        f"{'Raise these limits' if limits else 'Add hours on Rooms'}, or lower its Cases per week."
    )


def _most_cases(problem: CaseMixProblem, group: CaseGroup) -> int:
    """An upper limit: its best days, with every team in the longest sessions that start together."""
    fits: dict[tuple[int, float], list[int]] = {}
    for period, sessions in problem.periods.items():
        rooms = len(sessions) if group.teams is None else min(len(sessions), group.teams)
        fits.setdefault((period.day, period.start), []).extend([problem.holds(group, period)] * rooms)
    by_day = [0] * 7
    for (day, _), together in fits.items():
        by_day[day] += sum(sorted(together, reverse=True)[: group.teams])
    return sum(sorted(by_day, reverse=True)[: group.max_days])


def _limits(problem: CaseMixProblem, group: CaseGroup) -> str:
    limits = {"Teams": group.teams, "Max days": group.max_days}
    off = ["its Days off on Surgeons"] * any(name == group.name for name, _ in problem.off)
    return listing([*(f"{name} {limit}" for name, limit in limits.items() if limit is not None), *off])


def _describe(problem: CaseMixProblem) -> Iterator[str]:
    for group in problem.groups:
        limits = f", with {own}" if (own := _limits(problem, group)) else ""
        yield (
            f"{group.name} has {count(group.cases_per_week, 'case')} of {group.minutes_per_case:g} minutes, "
            f"in at least {count(fewest_sessions(problem, group), 'session')}{limits}."
        )
    if problem.parallel_sessions is not None:
        yield f"Parallel sessions is {problem.parallel_sessions}."
    yield _rooms(problem)


def _rooms(problem: CaseMixProblem) -> str:
    hours = sum(session.period.minutes for session in problem.sessions) / 60
    sessions, days = count(len(problem.sessions), "session"), count(len(problem.days), "day")
    return f"The rooms have {sessions} on {days}, with {hours:,.1f} hours in all."
