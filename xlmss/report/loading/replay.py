"""The report of a simulated loading, beside the plan that it started from."""

from collections.abc import Callable, Mapping

from xlmss.loading.replay import Replay
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Column
from xlmss.report.content import Fact, Page, Report, table_page

# The key in --json, the label on the summary, the number format, and the figure.
_FIGURES: tuple[tuple[str, str, str, Callable[[Replay], float]], ...] = (
    ("cases", "Cases", style.WHOLE, lambda each: each.loading.loaded),
    ("free_or_days", "Free OR-days", style.WHOLE, lambda each: each.loading.free_or_days),
    ("planned_risk", "Risk of overtime, as planned", style.FINE_PERCENT, lambda each: each.loading.mean_risk),
    ("simulated_risk", "Risk of overtime, simulated", style.FINE_PERCENT, lambda each: each.mean_risk),
    ("overtime_hours", "Overtime (hours)", style.ONE_DECIMAL, lambda each: each.total_overtime / 60),
    (
        "overtime_margin_hours",
        "Its 95% margin (hours)",
        style.TWO_DECIMALS,
        lambda each: each.overtime_margin / 60,
    ),
    (
        "overtime_minutes_per_list",
        "Overtime per list (minutes)",
        style.ONE_DECIMAL,
        lambda each: each.mean_overtime,
    ),
    (
        "free_hours",
        "Unused time, free OR-days included (hours)",
        style.ONE_DECIMAL,
        lambda each: each.free / 60,
    ),
    ("utilisation", "Utilisation of the OR-days in use", style.FINE_PERCENT, lambda each: each.utilisation),
)
_PLANS = {"Current": "the current booking", "First Fit": "First Fit", "Proposed": "the proposed loading"}


def replay_report(replays: Mapping[str, Replay], shape: str, unplaced: int) -> Report:
    """`replays` ends with the plan of interest. `unplaced` cases are in no block, and so are not replayed."""
    *others, (name, last) = replays.items()
    hours = last.total_overtime / 60
    headline = (
        f"In {_PLANS[name]}, {last.mean_risk:.0%} of the lists overrun "
        f"(planned: {last.loading.mean_risk:.0%}), for {hours:,.1f} hours of overtime in all."
    )
    for other, base in others:
        headline += (
            f" In {_PLANS[other]} it is {base.mean_risk:.0%} and {base.total_overtime / 60:,.1f} hours."
        )
    dates = last.loading.problem.theatre.dates
    figures = {
        plan.lower().replace(" ", "_"): {key: of(each) for key, _, _, of in _FIGURES}
        for plan, each in replays.items()
    }
    return Report(
        title="Replay of the lists",
        headline=headline,
        fact_headers=tuple(replays),
        facts=tuple(
            Fact(label, tuple(map(of, replays.values())), number) for _, label, number, of in _FIGURES
        ),
        warnings=(f"The replay leaves out {count(unplaced, 'case')} booked outside the blocks.",)
        * bool(unplaced),
        pages=(_lists_page(replays),),
        notes=(
            f"The lists from {dates[0]} to {dates[-1]} are replayed {last.replications:,} times with "
            f"independent, {shape} durations. A case takes the same time in each plan. None is cancelled.",
            "Risk, overtime per list and utilisation are over the OR-days in use. Minutes held back for "
            "emergencies count as taken.",
        ),
        figures={"loading_replay": {"durations": shape, "replications": last.replications, **figures}},
    )


def _lists_page(replays: Mapping[str, Replay]) -> Page:
    columns = (
        Column("Plan"),
        Column("Date", style.DAY_AND_DATE),
        Column("Room"),
        Column("Block"),
        Column("Cases", style.WHOLE),
        Column("Planned risk", style.PERCENT),
        Column("Simulated risk", style.PERCENT),
        Column("Mean overtime (minutes)", style.WHOLE),
        Column("Mean unused (minutes)", style.WHOLE),
    )
    rows = [
        (
            plan,
            each.or_day.date,
            each.or_day.room,
            each.or_day.block.name,
            len(each.cases),
            each.risk,
            *simulated,
        )
        for plan, found in reversed(list(replays.items()))
        for each, *simulated in zip(found.loading.used, found.risk, found.overtime, found.unused, strict=True)
    ]
    return table_page("Loading replay", "How often each list overruns, and by how much.", columns, rows)
