"""The charts, the grid and the list of a case-mix plan."""

from collections.abc import Mapping, Sequence

from xlmss.casemix.problem import OpenSession
from xlmss.casemix.result import ScoredPlan
from xlmss.model.calendar import WEEKDAYS, working_week
from xlmss.model.words import count
from xlmss.report import style
from xlmss.report.canvas import Canvas, Column
from xlmss.report.content import Page, Plot, Trace, table_page
from xlmss.report.style import Style

CURRENT, PROPOSED, SECOND = "Current", "Proposed", "Second case mix"
Plans = Mapping[str, ScoredPlan]  # by those names

_COLOURS = {CURRENT: style.CURRENT, PROPOSED: style.PROPOSED, SECOND: style.ORANGE}
_DAY_WIDTH = 19


def beds_plot(plans: Plans) -> Plot:
    first = plans[PROPOSED].problem.days[0]
    days = [(first + offset) % 7 for offset in range(7)]
    return _plot("Beds filled", "Beds", days, {name: each.score.beds for name, each in plans.items()})


def charts_page(plans: Plans) -> Page:
    def draw(canvas: Canvas) -> None:
        for column in range(len(plans) + 1):
            canvas.widen(column, 18)
        beds_plot(plans).draw(canvas)
        nurses = {name: each.score.nurses for name, each in plans.items()}
        if any(map(any, nurses.values())):
            _plot("Nurses at the day's busiest time", "Nurses", _open_days(plans), nurses).draw(canvas)

    return Page("Beds and nurses", "The beds and the theatre nurses that each day of the week needs.", draw)


def grid_page(plans: Plans) -> Page:
    fills = style.group_fills(group.name for each in plans.values() for group in each.problem.groups)

    def draw(canvas: Canvas) -> None:
        canvas.landscape = True
        for number, name in enumerate(sorted(plans, key=lambda name: name != PROPOSED)):
            if number:
                canvas.page_break()
            canvas.heading(name)
            _draw_grid(canvas, plans[name], _open_days(plans), fills)

    return Page("Case mix grid", "Which group has each room on each day, and for how many cases.", draw)


def plan_page(name: str, description: str, scored: ScoredPlan) -> Page:
    problem = scored.problem
    places = {session: number for number, session in enumerate(problem.sessions)}
    in_order = sorted(
        scored.plan, key=lambda e: (problem.days.index(e.session.period.day), places[e.session])
    )
    columns = [
        *map(Column, ("Group", "Day", "Room", "Session", "Cases")),
        Column("Minutes used", style.WHOLE),
        Column("Minutes open", style.WHOLE),
        Column("Nurses"),
    ]
    return table_page(name, description, columns, map(_row, in_order))


def _row(each: OpenSession) -> tuple[object, ...]:
    group, session = each.group, each.session
    place = (WEEKDAYS[session.period.day], session.room, session.number)
    return (
        group.name,
        *place,
        each.cases,
        each.cases * group.minutes_per_case,
        session.period.minutes,
        group.nurses,
    )


def _open_days(plans: Plans) -> tuple[int, ...]:
    return working_week({day for each in plans.values() for day in each.problem.days})


def _plot(title: str, unit: str, days: Sequence[int], series: Mapping[str, Sequence[float]]) -> Plot:
    traces = tuple(
        Trace(name, [values[day] for day in days], _COLOURS[name]) for name, values in series.items()
    )
    whole = all(value % 1 == 0 for values in series.values() for value in values)
    labels = [WEEKDAYS[day] for day in days]
    return Plot(title, "Day", unit, labels, traces, style.WHOLE if whole else style.ONE_DECIMAL)


def _draw_grid(canvas: Canvas, scored: ScoredPlan, days: Sequence[int], fills: Mapping[str, str]) -> None:
    rooms = list(dict.fromkeys(session.room for session in scored.problem.sessions))
    cells: dict[tuple[str, int, int], list[OpenSession]] = {
        (session.room, session.number, session.period.day): [] for session in scored.problem.sessions
    }
    for each in scored.plan:
        cells[each.session.room, each.session.number, each.session.period.day].append(each)
    lines = sorted({key[:2] for key in cells}, key=lambda line: (rooms.index(line[0]), line[1]))
    divided = len(lines) > len(rooms)

    def text(held: list[OpenSession] | None) -> str:
        if not held:
            return "Closed" if held is None else "Free"
        return "\n".join(f"{each.group.name}\n{count(each.cases, 'case')}" for each in held)

    def restyle(row: int, header: str, look: Style) -> Style:
        if header not in WEEKDAYS:
            return look.but(bold=True)
        held = cells.get((*lines[row], WEEKDAYS.index(header)))
        cell = look.but(align="center", indent=0, wrap=True, edges="tblr")
        if held:
            return cell.but(fill=fills[held[0].group.name])
        return cell.but(colour=style.GREY, fill=style.PALE_GREY if held is None else "")

    rows = [
        (f"{room}, session {n}" if divided else room, *(text(cells.get((room, n, day))) for day in days))
        for room, n in lines
    ]
    columns = [Column("Room"), *(Column(WEEKDAYS[day], width=_DAY_WIDTH) for day in days)]
    canvas.table(columns, rows, restyle=restyle)
