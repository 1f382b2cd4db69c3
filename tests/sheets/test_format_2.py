"""Priorities, stand-ins, the sheets that go by date, and older workbooks that use the same names."""

import datetime as dt
import math

import pytest

from tests.clinic import MONDAY, clinic
from tests.sheets.builders import inputs_of, refused
from xlmss.sheets.schema.cases import CASES
from xlmss.sheets.schema.hospital import WARDS
from xlmss.sheets.schema.theatre import BEDS_BY_DATE, SESSIONS


def with_cases(*cases, **sheets):
    rows = [{"Case": n, "Surgeon": "Hips", **case} for n, case in enumerate(cases)]
    return inputs_of(clinic() | {"Cases": rows} | sheets)


def day(offset):
    return MONDAY + dt.timedelta(offset)


def test_a_priority_gives_a_deadline_unless_the_case_has_its_own():
    listed = {"Minutes": 60, "Priority": "p2", "Listed on": MONDAY}
    inputs = with_cases(
        listed,
        {**listed, "Deadline": day(3)},
        {**listed, "Priority": "Soon"},
        Priorities=[{"Priority": "P2", "Target days": 28}],
    )
    assert [case.deadline for case in inputs.cases()] == [day(28), day(3), None]
    assert any("Cases!D4: not on Priorities" in note for note in inputs.notes)


def test_a_new_procedure_gets_its_surgeons_average_and_a_wider_sd():
    known = [{"Minutes": minutes, "SD": minutes / 5} for minutes in (60, 90, 120)]
    inputs = with_cases(*known, {"Surgeon": "Knees", "Minutes": 500, "SD": 5}, {"Procedure": "New"})
    new = inputs.cases()[-1]
    assert (new.minutes, new.minutes_assumed) == (90, True)
    assert new.sd == pytest.approx(math.sqrt(18**2 + 600))
    assert any("Cases!E6" in note and "stand-in" in note for note in inputs.notes)


def test_a_missing_sd_comes_from_the_surgeon_then_the_hospital_or_stays_unknown():
    cases = [{"Minutes": 100, "SD": 10}, {"Minutes": 200}, {"Surgeon": "Knees", "Minutes": 50}]
    assert [case.sd for case in with_cases(*cases).cases()] == [10, 20, 5]
    assert [case.sd for case in with_cases(*cases[1:]).cases()] == [None, None]


def test_without_any_known_duration_there_is_no_stand_in():
    assert "The case has no Minutes" in refused(with_cases({"Procedure": "New"}).cases)[0]


def test_beds_by_date_override_the_ward_and_the_lower_row_wins():
    rows = [{"From": day(0), "To": day(4), "Beds": 2}, {"From": day(1), "Beds": 9}]
    inputs = inputs_of(clinic() | {"Beds by date": [{"Ward": "East", **row} for row in rows]})
    ward = inputs.hospital(WARDS, BEDS_BY_DATE).wards["East"]
    assert [ward.beds_on(day(n)) for n in (-1, 0, 1, 4, 5)] == [4, 2, 9, 2, 4]


def test_dates_that_run_backwards_are_refused():
    inputs = inputs_of(
        clinic() | {"Beds by date": [{"Ward": "East", "From": day(1), "To": day(0), "Beds": 1}]}
    )
    assert "Beds by date!C2" in refused(inputs.require, BEDS_BY_DATE)[0]


def marked(version):
    return [{"Setting": "Format version", "Value": version}]


def test_an_older_workbook_keeps_its_own_column_under_a_newer_name():
    own = {"Minutes": 60, "ICU days": "ask first"}
    inputs = with_cases(own, Settings=marked(1))
    assert inputs.cases()[0].icu_days == 0
    assert inputs.contents()["Cases"][0]["ICU days (own)"] == "ask first"
    assert "Cases!D2" in refused(with_cases(own, Settings=marked(2)).require, CASES)[0]


def test_an_older_workbook_keeps_its_own_sheet_under_a_newer_name():
    own = {"Sessions": [{"Date": MONDAY, "Room": "A", "Topic": "Hand washing"}]}
    inputs = inputs_of(clinic() | own | {"Settings": marked(1)})
    assert inputs.sessions() == ()
    assert "a sheet of your own" in inputs.notes[0]
    assert "needs a Surgeon" in refused(inputs_of(clinic() | own).require, SESSIONS)[0]
