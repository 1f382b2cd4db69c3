"""Book and Fill blocks against a clerk, week after week, from exports such as a hospital would give."""

import argparse
import datetime as dt
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import xlmss
from benchmarks.booking_desk import PRIORITIES, TURNOVER, Desk, Patient, Place, clerk, new_desk, outcome
from benchmarks.large_workbooks import Tables, write_tables
from benchmarks.measuring import print_table
from benchmarks.operations import Operation, synthetic, vitaldb
from xlmss.model.calendar import WEEKDAYS

Planner = Callable[[Desk], dict[Patient, Place]]

_MONDAY = dt.date(2026, 1, 5)
_WEEKS_AHEAD = 6
_FULL_ENOUGH = 0.85  # a ward has the beds that were enough on this share of the nights before the trial
_FIGURES = ("Dates broken", "Moved twice", "Urgent days late", "Routine days late", "Bed-days over")


def date(day: int) -> dt.date:
    return _MONDAY + dt.timedelta(day)


def hospital(desk: Desk) -> Tables:
    rooms, off = sorted({room for _, room in desk.blocks}), desk.called_off()
    return {
        "Settings": [("Setting", "Value"), ("Turnover minutes", TURNOVER), ("Overtime risk", "20%")],
        "Surgeons": [("Surgeon",), *((team,) for team in sorted(set(desk.blocks.values())))],
        "Rooms": [("Room", *WEEKDAYS[:5]), *((room, *[8] * 5) for room in rooms)],
        "Wards": [("Ward", "Beds"), *desk.beds.items()],
        "Blocks": [
            ("Surgeon", "Hours", "Day", "Room"),
            *((team, 8, WEEKDAYS[weekday], room) for (weekday, room), team in desk.blocks.items()),
        ],
        "Priorities": [("Priority", "Target days", "Notice days"), *(each[:3] for each in PRIORITIES)],
        "Sessions": [("Date", "Room", "Cancelled"), *((date(day), room, "Yes") for day, room in off)],
    }


def exports(desk: Desk) -> dict[str, pd.DataFrame]:
    def row(patient: Patient, place: Place | None) -> dict[str, object]:
        return {
            "Case": patient.name,
            "Surgeon": patient.team,
            "Procedure": patient.operation.procedure,
            "Ward": patient.ward,
            "Priority": patient.priority.name,
            "Listed on": date(patient.listed),
            "Date": place and date(place.day),
            "Room": place and place.room,
        }

    log = [
        row(patient, place)
        | {"Minutes": round(patient.operation.minutes), "Urgent": False}
        | {"Discharged": date(left) if (left := place.day + patient.operation.nights) <= desk.today else None}
        for patient, place in desk.done.items()
    ]
    waiting = [
        row(each, desk.booked.get(each))
        | {"Short notice": each.short_notice, "Times moved": desk.moves[each]}
        for each in desk.waiting()
    ]
    return {"log": pd.DataFrame(log), "cases": pd.DataFrame(waiting)}


def places(desk: Desk, table: pd.DataFrame) -> dict[Patient, Place]:
    named = {patient.name: patient for patient in desk.waiting()}
    rows = table[["Case", "Date", "Room"]].itertuples(index=False)
    return {named[case]: Place((day.date() - _MONDAY).days, room) for case, day, room in rows}


def book(folder: Path, desk: Desk, **options: object) -> dict[Patient, Place]:
    write_tables(source := folder / "hospital.xlsx", hospital(desk))
    result = xlmss.book(source, folder / "booked.xlsx", today=date(desk.today), **exports(desk), **options)
    return places(desk, result.tables["Bookings"])


def fill_blocks(folder: Path, desk: Desk, **options: object) -> dict[Patient, Place]:
    write_tables(source := folder / "hospital.xlsx", hospital(desk))
    files, today = exports(desk), date(desk.today)
    fresh = xlmss.derive(source, folder / "fresh.xlsx", log=files["log"], today=today).path
    first = date(desk.today + 1)
    result = xlmss.load(
        fresh, folder / "filled.xlsx", cases=files["cases"], first_day=first, today=today, **options
    )
    return places(desk, result.tables["Loading"])


def lived(desk: Desk, planner: Planner, weeks: int) -> Desk:
    desk = desk.copy()
    for _ in range(weeks):
        desk.live_a_week(planner(desk))
    return desk


def begun(
    operations: Sequence[Operation], planner: Planner, rooms: int, past: int, weeks: int, seed: int
) -> Desk:
    """With a past for the log, in which the clerk booked."""
    desk = lived(new_desk(operations, rooms, past + weeks, seed), planner, past)
    census, nights = desk.census(), range(7 * past // 3, 7 * past)
    for ward in sorted({patient.ward for patient in desk.patients}):
        desk.beds[ward] = max(1, int(np.quantile([census[ward, night] for night in nights], _FULL_ENOUGH)))
    return desk


def rows(
    planners: dict[str, Planner], desks: Sequence[Desk], weeks: int, skipped: int, figures: Sequence[str]
) -> Iterable[list[object]]:
    """The `skipped` weeks had been booked by the clerk."""
    for name, planner in planners.items():
        found = Counter[str]()
        for desk in desks:
            found.update(outcome(lived(desk, planner, weeks), desk.today + 1 + 7 * skipped))
        counts = (f"{found[figure]:,}" for figure in figures)
        yield [name, f"{found['Minutes'] / 60:,.0f}", *counts, f"{found['Overran'] / found['Lists']:.0%}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--vitaldb", type=Path, help="Its table of cases, as CSV.")
    parser.add_argument("--hospitals", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1, help="Of the search. The hospitals stay the same.")
    parser.add_argument("--only", choices=("book", "load"))
    parser.add_argument("--quick", action="store_true", help="A smoke run on synthetic cases.")
    args = parser.parse_args()
    if not (args.quick or args.vitaldb):
        parser.error("give --vitaldb")
    operations = synthetic() if args.quick else vitaldb(args.vitaldb)
    rooms, past, weeks, hospitals = (1, 8, 1, 1) if args.quick else (5, 26, 20, args.hospitals)
    with tempfile.TemporaryDirectory() as folder:
        ahead, weekly = (partial(each, Path(folder), seed=args.seed) for each in (book, fill_blocks))
        trials: dict[str, dict[str, Planner]] = {
            "book": {
                "A clerk": partial(clerk, weeks=_WEEKS_AHEAD),
                "Book": ahead,
                "Book, without Level beds": partial(ahead, level_beds=False),
                "Book, without Hold for urgent": partial(ahead, hold_for_urgent=False),
            },
            "load": {
                "A clerk": partial(clerk, weeks=1, gives_notice=False),
                "Fill blocks": weekly,
                "Fill blocks, without Level beds": partial(weekly, level_beds=False),
            },
        }
        for name, planners in trials.items():
            if args.only in (None, name):
                desks = [
                    begun(operations, planners["A clerk"], rooms, past, weeks, n) for n in range(hospitals)
                ]
                skipped = (_WEEKS_AHEAD - 1) * (name == "book" and not args.quick)
                figures = _FIGURES if name == "book" else _FIGURES[2:]  # a week at a time promises nothing
                headers = ("Booked by", "Hours of surgery", *figures, "Lists that overran")
                print_table(f"`{name}`", headers, rows(planners, desks, weeks, skipped, figures))


if __name__ == "__main__":
    main()
