"""Finding the schedule behind a log."""

import pytest

from benchmarks.history_logs import true_blocks, write_log
from tests.history.builders import FRI, MON, SAT, SUN, THU, TUE, WED, case, timed, weekly, without


def test_a_weekday_used_in_a_third_of_the_open_weeks_is_a_block(desk):
    log = [*weekly("Hip", MON, cases=3), *weekly("Eye", TUE, range(4)), *weekly("Ear", WED, range(3))]
    log += weekly("Hip", FRI)
    assert desk.derive(log).blocks("Surgeon", "Day") == {("Hip", MON), ("Hip", FRI), ("Eye", TUE)}
    assert ("Ear", WED) in desk.derive(log, block_share=0.25).blocks("Surgeon", "Day")


def test_the_schedule_of_a_synthetic_hospital_is_found_again(desk, tmp_path):
    write_log(tmp_path / "log.csv", rooms=3, weeks=32)
    found = desk.derive(tmp_path / "log.csv")
    assert found.blocks() == true_blocks(3)
    assert len(found.blocks("Hours")) == 1
    assert found.figures["shut_weeks"] == 1
    found.assert_sound()


def test_urgent_cases_make_no_block_and_become_emergency_beds(desk):
    found = desk.derive([*weekly("Hip", MON, Urgent="No"), *weekly("Hip", SUN, nights=7, Urgent="Yes")])
    assert found.blocks() == {("Hip", MON, "A")}
    assert found.named("Wards")["East"]["Emergency beds"] == 1
    assert found.figures["outside_share"] == 0.5


def test_without_a_flag_a_case_on_a_block_day_is_elective_and_any_other_is_not(desk):
    found = desk.derive(
        [*weekly("Hip", MON, cases=2), case("Hip", 0, SUN, nights=21), case("Hip", 11, SUN, nights=21)]
    )
    assert found.patients("Hip") == {2: 1}
    assert found.named("Wards")["East"]["Emergency beds"] == 42 / 84


def test_without_a_flag_lists_at_all_hours_make_no_block(desk):
    log = [case("On call", week, SUN, Enters_room=f"{2 * week:02}:10") for week in range(12)]
    log += [case("Hip", week, MON, Enters_room=("08:00", "13:30")[week % 2]) for week in range(12)]
    assert desk.derive(log).blocks("Surgeon") == {("Hip",)}


def test_an_open_week_without_cases_is_a_block_with_no_patients_but_a_shut_week_is_none(desk):
    open_weeks = [week for week in range(13) if week != 6]
    log = [*weekly("Eye", TUE, open_weeks, cases=5), *weekly("Hip", MON, open_weeks[:9], cases=2)]
    found = desk.derive([*log, case("Eye", 6, THU)])
    assert found.patients("Hip") == {0: 0.25, 2: 0.75}
    assert found.patients("Eye") == {5: 1}
    assert found.left_out() == {"The theatre was shut that week": [len(log) + 2]}


def test_a_week_that_the_log_covers_in_part_counts_only_its_days(desk):
    log = [*weekly("Hip", MON, cases=9), *weekly("Eye", FRI)]
    found = desk.derive(log, from_date="2024-01-03", to_date="2024-03-19")
    assert (found.patients("Hip"), found.patients("Eye")) == ({9: 1}, {1: 1})
    assert (found.figures["rows_outside_dates"], found.figures["shut_weeks"]) == (10, 0)


def test_hours_come_from_the_clock_and_each_length_has_its_own_distribution(desk):
    log = [*timed("Hip", MON, "07:35-11:00", "11:20-15:20"), *timed("Hip", TUE, "07:30-11:15")]
    log += timed("Eye", TUE, "12:30-16:10") + timed("Eye", WED, "07:30-11:20")
    found = desk.derive(log)
    assert found.blocks("Surgeon", "Day", "Hours", "Start") == {
        ("Hip", MON, 8, None),
        ("Hip", TUE, 4, None),
        ("Eye", TUE, 4, 12 * 60 + 30),
        ("Eye", WED, 4, None),
    }
    assert (found.patients("Hip", hours=8), found.patients("Hip", hours=4)) == ({2: 1}, {1: 1})
    assert found.patients("Eye") == {1: 1}
    assert found.named("Settings")["Day starts"]["Value"] == 7 * 60 + 30
    found.assert_sound()


def test_without_clock_times_hours_come_from_the_durations(desk):
    assert desk.derive(weekly("Hip", MON, cases=3, Minutes=115)).blocks("Hours") == {(6,)}


def test_times_of_admission_are_not_taken_for_the_start_of_surgery(desk):
    log = [row | {"Admitted": f"{row['Date']} 06:30"} for row in weekly("Hip", MON, cases=3, Minutes=120)]
    assert desk.derive(without(log, "Date")).blocks("Hours") == {(6,)}


def test_a_team_in_two_rooms_has_two_blocks_and_may_keep_them(desk):
    found = desk.derive([*weekly("Hip", MON, cases=3), *weekly("Hip", MON, cases=2, room="B")])
    assert found.blocks() == {("Hip", MON, "A"), ("Hip", MON, "B")}
    assert (found.patients("Hip", hours=8), found.patients("Hip", hours=6)) == ({3: 1}, {2: 1})
    assert found.named("Surgeons")["Hip"]["Teams"] == 2
    found.assert_sound()


def test_surgeons_who_wander_between_rooms_get_a_room_each(desk):
    rooms = "ABC"
    log = [
        case(name, week, MON, room=rooms[(week + n) % 3])
        for week in range(12)
        for n, name in enumerate("XYZ")
    ]
    found = desk.derive(log)
    assert found.blocks("Room", "Hours") == {(room, 8) for room in rooms}


def test_alternating_surgeons_share_a_room_or_get_odd_and_even_blocks(desk):
    log = [*weekly("Hip", MON, range(0, 16, 2), cases=2), *weekly("Eye", MON, range(1, 16, 2), cases=2)]
    shared = desk.derive(log, cycle_weeks=1)
    assert shared.blocks("Surgeon", "Hours") == {("Hip", 4), ("Eye", 4)}
    assert "Set Cycle weeks to 2" in shared.warnings
    shared.assert_sound()
    alternating = desk.derive(log)
    assert alternating.blocks("Surgeon", "Hours", "Weeks") == {("Hip", 8, "Odd"), ("Eye", 8, "Even")}
    assert alternating.patients("Hip") == {2: 1}
    alternating.assert_sound()
    shifted = desk.derive(log, cycle_weeks=2, odd_week_starts="2024-01-08")
    assert shifted.blocks("Surgeon", "Weeks") == {("Hip", "Even"), ("Eye", "Odd")}


def test_rooms_open_on_the_working_days_whichever_those_are(desk):
    log = [row for day in (SAT, SUN) for room in "ABC" for row in weekly(f"{room}{day}", day, room=room)]
    log += weekly("X", MON) + weekly("Y", MON, room="B") + weekly("Z", WED, room="C")
    rooms = desk.derive(log).named("Rooms")
    assert set(rooms["A"]) == {"Room", "Sat", "Sun", "Mon"}
    assert set(rooms["C"]) == {"Room", "Sat", "Sun", "Mon", "Wed"}


def test_missing_rooms_wards_hours_and_beds_get_stated_stand_ins(desk):
    log = [*weekly("Hip", MON, cases=4), *weekly("Hip", THU), *weekly("Eye", MON, cases=2)]
    found = desk.derive(without(log, "Room", "Ward"))
    assert found.blocks("Surgeon", "Day", "Hours") == {("Hip", MON, 8), ("Hip", THU, 2), ("Eye", MON, 8)}
    assert found.rows("Wards") == [{"Ward": "All wards", "Beds": 6, "Stand-in": True}]
    assert all(word in found.warnings for word in ("provisional", "Room 1 and Room 2", "hours are stand-ins"))
    found.assert_sound()


def test_a_surgeon_who_left_is_pointed_out(desk):
    found = desk.derive([*weekly("Hip", MON, range(30), cases=3), *weekly("Eye", TUE, range(15))])
    assert "Eye (2024-01-02 to 2024-04-09)" in found.warnings


def test_a_supplied_schedule_is_used_and_the_log_fills_its_blanks(desk):
    log = [
        *timed("Hip", MON, "08:00-14:00", room="B"),
        *weekly("Hip", WED, nights=7),
        *weekly("Eye", SUN, [11]),
    ]
    found = desk.derive(log, schedule=[{"Chirurg": "hip", "Day": "Monday"}, {"Chirurg": "Eye", "Day": "Sun"}])
    assert ("Hip", MON, "B", 6) in found.blocks("Surgeon", "Day", "Room", "Hours")
    assert found.patients("Eye") == pytest.approx({0: 11 / 12, 1: 1 / 12})
    assert found.named("Wards")["East"]["Emergency beds"] == 1
    assert "Hip on Wed" in found.warnings
    found.assert_sound()


def test_two_supplied_blocks_in_one_room_divide_the_cases_by_the_clock(desk):
    log = timed("Hip", MON, "08:00-09:00", "09:10-10:00", "10:10-11:00", "13:00-17:00")
    schedule = [{"Surgeon": "Hip", "Day": "Mon", "Room": "A", "Hours": hours} for hours in (4, 5)]
    found = desk.derive(log, schedule=schedule)
    assert (found.patients("Hip", hours=4), found.patients("Hip", hours=5)) == ({3: 1}, {1: 1})
    found.assert_sound()


def test_a_faulty_schedule_is_refused_with_its_cells(desk):
    log = weekly("Hip", MON)
    schedule = [
        {"Surgeon": "Hip", "Day": "Someday", "Weeks": None},
        {"Surgeon": "Hip", "Day": "Mon", "Weeks": "Fortnightly"},
    ]
    message = desk.refusal(desk.derive, log, schedule=schedule)
    assert "!B2: Day must be a weekday" in message
    assert "!C3: 'Fortnightly' says how often, but not in which weeks" in message
    assert "such as 'Hip'" in desk.refusal(desk.derive, log, schedule=[{"Surgeon": "Dr H", "Day": "Mon"}])


def test_an_afternoon_list_begins_after_lunch_and_ends_with_the_day(desk):
    log = [*timed("Hip", MON, "08:30-17:00"), *timed("Knee", TUE, "08:30-17:00")]
    log += [*timed("Eye", THU, "08:30-12:30"), *timed("Ear", THU, "13:30-17:00")]
    found = desk.derive(log)
    assert {("Ear", 3.5, 13 * 60 + 30), ("Eye", 4.25, None)} <= found.blocks("Surgeon", "Hours", "Start")
    assert found.named("Rooms")["A"]["Thu"] == 8.5
