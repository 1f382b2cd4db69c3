"""Where a table stands on its sheet, among titles, gaps, totals, notes and merged cells."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from operator import itemgetter

from xlmss.model.fields import Field
from xlmss.sheets.grid import Grid, cell_name, column_letters
from xlmss.sheets.headers import Pairs, match_headers, split_unit
from xlmss.sheets.parsing.column import RawColumn
from xlmss.sheets.parsing.text import as_text, fold, is_blank
from xlmss.sheets.schema.sheet import RESULT_MARK, Sheet

Row = Sequence[object]

_HEADER_WITHIN = 60  # filled rows
_TOTAL = (
    r"(?:(?:grand|sub|eind) ?-?)?(?:totals?|totaal|totale|totaux|sum|summe|gesamt|average|mean)"
    r"(?: (?:of )?(?:all|beds|blocks|cases|hours|minutes|patients|records|rows|général))*[\W\d]*"
)
_IS_TOTAL = re.compile(_TOTAL, re.IGNORECASE).fullmatch
_MAY_BE_NO_DATA = re.compile(rf"[\W_]*(?:{_TOTAL})?", re.IGNORECASE).fullmatch
_READS_AS_NOTE = re.compile(
    r"^(?:\*|# |\(.*\)$|(?:notes?|nb|source|printed|exported|generated|updated|end of|page)\b)"
    r"|: |(?:\S+ ){5}|(?:\S+ ){3}\S+[.!]$",
    re.IGNORECASE,
).search


@dataclass(frozen=True)
class Layout:
    """Rows and columns count from 0."""

    sheet: str  # the tab's own name
    header_row: int | None = None  # None on a blank tab
    headers: tuple[str, ...] = ()  # as written, from column A on
    fields: Mapping[str, int] = field(default_factory=dict)  # the column of each field that was found
    rivals: Mapping[int, str] = field(default_factory=dict)  # further columns that claim a field
    rows: Sequence[int] = ()  # those that hold data
    skipped: Mapping[int, str] = field(default_factory=dict)  # filled rows that do not, with what they are
    cells: Sequence[Row] = field(default=(), repr=False)  # of `rows`, with merged cells filled in

    @property
    def own_columns(self) -> dict[str, int]:
        """The user's own columns, by a header that no other column has."""
        own: dict[str, int] = {}
        for column, header in enumerate(self.headers):
            if header and column not in self.fields.values():
                taken = header in own or header in self.fields
                own[f"{header} ({column_letters(column)})" if taken else header] = column
        return own

    @property
    def columns(self) -> dict[str, int]:
        return {**self.fields, **self.own_columns}

    @property
    def last_row(self) -> int:
        return max(self.rows, default=self.header_row or 0)

    def column(self, column: int) -> list[object]:
        try:
            return list(map(itemgetter(column), self.cells))
        except IndexError:
            return [row[column] if column < len(row) else None for row in self.cells]

    def raw_column(self, of: Field, column: int | None = None) -> RawColumn:
        column = self.fields[of.name] if column is None else column
        return RawColumn(of, self.column(column), split_unit(self.headers[column])[1])

    def header_cell(self, column: int = 0) -> str:
        return cell_name(self.header_row or 0, column)

    def cell(self, index: int, name: str) -> str:
        """The cell of a field in a row of data, or the row's first if the sheet has no such column."""
        return cell_name(self.rows[index], self.fields.get(name, min(self.fields.values(), default=0)))


def find_header(
    rows: Sequence[Row], sheet: Sheet, pairs: Pairs = (), within: int = _HEADER_WITHIN
) -> tuple[int, int | None]:
    """How well the best row fits as the header, and that row. If none fits, it is the first of the widest."""
    required = {column.name for column in sheet.columns if column.required}
    best: tuple[int, int] = (0, 0)
    found = None
    for number, row in islice(((n, row) for n, row in enumerate(rows) if any(row)), within):
        matched = match_headers(row, sheet, pairs)
        fit = len(matched) + len(required & matched.keys())
        score = (fit, 0 if fit else sum(not is_blank(cell) for cell in row))
        if score > best:
            best, found = score, number
    return best[0], found


def find_layout(grid: Grid, sheet: Sheet, pairs: Pairs = (), *, result: bool = False) -> Layout:
    """A result's table may stand anywhere, and ends at its first empty row."""
    rows = _fill_merged_down(grid)
    result = result or (len(rows) > 2 and str(next(iter(rows[2]), "")).startswith(RESULT_MARK))
    _, top = find_header(rows, sheet, pairs, 2000 if result else _HEADER_WITHIN)
    if top is None:
        return Layout(grid.name)
    headers = tuple(as_text(cell) for cell in rows[top])
    fields, rivals = {}, {}
    for name, columns in match_headers(rows[top], sheet, pairs).items():
        if len(columns) > 1:  # an empty column gives way to a filled one
            columns = [c for c in columns if _has_values(rows, top, c)] or columns[:1]
        fields[name] = columns[0]
        rivals |= {c: name for c in columns[1:] if all(headers[min(c, columns[0]) : max(c, columns[0])])}
    known = sorted(fields.values()) or [column for column, header in enumerate(headers) if header]
    numbers, skipped = _data_rows(rows, top, headers, known, result)
    skipped |= _drop_footer(rows, numbers, headers, one_cell_is_enough=_one_cell_is_enough(sheet))
    _fill_merged_across(grid, rows, {column: sheet[name].kind for name, column in fields.items()})
    cells = [rows[number] for number in numbers]
    return Layout(grid.name, top, headers, fields, rivals, numbers, dict(sorted(skipped.items())), cells)


def _one_cell_is_enough(sheet: Sheet) -> bool:
    return sum(column.required for column in sheet.columns) < 2


def _at(row: Row, column: int) -> object:
    return row[column] if column < len(row) else None


def _has_values(rows: Sequence[Row], top: int, column: int) -> bool:
    return any(not is_blank(_at(row, column)) for row in islice(rows, top + 1, None))


def _data_rows(
    rows: Sequence[Row], top: int, headers: tuple[str, ...], known: list[int], ends_at_gap: bool
) -> tuple[list[int], dict[int, str]]:
    first = next(column for column, header in enumerate(headers) if header)
    numbers, skipped = [], {}
    doubtful = {n for column in {first, known[0]} for n in _doubtful(rows, top, column)}
    for number in range(top + 1, len(rows)):
        row = rows[number]
        if number not in doubtful:
            numbers.append(number)
        elif not row or all(is_blank(_at(row, column)) for column in known):
            if ends_at_gap:
                break
            if row and any(not is_blank(cell) for cell in row[first : known[-1]]):
                skipped[number] = "a note"
        elif what := _instead_of_data(row, headers, known, first):
            skipped[number] = what
        else:
            numbers.append(number)
    return numbers, skipped


def _doubtful(rows: Sequence[Row], top: int, column: int) -> Iterator[int]:
    """One cell shows that most rows are data, which matters with half a million of them."""
    header = rows[top][column]
    for number in range(top + 1, len(rows)):
        row = rows[number]
        cell = row[column] if column < len(row) else None
        if cell is None or cell == header or (isinstance(cell, str) and _MAY_BE_NO_DATA(cell)):
            yield number


def _instead_of_data(row: Row, headers: tuple[str, ...], known: list[int], first: int) -> str:
    texts = [text for text in map(as_text, row[first:]) if text]
    if _IS_TOTAL(texts[0]):
        return "a total"
    if all(re.fullmatch("[-=_+]{3,}|-+", text) for text in texts):
        return "a ruled line"
    if len(known) > 1 and all(fold(as_text(_at(row, c))) == fold(headers[c]) for c in known):
        return "the header again"
    return ""


def _drop_footer(
    rows: Sequence[Row], numbers: list[int], headers: tuple[str, ...], one_cell_is_enough: bool
) -> dict[int, str]:
    """Takes notes and unlabelled sums off the end of `numbers`. A row in doubt stays, to be reported."""
    dropped = {}
    while numbers:
        last = numbers[-1]
        cells = {
            c: cell for c, cell in enumerate(rows[last][: len(headers)]) if headers[c] and not is_blank(cell)
        }
        text = as_text(*cells.values()) if len(cells) == 1 else ""
        below_gap = len(numbers) > 1 and numbers[-2] < last - 1
        if _READS_AS_NOTE(text) or (below_gap and not one_cell_is_enough and text.count(" ") >= 2):
            dropped[numbers.pop()] = "a note"
        elif len(numbers) > 2 and all(_is_sum(rows, numbers, column) for column in cells):
            dropped[numbers.pop()] = "a total"
        else:
            break
    return dropped


def _is_sum(rows: Sequence[Row], numbers: list[int], column: int) -> bool:
    """A table's first column holds names, and room 3 is no sum of rooms 1 and 2."""
    total = rows[numbers[-1]][column]
    if not isinstance(total, int | float) or not column:
        return False
    above = (_at(rows[number], column) for number in numbers[:-1])
    return abs(sum(cell for cell in above if isinstance(cell, int | float)) - total) < 1e-6


def _fill_merged_down(grid: Grid) -> list[Row]:
    rows = list(grid.rows)
    for top, left, bottom, _ in grid.merged:
        if top < len(rows) and (value := _at(rows[top], left)) is not None:
            for number in range(top + 1, min(bottom + 1, len(rows))):
                rows[number] = _with_cell(rows[number], left, value)
    return rows


def _fill_merged_across(grid: Grid, rows: list[Row], kinds: Mapping[int, object]) -> None:
    """One cell may give the hours from Monday to Friday."""
    for top, left, bottom, right in grid.merged:
        for column, kind in kinds.items():
            if left < column <= right and kind == kinds.get(left):
                for number in range(top, min(bottom + 1, len(rows))):
                    rows[number] = _with_cell(rows[number], column, _at(rows[number], left))


def _with_cell(row: Row, column: int, value: object) -> Row:
    return [*row[:column], *[None] * (column - len(row)), value, *row[column + 1 :]]
