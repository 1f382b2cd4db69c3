"""Tables 3 and 4 of Hans and others, Robust surgery loading: what samples and the bias factor are worth."""

import argparse
from collections.abc import Iterator, Sequence
from statistics import fmean

from benchmarks.loading_year import booked_year
from benchmarks.measuring import print_table
from xlmss.loading.methods import solve
from xlmss.loading.problem import SCENARIOS, loading_problem
from xlmss.model.settings.loading import LoadingMethodSettings
from xlmss.solving.budget import Budget
from xlmss.theatre.problem import Problem

# The paper's free OR-days on its own year: of RS by its samples, and of RBRS by its alpha.
_BY_SAMPLES = {50: 336.0, 250: 341.3, 500: 343.2, 750: 344.7, 1000: 345.0, 1250: 345.5, 1500: 345.8}
_BY_ALPHA = {
    0: 341.9, 1: 344.2, 2: 344.3, 3: 344.7, 4: 344.4, 5: 344.4, 10: 344.5, 50: 343.6, 100: 343.2, 1000: 343.0,
}  # fmt: skip


def rows(
    problems: Sequence[Problem], method: str, setting: str, reported: dict[int, float], seed: int
) -> Iterator[list[object]]:
    """Means over the scenarios, scaled to the paper's 52 weeks."""
    to_year = 52 * 7 / len(problems[0].dates)
    found = []
    for value in reported:
        settings = LoadingMethodSettings(**{setting: value})
        found.append([solve(each, method, Budget(), seed, settings=settings).loading for each in problems])
    yield ["Free OR-days", *(f"{to_year * fmean(one.free_or_days for one in each):.1f}" for each in found)]
    yield ["In the paper", *reported.values()]
    yield ["Overtime (h)", *(f"{to_year * fmean(one.overtime for one in each) / 60:.1f}" for each in found)]
    yield ["Free capacity (h)", *(f"{to_year * fmean(one.free for one in each) / 60:,.0f}" for each in found)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--weeks", type=int, default=8, help="The paper has 52.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--quick", action="store_true", help="A smoke run.")
    args = parser.parse_args()
    theatre, cases = booked_year(1 if args.quick else args.weeks, args.seed)
    print(f"{len(cases):,} cases in {len(theatre.lists):,} OR-days.\n")
    scenarios = SCENARIOS[:1] if args.quick else SCENARIOS
    problems = [loading_problem(theatre, cases, each.within, each.same_day) for each in scenarios]
    tables = (
        ("Table 3", "Samples", "rs", "samples", _BY_SAMPLES),
        ("Table 4", "Alpha", "rbrs", "regret_bias", _BY_ALPHA),
    )
    for title, label, method, setting, reported in tables:
        tried = dict(list(reported.items())[:1]) if args.quick else reported
        headers = [f"{label} of `{method}`", *(f"{value:,}" for value in tried)]
        print_table(title, headers, rows(problems, method, setting, tried, args.seed))


if __name__ == "__main__":
    main()
