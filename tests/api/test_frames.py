"""DataFrames in and out. The yardstick is a file with the same content."""

import dataclasses
import datetime as dt
import pickle
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import xlmss
from tests.books import read_table, write_book
from tests.clinic import clinic
from tests.exports.builders import assert_is_the_hospital, operations
from tests.history.builders import Desk, Outcome
from xlmss.sheets.files.frame import FrameSource


@pytest.fixture
def book(tmp_path):
    return write_book(tmp_path / "clinic.xlsx", clinic())


@pytest.fixture
def log():
    return pd.DataFrame(operations())


def waiting(**columns):
    return pd.DataFrame({"Case": [11, 12, 13], "Surgeon": "Hips", "Minutes": 60} | columns, index=[7, 3, 5])


def problems(command, *arguments, **options):
    with pytest.raises(xlmss.InputError) as caught:
        command(*arguments, **options)
    return caught.value.problems


def in_zones(log):
    """The clocks go forward within these weeks, and the end is kept in UTC."""
    start = pd.Series([row["enters"] for row in operations("enters")]).dt.tz_localize("America/New_York")
    end = (start + pd.Timedelta(minutes=100)).dt.tz_convert("UTC")
    return log.drop(columns="Minutes").assign(**{"Wheels out": end, "Wheels in": start})


HABITS = {
    "nullable": lambda log: log.convert_dtypes(),
    "categories": lambda log: log.astype({"Date": "datetime64[s]"}).astype("category"),
    "timedeltas": lambda log: log.assign(Minutes=pd.Timedelta(minutes=100), LOS=pd.Timedelta(days=2)),
    "periods": lambda log: log.assign(Date=pd.to_datetime(log["Date"]).dt.to_period("D")),
    "index": lambda log: log.set_index(["Date", "Surgeon"]).set_index("Room", drop=False, append=True),
    "two rows of headers": lambda log: log.set_axis(
        pd.MultiIndex.from_tuples([(header, f"Unnamed: {n}_level_1") for n, header in enumerate(log)]), axis=1
    ),
    "headers in the first row": lambda log: pd.DataFrame([list(log), *log.to_numpy().tolist()]),
    "zones": in_zones,
}


@pytest.mark.parametrize("habit", HABITS)
def test_a_log_as_analysts_have_it(habit, log, tmp_path):
    frame = HABITS[habit](log)
    before = frame.copy(deep=True)
    found = Outcome(xlmss.derive(frame, tmp_path / "planning.xlsx"))
    assert_is_the_hospital(found)
    assert found.blocks() == {("A", 0, "OR1"), ("B", 2, "OR1")}
    pd.testing.assert_frame_equal(frame, before)


def test_a_frame_gives_what_its_file_gives(log, tmp_path):
    log = log.astype({"Minutes": float, "Case": float})
    log.loc[[4, 9], "Minutes"], log.loc[20, "Date"], log.loc[30, "Case"] = np.nan, None, np.nan
    log.to_csv(tmp_path / "log.csv", index=False)
    of_file, of_frame = xlmss.derive(tmp_path / "log.csv"), xlmss.derive(log)
    assert (of_frame.summary, list(of_frame.tables)) == (of_file.summary, list(of_file.tables))
    for name in ("Blocks", "LOS", "Procedures", "Rows left out"):
        pd.testing.assert_frame_equal(of_frame.tables[name], of_file.tables[name])
    assert 22 in list(of_frame.tables["Rows left out"]["Row"])


def test_the_local_zone_counts_and_is_named(log):
    _, first, *_ = FrameSource("log", in_zones(log)).grid("log").rows
    assert [moment.time() for moment in first[-2:]] == [dt.time(9, 40), dt.time(8)]
    result = xlmss.derive(in_zones(log))
    assert any("'Wheels out' and 'Wheels in' by the clock of America/New_York" in n for n in result.notes)


def test_options_may_come_out_of_a_frame(log):
    days = pd.to_datetime(log["Date"])
    result = xlmss.derive(log, from_date=days[6], cycle_weeks=log["Case"].min())
    assert result.summary.startswith("From 66 cases")


def test_without_an_output_a_frame_leaves_no_file(log, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = xlmss.derive(log)
    assert "No column was recognised" in problems(xlmss.derive, log[["Case", "Room"]])[0].message
    assert (result.path, list(tmp_path.iterdir())) == (None, [])
    assert "given an output" in problems(xlmss.optimize, result.path)[0].remedy


def test_admissions_and_a_roster_with_its_rooms_in_the_index(log, tmp_path):
    log["Admission id"] = log["Case"] + 5000
    days = pd.to_datetime(log["Date"])
    stays = pd.DataFrame({"Admitted": days, "Discharged": days + pd.Timedelta(days=2)})
    stays.index = pd.Index(log["Admission id"].astype(float))
    roster = pd.DataFrame({"Mon": ["A", None], "Tue": None, "Wed": [None, "B"]}, index=["OR1", "OR2"])
    result = xlmss.derive(log.drop(columns="LOS"), tmp_path / "out.xlsx", stays=stays[::-1], schedule=roster)
    assert Outcome(result).figures["join"] == {"operations_unmatched": 0, "admissions_unmatched": 0}
    assert Outcome(result).blocks() == {("A", 0, "OR1"), ("B", 2, "OR2")}


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        (pd.Series([0.1, None], dtype="float32"), [0.1, None]),
        (pd.Series([0.1, None], dtype="Float32"), [0.1, None]),
        (pd.Series([2**60 + 1, None], dtype="Int64").astype("category"), [2**60 + 1, None]),
        (pd.Series([True, None], dtype="boolean"), [True, None]),
        (pd.Series(["007", None], dtype="string"), ["007", None]),
        (pd.Series([pd.NaT, pd.NA, np.nan, Decimal("NaN"), np.datetime64("NaT", "s")]), [None] * 5),
        (
            pd.Series([np.int8(3), np.str_("a"), np.bool_(1), Decimal("1.5")], dtype=object),
            [3, "a", True, 1.5],
        ),
        (pd.Series([["C-arm", "Robot"], np.inf]), ["C-arm, Robot", "inf"]),
        (pd.to_timedelta(pd.Series(["90min", None])), [dt.timedelta(minutes=90), None]),
        (
            pd.Series([pd.Timestamp("2027-03-27 08:00+01:00"), pd.Timestamp("2027-03-29 08:00+02:00")]),
            [dt.datetime(2027, 3, 27, 8), dt.datetime(2027, 3, 29, 8)],
        ),
    ],
)
def test_cells_have_the_types_of_a_workbook(column, cells):
    _, *rows = FrameSource("log", column.to_frame("x")).grid("log").rows
    assert [(cell, type(cell)) for (cell,) in rows] == [(cell, type(cell)) for cell in cells]


def test_ids_that_became_floats_and_blanks_of_each_kind(book):
    listed = waiting(Case=[11.0, 12.0, 4000000013.0], Deadline=pd.to_datetime(["2027-02-01", None, None]))
    cases = xlmss.import_cases(book, cases=listed.assign(SD=[10, pd.NA, np.nan])).tables["Cases"]
    assert list(cases["Case"]) == ["11", "12", "4000000013"]
    assert list(cases["Deadline"].dropna()) == [pd.Timestamp("2027-02-01")]
    assert list(cases["SD"].dropna()) == [10]


def test_a_bad_cell_is_named_by_its_index_and_column(book):
    listed = waiting(Minutes=[60, -5, 60]).rename(columns={"Minutes": "Expected minutes"})
    (problem,) = problems(xlmss.import_cases, book, cases=listed)
    assert (problem.sheet, problem.cell) == ("cases DataFrame", "C3")
    assert problem.message.startswith("At index 3, column 'Expected minutes': Minutes must be")
    (problem,) = problems(xlmss.import_cases, book, cases=listed.set_index("Case"))
    assert problem.message.startswith("At index 12, column 'Expected minutes'")


def test_a_column_that_is_there_twice_is_read_as_in_a_file(book, tmp_path):
    listed = pd.concat([waiting(), waiting(Minutes=90)["Minutes"]], axis=1)
    listed.to_csv(tmp_path / "list.csv", index=False)
    of_file, of_frame = (xlmss.import_cases(book, cases=each) for each in (tmp_path / "list.csv", listed))
    pd.testing.assert_frame_equal(of_frame.tables["Cases"], of_file.tables["Cases"])
    assert any("did not use 'Minutes [:D]'" in note for note in of_frame.notes)


def test_a_frame_in_the_wrong_place_is_refused(book, log):
    assert "cases=waiting" in problems(xlmss.plan, book, waiting())[0].remedy
    assert "not Series" in problems(xlmss.derive, log["Case"])[0].message
    assert "not DataFrame" in problems(xlmss.run, log)[0].message
    assert "not a planning workbook" in problems(xlmss.evaluate, log)[0].message
    assert "no rows" in problems(xlmss.derive, log[:0])[0].message
    assert "no rows" in problems(xlmss.import_cases, book, cases=pd.DataFrame())[0].message


def test_the_week_plan_is_its_sheet_with_types_to_calculate_with(book):
    result = xlmss.plan(book, cases=waiting(), time_limit=1)
    plan, sheet = result.tables["Week plan"], read_table(result.path, "Week plan", ["Case", "Date"])
    assert set(plan) == set(sheet[0])
    assert list(plan["Case"]) == [row["Case"] for row in sheet]
    assert sorted(plan["Case"]) == ["11", "12", "13"]
    assert list(plan["Date"] + plan["Start"]) == [dt.datetime.combine(r["Date"], r["Start"]) for r in sheet]
    assert (plan["End"] - plan["Start"]).sum() == pd.Timedelta(hours=3)


def test_a_result_with_tables_still_pickles_and_compares(book):
    result = xlmss.evaluate(book)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == dataclasses.replace(result)
    days = copy.tables["Occupancy"]
    assert days["Mean"].dtype == float
    assert list(days["Mean"]) == pytest.approx([6, 6, 0, 0, 0, 0, 0])
    with pytest.raises(KeyError, match="Occupancy"):
        result.tables["Ocupancy"]


def test_only_asking_for_a_table_imports_pandas(book, tmp_path):
    script = """
import importlib, sys, xlmss
from xlmss.actions.catalogue import ACTIONS
from xlmss.cli import main
from xlmss.excel import __main__ as addin, buttons
book, log = sys.argv[1:]
assert main(["evaluate", book]) == 0
for module in ("xlmss.solving.compiled", "xlmss.solving.mip", *(each.module for each in ACTIONS.values())):
    importlib.import_module(module)
result = xlmss.derive(log)
assert "Blocks" in result.tables and list(result.tables)
assert "pandas" not in sys.modules
def click(task):
    import xlmss.excel.buttons.click, xlmss.excel.functions
    return 0
buttons.click = type("Click", (), {"main": click})
assert addin.main("check") == 0 and "xlwings" in sys.modules
assert "pandas" not in sys.modules
assert len(result.tables["Blocks"]) == 2
"""
    command = [sys.executable, "-c", script, book, Desk(tmp_path).file(operations())]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
