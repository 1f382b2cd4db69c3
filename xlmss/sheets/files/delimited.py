"""CSV files, with any usual separator."""

import csv
import io
import re
from statistics import median

from xlmss.model.collector import in_bulk
from xlmss.sheets.files.encoding import decode
from xlmss.sheets.files.refusals import refusal, too_many
from xlmss.sheets.grid import Grid
from xlmss.sheets.parsing.numbers import decimal_marks
from xlmss.sheets.schema.limits import MOST_CELLS, MOST_ROWS

_SEPARATORS = "\t;|,"  # in a tie, the one that is rarer within text wins
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="(.*)"')  # how exports keep Excel from dropping the zeros of 007
_THRIFTY_ABOVE = 8_000_000  # cells. Keeping one copy of equal cells saves much memory, but takes time
_SAMPLE = 100_000  # characters


class CsvSource:
    """Its one sheet has the name of the file. It is parsed on each call, so that a large log is not kept."""

    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.sheet_names, self._data = name, (name,), data

    def grid(self, sheet: str) -> Grid:
        return self.decoded(None)

    def decoded(self, encoding: str | None) -> Grid:
        text, guessed = decode(self.name, self._data, encoding)
        text = text.replace("\r\r\n", "\r\n")  # written twice through a layer that adds the return
        if declared := _DECLARED.match(text):
            separator, text = declared[1], text[declared.end() :]  # Excel does not count this line either
        else:
            separator = _separator(text[:_SAMPLE])
        if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
            raise too_many(self.name, "lines", MOST_ROWS)
        cells = text.count(separator)
        if cells > MOST_CELLS:
            raise too_many(self.name, "cells", MOST_CELLS)
        rows = self._rows(text, separator, thrifty=cells > _THRIFTY_ABOVE)
        if '="' in text:
            rows = [[_KEPT_AS_TEXT.sub(r"\1", c) if c[:2] == '="' else c for c in row] for row in rows]
        marks = decimal_marks(cell for row in rows[:500] for cell in row if re.fullmatch(r"[\d.,]+", cell))
        mark = marks.pop() if len(marks) == 1 else "." if separator == "," else ""
        note = (
            f"{self.name} was read as {guessed} text. If its accents look wrong, set Encoding (--encoding)."
        )
        return Grid(self.name, rows, decimal_mark=mark, notes=(note,) if guessed else (), delimited=True)

    def _rows(self, text: str, separator: str, thrifty: bool) -> list[list[str]]:
        rows: list[list[str]] = []
        # A quote that is never closed swallows all that follows it, this empty last line too.
        ending = b"\r\r" if text.endswith("\r") else b"\n\n"
        lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace") + ending), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        once = dict[str, str]().setdefault
        try:
            with in_bulk():
                rows.extend((list(map(once, row, row)) for row in reader) if thrifty else reader)
        except csv.Error:
            rows.append([""])
        if rows[-1]:
            message = f"A quotation mark in row {len(rows):,} is never closed, or the file is cut short."
            raise refusal(self.name, message, "Remove the mark, or export the file again.")
        return rows[:-1]


def _separator(sample: str) -> str:
    """The one that the typical line has most of. Commas within numbers or sentences only break a tie."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", sample).splitlines()[:200] if line.strip()] or [""]
    bare = [re.sub(r"(?<=\d),(?=\d)|, ", "", line) for line in lines]

    def evidence(separator: str) -> tuple[float, int]:
        return median(line.count(separator) for line in bare), sum(line.count(separator) for line in lines)

    return max(_SEPARATORS, key=evidence)
