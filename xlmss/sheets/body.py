"""Which rows below a header hold data, and which are totals, notes or ruled lines."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from xlmss.sheets.grid import Row, cell_at
from xlmss.sheets.parsing.text import as_text, fold, is_blank
from xlmss.sheets.schema.sheet import Sheet

_TOTAL_WORD = r"(?:(?:grand|sub|eind) ?-?)?(?:totals?|totaal|totale|totaux|sum|summe|gesamt|average)\b"
_TOTAL = (
    rf"{_TOTAL_WORD}(?: (?:of|all|beds|blocks|cases|hours|minutes|patients|records|rows|général))*[\W\d]*"
)
_IS_TOTAL = re.compile(_TOTAL, re.IGNORECASE).fullmatch
_BEGINS_AS_TOTAL = re.compile(_TOTAL_WORD, re.IGNORECASE).match
_MAY_BE_NO_DATA = re.compile(rf"[\W_]*(?:{_TOTAL})?", re.IGNORECASE).fullmatch
_READS_AS_NOTE = re.compile(
    r"^(?:\*|# |\(.*\)$|page \d|(?:notes?|n\.?b|source|printed|exported|generated|updated|end of)\b.* )"
    r"|: |(?:\S+ ){5}|(?:\S+ ){3}\S+[.!]$",
    re.IGNORECASE,
).search

_COMMENT_MARK = re.compile(r"(?:#+|//|--|/\*|\*+) ?[^\W\d_]+ ").match


@dataclass(frozen=True)
class Body:
    """What stands below the header in row `top`. A row in doubt counts as data, so that it gets reported."""

    sheet: Sheet
    rows: Sequence[Row]
    top: int
    headers: tuple[str, ...]
    fields: Mapping[str, int]

    def sort_rows(self, ends_at_gap: bool) -> tuple[list[int], dict[int, str]]:
        """The rows of data, and what each other filled row is."""
        data, others = [], {}
        doubtful = {number for column in {self._first, self._known[0]} for number in self._doubtful(column)}
        for number in range(self.top + 1, len(self.rows)):
            row = self.rows[number]
            if number not in doubtful and row:
                data.append(number)
            elif not row or all(is_blank(cell_at(row, column)) for column in self._known):
                if ends_at_gap:
                    break
                if row and not all(map(is_blank, row[self._first : self._known[-1]])):
                    others[number] = "a note"
            elif what := self._instead_of_data(number):
                others[number] = what
            else:
                data.append(number)
        while data and (what := self._footer(data)):
            others[data.pop()] = what
        return data, dict(sorted(others.items()))

    @cached_property
    def _first(self) -> int:
        return next(column for column, header in enumerate(self.headers) if header)

    @cached_property
    def _known(self) -> list[int]:
        return sorted(self.fields.values()) or [c for c, header in enumerate(self.headers) if header]

    def _doubtful(self, column: int) -> Iterator[int]:
        """One cell shows that most rows are data, which matters with half a million of them."""
        header = self.rows[self.top][column]
        cells = [row[column] if column < len(row) else None for row in self.rows]
        texts = (cell for cell in set(cells) if isinstance(cell, str) and not cell.isdigit())
        odd = {None, *(t for t in texts if t == header or t.endswith(" Total") or _MAY_BE_NO_DATA(t))}
        return (number for number, cell in enumerate(cells) if cell in odd and self.rows[number])

    def _filled(self, number: int) -> dict[int, object]:
        cells = zip(self.headers, self.rows[number], strict=False)
        return {column: cell for column, (header, cell) in enumerate(cells) if header and not is_blank(cell)}

    def _instead_of_data(self, number: int) -> str:
        cells = self._filled(number)
        label, *rest = map(as_text, cells.values())
        above = as_text(cell_at(self.rows[number - 1], min(cells)))
        if _IS_TOTAL(label) and not (label.lower() == "sum" and any(text[0].isalpha() for text in rest)):
            return "a total"  # Sum is a surname too
        if label == f"{above} Total" and min(cells) != self.fields.get("Procedure"):
            return "a total"  # as Excel's Subtotal command writes it
        if all(re.fullmatch("[-=_+*~`]{3,}|-+", text) for text in (label, *rest)):
            return "a ruled line"
        if len(self._known) > 1 and all(
            fold(as_text(cells.get(c))) == fold(self.headers[c]) for c in self._known
        ):
            return "the header again"
        return ""

    def _footer(self, data: list[int]) -> str:
        """What the last of these rows is, if it is not data."""
        cells = self._filled(data[-1])
        first = min(cells, default=0)
        label = as_text(cells.get(first))
        if len(cells) == 1 and (_READS_AS_NOTE(label[:200]) or self._stands_apart(data, label)):
            return "" if first == self.fields.get("Procedure") and not label.count(": ") else "a note"
        if self._is_comment(data, cells):
            return "a note"
        # The first column holds names, and room 3 is no sum of rooms 1 and 2.
        sums = (column != self._first and self._is_sum(data, column) for column in cells)
        labelled = _BEGINS_AS_TOTAL(label) and first != self.fields.get("Procedure")
        return "a total" if len(data) > 2 and (any if labelled else all)(sums) else ""

    def _is_comment(self, data: list[int], cells: Mapping[int, object]) -> bool:
        """A sentence below a table, which its commas may have cut into a few cells."""
        if len(data) < 2 or self._first not in cells or not all(isinstance(c, str) for c in cells.values()):
            return False
        text, usual = as_text(cells[self._first]), as_text(cell_at(self.rows[data[0]], self._first))
        if _COMMENT_MARK(text) and not _COMMENT_MARK(usual):
            return True
        short = 2 * len(cells) <= len(self._filled(data[0])) or len(self.rows[data[-1]]) < len(self.headers)
        wordy = text.count(" ") > usual.count(" ") + 1
        names = self._first in (self.fields.get("Procedure"), self.fields.get("Surgeon")) and len(cells) > 1
        return self.sheet.private and short and wordy and not (names and text.count(" ") < 4)

    def _stands_apart(self, data: list[int], text: str) -> bool:
        """Whether a lone cell below a gap is a note. On Surgeons, a name alone is a whole row."""
        if len(data) < 2 or data[-2] == data[-1] - 1 or sum(c.required for c in self.sheet.columns) == 1:
            return False
        return text.count(" ") >= 2 or (self.sheet.private and not any(map(str.isdigit, text)))

    def _is_sum(self, data: list[int], column: int) -> bool:
        total = self.rows[data[-1]][column]
        if not isinstance(total, int | float):
            return False
        above = (cell_at(self.rows[number], column) for number in data[:-1])
        return abs(sum(cell for cell in above if isinstance(cell, int | float)) - total) < 1e-6
