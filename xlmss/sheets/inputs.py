"""A workbook as the model sees it. Sheets are read when first needed, and only once."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from xlmss.model.cases import Case, CaseGroup
from xlmss.model.errors import InputError, Problem
from xlmss.model.hospital import Hospital
from xlmss.model.schedule import Schedule
from xlmss.model.settings.groups import SETTINGS
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.words import did_you_mean, listing
from xlmss.sheets.building import blocks, cases, flows, hospital
from xlmss.sheets.building.checks import CHECKS, Check
from xlmss.sheets.building.names import name_blocks, resolve_references
from xlmss.sheets.files import grid_of
from xlmss.sheets.grid import Grid, Source
from xlmss.sheets.layout import Layout, find_layout
from xlmss.sheets.parsing.column import Conventions
from xlmss.sheets.parsing.text import fold
from xlmss.sheets.schema.casemix import CASE_MIX
from xlmss.sheets.schema.cases import CASES, PROCEDURES
from xlmss.sheets.schema.hospital import BLOCKS, LOS, PATIENTS, ROOMS, SETTINGS_SHEET, SURGEONS, WARDS
from xlmss.sheets.schema.sheet import Rows, Sheet
from xlmss.sheets.schema.workbook import INPUT_SHEETS
from xlmss.sheets.settings import Group, SettingsSheet, group_from, read_overrides, read_settings
from xlmss.sheets.table import Table, capped, read_table
from xlmss.sheets.writing import to_cell

_SCHEMAS = {sheet.name: sheet for sheet in INPUT_SHEETS}

Located = tuple[Layout, Conventions]


class Inputs:
    """Methods raise InputError with all the problems of what they read. An absent sheet reads as empty."""

    def __init__(self, source: Source, overrides: Mapping[str, object] | None = None) -> None:
        self.source = source
        self.overrides = read_overrides(overrides or {})
        self.notes: list[str] = []  # what was adjusted or passed over; never about single patients
        self._grids: dict[str, Grid] = {}  # these two stand in for the source's sheets
        self._exports: dict[str, Located] = {}
        self._tables: dict[Sheet, Table] = {}
        self._found: dict[Check, list[Problem | str]] = {}

    def has(self, sheet: Sheet) -> bool:
        """Whether the sheet is there and has rows, sound or not."""
        if sheet is SETTINGS_SHEET:
            return bool(self._settings.layout.rows)
        table = self._table(sheet)
        return bool(table.layout.rows or table.problems)

    def require(self, *sheets: Sheet) -> None:
        """Raise what is wrong with any of these sheets or with Settings, and which of them are missing."""
        absent = [sheet for sheet in sheets if sheet is not SETTINGS_SHEET and not self.has(sheet)]
        _raise([*self._missing(absent), *self.problems(*sheets)])

    def problems(self, *sheets: Sheet) -> list[Problem]:
        """What is wrong with Settings and with those of these sheets that are there."""
        used = {*sheets, *([PROCEDURES] if CASES in sheets else [])} - {SETTINGS_SHEET}
        tables = [self._table(sheet) for sheet in dict.fromkeys([*sheets, PROCEDURES]) if sheet in used]
        found: list[Problem | str] = [*self._settings.problems, *self._settings.notes]
        for table in tables:
            found += [*table.problems, *table.notes]
        for check in CHECKS:
            if used.issuperset(check.sheets):
                found += self._run(check)
        if BLOCKS in used and not self._settings.problems:
            found += blocks.outside_cycle(self._table(BLOCKS), self._values.get("Cycle weeks", 1))
        self.notes += [
            each for each in dict.fromkeys(found) if isinstance(each, str) and each not in self.notes
        ]
        order = {table.layout.sheet: place for place, table in enumerate(tables)}
        problems = (each for each in dict.fromkeys(found) if isinstance(each, Problem))
        return sorted(problems, key=lambda problem: order.get(problem.sheet, -1))

    def settings(self, group: type[Group]) -> Group:
        _raise(self.problems())
        return group_from(group, self._values)

    def setting_problem(self, name: str, message: str, remedy: str = "") -> Problem:
        """A problem with a setting's value, placed at its flag or its cell."""
        if name in self.overrides:
            return Problem(message, remedy, f"--{SETTINGS[name].flag}")
        return Problem(message, remedy, self._settings.layout.sheet, self._settings.cells.get(name, ""))

    def table(self, sheet: Sheet) -> Table:
        _raise(self.problems(sheet))
        return self._table(sheet)

    def layout(self, sheet: Sheet) -> Layout | None:
        """Where the table stands, even if it is empty or faulty. None if there is no such tab."""
        if self._tab(sheet) is None:
            return None
        return self._settings.layout if sheet is SETTINGS_SHEET else self._table(sheet).layout

    def hospital(self, *sheets: Sheet) -> Hospital:
        """With only the parts that these sheets give."""
        _raise(self.problems(*sheets))

        def part(sheet: Sheet) -> Table:
            return self._table(sheet) if sheet in sheets else Table(sheet, Layout(sheet.name))

        return Hospital(
            surgeons={row["Surgeon"]: hospital.surgeon(row) for row in part(SURGEONS).rows},
            rooms={row["Room"]: hospital.room(row) for row in part(ROOMS).rows},
            wards={row["Ward"]: hospital.ward(row) for row in part(WARDS).rows},
            patients=flows.patients(part(PATIENTS)),
            stays=flows.stays(part(LOS)),
        )

    def blocks(self) -> Schedule:
        return tuple(map(blocks.block, self.table(BLOCKS).rows))

    def cases(self, need_sd: bool = False) -> tuple[Case, ...]:
        tables = self._table(CASES), self._table(PROCEDURES)
        _raise([*self.problems(CASES), *capped(cases.without_duration(*tables, "SD") if need_sd else ())])
        return cases.cases(*tables, set(self._names_on(WARDS.name)))

    def case_mix(self) -> tuple[CaseGroup, ...]:
        return tuple(map(hospital.case_group, self.table(CASE_MIX).rows))

    def contents(self) -> dict[str, Rows]:
        """A clean copy of the input sheets that are there. Faulty cells are carried along as they are."""
        return dict(self._contents)

    def fingerprint(self) -> str:
        """The same for the same data, however it was saved."""
        digest = hashlib.sha256()
        for name, rows in self._contents.items():
            for row in rows:
                cells = sorted((header, str(value)) for header, value in row.items() if value is not None)
                digest.update(repr((name, cells)).encode())
        return digest.hexdigest()[:12]

    def replacing(self, sheets: Mapping[str, Rows]) -> "Inputs":
        """These inputs, with new content for some sheets."""
        other = self._copy()
        for name, rows in sheets.items():
            fields = {field.name: field for field in _SCHEMAS[name].columns} if name in _SCHEMAS else {}
            headers = list(dict.fromkeys([*fields, *(header for row in rows for header in row)]))
            if name == SETTINGS_SHEET.name:
                rows = [{**row, "Value": _setting_cell(row)} for row in rows]
            body = [[to_cell(fields.get(header), row.get(header)) for header in headers] for row in rows]
            other._grids[name] = Grid(name, [headers, *body])
            other._exports.pop(name, None)
        return other

    def with_export(self, sheet: Sheet, layout: Layout, conventions: Conventions) -> "Inputs":
        """These inputs, with a table from another file in the place of a sheet."""
        other = self._copy()
        other._exports[sheet.name] = (layout, conventions)
        return other

    def _copy(self) -> "Inputs":
        other = Inputs(self.source)
        other.overrides, other.notes = dict(self.overrides), list(self.notes)
        other._grids, other._exports = dict(self._grids), dict(self._exports)
        return other

    @cached_property
    def _settings(self) -> SettingsSheet:
        return read_settings(self._grid(SETTINGS_SHEET), self.overrides)

    @property
    def _values(self) -> dict[str, Any]:
        return {**self._settings.values, **self.overrides}

    @cached_property
    def _contents(self) -> dict[str, Rows]:
        contents: dict[str, Rows] = {}
        for sheet in INPUT_SHEETS:
            if sheet is SETTINGS_SHEET and self._tab(sheet) is not None:
                contents[sheet.name] = self._settings.copy
            elif self._tab(sheet) is not None or sheet.name in self._exports:
                table = self._table(sheet)
                contents[sheet.name] = table.clean_copy()
                if table.problems and not table.rows:
                    self.notes.append(
                        f"{sheet.name} is not in the copy of the inputs. {table.problems[0].message}"
                    )
        return contents

    def _tab(self, sheet: Sheet) -> str | None:
        if sheet.name in self._grids or sheet.name in self.source.sheet_names:
            return sheet.name
        tabs = {fold(tab): tab for tab in reversed(self.source.sheet_names)}
        return next((tabs[fold(name)] for name in (sheet.name, *sheet.spellings) if fold(name) in tabs), None)

    def _grid(self, sheet: Sheet) -> Grid:
        tab = self._tab(sheet)
        if tab is None:
            return Grid(sheet.name, ())
        return self._grids.get(tab) or grid_of(self.source, tab, self.overrides.get("Encoding"))

    def _table(self, sheet: Sheet) -> Table:
        if sheet not in self._tables:
            table = self._tables[sheet] = self._read(sheet)
            resolve_references(table, self._names_on)
            if sheet is BLOCKS:
                name_blocks(table)
        return self._tables[sheet]

    def _read(self, sheet: Sheet) -> Table:
        if sheet.name in self._exports:
            return read_table(sheet, *self._exports[sheet.name], strict_headers=False)
        reading = group_from(ReadingSettings, self._values)
        try:
            grid = self._grid(sheet)
        except InputError as error:  # a damaged sheet stops only the commands that use it
            return Table(sheet, Layout(sheet.name), problems=list(error.problems))
        layout = find_layout(grid, sheet, result=sheet.name not in _SCHEMAS)
        return read_table(sheet, layout, Conventions.of(grid, reading))

    def _names_on(self, name: str) -> list[str]:
        key = _SCHEMAS[name].columns[0].name
        return [row[key] for row in self._table(_SCHEMAS[name]).rows if row[key] is not None]

    def _run(self, check: Check) -> list[Problem | str]:
        if check not in self._found:
            found = list(check.find(*map(self._table, check.sheets)))
            problems = capped(each for each in found if isinstance(each, Problem))
            self._found[check] = [*problems, *(each for each in found if isinstance(each, str))]
        return self._found[check]

    def _missing(self, sheets: Iterable[Sheet]) -> list[Problem]:
        known = {self._tab(sheet) for sheet in INPUT_SHEETS}
        others = [tab for tab in self.source.sheet_names if tab not in known]
        if sheets and known == {None}:
            message = (
                f"This is not a planning workbook: it has no {listing((s.name for s in sheets), 'or')} sheet."
            )
            remedy = "Make one from a case log with 'xlmss derive', or start from 'xlmss new'."
            return [Problem(message, remedy, self.source.name)]
        problems = []
        for sheet in sheets:
            if tab := self._tab(sheet):
                problems.append(Problem("The sheet has no rows.", f"Fill it in. {sheet.help}", tab))
                continue
            columns = listing(field.name for field in sheet.columns if field.required)
            near = did_you_mean(sheet.name, others).removeprefix("Did you mean ").removesuffix("?")
            remedy = f"If {near} is that sheet, rename it." if near else f"Add it, with {columns} in row 1."
            problems.append(Problem(f"There is no sheet '{sheet.name}'.", remedy))
        return problems


def _raise(problems: list[Problem]) -> None:
    if problems:
        raise InputError(*problems)


def _setting_cell(row: Mapping[str, object]) -> object:
    setting = SETTINGS.get(str(row["Setting"]))
    return to_cell(setting.field if setting else None, row.get("Value"))
