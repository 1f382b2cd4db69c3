"""A result's tables as pandas DataFrames.

They are kept as plain rows, which cost a command nothing and can pass between processes. pandas, like all
else that is slow to import, is loaded when one is asked for.
"""

import datetime as dt
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from xlmss.model.fields import Kind
from xlmss.model.words import listing

if TYPE_CHECKING:
    import pandas as pd

    from xlmss.report.canvas import Canvas, Drawn
    from xlmss.report.content import Page, Report
    from xlmss.sheets.schema.sheet import Rows

_TEXT, _FLAG, _WHOLE, _REAL = "str", "boolean", "Int64", "float64"
_DATE, _CLOCK = "datetime64[us]", "timedelta64[us]"  # from midnight, so that Date + Start is a moment
_HOLDS: dict[str, Any] = {
    _TEXT: str,
    _FLAG: bool,
    _WHOLE: numbers.Integral,
    _REAL: numbers.Real,
    _DATE: dt.date,
    _CLOCK: dt.time | dt.timedelta,
}
_CONVERSIONS: dict[str, Callable[[Any], object]] = {
    _TEXT: str,
    _CLOCK: lambda t: dt.datetime.combine(dt.date.min, t) - dt.datetime.min if isinstance(t, dt.time) else t,
}
_FORMAT_SIGNS = {"yy": _DATE, ":mm": _CLOCK, ".0": _REAL, "%": _REAL, "0": _WHOLE}
_KINDS = {
    **dict.fromkeys((Kind.NUMBER, Kind.MINUTES, Kind.HOURS, Kind.SHARE), _REAL),
    **dict.fromkeys((Kind.DATE, Kind.MOMENT), _DATE),
    Kind.WHOLE: _WHOLE,
    Kind.CLOCK: _CLOCK,
    Kind.YES_NO: _FLAG,
}


class Tables(Mapping[str, "pd.DataFrame"]):
    """A page's main or only table goes by the page's name, and any other by `Page: Heading`."""

    def __init__(self) -> None:
        self._drawn: dict[str, Drawn] = {}
        self._sheets: dict[str, Rows] = {}
        self._frames: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if name not in self:
            raise KeyError(f"There is no table '{name}'. There are: {listing(self, most=100) or 'none'}.")
        if name not in self._frames:
            drawn = self._drawn.get(name)
            self._frames[name] = _of_page(drawn) if drawn else _of_sheet(name, self._sheets[name])
        return self._frames[name]

    def __contains__(self, name: object) -> bool:
        return name in self._drawn or name in self._sheets

    def __iter__(self) -> Iterator[str]:
        return iter({**self._drawn, **self._sheets})

    def __len__(self) -> int:
        return len(self._drawn.keys() | self._sheets.keys())

    def __repr__(self) -> str:
        return f"Tables({list(self)})"

    def recording(self, report: "Report") -> "Report":
        """The same report, whose pages leave their tables here when they are drawn."""

        def recorded(page: "Page") -> "Page":
            def draw(canvas: "Canvas") -> None:
                before = len(canvas.drawn)  # pages may share a sheet
                page.draw(canvas)
                self._drawn |= _named(page.name, canvas.drawn[before:])

            return replace(page, draw=draw)

        sections = tuple(each if isinstance(each, str) else recorded(each) for each in report.for_analysts)
        return replace(report, pages=tuple(map(recorded, report.pages)), for_analysts=sections)

    def with_sheets(self, sheets: Mapping[str, "Rows"]) -> "Tables":
        """With these input sheets too."""
        both = Tables()
        both._drawn, both._sheets = dict(self._drawn), dict(sheets)
        return both


def _named(page: str, drawn: Sequence["Drawn | str"]) -> dict[str, "Drawn"]:
    tables = [each for each in drawn if not isinstance(each, str)]
    main = next((table for table in tables if table.main or len(tables) == 1), None)
    named: dict[str, Drawn] = {}
    title = page
    for each in drawn:
        if isinstance(each, str):
            title = f"{page}: {each}"
        elif each is main:
            named[page] = each
        else:
            names = chain([title], (f"{title} ({number})" for number in count(2)))
            named[next(name for name in names if name not in named and not (main and name == page))] = each
    return named


def _of_page(table: "Drawn") -> "pd.DataFrame":
    from xlmss.report.cells import Formula

    rows = [[cell.value if isinstance(cell, Formula) else cell for cell in row] for row in table.rows]
    return _frame(
        (column.header, [row[at] for row in rows], _shown_as(column.number))
        for at, column in enumerate(table.columns)
    )


def _shown_as(number_format: str) -> str:
    return next((dtype for sign, dtype in _FORMAT_SIGNS.items() if sign in number_format), "")


def _of_sheet(name: str, rows: "Rows") -> "pd.DataFrame":
    from xlmss.sheets.schema.workbook import INPUT_SHEETS
    from xlmss.sheets.writing import to_cell

    fields = {field.name: field for sheet in INPUT_SHEETS if sheet.name == name for field in sheet.columns}
    columns = []
    for header in dict.fromkeys([*fields, *(header for row in rows for header in row)]):
        field, values = fields.get(header), (row.get(header) for row in rows)
        cells = [value if isinstance(value, bool) else to_cell(field, value) for value in values]
        columns.append((header, cells, _KINDS.get(field.kind, "") if field else ""))
    return _frame(columns)


def _frame(columns: Iterable[tuple[str, Sequence[Any], str]]) -> "pd.DataFrame":
    """From each column's header, its cells, and the dtype that it should have if they allow."""
    import pandas as pd

    headers, typed = [], []
    for header, given, usual in columns:
        cells = [None if pd.isna(cell) or cell == "" else cell for cell in given]
        kinds = {type(cell) for cell in cells if cell is not None}
        fitting = [dtype for dtype, holds in _HOLDS.items() if all(issubclass(kind, holds) for kind in kinds)]
        dtype = usual if usual in fitting else next(iter(fitting), "object")
        if dtype in _CONVERSIONS:
            cells = [None if cell is None else _CONVERSIONS[dtype](cell) for cell in cells]
        headers.append(header)
        # Before pandas 3, asking for str would write None as a word.
        typed.append(pd.Series(cells, dtype=None if dtype == _TEXT else dtype))
    return pd.DataFrame(dict(enumerate(typed))).set_axis(headers, axis="columns")
