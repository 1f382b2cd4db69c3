"""The week plan under the default settings, beside what can be proved of it. Wards are not levelled."""

import argparse
import time
from pathlib import Path

from benchmarks.measuring import print_table
from benchmarks.week_instances import backlog, from_workbook
from xlmss.solving.budget import Budget
from xlmss.theatre.problem import Problem
from xlmss.week.methods import plan_week

EXAMPLE = Path(__file__).parent.parent / "workbooks" / "example.xlsx"
HEADERS = (
    "Week | Treated | Waiting | Proved not to fit | Operating days | Bound | Room changes | Idle min | "
    "Highest risk | Lists | Cost gap | CPU s"
)


def row(name: str, problem: Problem) -> list[object]:
    began = time.process_time()
    plan = plan_week(problem, Budget(), 1)
    took, days = time.process_time() - began, plan.surgeon_days
    return [
        *(name, len(plan.timetable), len(plan.waiting), sum(each.proved for each in plan.waiting)),
        *(days.operating_days, plan.fewest_days, days.room_changes, days.idle_minutes),
        *(f"{plan.highest_risk:.0%}", len(plan.used)),
        *(f"{plan.gap / sum(each.held.minutes for each in plan.used):.1%}", f"{took:.1f}"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="Add 1,350 cases in 6, 13 and 106 weeks.")
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    weeks = {"10 cases": backlog(10, 1, "block")}
    row("", weeks["10 cases"])  # so that compiling is not timed
    if not args.quick:
        kinds = ("block", "modified", "open")
        weeks = {f"Example, {kind}": from_workbook(EXAMPLE, {"Scheduling": kind}) for kind in kinds}
        weeks |= {f"450 cases, {kind}": backlog(450, 1, kind) for kind in ("block", "open")}
    if args.long and not args.quick:
        weeks |= {f"1,350 cases, open, {n} weeks": backlog(1350, n, "open") for n in (6, 13, 106)}
    print_table("", HEADERS.split(" | "), (row(name, problem) for name, problem in weeks.items()))


if __name__ == "__main__":
    main()
