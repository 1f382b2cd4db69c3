"""From values back to cells and words: the way out, which the reader takes in again unchanged."""

import datetime as dt

from xlmss.model.calendar import WEEKDAYS, Days, clock
from xlmss.model.fields import Field, Kind
from xlmss.sheets.grid import Unreadable


def to_cell(field: Field | None, value: object) -> object:
    """What a user would type. A value that is not of the field's type, such as bad input, stays as it is."""
    kind = field.kind if field else None
    if isinstance(value, Unreadable):
        return value.error or "#VALUE!"
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, Days):
        return str(value) or None
    if isinstance(value, tuple):
        return _joined(kind, value) or None
    if kind is Kind.WEEKDAY and isinstance(value, int) and 0 <= value < 7:
        return WEEKDAYS[value]
    if kind is Kind.CLOCK and isinstance(value, int) and 0 <= value < 24 * 60:
        return dt.time(*divmod(value, 60))
    return value


def in_words(field: Field, value: object) -> str:
    if field.kind is Kind.SHARE and isinstance(value, float):
        return f"{100 * value:g}%"
    if field.kind is Kind.CLOCK and isinstance(value, int):
        return clock(value)
    cell = to_cell(field, value)
    return "" if cell is None else f"{cell:.10g}" if isinstance(cell, float) else str(cell)


def blank_in_words(field: Field) -> str:
    return field.blank or in_words(field, field.default)


def allowed_in_words(field: Field) -> str:
    """Such as: a whole number from 1 to 7."""
    if field.choices:
        return f"{'any' if field.kind is Kind.NAMES else 'one'} of {', '.join(field.choices)}"
    if field.kind not in (Kind.NUMBER, Kind.WHOLE, Kind.MINUTES, Kind.HOURS) or field.minimum is None:
        return field.kind.value
    if field.positive:
        return f"{field.kind.value} above 0" + (f", up to {field.maximum:,.10g}" if field.maximum else "")
    if field.maximum is None:
        return f"{field.kind.value}, {field.minimum:g} or more"
    return f"{field.kind.value} from {field.minimum:g} to {field.maximum:,.10g}"


def _joined(kind: Kind | None, values: tuple[object, ...]) -> str:
    if kind is Kind.PAIRS:
        return "; ".join("=".join(pair) for pair in values if isinstance(pair, tuple))
    return ", ".join(f"{value:.10g}" if isinstance(value, float) else str(value) for value in values)
