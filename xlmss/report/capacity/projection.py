"""The queues over the coming weeks, as charts and as a table."""

from dataclasses import replace

from xlmss.capacity.problem import WEEKS_SHOWN
from xlmss.capacity.projection import RANGE, spread
from xlmss.capacity.result import Outlook, Standing
from xlmss.report import style
from xlmss.report.canvas import ROW_PIXELS, Canvas, Column
from xlmss.report.chart import Chart, Series, axis_top
from xlmss.report.content import Page, Trace, table_page
from xlmss.solving.arrays import Floats

WEEKS = range(0, WEEKS_SHOWN + 1, 2)  # that a chart shows
_CHARTS_A_PAGE, _CHART_ROWS, _CHART_WIDTH = 4, 14, 430
_MOST_CHARTS, _MOST_TABLED = 60, 500  # queues


def traces(current: Floats, proposed: Floats | None) -> tuple[Trace, ...]:
    """Each argument has a row for each week, and a column for each future."""
    low, high = spread(current[WEEKS])
    found = [
        Trace("Low", low.tolist(), shape="floor"),
        Trace(f"{RANGE:.0%} range (width)", (high - low).tolist(), style.GREY, "band"),
        Trace("Today's blocks", current[WEEKS].mean(axis=1).tolist(), style.GREY, "limit"),
    ]
    if proposed is not None:
        found.append(Trace("Proposed", proposed[WEEKS].mean(axis=1).tolist(), shape="line"))
    return tuple(found)


def week_title(found: Outlook) -> str:
    first = found.problem.first_day
    return f"Weeks from {first.day} {first:%b %Y}"


def charts_page(found: Outlook) -> Page:
    standings = [each for each in _everyone(found) if any(queue.has_patients for queue in each.queues)]
    standings = sorted(standings, key=lambda each: -each.current.days_late)[:_MOST_CHARTS]

    def both(each: Standing) -> dict[str, tuple[Trace, ...]]:
        now, then = each.current.projection, each.proposed.projection if found.proposal.handovers else None
        return {
            "waiting": traces(now.waiting, then.waiting if then else None),
            "past their deadline": traces(now.late, then.late if then else None),
        }

    def draw(canvas: Canvas) -> None:
        canvas.landscape, top = False, canvas.row
        for column, width in enumerate((34, 20, 8)):
            canvas.widen(column, width)
        for number in range(1, len(standings) + 1):
            canvas.skip(_CHART_ROWS)
            if number % _CHARTS_A_PAGE == 0 or number == len(standings):
                canvas.page_break()
        canvas.end_printing()
        drawn = [(each.name, what, own) for each in standings for what, own in both(each).items()]
        rows = [
            (name, what, week, *(trace.values[at] for trace in own))
            for name, what, own in drawn
            for at, week in enumerate(WEEKS)
        ]
        columns = [Column("Whose", width=34), Column("Patients", width=20), Column("Week", width=8)]
        table = canvas.table([*columns, *(Column(t.name, style.ONE_DECIMAL) for t in drawn[0][2])], rows)
        for number, (name, what, own) in enumerate(drawn):
            part = (number * len(WEEKS), (number + 1) * len(WEEKS))
            series = tuple(Series(t.name, table.cells(t.name, *part), t.colour, t.shape) for t in own)
            highest = max(
                max(low + width, *means) for low, width, *means in zip(*(t.values for t in own), strict=True)
            )
            labels = (f"{name}: {what}", week_title(found), "Patients")
            chart = Chart(*labels, table.cells("Week", *part), series, y_max=axis_top(max(highest, 4)))
            chart = replace(chart, width=_CHART_WIDTH, height=ROW_PIXELS * _CHART_ROWS - 10)
            canvas.chart(chart, at=(top + _CHART_ROWS * (number // 2), 3 * (number % 2)))

    description = f"Each queue over {WEEKS_SHOWN} weeks, the worst first. The band is for today's blocks."
    return Page("Queue charts", description, draw)


def table(found: Outlook) -> Page:
    columns = [Column("Whose"), Column("Schedule"), Column("Week", style.WHOLE)]
    for what in ("Waiting", "Past deadline"):
        columns += [
            Column(what, style.ONE_DECIMAL),
            *(Column(f"{what}, {end}", style.WHOLE) for end in ("low", "high")),
        ]
    rows, everyone = [], _everyone(found)
    worst = set(map(id, sorted(everyone, key=lambda each: -each.current.days_late)[:_MOST_TABLED]))
    for each in (each for each in everyone if id(each) in worst):
        changes = each.proposed.delivered != each.current.delivered
        for schedule, share in {
            "Current": each.current,
            **({"Proposed": each.proposed} if changes else {}),
        }.items():
            futures = share.projection.waiting, share.projection.late
            figures = [column.tolist() for own in futures for column in (own.mean(axis=1), *spread(own))]
            rows += [(each.name, schedule, week, *row) for week, row in enumerate(zip(*figures, strict=True))]
    description = "Patients at the end of each week. Low and high are the 5th and 95th percentile."
    if len(everyone) > _MOST_TABLED:
        description += f" Only the {_MOST_TABLED} worst queues are listed."
    return table_page("Queue projection", description, columns, rows)


def _everyone(found: Outlook) -> list[Standing]:
    return [found.whole, *(each for each in found.groups if len(each.queues) > 1), *found.surgeons.values()]
