"""The engine against plain code and an exact model, and a hospital's week from loading to replan."""

from dataclasses import replace

import numpy as np
import pytest

from tests.theatre.hospitals import adopted, edited, loading_of, random_hospital, small_week, week_of
from tests.theatre.plain_score import levels_of, measures_of
from tests.week.builders import planned, random_week
from xlmss.loading.methods import solve
from xlmss.solving.budget import Budget
from xlmss.theatre import measures
from xlmss.theatre.engine.annealing import Cooling
from xlmss.theatre.engine.effort import Goal, prices_for
from xlmss.theatre.engine.planner import Planner
from xlmss.theatre.engine.search import choose_patients
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.rules import broken_rules


@pytest.mark.parametrize("seed", range(40))
def test_the_score_agrees_with_plain_code_after_many_moves(seed):
    problem = (
        week_of(*random_hospital(seed, 30, weeks=1 + seed % 3 // 2)) if seed % 2 else random_week(seed, 25)
    )
    planner = Planner(problem, seed=seed)
    planner.start_counting(measures.BROKEN_DAYS)
    choose_patients(planner, Budget(0))
    start, prices = planner.snapshot(), prices_for(planner, Goal(planner.aims.last, 0, 0))
    for price in (1e6, 5.0, 0.1, 1e3):
        prices[measures.BREACH] = price
        scope = planner.scope(range(len(problem.lists)), np.flatnonzero(planner.on == NONE).tolist())
        limits = np.full(len(prices), NONE)
        planner.anneal(scope, Cooling(300.0, 300.0, 2000, 0, 0, 999, False), prices, prices, limits)
        timetable = planner.timetable()
        assert bool(planner.totals[measures.BREACH]) >= bool(broken_rules(problem, timetable))
        if not planner.totals[measures.BREACH]:
            expected = measures_of(problem, timetable)
            del expected[measures.COST]  # the levels have it, with the price of waiting
            assert {each: planner.totals[each] for each in expected} == expected
            depth = planner.aims.level_of[measures.COST] + 1
            assert (
                planner.state.score.levels[:depth].tolist()
                == levels_of(problem, planner.aims, timetable)[:depth]
            )
    planner.undo()
    assert all(map(np.array_equal, planner.snapshot(), start))


@pytest.mark.parametrize("seed", range(8))
def test_small_weeks_with_resources_equal_an_exact_model(seed):
    exact = pytest.importorskip("tests.theatre.exact", exc_type=ImportError)
    assert exact.against_the_best(*small_week(seed))[:2] == (None, True)


def assert_nobody_is_lost(outcome):
    problem = outcome.problem
    names = [*(visit.case.name for visit in outcome.timetable), *(each.case.name for each in outcome.waiting)]
    assert sorted(names) == sorted(case.name for case in problem.cases)
    assert all(each.reason for each in outcome.waiting)
    assert broken_rules(problem, outcome.timetable) == []


def assert_the_urgent_go_first(outcome):
    """No due patient waits, or is late, who could simply have the place of a less urgent one."""
    problem, timetable = outcome.problem, outcome.timetable
    late = [visit.case for visit in outcome.made_late]
    for case in (*(each.case for each in outcome.due_left_out if not each.case.locked), *late):
        for visit in timetable:
            other = visit.case
            is_behind = problem.is_optional(other) or problem.urgency(other) > problem.urgency(case)
            helps = case not in late or visit.date <= case.deadline
            if is_behind and helps and not other.locked and case.minutes <= other.minutes:
                instead = replace(
                    visit, case=case, leaves=visit.start + int(case.minutes), bed=None, stand_in=None
                )
                rest = [each for each in timetable if each is not visit and each.case is not case]
                assert broken_rules(
                    problem, tuple(sorted([*rest, instead], key=lambda v: (v.held.number, v.start)))
                )


@pytest.mark.parametrize("seed", [*range(18), 25, 106, 116, 117, 184, 192])
def test_a_week_from_loading_to_replan(seed):
    held, cases = random_hospital(seed, 24 + 9 * (seed % 6), weeks=1 + seed % 2, rooms=2 + seed % 3 // 2)
    loading = solve(loading_of(held, cases), "default", Budget(), 1).loading
    held = replace(held, scheduling="block") if seed % 4 else held
    if held.scheduling == "block":
        cases = adopted(cases, loading.timetable, timed=False)
    plan = planned(week_of(held, cases, "days", loaded=True))
    dates = {visit.case.name: visit.date for visit in plan.timetable}
    assert all(dates.get(case.name) == case.date for case in cases if case.date)

    cases = adopted(cases, plan.timetable)
    again = planned(week_of(held, cases, "all"), seed=2)
    assert again.changes == []

    held, cases = edited(held, cases, seed)
    replan = planned(week_of(held, cases, "all"))
    for outcome in (loading, plan, replan):
        assert_nobody_is_lost(outcome)
    for outcome in (loading, replan):
        assert_the_urgent_go_first(outcome)
    # A lock that cannot be kept stays on Cases, and so is reported every time.
    unkept = {each.case.name for each in replan.waiting if each.case.locked}
    last = planned(week_of(held, adopted(cases, replan.timetable), "all"), seed=3)
    assert {change.case.name for change in last.changes} == unkept
