"""The whole command on a synthetic week of 1,300 cases in 60 rooms: its time, its memory and its gap."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xlsxwriter

from benchmarks.week_instances import MONDAY, Design, synthetic
from xlmss.model.calendar import WEEKDAYS


def write_week(design: Design, path: Path) -> None:
    problem = synthetic(design, 1)
    settings = {
        "First day": MONDAY,
        "Recovery beds": design.beds,
        "Waiting cost": 0,
        "Optional overtime": "Yes",
    }
    sheets = {
        "Settings": [("Setting", "Value"), *settings.items()],
        "Surgeons": [
            ("Surgeon", "Hours per day", "Days off"),
            *((name, 8, str(surgeon.days_off)) for name, surgeon in problem.hospital.surgeons.items()),
        ],
        "Rooms": [
            ("Room", *WEEKDAYS[:5], "Max overtime"),
            *((name, *[8] * 5, 120) for name in problem.hospital.rooms),
        ],
        "Cases": [
            ("Case", "Surgeon", "Minutes", "Recovery minutes", "Deadline"),
            *((c.name, c.surgeon, c.minutes, c.recovery_minutes, c.deadline) for c in problem.cases),
        ],
    }
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", help="Without it, the search does its fixed amount of work.")
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    design = Design(6, 3, rooms=2) if args.quick else Design(1300, 310, rooms=60, beds=100)
    with tempfile.TemporaryDirectory() as folder:
        write_week(design, path := Path(folder, "week.xlsx"))
        limit = ["--time-limit", args.time_limit] if args.time_limit else []
        began = time.monotonic()
        command = [sys.executable, "-m", "xlmss", "plan", str(path), "--json", *limit]
        plan = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["plan"]
        seconds = time.monotonic() - began
    usage, opened = resource.getrusage(resource.RUSAGE_CHILDREN), plan["proposed"]["or_days_open"]
    print(
        "| Cases | Rooms | OR-days open | Cost | Bound | Gap, of the open hours | Seconds | CPU s | Peak MB |"
    )
    print("|" + "---:|" * 9)
    print(
        f"| {design.cases:,} | {design.rooms} | {opened} | {plan['cost']:,.1f} | {plan['lower_bound']:,.1f} "
        f"| {plan['gap_minutes'] / (480 * opened):.2%} | {seconds:.0f} | "
        f"{usage.ru_utime + usage.ru_stime:.0f} | {usage.ru_maxrss / 1024:.0f} |"
    )


if __name__ == "__main__":
    main()
