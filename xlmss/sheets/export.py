"""A hospital's own export, such as a case log: its headers are recognised, and bad cells do not stop it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlmss.model.errors import InputError, Problem
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.words import did_you_mean, listing
from xlmss.sheets.files import grid_of
from xlmss.sheets.files.bulk import in_bulk
from xlmss.sheets.grid import Grid, Source, cell_name
from xlmss.sheets.headers import Pairs
from xlmss.sheets.layout import Layout, find_header, find_layout
from xlmss.sheets.parsing.column import parse_columns
from xlmss.sheets.parsing.conventions import Conventions
from xlmss.sheets.parsing.text import AmbiguousError, fold
from xlmss.sheets.schema.limits import most_rows
from xlmss.sheets.schema.sheet import Sheet
from xlmss.sheets.table import too_many_rows


@dataclass(frozen=True)
class Export:
    """Column by column, since a log may have half a million rows. Only the fields that were found."""

    layout: Layout
    values: Mapping[str, list[Any]]  # None where blank or unreadable. A CLOCK with a date is a datetime
    unreadable: Mapping[str, Mapping[int, str]]  # the reason, by field and row index

    def __len__(self) -> int:
        return len(self.layout.rows)

    @property
    def place(self) -> str:
        return self.layout.sheet

    @property
    def headers(self) -> dict[str, str]:
        return headers_taken(self.layout)

    @property
    def ignored(self) -> tuple[str, ...]:
        return tuple(self.layout.own_columns)

    @property
    def row_numbers(self) -> Sequence[int]:
        """As Excel shows them."""
        return [number + 1 for number in self.layout.rows]

    @property
    def skipped(self) -> dict[int, str]:
        """Totals, notes and the like, by row number."""
        return {number + 1: what for number, what in self.layout.skipped.items()}

    @property
    def notes(self) -> list[str]:
        return [*header_notes(self.layout), *self.layout.notes]

    def problem(self, index: int, field: str, message: str, remedy: str = "") -> Problem:
        return Problem(message, remedy, self.place, self.layout.cell(index, field))

    def require(self, *fields: str) -> None:
        require_fields(self.layout, *fields)


@in_bulk()
def read_export(
    source: Source, sheet: Sheet, settings: ReadingSettings | None = None, *, insist: bool = True
) -> Export:
    """Without `insist`, the pairs of the Columns setting that do not fit this file are passed over."""
    layout, conventions = locate(source, sheet, settings or ReadingSettings(), insist)
    columns = (layout.raw_column(field) for field in sheet.columns if field.name in layout.fields)
    parsed = parse_columns(columns, replace(conventions, dated_clocks=True))
    doubts = []
    for name, column in parsed.items():
        for index, error in column.errors.items():
            if isinstance(error, AmbiguousError):
                doubts.append(Problem(error.message, error.remedy, layout.sheet, layout.cell(index, name)))
                break
    if doubts:
        raise InputError(*doubts)
    return Export(
        replace(layout, cells=()),  # a large log's text can then be freed
        {name: column.values for name, column in parsed.items()},
        {name: {i: error.message for i, error in column.errors.items()} for name, column in parsed.items()},
    )


def locate(
    source: Source, sheet: Sheet, settings: ReadingSettings, insist: bool
) -> tuple[Layout, Conventions]:
    """The tab of that name if it has rows, or else the one whose headers fit best."""
    pairs = _own_pairs(sheet, settings.column, insist)
    names = {fold(name) for name in (sheet.name, *sheet.spellings)}
    tabs = sorted(source.sheet_names, key=lambda tab: fold(tab) not in names)
    best: tuple[int, Grid] | None = None
    for tab in tabs:
        grid = grid_of(source, tab, settings.encoding, most_rows(sheet.name))
        fit, top = find_header(grid.rows, sheet, pairs)
        if top is not None and any(map(any, grid.rows[top + 1 :])) and (best is None or fit > best[0]):
            best = (fit, grid)
            if fold(tab) in names:
                break
    if best is None:
        remedy = "It needs a row of headers, and the data below that."
        raise InputError(Problem("There are no rows to read.", remedy, source.name))
    layout = find_layout(best[1], sheet, pairs)
    absent = [(name, header) for name, header in pairs if header and name not in layout.fields]
    if absent and insist:
        raise InputError(*(_no_such_header(layout, *pair) for pair in absent))
    if absent:
        layout = find_layout(best[1], sheet, tuple(pair for pair in pairs if pair not in absent))
    if problems := [*too_many_rows(sheet, layout), *_cut_short(best[1], layout)]:
        raise InputError(*problems)
    return layout, Conventions.of(best[1], settings)


def headers_taken(layout: Layout) -> dict[str, str]:
    return {name: layout.headers[column] for name, column in layout.fields.items()}


def header_notes(layout: Layout) -> list[str]:
    taken = [f"'{header}' as {name}" for name, header in headers_taken(layout).items() if header != name]
    ignored = [f"'{header}'" for header in layout.own_columns]
    notes = [f"{layout.sheet}: read {listing(taken, most=40)}."] if taken else []
    return notes + ([f"{layout.sheet}: did not use {listing(ignored, most=20)}."] if ignored else [])


def require_fields(layout: Layout, *fields: str) -> None:
    unused = listing((f"'{header}'" for header in layout.own_columns), most=20)
    problems = [
        Problem(
            f"No column was recognised as {name}." + (f" Not recognised: {unused}." if unused else ""),
            f'Say which it is with --column "{name}=HEADER", or under Columns on Settings.',
            layout.sheet,
            layout.header_cell(),
        )
        for name in fields
        if name not in layout.fields
    ]
    if problems:
        raise InputError(*problems)


def _own_pairs(sheet: Sheet, pairs: Pairs, insist: bool) -> Pairs:
    """With each field spelt as in the schema. The last pair for a field wins."""
    names = {fold(spelling): field.name for field in sheet.columns for spelling in field.spellings}
    names |= {fold(field.name): field.name for field in sheet.columns}
    known = [field.name for field in sheet.columns]
    problems = [
        Problem(
            f"Columns: '{name}' is not a field of {sheet.name}.",
            did_you_mean(name, known) or f"Write FIELD=HEADER, with one of {listing(known, 'or', most=40)}.",
        )
        for name, _ in pairs
        if fold(name) not in names
    ]
    if problems and insist:
        raise InputError(*problems)
    return tuple({names[fold(name)]: header for name, header in pairs if fold(name) in names}.items())


def _cut_short(grid: Grid, layout: Layout) -> list[Problem]:
    """A CSV file that stops in the middle of a row, when all its other rows are whole."""
    width = len(layout.headers)
    if not grid.delimited or layout.last_row != len(grid.rows) - 1 or len(layout.cells) < 3:
        return []
    if len(layout.cells[-1]) >= width or any(len(row) < width for row in layout.cells[:-1]):
        return []
    message = f"The file is cut short: its last row has {len(layout.cells[-1])} of {width} cells."
    remedy = "Export or copy it again. If nothing is missing, complete that row or delete it."
    return [Problem(message, remedy, grid.name, cell_name(layout.last_row, len(layout.cells[-1])))]


def _no_such_header(layout: Layout, name: str, header: str) -> Problem:
    headers = [each for each in layout.headers if each]
    remedy = did_you_mean(header, headers) or f"The headers are {listing(headers, most=30)}."
    return Problem(
        f"There is no column '{header}' to read as {name}.", remedy, layout.sheet, layout.header_cell()
    )
