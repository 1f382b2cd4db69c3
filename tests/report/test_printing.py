"""How result sheets lie on paper, and what stays off a manager's pages."""

import io
import re

import openpyxl
import pytest

from tests.books import sheet_names, sheet_text
from tests.clinic import clinic
from xlmss.report.book import render
from xlmss.report.canvas import Column
from xlmss.report.content import Page


def drawn(*steps):
    """A number is a table of so many rows, and a name is a call on the canvas."""

    def draw(canvas):
        for step in steps:
            if isinstance(step, str):
                getattr(canvas, step)()
            else:
                canvas.keep_together(step)
                canvas.table([Column("Row")], [(row,) for row in range(step)])

    return openpyxl.load_workbook(io.BytesIO(render([Page("Sheet", "", draw)])))["Sheet"]


@pytest.mark.parametrize(
    ("steps", "one_page", "breaks"),
    [((30, 25), True, 0), ((40, 40), False, 1), ((5, "page_break", 5), False, 1)],
)
def test_a_sheet_shrinks_only_to_save_a_nearly_empty_page(steps, one_page, breaks):
    sheet = drawn(*steps)
    assert (sheet.page_setup.fitToHeight != 0, len(sheet.row_breaks.brk)) == (one_page, breaks)


def test_what_is_for_the_screen_is_not_printed():
    sheet = drawn(10, "end_printing", 200)
    assert (sheet.print_area, len(sheet.row_breaks.brk)) == ("'Sheet'!$A$1:$K$15", 0)


@pytest.mark.parametrize("name", ["optimize", "load", "plan"])
def test_methods_and_costs_stand_on_the_sheet_for_analysts_alone(command, name):
    path = command(name, clinic(), "--time-limit", 1)["output"]
    names = sheet_names(path)
    technical = re.compile(r"\bcosts?\b|annealing|method|\bseed\b|UROR", re.IGNORECASE)
    texts = {sheet: sheet_text(path, sheet) for sheet in names[: names.index("Settings")]}
    texts["Summary"] = texts["Summary"].partition("Contents")[0]
    assert [sheet for sheet, text in texts.items() if technical.search(text)] == ["For analysts"]
