"""The index of a batch: each workbook's status and headline figures."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.book import render
from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Page, table_page
from xlmss.report.run_all import PROBLEMS, problems_page
from xlmss.report.style import Style
from xlmss.report.summary import SUMMARY

_LONGEST_LINK = 250


@dataclass(frozen=True)
class IndexRow:
    file: str  # this and `result` are paths from the index's folder
    status: str
    needs_attention: bool
    summary: str
    result: str
    seconds: float | None
    figures: Sequence[tuple[str, float, str]]  # label, value and number format
    problems: Sequence[str]


def index_workbook(rows: Sequence[IndexRow]) -> bytes:
    made = f"Every workbook of the run of {dt.datetime.now():%Y-%m-%d %H:%M}."
    pages = [Page(SUMMARY, made, lambda canvas: _draw_files(canvas, rows))]
    if any(row.figures for row in rows):
        pages.append(_figures_page(rows))
    if problems := [(row.file, problem) for row in rows for problem in row.problems]:
        pages.append(problems_page("File", problems))
    return render(pages)


def tally(statuses: Sequence[str]) -> str:
    parts = (f"{status}: {number:,}." for status, number in Counter(statuses).most_common())
    return f"{count(len(statuses), 'workbook')}. {' '.join(parts)}"


def _draw_files(canvas: Canvas, rows: Sequence[IndexRow]) -> None:
    def restyle(number: int, header: str, look: Style) -> Style:
        alarming = header == "Status" and rows[number].needs_attention
        return look.but(bold=True, colour=style.RED, fill=style.PALE_RED) if alarming else look

    canvas.paragraph(tally([row.status for row in rows]), style.HEADLINE)
    canvas.skip()
    columns = [
        Column("File", width=32),
        Column("Status", width=16),
        Column("Outcome", width=90),
        Column("Result", width=36),
        Column("Seconds", style.ONE_DECIMAL),
    ]
    body = [
        (row.file, row.status, row.summary or f"See {PROBLEMS}.", row.result, row.seconds) for row in rows
    ]
    table = canvas.table(columns, body, main=True, restyle=restyle)
    first = table.cells("Result")
    link = style.LINK.but(wrap=True, indent=1)
    for number, row in enumerate(rows, start=first.first_row):
        # Excel reads # in a link as the start of a cell's address, and % as an escape.
        if row.result and len(row.result) < _LONGEST_LINK and not {"#", "%"} & set(row.result):
            canvas.sheet.write_url(number, first.first_column, f"external:{row.result}", string=" ")
            canvas.write(number, first.first_column, row.result, link)


def _figures_page(rows: Sequence[IndexRow]) -> Page:
    formats = {label: number for row in rows for label, _, number in row.figures}
    columns = [Column("File", width=32), *(Column(label, number, 19) for label, number in formats.items())]
    body = []
    for row in rows:
        if values := {label: value for label, value, _ in row.figures}:
            body.append((row.file, *map(values.get, formats)))
    return table_page("Figures", "The first figure of each step, to compare the workbooks by.", columns, body)
