"""Results of many runs, and the user's own sheets, side by side in one workbook."""

import datetime as dt

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests.books import write_book
from tests.clinic import MONDAY, clinic
from tests.excel.builders import cells_of, click, full_clinic, open_book, rows_of, type_into
from tests.excel.memory_sheet import ExcelFailedError
from xlmss.excel.open_workbook.stamps import Stamp
from xlmss.report.tab_names import free_sheet_name


def days(book):
    return [row["Day"] for row in rows_of(book, "Blocks")]


def test_a_second_run_replaces_only_our_own_sheets(start_excel):
    excel = start_excel("Darwin")
    mine = {name: [{"Mine": 1}] for name in ("summary", "Proposal", "Proposal (xlmss)")}
    book = open_book(excel, {**clinic(), **mine})
    before = cells_of(book)
    click(excel, "optimize")
    names = book.sheets.names()
    click(excel, "optimize")
    assert book.sheets.names() == names
    assert {name: cells_of(book)[name] for name in before} == before
    summary = book.sheets("Summary (xlmss)")
    assert book.active_sheet is summary
    assert "'Proposal (xlmss 2)'!A1" in summary.links
    assert {link.removesuffix("!A1").strip("'") for link in summary.links} == {*names} - {
        *before,
        summary.name,
    }
    click(excel, "adopt")
    assert len(set(days(book))) == 2


def test_a_renamed_result_is_kept_and_a_leftover_is_not(windows):
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Show coefficients", "Value": "Yes"})
    book = open_book(windows, sheets)
    click(windows, "evaluate")
    assert "Coefficients" in book.sheets.names()
    book.sheets("Occupancy").name = "Occupancy in March"
    type_into(book, "Settings", "B3", "No")
    click(windows, "evaluate")
    assert {"Occupancy", "Occupancy in March"} <= set(book.sheets.names())
    assert "Coefficients" not in book.sheets.names()


def test_a_renamed_result_can_be_an_input(windows):
    book = open_book(windows, full_clinic())
    click(windows, "casemix")
    before = cells_of(book)["Summary"].values()
    book.sheets("Case mix plan").name = "Current case mix plan"
    click(windows, "casemix")
    assert "Current" in {*cells_of(book)["Summary"].values()} - {*before}


def test_an_adopted_proposal_does_not_undo_later_edits(windows):
    book = open_book(windows, clinic())
    for button in ("optimize", "adopt"):
        click(windows, button)
    type_into(book, "Blocks", "D2", "Tue")
    type_into(book, "Blocks", "D3", "Fri")
    assert "Proposal was not used: it has been adopted already." in click(windows, "adopt")
    for button in ("load", "adopt"):
        click(windows, button)
    assert days(book) == ["Tue", "Fri"]
    assert all("Date" in row for row in rows_of(book, "Cases"))


@pytest.mark.parametrize(("answer", "adopted"), [("yes", True), ("no", False)])
def test_a_proposal_that_is_out_of_date_is_adopted_only_if_the_user_says_so(windows, answer, adopted):
    book = open_book(windows, clinic())
    click(windows, "optimize")
    type_into(book, "Blocks", "D3", "Tue")
    windows.answers.append(answer)
    assert "have changed since Proposal was made" in click(windows, "adopt")
    assert (days(book) != ["Mon", "Tue"]) == adopted


def test_the_newer_of_a_loading_and_a_week_plan_is_adopted(windows):
    book = open_book(windows, clinic())
    click(windows, "plan")
    stamp = book.sheets("Week plan").cells[3, 1]
    stamp.value = stamp.value.replace(f" at {dt.date.today().year}", " at 2001")
    click(windows, "load")
    assert "The loading is now the current booking" in click(windows, "adopt")


def test_dates_keep_their_meaning_in_a_workbook_that_counts_from_1904(excel):
    path = write_book(excel.home / "old.xlsx", clinic())
    old = openpyxl.load_workbook(path)
    old.epoch = MAC_EPOCH
    old.save(path)
    book = excel.books.open(path)
    for button in ("load", "adopt"):
        click(excel, button)
    assert {row["Date"] for row in rows_of(book, "Cases")} == {(MONDAY - MAC_EPOCH.date()).days}


def test_a_result_that_cannot_be_copied_stays_open_by_itself(windows):
    book = open_book(windows, clinic())
    click(windows, "evaluate")
    before = cells_of(book)

    def refuse(what):
        if what == "copy Occupancy":
            raise ExcelFailedError

    windows.before_change, windows.faults_expected = refuse, True
    assert "open as a workbook of its own" in click(windows, "evaluate")
    assert cells_of(book) == before
    assert {"Summary", "Occupancy"} <= set(windows.books.items[-1].sheets.names())
    assert len(windows.books) == 2


def test_a_name_that_is_taken_gets_an_ending_that_fits():
    long = "A name of all of 31 characters."
    assert free_sheet_name(long, [long.upper()]) == "A name of all of 31 cha (xlmss)"
    assert str(Stamp("load", "2027-01-01 08:00:00", "ab12", private=True)).endswith(
        "Holds patient-level data."
    )


def test_run_all_links_to_its_own_tabs_and_leaves_no_older_twin(windows):
    book = open_book(windows, {**clinic(), "Details": [{"Mine": 1}], "Grid": [{"Mine": 1}]})
    click(windows, "optimize")
    click(windows, "run")
    assert "Moves" not in book.sheets.names()
    tabs = {link.rpartition("!")[0].strip("'") for link in book.sheets("Summary").links}
    assert "Grid (xlmss)" in tabs
    assert tabs <= set(book.sheets.names()) - {"Details", "Grid"}
    click(windows, "evaluate")
    assert [name for name in book.sheets.names() if "Details" in name] == ["Details"]
