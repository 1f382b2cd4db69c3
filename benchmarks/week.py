"""The paper's method, the default and the lower bound, on weeks of the paper's three sizes."""

import argparse
import statistics
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from benchmarks.measuring import print_table
from benchmarks.week_instances import PAPER_SIZES, Design, from_workbook, synthetic
from xlmss.solving.budget import Budget
from xlmss.theatre.problem import Problem
from xlmss.week.cost import per_or_day
from xlmss.week.methods import plan_week
from xlmss.week.result import WeekPlan

HEADERS = (
    "Week | Method | Cost | Best | Worst | Bound | Left out | OROR | UROR | PPS | OT | IT | f | f′ | CPU s"
)
SPREAD_HEADERS = "Week | Method | IT | UROR (%) | OT"
_REPORTED_BEDS = 10
# By its cases, the paper's mean, SD and maximum of IT, UROR and OT for an OR-day, on its own weeks.
_REPORTED = {
    53: ((5.71, 13.05, 35), (84.97, 30.33, 104.17), (3.57, 7.48, 20)),
    101: ((6.58, 18.64, 80), (111.90, 26.95, 143.75), (90.26, 80.34, 210)),
    131: ((2.5, 4.56, 15), (107.86, 14.78, 123.96), (54.32, 48.16, 115)),
}


def timed(problem: Problem, method: str, seeds: int, seconds: float | None) -> tuple[list[WeekPlan], float]:
    began = time.process_time()
    plans = [plan_week(problem, Budget(seconds), seed, method) for seed in range(1, seeds + 1)]
    return plans, (time.process_time() - began) / seeds


def totals(plans: Sequence[WeekPlan], took: float) -> list[str]:
    """Means over the seeds, but for the best and the worst cost and the most due cases left out."""
    costs, figures = [plan.score.cost for plan in plans], [plan.indicators for plan in plans]

    def mean(indicator: str) -> float:
        return statistics.fmean(getattr(each, indicator) for each in figures)

    return [
        *(
            f"{cost:,.1f}"
            for cost in (statistics.fmean(costs), min(costs), max(costs), min(p.bound for p in plans))
        ),
        str(max(plan.score.missed for plan in plans)),
        *(f"{mean(share):.1%}" for share in ("oror", "uror", "pps")),
        *(f"{mean(each):,.0f}" for each in ("overtime_minutes", "idle_minutes", "f", "f_prime")),
        f"{took:.1f}",
    ]


def spreads(plans: Sequence[WeekPlan]) -> Iterable[Iterable[float]]:
    """Each figure is the mean over the seeds."""
    return np.mean([list(per_or_day(plan).values()) for plan in plans], axis=0) * [[1], [100], [1]]


def spread_cells(figures: Iterable[Iterable[float]]) -> list[str]:
    return ["{:.1f}, {:.1f}, {:.0f}".format(*each) for each in figures]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "workbooks", nargs="*", type=Path, help="Weeks to plan, instead of the synthetic ones."
    )
    parser.add_argument("--methods", default="bfdfc,cgbh,default")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--instance", type=int, default=1, help="Which synthetic weeks to draw.")
    parser.add_argument(
        "--time-limit", type=float, help="Without it, each method does its fixed amount of work."
    )
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args(arguments)
    designs = [Design(8, 3, rooms=2)] if args.quick else PAPER_SIZES
    weeks = {path.stem: from_workbook(path) for path in args.workbooks}
    weeks = weeks or {design.name: synthetic(design, args.instance) for design in designs}
    methods = args.methods.split(",")
    for method in methods:  # so that compiling is not timed
        timed(synthetic(Design(4, 2), 1), method, 1, None)
    rows, by_or_day = [], []
    for name, week in weeks.items():
        for method in methods:
            plans, took = timed(week, method, 1 if args.quick else args.seeds, args.time_limit)
            rows.append([name, f"`{method}`", *totals(plans, took)])
            by_or_day.append([name, f"`{method}`", *spread_cells(spreads(plans))])
        if len(week.cases) in _REPORTED and week.theatre.settings.recovery_beds == _REPORTED_BEDS:
            by_or_day.append([name, "The paper", *spread_cells(_REPORTED[len(week.cases)])])
    print_table("The week", HEADERS.split(" | "), rows)
    print_table("For each OR-day: mean, SD, maximum", SPREAD_HEADERS.split(" | "), by_or_day)


if __name__ == "__main__":
    main()
