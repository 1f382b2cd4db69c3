"""What Run all writes: one page that leads to everything else, and a week that agrees with its loading."""

import datetime as dt
import email
import email.policy
import io
import re

import openpyxl
import pytest

import xlmss
from tests.books import read_table, sheet_names, sheet_text, write_book
from tests.clinic import MONDAY, clinic
from tests.excel.builders import full_clinic
from xlmss.model.errors import InputError, Problem
from xlmss.report.book import render, result_pages
from xlmss.report.canvas import Column
from xlmss.report.content import Plot, Record, Report, Trace, table_page
from xlmss.report.digest import Decision, Digest, Urgency
from xlmss.report.run_all import with_overview
from xlmss.report.run_all.binding import TABLES

TUESDAY = MONDAY + dt.timedelta(1)


def links_of(book, name):
    """By the text of each link, what stands in the cell that it leads to."""
    found = {}
    for cell in (cell for row in book[name].iter_rows() for cell in row if cell.hyperlink):
        tab, _, address = cell.hyperlink.location.rpartition("!")
        found[cell.value] = book[tab.strip("'")][address].value
    return found


@pytest.fixture(scope="module")
def busy(tmp_path_factory):
    """Five hips are due for a list that holds three, and the ward is full."""
    book = full_clinic()
    book["Cases"] = [
        {
            "Case": f"NHS-90{n}",
            "Surgeon": "Hips",
            "Minutes": 140,
            "SD": 20,
            "Deadline": TUESDAY,
            "Ward": "East",
        }
        | {"LOS days": 2}
        for n in range(5)
    ]
    book["Settings"].append({"Setting": "Census date", "Value": MONDAY - dt.timedelta(1)})
    book["Inpatients"] = [
        {
            "Case": f"IN-90{n}",
            "Ward": "East",
            "Date": MONDAY - dt.timedelta(2),
            "Expected discharge": MONDAY + dt.timedelta(3),
        }
        for n in range(3)
    ]
    folder = tmp_path_factory.mktemp("busy")
    return xlmss.run([write_book(folder / "in.xlsx", book)], folder / "out.xlsx", jobs=1).files[0]


def test_the_summary_leads_with_the_most_urgent_decision(busy):
    first, *later = busy.figures["run"]["decisions"]
    assert first["finding"] == "No place was found for 2 due cases of Hips."
    assert sum(each["finding"].startswith("East is likely to run out") for each in later) == 1
    assert any(each["finding"].startswith("No team can use 1 empty list: B on Mon 11 Jan") for each in later)
    text = sheet_text(busy.path, "Summary")
    assert f"1. {first['finding']}" in text
    assert "stands on the master schedule in use" in text


def test_every_link_leads_to_its_heading_and_every_warning_is_on_details(busy):
    book = openpyxl.load_workbook(busy.path)
    links = links_of(book, "Summary")
    assert links["Freed OR-days"] == "Freed OR-days"
    assert links["Master schedule"] == "Moves"
    assert "Week plan" in [target for text, target in links.items() if "warning" in text]
    assert all(text == target for text, target in links_of(book, "Details").items())
    details = sheet_text(busy.path, "Details")
    assert [details.count(warning) for warning in busy.warnings] == [1] * len(busy.warnings) != []
    assert len(book["Summary"]._charts) == 1


def test_no_sheet_has_a_twin_and_the_tables_come_last(busy):
    names = sheet_names(busy.path)
    results = names[: names.index("Notes")]
    tables = [name for name in results if name in TABLES]
    assert results[-len(tables) :] == tables
    assert {"Week plan", "Loading", "OR-days", "Bed forecast", "Proposal", "Occupancy"} <= set(tables)
    assert not [name for name in results if "(" in name]
    assert len(results) - len(tables) <= 14


def test_its_email_has_the_decisions_and_working_links_but_no_patient(busy):
    draft = xlmss.email(busy.path, to="a@example.org").path
    message = email.message_from_bytes(draft.read_bytes(), policy=email.policy.default)
    body = message.get_body(("plain",)).get_content()
    assert "1. No place was found for 2 due cases of Hips." in body
    assert "Master schedule: Moving 1 block" in body
    assert "Mon 11:" not in body  # the chart's figures
    book = openpyxl.load_workbook(io.BytesIO(next(message.iter_attachments()).get_content()))
    assert not re.search("NHS-9|IN-9", body + str([list(sheet.values) for sheet in book]))
    links = links_of(book, "Summary")
    assert links["Freed OR-days"] == "Freed OR-days"
    assert "Still waiting" not in links
    assert len(book["Summary"]._charts) == 1


def crowded_result(path):
    long = "The ward with a very long name " * 30
    decisions = [
        Decision(Urgency.NO_BED, f"Ward {n}: {long}", "Open beds.", "Step 0 sheet") for n in range(40)
    ]
    decisions.append(Decision(Urgency.SPARE, "A list is free.", "Offer it.", "Step 0 sheet"))
    plot = Plot("Beds", "Day", "Beds", [f"Day {n}" for n in range(60)], (Trace("Beds", range(60)),))
    reports = [
        Report(
            f"Step {n}",
            long,
            warnings=(long,) * 5,
            plot=plot,
            pages=(table_page(f"Step {n} sheet", "", [Column("A")], [[1]]),),
            digest=Digest(decisions=tuple(decisions) * (not n), weekly=n < 4),
        )
        for n in range(9)
    ]
    outcomes = {"optimize": None, "plan": None, "load": InputError(Problem("Case P1 is odd."))}
    reports = with_overview(reports, outcomes, {"load": "Fill blocks"}, ["A step was passed over."])
    path.write_bytes(render(result_pages(reports, Record("run", "in.xlsx", "0", "today"))[:2]))
    return path


def test_the_decisions_are_capped_and_one_kind_does_not_crowd_out_the_others(tmp_path):
    path = crowded_result(tmp_path / "crowded.xlsx")
    shown = re.findall(r"^\d\. (\w+ \w+)", sheet_text(path, "Summary"), re.MULTILINE)
    assert shown == ["Fill blocks", "Ward 0", "Ward 1", "Ward 2", "Ward 3", "A list"]
    assert "And 36 more." in sheet_text(path, "Summary")
    assert "41. Ward 39" in sheet_text(path, "Details")


def test_the_summary_prints_on_one_page_at_a_size_that_can_be_read(tmp_path):
    sheet = openpyxl.load_workbook(crowded_result(tmp_path / "crowded.xlsx"))["Summary"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.page_setup.fitToHeight in (None, 1)
    points = sum(sheet.row_dimensions[row].height or 15 for row in range(1, sheet.max_row + 1))
    assert 11 * (842 - 72 * 1.3) / points >= 7  # the size of its text on A4


def booked_clinic(keep, **settings):
    """Hips has both rooms on Monday, and a booking in each that one room could hold."""
    book = clinic()
    book["Surgeons"][0]["Teams"] = 2
    book["Blocks"][1]["Surgeon"] = "Hips"
    book["Blocks"].append({"Block": "T", "Surgeon": "Knees", "Hours": 4, "Day": "Tue", "Room": "A"})
    del book["LOS"], book["Patients per block"]
    book["Settings"] += [
        {"Setting": n, "Value": v} for n, v in {"Bookings to keep": keep, **settings}.items()
    ]
    book["Cases"][0] |= {"Date": MONDAY, "Room": "A", "Start": dt.time(9)}
    book["Cases"][2] |= {"Date": MONDAY, "Room": "B", "Start": dt.time(13)}
    return book


def places(path, sheet):
    return {
        row["Case"]: (row["Date"], row["Room"]) for row in read_table(path, sheet, ["Case", "Date", "Room"])
    }


@pytest.mark.parametrize(
    ("keep", "settings"),
    [
        ("locked", {}),
        ("days", {}),
        ("all", {}),
        ("locked", {"Waiting cost": 0, "Optional overtime": "Yes", "Week plan method": "bfdfc"}),
    ],
)
def test_the_week_plan_has_the_cases_of_the_loading_on_the_same_lists(command, keep, settings):
    result = command("run", booked_clinic(keep, **settings))["output"]
    assert places(result, "Week plan") == places(result, "Loading")
    assert len(places(result, "Loading")) == 4  # open scheduling would treat all six


def test_the_changes_are_those_to_the_booking_on_cases(command):
    [found] = command("run", booked_clinic("locked"))["files"]
    changes = [each["change"] for each in found["plan"]["changes"]]
    assert (changes.count("Other room"), changes.count("Added")) == (1, 2)


def test_a_replan_keeps_the_booked_rooms_and_times(command):
    [found] = command("run", booked_clinic("all"))["files"]
    assert [each["change"] for each in found["plan"]["changes"]] == ["Added"] * 2


def test_a_booked_time_gives_way_before_an_added_case_runs_over(command):
    book = booked_clinic("all")
    book["Rooms"] = [{**room, "Max overtime": 120} for room in book["Rooms"]]
    book["Cases"][1] |= {"Minutes": 100, "Date": TUESDAY, "Room": "A", "Start": dt.time(9)}
    book["Cases"][3] |= {"Minutes": 100}
    printed = command("run", book)
    [found] = printed["files"]
    assert places(printed["output"], "Week plan") == places(printed["output"], "Loading")
    assert found["plan"]["planned_overtime_minutes"] == 0
    assert [each["case"] for each in found["plan"]["changes"] if each["change"] != "Added"] == ["P2"]


def test_adopting_a_proposal_with_the_week_says_that_they_do_not_belong_together(busy):
    assert any("planned before Blocks changed" in each for each in xlmss.adopt(busy.path).warnings)
    assert not any("Blocks changed" in each for each in xlmss.adopt(busy.path, what="week plan").warnings)


def test_a_replan_moves_a_case_whose_room_is_shut_and_no_other(command):
    book = booked_clinic("all")
    book["Blocks"].append({"Block": "W", "Surgeon": "Knees", "Hours": 4, "Day": "Wed", "Room": "A"})
    book["Rooms"][0]["Closed"] = TUESDAY
    book["Cases"][1] |= {"Date": TUESDAY, "Room": "A", "Start": dt.time(8)}
    [found] = command("run", book)["files"]
    changes = {each["case"]: each["change"] for each in found["plan"]["changes"]}
    assert changes == {"P2": "Other day", "P5": "Added"}
    told = [each["finding"] for each in found["run"]["decisions"] if each["see"] == "Week changes"]
    assert told == ["Of the booked cases, this means another day for 1."]


def test_many_lists_that_run_over_are_one_decision(command):
    book = booked_clinic("locked", **{"Weeks to plan": 2})
    book["Rooms"] = [{**room, "Max overtime": 60} for room in book["Rooms"]]
    book["Cases"] = [
        {"Case": n, "Surgeon": "Hips", "Minutes": 490 + 10 * n, "SD": 0, "Deadline": MONDAY + dt.timedelta(8)}
        for n in range(4)
    ]
    [found] = command("run", book)["files"]
    [over] = [each["finding"] for each in found["run"]["decisions"] if each["see"] == "OR-days"]
    assert over.startswith("4 lists run over, by 100 minutes in all.")
    assert "runs 40 minutes over" in over


@pytest.mark.parametrize(
    ("last", "status", "finding"),
    [
        ({}, 3, "There is a place only after the deadline for 1 case of Hips."),
        (
            {"Date": MONDAY + dt.timedelta(2), "Room": "A", "Locked": "Yes"},
            0,
            "The booking is after the deadline for 1 case of Hips.",
        ),
        ({"Deadline": MONDAY - dt.timedelta(9)}, 0, None),
    ],
)
def test_a_patient_who_is_planned_after_the_deadline_needs_a_decision(command, last, status, finding):
    book = clinic()
    book["Blocks"] = [
        {"Block": day, "Surgeon": "Hips", "Hours": 8, "Day": day, "Room": "A"} for day in ("Mon", "Wed")
    ]
    del book["LOS"], book["Patients per block"]
    case = {"Surgeon": "Hips", "Minutes": 400, "SD": 10, "Deadline": last.get("Deadline", TUESDAY)}
    book["Cases"] = [{"Case": "P1", **case}, {"Case": "P2", **case, **last}]
    printed = command("run", book, status=status)
    [found] = printed["files"]
    assert len(places(printed["output"], "Week plan")) == 2
    told = [(each["finding"], each["see"]) for each in found["run"]["decisions"]]
    assert told == [(finding, "Week plan")] * bool(finding)
    assert ("Nothing needs a decision" in sheet_text(printed["output"], "Summary")) == (not finding)
