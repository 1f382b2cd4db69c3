"""The cells of one sheet of an .xlsx workbook. Empty cells cost nothing, however they are formatted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from string import digits
from typing import IO
from xml.etree.ElementTree import Element

from xlmss.sheets.files.refusals import too_many
from xlmss.sheets.files.serials import cell_for
from xlmss.sheets.files.xml_stream import Stream
from xlmss.sheets.grid import Grid, Unreadable
from xlmss.sheets.schema.limits import MOST_CELLS, MOST_ROWS

_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)["']""")
_ESCAPED = re.compile("_x([0-9A-Ca-cEeFf][0-9A-Fa-f]{3})_")  # such as _x000D_, but no half of a pair
_TITLES_AND_NOTES = 100  # rows; the exact count is checked once the table is found


def rich_text(item: Element) -> str:
    """The text of all its runs, without phonetic guides."""
    if len(item) == 1 and item[0].tag.endswith("}t"):
        text = item[0].text or ""
    else:
        text = "".join(t.text or "" for t in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"There is no column {letters}.")
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(letters))) - 1


def _has_content(rows: bytes, prefix: bytes) -> bool:
    """Rows that do not state their number have to be counted, even if they are empty."""
    tags = (b"</%s%s>" % (prefix, tag) for tag in (b"v", b"is", b"f"))
    return any(tag in rows for tag in tags) or b' r="' not in rows[:200]


@dataclass
class SheetReader:
    name: str
    strings: Sequence[str]
    kinds: Mapping[str, str]  # of number format, by style
    date_1904: bool
    stale: bool  # the formulas' stored values may be placeholders
    _rows: list[Sequence[object]] = field(default_factory=list)
    _zeros: list[tuple[list[object], int]] = field(default_factory=list)  # cells of formulas that store 0

    def read(self, part: IO[bytes], most_rows: int) -> Grid:
        stream = Stream(part, "row")
        number = filled = cells = 0
        for batch in stream.batches(_has_content):
            for row in batch:
                number = int(row.get("r") or number + 1)
                if values := self._values(row):
                    self._put(number, values)
                    filled, cells = filled + 1, cells + len(values)
                    if filled > most_rows + _TITLES_AND_NOTES:
                        raise too_many(self.name, "rows", most_rows)
                    if cells > MOST_CELLS:
                        raise too_many(self.name, "cells", MOST_CELLS)
        for values, column in self._zeros if self.stale else ():
            values[column] = Unreadable()
        merged = tuple(
            (int(top) - 1, _column(left.decode()), int(bottom) - 1, _column(right.decode()))
            for left, top, right, bottom in _MERGED.findall(stream.rest)
        )
        return Grid(self.name, self._rows, self.date_1904, merged)

    def _put(self, number: int, values: list[object]) -> None:
        if not 0 < number <= MOST_ROWS:
            raise too_many(self.name, "rows", MOST_ROWS)
        self._rows += [()] * (number - len(self._rows))
        self._rows[number - 1] = values

    def _values(self, row: Element) -> list[object]:
        values: list[object] = []
        column = -1
        for cell in row:
            place = cell.get("r")
            column = _column(place.rstrip(digits)) if place else column + 1
            if not len(cell):
                continue
            content = cell[0]
            value = (
                self._result(cell, values, column) if content.tag[-1] == "f" else self._value(cell, content)
            )
            if column == len(values):
                values.append(value)
            else:
                values += [None] * (column + 1 - len(values))
                values[column] = value
        return values

    def _result(self, cell: Element, values: list[object], column: int) -> object:
        """What a formula last came to."""
        if len(cell) < 2 or not (cell[1].text or len(cell[1]) or cell.get("t") in ("str", "inlineStr")):
            return Unreadable()
        if cell[1].text == "0" and cell.get("t") is None:
            self._zeros.append((values, column))
        else:
            self.stale = False  # something did calculate them
        return self._value(cell, cell[1])

    def _value(self, cell: Element, content: Element) -> object:
        kind, text = cell.get("t", "n"), content.text
        if kind == "inlineStr" and len(content):
            return rich_text(content)
        if not text:
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "n":
            shown = self.kinds.get(cell.get("s", "0"))
            return cell_for(float(text), shown, self.date_1904) if shown else float(text)
        if kind == "b":
            return text in ("1", "true")
        return Unreadable(text) if kind == "e" else text  # a formula's text, or a date in ISO form
