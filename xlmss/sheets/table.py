"""One sheet's rows as typed values, with everything that is wrong with its headers and cells."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from operator import itemgetter
from typing import Any

from xlmss.model.collector import in_bulk
from xlmss.model.errors import Problem
from xlmss.model.fields import Field
from xlmss.model.words import count, listing
from xlmss.sheets.grid import cell_at, column_letters
from xlmss.sheets.headers import match_headers
from xlmss.sheets.layout import Layout
from xlmss.sheets.parsing.column import Parsed, parse_columns
from xlmss.sheets.parsing.conventions import Conventions
from xlmss.sheets.parsing.text import AmbiguousError, CellError, fold, quoted
from xlmss.sheets.schema.limits import most_rows
from xlmss.sheets.schema.sheet import Sheet

_MOST_ALIKE = 10  # problems listed for one column, or by one check
_MISSPELT = 0.8  # the likeness of a header to a field that is not required
_NONE: frozenset[str] = frozenset()
_OWN = " (own)"  # after a header of the user's that is also one of ours


@dataclass
class Table:
    schema: Sheet
    layout: Layout
    rows: list[dict[str, Any]] = field(default_factory=list)  # every column; blank is its default or None
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faulty: dict[int, set[str]] = field(default_factory=dict)  # by row, the columns that could not be read
    defaulted: dict[str, Sequence[int]] = field(default_factory=dict)  # by column, the rows left blank
    _groups: dict[tuple[str, ...], dict[Any, list[int]]] = field(default_factory=dict, repr=False)

    def problem(self, row_index: int, column: str, message: str, remedy: str = "") -> Problem:
        return Problem(message, remedy, *self.layout.place(row_index, column))

    def row_number(self, row_index: int) -> int:
        """As Excel shows it."""
        return self.layout.rows[row_index] + 1

    def sound(self, *columns: str) -> Iterator[tuple[int, dict[str, Any]]]:
        """The rows in which these columns could be read, so that one mistake is reported once."""
        rows, faulty = enumerate(self.rows), self.faulty
        return (each for each in rows if faulty.get(each[0], _NONE).isdisjoint(columns)) if faulty else rows

    def grouped(self, *key: str) -> dict[Any, list[int]]:
        """The sound rows, by the tuple of their values in two or more columns."""
        if key not in self._groups:
            groups, values = self._groups.setdefault(key, {}), itemgetter(*key)
            for index, row in self.sound(*key):
                groups.setdefault(values(row), []).append(index)
        return self._groups[key]

    def refuse(self, column: str, reasons: Mapping[int, tuple[str, str]]) -> None:
        """Mark cells of a column as faulty. `reasons` has a message and a remedy by row."""
        self._groups.clear()
        for index in reasons:
            self.faulty.setdefault(index, set()).add(column)
            self.rows[index][column] = None
        self.problems += capped(self.problem(index, column, *reasons[index]) for index in sorted(reasons))

    def clean_copy(self) -> list[dict[str, object]]:
        """The rows to write back: blanks stay blank, and faulty cells and the user's own stay as they are."""
        layout = self.layout
        own = {header: layout.column(column) for header, column in layout.own_columns.items()}
        own |= {f"Column {column_letters(column)}": layout.column(column) for column in layout.unheaded}
        names = {each.name for each in self.schema.columns}
        own = {header + _OWN if header in names else header: cells for header, cells in own.items()}
        copy = [{name: value for name, value in row.items() if value is not None} for row in self.rows]
        for name, indexes in self.defaulted.items():
            for index in indexes:
                copy[index].pop(name, None)
        for index, faulty in self.faulty.items():
            for name in faulty & layout.fields.keys():
                raw = cell_at(layout.cells[index], layout.fields[name])
                copy[index][name] = float(raw) if type(raw) is int else raw  # an int would pass for a weekday
        for header, cells in own.items():
            for kept, cell in zip(copy, cells, strict=False):
                kept[header] = None if cell == "" else cell
        return copy


def as_own_header(header: str, schema: Sheet) -> str:
    """For a column that is copied onto a sheet, where it must not pass for a field or a misspelt one."""
    names = [fold(each.name) for each in schema.columns]
    near = match_headers([header], schema) or difflib.get_close_matches(fold(header), names, cutoff=_MISSPELT)
    return header + _OWN if near else header


def capped(problems: Iterable[Problem]) -> list[Problem]:
    """The first few of a kind, and how many more there are. Different messages go before repeated ones."""
    found = list(problems)
    if len(found) <= _MOST_ALIKE + 1:
        return found
    first_of_each = {problem.message: index for index, problem in reversed(list(enumerate(found)))}
    listed = set(list(dict.fromkeys([*sorted(first_of_each.values()), *range(_MOST_ALIKE)]))[:_MOST_ALIKE])
    rest = [problem for index, problem in enumerate(found) if index not in listed]
    more = f"{count(len(rest), 'more problem')} of this kind, from here down to {rest[-1].cell}."
    return [*(found[index] for index in sorted(listed)), Problem(more, "", rest[0].sheet, rest[0].cell)]


def too_many_rows(schema: Sheet, layout: Layout) -> list[Problem]:
    if len(layout.rows) <= most_rows(schema.name):
        return []
    message = f"There are {len(layout.rows):,} rows, and the limit is {most_rows(schema.name):,}."
    return [Problem(message, "Split the data, or leave out what is not needed.", layout.sheet)]


def skipped_rows(layout: Layout) -> list[str]:
    rows = (f"row {number + 1} ({what})" for number, what in layout.skipped.items())
    return [f"{layout.sheet}: {listing(rows)} not read as data."] if layout.skipped else []


@in_bulk()
def read_table(schema: Sheet, layout: Layout, conventions: Conventions, export: bool = False) -> Table:
    """Never raises: what is wrong is in the table's `problems`. An export's headers are not checked."""
    table = Table(
        schema, layout, problems=too_many_rows(schema, layout), notes=[*layout.notes, *skipped_rows(layout)]
    )
    if table.problems or not layout.rows:
        return table
    found = [each for each in schema.columns if each.name in layout.fields]
    parsed = parse_columns(map(layout.raw_column, found), conventions)
    blank = Parsed([None] * len(layout.rows), {})
    columns = {each.name: parsed.get(each.name, blank).values for each in schema.columns}
    table.rows = list(map(dict, map(zip, repeat(list(columns)), zip(*columns.values(), strict=True))))
    if not export:
        _check_headers(table, conventions)
    for each in schema.columns:
        column = parsed.get(each.name, blank)
        _check_cells(
            table, each, _with_way_out(each, column) if export and not layout.merged_from else column
        )
    return table


def _with_way_out(column: Field, parsed: Parsed) -> Parsed:
    """If nothing in a column can be read, its header was probably taken for the wrong thing."""
    if column.required or any(value is not None for value in parsed.values):
        return parsed
    remedy = f'If this column is something else, say so on the Columns sheet (--column "{column.name}=").'
    errors = {
        i: e if isinstance(e, AmbiguousError) else CellError(e.message, remedy)
        for i, e in parsed.errors.items()
    }
    return Parsed(parsed.values, errors)


def _check_cells(table: Table, column: Field, parsed: Parsed) -> None:
    blanks: Sequence[int] = range(len(parsed.values))
    if column.name in table.layout.fields:
        blanks = [i for i, value in enumerate(parsed.values) if value is None and i not in parsed.errors]
    reasons = {index: (error.message, error.remedy) for index, error in parsed.errors.items()}
    if column.required and column.name in table.layout.fields:
        reasons |= dict.fromkeys(blanks, (f"{column.name} is blank.", "Fill it in, or delete the row."))
    elif column.default is not None:
        table.defaulted[column.name] = blanks
        for index in blanks:
            table.rows[index][column.name] = column.default
    # One setting settles every cell that is in doubt, and one column that is missing explains every blank.
    unlisted = [index for index, error in parsed.errors.items() if isinstance(error, AmbiguousError)][1:]
    if column.required and column.name not in table.layout.fields:
        unlisted = list(blanks)
    for index in unlisted:
        reasons.pop(index, None)
        table.faulty.setdefault(index, set()).add(column.name)
    table.refuse(column.name, reasons)


def _check_headers(table: Table, conventions: Conventions) -> None:
    layout = table.layout

    def complain(column: int, message: str, remedy: str) -> None:
        table.problems.append(Problem(message, remedy, layout.sheet, layout.header_cell(column)))

    for column, name in layout.rivals.items():
        other = column_letters(layout.fields[name])
        complain(column, f"This column and column {other} both give {name}.", "Rename or delete one.")
    unknown = {fold(h): c for h, c in layout.own_columns.items() if c not in layout.rivals and _OWN not in h}
    for each in table.schema.columns:
        if each.name in layout.fields and (
            each.required or any(r[each.name] is not None for r in table.rows)
        ):
            continue
        near = difflib.get_close_matches(
            fold(each.name), unknown, n=1, cutoff=0.6 if each.required else _MISSPELT
        )
        if near and _is_nearest(each, near[0], table.schema):
            column = unknown.pop(near[0])
            header = quoted(layout.headers[column])
            parsed = parse_columns([layout.raw_column(each, column)], conventions)[each.name]
            if each.required or (any(value is not None for value in parsed.values) and not parsed.errors):
                remedy = f"Did you mean '{each.name}'? Correct it, or give your own column another name."
                complain(column, f"The header {header} is not known.", remedy)
            elif parsed.errors:
                table.notes.append(
                    f"{layout.sheet}: column {header} is not used. Did you mean '{each.name}'?"
                )
        elif each.required:
            complain(len(layout.headers), f"There is no column '{each.name}'.", f"Add it. {each.help}")


def _is_nearest(column: Field, header: str, schema: Sheet) -> bool:
    nearest = difflib.get_close_matches(header, [fold(each.name) for each in schema.columns], n=1, cutoff=0)
    return nearest == [fold(column.name)]
