"""Where a table stands on its sheet, among titles, gaps, totals, notes and merged cells."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from operator import itemgetter

from xlmss.model.fields import Field
from xlmss.model.words import listing
from xlmss.sheets.body import Body
from xlmss.sheets.grid import Grid, Row, cell_at, cell_name, column_letters
from xlmss.sheets.headers import Pairs, match_headers, split_unit
from xlmss.sheets.parsing.column import RawColumn
from xlmss.sheets.parsing.text import as_text, is_blank
from xlmss.sheets.schema.sheet import RESULT_MARK, Sheet

_HEADER_WITHIN = 60  # filled rows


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
    notes: tuple[str, ...] = ()  # doubts about the file itself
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
    def unheaded(self) -> list[int]:
        """The columns without a header that hold something beside the data."""
        width = len(self.headers)
        gaps = [column for column in range(width) if not self.headers[column]]
        columns = ((row, c) for row in self.cells for c in chain(gaps, range(width, len(row))))
        return sorted({column for row, column in columns if not is_blank(cell_at(row, column))})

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
            return [cell_at(row, column) for row in self.cells]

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
        if len(matched) == len(sheet.columns):
            break
    return best[0], found


def find_layout(grid: Grid, sheet: Sheet, pairs: Pairs = (), *, result: bool = False) -> Layout:
    """A result's table may stand anywhere, and ends at its first empty row."""
    rows = _fill_merged_down(grid)
    result = result or (len(rows) > 2 and str(next(iter(rows[2]), "")).startswith(RESULT_MARK))
    _, top = find_header(rows, sheet, pairs, 2000 if result else _HEADER_WITHIN)
    if top is None:
        return Layout(grid.name)
    headers = tuple(as_text(cell) for cell in rows[top])
    fields: dict[str, int] = {}
    rivals: dict[int, str] = {}
    for name, columns in match_headers(rows[top], sheet, pairs).items():
        if len(columns) > 1:  # an empty column gives way to a filled one
            columns = [c for c in columns if _has_values(rows, top, c)] or columns[:1]
        fields[name] = columns[0]
        rivals |= {c: name for c in columns[1:] if all(headers[min(c, columns[0]) : max(c, columns[0])])}
    data, skipped = Body(sheet, rows, top, headers, fields).sort_rows(ends_at_gap=result)
    _fill_merged_across(grid, rows, {column: sheet[name].kind for name, column in fields.items()})
    notes = (*grid.notes, *_slipped(grid, top, data))
    return Layout(grid.name, top, headers, fields, rivals, data, skipped, notes, [rows[n] for n in data])


def _slipped(grid: Grid, top: int, data: Sequence[int]) -> list[str]:
    """In a CSV file, a separator within a cell pushes the rest of its row one column on."""
    width = len(grid.rows[top])
    long = (
        [n for n in data if len(grid.rows[n]) > width and any(grid.rows[n][width:])] if grid.delimited else []
    )
    rows = listing((str(number + 1) for number in long), most=5)
    advice = "If a cell holds the separator, it needs quotation marks."
    return [f"{grid.name}: more cells than headers in row {rows}. {advice}"] if long else []


def _has_values(rows: Sequence[Row], top: int, column: int) -> bool:
    return any(not is_blank(cell_at(row, column)) for row in islice(rows, top + 1, None))


def _fill_merged_down(grid: Grid) -> list[Row]:
    rows = list(grid.rows)
    for top, left, bottom, _ in grid.merged:
        if top < len(rows) and (value := cell_at(rows[top], left)) is not None:
            for number in range(top + 1, min(bottom + 1, len(rows))):
                rows[number] = _with_cell(rows[number], left, value)
    return rows


def _fill_merged_across(grid: Grid, rows: list[Row], kinds: Mapping[int, object]) -> None:
    """One cell may give the hours from Monday to Friday."""
    for top, left, bottom, right in grid.merged:
        for column, kind in kinds.items():
            if left < column <= right and kind == kinds.get(left):
                for number in range(top, min(bottom + 1, len(rows))):
                    rows[number] = _with_cell(rows[number], column, cell_at(rows[number], left))


def _with_cell(row: Row, column: int, value: object) -> Row:
    return [*row[:column], *[None] * (column - len(row)), value, *row[column + 1 :]]
