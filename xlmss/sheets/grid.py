"""Cells as a file or an open workbook holds them, before anything is known about their meaning."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

Row = Sequence[object]
Area = tuple[int, int, int, int]  # first row, first column, last row, last column, from 0


@dataclass(frozen=True)
class Unreadable:
    """A cell with no usable value: an Excel error such as #REF!, or a formula that was never calculated."""

    error: str = ""  # blank for the formula


@dataclass(frozen=True)
class Grid:
    """A sheet from A1 on. Rows may be ragged.

    A blank is None or "". Other cells are str, bool, int, float, Decimal, date, datetime, time, timedelta
    or Unreadable.
    """

    name: str
    rows: Sequence[Row]
    date_1904: bool = False
    merged: tuple[Area, ...] = ()
    live: bool = False  # from an open workbook, where a cell that shows 8:30 arrives as a fraction of a day
    decimal_mark: str = ""  # where the file as a whole shows it
    delimited: bool = False  # from a CSV file, whose final line break gives an empty last row
    notes: tuple[str, ...] = ()  # what had to be guessed to read it


@runtime_checkable
class Source(Protocol):
    """A workbook, open or on disk. A CSV file is a source with one sheet."""

    @property
    def name(self) -> str: ...

    @property
    def sheet_names(self) -> Sequence[str]: ...

    def grid(self, sheet: str) -> Grid: ...


@dataclass(frozen=True)
class MemorySource:
    name: str
    grids: Sequence[Grid] = ()

    @property
    def sheet_names(self) -> Sequence[str]:
        return [grid.name for grid in self.grids]

    def grid(self, sheet: str) -> Grid:
        return self.grids[self.sheet_names.index(sheet)]


def cell_at(row: Row, column: int) -> object:
    return row[column] if column < len(row) else None


def with_cells(rows: list[list[object]], cells: Mapping[tuple[int, int], object]) -> list[list[object]]:
    """These rows, with cells put in by their row and column."""
    for (row, column), cell in cells.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
    return rows


def column_letters(column: int) -> str:
    """Column 0 is A, and 26 is AA."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    """Such as B7, from a row and a column that count from 0."""
    return f"{column_letters(column)}{row + 1}"
