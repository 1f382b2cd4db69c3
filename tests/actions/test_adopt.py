import datetime as dt

from tests.books import read_table
from tests.clinic import MONDAY, clinic


def with_proposal(*places):
    sheets = clinic()
    surgeons = {"H": "Hips", "K": "Knees", "X": "Hips"}
    sheets["Proposal"] = [
        {"Block": block, "Surgeon": surgeons[block], "Hours": 8, "Day": day, "Room": "A", "Weeks": weeks}
        for block, day, weeks in places
    ]
    return sheets


def bookings(found):
    rows = read_table(found["output"], "Cases", ["Case"])
    return {row["Case"]: (row["Date"].date(), row["Room"], row["Start"]) for row in rows if row["Date"]}


def test_a_split_block_gets_two_rows_that_keep_the_users_columns(command):
    sheets = with_proposal(("H", "Mon", "Odd"), ("H", "Tue", "Even"), ("K", "Fri", "Every"))
    sheets["Settings"].append({"Setting": "Cycle weeks", "Value": 2})
    rows = read_table(command("adopt", sheets)["output"], "Blocks", ["Block"])
    assert [(row["Block"], row["Day"], row["Weeks"], row["Remark"]) for row in rows] == [
        ("H", "Mon", "Odd", "since 2019"),
        ("H", "Tue", "Even", "since 2019"),
        ("K", "Fri", None, None),
    ]


def test_a_proposal_for_other_blocks_is_refused(command):
    error = command("adopt", with_proposal(("H", "Mon", "Every"), ("X", "Tue", "Every")), status=2)["error"]
    assert "Proposal!A3" in error
    assert "lacks K" in error


def test_an_edited_proposal_that_breaks_a_rule_is_adopted_with_a_warning(command):
    found = command("adopt", with_proposal(("H", "Mon", "Every"), ("K", "Mon", "Every")))
    assert "booked for 16" in found["warnings"][0]


def test_a_week_plan_wins_over_a_loading_and_cancels_what_it_left_out(command):
    sheets = clinic()
    later = MONDAY + dt.timedelta(days=30)
    sheets["Cases"][1].update(Date=MONDAY, Room="B")
    sheets["Cases"][2].update(Date=later, Room="B")
    sheets["Week plan"] = [{"Case": "P1", "Date": MONDAY, "Room": "A", "Start": dt.time(9, 30)}]
    sheets["Loading"] = [{"Case": "P2", "Date": MONDAY, "Room": "A", "Block": "H"}]
    found = command("adopt", sheets)
    assert bookings(found) == {"P1": (MONDAY, "A", dt.time(9, 30)), "P3": (later, "B", None)}
    assert found["adopted_bookings"]["cancelled"] == ["P2"]
    assert bookings(command("adopt", sheets, "--what", "loading"))["P2"] == (MONDAY, "A", None)


def test_without_a_result_it_says_what_to_run(command):
    assert "Run Optimise" in command("adopt", clinic(), status=2)["error"]


def test_bookings_in_a_week_that_the_plan_does_not_use_are_kept(command):
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Weeks to plan", "Value": 4})
    sheets["Cases"][1].update(Date=MONDAY + dt.timedelta(days=7), Room="B")
    sheets["Loading"] = [{"Case": "P1", "Date": MONDAY, "Room": "A", "Block": "H"}]
    assert set(bookings(command("adopt", sheets))) == {"P1", "P2"}


def test_moves_to_adopt_is_cleared_once_it_is_used(command):
    sheets = with_proposal(("H", "Mon", "Every"), ("K", "Thu", "Every"))
    sheets["Alternatives"] = [{"Max moves": 2, **row} for row in sheets["Proposal"]]
    sheets["Settings"].append({"Setting": "Moves to adopt", "Value": 2})
    rows = read_table(command("adopt", sheets)["output"], "Settings", ["Setting"])
    assert [row["Value"] for row in rows if row["Setting"] == "Moves to adopt"] == [None]


def test_an_adopted_booking_survives_a_fresh_waiting_list(command, tmp_path):
    sheets = clinic()
    sheets["Loading"] = [{"Case": case, "Date": MONDAY, "Room": "A", "Block": "H"} for case in ("P1", "P3")]
    (tmp_path / "list.csv").write_text("Case,Surgeon,Minutes\nP1,Hips,100\nP9,Hips,60\n")
    found = command("import-cases", command("adopt", sheets)["output"], "--cases", tmp_path / "list.csv")
    assert bookings(found) == {"P1": (MONDAY, "A", None)}
