"""The steps of one workbook. Most are stood in for, since each has tests of its own."""

from types import SimpleNamespace

import pytest

from tests.books import read_table, sheet_names, sheet_text, write_book
from tests.casemix.builders import case_mix_book
from tests.clinic import clinic
from xlmss.actions import run as run_all
from xlmss.actions.run.steps import planned_steps
from xlmss.actions.running.job import Job
from xlmss.model.errors import InputError, Problem, RulesError
from xlmss.model.settings.history import ReviewSettings
from xlmss.report.content import Report
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs


@pytest.fixture
def inputs_of(tmp_path):
    return lambda book, **settings: Inputs(
        open_source(write_book(tmp_path / "in.xlsx", book)),
        {name.replace("_", " "): value for name, value in settings.items()},
    )


@pytest.fixture
def stand_in(monkeypatch):
    """Every step succeeds at once, after `before(name, job)`."""

    def install(before):
        def perform(action, job):
            before(action.name, job)
            return SimpleNamespace(reports=(Report(action.name, "Done."),))

        monkeypatch.setattr(run_all, "perform", perform)

    return install


def without(*sheets):
    return {name: rows for name, rows in clinic().items() if name not in sheets}


@pytest.mark.parametrize(
    ("book", "settings", "names", "passed_over"),
    [
        (clinic(), {}, "optimize load plan simulate", ""),
        (clinic(), {"Weeks_to_plan": 13}, "optimize load simulate", "Plan week"),
        (without("Cases"), {}, "optimize simulate", ""),
        (without("Blocks"), {"Weeks_to_plan": 13}, "plan simulate", ""),
        (without("LOS", "Patients per block"), {}, "load plan simulate", ""),
        (
            {**clinic(), "Cases": [{"Case": 1, "Surgeon": "Hips", "Minutes": 9}]},
            {},
            "optimize load plan simulate",
            "",
        ),
        (case_mix_book(), {}, "casemix", ""),
        ({"Case log": [{"Surgeon": "Hips", "Date": "2026-01-05"}]}, {}, "review", ""),
    ],
)
def test_the_steps_follow_the_data(inputs_of, book, settings, names, passed_over):
    steps, reasons = planned_steps(inputs_of(book, **settings))
    assert [step.name for step in steps] == names.split()
    assert [passed_over in reason for reason in reasons] == [True] * bool(passed_over)


def test_a_workbook_without_data_is_refused(inputs_of):
    with pytest.raises(InputError, match="no data to work on"):
        planned_steps(inputs_of({"Wards": clinic()["Wards"]}))


def test_failing_steps_do_not_cost_the_others(inputs_of, stand_in, monkeypatch):
    failures = {
        "optimize": RulesError("No room."),
        "load": InputError(Problem("Case P1 is odd.")),
        "plan": KeyError(),
    }

    def fail(name, job):
        if name in failures:
            job.monitor.stop()  # as a search on threads does when it fails
            raise failures[name]

    stand_in(fail)
    monkeypatch.setattr(run_all, "report_crash", lambda error: "A fault.")
    overview, *others = run_all.run(Job(inputs_of(clinic())))
    assert [report.title for report in others] == ["evaluate", "simulate"]
    assert [step["exit_status"] for step in overview.figures["run"]["steps"].values()] == [3, 0, 2, 1, 0]
    assert not overview.rules_met
    assert "Fill blocks: Case P1 is odd." in overview.private_lines
    assert "P1" not in str((overview.headline, overview.warnings, overview.advice, overview.notes))
    assert [page.private for page in overview.pages] == [True]


def test_the_time_limit_is_for_all_steps_together(inputs_of, stand_in, monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("xlmss.solving.budget.time", clock)
    monkeypatch.setattr("xlmss.actions.running.job.time", clock)

    def use_up(name, job):
        clock.now += job.budget().seconds * (name != "optimize")

    stand_in(use_up)
    run_all.run(Job(inputs_of(clinic(), Time_limit=100), began=0))
    assert clock.now == pytest.approx(100)


def test_a_stop_keeps_what_is_done(inputs_of, stand_in):
    job = Job(inputs_of(clinic()))
    stand_in(lambda *_: job.monitor.stop())
    overview, *others = run_all.run(job)
    assert [report.title for report in others] == ["optimize"]
    assert overview.headline.startswith("Fill blocks, Plan week and Simulate could not be done.")


def test_a_bad_sheet_sets_the_exit_status_and_the_rest_is_written(command):
    book = case_mix_book(
        Surgeons=[{"Surgeon": "A"}], Cases=[{"Case": "P1", "Surgeon": "A", "Minutes": "long"}]
    )
    result = command("run", book, status=2)["output"]
    assert "Case mix plan" in sheet_names(result)
    assert "Cases!C2" in sheet_text(result, "Problems")


def test_everything_runs_and_the_simulation_replays_the_new_proposal(command):
    stale = [{**block, "Day": "Fri"} for block in clinic()["Blocks"]]
    printed = command("run", {**clinic(), "Proposal": stale})
    [figures] = printed["files"]
    assert {"Proposal", "Loading", "Week plan"} <= set(sheet_names(printed["output"]))
    assert "Simulated shortage" in sheet_text(printed["output"], "For analysts")
    assert len(read_table(printed["output"], "Week plan", ["Case", "Date", "Room"])) == 6
    assert figures["bed_simulation"]["proposed"]["shortage"]["simulated"] == 0
    assert figures["bed_simulation"]["current"]["shortage"]["predicted"] == pytest.approx(4)


def test_a_review_within_run_all_leaves_the_inputs_alone(inputs_of, stand_in):
    asked = []
    stand_in(lambda name, job: asked.append(job.inputs.settings(ReviewSettings).refresh))
    run_all.run(Job(inputs_of({"Case log": [{"Surgeon": "A", "Date": "2026-01-05"}]}, Refresh_drifted=True)))
    assert asked == [False]
