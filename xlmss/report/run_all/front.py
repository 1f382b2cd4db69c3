"""The Summary of Run all. It prints on one page, so whatever does not fit is a link away, on Details."""

import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Canvas
from xlmss.report.content import Page, Report
from xlmss.report.digest import Decision
from xlmss.report.summary import SUMMARY

DETAILS, ALL_DECISIONS = "Details", "All decisions"
HEADERS = TO_DECIDE, THIS_WEEK, LONG_TERM = "To decide", "This week", "Longer term"

MOST_DECISIONS = 6
_MOST_OF_A_KIND = 2  # before other kinds have had their turn
_LONGEST, _LONGEST_LINE = 300, 210  # characters of a decision and of a step's line, whatever the names
_WIDTHS = (27, 19, 19, 19, 19, 19)  # a label, four for the text and the chart's figures, and a link
_LINK = len(_WIDTHS) - 1
_CELL, _LABEL = style.CELL.but(indent=1), style.LINK.but(indent=1, wrap=True)


def decisions_of(reports: Sequence[Report]) -> list[Decision]:
    """The most urgent first."""
    found: dict[object, Decision] = {}
    for decision in (each for report in reports for each in report.digest.decisions):
        found.pop(decision.about, None)
        found[decision.about or decision] = decision
    return sorted(found.values(), key=lambda each: each.urgency)


def front_page(overview: Report, steps: Sequence[Report]) -> Page:
    def draw(canvas: Canvas) -> None:
        canvas.one_page, canvas.landscape = True, False
        for column, width in enumerate(_WIDTHS):
            canvas.widen(column, width)
        met = all(report.rules_met for report in (overview, *steps))
        canvas.paragraph(overview.headline, style.HEADLINE if met else style.ALARM.but(size=13))
        if overview.warnings or overview.advice:
            _row(canvas, " ".join(overview.advice), first=0, link=_warnings(overview))
        _gap(canvas)
        _draw_decisions(canvas, decisions_of([overview, *steps]))
        weekly = [report for report in steps if report.digest.weekly]
        _draw_steps(canvas, THIS_WEEK, weekly, overview.digest.line)
        _draw_steps(canvas, LONG_TERM, [report for report in steps if not report.digest.weekly])
        # The week's last step has built on the others.
        for report in (*reversed(weekly), *steps):
            if (plot := report.plot) and plot.categories:
                titled = replace(plot, title=f"{report.title}: {plot.title}")
                titled.draw_alone(canvas, width=7 * sum(_WIDTHS) + 22)
                break

    return Page(SUMMARY, f"All results on one page. {DETAILS} has each step's figures and warnings.", draw)


def draw_decision(canvas: Canvas, number: int, decision: Decision, last: int, longest: int = 2000) -> None:
    """`last` is the column of its link."""
    finding = textwrap.shorten(decision.finding, longest - len(decision.remedy), placeholder=" …")
    canvas.link(canvas.row, last, decision.see, look=_LABEL)
    canvas.spanning(0, last - 1, canvas.reword(f"{number}. {finding} {decision.remedy}"), _CELL)


def _draw_decisions(canvas: Canvas, decisions: Sequence[Decision]) -> None:
    if not decisions:
        return
    _header(canvas, TO_DECIDE, "See")
    shown = _most_pressing(decisions)
    for number, decision in enumerate(shown, 1):
        draw_decision(canvas, number, decision, _LINK, _LONGEST)
    if more := len(decisions) - len(shown):
        _row(canvas, f"And {more:,} more.", first=0, link=(ALL_DECISIONS, ALL_DECISIONS))
    _gap(canvas)


def _most_pressing(decisions: Sequence[Decision]) -> list[Decision]:
    """Ten full wards must not push the one list that overruns off the page."""
    seen, crowding = Counter[int](), []
    for each in decisions:
        seen[each.urgency] += 1
        crowding.append(seen[each.urgency] > _MOST_OF_A_KIND)
    places = sorted(range(len(decisions)), key=crowding.__getitem__)[:MOST_DECISIONS]
    return [decisions[place] for place in sorted(places)]


def _draw_steps(canvas: Canvas, heading: str, reports: Sequence[Report], basis: str = "") -> None:
    if not reports:
        return
    _header(canvas, heading, "Warnings" * any(report.warnings for report in reports))
    for report in reports:
        page = report.digest.see or next((page.name for page in report.pages), report.title)
        canvas.link(canvas.row, 0, page, report.title, _LABEL)
        _row(canvas, report.digest.line or report.headline, first=1, link=_warnings(report))
    if basis:
        canvas.spanning(0, _LINK, canvas.reword(basis), _CELL.but(italic=True, colour=style.GREY))
    _gap(canvas)


def section_of(report: Report) -> str:
    """Its place on Details. The title alone may be a sheet's name too."""
    return f"{DETAILS}: {report.title}"


def _warnings(report: Report) -> tuple[str, str] | None:
    return (section_of(report), count(len(report.warnings), "warning")) if report.warnings else None


def _row(canvas: Canvas, text: str, first: int, link: tuple[str, str] | None) -> None:
    if link:
        look = _LABEL if link[0] == ALL_DECISIONS else _LABEL.but(fill=style.PALE_YELLOW)
        canvas.link(canvas.row, _LINK, *link, look)
    else:
        canvas.write(canvas.row, _LINK, None, _CELL)
    short = textwrap.shorten(canvas.reword(text), _LONGEST_LINE, placeholder=" …")
    canvas.spanning(first, _LINK - 1, short, _CELL)


def _header(canvas: Canvas, first: str, last: str) -> None:
    for column, text in enumerate((first, *[""] * (_LINK - 1), last)):
        canvas.write(canvas.row, column, text, style.HEADER.but(indent=1))
    canvas.sheet.set_row(canvas.row, 20)
    canvas.skip()


def _gap(canvas: Canvas) -> None:
    canvas.sheet.set_row(canvas.row, 9)
    canvas.skip()
