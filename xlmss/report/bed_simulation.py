"""Predicted beside simulated beds."""

import dataclasses
from collections.abc import Iterator, Mapping

from xlmss.model.calendar import Cycle
from xlmss.model.words import count, listing
from xlmss.occupancy.agreement import Agreement, Pairs
from xlmss.occupancy.simulation import CYCLES
from xlmss.report import style
from xlmss.report.analysts import FOR_ANALYSTS
from xlmss.report.canvas import Column
from xlmss.report.content import Fact, Page, Plot, Report, Trace, table_page
from xlmss.report.digest import Digest

Agreements = Mapping[str, Agreement]  # by Current or Proposed

_BORNE_OUT = "The simulation bears out the predicted shortage of beds."
_DOUBTED = "Simulated and predicted beds differ by more than chance explains."
_WHOLE_WEEK = "Week"
_MOST_WARDS_CHARTED = 15
_MEASURES = {
    "mean": style.TWO_DECIMALS,
    "variance": style.TWO_DECIMALS,
    "risk": style.FINE_PERCENT,
    "shortage": style.TWO_DECIMALS,
}


def bed_simulation_report(agreements: Agreements, cycle: Cycle, asked: int, unplaced: int) -> Report:
    replications = next(iter(agreements.values())).replications
    weeks = replications * CYCLES * cycle.weeks
    share = sum(each.share_within for each in agreements.values()) / len(agreements)
    doubtful = any(each.doubtful_wards for each in agreements.values())
    verdict = "In the simulation, " if doubtful else "The simulation bears out the prediction: "
    return Report(
        title="Bed simulation",
        headline=_headline(agreements, weeks),
        fact_headers=("Predicted", "Simulated", "Margin (±)"),
        facts=tuple(_facts(agreements)),
        advice=(
            f"{verdict}{share:.0%} of the daily figures lie within its margin. "
            "Chance alone puts some outside.",
            "Both rest on Patients per block and LOS. Review forecast holds those against the case log.",
        ),
        warnings=tuple(_warnings(agreements, unplaced)),
        plot=_plot(agreements),
        pages=(_page(agreements, cycle),),
        digest=Digest(FOR_ANALYSTS, line=_DOUBTED if doubtful else _BORNE_OUT),
        notes=(
            "A margin says how far chance may have put a simulated figure out, 19 times in 20.",
            "Nobody is turned away: a patient without a bed counts as a shortage, and stays as long.",
        ),
        for_analysts=(
            f"{count(replications, 'replication')}{f' (of {asked:,} asked for)' * (asked > replications)} of "
            f"{CYCLES} cycles, each after a warm-up as long as the longest stay. Every block draws its "
            "patients, and every patient a stay. Emergency beds are drawn afresh each day.",
            "A margin is half a 95% confidence interval. It comes from the spread between replications, so "
            "it allows for long stays making one week like the next.",
            *(_variance(name, each) for name, each in agreements.items()),
        ),
        figures={
            "bed_simulation": {
                "replications": replications,
                "weeks": weeks,
                **{name.lower(): _figures(each) for name, each in agreements.items()},
            }
        },
    )


def _headline(agreements: Agreements, weeks: int) -> str:
    (name, first), *others = ((name.lower(), each.overall.shortage) for name, each in agreements.items())
    text = (
        f"Over {weeks:,} simulated weeks, the {name} schedule is {first.simulated:,.1f} bed-days a week "
        f"short (predicted: {first.predicted:,.1f})"
    )
    for name, pair in others:
        text += f", and the {name} one {pair.simulated:,.1f} (predicted: {pair.predicted:,.1f})"
    return f"{text}."


def _facts(agreements: Agreements) -> Iterator[Fact]:
    for name, each in agreements.items():
        for label, pair in (
            ("shortage (bed-days a week)", each.overall.shortage),
            ("beds filled on an average day", each.overall.mean),
        ):
            yield Fact(f"{name}: {label}", dataclasses.astuple(pair), style.TWO_DECIMALS)


def _variance(name: str, agreement: Agreement) -> str:
    pair = agreement.overall.variance
    return (
        f"{name}: the daily variance of all wards is predicted at {pair.predicted:,.2f}, and simulated at "
        f"{pair.simulated:,.2f} ± {pair.margin:,.2f}."
    )


def _warnings(agreements: Agreements, unplaced: int) -> Iterator[str]:
    if unplaced:
        yield f"The current schedule leaves out {count(unplaced, 'block')} without a day and a room."
    for name, each in agreements.items():
        if wards := each.doubtful_wards:
            yield (
                f"For the {name.lower()} schedule, prediction and simulation differ by more than chance "
                f"explains on {listing(wards)}. Try more Replications before you rely on either."
            )


def _plot(agreements: Agreements) -> Plot:
    name, last = list(agreements.items())[-1]
    worst = sorted(last.wards, key=lambda ward: -last.wards[ward].shortage.predicted)[:_MOST_WARDS_CHARTED]
    pairs = [last.wards[ward].shortage for ward in worst]
    margins = [pair.margin for pair in pairs]
    traces = (
        Trace("Predicted", [pair.predicted for pair in pairs], style.TEAL),
        Trace("Simulated", [p.simulated for p in pairs], style.ORANGE, errors=margins, errors_name="margin"),
    )
    title = f"Shortage under the {name.lower()} schedule"
    return Plot(title, "Ward", "Bed-days a week", worst, traces, style.TWO_DECIMALS)


def _page(agreements: Agreements, cycle: Cycle) -> Page:
    columns = [Column("Schedule"), Column("Ward"), Column("Day")]
    for measure, number in _MEASURES.items():
        headers = (f"Predicted {measure}", f"Simulated {measure}", f"{measure.capitalize()} margin")
        columns += [Column(header, number) for header in headers]
    rows = []
    for name, each in agreements.items():
        for ward, days in each.days.items():
            rows += [(name, ward, cycle.label(day), *_cells(pairs)) for day, pairs in enumerate(days)]
            rows.append((name, ward, _WHOLE_WEEK, *_cells(each.wards[ward])))
    return table_page(
        "Bed simulation",
        "Beds filled, predicted beside simulated. A Week row averages its days, but adds up their shortage.",
        columns,
        rows,
        restyle=lambda row, _, look: (
            look.but(bold=True, fill=style.PALE_GREY) if rows[row][2] == _WHOLE_WEEK else look
        ),
    )


def _cells(pairs: Pairs) -> list[float]:
    return [value for pair in dataclasses.astuple(pairs) for value in pair]


def _figures(agreement: Agreement) -> dict[str, object]:
    return {
        **dataclasses.asdict(agreement.overall),
        "share_within_margin": agreement.share_within,
        "wards": {name: dataclasses.asdict(pairs) for name, pairs in agreement.wards.items()},
    }
