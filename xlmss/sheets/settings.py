"""The Settings sheet, and the flags that win over it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any, TypeVar

from xlmss.model.errors import InputError, Problem
from xlmss.model.fields import Field, Kind
from xlmss.model.settings.declare import settings_of
from xlmss.model.settings.groups import SETTINGS
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.version import VERSION, WORKBOOK_FORMAT
from xlmss.model.words import did_you_mean
from xlmss.sheets.grid import Grid
from xlmss.sheets.headers import split_unit
from xlmss.sheets.layout import Layout, find_layout
from xlmss.sheets.parsing.column import Parsed, RawColumn, parse_columns
from xlmss.sheets.parsing.conventions import Conventions
from xlmss.sheets.parsing.text import as_text, fold, is_blank, quoted
from xlmss.sheets.schema.hospital import SETTINGS_SHEET
from xlmss.sheets.schema.sheet import FORMAT_SETTING
from xlmss.sheets.writing import to_cell

Group = TypeVar("Group")

_FORMAT = Field(FORMAT_SETTING, Kind.WHOLE, "", minimum=1)
_FIELDS = {name: each.field for name, each in SETTINGS.items()} | {FORMAT_SETTING: _FORMAT}
_NAMES = {fold(spelling): name for name, each in _FIELDS.items() for spelling in (*each.spellings, name)}
_READING = [each.field.name for each in settings_of(ReadingSettings)]
_HELP_COLUMNS = ("If blank", "Unit", "Used for", "Meaning")  # the template's, which it writes afresh


@dataclass
class SettingsSheet:
    layout: Layout
    values: dict[str, Any] = field(default_factory=dict)  # those given, by name
    places: dict[str, int] = field(default_factory=dict)  # among the layout's rows
    version: int | None = None  # the workbook's format, if it is marked
    faulty: set[str] = field(default_factory=set)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    copy: list[dict[str, object]] = field(default_factory=list)

    def problem(self, name: str, message: str, remedy: str) -> Problem:
        cell = self.layout.cell(self.places[name], "Value") if name in self.places else ""
        return Problem(message, remedy, self.layout.sheet, cell)


def group_from(group: type[Group], values: Mapping[str, object]) -> Group:
    return group(
        **{each.key: values[each.field.name] for each in settings_of(group) if each.field.name in values}
    )


def read_overrides(overrides: Mapping[str, object]) -> dict[str, Any]:
    """Flags as text, or values of the right type, checked like cells."""
    values: dict[str, Any] = {}
    problems = []
    for name in sorted(overrides, key=lambda name: name not in _READING):
        if name not in SETTINGS:
            problems.append(Problem(f"There is no setting '{name}'.", did_you_mean(name, SETTINGS)))
            continue
        conventions = Conventions.of(Grid("", (), decimal_mark="."), group_from(ReadingSettings, values))
        parsed = _parse(SETTINGS[name].field, _as_cell(SETTINGS[name].field, overrides[name]), conventions)
        problems += [Problem(e.message, e.remedy, f"--{SETTINGS[name].flag}") for e in parsed.errors.values()]
        if parsed.values[0] is not None:
            values[name] = parsed.values[0]
        elif overrides[name] is not None:  # "no limit" wins over a limit on the sheet
            values[name] = SETTINGS[name].field.default
    if problems:
        raise InputError(*problems)
    return {SETTINGS[name].clears: None for name in values if SETTINGS[name].clears} | values


def read_settings(grid: Grid, overrides: Mapping[str, object]) -> SettingsSheet:
    """Raises only for a workbook of a later format, about which nothing else can be said."""
    layout = find_layout(grid, SETTINGS_SHEET)
    sheet = SettingsSheet(layout)
    if layout.header_row is None:
        return sheet
    if layout.fields.keys() != {"Setting", "Value"}:
        remedy = "Put these two headers above the names and their values."
        sheet.problems.append(Problem("There are no columns 'Setting' and 'Value'.", remedy, grid.name, "A1"))
        return sheet
    written = [as_text(cell) for cell in layout.column(layout.fields["Setting"])]
    names = [_NAMES.get(fold(name)) or _NAMES.get(fold(split_unit(name)[0]), name) for name in written]
    cells = layout.column(layout.fields["Value"])
    # Date order and Decimal mark say how to read the others.
    for index in sorted(range(len(names)), key=lambda index: names[index] not in _READING):
        reading = group_from(ReadingSettings, {**sheet.values, **overrides})
        conventions = Conventions.of(grid, reading)
        cells[index] = _read_row(
            sheet, index, names[index], cells[index], conventions, names[index] in overrides
        )
    _read_format(sheet)
    own = {h: layout.column(column) for h, column in layout.own_columns.items() if h not in _HELP_COLUMNS}
    rows: dict[str, dict[str, object]] = {}
    for index, name in enumerate(names):
        remarks = {header: column[index] for header, column in own.items() if not is_blank(column[index])}
        if name != FORMAT_SETTING and (remarks or not is_blank(cells[index])):
            rows.setdefault(name, {"Setting": name, "Value": cells[index], **remarks})
    sheet.copy = list(rows.values())
    return sheet


def _read_row(
    sheet: SettingsSheet, index: int, name: str, cell: object, conventions: Conventions, overridden: bool
) -> object:
    """Returns the value for the clean copy."""
    layout = sheet.layout

    def complain(column: str, message: str, remedy: str) -> None:
        sheet.problems.append(Problem(message, remedy, layout.sheet, layout.cell(index, column)))

    if name not in _FIELDS:
        if is_blank(cell):
            return None
        if hint := did_you_mean(name, SETTINGS):
            complain("Setting", f"There is no setting {quoted(name)}.", hint)
        else:
            place = f"{layout.sheet}!{layout.cell(index, 'Setting')}"
            sheet.notes.append(f"{place}: {quoted(name)} is not a setting of xlmss, and has no effect.")
        return cell
    parsed = _parse(_FIELDS[name], cell, conventions)
    value = parsed.values[0]
    if parsed.errors and not overridden:
        sheet.faulty.add(name)
        complain("Value", parsed.errors[0].message, parsed.errors[0].remedy)
    if value is not None and sheet.values.setdefault(name, value) != value:
        row = layout.rows[sheet.places[name]] + 1
        complain("Setting", f"Row {row} already gives {name} another value.", "Delete one of the two rows.")
    elif value is not None or name not in sheet.places:
        sheet.places[name] = index
    return cell if parsed.errors else value


def _read_format(sheet: SettingsSheet) -> None:
    version = sheet.version = sheet.values.pop(FORMAT_SETTING, None)
    if version and version > WORKBOOK_FORMAT:
        message = f"This workbook has format {version}, and xlmss {VERSION} reads up to {WORKBOOK_FORMAT}."
        raise InputError(sheet.problem(FORMAT_SETTING, message, "Install a newer xlmss."))


def _parse(of: Field, cell: object, conventions: Conventions) -> Parsed:
    return parse_columns([RawColumn(of, [cell])], conventions)[of.name]


def _as_cell(of: Field, value: object) -> object:
    if isinstance(value, Real) and not isinstance(value, int):  # such as numpy's numbers
        value = int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, Mapping):
        value = list(value.items())
    if isinstance(value, list | tuple | set):
        items = ("=".join(map(str, item)) if isinstance(item, list | tuple) else str(item) for item in value)
        return "; ".join(items)
    return to_cell(of, value)
