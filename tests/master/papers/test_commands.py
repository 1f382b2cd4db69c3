"""The papers' methods and their comparison, through the command line."""

import pytest

from benchmarks.bed_levelling_design import instance
from tests.books import read_table, sheet_names, sheet_text
from tests.clinic import clinic
from xlmss.cli import main
from xlmss.master.comparison import compare
from xlmss.master.papers.recipes import RECIPES
from xlmss.master.problem import Proposal
from xlmss.model.settings.master_methods import CompareSettings, MethodSettings
from xlmss.report.master.comparison import comparison_report
from xlmss.solving.budget import Budget
from xlmss.solving.outcome import Outcome, Status


def test_optimize_takes_its_method_from_the_flag_or_from_settings(command):
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Schedule method", "Value": "hier-goal-2"})
    for flags, method in (((), "hier-goal-2"), (("--method", "mip2", "--variance-share", 0.5), "mip2")):
        result = command("optimize", sheets, *flags)
        assert result["master_schedule"]["proposed"]["expected_shortage"] == 0
        assert result["master_schedule"]["status"] == "proved best"
        assert f"{method} " in sheet_text(result["output"], "For analysts")
    assert "0.5 × mean + 0.5 × variance" in sheet_text(result["output"], "For analysts")


def test_compare_puts_the_methods_beside_the_current_schedule(command):
    sheets = clinic()
    sheets["Settings"].append({"Setting": "Schedule method", "Value": "qp"})
    result = command("compare", sheets, "--methods", "mip1, SA2, mip1")
    rows = read_table(result["output"], "Comparison", ["Method", "Moves", "Seconds"])
    assert [row["Method"] for row in rows] == ["Current", "mip1", "sa2", "qp"]
    # On Monday and Tuesday, 4 patients and 1 or 3 more want 4 beds.
    assert [row["Expected shortage a week"] for row in rows] == pytest.approx([4, 0, 0, 0])
    assert [row["Extra rooms"] for row in rows] == [1, 0, 0, 0]
    assert [row["Status on its own measure"] for row in rows[1:3]] == ["proved best", "not proved best"]
    assert [run["moves"] for run in result["comparison"]["methods"]] == [row["Moves"] for row in rows[1:]]
    assert result["comparison"]["best"] == ["mip1", "sa2", "qp"]
    assert len(read_table(result["output"], "Compared schedules", ["Method", "Block"])) == 6


def test_compare_needs_no_current_schedule_and_no_choice_of_methods(command):
    sheets = clinic()
    sheets["Blocks"] = [{**row, "Day": None, "Room": None} for row in sheets["Blocks"]]
    result = command("compare", sheets)
    assert result["comparison"]["current"] is None
    assert tuple(run["method"] for run in result["comparison"]["methods"]) == CompareSettings().methods
    assert "Comparison" in sheet_names(result["output"])


def test_an_unknown_method_is_refused_with_the_known_ones(command, capsys):
    assert main(["compare", str(command.book(clinic())), "--methods", "mip1,mip3"]) == 2
    assert "mip3" in capsys.readouterr().err


def test_a_method_that_finds_nothing_is_listed_as_such(command, monkeypatch):
    monkeypatch.setitem(RECIPES, "qp", lambda task: Proposal((), Outcome(Status.UNKNOWN)))
    result = command("compare", clinic(), "--methods", "qp")
    assert result["comparison"]["methods"][0]["status"] == "found nothing"
    assert "No method found a schedule" in sheet_text(result["output"], "Summary")


def test_the_methods_share_the_time_limit(monkeypatch):
    given = []
    for method in ("mip1", "qp"):
        monkeypatch.setitem(
            RECIPES,
            method,
            lambda t: given.append(t.budget.seconds) or Proposal(t.start, Outcome(Status.FEASIBLE)),
        )
    compare(instance(0), ["mip1", "qp"], MethodSettings(), Budget(1000), 1)
    assert given == pytest.approx([500, 1000], rel=0.1)


def test_a_stopped_comparison_names_the_methods_that_did_not_run():
    budget = Budget()
    budget.monitor.stop()
    found = compare(instance(0), ["mip1", "qp", "sa2"], MethodSettings(), budget, 1)
    assert comparison_report(found).warnings == ("The comparison was stopped before qp and sa2 could run.",)
