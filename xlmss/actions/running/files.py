"""An action from a file to a new file: what the command line, the batch and the Python API share."""

import datetime as dt
import os
from collections.abc import Container, Mapping
from dataclasses import replace
from pathlib import Path

from xlmss.actions.catalogue import Action
from xlmss.actions.running.job import Job
from xlmss.actions.running.perform import Work, columns_update, perform
from xlmss.actions.running.result import Result
from xlmss.actions.running.rounds import about_later_round, next_round
from xlmss.exports.choices import UnclearError
from xlmss.model.errors import FileError, InputError, Problem
from xlmss.model.words import did_you_mean
from xlmss.report.book import render
from xlmss.report.saving import (
    check_target,
    diversion,
    fitting_name,
    free_name,
    refuse_long_names,
    save_workbook,
)
from xlmss.sheets.files import open_source
from xlmss.sheets.grid import Source
from xlmss.sheets.inputs import Inputs
from xlmss.solving.monitor import Monitor

_NO_PLACE = "Give an output, to get a workbook with the Columns sheet."


def run_on_file(
    action: Action,
    file: Path | Source,
    output: Path | None = None,
    options: Mapping[str, object] | None = None,
    monitor: Monitor | None = None,
    *,
    flags: bool = True,
) -> Result:
    """`options` has the keys of the action's settings and other files, and `today`. None means not given.

    `flags` is whether the result's sheets may name them. A source in memory has no folder to write beside,
    so it needs `output` for a workbook.
    """
    options = dict(options or {})
    today = day_of(options.pop("today", None))
    overrides, files = _split(action, options)
    paths = [each for each in (file, *files.values()) if isinstance(each, Path)]
    refuse_long_names(*paths)
    if output:
        check_target(output, *paths)
    named = file if isinstance(file, Path) else output
    monitor = monitor or Monitor()
    monitor.report(f"Reading {file.name}")
    inputs = Inputs(open_source(file), overrides)
    warnings = about_later_round(named) if action.name == "book" and named and not output else []
    try:
        work = perform(action, Job(inputs, monitor, files, today, warnings=warnings))
    except UnclearError as error:
        *others, last = error.problems
        where = _ask(action, error, inputs, output or named, named, files) if named else _NO_PLACE
        raise InputError(*others, replace(last, remedy=f"{last.remedy} {where}".strip())) from None
    if not action.suffix:
        return result_of(work)
    if not named:
        render(work.pages())  # for their tables
        return result_of(work)
    monitor.report("Writing the result")
    wanted = output or _usual_name(action, named)
    path = save_workbook(work.workbook(flags=flags), wanted)
    result = result_of(work, path, *diversion(wanted, path))
    return replace(result, details=(*result.details, *work.save_files(path)))


def _usual_name(action: Action, file: Path) -> Path:
    if action.name == "book":
        return next_round(file.parent, file.stem)
    return free_name(fitting_name(file.parent, file.stem, f" - {action.suffix}.xlsx"))


def day_of(today: object) -> dt.date:
    """What stands in for the clock. It is no setting, since a date left on a sheet would soon be wrong."""
    if today is None:
        return dt.date.today()
    try:
        return dt.datetime.fromisoformat(str(today)).date()
    except ValueError:
        message = f"'{today}' is not a date, so it cannot stand in for today."
        raise InputError(Problem(message, "Write it as 2027-01-31.")) from None


def _ask(
    action: Action, error: UnclearError, inputs: Inputs, beside: Path, file: Path, files: Container[str]
) -> str:
    """Writes a workbook with the Columns sheet, so that the user has a place to answer, and says where."""
    from xlmss.actions.inputs.log import is_planning_workbook  # with it comes all that reads a log

    columns = columns_update(inputs, error.entries)
    if not columns:
        return ""
    bare_log = action.reads_log and "log" not in files and not is_planning_workbook(inputs)
    content = render((), {**({} if bare_log else inputs.contents()), **columns})
    try:
        path = save_workbook(content, free_name(fitting_name(beside.parent, file.stem, " - columns.xlsx")))
    except FileError:
        return ""
    log = f' (--log "{inputs.source.name}")' if bare_log else ""
    return f"The Columns sheet is in '{path}'. Save it when done, and go on with that workbook{log}."


def result_of(work: Work, path: Path | None = None, *warnings: str) -> Result:
    reports = work.reports
    return Result(
        summary="\n".join(report.headline for report in reports),
        details=tuple(line for report in reports for line in (*report.advice, *report.private_lines)),
        warnings=(*(warning for report in reports for warning in report.warnings), *warnings),
        notes=tuple(work.job.inputs.notes),
        figures=work.figures,
        rules_met=work.rules_met,
        path=path,
        tables=work.tables.with_sheets(work.updates),
    )


def _split(
    action: Action, options: Mapping[str, object]
) -> tuple[dict[str, object], dict[str, Path | Source]]:
    names = {setting.key: setting.field.name for setting in action.settings}
    file_keys = [other.key for other in action.other_files]
    files: dict[str, Path | Source] = {}
    overrides, problems = {}, []
    for key, value in options.items():
        if key not in names and key not in file_keys:
            problems.append(
                Problem(f"{action.name} has no option '{key}'.", did_you_mean(key, [*names, *file_keys]))
            )
        elif key in file_keys and isinstance(value, str | os.PathLike):
            files[key] = Path(value)
        elif key in file_keys and isinstance(value, Source):
            files[key] = value
        elif key in file_keys and value is not None:
            problems.append(
                Problem(f"The option '{key}' is not a file.", "Give its path, or a pandas DataFrame.")
            )
        elif value is not None:
            overrides[names[key]] = value
    missing = [other for other in action.other_files if other.required and other.key not in files]
    problems += [Problem(f"{action.name} needs the option '{other.key}'.", other.help) for other in missing]
    if problems:
        raise InputError(*problems)
    return overrides, files
