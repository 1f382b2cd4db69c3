"""Writing one cell. Text stays text, whatever it looks like."""

import datetime as dt
import math
import numbers
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from xlsxwriter.utility import quote_sheetname

from xlmss.report import style
from xlmss.report.style import Style

_LONGEST_TEXT = 32_767
_NUMBERS = (int, float, numbers.Real)  # the last is for numpy, and slow to test
_TIMES = (dt.date, dt.time, dt.timedelta)
_DATE_FORMATS = {dt.datetime: style.MOMENT, dt.date: style.DATE, dt.time: style.CLOCK, dt.timedelta: "[h]:mm"}


@dataclass(frozen=True)
class Formula:
    """`value` is what previews and Protected View show. Never put a user's text into `text`."""

    text: str
    value: float | str


@dataclass(frozen=True)
class Link:
    sheet: Any
    row: int
    column: int
    to: str
    text: str
    look: Style


class Pen:
    """Writes to the sheets of one XlsxWriter workbook, with one format for each style."""

    def __init__(self, book: Any) -> None:
        self.book = book
        self._formats: dict[Style, Any] = {}
        self.places: dict[str, tuple[str, int]] = {}  # the tab and row of each page and section
        self.links: list[Link] = []

    def write_links(self) -> None:
        """Last of all, since a link may lead to a row that had not been drawn yet."""
        for link in self.links:
            tab, row = self.places.get(link.to, (link.to, 0))
            link.sheet.write_url(link.row, link.column, f"internal:{quote_sheetname(tab)}!A{row + 1}")
            self.write(link.sheet, link.row, link.column, link.text or (link.to if row else tab), link.look)

    def format(self, look: Style) -> Any:
        known = self._formats.get(look)
        if known is None:
            known = self._formats[look] = self.book.add_format(look.properties())
        return known

    def write(self, sheet: Any, row: int, column: int, value: object, look: Style) -> None:
        if value is None:
            sheet.write_blank(row, column, None, self.format(look))
        elif isinstance(value, str):
            text = str(value)[:_LONGEST_TEXT]
            if not text:
                sheet.write_blank(row, column, None, self.format(look))
            elif text[:3] == "<r>" and text.endswith("</r>"):
                # XlsxWriter would paste this in as XML. In three pieces, its fewest, it is escaped.
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], self.format(look))
            else:
                sheet.write_string(row, column, text, self.format(look))
        elif isinstance(value, _TIMES):
            kind: type = type(value)
            sheet.write_datetime(row, column, value, self.format(_dated(look, kind)))
        elif isinstance(value, bool):
            sheet.write_string(row, column, "Yes" if value else "No", self.format(look))
        elif isinstance(value, _NUMBERS):
            if math.isfinite(value):
                sheet.write_number(row, column, value, self.format(look))
            else:
                sheet.write_blank(row, column, None, self.format(look))
        elif isinstance(value, Formula):
            sheet.write_formula(row, column, value.text, self.format(look), value.value)
        else:
            raise TypeError(f"A cell cannot hold {type(value).__name__}.")

    def write_blanks(self, sheet: Any, row: int, first: int, looks: Iterable[Style]) -> None:
        """Along a row."""
        for column, look in enumerate(looks, first):
            sheet.write_blank(row, column, None, self.format(look))


@cache
def _dated(look: Style, kind: type) -> Style:
    """Without a format of its own, a date or a time would show as a number."""
    if look.number not in ("", style.AS_TEXT):
        return look
    return look.but(number=next(number for each, number in _DATE_FORMATS.items() if issubclass(kind, each)))


@lru_cache(maxsize=4096)
def time_of_day(minutes: float | None) -> dt.time | dt.timedelta | None:
    """Minutes after midnight as a real time, which goes past 24:00 only if it has to."""
    if minutes is None:
        return None
    since_midnight = dt.timedelta(seconds=round(60 * minutes))
    return since_midnight if since_midnight.days else (dt.datetime.min + since_midnight).time()


def shown_width(value: object, number: str) -> int:
    """Roughly the characters that a value takes up."""
    if isinstance(value, str):
        return max(map(len, value.split("\n")))
    if isinstance(value, dt.datetime):
        return len(number or style.MOMENT) + 1
    if isinstance(value, dt.date):
        return len(number or style.DATE) + 1
    if isinstance(value, int | float):
        return len(f"{value:,.2f}") if number else min(len(f"{value:.10g}"), 11)
    return 0 if value is None else 6
