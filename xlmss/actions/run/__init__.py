"""Run all: everything that one workbook has data for. A step that fails does not cost the others."""

import datetime as dt
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlmss.actions.catalogue import ACTIONS
from xlmss.actions.run.steps import planned_steps
from xlmss.actions.running.crash import report_crash
from xlmss.actions.running.job import Job
from xlmss.actions.running.perform import perform
from xlmss.model.errors import InputError, XlmssError
from xlmss.model.settings.common import TheatreSettings
from xlmss.model.settings.history import ReviewSettings
from xlmss.model.settings.week import WeekSettings
from xlmss.report.book import render
from xlmss.report.content import Report
from xlmss.report.run_all import with_overview
from xlmss.sheets.files import open_source
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.cases import CASES, LOADING, WEEK_PLAN
from xlmss.sheets.schema.hospital import ALTERNATIVES, LOS, PROPOSAL
from xlmss.sheets.schema.sheet import Rows, Sheet
from xlmss.sheets.writing import to_cell
from xlmss.solving.budget import Budget
from xlmss.solving.monitor import Monitor

# A sheet is simulated only if one of its steps went well. Otherwise its faults would be told twice.
_REPLAYED_AFTER = {LOS: {"optimize", "evaluate"}, CASES: {"load", "plan"}}


@dataclass(frozen=True)
class _StepJob(Job):
    """A step has its part of the time limit, not the whole."""

    allowance: Budget = field(default_factory=Budget)

    def budget(self, reporting: float = 0) -> Budget:
        return self.allowance.leaving(min(reporting, (self.allowance.remaining or 0) / 2))


def run(job: Job) -> list[Report]:
    waiting, passed_over = planned_steps(job.inputs)
    budget, progress = job.budget(), 0.0
    reports: list[Report] = []
    outcomes: dict[str, XlmssError | None] = {}
    while waiting and not (outcomes and job.monitor.stopped):
        share = waiting[0].effort / sum(step.effort for step in waiting)
        step, span = waiting.pop(0), (1 - progress) * share
        done = {name for name, error in outcomes.items() if not error}
        if step.name == "simulate" and not any(steps & done for steps in _REPLAYED_AFTER.values()):
            continue
        monitor = _part_of(job.monitor, progress, span)
        try:
            inputs = _inputs_of(step.name, job.inputs, reports, done, job.today)
            allowance = Budget(budget.share(share).seconds, monitor)
            part = _StepJob(
                inputs,
                monitor,
                {},
                job.today,
                allowance,
                keeps_rooms=inputs.settings(WeekSettings).keep == "all",
                loading=next((report.loading for report in reports if report.loading), None),
            )
            reports += perform(ACTIONS[step.name], part).reports
            if step.name == "plan":
                reports = [_followed_by(each, reports[-1]) if each.loading else each for each in reports]
            job.inputs.notes += [note for note in inputs.notes if note not in job.inputs.notes]
            outcomes[step.name] = None
        except Exception as error:
            outcomes[step.name] = error if isinstance(error, XlmssError) else XlmssError(report_crash(error))
            waiting[:0] = step.instead
        job.monitor.compile_seconds += monitor.compile_seconds
        progress += span
    if not reports:
        raise _joined([error for error in outcomes.values() if error])
    outcomes |= {step.name: XlmssError("You stopped the run before this step.") for step in waiting}
    labels = {name: ACTIONS[name].label for name in outcomes}
    return with_overview(reports, outcomes, labels, passed_over)


def _followed_by(loading: Report, plan: Report) -> Report:
    """The week plan has the same lists, so what it says of them is not said twice."""
    from xlmss.report.loading.wording import NEXT_STEP  # it needs numba

    return replace(
        loading,
        advice=tuple(line for line in loading.advice if line not in (*plan.advice, NEXT_STEP)),
        warnings=tuple(line for line in loading.warnings if line not in plan.warnings),
        private_lines=tuple(line for line in loading.private_lines if line not in plan.private_lines),
        digest=replace(loading.digest, decisions=()),
    )


def _part_of(whole: Monitor, begins: float, span: float) -> Monitor:
    """A search that fails stops its monitor, so each step has one of its own."""
    return Monitor(lambda text, done: whole.report(text, begins + span * (done or 0)), lambda: whole.stopped)


def _inputs_of(
    step: str, inputs: Inputs, reports: Sequence[Report], done: set[str], today: dt.date
) -> Inputs:
    """A step builds on what this run has planned, and not on an earlier run's sheets."""
    if step == "review":
        if inputs.settings(ReviewSettings).refresh:
            # The other steps' results would no longer belong to the inputs beside them.
            inputs = Inputs(inputs.source, {**inputs.overrides, "Refresh drifted": False})
        return inputs.replacing({**_planned(reports, PROPOSAL), ALTERNATIVES.name: []})
    if step == "simulate":
        failed = [sheet for sheet, steps in _REPLAYED_AFTER.items() if not steps & done]
        fresh = _planned(reports, PROPOSAL, LOADING, WEEK_PLAN)
        return inputs.replacing({**fresh, **{sheet.name: [] for sheet in failed}})
    if step == "forecast" and done & _REPLAYED_AFTER[CASES]:
        return _as_booked(inputs, _planned(reports, LOADING, WEEK_PLAN), today)
    return inputs


def _as_booked(inputs: Inputs, plans: Mapping[str, Rows], today: dt.date) -> Inputs:
    """Within the horizon, the cases have the days of the week plan, or else of the loading."""
    days = {row["Case"]: row["Date"] for row in plans[WEEK_PLAN.name] or plans[LOADING.name]}
    horizon = inputs.settings(TheatreSettings).dates(today)
    rows = [
        {
            **row,
            "Date": days.get(row["Case"], None if row.get("Date") in horizon else row.get("Date")),
            **dict.fromkeys(("Room", "Start", "Locked")),
        }
        for row in inputs.contents()[CASES.name]
    ]
    return inputs.replacing({CASES.name: rows})


def _planned(reports: Sequence[Report], *sheets: Sheet) -> dict[str, Rows]:
    """The rows of these result sheets, just as the next command would read them."""
    names = [sheet.name for sheet in sheets]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plans.xlsx")
        path.write_bytes(render([page for report in reports for page in report.pages if page.name in names]))
        plans = Inputs(open_source(path))
        return {
            sheet.name: [
                {column.name: to_cell(column, row[column.name]) for column in sheet.columns}
                for row in plans.table(sheet).rows
            ]
            for sheet in sheets
        }


def _joined(errors: Sequence[XlmssError]) -> XlmssError:
    worst = min(error.exit_status for error in errors)
    problems = [problem for error in errors if isinstance(error, InputError) for problem in error.problems]
    if worst == InputError.exit_status:
        return InputError(*dict.fromkeys(problems))
    return next(error for error in errors if error.exit_status == worst)
