"""Sources and files from a few cells."""

import zipfile

import pytest

from xlmss.model.errors import InputError
from xlmss.sheets.grid import Grid, MemorySource
from xlmss.sheets.inputs import Inputs


def as_grid(name, rows):
    """`rows` is a Grid, lists of cells, or dicts by header."""
    if isinstance(rows, Grid):
        return rows
    if rows and isinstance(rows[0], dict):
        headers = list({header: None for row in rows for header in row})
        rows = [headers, *([row.get(header) for header in headers] for row in rows)]
    return Grid(name, rows)


def source_of(sheets):
    return MemorySource("book.xlsx", [as_grid(name, rows) for name, rows in sheets.items()])


def inputs_of(sheets, overrides=None):
    return Inputs(source_of(sheets), overrides)


def refused(call, *arguments, **keywords):
    """The problems that the call raises, as text."""
    with pytest.raises(InputError) as raised:
        call(*arguments, **keywords)
    return [str(problem) for problem in raised.value.problems]


def rewrite(path, part, change):
    """Pass one part of a workbook through `change`."""
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    changed = change(parts[part])
    assert changed != parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in {**parts, part: changed}.items():
            new.writestr(name, content)
    return path
