import datetime as dt
import random

import pytest

from tests.week.builders import MON, best_by_brute_force, due, planned, random_week, room, week, worth
from xlmss.model.cases import Case
from xlmss.solving.budget import Budget
from xlmss.solving.monitor import Monitor
from xlmss.theatre.rules import broken_rules
from xlmss.week.cost import score
from xlmss.week.methods import plan_week


@pytest.mark.parametrize("seed", range(16))
def test_small_weeks_equal_brute_force(seed):
    problem = random_week(seed, 4, days=1 + seed % 2, rooms=2, hours=4, grain=60)
    best, plan = best_by_brute_force(problem, 60), planned(problem)
    assert worth(problem, plan.timetable) == worth(problem, best)
    assert plan.bound <= score(problem, best).cost + 1e-6


@pytest.mark.parametrize("method", ["default", "cgbh", "bfdfc"])
@pytest.mark.parametrize("seed", range(8))
def test_no_method_breaks_a_rule(seed, method):
    problem = random_week(seed, 12)
    plan = planned(problem, method=method)
    assert plan.timetable
    assert broken_rules(problem, plan.timetable) == []
    assert plan.bound <= plan.score.cost + 1e-6


@pytest.mark.parametrize("waiting_cost", [0, 1])
def test_the_result_does_not_depend_on_the_cores(monkeypatch, waiting_cost):
    def times():
        plan = planned(random_week(3, 12, waiting_cost=waiting_cost))
        return [(visit.case.name, visit.date, visit.room, visit.start) for visit in plan.timetable]

    together = times()
    monkeypatch.setenv("XLMSS_THREADS", "1")
    assert times() == together


@pytest.mark.parametrize("method", ["default", "cgbh"])
def test_a_search_that_is_stopped_at_once_still_gives_a_valid_plan(method):
    problem, monitor = random_week(4, 40, days=5), Monitor()
    monitor.stop()
    plan = plan_week(problem, Budget(None, monitor), 1, method)
    assert len(plan.timetable) > 10
    assert broken_rules(problem, plan.timetable) == []


def test_a_horizon_too_long_for_the_pooled_model_is_still_planned():
    cases = [due(str(n), "S", 240, MON + dt.timedelta(days=7 * n)) for n in range(6)]
    problem = week(cases, [room(str(n), 7) for n in range(6)], weeks_to_plan=20)
    plan = planned(problem)
    assert (plan.score.missed, plan.score.cost, plan.bound) == (0, 0, 0)


def test_making_room_for_the_last_patient_leaves_the_others_in_their_turn():
    """Lists of 8 hours in six weeks. No two cases of one length may be in each other's week."""
    draw = random.Random(1)
    cases = [Case(f"C{number}", "S", draw.choice([70, 95, 110, 135, 160])) for number in range(70)]
    plan = planned(week(cases, [room("A", days=2)], weeks_to_plan=6, scheduling="open"))
    weeks = {visit.case.name: (visit.date - MON).days // 7 for visit in plan.timetable}
    for minutes in {case.minutes for case in cases}:
        in_turn = [weeks.get(case.name, 6) for case in cases if case.minutes == minutes]
        assert in_turn == sorted(in_turn)
