"""A pandas DataFrame as a sheet: its headers in row 1, and cells of the types that a workbook has."""

import datetime as dt
import math
import numbers
import re
from dataclasses import replace
from decimal import Decimal
from string import digits
from typing import Any

import numpy as np
import pandas as pd

from xlmss.model.collector import in_bulk
from xlmss.model.errors import Problem
from xlmss.model.words import listing
from xlmss.sheets.files.refusals import too_many
from xlmss.sheets.grid import Grid, column_letters
from xlmss.sheets.parsing.text import as_text
from xlmss.sheets.schema.limits import MOST_CELLS, MOST_ROWS

_PLAIN = frozenset((str, int, bool, dt.date, dt.timedelta, type(None)))
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")  # what pandas reads a blank header as


class FrameSource:
    """Its one sheet has its name. The frame is only read."""

    def __init__(self, name: str, frame: pd.DataFrame) -> None:
        if len(frame) > MOST_ROWS:
            raise too_many(name, "rows", MOST_ROWS)
        if frame.size > MOST_CELLS:
            raise too_many(name, "cells", MOST_CELLS)
        own = [(label, frame.iloc[:, at]) for at, label in enumerate(frame.columns)]
        labelled = [*_index_columns(frame), *own]
        self.name, self.sheet_names = name, (name,)
        self._index, self._labels = frame.index, [label for label, _ in labelled]
        columns, notes = _on_one_clock(name, [_without_categories(column) for _, column in labelled])
        with in_bulk():
            rows = [tuple(map(_header, self._labels)), *zip(*map(_cells, columns), strict=True)]
        self._grid = Grid(name, rows, notes=notes)

    def grid(self, sheet: str) -> Grid:
        return self._grid

    def located(self, problem: Problem) -> Problem:
        """With its cell in the frame's own terms too, if it is about one."""
        letters = problem.cell.rstrip(digits)
        row = int(problem.cell[len(letters) :] or 0) - 2
        labels = {column_letters(at): label for at, label in enumerate(self._labels)}
        if problem.sheet != self.name or letters not in labels or not 0 <= row < len(self._index):
            return problem
        place = f"At index {self._index[row : row + 1].tolist()[0]!r}, column {labels[letters]!r}"
        return replace(problem, message=f"{place}: {problem.message}")


def _index_columns(frame: pd.DataFrame) -> list[tuple[Any, pd.Series]]:
    """The levels of the index that hold data: neither mere row numbers, nor a copy of a column."""
    found = []
    for level, name in enumerate(frame.index.names):
        values = pd.Series(frame.index.get_level_values(level), name=name)
        twins = (frame.iloc[:, at] for at, label in enumerate(frame.columns) if label == name)
        numbering = name is None and pd.api.types.is_numeric_dtype(values)
        if not numbering and not any(values.equals(twin.reset_index(drop=True)) for twin in twins):
            found.append((name, values))
    return found


def _without_categories(column: pd.Series) -> pd.Series:
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return column
    kind = column.dtype.categories.dtype
    return column.astype(object if kind.kind in "iub" else kind)  # these have no room for a blank


def _on_one_clock(name: str, columns: list[pd.Series]) -> tuple[list[pd.Series], tuple[str, ...]]:
    """The clock on the wall counts, as in a file. A start and an end in two zones give wrong minutes."""
    kinds = (getattr(column.dtype, "pyarrow_dtype", column.dtype) for column in columns)
    zones = {at: columns[at].dt.tz for at, kind in enumerate(kinds) if getattr(kind, "tz", None)}
    if not zones:
        return columns, ()
    zone = min(zones.values(), key=lambda each: str(each) == "UTC")  # the first local one
    headers = listing((f"'{as_text(_header(columns[at].name))}'" for at in zones), most=10)
    note = (
        f"{name}: read {headers} by the clock of {zone}. "
        "If the hospital has another time zone, convert them first (tz_convert)."
    )
    local = {at: columns[at].dt.tz_convert(zone).dt.tz_localize(None) for at in zones}
    return [local.get(at, column) for at, column in enumerate(columns)], (note,)


def _header(label: object) -> object:
    if isinstance(label, tuple):
        return " ".join(filter(None, (as_text(_header(part)) for part in label)))
    return None if isinstance(label, str) and _UNNAMED.fullmatch(label) else _cell(label)


def _cells(column: pd.Series) -> list[object]:
    kind = column.dtype
    if isinstance(kind, np.dtype) and kind.kind in "mM":  # far quicker than a Timestamp for each cell
        cells: list[object] = column.to_numpy().astype(f"{kind.kind}8[us]").tolist()
        return cells
    if kind.kind == "f" and getattr(kind, "itemsize", 8) < 8:  # or 0.1 would become 0.10000000149
        column = pd.Series(column.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float))
    return [cell if type(cell) in _PLAIN else _cell(cell) for cell in column.tolist()]


def _cell(value: Any) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(value)
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    match value:
        case np.datetime64() | np.timedelta64():
            return value.astype(f"{value.dtype.kind}8[us]").item()
        case bool() | np.bool_():
            return bool(value)
        case numbers.Integral():
            return int(value)
        case numbers.Real():
            return _cell(float(value))
        case dt.datetime():
            return dt.datetime.combine(value.date(), value.time())
        case dt.time():
            return value.replace(tzinfo=None)
        case dt.timedelta():
            return dt.timedelta(seconds=value.total_seconds())
        case dt.date():
            return value
        case Decimal():  # a database's number, which may be an id too long for a float
            return int(value) if value.is_finite() and value == int(value) else _cell(float(value))
        case bytes():
            return value.decode(errors="replace")
        case list() | tuple() | np.ndarray():
            return ", ".join(as_text(_cell(item)) for item in value)
    return str(value)
