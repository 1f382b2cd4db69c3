"""A new planning workbook: the empty template, or the example."""

from pathlib import Path

from xlmss.actions.catalogue import LABELS, by_stage
from xlmss.actions.running.result import Result
from xlmss.report.book import render
from xlmss.report.saving import check_target, save_workbook
from xlmss.report.start import QUESTIONS, start_page
from xlmss.sheets.schema.hospital import SETTINGS_SHEET
from xlmss.sheets.schema.sheet import Rows
from xlmss.sheets.schema.theatre import PRIORITIES, USUAL_PRIORITIES
from xlmss.sheets.schema.workbook import INPUT_SHEETS


def new_workbook(example: bool) -> bytes:
    contents: dict[str, Rows] = {sheet.name: () for sheet in INPUT_SHEETS}
    contents[PRIORITIES.name] = USUAL_PRIORITIES
    contents[SETTINGS_SHEET.name] = [{"Setting": "Scheduling", "Value": "auto"}]
    if example:
        from xlmss.example.sheets import example_sheets

        contents |= example_sheets()
    stages = {stage: {name: LABELS[name] for name in names} for stage, names in by_stage(QUESTIONS).items()}
    return render([start_page(example, stages)], contents)


def write_new(file: Path, example: bool = False) -> Result:
    check_target(file)
    summary = (
        "This is a synthetic hospital to try things on." if example else "This is an empty planning workbook."
    )
    return Result(
        summary=f"{summary} Begin on its Start sheet.", path=save_workbook(new_workbook(example), file)
    )
