"""How the forecast by date would have fared, as a part of a review."""

from dataclasses import asdict, replace

from xlmss.forecast.census import RANGE
from xlmss.history.backtest import DAYS_TESTED, Backtest
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Fact, Page, Plot, Report, Trace
from xlmss.report.history.forecast_pages import FORECAST_ERROR


def with_backtest(report: Report, found: Backtest | None) -> Report:
    if found is None:
        return replace(report, figures={"review": {**report.figures["review"], "forecast_by_date": None}})
    ours, plain = found.accuracy(found.by_date), found.accuracy(found.weekday_average)
    verdict = (
        f"Forecast beds also knows who is in and who is booked. Over the next {DAYS_TESTED} days it would "
        f"have missed by {ours.error:.1f} beds, against {plain.error:.1f} for a weekday average, and its "
        f"range held on {ours.coverage:.0%} of the days."
    )
    figures = {
        "nights": len(found.nights),
        **asdict(ours),
        "weekday_average": asdict(plain),
        "error_by_days_ahead": [found.accuracy(found.by_date, ahead=n).error for n in range(DAYS_TESTED)],
    }
    return replace(
        report,
        advice=(verdict, *report.advice),
        facts=(
            Fact("Error of Forecast beds (beds)", (ours.error,), style.TWO_DECIMALS),
            *report.facts,
        ),
        pages=tuple(_added_to(page, found) if page.name == FORECAST_ERROR else page for page in report.pages),
        figures={"review": {**report.figures["review"], "forecast_by_date": figures}},
    )


def _added_to(page: Page, found: Backtest) -> Page:
    def ward_row(number: int) -> tuple[object, ...]:
        ours, plain = (found.accuracy(each, number) for each in (found.by_date, found.weekday_average))
        observed = float(found.observed[:, number].mean())
        return found.wards[number], observed, ours.error, plain.error, ours.bias, ours.coverage

    def draw(canvas: Canvas) -> None:
        canvas.landscape = False
        canvas.heading("From the schedule alone, as in Evaluate")
        page.draw(canvas)
        canvas.skip()
        canvas.page_break()
        canvas.heading("From who is in and who is booked, as in Forecast beds")
        canvas.paragraph(
            f"It was made on {count(len(found.nights), 'night')} from {found.nights[0]} to "
            f"{found.nights[-1]}, each time from what the log knew by then. The planned patients who really "
            "came stand for the bookings, so late cancellations and additions would make it somewhat "
            f"worse. The weekday average is that of the year before each night. About {RANGE:.0%} of the "
            "days should be in range."
        )
        canvas.skip()
        columns = [Column("Ward", width=22), Column("Observed mean", style.ONE_DECIMAL, width=16)]
        columns += [
            Column(name, style.TWO_DECIMALS, width=16) for name in ("Error", "Error of weekday average")
        ]
        columns += [Column("Bias", "+0.0;-0.0;0.0", width=12), Column("Days in range", style.PERCENT)]
        canvas.table(columns, map(ward_row, range(len(found.wards))))
        traces = tuple(
            Trace(name, [found.accuracy(each, ahead=n).error for n in range(DAYS_TESTED)], colour, "line")
            for name, each, colour in (
                ("Forecast", found.by_date, style.PROPOSED),
                ("Weekday average", found.weekday_average, style.CURRENT),
            )
        )
        days = [str(n + 1) for n in range(DAYS_TESTED)]
        plot = Plot("Mean error on a ward", "Days ahead", "Beds", days, traces, style.TWO_DECIMALS)
        canvas.keep_together(plot.height)
        plot.draw(canvas)

    return replace(page, draw=draw)
