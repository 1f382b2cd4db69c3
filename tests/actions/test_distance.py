"""What Optimise says about the distance from the best possible."""

import re

import pytest

from tests.books import sheet_text
from tests.clinic import clinic
from xlmss.report.master.distance import _in_bed_days


def busy(**second_ward):
    """Too many schedules to try them all, and too few beds for any of them."""
    sheets, names = clinic(), [f"S{number}" for number in range(7)]
    sheets["Wards"].append({"Ward": "West", "Beds": 1, **second_ward})
    sheets["Surgeons"], sheets["Cases"] = [{"Surgeon": name} for name in names], []
    sheets["Blocks"] = [{"Block": name, "Surgeon": name, "Hours": 8} for name in names]
    flows = [{"Surgeon": name, "Ward": ward} for name in names for ward in ("East", "West")]
    sheets["Patients per block"] = [f | {"Patients": n, "Probability": 0.5} for f in flows for n in (0, 2)]
    sheets["LOS"] = [flow | {"Days": days, "Probability": 0.5} for flow in flows for days in (2, 5)]
    return {name: rows for name, rows in sheets.items() if rows}


@pytest.mark.parametrize("flags", [(), ("--cycle-weeks", 2), ("--method", "mip1")])
def test_the_summary_gives_a_floor_and_a_distance_that_add_up(command, flags):
    result = command("optimize", busy(), *flags)
    found, text = result["master_schedule"], sheet_text(result["output"], "Summary")
    cost, shortage = found["proposed"]["cost"], found["proposed"]["expected_shortage_per_week"]
    assert 0.8 * cost < found["lower_bound"] < cost
    assert found["gap"] == pytest.approx(1 - found["lower_bound"] / cost)
    assert not found["proved_best"]
    said = re.search(r"at most (\S+) bed-days a week from the best possible: no .* below (\d+\.\d)", text)
    assert float(said[1]) + float(said[2]) == pytest.approx(round(shortage, 1))
    assert shortage - float(said[1]) <= found["least_shortage_per_week"] >= float(said[2])


def test_wards_of_different_weights_get_a_share_and_no_bed_days(command):
    result = command("optimize", busy(Weight=3))
    assert result["master_schedule"]["least_shortage_per_week"] is None
    assert re.search(r"weighted, .* at most \d+% from the best", sheet_text(result["output"], "Summary"))


@pytest.mark.parametrize("flags", [(), ("--max-moves", 0)])
def test_a_proof_is_called_one(command, flags):
    result = command("optimize", clinic(), *flags)
    found = result["master_schedule"]
    assert (found["proved_best"], found["gap"], found["lower_bound"]) == (True, 0, found["proposed"]["cost"])
    assert "The proposal is proved best." in sheet_text(result["output"], "Summary")


def test_a_proof_does_not_claim_the_times_that_a_warning_would_change(command):
    sheets = clinic()
    sheets["Surgeons"] = [{"Surgeon": name, "Nurses": 3} for name in ("Hips", "Knees")]
    sheets["Rooms"] = [{"Room": name, "Mon": 8} for name in "AB"]
    sheets["Blocks"] = [block | {"Hours": 4, "Start": "08:00"} for block in sheets["Blocks"]]
    text = sheet_text(command("optimize", sheets, "--nurse-weight", 1)["output"], "Summary")
    assert "Half days still overlap" in text
    assert "days and rooms are proved best" in text


def test_a_limit_too_short_for_a_bound_claims_nothing(command):
    result = command("optimize", busy(), "--time-limit", 0.05)
    assert result["master_schedule"]["lower_bound"] is None
    assert "best possible" not in sheet_text(result["output"], "Summary")


def test_a_loose_bound_promises_no_gain_and_an_empty_one_is_left_out():
    assert _in_bed_days(10, 4.09).endswith(
        "below 4.0 bed-days a week, and the best possible may lie well above that."
    )
    assert _in_bed_days(3, 0.04) == _in_bed_days(0, 0) == ""
