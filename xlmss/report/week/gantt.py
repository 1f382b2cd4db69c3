"""A Gantt chart of each day's rooms, recovery beds and resources, drawn in cells to print a day to a page."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from xlmss.model.calendar import clock
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Canvas
from xlmss.report.content import Page
from xlmss.report.style import Style
from xlmss.report.theatre.words import group_fills, group_of, long_date, span
from xlmss.report.week.printing import HEAD, Pages
from xlmss.sheets.schema.cases import GANTT
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.timetable import Visit, grouped
from xlmss.theatre.use import resource_uses
from xlmss.week.result import WeekPlan

_MOST_DAYS, _MOST_CASES = 28, 4000  # that are drawn, though one day always is
_CHART_PIXELS, _MOST_COLUMNS = 1100, 170
# In points. The page's height is that of A4 for a sheet of 1,160 pixels.
_PAGE, _AXIS, _KEY = 550, 16, 16

_LABEL = Style(bold=True, size=10, colour=style.NAVY, edges="b", align="left", indent=1, wrap=True)
_MINOR_LABEL = _LABEL.but(bold=False, size=9, colour=style.GREY)
_BAR = Style(size=9, align="center", wrap=True, edges="tblr", edge_colour=style.GREY)
_BLOCKED = _BAR.but(fill=style.RED, colour=style.WHITE, bold=True)
_BREAK = _BAR.but(fill=style.PALE_GREY, colour=style.GREY, size=8)
_SHUT, _OVERTIME = style.RULE, style.PALE_YELLOW
_BACKGROUNDS = {
    (fill, ruled): Style(fill=fill, edges="bl" if ruled else "b")
    for fill in ("", _SHUT, _OVERTIME)
    for ruled in (False, True)
}


@dataclass(frozen=True)
class _Bar:
    start: int
    end: int
    lines: tuple[str, ...]  # the first matters most
    look: Style


def gantt(plan: WeekPlan) -> Page:
    days = grouped(plan.timetable, lambda visit: visit.date)
    description = "Each day's rooms, recovery beds and resources. Week plan has the exact times."
    fitting = sum(cases <= _MOST_CASES for cases in accumulate(map(len, days.values())))
    if len(days) > (most := min(_MOST_DAYS, max(1, fitting))):
        description += f" Only the first {f'{most} days are' if most > 1 else 'day is'} drawn."
        days = dict(list(days.items())[:most])
    return Page(GANTT, description, lambda canvas: _Chart(canvas, plan, days).draw(), private=True)


class _Chart:
    def __init__(self, canvas: Canvas, plan: WeekPlan, days: dict[dt.date, list[Visit]]) -> None:
        self._canvas, self._problem, self._days = canvas, plan.problem, days
        self._looks = {group: _BAR.but(fill=fill) for group, fill in group_fills(plan.problem).items()}
        self._breaks = {use.held: use.pause for use in plan.used if use.pause}
        visits = [visit for day in days.values() for visit in day]
        self._first = min(visit.held.opens for visit in visits) // 60 * 60
        # A recovery that lasts into the night is cut off, or it would squeeze the rooms.
        last = max(max(v.held.closes, v.leaves, min(v.recovered, v.leaves + 180)) for v in visits)
        minutes = 60 * max(8, math.ceil((last - self._first) / 60))
        self._step = next((step for step in (5, 10, 15, 30) if minutes / step <= _MOST_COLUMNS), 60)
        self._columns = minutes // self._step
        self._minutes = range(self._first, self._first + minutes, self._step)  # at which each column begins
        self._pixels = max(4, _CHART_PIXELS // self._columns)
        self._pages = Pages(canvas)

    def draw(self) -> None:
        canvas = self._canvas
        canvas.landscape = True
        canvas.widen(0, 14)
        for column in range(1, self._columns + 1):
            canvas.widen(column, self._pixels / 12 if self._pixels < 12 else (self._pixels - 5) / 7)
        for date, visits in self._days.items():
            self._draw_day(date, visits)

    def _draw_day(self, date: dt.date, visits: list[Visit]) -> None:
        rooms = grouped(visits, lambda visit: visit.room)
        rooms = {room: rooms[room] for room in self._problem.hospital.rooms if room in rooms}
        in_room = self._problem.theatre.in_room
        beds = grouped((visit for visit in visits if visit.bed), lambda visit: visit.bed or 0)
        units = self._resource_rows(visits)
        room_height, bed_height = self._heights(len(rooms), len(beds) + len(units))
        banner = f"{long_date(date)}: {count(len(visits), 'case')} in {count(len(rooms), 'room')}"
        rows = [
            *((room, self._room_bars(rooms[room]), in_room(date, room), room_height) for room in rooms),
            *((f"Recovery {bed}", self._bed_bars(beds[bed]), (), bed_height) for bed in sorted(beds)),
            *((label, bars, (), bed_height) for label, bars in units),
        ]
        self._begin_page(banner)
        for number, (label, bars, day, height) in enumerate(rows):
            if self._pages.used + height + 3 * _KEY > self._page:
                self._begin_page(f"{banner}, continued")
            elif number == len(rooms):
                self._axis()
            self._row(label, bars, day, height)
        self._key(visits)

    @property
    def _page(self) -> float:
        return _PAGE * (self._columns * self._pixels + 103) / 1160

    def _heights(self, rooms: int, beds: int) -> tuple[int, int]:
        """Of a room's row and a bed's, so that the day fills its page if it can still be read."""
        free = self._page - HEAD - 2 * _AXIS - 3 * _KEY
        unit = free / (2.6 * rooms + beds)
        return int(min(60, max(27, 2.6 * unit))), int(min(22, max(13, unit)))

    def _room_bars(self, visits: Sequence[Visit]) -> list[_Bar]:
        bars = []
        for visit in visits:
            lines = (visit.case.name, visit.surgeon, span(visit.start, visit.end))
            bars.append(_Bar(visit.start, visit.end, lines, self._look(visit)))
            if self._column(visit.leaves) > self._column(visit.end):
                bars.append(_Bar(visit.end, visit.leaves, ("W",), _BLOCKED))
        pauses = (self._breaks[held] for held in {visit.held for visit in visits} & self._breaks.keys())
        return sorted([*bars, *(_Bar(*pause, ("Break",), _BREAK) for pause in pauses)], key=lambda b: b.start)

    def _resource_rows(self, visits: Sequence[Visit]) -> list[tuple[str, list[_Bar]]]:
        """A row for each unit in use."""
        hospital, rows = self._problem.hospital, []
        uses = sorted(resource_uses(hospital, tuple(visits)), key=lambda use: use.start)
        for resource in hospital.resources.values():
            units: list[list[_Bar]] = []
            for use in (use for use in uses if use.resource is resource):
                free = (bars for bars in units if bars[-1].end + resource.changeover <= use.start)
                if (bars := next(free, None)) is None:
                    units.append(bars := [])
                name = use.visit.room if resource.held_for_list else use.visit.case.name
                bars.append(_Bar(use.start, use.end, (name,), self._look(use.visit)))
            rows += [(resource.name + f" {n}" * (len(units) > 1), bars) for n, bars in enumerate(units, 1)]
        return rows

    def _bed_bars(self, visits: Sequence[Visit]) -> list[_Bar]:
        return [
            _Bar(visit.leaves, visit.recovered, (visit.case.name,), self._look(visit)) for visit in visits
        ]

    def _look(self, visit: Visit) -> Style:
        return self._looks[group_of(self._problem, visit)]

    def _begin_page(self, banner: str) -> None:
        self._pages.begin(banner, self._columns + 1)
        self._axis()

    def _axis(self) -> None:
        an_hour = 60 // self._step
        look = Style(
            size=9, colour=style.GREY, align="left", valign="bottom", edges="lb", edge_colour=style.SILVER
        )
        for column in range(1, self._columns + 1, an_hour):
            self._pages.write(column, column + an_hour, clock(self._first + (column - 1) * self._step), look)
        self._pages.end_row(_AXIS)

    def _row(self, label: str, bars: list[_Bar], day: Sequence[TheatreList], height: int) -> None:
        self._pages.write(0, 1, label, _LABEL if day else _MINOR_LABEL)
        reached = 1
        for bar in bars:
            # However short it is, a case gets a cell.
            first = max(reached, self._column(bar.start))
            end = min(max(first + 1, self._column(bar.end)), self._columns + 1)
            if first < end:
                self._background(reached, first, day)
                letters = (end - first) * self._pixels // 7
                lines = [_cut(line, letters) for line in bar.lines[: max(1, (height - 3) // 12)]]
                self._pages.write(first, end, "\n".join(lines), bar.look)
                reached = end
        self._background(reached, self._columns + 1, day)
        self._pages.end_row(height)

    def _background(self, first: int, end: int, day: Sequence[TheatreList]) -> None:
        minutes = self._minutes[first - 1 : end - 1]
        edge = minutes.start if first > 1 else None  # of a bar, which an hour's line must not cover
        looks = (_BACKGROUNDS[_fill(day, at) if day else "", at % 60 == 0 and at != edge] for at in minutes)
        self._pages.blanks(first, looks)

    def _key(self, visits: list[Visit]) -> None:
        groups = {group_of(self._problem, visit) for visit in visits}
        entries = [(group, look) for group, look in self._looks.items() if group in groups]
        entries = entries if len(entries) <= 16 else []  # beyond that the colours repeat
        if any(visit.leaves > visit.end for visit in visits):
            entries.append(("W: bed wait", _BLOCKED))
        if any(visit.held.max_overtime for visit in visits):
            entries.append(("Overtime allowed", _BAR.but(fill=_OVERTIME)))
        entries.append(("Closed", _BAR.but(fill=_SHUT)))
        self._pages.end_row(8)
        self._pages.write(0, 1, "Key", _MINOR_LABEL.but(edges=""))
        width = self._columns // 10
        for number, (text, look) in enumerate(entries):
            if number == 10:
                self._pages.end_row(_KEY)
            first = 1 + number % 10 * width
            self._pages.write(
                first, first + width, _cut(text, width * self._pixels // 6), look.but(wrap=False)
            )
        self._pages.end_row(_KEY)

    def _column(self, minute: int) -> int:
        return 1 + math.floor((minute - self._first) / self._step + 0.5)


def _fill(day: Sequence[TheatreList], minute: int) -> str:
    """Of a room with these lists."""
    for held in day:
        if held.opens <= minute < held.ends:
            return ""
    return _OVERTIME if day[-1].closes <= minute < day[-1].closes + day[-1].max_overtime else _SHUT


def _cut(text: str, letters: int) -> str:
    return text if len(text) <= max(letters, 1) else text[: max(0, letters - 1)] + "…"
