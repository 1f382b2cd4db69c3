"""How often a replan with no edit changes anything, on random hospitals with every rule of the theatre."""

import argparse
from dataclasses import replace

from benchmarks.measuring import print_table
from tests.theatre.hospitals import adopted, loading_of, random_hospital, week_of
from tests.week.builders import planned
from xlmss.loading.methods import solve
from xlmss.solving.budget import Budget

_FIRST_SEED = 2000  # far from those of the tests


def replanned(seed: int, scheduling: str) -> tuple[bool, bool, bool]:
    """Whether the plan left a due case out or late, and whether its replan moved anyone, or added anyone."""
    held, cases = random_hospital(seed, 24 + 9 * (seed % 6), weeks=1 + seed % 2, rooms=2 + seed % 3 // 2)
    held, loaded = replace(held, scheduling=scheduling), scheduling == "block"
    if loaded:
        loading = solve(loading_of(held, cases), "default", Budget(), 1).loading
        cases = adopted(cases, loading.timetable, timed=False)
    plan = planned(week_of(held, cases, "days", loaded))
    changes = planned(week_of(held, adopted(cases, plan.timetable), "all"), seed=2).changes
    had_dates = [change.case.date is not None for change in changes]
    return not plan.rules_met, any(had_dates), not all(had_dates)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hospitals", type=int, default=100)
    parser.add_argument("--scheduling", nargs="+", default=["block", "modified", "open"])
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    seeds = [0] if args.quick else range(_FIRST_SEED, _FIRST_SEED + args.hospitals)
    rows = (
        (kind, len(seeds), *map(sum, zip(*(replanned(seed, kind) for seed in seeds), strict=True)))
        for kind in args.scheduling[: 1 if args.quick else None]
    )
    print_table(
        "", ("Scheduling", "Hospitals", "With a due case out or late", "Moved anyone", "Added anyone"), rows
    )


if __name__ == "__main__":
    main()
