"""Forecast each ward's beds on the next 28 days."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlmss.actions.derive import derive_from
from xlmss.actions.inputs.beds import bed_problem, census_date
from xlmss.actions.inputs.log import CaseLog, has_log_sheet, is_planning_workbook, read_case_log
from xlmss.actions.inputs.theatre import REPLAN, bookings_called_off, rota_of
from xlmss.actions.running.job import Job
from xlmss.forecast.census import forecast
from xlmss.forecast.doubts import doubts_about
from xlmss.forecast.problem import DAYS_AHEAD
from xlmss.model.errors import InputError, Problem
from xlmss.model.settings.forecast import CensusSettings
from xlmss.model.words import count
from xlmss.report.content import Report
from xlmss.report.forecast.summary import forecast_report
from xlmss.sheets.inputs import Inputs
from xlmss.sheets.schema.cases import CASES, LOADING, WEEK_PLAN
from xlmss.sheets.schema.foresight import INPATIENTS, STAY_CURVES, WARD_WEEKDAYS
from xlmss.sheets.schema.hospital import WARDS

_RECENT = 365  # days of a bare log, from which its blocks and their patients are found
_LOG_LAGS = 3  # days between a log's last entry and the census, beyond which admissions must be missing


def run(job: Job) -> Report:
    inputs, warnings = job.inputs, list[str]()
    bare = not is_planning_workbook(inputs) and not inputs.has(INPATIENTS)
    cases, first = None, job.today
    if bare or "log" in job.files or (has_log_sheet(inputs) and not inputs.has(STAY_CURVES)):
        log = read_case_log(job)
        inputs, warnings = _learned_from_log(job, log, bare)
        first = dt.date.fromordinal(log.clean.last_news + 1) if bare else first
        # A bare log knows only past surgeons and rooms, so the bookings are not held to those.
        mistaken = job.inputs.has(CASES) and not inputs.has(CASES)
        cases = (inputs if mistaken else job.inputs).table(CASES, timed=False) if bare else None
    census = census_date(inputs, job.today)
    first = census + dt.timedelta(1) if census else first
    dates = [first + dt.timedelta(days) for days in range(DAYS_AHEAD)]
    job.monitor.report("Forecasting the beds")
    problem, _ = bed_problem(inputs, dates, census, cases)
    job.inputs.notes += [note for note in inputs.notes if note not in job.inputs.notes]
    if not problem.booked and (plan := next(filter(job.inputs.has, (WEEK_PLAN, LOADING)), None)):
        job.inputs.notes.append(f"{plan.name} was not counted. Adopt books its patients on Cases.")
    if not bare and (off := len([*bookings_called_off(inputs, rota_of(inputs, True), first)])):
        counted = (
            f"Counted, though their list is cancelled or their surgeon away: {count(off, 'booked case')}."
        )
        warnings.append(f"{counted} {REPLAN}")
    dated = inputs.settings(CensusSettings).census_date is not None
    doubts = doubts_about(problem, dates, job.today, dated)
    return forecast_report(problem, forecast(problem, dates), doubts, warnings)


def _learned_from_log(job: Job, log: CaseLog, bare: bool) -> tuple[Inputs, list[str]]:
    """The inputs as an import on the night of the census would have left them. What is entered stands."""
    inputs = job.inputs
    if not (log.clean.dated and log.clean.has_stays):
        if not bare and "log" not in job.files:
            return inputs, []
        remedy = "It needs the day of each operation, and the discharge date or the length of stay."
        raise InputError(Problem("This log does not tell who was in bed when.", remedy, log.reading.place))
    night = inputs.settings(CensusSettings).census_date
    if inputs.has(INPATIENTS) and "log" in job.files and "Census date" not in inputs.overrides:
        night = None  # the sheet's date goes with the sheet's list
    warnings = [*log.reading.warnings, *_about_gap(log, night)]
    report = derive_from(job, _as_it_stood(inputs, log, night))
    ours = {sheet.name for sheet in (STAY_CURVES, WARD_WEEKDAYS, WARDS)}
    ours |= {INPATIENTS.name} if "log" in job.files else set()
    filled = {name for name, rows in inputs.contents().items() if rows and not bare} - ours
    sheets = {name: rows for name, rows in report.updates.items() if name not in filled}
    settings = {
        name: value
        for name, value in report.setting_updates.items()
        if bare or (name == "Census date" and INPATIENTS.name in sheets)
    }
    return inputs.replacing(sheets).with_settings(settings), warnings


def _about_gap(log: CaseLog, night: dt.date | None) -> Iterator[str]:
    last = dt.date.fromordinal(log.clean.last_news)
    if night and (night - last).days > _LOG_LAGS:
        yield (
            f"The log ends on {last}, but Census date is {night}. Whoever came or left in between is not "
            "known. Export the log again."
        )


def _as_it_stood(inputs: Inputs, log: CaseLog, night: dt.date | None) -> CaseLog:
    clean = log.clean
    last = min(night.toordinal(), clean.last_news) if night else clean.last_news
    rows = np.minimum(clean.log.day, clean.log.admitted) <= last
    cases = clean.log[rows]
    wanted = clean.wanted[rows] & (cases.day <= last)
    if not (wanted & (cases.discharged <= last)).any():
        message = (
            f"No stay in the log had ended by {dt.date.fromordinal(last)}. It begins on {clean.span[0]}."
        )
        raise InputError(inputs.setting_problem("Census date", message, "Choose a later date."))
    wanted &= cases.day > cases.day[wanted].max() - _RECENT
    cases = cases.but(discharged=np.where(cases.discharged > last, np.inf, cases.discharged))
    return replace(log, clean=replace(clean, log=cases, wanted=wanted, last_news=last))
