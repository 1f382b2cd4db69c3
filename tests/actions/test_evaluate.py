import subprocess
import sys

import openpyxl
import pytest

from tests.books import read_table, sheet_names, sheet_text
from tests.clinic import clinic

OCCUPANCY = ["Schedule", "Ward", "Week", "Day", "Mean", "SD", "Shortage risk", "Expected shortage"]


def test_figures_worked_out_by_hand(command):
    found = command("evaluate", clinic())
    rows = read_table(found["output"], "Occupancy", OCCUPANCY)
    assert [
        (row["Day"], row["Mean"], row["SD"], row["Shortage risk"], row["Expected shortage"])
        for row in rows[:3]
    ] == [
        ("Mon", 6, 1, 1, 2),
        ("Tue", 6, 1, 1, 2),
        ("Wed", 0, 0, 0, 0),
    ]
    assert rows[0]["Beds needed"] == 7
    assert found["master_schedule"]["current"]["expected_shortage"] == 4
    assert "4.0 bed-days a week" in sheet_text(found["output"], "Summary")


def test_a_two_week_cycle_has_fourteen_days_and_a_shortage_per_week(command):
    sheets = clinic()
    sheets["Blocks"][1]["Weeks"] = "Even"
    found = command("evaluate", sheets, "--cycle-weeks", 2)
    rows = read_table(found["output"], "Occupancy", OCCUPANCY)
    assert [(row["Week"], row["Mean"]) for row in rows if row["Day"] == "Mon"] == [(1, 4), (2, 6)]
    assert found["master_schedule"]["current"]["expected_shortage_per_week"] == 2
    assert "2024-01-01" in sheet_text(found["output"], "Notes")


def test_a_schedule_that_breaks_a_rule_is_scored_with_the_breach_listed(command):
    sheets = clinic()
    sheets["Blocks"][1]["Room"] = "A"
    found = command("evaluate", sheets)
    assert found["master_schedule"]["current"]["expected_shortage"] == 4
    (breach,) = read_table(found["output"], "Broken rules", ["Broken rule", "Blocks"])
    assert breach["Blocks"] == "H, K"
    assert "breaks a rule" in found["warnings"][0]


def test_stand_in_beds_make_it_provisional(command):
    sheets = clinic()
    sheets["Wards"][0]["Stand-in"] = "Yes"
    found = command("evaluate", sheets)
    assert found["summary"].startswith("Provisional:")
    assert found["master_schedule"]["provisional"]


def test_coefficients_and_the_approximation_come_on_request(command):
    assert "Coefficients" not in sheet_names(command("evaluate", clinic())["output"])
    output = command("evaluate", clinic(), "--coefficients", "--normal-approximation")["output"]
    knees = [
        row for row in read_table(output, "Coefficients", ["Surgeon", "Mean"]) if row["Surgeon"] == "Knees"
    ]
    assert [(row["Mean"], row["Variance"]) for row in knees[:3]] == [(2, 1), (2, 1), (0, 0)]
    assert read_table(output, "Occupancy", OCCUPANCY)[0]["Approximate risk"] == pytest.approx(
        0.9332, abs=1e-4
    )


def test_without_a_placed_block_there_is_nothing_to_evaluate(command):
    sheets = clinic()
    for block in sheets["Blocks"]:
        block.update(Day=None, Room=None)
    (problem,) = command("evaluate", sheets, status=2)["problems"]
    assert (problem["sheet"], problem["cell"]) == ("Blocks", "D2")


def test_a_result_is_valid_input_and_keeps_the_users_columns(command):
    first = command("evaluate", clinic())
    second = command("evaluate", first["output"])
    assert second["master_schedule"] == first["master_schedule"]
    assert read_table(second["output"], "Blocks", ["Block"])[0]["Remark"] == "since 2019"


def test_the_ward_chart_has_sd_bars_and_the_capacity_line(command):
    (chart,) = openpyxl.load_workbook(command("evaluate", clinic())["output"])["Ward charts"]._charts
    columns, line = chart._charts
    assert float(columns.series[0].errBars.plus.numRef.numCache.pt[0].v) == 1
    assert [float(point.v) for point in line.series[0].val.numRef.numCache.pt] == [4] * 7


def test_the_summary_charts_the_shortage_only_where_there_is_one(command):
    def charts(beds):
        result = command("evaluate", clinic() | {"Wards": [{"Ward": "East", "Beds": beds}]})
        return len(openpyxl.load_workbook(result["output"])["Summary"]._charts)

    assert (charts(4), charts(7)) == (1, 0)


def test_it_imports_none_of_the_slow_libraries(command):
    script = (
        "import sys, xlmss; xlmss.evaluate(sys.argv[1]);"
        "print(sorted({'pandas', 'scipy', 'numba', 'highspy', 'xlwings'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, command.book(clinic())], capture_output=True, text=True
    )
    assert done.stdout.strip() == "[]", done.stderr
