"""A case's blanks, filled from Procedures, and its booked minutes corrected."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from xlmss.model.durations import ANY_OTHER, booking_factor
from xlmss.model.errors import Problem
from xlmss.model.words import count
from xlmss.sheets.table import Table

Row = dict[str, Any]
Usual = Mapping[tuple[str | None, str | None], Row]  # the rows of Procedures, by procedure and surgeon

_FILLED = ("Minutes", "SD", "Recovery minutes", "Ward", "LOS days", "Days before", "ICU days", "Rooms")
_BOOKING = ("Usually booked", "Booking weight", "SD if booked")
_NOTHING = dict.fromkeys(_FILLED + _BOOKING)
# A booking is in doubt if it is off by more than this factor, and by more than so many SDs.
_FAR_FACTOR, _FAR_SDS = 1.5, 2


def usual_rows(procedures: Table) -> Usual:
    return {(row["Procedure"], row["Surgeon"]): row for _, row in procedures.sound("Procedure", "Surgeon")}


def filled_from_procedures(case: Row, usual: Usual) -> Row:
    """Its surgeon, and the columns that Procedures can fill. A copy of all would double a long list."""
    found = usual_figures(case["Procedure"], case["Surgeon"], usual)
    guessed = found["Minutes"] is None
    if guessed and usual:
        found = _either(found, usual_figures(ANY_OTHER, case["Surgeon"], usual))
    minutes, booked = found["Minutes"], case.get("Booked minutes")
    # Believing a time that is far too long leaves a room idle. One that is far too short cancels patients.
    if booked and is_doubtful(case, usual) and booked < (found["Usually booked"] or minutes):
        booked = None
    if case["Minutes"] is None and booked and minutes and found["Usually booked"]:
        weight = 1 if found["Booking weight"] is None else found["Booking weight"]
        factor = booking_factor(booked, found["Usually booked"], weight)
        sd = found["SD"] if found["SD if booked"] is None else found["SD if booked"]
        found |= {"Minutes": minutes * factor, "SD": sd and sd * factor}
    elif given := case["Minutes"] or booked:
        # The SD of any other procedure is mostly the doubt about its length, which a given time lessens.
        sd = found["SD"] * given / minutes if guessed and minutes and found["SD"] else found["SD"]
        found |= {"Minutes": given, "SD": sd}
    filled = {name: found[name] if case.get(name) is None else case[name] for name in _FILLED}
    return {"Surgeon": case["Surgeon"], **filled}


def is_doubtful(case: Row, usual: Usual) -> bool:
    """Whether its Booked minutes are far from what is usual for its procedure."""
    if case["Minutes"] or not (booked := case.get("Booked minutes")):
        return False
    found = usual_figures(case["Procedure"], case["Surgeon"], usual)
    if not found["Minutes"]:
        return False
    shorter, longer = sorted((booked, found["Usually booked"] or found["Minutes"]))
    return bool(longer > _FAR_FACTOR * shorter and longer - shorter > _FAR_SDS * (found["SD"] or 0))


def needs_of(case: Mapping[str, Any], usual: Usual) -> frozenset[str]:
    """All that the case's own row and its procedure's rows name."""
    rows = (case, *_rows_of(case["Procedure"], case["Surgeon"], usual))
    return frozenset([name for row in rows for name in row.get("Needs") or ()])


def is_guessed(case: Row, usual: Usual) -> bool:
    """Whether nothing is known of how long this case or its procedure takes."""
    given = case["Minutes"] or case["Booked minutes"]
    return not (given or usual_figures(case["Procedure"], case["Surgeon"], usual)["Minutes"])


def guessed_durations(cases: Table, procedures: Table) -> Iterator[str]:
    """A misspelt procedure must not pass for a rare one in silence."""
    usual = usual_rows(procedures)
    sound = cases.sound("Minutes", "Procedure", "Surgeon")
    if guessed := [index for index, row in sound if is_guessed(row, usual)]:
        yield (
            f"{'!'.join(cases.layout.place(guessed[0], 'Procedure'))}: Procedures has no minutes "
            f"for {count(len(guessed), 'case')}, so a stand-in is used: the row '{ANY_OTHER}', or else the "
            "average of the surgeon's or the hospital's cases. Check the spelling, or fill in Minutes."
        )


def disordered_curve(curve: Table) -> Iterator[Problem]:
    rows = sorted(curve.sound("Risk", "Slack factor"), key=lambda each: each[1]["Risk"] or 0)
    rows = [(index, row) for index, row in rows if row["Risk"] and row["Slack factor"] is not None]
    for (before, lower), (index, higher) in pairwise(rows):
        if higher["Risk"] == lower["Risk"] or higher["Slack factor"] >= lower["Slack factor"]:
            message = f"Against row {curve.row_number(before)}, a higher risk must go with less slack."
            yield curve.problem(index, "Slack factor", message, "Correct it, or import the case log again.")


def usual_figures(procedure: str | None, surgeon: str | None, usual: Usual) -> Row:
    own, general = _rows_of(procedure, surgeon, usual)
    return _either(own, general) if own or general else dict(_NOTHING)


def _rows_of(procedure: str | None, surgeon: str | None, usual: Usual) -> tuple[Row, Row]:
    """The surgeon's own, and the one for all. Either may be empty."""
    return usual.get((procedure, surgeon), {}), usual.get((procedure, None), {})


def _either(first: Row, second: Row) -> Row:
    return {name: second.get(name) if first.get(name) is None else first[name] for name in _FILLED + _BOOKING}
