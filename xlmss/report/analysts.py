"""The sheet at the back of a result: what an analyst asks about, and a manager need not read."""

from collections.abc import Sequence

from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Page, Record, Report

FOR_ANALYSTS = "For analysts"


def analysts_page(reports: Sequence[Report], record: Record) -> Page | None:
    """None if there is nothing to put on it."""
    speaking = [report for report in reports if report.for_analysts]
    if not speaking and not record.search:
        return None

    def draw(canvas: Canvas) -> None:
        canvas.widen(0, 46)
        for report in speaking:
            canvas.heading(report.title)
            for sentence in (each for each in report.for_analysts if isinstance(each, str)):
                canvas.paragraph(sentence)
            canvas.skip()
            for section in (each for each in report.for_analysts if isinstance(each, Page)):
                canvas.section(section.name, section.description)
                section.draw(canvas)
        if record.search:
            canvas.heading("To repeat the search")
            canvas.table([Column("Setting"), Column("Value")], record.search)

    return Page(FOR_ANALYSTS, "The methods, their costs and the papers' figures.", draw)
