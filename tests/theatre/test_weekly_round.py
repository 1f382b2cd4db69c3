"""Holidays, missed deadlines and next week's bookings, through the commands."""

import datetime as dt

import pytest

import xlmss
from tests.books import write_book
from tests.clinic import MONDAY, clinic

TUESDAY, THURSDAY = MONDAY + dt.timedelta(1), MONDAY + dt.timedelta(3)
PLANNERS = pytest.mark.parametrize(("planner", "table"), [("load", "Loading"), ("plan", "Week plan")])


def dates_by(planner, table, sheets, folder, **options):
    result = getattr(xlmss, planner)(write_book(folder / "in.xlsx", sheets), **options)
    rows = result.tables[table].dropna(subset="Date")
    return result, dict(zip(rows["Case"], rows["Date"].dt.date, strict=True))


def hips(*cases, days=("Mon", "Thu")):
    """Lists of eight hours, each of which holds one of these cases."""
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Scheduling", "Value": "block"})
    sheets["Blocks"] = [{"Surgeon": "Hips", "Hours": 8, "Day": day, "Room": "A"} for day in days]
    sheets["Cases"] = [
        {"Case": name, "Surgeon": "Hips", "Minutes": 400, "SD": 10, "Deadline": deadline}
        for name, deadline in cases
    ]
    return sheets


@PLANNERS
@pytest.mark.parametrize("days", [("Thu",), ("Mon", "Thu")], ids=["no list in time", "that list is full"])
def test_a_deadline_that_cannot_be_met_costs_nobody_their_turn(planner, table, days, tmp_path):
    sheets = hips(("routine", None), *[("first", MONDAY)] * ("Mon" in days), ("late", TUESDAY), days=days)
    result, dates = dates_by(planner, table, sheets, tmp_path)
    assert (dates["late"], "routine" in dates, result.rules_met) == (THURSDAY, False, False)
    assert "no list up to the deadline has a place" in " ".join(result.warnings)


@PLANNERS
def test_one_who_is_late_makes_nobody_else_late(planner, table, tmp_path):
    sheets = hips(("late", TUESDAY), ("in time", THURSDAY), days=("Thu",))
    assert dates_by(planner, table, sheets, tmp_path)[1] == {"in time": THURSDAY}


def test_a_replan_keeps_a_late_booking_that_cannot_be_in_time(tmp_path):
    sheets = hips(("late", TUESDAY), ("first", MONDAY), ("routine", None))
    for case, date in zip(sheets["Cases"], (THURSDAY, MONDAY), strict=False):
        case |= {"Date": date, "Room": "A", "Start": "08:00"}
    assert dates_by("plan", "Week plan", sheets, tmp_path, keep="all")[1] == {
        "first": MONDAY,
        "late": THURSDAY,
    }


@pytest.mark.parametrize("scheduling", ["block", "open"])
def test_a_date_alone_closes_the_theatre(scheduling, tmp_path):
    sheets = hips(*((f"P{number}", None) for number in range(12)))
    sheets["Sessions"] = [{"Date": MONDAY, "Cancelled": "Yes"}]
    result, dates = dates_by("plan", "Week plan", sheets, tmp_path, scheduling=scheduling)
    assert THURSDAY in dates.values()
    assert MONDAY not in dates.values()
    assert "cancelled" not in " ".join(result.warnings)


def test_a_surgeon_alone_cancels_just_their_lists(tmp_path):
    sheets = clinic() | {"Sessions": [{"Date": MONDAY, "Surgeon": "Knees", "Cancelled": "Yes"}]}
    assert set(dates_by("load", "Loading", sheets, tmp_path)[1]) == {"P1", "P3", "P5"}


def test_an_extra_list_needs_its_room(tmp_path):
    sheets = clinic() | {"Sessions": [{"Date": MONDAY, "Room": None, "Surgeon": "Knees"}]}
    with pytest.raises(xlmss.InputError, match="Sessions!B2: An extra list needs a Room"):
        xlmss.check(write_book(tmp_path / "in.xlsx", sheets))


def test_next_weeks_bookings_leave_this_weeks_lists_in_the_forecast(tmp_path):
    sheets = hips(("booked", None))
    sheets["Cases"][0] |= {"Date": MONDAY + dt.timedelta(7), "Room": "A", "Ward": "East", "LOS days": 1}
    result = xlmss.forecast_beds(write_book(tmp_path / "in.xlsx", sheets), census_date=TUESDAY)
    rows = result.tables["Bed forecast"]
    means = dict(zip(rows["Date"].dt.date, rows["Mean"], strict=True))
    assert (means[THURSDAY], means[MONDAY + dt.timedelta(7)]) == pytest.approx((4, 1))
