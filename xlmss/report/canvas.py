"""A result sheet that is filled from the top down, with headings, paragraphs, tables and charts."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, count
from typing import Any

from xlmss.model.columns import distinct
from xlmss.report import style
from xlmss.report.cells import Formula, Link, Pen, shown_width
from xlmss.report.chart import Cells, Chart, build_chart
from xlmss.report.printing import MeasuredSheet, set_up_printing
from xlmss.report.style import Style

ROW_PIXELS = 20
_DEFAULT_WIDTH = 8.43  # characters
_WIDEST_COLUMN = 60  # longer text wraps
_PROSE_WIDTH = 90  # a paragraph spans at least this many characters, and at most half as many again
_PORTRAIT_WIDTH = 120  # a wider sheet prints in landscape
_ROWS_ON_A_PAGE = 53
_MOST_PAGE_BREAKS = 1023


@dataclass(frozen=True)
class Column:
    header: str
    number: str = ""  # a number format, such as style.ONE_DECIMAL
    width: float | None = None  # characters; None fits the content. Longer text wraps


@dataclass(frozen=True)
class Placed:
    """Where a table's rows ended up, for charts and formulas."""

    headers: tuple[str, ...]
    first_row: int
    first_column: int
    length: int

    def cells(self, header: str, start: int = 0, stop: int | None = None) -> Cells:
        column = self.first_column + self.headers.index(header)
        last = (self.length if stop is None else stop) - 1
        return Cells(self.first_row + start, column, self.first_row + last, column)


@dataclass(frozen=True)
class Drawn:
    """A table as it was drawn, for programs."""

    columns: Sequence[Column]
    rows: Sequence[Sequence[object]]
    main: bool


# Given a table's row number and a cell's header and usual style, the style to use.
Restyle = Callable[[int, str, Style], Style]


class Canvas:
    """`row` is the next free row. Use `sheet` for what XlsxWriter offers beyond this, but never for text."""

    def __init__(self, pen: Pen, name: str) -> None:
        self.pen = pen
        self.sheet: Any = pen.book.add_worksheet(name, MeasuredSheet)
        self.row = 0
        self.landscape: bool | None = None  # None follows the width
        self.one_page = False  # in print
        self._in_sections = False
        self.reword: Callable[[str], str] = str  # for prose: paragraphs, and columns set wide for it
        self.drawn: list[Drawn | str] = []  # the tables, and the headings between them
        self._widths: dict[int, float] = {}
        self._paragraphs: list[tuple[int, str, Style]] = []
        self._breaks: dict[int, bool] = {}  # by row: whether it stays where one page would do
        self._printed_rows: int | None = None
        self._charts: list[tuple[int, int, Chart]] = []
        self.sheet.hide_gridlines(2)

    def write(self, row: int, column: int, value: object, look: Style = style.PLAIN) -> None:
        self.pen.write(self.sheet, row, column, value, look)

    def widen(self, column: int, characters: float) -> None:
        self._widths[column] = max(characters, self._widths.get(column, 0))

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def heading(self, text: str, left: int = 0) -> None:
        self.drawn.append(text)
        self.write(self.row, left, text, style.HEADING)
        self.sheet.set_row(self.row, 21)
        self.row += 1

    def mark(self, name: str) -> None:
        """Links to this name lead to the next row."""
        self.pen.places[name] = (self.sheet.name, self.row)

    def section(self, name: str, description: str = "") -> None:
        """One of several pages on this sheet, so that no table is the main one."""
        self._in_sections, self._printed_rows = True, None
        self.mark(name)
        self.heading(name)
        if description:
            self.paragraph(description, style.QUIET)

    def link(self, row: int, column: int, to: str, text: str = "", look: Style = style.LINK) -> None:
        """To a page, a section or an input sheet, wherever it ends up. Without `text`, it shows the name."""
        self.pen.links.append(Link(self.sheet, row, column, to, text, look))

    def paragraph(self, text: str, look: Style = style.PLAIN) -> None:
        """Wrapped across the sheet, once the columns' widths are known."""
        self._paragraphs.append((self.row, text, look))
        self.row += 1

    def spanning(self, first: int, last: int, text: str, look: Style = style.PLAIN) -> None:
        """Text wrapped across these columns, which must have their widths already. It ends the row."""
        self._merge(self.row, first, last, text, look)
        self.row += 1

    def page_break(self) -> None:
        self._breaks[self.row] = True

    def end_printing(self) -> None:
        """What follows is of use on a screen only, such as links or a chart's figures."""
        self._printed_rows = self.row

    def keep_together(self, rows: int) -> None:
        """Begin a new portrait page if that many more rows would not fit on this one."""
        top = max(self._breaks, default=0)
        extra_lines = sum(len(text) // _PROSE_WIDTH + 0.5 for row, text, _ in self._paragraphs if row >= top)
        if self.row - top + extra_lines + rows > _ROWS_ON_A_PAGE:
            self._breaks.setdefault(self.row, False)

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[object]],
        *,
        main: bool = False,
        left: int = 0,
        restyle: Restyle | None = None,
    ) -> Placed:
        """A header and its rows, then an empty row. The `main` table's header stays in view, and filters."""
        body = list(rows)
        if prose := [at for at, column in enumerate(columns) if (column.width or 0) >= _WIDEST_COLUMN]:
            body = [self._reworded(row, prose) for row in body]
        if not left:  # those on the right are workings
            self.drawn.append(Drawn(columns, body, main))
        top, by_column = self.row, list(zip(*body, strict=True)) or [()] * len(columns)
        looks, widths = self._lay_out(columns, by_column, left, main and len(body) > 10)
        lines = [1] * len(body)
        for offset, (column, values, look) in enumerate(zip(columns, by_column, looks, strict=True)):
            for number, value in enumerate(values):
                shown = restyle(number, column.header, look) if restyle else look
                self.pen.write(self.sheet, top + 1 + number, left + offset, value, shown)
                if look.wrap and isinstance(value, str):
                    lines[number] = max(lines[number], lines_needed(value, widths[offset] - 1))
        for row, needed in enumerate(lines, start=top + 1):
            if needed > 1:
                self.sheet.set_row(row, min(15 * needed + 2, 409))
        if main and not self._in_sections:
            self.sheet.freeze_panes(top + 1, 0)
            self.sheet.repeat_rows(top)
            if len(body) > 10:
                self.sheet.autofilter(top, left, top + len(body), left + len(columns) - 1)
        self.row = top + len(body) + 2
        return Placed(tuple(column.header for column in columns), top + 1, left, len(body))

    def bare_table(self, columns: Sequence[Column], rows: Iterable[Sequence[object]]) -> Placed:
        """A chart's figures in small print, which change no column's width."""
        top, headers = self.row, tuple(column.header for column in columns)
        for values in (headers, *rows):
            for at, (column, value) in enumerate(zip(columns, values, strict=True)):
                self.write(self.row, at, value, style.STAMP.but(number=column.number, align="center"))
            self.row += 1
        return Placed(headers, top + 1, 0, self.row - top - 1)

    def chart(self, chart: Chart, *, at: tuple[int, int] | None = None) -> None:
        """At the next free row, or `at` a row and column without moving on."""
        self._charts.append((*(at or (self.row, 0)), chart))
        if at is None:
            self.row += math.ceil(chart.height / ROW_PIXELS) + 1

    def finish(self) -> None:
        for column, width in self._widths.items():
            self.sheet.set_column(column, column, width)
        width = self._draw_paragraphs()
        for row, column, chart in self._charts:
            built = build_chart(self.pen.book, self.sheet, chart)
            options = {"x_offset": 2, "y_offset": 2, "object_position": 2, "description": chart.title}
            self.sheet.insert_chart(row, column, built, options)
            width = max(width, sum(map(self._width, range(column))) + chart.width / 7)
        self._set_up_printing(max(width, sum(self._widths.values())))

    def _set_up_printing(self, width: float) -> None:
        landscape = width > _PORTRAIT_WIDTH if self.landscape is None else self.landscape
        set_up_printing(self.sheet, landscape)
        ends = (row + math.ceil(chart.height / ROW_PIXELS) for row, _, chart in self._charts)
        rows = self._printed_rows or max([self.row, *ends])
        if self._printed_rows:
            edges = enumerate(accumulate(map(self._width, count())))
            self.sheet.print_area(
                0, 0, rows - 1, next(column for column, edge in edges if edge > width - 0.01)
            )
        breaks = {row: firm for row, firm in self._breaks.items() if row < rows}
        if self.one_page or (not any(breaks.values()) and self.sheet.nearly_fits(rows, width, landscape)):
            self.sheet.fit_to_pages(1, 1)
        else:
            self.sheet.set_h_pagebreaks(sorted(breaks)[:_MOST_PAGE_BREAKS])

    def _lay_out(
        self, columns: Sequence[Column], by_column: Sequence[Sequence[object]], left: int, filtered: bool
    ) -> tuple[list[Style], list[float]]:
        """Write the header, and return each column's style and width."""
        looks, widths, header_lines = [], [], 1
        arrow = 2 if filtered else 0  # the filter's
        for offset, (column, repeating) in enumerate(zip(columns, by_column, strict=True)):
            cells = distinct(repeating)
            values = [cell.value if isinstance(cell, Formula) else cell for cell in cells if cell is not None]
            textual = any(isinstance(value, str | bool) for value in values) and not column.number
            needed = max((shown_width(value, column.number) for value in values), default=0) * 1.05 + 3
            longest_word = max(map(len, column.header.split()), default=0) * 1.1 + 3 + arrow
            fitted = max(min(needed, _WIDEST_COLUMN), longest_word, min(len(column.header) / 2 + 5, 20))
            self.widen(left + offset, column.width or fitted)
            widths.append(self._widths[left + offset])
            align = "left" if textual or not (values or column.number) else "right"
            look = style.CELL.but(number=column.number, align=align, indent=1)
            looks.append(
                look.but(wrap=textual and (needed > widths[-1] or "\n" in "".join(map(str, values))))
            )
            clear_of_arrow = 2 if arrow and align == "right" else 1
            self.write(
                self.row, left + offset, column.header, style.HEADER.but(align=align, indent=clear_of_arrow)
            )
            header_lines = max(header_lines, lines_needed(column.header, widths[-1] - 1.5 - arrow))
        self.sheet.set_row(self.row, 15 * header_lines + 5)
        return looks, widths

    def _reworded(self, row: Sequence[object], prose: list[int]) -> Sequence[object]:
        return [
            self.reword(cell) if at in prose and isinstance(cell, str) else cell
            for at, cell in enumerate(row)
        ]

    def _draw_paragraphs(self) -> float:
        last, width = 0, self._width(0)
        while width < _PROSE_WIDTH or (
            last + 1 in self._widths and width + self._width(last + 1) < 1.5 * _PROSE_WIDTH
        ):
            last += 1
            width += self._width(last)
        for row, text, look in self._paragraphs:
            self._merge(row, 0, last, self.reword(text), look)
        return width

    def _merge(self, row: int, first: int, last: int, text: str, look: Style) -> None:
        wrapped = look.but(wrap=True, align="left")
        if last > first:
            self.sheet.merge_range(row, first, row, last, "", self.pen.format(wrapped))
        self.write(row, first, text, wrapped)
        width = sum(map(self._width, range(first, last + 1))) - 2
        lines = lines_needed(text, width * 11 / look.size * (1 if look.bold else 1.08))
        self.sheet.set_row(row, min(1.36 * look.size * lines + (10 if look.fill else 3), 409))

    def _width(self, column: int) -> float:
        return self._widths.get(column, _DEFAULT_WIDTH)


@lru_cache(maxsize=1024)  # most of a column repeats
def lines_needed(text: str, width: float) -> int:
    """Excel does not fit the height of a row until it is edited, so it is estimated."""
    most = max(1, int(width))
    return sum(1 if len(line) <= most else len(textwrap.wrap(line, most)) or 1 for line in text.split("\n"))
