"""CSV files."""

import csv
import io

from xlmss.sheets.grid import Grid


class CsvSource:
    def __init__(self, name: str, data: bytes) -> None:
        self.name, self.sheet_names, self._data = name, (name,), data

    def grid(self, sheet: str) -> Grid:
        return self.decoded(None)

    def decoded(self, encoding: str | None) -> Grid:
        text = self._data.decode(encoding or "utf-8-sig")
        separator = max(",;\t|", key=text[:5000].count)
        return Grid(self.name, list(csv.reader(io.StringIO(text, newline=""), delimiter=separator)))
