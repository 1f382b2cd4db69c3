"""Lists to print and hand out: a day to a page for the theatre, and each surgeon's week."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from xlmss.model.calendar import clock
from xlmss.model.cases import Case
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Canvas, lines_needed
from xlmss.report.cells import time_of_day
from xlmss.report.content import Page
from xlmss.report.style import Style
from xlmss.report.theatre.tables import days_waited
from xlmss.report.theatre.words import group_fills, group_of, long_date, needs_of, percent, remarks, span
from xlmss.report.week.printing import HEAD, Pages
from xlmss.sheets.schema.cases import SURGEON_LISTS, THEATRE_LISTS
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.outcome import Outcome
from xlmss.theatre.policy import Keep
from xlmss.theatre.rota import Span
from xlmss.theatre.timetable import Visit
from xlmss.theatre.use import ListUse

# Heights are in points. A sheet prints one page wide, so a wider sheet has more of them on a page.
_BAND, _ROW, _LINE = 20, 17, 14.5
_PAGE_HEIGHT = 7.5  # for each character of width, on A4 with a margin for error
_NARROWEST, _WIDEST = 100, 160  # the type is about 7 points at the widest

Printed = Mapping[str, Mapping[str, str]]  # the Printed columns: by header, and then by case

_HEADER_LOOK = Style(
    bold=True, size=10, colour=style.GREY, edges="b", edge_colour=style.NAVY, align="left", indent=1
)
_BAND_LOOK = Style(bold=True, size=12, colour=style.NAVY, fill=style.PALE_BLUE, align="left", indent=1)
_CELL_LOOK = style.CELL.but(align="left", indent=1)
_BREAK_LOOK = _CELL_LOOK.but(colour=style.GREY, fill=style.PALE_GREY)


@dataclass(frozen=True, eq=False)
class _Field:
    header: str
    value: Callable[[Visit], object]
    width: float  # for text, the most that it takes before it wraps
    number: str = ""
    bold: bool = False


@dataclass(frozen=True)
class _Section:
    title: str
    detail: str
    visits: Sequence[Visit]
    pause: Span | None = None
    footer: str = ""


_START = _Field("Start", lambda visit: time_of_day(visit.start), 7.5, bold=True)
_END = _Field("End", lambda visit: time_of_day(visit.end), 7.5)
_CASE = _Field("Case", lambda visit: visit.case.name, 20)
_SURGEON = _Field("Surgeon", lambda visit: visit.surgeon, 24)
_PROCEDURE = _Field("Procedure", lambda visit: visit.case.procedure, 40)
_WARD = _Field("Ward", lambda visit: visit.case.ward, 26)
_RECOVERY = _Field("Recovery", lambda v: v.bed and f"Bed {v.bed} until {clock(v.recovered)}", 22)
_REMARKS = _Field("Remarks", remarks, 20)
_DAY = _Field("Day", lambda visit: visit.date, 13, "ddd d mmm")
_PRIORITY = _Field("Priority", lambda visit: visit.case.priority, 14)
_WAITED = _Field("Waited", lambda v: v.case.listed_on and count(days_waited(v.case, v.date) or 0, "day"), 14)
_ROOM = _Field("Room", lambda visit: visit.room, 18)
_CHANGE, _DOT = "Change", "  ·  "


def theatre_lists(
    plan: Outcome,
    printed: Printed,
    until: dt.date = dt.date.max,
    standbys: Mapping[TheatreList, Case] | None = None,
) -> Page:
    days: dict[str, list[_Section]] = {}
    used = [each for each in plan.used if each.held.date <= until]
    for each in used:
        standby = _standby(case, printed) if (case := (standbys or {}).get(each.held)) else ""
        days.setdefault(long_date(each.held.date), []).append(
            _Section(each.held.room, _about(plan, each), each.visits, each.pause, standby)
        )
    for date, section in _without_cases(plan.problem.theatre, used):
        days[long_date(date)].append(section)
    fields = (
        _START,
        _END,
        _CASE,
        _SURGEON,
        _PROCEDURE,
        *_chosen(printed),
        _needs(plan),
        _RECOVERY,
        _WARD,
        *_changed(plan),
        _REMARKS,
    )
    dates = " to ".join(dict.fromkeys([*days][:1] + [*days][-1:]))
    description = f"{dates}. Each room's cases in order, a day to a page."
    visits = [visit for each in used for visit in each.visits]
    return Page(
        THEATRE_LISTS, description, lambda c: _Printer(c, plan, visits, fields).draw(days, True), True
    )


def surgeon_lists(plan: Outcome, printed: Printed) -> Page:
    own: dict[str, list[Visit]] = {}
    for visit in sorted(plan.timetable, key=lambda each: (each.date, each.start)):
        for name in visit.surgeons:
            own.setdefault(name, []).append(visit)
    sections = []
    for name in filter(own.__contains__, plan.problem.hospital.surgeons):
        days, hours = len({visit.date for visit in own[name]}), sum(v.case.minutes for v in own[name]) / 60
        detail = f"{count(len(own[name]), 'case')} on {count(days, 'day')}, {hours:.1f} hours"
        sections.append(_Section(name, detail, own[name]))
    dates = plan.problem.theatre.open_dates
    parts = {f"{long_date(dates[0])} to {long_date(dates[-1])}": sections}
    fields = (
        _DAY,
        _START,
        _END,
        _ROOM,
        _CASE,
        _PROCEDURE,
        *_chosen(printed),
        _needs(plan),
        _PRIORITY,
        _WAITED,
        _WARD,
        *_changed(plan),
        _REMARKS,
    )
    description = "Each surgeon's cases in order of time."
    return Page(
        SURGEON_LISTS,
        description,
        lambda c: _Printer(c, plan, plan.timetable, fields).draw(parts, False),
        True,
    )


def _without_cases(theatre: Theatre, used: Sequence[ListUse]) -> Iterator[tuple[dt.date, _Section]]:
    """The rota's other lists on the days that are printed, which their staff would otherwise look for."""
    in_use = {each.held for each in used}
    dates = {held.date for held in in_use if theatre.scheduling != "open"}
    for slot in (slot for date in dates for slot in theatre.rota.slots(date)):
        there = in_use.intersection(theatre.in_room(slot.date, slot.room))
        if not any(held.opens < slot.end and slot.start < held.ends for held in there):
            why = "cancelled" if slot.cancelled else "no cases"
            yield slot.date, _Section(slot.room, f"{slot.owner} {span(slot.start, slot.end)}{_DOT}{why}", ())


def _chosen(printed: Printed) -> list[_Field]:
    def field(header: str, cells: Mapping[str, str]) -> _Field:
        return _Field(header, lambda visit: cells.get(visit.case.name), 22, bold=True)

    return [field(*each) for each in printed.items()]


def _standby(case: Case, printed: Printed) -> str:
    own = (cells.get(case.name) for cells in printed.values())
    return _DOT.join(filter(None, (f"Standby: {case.name}", case.procedure, *own, f"{case.minutes:.0f} min")))


def _changed(plan: Outcome) -> list[_Field]:
    """A replan takes the place of lists that were handed out, so it shows what is new."""
    kinds = {change.case.name: change.kind.value for change in plan.changes}
    field = _Field(_CHANGE, lambda visit: kinds.get(visit.case.name), 14)
    timed = any(case.start is not None and not case.locked for case in plan.as_booked.values())
    return [field] if timed or plan.problem.policy.keep is Keep.ALL else []


def _needs(plan: Outcome) -> _Field:
    return _Field("Needs", lambda visit: needs_of(plan.problem, [visit], held_for_list=False), 18)


def _about(plan: Outcome, use: ListUse) -> str:
    held, over = use.held, use.finish - use.held.closes
    parts = (
        f"{held.owner or 'Open'} {span(held.opens, held.ends)}",
        count(len(use.visits), "case"),
        f"ends {clock(use.finish)}" + f", {over} min over" * (over > 0),
        use.risk is not None and f"{percent(use.risk)} risk of overtime",
        needs_of(plan.problem, use.visits, held_for_list=True),
    )
    return _DOT.join(part for part in parts if part)


@cache
def _look(number: str, wrap: bool, bold: bool, fill: str, alarming: bool) -> Style:
    look = _CELL_LOOK.but(number=number, wrap=wrap, bold=bold, fill=fill)
    return look.but(bold=True, colour=style.RED) if alarming else look


class _Printer:
    """Lays out sections under banners, and breaks pages between sections where it can."""

    def __init__(
        self, canvas: Canvas, plan: Outcome, visits: Sequence[Visit], fields: Sequence[_Field]
    ) -> None:
        self._canvas, self._problem, self._fills = canvas, plan.problem, group_fills(plan.problem)
        self._widths: dict[_Field, float] = {}
        columns = []
        for field in fields:
            values = list(map(field.value, visits))
            if any(values) or field is _REMARKS:
                texts = [len(value) for value in values if value and isinstance(value, str)]
                fitted = max([len(field.header), *texts]) + 3.5
                self._widths[field] = min(field.width, fitted) if texts else field.width
                columns.append(values)
        self._values = {visit.case.name: values for visit, *values in zip(visits, *columns, strict=True)}
        self._pages = Pages(canvas)
        self._heights: dict[str, float] = {}  # by case, at the present widths

    def draw(self, parts: dict[str, list[_Section]], page_each: bool) -> None:
        tallest = max(HEAD + _ROW + sum(map(self._height, part)) for part in parts.values())
        self._stretch(tallest / _PAGE_HEIGHT if page_each and tallest <= _WIDEST * _PAGE_HEIGHT else 0)
        page = _PAGE_HEIGHT * sum(self._widths.values())
        for banner, sections in parts.items():
            self._begin_page(banner)
            # A short day gets more air.
            spare = 0.95 * page - self._pages.used - sum(map(self._height, sections))
            air = min(8, max(0, spare / sum(len(section.visits) + 1 for section in sections)))
            for place, section in enumerate(sections):
                if place and self._pages.used + self._height(section) > page:
                    self._begin_page(f"{banner}, continued")
                self._band(section, air)
                pause = section.pause
                for visit in section.visits:
                    if self._pages.used + self._row_height(visit) + _ROW * bool(pause) > page:
                        self._begin_page(f"{banner}, continued")
                        self._band(section, air)
                    if pause and pause[0] < visit.start:
                        self._break(pause)
                        pause = None
                    self._row(visit, air)
                if section.footer:
                    self._pages.write(
                        0, len(self._widths), section.footer, _CELL_LOOK.but(italic=True, colour=style.GREY)
                    )
                    self._pages.end_row(_ROW)

    def _stretch(self, wanted: float) -> None:
        factor = max(1, max(_NARROWEST, wanted) / sum(self._widths.values()))
        for column, field in enumerate(self._widths):
            self._widths[field] *= factor
            self._canvas.widen(column, self._widths[field])
        self._heights.clear()
        self._canvas.landscape = False

    def _begin_page(self, banner: str) -> None:
        self._pages.begin(banner, len(self._widths))
        for column, field in enumerate(self._widths):
            self._pages.write(column, column + 1, field.header, _HEADER_LOOK)
        self._pages.end_row(_ROW)

    def _band(self, section: _Section, air: float) -> None:
        look = _BAND_LOOK if section.visits else _BAND_LOOK.but(colour=style.GREY, fill=style.PALE_GREY)
        self._pages.write(0, 3, section.title, look)
        self._pages.write(3, len(self._widths), section.detail, look.but(bold=False, size=10))
        self._pages.end_row(_BAND + air)

    def _row(self, visit: Visit, air: float) -> None:
        for column, (field, value) in enumerate(
            zip(self._widths, self._values[visit.case.name], strict=True)
        ):
            fill = self._fills[group_of(self._problem, visit)] if field is _SURGEON else ""
            alarming = field.header == _CHANGE or (field is _REMARKS and str(value).startswith("Overdue"))
            look = _look(field.number, isinstance(value, str), field.bold, fill, alarming)
            self._pages.write(column, column + 1, value, look)
        self._pages.end_row(self._row_height(visit) + air)

    def _break(self, pause: Span) -> None:
        for column, time in enumerate(pause):
            self._pages.write(column, column + 1, time_of_day(time), _BREAK_LOOK)
        self._pages.write(2, len(self._widths), "Break", _BREAK_LOOK)
        self._pages.end_row(_ROW)

    def _height(self, section: _Section) -> float:
        return (
            _BAND
            + _ROW * (bool(section.pause) + bool(section.footer))
            + sum(map(self._row_height, section.visits))
        )

    def _row_height(self, visit: Visit) -> float:
        if visit.case.name not in self._heights:
            cells = zip(self._values[visit.case.name], self._widths.values(), strict=True)
            lines = max(lines_needed(v, 1.05 * (width - 1.5)) for v, width in cells if isinstance(v, str))
            self._heights[visit.case.name] = _ROW + _LINE * (lines - 1)
        return self._heights[visit.case.name]
