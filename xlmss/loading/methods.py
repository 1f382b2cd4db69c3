"""Loading by any method, and checking the answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlmss.loading.cost import Loading
from xlmss.loading.papers.first_fit import first_fit
from xlmss.loading.papers.local_search import random_exchange, simulated_annealing
from xlmss.loading.papers.sampling import longest_first, sample, sampling_of
from xlmss.loading.result import Solution
from xlmss.loading.search.default import search
from xlmss.model.cases import Case
from xlmss.model.settings.loading import LoadingMethodSettings
from xlmss.solving.arrays import Wholes
from xlmss.solving.budget import Budget
from xlmss.solving.dice import Dice, new_dice
from xlmss.solving.grace import is_overdue
from xlmss.theatre.aims import left_out
from xlmss.theatre.eligibility import ListSet
from xlmss.theatre.filling.bounds import fewest_lists
from xlmss.theatre.filling.loads import score_of
from xlmss.theatre.filling.parts import Packing, Part, combine, split
from xlmss.theatre.filling.settling import settle
from xlmss.theatre.filling.stages import share_out
from xlmss.theatre.levelling.bookings import Wards
from xlmss.theatre.levelling.result import before_levelling, level
from xlmss.theatre.problem import Problem
from xlmss.theatre.records import NOWHERE
from xlmss.theatre.rules import checked
from xlmss.theatre.timing.diary import entered
from xlmss.theatre.timing.orders import Plan, booked_plan, in_order

_AS_IN_THE_PAPER = LoadingMethodSettings()


def solve(
    problem: Problem,
    method: str,
    budget: Budget,
    seed: int,
    wards: Wards | None = None,
    settings: LoadingMethodSettings = _AS_IN_THE_PAPER,
) -> Solution:
    if method != "default":
        plan = (
            first_fit(problem) if method == "first-fit" else _reload(problem, method, settings, budget, seed)
        )
        return Solution(_sequenced(problem, plan, method, budget), method)
    searching = before_levelling(problem, budget).share(0.8) if wards else budget.share(0.95)
    loading, fewest = _searched(problem, problem.allowed, searching, seed)
    if not is_overdue(budget) and any(not problem.obstacle(case) for case in _unbooked(loading)):
        # The bookings that cannot stand spoilt the search, and the clock may be kinder to them as they are.
        out = {case.name for case in _unbooked(loading)}
        allowed = [
            where * (case.name not in out) for case, where in zip(problem.cases, problem.allowed, strict=True)
        ]
        as_booked = _sequenced(problem, booked_plan(problem), method, budget)
        others = (
            _searched(problem, allowed, budget, seed),
            (as_booked, _fewest_lists(as_booked, split(problem))),
        )
        loading, fewest = min((loading, fewest), *others, key=lambda each: each[0].cost)
    levelled = level(problem, loading.timetable, wards, budget) if wards else None
    if wards and not levelled:
        loading = replace(loading, too_late_to_level=True)
    elif levelled:
        loading = Loading(problem, levelled.after.timetable, levelled=levelled)
        if levelled.changed:
            fewest = _fewest_lists(loading, split(problem))
    return Solution(loading, method, max(loading.free_or_days, len(loading.lists) - fewest))


def _searched(problem: Problem, allowed: Sequence[ListSet], budget: Budget, seed: int) -> tuple[Loading, int]:
    """With the fewest lists that its cases need."""
    parts = split(problem, allowed)
    places, fewest = search(parts, budget, seed)
    plan = combine(problem, parts, places)
    loading = _sequenced(problem, plan, "default", budget)
    return loading, _fewest_lists(loading, parts) if _loses_cases(loading, plan) else fewest


def _unbooked(loading: Loading) -> list[Case]:
    return [case for case in left_out(loading.problem, loading.timetable) if case.date]


def _sequenced(problem: Problem, plan: Plan, method: str, budget: Budget) -> Loading:
    """Only lists that can be run are a loading. The paper's methods keep to their own choice of cases."""
    board = entered(problem, in_order(problem, plan), budget, admit=method == "default")
    return Loading(problem, checked(problem, board.timetable(problem), method))


def _loses_cases(loading: Loading, plan: Plan) -> bool:
    loaded = {visit.case.name for visit in loading.timetable}
    return any(
        on is not None and case.name not in loaded
        for case, on in zip(loading.problem.cases, plan, strict=True)
    )


def _fewest_lists(loading: Loading, parts: Sequence[Part]) -> int:
    plan: list[int | None] = [None] * len(loading.problem.cases)
    for visit in loading.timetable:
        plan[loading.problem.numbers[visit.case.name]] = visit.held.number
    loaded = (np.flatnonzero(part.places(plan) != NOWHERE) for part in parts)
    return sum(
        fewest_lists(part.packing, cases, loading.overtime) for part, cases in zip(parts, loaded, strict=True)
    )


def _reload(
    problem: Problem, method: str, settings: LoadingMethodSettings, budget: Budget, seed: int
) -> Plan:
    parts, plan = split(problem), first_fit(problem)

    def reload_part(number: int, share: Budget) -> Wholes:
        part = parts[number]
        base = part.places(plan)
        place = _reloaded(method, part.packing, base, settings, new_dice(seed, number), share)
        # The paper knows no limits on surgeons, so its methods can paint themselves into a corner.
        if score_of(part.packing, place).breach > score_of(part.packing, base).breach:
            return base
        return settle(part, part.packing, place, share)

    sizes = [len(part.cases) for part in parts]
    return combine(
        problem, parts, share_out(reload_part, range(len(parts)), sizes, budget, "Loading the cases")
    )


def _reloaded(
    method: str, packing: Packing, base: Wholes, settings: LoadingMethodSettings, dice: Dice, budget: Budget
) -> Wholes:
    """The cases of the base plan, placed anew by one of the paper's methods."""
    match method:
        case "lpt":
            return longest_first(packing, base)
        case "rem":
            return random_exchange(packing, base, dice, budget)
        case "sa":
            return simulated_annealing(packing, base, settings, dice, budget)
        case "rbrs+rem":
            sampled = _reloaded("rbrs", packing, base, settings, dice, budget.share(0.7))
            return random_exchange(packing, sampled, dice, budget)
        case _:
            return sample(packing, base, sampling_of(method, settings), dice, budget)
