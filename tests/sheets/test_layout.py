"""A sheet as people lay it out gives the same table as a clean one."""

import pytest

from tests.sheets.builders import inputs_of, refused
from xlmss.sheets.grid import Grid
from xlmss.sheets.parsing.numbers import NUMBER_KINDS
from xlmss.sheets.schema import limits
from xlmss.sheets.schema.cases import LOADING, PROCEDURES
from xlmss.sheets.schema.hospital import BLOCKS, ROOMS, SURGEONS, WARDS
from xlmss.sheets.schema.workbook import INPUT_SHEETS

HEADER, EAST, WEST = ["Ward", "Beds"], ["East", 4], ["West", 6]


def column(sheet, rows, name=None):
    return [row[name or sheet.columns[0].name] for row in inputs_of({sheet.name: rows}).table(sheet).rows]


@pytest.mark.parametrize(
    "rows",
    [
        [["Wards of St Elsewhere"], ["Beds"], [], HEADER, EAST, WEST],
        [[], [None, None, *HEADER], [None, None, *EAST], [None, None, *WEST]],
        [HEADER, [], EAST, ["", " "], [None, None], WEST, []],
        [HEADER, EAST, WEST, ["Total", 10]],
        [HEADER, EAST, ["East Total", 4], WEST, ["West Total", 6], ["Grand Total", 10]],
        [HEADER, EAST, WEST, ["Total surgical beds", 10]],
        [HEADER, EAST, WEST, [], [None, 10]],
        [HEADER, EAST, WEST, ["Note: West closes in July"], [], ["Counted by nursing"], ["* estimate"]],
        [[*HEADER, None, "Ward", "Phone"], [*EAST, None, "ICU", 1], WEST, [None, None, None, "Day unit", 2]],
        [HEADER, [*EAST, "ask Joan"], WEST],
        [HEADER, ["-----", "----"], EAST, HEADER, WEST, ["(2 rows affected)"]],
        [["Floor", " BEDS\xa0", "ward "], [1, 4, "East"], [2, 6, "West"]],
        [["Ward *", "Beds", "Beds"], ["East", None, 4], ["West", None, 6]],
    ],
    ids=range(13),
)
def test_a_layout_gives_the_same_wards(rows):
    wards = inputs_of({" wards": rows}).hospital(WARDS).wards
    assert {name: ward.beds[0] for name, ward in wards.items()} == {"East": 4, "West": 6}


def test_rows_that_are_passed_over_are_named_without_their_content():
    inputs = inputs_of({"Wards": [HEADER, EAST, WEST, ["Total", 10], ["Note: Mrs Smith has room 4"]]})
    inputs.require(WARDS)
    assert inputs.notes == ["Wards: row 4 (a total) and row 5 (a note) not read as data."]


def test_names_that_look_like_totals_or_notes_are_data():
    names = ["Page", "Total Joint Team", "Dr van der Berg"]
    assert column(SURGEONS, [["Surgeon"], [names[0]], [names[1]], [], [names[2]]]) == names
    rows = [["Procedure", "Minutes"], ["Knee", 60], ["Knee Total", 60], ["Total hip", 120]]
    assert column(PROCEDURES, rows) == ["Knee", "Knee Total", "Total hip"]
    assert column(BLOCKS, [["Surgeon", "Hours", "Day", "Room"], ["Sum", 4, "Mon", "A"]], "Surgeon") == ["Sum"]


def test_a_half_filled_last_row_is_reported_rather_than_dropped():
    inputs = inputs_of({"Wards": [HEADER, EAST, [], ["Day unit"]]})
    assert refused(inputs.require, WARDS) == ["Wards!B4: Beds is blank. Fill it in, or delete the row."]


def test_merged_cells_count_for_each_cell_that_they_cover():
    rows = [
        ["Room", "Hours open"],
        [None, "Montag", "Dienstag", "Mittwoch"],
        ["A", 8],
        ["B", 4, 5],
        ["C", None, 6],
    ]
    merged = ((0, 0, 1, 0), (0, 1, 0, 3), (2, 1, 2, 3), (3, 1, 4, 1))
    rooms = inputs_of({"Rooms": Grid("Rooms", rows, merged=merged)}).hospital(ROOMS).rooms
    assert [room.hours[:3] for room in rooms.values()] == [(8, 8, 8), (4, 5, 0), (4, 6, 0)]


def test_a_users_column_is_not_taken_for_a_foreign_weekday():
    assert column(SURGEONS, [["Surgeon", "Sex", "Tues"], ["A", "F", 4]], "Tue") == [4]


def test_a_result_table_stands_anywhere_and_ends_at_its_first_empty_row():
    title = [["Loading"], *[["Date", 1]] * 80, []]
    rows = [*title, ["Surgeon", "Case", "Date", "Room"], ["A", "P1", "2027-01-04", "1"], [], ["B", "P2"]]
    assert column(LOADING, rows) == ["P1"]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        (
            [[*HEADER, "Wieght"], [*EAST, 2]],
            "Wards!C1: The header 'Wieght' is not known. Did you mean 'Weight'?",
        ),
        ([[*HEADER, "Weight", "Wieght"], [*EAST, None, 2]], "Wards!D1: The header 'Wieght' is not known."),
        ([["Ward", "Bedz"], EAST], "Wards!B1: The header 'Bedz' is not known. Did you mean 'Beds'?"),
        ([["Ward"], ["East"], ["West"]], "Wards!B1: There is no column 'Beds'."),
        ([[*HEADER, "beds"], [*EAST, 5]], "Wards!C1: This column and column B both give Beds."),
    ],
)
def test_a_wrong_header_is_one_problem(rows, problem):
    (found,) = refused(inputs_of({"Wards": rows}).require, WARDS)
    assert found.startswith(problem)


def test_a_near_header_with_other_content_is_only_noted():
    inputs = inputs_of({"Surgeons": [["Surgeon", "Nurse"], ["A", "Joan"]]})
    inputs.require(SURGEONS)
    assert inputs.notes == ["Surgeons: column 'Nurse' is not used. Did you mean 'Nurses'?"]


def test_ten_thousand_equal_problems_stay_readable_and_hide_no_other():
    rows = [["Surgeon", "Hours"], *[["A", "all day"]] * 4000, ["A", 25]]
    found = refused(inputs_of({"Blocks": rows}).require, BLOCKS)
    assert len(found) == 11
    assert "not '25'" in found[9]
    assert found[10] == "Blocks!B11: 3,991 more problems of this kind, from here down to B4001."


def test_the_limits_are_those_promised_and_are_enforced():
    assert limits.most_rows("Case log") >= 500_000
    assert limits.most_rows("Cases") >= 50_000
    rows = [["Surgeon", "Hours"], *[["A", 4]] * 5001]
    assert "5,001 rows, and the limit is 5,000" in refused(inputs_of({"Blocks": rows}).blocks)[0]
    assert len(inputs_of({"Blocks": rows[:-1]}).blocks()) == 5000


def test_a_faulty_or_empty_table_still_says_where_it_stands():
    inputs = inputs_of(
        {"WARDS": [["Title"], [None, "Beds", "Ward", "Mine"], [None, "?", "East"]], "Rooms": []}
    )
    layout = inputs.layout(WARDS)
    assert (layout.sheet, layout.header_row, layout.rows, layout.last_row) == ("WARDS", 1, [2], 2)
    assert layout.columns == {"Beds": 1, "Ward": 2, "Mine": 3}
    assert inputs.layout(ROOMS).header_row is None
    assert inputs.layout(BLOCKS) is None


def test_a_unit_in_a_header_counts_for_numbers_alone():
    rows = [["Room hours", "Room", "Mon (min)", "Max overtime in hours"], [40, "A", 450, 1.5]]
    room = inputs_of({"Rooms": rows}).hospital(ROOMS).rooms["A"]
    assert (room.hours[0], room.max_overtime[0]) == (7.5, 90)


def test_every_header_of_the_schema_keeps_its_own_unit():
    for sheet in INPUT_SHEETS[1:]:
        numbers = [each.name for each in sheet.columns if each.kind in NUMBER_KINDS]
        copy = inputs_of({sheet.name: [numbers, [1] * len(numbers)]}).contents()[sheet.name]
        assert [copy[0][name] for name in numbers] == [1] * len(numbers)


def test_what_a_blank_means_may_be_typed():
    rows = [["Surgeon", "Rooms", "Max days"], ["A", "All", "no limit"]]
    assert inputs_of({"Surgeons": rows}).contents()["Surgeons"] == [{"Surgeon": "A"}]


def test_remarks_beside_the_table_are_kept_in_the_copy():
    copy = inputs_of({"Wards": [HEADER, [*EAST, None, "ask Joan"], WEST]}).contents()["Wards"]
    assert [row["Column D"] for row in copy] == ["ask Joan", None]
