"""The tabs of Run all: the Summary and Details, one for each step, the lists to print, and the tables."""

from collections.abc import Sequence
from dataclasses import replace

from xlmss.model.words import listing
from xlmss.report import style
from xlmss.report.analysts import FOR_ANALYSTS, analysts_page
from xlmss.report.canvas import Canvas
from xlmss.report.content import Page, Record, Report
from xlmss.report.run_all import front
from xlmss.report.summary import draw_contents, draw_report, notes_page

# Programs and other commands read these by name.
TABLES = (
    "Week plan", "Loading", "OR-days", "Bed forecast",
    "Proposal", "Alternatives", "Occupancy", "Handovers", "Case mix plan",
)  # fmt: skip


def bound_pages(reports: Sequence[Report], record: Record) -> list[Page]:
    """The first report is the overview."""
    overview, *steps = reports
    # A loading and a week plan have sheets of the same kinds, about the same lists.
    latest = {page.name: page for report in reports for page in report.pages}
    steps.sort(key=lambda report: not report.digest.weekly)
    tabs: dict[str, list[Page]] = {}
    for report in (overview, *steps):
        for page in report.pages:
            if latest[page.name] is page and (tab := _tab_of(page, report)):
                tabs.setdefault(tab, []).append(page)
    tables = [replace(tabs.pop(name)[0], colour=style.GREY) for name in TABLES if name in tabs]
    technical = tabs.pop(FOR_ANALYSTS, [])
    speaking = [
        replace(report, for_analysts=(*report.for_analysts, *(p for p in report.pages if p in technical)))
        for report in steps
    ]
    back = filter(None, (notes_page(reports, record), analysts_page(speaking, record)))
    pages = [
        *(_merged(name, sections) for name, sections in sorted(tabs.items(), key=_lists_first)),
        *tables,
        *(replace(page, colour=style.GREY) for page in back),
    ]
    return [front.front_page(overview, steps), _details_page(overview, steps, pages), *pages]


def _tab_of(page: Page, report: Report) -> str | None:
    if page.private or page.name in TABLES:
        return page.name
    return report.digest.elsewhere.get(page.name, report.digest.tab or page.name)


def _lists_first(tab: tuple[str, list[Page]]) -> bool:
    return not tab[1][0].private


def _merged(name: str, sections: Sequence[Page]) -> Page:
    if len(sections) == 1:
        return sections[0]

    def draw(canvas: Canvas) -> None:
        for section in sections[1:]:
            canvas.link(canvas.row, 0, section.name, f"↓ {section.name}", style.LINK.but(edges=""))
            canvas.skip()
        canvas.skip()
        for number, section in enumerate(sections):
            if number:
                canvas.page_break()
            canvas.section(section.name, section.description)
            section.draw(canvas)
            canvas.skip()
        if canvas.landscape:  # charts are paged for portrait, so only that wish binds the other sections
            canvas.landscape = None

    return Page(name, f"{listing((each.name for each in sections), most=12)}.", draw)


def _details_page(overview: Report, steps: Sequence[Report], contents: Sequence[Page]) -> Page:
    def draw(canvas: Canvas) -> None:
        for column, width in enumerate((46, 17, 17, 17, 17)):
            canvas.widen(column, width)
        canvas.mark(front.section_of(overview))
        for warning in overview.warnings:
            canvas.paragraph(warning, style.WARNING)
        for sentence in overview.advice:
            canvas.paragraph(sentence)
        if len(decisions := front.decisions_of([overview, *steps])) > front.MOST_DECISIONS:
            canvas.section(front.ALL_DECISIONS)
            for number, decision in enumerate(decisions, 1):
                front.draw_decision(canvas, number, decision, last=4)
            canvas.skip()
        draw_contents(canvas, [(page.name, page.description) for page in contents], last=4)
        for report in steps:
            canvas.page_break()
            canvas.mark(front.section_of(report))
            canvas.heading(report.title)
            draw_report(canvas, report)

    return Page(front.DETAILS, "The other sheets, and each step's warnings, advice and figures.", draw)
