"""LibreOffice recalculates the sheet, and its answers are held against `evaluate`."""

import re
import shutil
import subprocess

import openpyxl
import pytest

import xlmss
from tests.books import read_table, recalculate, sheet_rows
from tests.clinic import clinic
from xlmss.model.calendar import WEEKDAYS

OCCUPANCY = ["Schedule", "Ward", "Mean", "SD"]


def edited(path, sheet, places, name):
    """A copy with other days and rooms for some blocks. openpyxl drops every stored value of a formula."""
    book = openpyxl.load_workbook(path)
    rows = book[sheet].iter_rows()
    header = [cell.value for cell in next(row for row in rows if row[0].value == "Block")]
    for row in rows:
        for column, value in zip(("Day", "Room", "Weeks"), places.get(row[0].value, ()), strict=False):
            row[header.index(column)].value = value
    book.save(path.with_name(name))
    return path.with_name(name)


def ward_table(rows, title, wards, days):
    top, left = next((r, row.index(title)) for r, row in enumerate(rows) if title in row)
    return [value for row in rows[top + 2 : top + 2 + wards] for value in row[left + 1 : left + 1 + days]]


def total(rows, label):
    return next(next(v for v in row[1:] if v is not None) for row in rows if row[0] == label)


def warnings(path):
    return {
        row["Block"]: row["Warning"]
        for row in read_table(path, "What if", ["Block", "Warning"])
        if row["Warning"]
    }


@pytest.mark.parametrize("weeks", [1, 4])
def test_changed_days_give_the_figures_of_evaluate(tmp_path, weeks):
    book = openpyxl.load_workbook(xlmss.new(tmp_path / "hospital.xlsx", example=True).path)
    del book["Case log"]
    if weeks == 4:
        book["Blocks"]["G2"], book["Blocks"]["G14"], book["Blocks"]["G6"] = "Odd", "1, 2", "3"
    book.save(tmp_path / "input.xlsx")
    options = {"cycle_weeks": weeks, "odd_week_starts": "2027-01-09", "normal_approximation": True}
    result = xlmss.evaluate(tmp_path / "input.xlsx", **options).path
    places = {"B01": ("Fri",), "B05": ("Mon",), "B13": ("Thu",), "B18": ("Mon",), "B19": (None, None)}
    if weeks == 4:
        places |= {"B01": ("Fri", "OR 1", "Even"), "B13": ("Thu", "OR 1", "1, 4"), "B05": ("Mon", "OR 1", 2)}

    rows = sheet_rows(recalculate(edited(result, "What if", places, "what if.xlsx")), "What if")

    truth = xlmss.evaluate(edited(result, "Blocks", places, "truth.xlsx"), **options).path
    exact = read_table(truth, "Occupancy", OCCUPANCY)
    tables = {
        "Mean occupancy": "Mean",
        "Standard deviation": "SD",
        "Approximate shortage": "Approximate shortage",
    }
    for title, column in tables.items():
        assert ward_table(rows, title, 6, 7 * weeks) == pytest.approx(
            [row[column] for row in exact], abs=1e-6
        )
    shortage = sum(row["Approximate shortage"] for row in exact) / weeks
    assert total(rows, "Approximate shortage now") == pytest.approx(shortage)
    assert shortage != pytest.approx(total(rows, "Approximate shortage at the start, bed-days a week"))


def test_warnings_follow_and_stored_values_are_those_calculated(command):
    sheets = clinic()
    sheets["Surgeons"][1]["Days off"] = "Thu, Fri"
    sheets["Rooms"] += [{"Room": name, **dict.fromkeys(WEEKDAYS[:5], 8)} for name in ("*", 7)]
    extra = {
        "L": ("Hips", "Tue", "*"),
        "M": ("Hips", "Wed", 7),
        "N": ("Knees", "Fri", 7),
        "O": ("Knees", "Tue", 7),
    }
    sheets["Blocks"] += [
        {"Block": b, "Surgeon": s, "Hours": 8, "Day": d, "Room": r} for b, (s, d, r) in extra.items()
    ]
    sheets["Blocks"][0]["Locked"] = "Yes"
    result = command("evaluate", sheets)["output"]

    stored = sheet_rows(result, "What if")
    calculated = sheet_rows(recalculate(edited(result, "What if", {}, "same.xlsx")), "What if")
    for ours, theirs in zip(stored, calculated, strict=True):
        assert [v for v in ours if v not in (None, "")] == pytest.approx(
            [v for v in theirs if v not in (None, "")], abs=1e-9
        )
    assert warnings(result) == {"N": "Surgeon's day off"}

    places = {"H": ("Thu",), "M": ("Tue", "A"), "N": ("Mon", "B")}
    assert warnings(recalculate(edited(result, "What if", places, "changed.xlsx"))) == {
        "H": "Locked",
        "K": "Room overbooked",
        "N": "Room overbooked",
        "L": "Surgeon overbooked",
        "M": "Surgeon overbooked",
    }


def large_hospital(rooms):
    """A surgeon for each room, who has it from Monday to Friday, and a ward for each two."""
    names = [f"Team {number}" for number in range(rooms)]
    flows = [{"Surgeon": name, "Ward": f"Ward {number // 2}"} for number, name in enumerate(names)]
    return {
        "Surgeons": [{"Surgeon": name} for name in names],
        "Rooms": [{"Room": f"OR {n}", **dict.fromkeys(WEEKDAYS[:6], 8)} for n in range(rooms)],
        "Wards": [{"Ward": f"Ward {number}", "Beds": 9} for number in range(rooms // 2)],
        "Blocks": [
            {"Block": f"{day}{n}", "Surgeon": name, "Hours": 8, "Day": day, "Room": f"OR {n}"}
            for n, name in enumerate(names)
            for day in WEEKDAYS[:5]
        ],
        "Patients per block": [{**flow, "Patients": 2, "Probability": 1} for flow in flows],
        "LOS": [{**flow, "Days": days, "Probability": 0.5} for flow in flows for days in (2, 3)],
    }


@pytest.mark.parametrize("rooms", [8, 40])
def test_it_prints_on_one_page_with_the_changes(command, rooms):
    if not shutil.which("pdftotext"):
        pytest.skip("Poppler is not installed")
    result = command("evaluate", large_hospital(rooms))["output"]
    path = edited(result, "What if", {f"Wed{n}": ("Sat" if n else "Thu",) for n in range(rooms)}, "a.xlsx")
    book = openpyxl.load_workbook(path)
    for name in set(book.sheetnames) - {"What if"}:
        del book[name]
    book.save(path)
    text = subprocess.check_output(["pdftotext", "-layout", recalculate(path, "pdf"), "-"], text=True)
    assert text.count("\f") == 1
    assert all(words in text for words in ("All wards", "Room overbooked"))
    if rooms == 40:
        assert "Blocks moved: 40. The first 30 are listed." in text
        assert "Wed29 Team 29: from Wed, OR 29 to Sat, OR 29." in text
        *parts, whole = map(float, re.findall(r"(?:Ward \d+|\w+ wards) +[\d.]+ +([\d.]+) +[-+\d.]+\n", text))
        assert (len(parts), sum(parts)) == (13, pytest.approx(whole, abs=0.65))
