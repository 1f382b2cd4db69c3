"""A problem falls into parts that share no list and no limit, and each is filled alone."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from xlmss.model.cases import Case
from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.bundles import bundle
from xlmss.theatre.eligibility import ListSet, Mask, as_rows, linked, members
from xlmss.theatre.limits import Limits, limits_of
from xlmss.theatre.problem import Problem
from xlmss.theatre.records import NOWHERE, Records, record, records
from xlmss.theatre.rota import NEVER
from xlmss.theatre.surgeon_days import gap_from
from xlmss.theatre.timing.layout import ORDERS
from xlmss.theatre.timing.orders import Plan
from xlmss.theatre.wards import WardDate, stay_of, ward_limits

Key = TypeVar("Key")

ROUNDING = 1e-7  # minutes

_CASE = record("", "surgeon order booked optional bars_overtime")
_LIST = record("max_overtime gap_from emergency", "owner")


@bundle
class Packing(NamedTuple):
    """A part as kernels read it. Cases are numbered in the order of the queue, and lists by date."""

    # Every case brings a turnover, and every list is one longer, since its last case needs none.
    minutes: Floats
    variance: Floats
    rule: Wholes  # the case's row of `allowed`
    allowed: Mask  # by rule and list
    capacity: Floats
    date: Wholes  # of each list, counted from 0
    cases: Records
    lists: Records
    limits: Limits  # with nobody counted
    limited: bool  # whether any of them could bind
    guarded: bool  # whether a list can break a rule of its own, other than by running over
    gathers: bool  # whether teams are to have few days, each in one piece
    forgiven: float  # the breach that booked cases force
    slack_factor: float


@dataclass(frozen=True, eq=False)
class Part:
    packing: Packing
    cases: Sequence[int]  # their numbers in the whole problem
    or_days: Sequence[int]
    booked: int  # so many cases, at the head of the queue, are booked
    pressing: int  # and so many are booked or due
    overdue: Sequence[int]  # each has a rule of its own, which a search may narrow
    booking: Wholes  # each case's list now, if it is allowed there
    group: Wholes  # of each surgeon
    week: Wholes  # of each list

    def places(self, plan: Plan) -> Wholes:
        """This part of a whole plan."""
        return _places(plan, self.cases, self.or_days)


def split(problem: Problem, allowed: Sequence[ListSet] | None = None) -> list[Part]:
    """`allowed` may be narrower than the problem's own."""
    allowed, beds = allowed or problem.allowed, ward_limits(problem)
    links = [each for each in _links(problem, allowed, beds) if each]
    joined = linked([*allowed, *links])
    limited = {joined[each.bit_length() - 1] for each in links}
    queues: dict[ListSet, list[int]] = defaultdict(list)
    for number in sorted(problem.queue, key=lambda n: not problem.policy.is_booked(problem.cases[n])):
        if allowed[number]:
            queues[joined[allowed[number].bit_length() - 1]].append(number)
    unlimited = limits_of(problem, (), (), {})
    return [
        _part(problem, allowed, cases, list(members(lists)), beds, None if lists in limited else unlimited)
        for lists, cases in queues.items()
    ]


def combine(problem: Problem, parts: Iterable[Part], places: Iterable[Wholes]) -> Plan:
    plan: list[int | None] = [None] * len(problem.cases)
    for part, place in zip(parts, places, strict=True):
        for case, or_day in zip(part.cases, place.tolist(), strict=True):
            plan[case] = None if or_day == NOWHERE else part.or_days[or_day]
    return tuple(plan)


def _links(problem: Problem, allowed: Sequence[ListSet], beds: Mapping[WardDate, int]) -> Iterator[ListSet]:
    """The lists that draw on the same limit."""
    theatre = problem.theatre
    on_date: dict[object, ListSet] = defaultdict(int)
    in_week: dict[int, ListSet] = defaultdict(int)
    for held in problem.lists:
        on_date[held.date] |= 1 << held.number
        in_week[theatre.week_of(held.date)] |= 1 << held.number
    reach: dict[str, ListSet] = defaultdict(int)
    of_ward: dict[str, ListSet] = defaultdict(int)
    for case, where in zip(problem.cases, allowed, strict=True):
        reach[case.surgeon] |= where
        for ward in {ward for ward, _ in stay_of(problem.hospital, case).nights()} if beds else ():
            of_ward[ward] |= where
    yield from of_ward.values()
    for name, where in reach.items():
        surgeon = problem.hospital.surgeons[name]
        if surgeon.max_days is not None:
            yield from (where & lists for lists in in_week.values())
        for date in theatre.open_dates:
            lists = where & on_date[date]
            crowded = problem.policy.whole_days or lists.bit_count() > surgeon.teams
            if lists and (crowded or _most_minutes(problem, name, date) < NEVER):
                yield lists


def _most_minutes(problem: Problem, surgeon: str, date: dt.date) -> int:
    """A half day away leaves only so many minutes of the theatre's day."""
    rota = problem.theatre.rota
    first, last = rota.free_on(surgeon, date)
    if first == 0 and last > 24 * 60:
        return rota.minutes_allowed(surgeon, date)
    closes = max(held.closes for held in problem.lists if held.date == date)
    return min(rota.minutes_allowed(surgeon, date), max(0, min(last, closes) - max(first, rota.day_starts)))


def _part(
    problem: Problem,
    allowed: Sequence[ListSet],
    numbers: list[int],
    or_days: list[int],
    beds: Mapping[WardDate, int],
    unlimited: Limits | None,
) -> Part:
    theatre, policy = problem.theatre, problem.policy
    cases, lists = [problem.cases[n] for n in numbers], [problem.lists[n] for n in or_days]
    overdue = [index for index, case in enumerate(cases) if problem.is_overdue(case)]
    keys = [(allowed[n], n if problem.is_overdue(problem.cases[n]) else None) for n in numbers]
    rules, dates = _numbered(keys), _numbered(held.date for held in lists)
    surgeons = _numbered([*(case.surgeon for case in cases), *(held.owner for held in lists)])
    gap = max(theatre.turnover, theatre.rest)
    limits = limits_of(problem, cases, lists, beds) if unlimited is None else unlimited
    for row, name in zip(limits.work, surgeons, strict=False):
        row["most"] = [_most_minutes(problem, str(name), date) for date in dates]
    packing = Packing(
        minutes=np.array([case.minutes + gap for case in cases], dtype=float),
        variance=np.array([(case.sd or 0) ** 2 for case in cases], dtype=float),
        rule=_wholes(rules[key] for key in keys),
        allowed=as_rows([where for where, _ in rules], or_days),
        capacity=np.array([theatre.capacity(held) + gap for held in lists], dtype=float),
        date=_wholes(dates[held.date] for held in lists),
        cases=_case_records(problem, cases, surgeons),
        lists=records(
            _LIST,
            len(lists),
            max_overtime=(held.max_overtime for held in lists),
            emergency=(held.minutes - theatre.capacity(held) for held in lists),
            gap_from=map(gap_from, lists),
            owner=(surgeons[held.owner] for held in lists),
        ),
        limits=limits,
        limited=unlimited is None,
        guarded=any(case.order for case in cases) or (policy.whole_days and len(surgeons) > 1),
        gathers=policy.whole_days,
        forgiven=0.0,
        slack_factor=float(theatre.slack_factor),
    )
    local = _numbered(or_days)
    homes = (problem.booking[n] if policy.is_booked(problem.cases[n]) else None for n in numbers)
    booking = _wholes(local.get(held.number, NOWHERE) if held else NOWHERE for held in homes)
    booking[~packing.allowed[packing.rule, booking]] = NOWHERE
    group_keys = [name and theatre.hospital.surgeons[name].group_key for name in surgeons]
    groups = _numbered(group_keys)
    return Part(
        packing,
        numbers,
        or_days,
        booked=sum(map(policy.is_booked, cases)),
        pressing=sum(not problem.is_optional(case) for case in cases),
        overdue=overdue,
        booking=booking,
        group=_wholes(groups[key] for key in group_keys),
        week=_wholes(theatre.week_of(held.date) for held in lists),
    )


def _case_records(problem: Problem, cases: Sequence[Case], surgeons: Mapping[str | None, int]) -> Records:
    return records(
        _CASE,
        len(cases),
        surgeon=(surgeons[case.surgeon] for case in cases),
        order=(ORDERS[case.order] for case in cases),
        booked=map(problem.policy.is_booked, cases),
        optional=map(problem.is_optional, cases),
        bars_overtime=map(problem.bars_overtime, cases),
    )


def _places(plan: Plan, cases: Sequence[int], or_days: Sequence[int]) -> Wholes:
    local: dict[int | None, int] = _numbered(or_days)
    return _wholes(local.get(plan[case], NOWHERE) for case in cases)


def _numbered(items: Iterable[Key]) -> dict[Key, int]:
    return {item: number for number, item in enumerate(dict.fromkeys(items))}


def _wholes(values: Iterable[int]) -> Wholes:
    return np.fromiter(values, dtype=np.int64)
