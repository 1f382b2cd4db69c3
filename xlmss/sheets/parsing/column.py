"""Reading whole columns by their Kind. Each distinct cell is read once."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from xlmss.model.fields import Field, Kind
from xlmss.model.settings.reading import ReadingSettings
from xlmss.model.words import did_you_mean
from xlmss.sheets.grid import Grid, Unreadable
from xlmss.sheets.parsing import vocabulary
from xlmss.sheets.parsing.dates import BOTH_ORDERS, DateReader, date_orders, weekday
from xlmss.sheets.parsing.numbers import NUMBER_KINDS, TIME_UNITS, NumberReader, decimal_marks
from xlmss.sheets.parsing.text import CellError, as_text, fold, name_key, quoted, tidy
from xlmss.sheets.writing import allowed_in_words

_DATES = (Kind.DATE, Kind.MOMENT, Kind.CLOCK, Kind.DAYS)
_NAMES = (Kind.TEXT, Kind.NAME, Kind.NAMES, Kind.PAIRS, Kind.CHOICE)
_LARGEST = 2**31  # where a field sets no maximum, so that sums and squares stay finite
_EXAMPLES = {
    Kind.WEEKDAY: "Write Mon to Sun.",
    Kind.DATE: "Write it as 2027-03-31.",
    Kind.MOMENT: "Write it as 2027-03-31 or 2027-03-31 08:30.",
    Kind.CLOCK: "Write it as 08:30.",
    Kind.DAYS: "Write it as: Wed, 2027-03-01, 2027-07-05 to 2027-07-23.",
    Kind.PAIRS: "Write it as Surgeon=ARTS.",
    Kind.MINUTES: "Write it as 90 or 1:30.",
    Kind.HOURS: "Write it as 7.5 or 7:30.",
}

Reader = Callable[[Any], object]


@dataclass(frozen=True)
class Conventions:
    """What is known about a sheet's cells before they are read. Blank is not known."""

    date_order: str = ""  # by a setting, which wins
    decimal_mark: str = ""
    likely_order: str = ""  # by the rest of the sheet, for a column that does not show its own
    likely_mark: str = ""
    date_1904: bool = False
    live: bool = False
    dated_clocks: bool = False  # a time of day that comes with a date keeps it

    @classmethod
    def of(cls, grid: Grid, settings: ReadingSettings) -> "Conventions":
        mark = {"point": ".", "comma": ","}.get(settings.decimal_mark or "", "")
        return cls(settings.date_order or "", mark, "", grid.decimal_mark, grid.date_1904, grid.live)


@dataclass(frozen=True)
class RawColumn:
    field: Field
    cells: Sequence[object]
    unit: str = ""  # as its header names it, such as "min" or "%"


@dataclass(frozen=True)
class Parsed:
    values: list[Any]  # None where the cell is blank or cannot be read
    errors: dict[int, CellError]  # by position


def parse_columns(columns: Iterable[RawColumn], conventions: Conventions) -> dict[str, Parsed]:
    """By the field's name. A column that leaves its dates or decimals open follows the others."""
    plain = {column.field.name: replace(column, cells=_plain(column.cells)) for column in columns}
    distinct = {name: dict.fromkeys(column.cells) for name, column in plain.items()}
    orders = {name: date_orders(distinct[name]) for name, c in plain.items() if c.field.kind in _DATES}
    marks = {name: decimal_marks(distinct[name]) for name, c in plain.items() if c.field.kind in NUMBER_KINDS}
    likely_order = _only(set().union(*orders.values())) or conventions.likely_order
    likely_mark = _only(set().union(*marks.values())) or conventions.likely_mark
    parsed = {}
    for name, column in plain.items():
        own_orders, own_marks = orders.get(name, set()), marks.get(name, set())
        order = _only(own_orders) or (BOTH_ORDERS if own_orders else likely_order)
        mark = _only(own_marks) if own_marks else likely_mark
        settled = replace(
            conventions,
            date_order=conventions.date_order or order,
            decimal_mark=conventions.decimal_mark or mark,
        )
        cells = distinct.pop(name)
        parsed[name] = _parse(column, cells, _reader(column, cells, settled))
    return parsed


def _only(found: Collection[str]) -> str:
    return next(iter(found)) if len(found) == 1 else ""


def _plain(cells: Sequence[object]) -> Sequence[object]:
    """As keys, True and Decimal(1) would equal 1."""
    if {bool, Decimal}.isdisjoint(map(type, cells)):
        return cells
    return [
        str(c).upper() if isinstance(c, bool) else float(c) if isinstance(c, Decimal) else c for c in cells
    ]


def _parse(column: RawColumn, distinct: dict[object, Any], read: Reader) -> Parsed:
    nothing = vocabulary.NO_NAME if column.field.kind in _NAMES else vocabulary.NO_VALUE
    errors: dict[object, CellError] = {}
    for raw in distinct:
        cell = tidy(raw) if isinstance(raw, str) else raw
        if cell is None or (isinstance(cell, str) and cell.lower() in nothing):
            continue
        try:
            if isinstance(cell, Unreadable) or cell in vocabulary.EXCEL_ERRORS:
                raise _no_value(cell.error if isinstance(cell, Unreadable) else str(cell))
            distinct[raw] = read(cell)
        except CellError as error:
            errors[raw] = error.with_traceback(None) if error.message else _unexpected(column.field, cell)
    places = (
        {index: errors[cell] for index, cell in enumerate(column.cells) if cell in errors} if errors else {}
    )
    return Parsed(list(map(distinct.__getitem__, column.cells)), places)


def _no_value(error: str) -> CellError:
    if error:
        return CellError(f"The cell shows the Excel error {error}.", "Mend its formula, or type the value.")
    return CellError(
        "The cell has a formula whose value was never stored.", "Open the workbook in Excel and save it."
    )


def _unexpected(field: Field, cell: object) -> CellError:
    if field.choices:
        remedy = did_you_mean(as_text(cell), field.choices) or "Choose one of these."
    else:
        remedy = _EXAMPLES.get(field.kind, "Correct it." if field.required else "Correct it, or clear it.")
    return CellError(f"{field.name} must be {allowed_in_words(field)}, not {quoted(cell)}.", remedy)


def _reader(column: RawColumn, cells: Collection[object], conventions: Conventions) -> Reader:
    field = column.field
    if field.kind in NUMBER_KINDS:
        read = _number_reader(column, cells, conventions)
        return lambda cell: _within_limits(field, read(cell))
    dates = DateReader(conventions.date_order, conventions.date_1904)
    readers: Mapping[Kind, Reader] = {
        Kind.TEXT: as_text,
        Kind.NAME: _name_reader(cells if field.kind is Kind.NAME else ()),
        Kind.NAMES: lambda cell: tuple(_choice(field, n) if field.choices else n for n in _items(cell)),
        Kind.PAIRS: _pairs,
        Kind.NUMBERS: lambda cell: _numbers(field, cell),
        Kind.YES_NO: _urgency if field.name == "Urgent" else _yes_or_no,
        Kind.CHOICE: lambda cell: _choice(field, cell),
        Kind.WEEKDAY: weekday,
        Kind.DATE: dates.date,
        Kind.MOMENT: dates.moment,
        Kind.CLOCK: dates.clock_or_moment if conventions.dated_clocks else dates.clock,
        Kind.DAYS: dates.days,
    }
    return readers[field.kind]


def _name_reader(cells: Collection[object]) -> Reader:
    """Names that differ only in case are one name, spelt as it first was."""
    spellings: dict[str, str] = {}
    # A program that took the codes for numbers writes 2160.0. Beside 81.5, though, 81.0 is a code.
    decimals = (cell for cell in cells if isinstance(cell, str) and "." in cell)
    ends = {parts[1] for cell in decimals if (parts := re.fullmatch(r"\d+(\.\d+)", cell))}

    def read(cell: object) -> str:
        text = as_text(cell)
        if ends == {".0"} and text[:-2].isdigit():
            text = text.removesuffix(".0")
        return spellings.setdefault(name_key(text), text)

    return read


def _number_reader(
    column: RawColumn, cells: Collection[object], conventions: Conventions
) -> Callable[[object], float]:
    field = column.field
    numbers = NumberReader(conventions.decimal_mark, field.maximum)
    if field.kind is Kind.SHARE:
        # Under "Probability (%)", cells formatted as percentages still hold fractions.
        percent = column.unit == "%" and not all(isinstance(c, int | float) and c <= 1 for c in cells if c)
        return lambda cell: numbers.share(cell, percent)
    own = {Kind.MINUTES: "minutes", Kind.HOURS: "hours"}.get(field.kind, field.unit)
    unit = TIME_UNITS.get("days" if "days" in field.name.lower() else own)
    if unit is None:
        return numbers.number
    plain_unit = TIME_UNITS.get(column.unit, unit)
    if conventions.live and field.kind in (Kind.MINUTES, Kind.HOURS) and any(map(_is_day_fraction, cells)):
        return lambda c: numbers.duration(c, unit, 1440 if isinstance(c, float) and c < 1 else plain_unit)
    return lambda cell: numbers.duration(cell, unit, plain_unit)


def _is_day_fraction(cell: object) -> bool:
    """Whole minutes of a day, with more decimals than anyone types."""
    if not isinstance(cell, float) or not 0 < cell < 1:
        return False
    return round(cell, 2) != cell and math.isclose(1440 * cell, round(1440 * cell))


def _within_limits(field: Field, value: float) -> float:
    if field.kind is not Kind.SHARE:
        value = round(value, 9)  # so that 7:20 is the same length of block however it was typed
    maximum = field.maximum if field.maximum is not None else 1 if field.kind is Kind.SHARE else _LARGEST
    too_low = (field.minimum is not None and value < field.minimum) or (field.positive and value <= 0)
    if field.kind is Kind.SHARE and (too_low or value > maximum + 1e-9):
        span = f"{'above 0' if field.positive else 'from 0'} up to {maximum:g} ({maximum:.0%})"
        raise CellError(f"{field.name} must be {span}, not {value:g}.", "Write a quarter as 0.25 or 25%.")
    if field.maximum is None and abs(value) > _LARGEST:
        raise CellError(f"{field.name} is too large: {value:g}.", "Correct it.")
    if too_low or value > maximum + 1e-9 or (field.kind is Kind.WHOLE and not value.is_integer()):
        raise CellError
    return int(value) if field.kind is Kind.WHOLE else min(value, float(maximum))


def _items(cell: object) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, re.split("[,;]", as_text(cell))))))


def _numbers(field: Field, cell: object) -> tuple[float, ...]:
    """Commas separate, unless semicolons or a comma with a space do: 4,5; 3,5."""
    text = as_text(cell)
    separator = next((mark for mark in (";", "+", ", ") if mark in text), ",")
    items = filter(None, map(str.strip, text.split(separator)))
    return tuple(_within_limits(field, NumberReader(maximum=0).number(item)) for item in items)


def _pairs(cell: object) -> tuple[tuple[str, str], ...]:
    items = [item.partition("=") for item in as_text(cell).split(";") if item.strip()]
    if not all(name.strip() and equals for name, equals, _ in items):
        raise CellError
    return tuple((name.strip(), header.strip()) for name, _, header in items)


def _yes_or_no(cell: object) -> bool:
    text = as_text(cell).removesuffix(".0")
    if text in vocabulary.TICKS or fold(text) in vocabulary.YES_WORDS:
        return True
    if fold(text) in vocabulary.NO_WORDS:
        return False
    raise CellError


def _urgency(cell: object) -> bool:
    word = fold(as_text(cell))
    return word in vocabulary.URGENT_WORDS or (word not in vocabulary.ELECTIVE_WORDS and _yes_or_no(cell))


def _choice(field: Field, cell: object) -> str:
    word = fold(as_text(cell))
    for spelling in (word, re.sub("weeks?$", "", word)):  # "Odd weeks"
        for choice in field.choices:
            if fold(choice) == spelling:
                return choice
    raise CellError
