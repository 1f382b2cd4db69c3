"""To do from one round to the next: no call is lost, and nobody leaves or waits without a word."""

import datetime as dt

import openpyxl
import pytest

from tests.booking.desk import Round, day, desk, patient, write_csv
from tests.books import read_table

HEADERS = ["Case", "Consultant", "Minutes", "Priority", "Listed on", "TCI date", "Phone"]


def export(tmp_path, **dates):
    rows = (
        [name, "A", 240, "P4", day(-100), "" if on is None else day(on), "0123"] for name, on in dates.items()
    )
    return write_csv(tmp_path / "list.csv", HEADERS, *rows)


def typed(path, sheet, header, **cells):
    book = openpyxl.load_workbook(path)
    rows = list(book[sheet].iter_rows())
    column = next(cell.column for row in rows for cell in row if cell.value == header)
    for row in (row for row in rows if row[0].value in cells):
        book[sheet].cell(row[0].row, column, cells[row[0].value])
    book.save(path)


def actions(found):
    return {name: row["Action"] for name, row in found.to_do.items()}


def cancelling(sheets, on):
    return sheets | {"Sessions": [{"Date": day(on), "Surgeon": "A", "Cancelled": "Yes"}]}


def test_calls_stay_for_a_week_unless_they_are_done_or_entered(command, tmp_path):
    first = Round(command, desk([patient(name) for name in ("rung", "out", "keyed")]))
    typed(first.path, "To do", "Done", rung="x", out="left a message")
    again = Round(command, first.path, today=1)
    assert actions(again) == {"out": "Offer a date", "keyed": "Offer a date"}
    assert (again.to_do["out"]["Done"], again.to_do["out"]["Since"].date()) == ("left a message", day(-1))
    assert again.figures["offered"] == []

    listed = export(tmp_path, rung=None, out=None, keyed=first.days["keyed"])
    with_export = Round(command, again.path, "--cases", listed, today=2)
    assert actions(with_export) == {"out": "Offer a date", "rung": "Enter in your system"}
    assert Round(command, again.path, today=6).to_do == {}


def test_a_booked_patient_who_is_gone_is_named_but_todays_are_not(command, tmp_path):
    sheets = desk([patient("operated", on=0), patient("gone", "Cancer", 3, on=7), patient("stays", on=14)])
    found = Round(command, sheets, "--cases", export(tmp_path, stays=14), today=0)
    assert actions(found) == {"gone": "Check that they have left the list"}
    assert found.to_do["gone"]["Date before"].date() == day(7)
    assert actions(Round(command, found.path, today=1)) == actions(found)


def test_a_move_that_was_not_keyed_in_stands_until_the_hospital_gives_another_date(command, tmp_path):
    moved = Round(command, cancelling(desk([patient("one", on=0)]), 0))
    assert moved.days == {"one": 14}
    behind = Round(command, moved.path, "--cases", export(tmp_path, one=0), today=6)
    assert (behind.days, behind.cases["one"]["Times moved"]) == ({"one": 14}, 1)
    assert actions(behind) == {"one": "Enter in your system"}
    theirs = Round(command, behind.path, "--cases", export(tmp_path, one=21), today=7)
    assert (theirs.days, theirs.cases["one"].get("Dates taken back")) == ({"one": 21}, None)


def test_todays_patients_are_rebooked_if_their_list_is_cancelled(command):
    sheets = desk([patient("today", on=0)])
    assert Round(command, sheets, today=0).to_do == {}
    found = Round(command, cancelling(sheets, 0), today=0)
    assert (found.days, actions(found)) == ({"today": 14}, {"today": "Tell the patient of a new date"})
    assert "is cancelled. If they could come on Mon 18 Jan" in found.to_do["today"]["Reason"]


def test_one_who_declines_is_told_if_no_other_date_is_free(command):
    found = Round(command, desk([patient("no", on=14, Declined="Yes")], Weeks_to_book=3))
    assert actions(found) == {"no": "Tell the patient that no date is free yet"}
    assert "They turned down Mon 25 Jan" in found.to_do["no"]["Reason"]


def test_notice_and_held_time_are_given_as_reasons_for_waiting(command):
    cases = [patient("notice"), patient("held", Earliest=day(14))]
    sheets = desk(cases, Weeks_to_book=3, Hold_for_urgent="Yes") | {
        "Demand": [{"Surgeon": "A", "Hours held a week": 4}]
    }
    found = Round(command, sheets)
    reasons = {
        row["Case"]: row["Reason"] for row in read_table(found.path, "Still waiting", ["Case", "Reason"])
    }
    assert reasons["notice"].startswith("There is time on Mon 11 Jan, but the patient needs 14 days' notice.")
    assert reasons["held"] == "Where there is time, it is held for urgent patients."


def test_a_few_minutes_are_worth_no_call(command):
    cases = [
        patient("first", minutes=110, on=0, Start=dt.time(8)),
        patient("next", minutes=100, on=0, Start=dt.time(9, 45)),
    ]
    found = Round(command, desk(cases, Turnover_minutes=0))
    assert (found.bookings["next"]["Start"], found.to_do) == (dt.time(9, 50), {})


def test_an_urgent_patient_with_a_late_date_is_asked_to_come_sooner(command):
    found = Round(command, desk([patient("upgraded", "Cancer", 30, on=21)]))
    assert actions(found) == {"upgraded": "Ask the patient to come sooner"}


def test_whoever_rings_has_the_phone_number_and_the_theatre_does_not(command, tmp_path):
    sheets = desk([patient("one", Short_notice="Yes")], To_do_columns="Phone")
    found = Round(command, sheets, "--cases", export(tmp_path, one=None))
    assert found.to_do["one"]["Phone"] == "0123"
    assert "0123" not in str(list(openpyxl.load_workbook(found.path)["Theatre lists"].values))


def test_the_users_own_to_do_is_no_record_and_a_patient_may_have_two_rows(command):
    own = {"To do": [{"Job": "Order drapes", "Date": "soon"}]}
    first = Round(command, desk([patient("late", "Cancer", 30, Earliest=day(14))]) | own, status=3)
    again = Round(command, first.path)
    rows = read_table(again.path, "To do", ["Case", "Action"])
    assert [row["Action"] for row in rows] == ["Ask the patient to come sooner", "Offer a date"]


@pytest.mark.parametrize(("urgent_within", "first"), [(31, "routine"), (91, "soon")])
def test_the_calls_to_urgent_patients_come_first_by_the_hospitals_own_setting(command, urgent_within, first):
    cases = [patient("routine"), patient("soon", "P3", waited=10, Earliest=day(21))]
    found = Round(command, desk(cases, Urgent_within_days=urgent_within))
    assert found.days == {"routine": 14, "soon": 21}
    assert next(iter(found.to_do)) == first
