import pytest

import xlmss
from tests.books import read_table, sheet_text
from tests.clinic import clinic

PROPOSAL = ["Block", "Surgeon", "Hours", "Day", "Room", "Weeks"]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return xlmss.new(tmp_path_factory.mktemp("example") / "hospital.xlsx", example=True).path


def test_one_move_ends_the_shortage_and_the_summary_says_so(command):
    found = command("optimize", clinic())
    assert found["summary"] == "Moving 1 block cuts the expected shortage from 4.0 to 0.0 bed-days a week."
    (move,) = read_table(found["output"], "Moves", ["Block", "From", "To"])
    assert move["From"].startswith("Mon")
    assert sheet_text(found["output"], "Grid").count("► ") == 2  # the legend and the block
    assert {row["Schedule"] for row in read_table(found["output"], "Occupancy", ["Schedule"])} == {
        "Current",
        "Proposed",
    }


def test_a_schedule_that_cannot_move_is_left_as_it_is(command):
    found = command("optimize", clinic(), "--max-moves", 0)
    assert found["summary"].startswith("No move")
    assert [row["Day"] for row in read_table(found["output"], "Proposal", PROPOSAL)] == ["Mon", "Mon"]


def test_blocks_without_a_place_get_one(command):
    sheets = clinic()
    for block in sheets["Blocks"]:
        block.update(Day=None, Room=None)
    found = command("optimize", sheets)
    assert found["summary"].startswith("Placing 2 blocks")
    assert "current" not in found["master_schedule"]
    assert found["master_schedule"]["proposed"]["cost"] == 0


def test_rules_that_conflict_are_named_and_nothing_is_written(command):
    sheets = clinic()
    sheets["Surgeons"][0]["Days off"] = "Mon"
    sheets["Blocks"][0]["Locked"] = "Yes"
    found = command("optimize", sheets, status=3)
    assert "Hips" in " ".join(found["conflicts"])
    assert not found["output"].exists()


def test_a_default_run_offers_few_moves_too_and_either_can_be_adopted(command, example):
    result = command("optimize", example)
    found = result["master_schedule"]
    (few,) = found["alternatives"]
    assert 0 < few["moves"] <= 6 < found["proposed"]["moves"]
    assert found["proposed"]["cost"] <= few["cost"] < found["current"]["cost"]
    for flags, promised in (((), found["proposed"]), (("--moves", 6), few)):
        adopted = command("evaluate", command("adopt", result["output"], *flags)["output"])["master_schedule"]
        assert adopted["current"]["cost"] == pytest.approx(promised["cost"])
        assert adopted["breaches"] == []


def test_the_price_of_change_falls_with_each_limit(command, example):
    result = command("tradeoff", example, "--moves-to-compare", "2, 4", "--max-moves", 8)
    found = result["master_schedule"]
    points = [found["current"], *found["alternatives"], found["proposed"]]
    assert [point["cost"] for point in points] == sorted((point["cost"] for point in points), reverse=True)
    assert all(point["moves"] <= limit for point, limit in zip(points, (0, 2, 4, 8), strict=True))
    assert "With at most 4 moves" in sheet_text(result["output"], "Moves")
    assert "2 or 4" in command("adopt", result["output"], "--moves", 3, status=2)["error"]
