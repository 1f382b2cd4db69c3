"""What is left to do after a time limit has passed is cut short, and still keeps every rule."""

import pytest

import xlmss
from tests.books import write_book
from tests.clinic import clinic
from tests.week.builders import random_week
from xlmss.solving import grace
from xlmss.solving.budget import Budget
from xlmss.theatre.levelling import result as levelled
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


@pytest.mark.parametrize("planner", ["load", "plan"])
def test_it_says_if_the_beds_were_not_levelled(planner, monkeypatch, tmp_path):
    monkeypatch.setattr(levelled, "_QUICK_TO_FORECAST", 0)
    book = write_book(tmp_path / "in.xlsx", clinic())
    assert levelled.NO_TIME in getattr(xlmss, planner)(book, level_beds=True, time_limit=0.3).warnings
