"""The forecast against the census, drift, and the use of blocks."""

import pytest

from benchmarks.history_logs import write_log
from tests.books import read_table, sheet_names, sheet_text
from tests.clinic import clinic
from tests.history.builders import MON, SUN, TUE, case, date, timed, weekly, without
from xlmss.actions.review import applies
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs

EARLIER, LATER = range(18), range(18, 24)


def test_the_forecast_knows_nothing_of_the_weeks_that_it_is_checked_on(desk):
    log = [
        *weekly("Hip", MON, EARLIER, cases=2),
        *weekly("Hip", MON, LATER, cases=5),
        case("Eye", 23, SUN, 0, None),
    ]
    found = desk.review(log)
    forecast = found.figures["forecast"]
    assert (forecast["check_from"], forecast["weeks_fitted"], forecast["weeks_checked"]) == (
        str(date(18)),
        18,
        6,
    )
    # Three beds too few on two days of the seven.
    expected = pytest.approx({"error": 6 / 7, "bias": -6 / 7, "coverage": 5 / 7})
    assert {key: forecast[key] for key in ("error", "bias", "coverage")} == expected
    assert forecast["weekday_average"] == expected
    monday = read_table(found.path, "Forecast by day", ["Ward", "Day", "Predicted", "Observed"])[0]
    assert (monday["Day"], monday["Predicted"], monday["Observed"]) == ("Mon", 2, 5)


def test_stays_that_end_after_the_fit_are_unknown_to_it(desk):
    log = [
        *weekly("Hip", MON, range(24), nights=1),
        case("Hip", 17, MON, nights=40),
        case("Eye", 23, SUN, 0, None),
    ]
    days = read_table(desk.review(log).path, "Forecast by day", ["Day", "Predicted"])
    assert sum(day["Predicted"] for day in days) == pytest.approx((18 + 7) / 18)


def test_a_steady_hospital_is_within_its_range_and_seldom_flagged(desk, tmp_path):
    write_log(tmp_path / "log.csv", rooms=4, weeks=52)
    forecast = desk.review(tmp_path / "log.csv").figures["forecast"]
    assert 0.85 < forecast["coverage"] < 0.99
    assert len(forecast["drifted"]) <= 1  # of ten, by chance


def test_each_kind_of_drift_is_named(desk):
    changes = {"Same": {}, "Busy": {"cases": 6}, "Slow": {"nights": 4}, "Moved": {"ward": "West"}}
    log = []
    for name, change in changes.items():
        log += weekly(name, MON, EARLIER, cases=3, room=name) + weekly(
            name, MON, LATER, **{"cases": 3} | change, room=name
        )
    rows = read_table(desk.review(log).path, "Drift", ["Surgeon", "Drift"])
    assert {row["Surgeon"]: row["Drift"] for row in rows} == {
        "Same": "none",
        "Busy": "more patients",
        "Slow": "longer stays",
        "Moved": "fewer patients to East, more patients to West",
    }


def test_a_refresh_renews_only_the_drifted_surgeon_and_only_when_asked(desk):
    log = [
        *weekly("Hips", MON, EARLIER, cases=4),
        *weekly("Hips", MON, LATER, cases=4, nights=5, ward="West"),
    ]
    log += [
        row for week in range(24) for row in weekly("Knees", MON, [week], cases=1 + week % 2 * 2, room="B")
    ]
    offered = desk.review({**clinic(), "Case log": log})
    assert offered.figures["forecast"]["drifted"] == ["Hips"]
    assert "Refresh drifted" in " ".join(offered.result.details)
    assert offered.stays("Hips") == {(0, 2): 1}
    done = desk.review(offered.path, refresh=True)
    assert (done.stays("Hips"), done.stays("Hips", "West")) == ({}, {(0, 5): 1})
    assert done.patients("Knees") == {1: 0.5, 3: 0.5}
    assert done.named("Wards")["West"]["Stand-in"]
    done.assert_sound()
    assert desk.review(done.path).figures["forecast"]["drifted"] == []


def test_a_refresh_does_not_wipe_out_a_surgeon_who_was_away(desk):
    log = [*weekly("Hips", MON, EARLIER, cases=4), *weekly("Knees", MON, range(24), cases=2, room="B")]
    found = desk.review(clinic(), log=log, refresh=True)
    assert "Hips" in found.figures["forecast"]["drifted"]
    assert found.patients("Hips") == {4: 1}


def test_what_cannot_be_reviewed_is_refused_with_a_remedy(desk):
    log = weekly("Hip", MON)
    assert "nothing to refresh" in desk.refusal(desk.review, log, refresh=True)
    assert "--check-from: The log needs 4 open weeks" in desk.refusal(
        desk.review, log, check_from="2024-01-10"
    )
    assert "needs the day" in desk.refusal(desk.review, [{"Procedure": "Repair", "Minutes": 60}])


def test_the_use_of_a_block_by_hand(desk):
    """The block runs from 08:00 to 16:00, and is used in three of four weeks."""
    log = timed("Hips", MON, "07:50-11:50", "12:10-16:40", weeks=[0])  # early, and 40 minutes over
    log += timed("Hips", MON, "08:30-10:00", "10:40-12:00", "14:00-15:00", weeks=[1])  # late, and an idle gap
    log += timed("Hips", MON, "08:05-12:00", "11:50-16:05", weeks=[3])  # within the grace, and overlapping
    log += timed("Hips", MON, "21:00-23:00", weeks=[1, 2], Urgent="Yes")
    log += timed("Knees", MON, "08:00-16:00", weeks=range(4), room="B")
    found = desk.review(clinic(), log=log)
    assert found.figures["use"]["surgeons"][0] == pytest.approx(
        {
            "surgeon": "Hips",
            "blocks_scheduled": 4,
            "blocks_used": 3,
            "utilisation": (510 + 230 + 490) / 1440,
            "capped_utilisation": (460 + 230 + 475) / 1440,
            "late_first_starts": 1 / 3,
            "minutes_late": 30,
            "turnover_minutes": (20 + 40) / 2,
            "overruns": 1 / 3,
            "minutes_over": 40,
        }
    )
    assert "Capped utilisation: " in sheet_text(found.path, "Use by block")
    strict = desk.review(clinic(), log=log, grace_minutes=0).figures["use"]["surgeons"][0]
    assert (strict["late_first_starts"], strict["overruns"]) == pytest.approx((2 / 3, 2 / 3))


def test_a_late_start_is_measured_from_the_booked_start(desk):
    use = desk.review(clinic(), log=timed("Hips", MON, "09:20-12:00", Booked_start="09:00")).figures["use"]
    assert use["minutes_late"] == 20


def test_only_what_the_log_has_columns_for_is_shown(desk):
    found = desk.review(clinic(), log=without(weekly("Hips", MON, cases=2, Minutes=120), "Discharged"))
    assert found.figures["forecast"] is None
    assert (found.figures["use"]["utilisation"], found.figures["use"]["overruns"]) == (0.5, None)
    assert "Overruns" not in sheet_text(found.path, "Use by block")
    assert "Drift" not in sheet_names(found.path)
    assert "no stays" in found.warnings
    assert "no clock times" in found.warnings


def test_a_short_log_says_so(desk):
    assert "too short" in desk.review(weekly("Hip", TUE, range(4))).warnings


def test_it_applies_to_a_workbook_with_a_dated_log(desk):
    def applies_to(log):
        return applies(Inputs(open_source(desk.file({**clinic(), "Case log": log}))))

    assert applies_to(weekly("Hips", MON))
    assert not applies_to([])
    assert not applies_to([{"Surgeon": "Hips", "Procedure": "Repair", "Minutes": 60}])
