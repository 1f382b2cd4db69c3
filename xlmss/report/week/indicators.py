"""The paper's indicators beside those of the current booking."""

from collections.abc import Mapping

from xlmss.report import style
from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Page
from xlmss.week.cost import per_or_day
from xlmss.week.result import Week

# The attribute of Indicators or Score, its label, the paper's name and the number format.
_ROWS = (
    ("cases_planned", "Cases planned", "", style.WHOLE),
    ("pps", "Share of the list that is planned", "PPS", style.FINE_PERCENT),
    ("missed", "Due cases left out", "", style.WHOLE),
    ("or_days_open", "OR-days that open", "", style.WHOLE),
    ("oror", "Share of the OR-days that open", "OROR", style.FINE_PERCENT),
    ("uror", "Use of their regular hours", "UROR", style.FINE_PERCENT),
    ("overtime_minutes", "Overtime (minutes)", "OT", style.WHOLE),
    ("idle_minutes", "Empty time in their regular hours (minutes)", "IT", style.WHOLE),
    ("gap_minutes", "Gaps between cases, beyond turnover (minutes)", "", style.WHOLE),
    ("recovery_wait_minutes", "Waiting in a room for a recovery bed (minutes)", "", style.WHOLE),
    ("most_recovery_beds", "Most recovery beds in use at once", "", style.WHOLE),
    ("f", "Cost of how late the theatre and recovery close", "f", style.ONE_DECIMAL),
    ("f_prime", "Cost of how long each room and recovery stay open", "f′", style.ONE_DECIMAL),
    ("unused", "Minutes paid for without surgery", "", style.WHOLE),
    ("overtime", "Overtime, with the slack after closing time (minutes)", "", style.WHOLE),
    ("waiting", "Minutes of cases not yet due that stay on the list", "", style.WHOLE),
    ("cost", "Cost: the last three, at 1, Overtime cost and Waiting cost", "", style.ONE_DECIMAL),
)
_PER_OR_DAY = (
    ("IT", "Empty minutes", style.ONE_DECIMAL),
    ("UROR", "Use of the regular hours", style.FINE_PERCENT),
    ("OT", "Overtime minutes", style.ONE_DECIMAL),
)


def indicators(sides: Mapping[str, Week]) -> Page:
    values = {name: vars(week.indicators) | vars(week.score) for name, week in sides.items()}
    columns = [Column("Indicator"), Column("Short name"), *(Column(name, style.WHOLE, 13) for name in values)]
    rows = [(label, short, *(side[key] for side in values.values())) for key, label, short, _ in _ROWS]
    formats = [number for *_, number in _ROWS]
    spreads = [per_or_day(week) for week in sides.values()]
    for short, label, number in _PER_OR_DAY:
        for at, figure in enumerate(("mean", "SD", "maximum")):
            rows.append(
                (f"{label} of an open OR-day: {figure}", short, *(each[short][at] for each in spreads))
            )
            formats.append(number)

    def draw(canvas: Canvas) -> None:
        canvas.table(columns, rows, restyle=lambda row, _, look: look.but(number=formats[row]))
        if len(sides) > 1:
            canvas.paragraph(
                "Current is the booking as it would run: a case starts late if its room or its surgeon is "
                "not free. It is not held to the other rules.",
                style.QUIET,
            )

    return Page("Indicators", "The weekly-planning paper's measures, and the parts of the cost.", draw)
