"""What is left to do after a time limit has passed is cut short, and still keeps every rule."""

import pytest

from tests.week.builders import random_week
from xlmss.solving import grace
from xlmss.solving.budget import Budget
from xlmss.theatre.rules import broken_rules
from xlmss.theatre.timing import diary
from xlmss.week.methods import plan_week
from xlmss.week.search import chain


@pytest.fixture(autouse=True)
def _as_if_large_and_late(monkeypatch):
    monkeypatch.setattr(grace, "_GRACE", -1)
    monkeypatch.setattr(diary, "_SLICE", 1)
    monkeypatch.setattr(chain, "_QUICK_TO_MEND", 0)


def test_the_diary_stops_seeking_places():
    problem = random_week(1, 12)
    whole, hurried = (diary.entered(problem, {}, Budget(limit)).timetable(problem) for limit in (None, 0))
    assert len(hurried) < len(whole)
    assert not broken_rules(problem, hurried)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"waiting_cost": 0}])
def test_a_late_plan_treats_patients_and_keeps_the_rules(seed, settings):
    problem = random_week(seed, 20, **settings)
    timetable = plan_week(problem, Budget(0), seed).timetable
    assert timetable
    assert not broken_rules(problem, timetable)
