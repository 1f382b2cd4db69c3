import datetime as dt
from statistics import NormalDist

import openpyxl
import pytest

from tests.books import read_table, sheet_names, sheet_text
from tests.clinic import MONDAY, clinic
from tests.history.builders import write_csv
from xlmss.cli import main

COLUMNS = ["Case", "Date", "Room", "Start", "End", "Leaves room", "Recovery bed", "Recovery ends"]


def due_week(**more):
    sheets = clinic()
    sheets["Cases"] = [
        {**case, "Deadline": MONDAY + dt.timedelta(days=1), **more} for case in sheets["Cases"]
    ]
    return sheets


def places(result, sheet="Week plan", columns=("Date", "Room", "Start")):
    rows = read_table(result["output"], sheet, ["Case", *columns])
    return {row["Case"]: tuple(row[column] for column in columns) for row in rows}


def test_the_plan_has_real_times_and_lists_to_print(command):
    sheets = due_week(**{"Ward": "East", "LOS days": 3, "Procedure": "=1+1"})
    result = command("plan", sheets, "--recovery-beds", 2)
    path, rows = result["output"], read_table(result["output"], "Week plan", COLUMNS)
    assert len(rows) == result["plan"]["proposed"]["cases_planned"] == 6
    assert [rows[0][column] for column in COLUMNS[3:]] == [
        dt.time(8),
        dt.time(10),
        dt.time(10),
        1,
        dt.time(10, 45),
    ]
    assert result["plan"]["cost"] == 240
    assert result["plan"]["proved_best"]
    assert result["plan"]["ward_bed_days_short"] > 0
    for sheet in ("Theatre lists", "Surgeon lists", "Gantt"):
        assert all(row["Case"] in sheet_text(path, sheet) for row in rows)
    assert "=1+1" in sheet_text(path, "Theatre lists")
    assert "Beds short" in sheet_text(path, "Ward demand")
    assert all(name in sheet_text(path, "For analysts") for name in ("OROR", "UROR", "PPS", "OT", "IT", "f′"))
    assert "Empty minutes of an open OR-day: SD" in sheet_text(path, "For analysts")


def test_lists_and_charts_print_a_day_to_a_page(command):
    sheets = due_week()
    sheets["Rooms"] = sheets["Rooms"][:1]
    book = openpyxl.load_workbook(command("plan", sheets)["output"])
    for name in ("Theatre lists", "Gantt"):
        (page_break,) = book[name].row_breaks.brk
        assert book[name].cell(page_break.id + 1, 1).value.startswith("Tuesday 12 January 2027")


def test_due_cases_that_do_not_fit_are_listed_first_and_the_status_is_3(command):
    sheets = due_week()
    sheets["Cases"].append({"Case": "Too long", "Surgeon": "Hips", "Minutes": 900, "Deadline": MONDAY})
    result = command("plan", sheets, status=3)
    assert [each["case"] for each in result["plan"]["due_left_out"]] == ["Too long"]
    assert len(places(result)) == 6
    assert sheet_names(result["output"])[1] == "Still waiting"
    assert "No place was found for 1 due case" in sheet_text(result["output"], "Summary")
    assert "Too long" not in sheet_text(result["output"], "Summary") + sheet_text(result["output"], "Notes")


def test_a_week_in_which_nothing_can_be_planned_still_has_a_result(command):
    result = command("plan", due_week(Minutes=900), status=3)
    assert len(result["plan"]["due_left_out"]) == 6


def test_a_plan_is_replanned_without_moves_whether_it_is_adopted_or_not(command):
    first = command("plan", due_week())
    for source in (first, command("adopt", first["output"])):
        again = command("plan", source["output"], "--keep", "all", "--seed", 5)
        assert places(again) == places(first)
        assert again["plan"]["changes"] == []
        assert again["plan"]["current"]["cost"] == first["plan"]["cost"]


def test_a_replan_lists_its_changes(command):
    sheets = due_week()
    for row, hour in zip(sheets["Cases"][:3], (8, 10, 12), strict=True):
        row |= {"Date": MONDAY, "Room": "A", "Start": dt.time(hour)}
    result = command("plan", sheets, "--keep", "all")
    changed = read_table(result["output"], "Week changes", ["Case", "Change"])
    assert [(row["Case"], row["Change"]) for row in changed] == [(f"P{n}", "Added") for n in (4, 5, 6)]
    for printed in ("Theatre lists", "Surgeon lists"):
        assert sheet_text(result["output"], printed).count("Added") == 3


@pytest.mark.parametrize("minutes", [None, 30])
def test_recovery_beds_without_recovery_times_are_pointed_out(command, minutes):
    result = command("plan", due_week(**{"Recovery minutes": minutes}), "--recovery-beds", 2)
    assert any("Recovery beds has no effect" in each for each in result["warnings"]) == (not minutes)


@pytest.mark.parametrize("adopted", [False, True])
def test_a_replan_lists_a_patient_whose_row_was_deleted(command, adopted):
    first = command("plan", due_week(Ward="East"))
    source = command("adopt", first["output"])["output"] if adopted else first["output"]
    book = openpyxl.load_workbook(source)
    book["Cases"].delete_rows(next(cell.row for cell in book["Cases"]["A"] if cell.value == "P3"))
    book.save(source)
    result = command("plan", source, "--keep", "all")
    [row] = read_table(result["output"], "Week changes", ["Case", "Change", "Booked date"])
    was = places(first, columns=("Date", "Room", "Start"))["P3"]
    assert (row["Case"], row["Change"]) == ("P3", "Deleted from Cases")
    assert (row["Booked date"], row["Booked room"], row["Booked start"]) == was
    assert (row["Surgeon"], row["Ward"]) == (clinic()["Cases"][2]["Surgeon"], "East" if adopted else None)
    later = command("plan", source, "--keep", "all", "--first-day", was[0] + dt.timedelta(7))
    assert "Deleted from Cases" not in sheet_text(later["output"], "Summary")


def test_a_replan_lists_a_booked_patient_who_left_with_an_import(command, tmp_path):
    sheets, monday = due_week(Deadline=None), MONDAY + dt.timedelta(7 * 2600)  # always ahead
    listed = write_csv(tmp_path / "list.csv", [{"Case": "P2", "Surgeon": "Hips", "Minutes": 60}])
    sheets["Cases"][0] |= {"Date": monday, "Room": "A", "Start": dt.time(8)}
    imported = command("import-cases", sheets, "--cases", listed)
    assert "no longer on the waiting list: 1 case" in sheet_text(imported["output"], "Summary")
    assert "Past their deadline" not in sheet_text(imported["output"], "Summary")  # since none has one
    result = command("plan", imported["output"], "--keep", "all", "--first-day", monday)
    [row] = read_table(result["output"], "Week changes", ["Case", "Change"])
    assert (row["Case"], row["Change"]) == ("P1", "Deleted from Cases")


def test_a_loading_is_sequenced_on_its_own_days(command):
    loaded = command("load", clinic())
    result = command("plan", loaded["output"], "--keep", "days")
    assert places(result, columns=("Date", "Room")) == places(loaded, "Loading", ("Date", "Room"))


def test_block_scheduling_needs_blocks(command, capsys):
    sheets = due_week()
    del sheets["Blocks"]
    assert main(["plan", str(command.book(sheets)), "--scheduling", "block"]) == 2
    assert "Blocks" in capsys.readouterr().err


def test_a_week_without_an_open_room_is_refused(command, capsys):
    sheets = due_week()
    sheets["Rooms"] = [{**row, "Closed": "2027-01-01 to 2027-01-31"} for row in sheets["Rooms"]]
    assert main(["plan", str(command.book(sheets))]) == 2
    assert "No room is open" in capsys.readouterr().err


def theatre_only(cases, **settings):
    sheets = {name: rows for name, rows in clinic().items() if name in ("Settings", "Surgeons", "Rooms")}
    sheets["Settings"] += [
        {"Setting": name.replace("_", " "), "Value": value} for name, value in settings.items()
    ]
    return {**sheets, "Cases": cases}


def test_the_replayed_risk_of_one_list_is_that_of_its_total(command):
    cases = [{"Case": n, "Surgeon": "Hips", "Minutes": 150, "SD": 30, "Deadline": MONDAY} for n in "abc"]
    result = command("plan", theatre_only(cases))
    found = command("simulate", result["output"], "--durations", "normal", "--replications", 20_000)[
        "week_replay"
    ]
    assert found["overtime_risk"] == pytest.approx(1 - NormalDist(450, 30 * 3**0.5).cdf(480.5), abs=0.01)
    assert found["rooms"][0]["expected_finish"] in ("15:29", "15:30", "15:31")


def test_a_booking_without_variation_replays_as_it_stands(command):
    shared = {"Minutes": 120, "SD": 0, "Recovery minutes": 60, "Date": MONDAY}
    cases = [
        {"Case": "a", "Surgeon": "Hips", "Room": "A", "Start": dt.time(13, 30), **shared},
        {"Case": "b", "Surgeon": "Knees", "Room": "B", "Start": dt.time(13, 45), **shared},
    ]
    rooms = command("simulate", theatre_only(cases, Recovery_beds=1))["week_replay"]["rooms"]
    found = [(r["expected_finish"], r["overtime_risk"], r["expected_recovery_wait_minutes"]) for r in rooms]
    assert found == [("15:30", 0, 0), ("16:30", 1, 45)]


def test_bookings_outside_the_week_stay_only_if_they_bind(command):
    sheets = due_week()
    for row, locked in zip(sheets["Cases"], ("Yes", "No"), strict=False):
        row |= {"Date": MONDAY + dt.timedelta(days=14), "Room": "A", "Locked": locked}
    result = command("plan", sheets)
    assert sorted(places(result)) == ["P2", "P3", "P4", "P5", "P6"]
    summary = sheet_text(result["output"], "Summary")
    assert "taken as waiting: 1 case" in summary
    assert "left at a later booking: 1 case" in summary


def test_a_list_has_the_same_risk_after_load_and_after_plan(command):
    sheets = clinic()
    sheets["Blocks"] = [{**row, "Hours": 4, "Room": "A"} for row in sheets["Blocks"]]
    sheets["Cases"] = [{**row, "Minutes": 110} for row in sheets["Cases"]]
    loaded = command("load", sheets)["output"]
    risks = [
        [
            row["Simulated risk"]
            for row in read_table(command("simulate", plan)["output"], "List replay", ["Block"])
        ][:2]
        for plan in (loaded, command("plan", loaded, "--keep", "days")["output"])
    ]
    assert risks[0] == risks[1]
    assert risks[0][0] == pytest.approx(0.23, abs=0.03)


def test_an_adopted_loading_keeps_its_days_in_the_blocks_of_others(command):
    sheets = clinic()
    sheets["Blocks"][1]["Day"] = "Tue"
    sheets["Cases"] = [{**row, "Surgeon": "Hips"} for row in sheets["Cases"]]
    loaded = command("load", sheets, "--within", "group")
    result = command("plan", command("adopt", loaded["output"])["output"], "--keep", "days")
    assert len(places(result)) == 6
    assert places(result, columns=("Date",)) == places(loaded, "Loading", ("Date",))


@pytest.mark.parametrize(
    ("session", "message"),
    [
        ({"Date": MONDAY, "Hours": 2, "Start": dt.time(9)}, "Sessions!E2: Hips has A from 08:00 to 16:00"),
        ({"Date": MONDAY + dt.timedelta(5), "Hours": None}, "Sessions!D2: The extra list has no length"),
    ],
)
def test_an_extra_list_that_cannot_be_held_is_refused_with_its_cell(command, capsys, session, message):
    book = str(command.book(clinic() | {"Sessions": [{"Surgeon": "Knees", "Room": "A", **session}]}))
    for verb in ("check", "load", "plan"):
        assert main([verb, book]) == 2
        assert message in "".join(capsys.readouterr())


def test_a_cancellation_that_matches_no_block_is_pointed_out(command):
    row = {"Date": MONDAY, "Room": "A", "Surgeon": "Knees", "Cancelled": "Yes"}
    assert "nothing is cancelled" in command("plan", clinic() | {"Sessions": [row]})["warnings"][-1]


@pytest.mark.parametrize(("blocks", "treated"), [(True, 2), (False, 6)])
def test_the_templates_scheduling_follows_the_blocks_where_there_are_any(command, blocks, treated):
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Scheduling", "Value": "auto"})
    sheets["Cases"] = [{**row, "Minutes": 400} for row in sheets["Cases"]]
    if not blocks:
        del sheets["Blocks"]
    assert len(places(command("plan", sheets))) == treated
