"""Master-schedule methods side by side."""

from typing import Any

from xlmss.master.comparison import Comparison, Run
from xlmss.master.cost import Score
from xlmss.master.rules import breaches
from xlmss.model.calendar import WEEKDAYS
from xlmss.model.settings.master_methods import METHODS
from xlmss.model.words import count, listing
from xlmss.report import style
from xlmss.report.canvas import Column
from xlmss.report.content import Fact, Page, Plot, Report, Trace, table_page

_CURRENT = "Current"


def comparison_report(found: Comparison) -> Report:
    shown = {_CURRENT: found.current} if found.current else {}
    shown |= {method: found.scores[method] for method in found.best[:1]}
    return Report(
        title="Methods compared",
        headline=_headline(found),
        fact_headers=tuple(shown),
        facts=_facts(found, list(shown.values())) if shown else (),
        advice=(
            "The cost is the expected shortage plus the weights for extra rooms and for odd and even blocks. "
            "To see a method's schedule in full and adopt it, choose it as Schedule method on Settings and "
            "run Optimise (optimize --method).",
        ),
        warnings=_warnings(found),
        plot=_plot(found),
        pages=(_comparison_page(found), _schedules_page(found)),
        notes=(
            "Every schedule is scored by the same exact evaluation, whatever its method minimised.",
            *dict.fromkeys(note for run in found.runs for note in run.proposal.notes),
        ),
        figures={
            "comparison": {
                "current": found.current and _figures(found, found.current),
                "methods": [_run_figures(found, run) for run in found.runs],
                "best": found.best,
            }
        },
    )


def _headline(found: Comparison) -> str:
    if not found.best:
        refused = all(run.refused for run in found.runs)
        return f"No method found a schedule. {'Use the default method' if refused else 'Raise Time limit'}."
    tried = sum(not run.refused for run in found.runs)
    best, methods = found.scores[found.best[0]], count(tried, "method")
    wins = "gives the lowest cost, with" if len(found.best) == 1 else "tie for the lowest cost. The first has"
    now = f", against {found.weekly_shortage(found.current):,.2f} now" if found.current else ""
    shortage = f"an expected shortage of {found.weekly_shortage(best):,.2f} bed-days a week{now}"
    if tried == 1:
        return f"The method {found.best[0]} gives {shortage}."
    return f"Of {methods}, {listing(found.best, most=4)} {wins} {shortage}."


def _facts(found: Comparison, schedules: list[Score]) -> tuple[Fact, ...]:
    shortages = tuple(map(found.weekly_shortage, schedules))
    odd_even = tuple(each.odd_even_blocks for each in schedules)
    return (
        Fact("Expected shortage, bed-days a week", shortages, style.TWO_DECIMALS),
        Fact("Extra rooms, beyond one for each group", tuple(each.extra_rooms for each in schedules)),
        *[Fact("Blocks in odd or even weeks only", odd_even)] * any(odd_even),
        Fact("Blocks moved", tuple(None if each is found.current else len(each.moves) for each in schedules)),
        Fact("Cost", tuple(each.cost for each in schedules), style.TWO_DECIMALS),
    )


def _warnings(found: Comparison) -> tuple[str, ...]:
    lines, problem = [], found.problem
    if stand_ins := [ward.name for ward in problem.hospital.wards.values() if ward.stand_in]:
        lines.append(f"The beds of {listing(stand_ins)} are stand-ins, so these figures are provisional.")
    if found.current and (broken := breaches(problem, problem.current)):
        lines.append(f"The current schedule breaks a rule, which no method may. {broken[0].message}")
    if refused := [run.method for run in found.runs if run.refused]:
        lines.append(
            f"The papers' methods plan one or two weeks, so {listing(refused)} could not take this cycle."
        )
    if found.not_run:
        lines.append(f"The comparison was stopped before {listing(found.not_run)} could run.")
    return tuple(lines)


def _plot(found: Comparison) -> Plot:
    names, shortages = list(found.scores), [found.weekly_shortage(each) for each in found.scores.values()]
    traces = [Trace("Proposed", shortages)]
    if found.current:
        traces.append(
            Trace(_CURRENT, [found.weekly_shortage(found.current)] * len(names), style.GREY, "limit")
        )
    title = "Expected shortage by method"
    return Plot(title, "Method", "Bed-days a week", names, tuple(traces), style.TWO_DECIMALS)


def _status(run: Run) -> str:
    return "cannot take this cycle" if run.refused else str(run.proposal.outcome)


def _comparison_page(found: Comparison) -> Page:
    def cells(schedule: Score | None) -> tuple[object, ...]:
        if not schedule:
            return (None,) * 5
        moves = None if schedule is found.current else len(schedule.moves)
        shortage = found.weekly_shortage(schedule)
        return shortage, schedule.extra_rooms, schedule.odd_even_blocks, moves, schedule.cost

    rows = [(_CURRENT, "The schedule on Blocks", *cells(found.current), None, None)] if found.current else []
    table = [
        *rows,
        *(
            (run.method, METHODS[run.method], *cells(run.score), run.seconds, _status(run))
            for run in found.runs
        ),
    ]
    columns = (
        Column("Method"),
        Column("What it does"),
        Column("Expected shortage a week", style.TWO_DECIMALS),
        *(Column(header, style.WHOLE) for header in ("Extra rooms", "Odd-even blocks", "Moves")),
        Column("Cost", style.TWO_DECIMALS),
        Column("Seconds", style.ONE_DECIMAL),
        Column("Status on its own measure"),
    )
    best = found.best
    return table_page(
        "Comparison",
        "Each method's result, with the lowest cost in bold. The papers' methods each minimise a measure of "
        "their own, so a status says nothing about how they rank.",
        columns,
        table,
        restyle=lambda row, _, look: (
            look.but(bold=True, fill=style.PALE_GREEN) if table[row][0] in best else look
        ),
    )


def _schedules_page(found: Comparison) -> Page:
    rows = []
    for method, schedule in found.scores.items():
        moved = {move.after[0].name for move in schedule.moves}
        for row in schedule.blocks:
            day = None if row.day is None else WEEKDAYS[row.day]
            rows.append(
                (method, row.name, row.surgeon, row.hours, day, row.room, row.weeks, row.name in moved)
            )
    columns = [
        Column(name) for name in ("Method", "Block", "Surgeon", "Hours", "Day", "Room", "Weeks", "Moved")
    ]
    return table_page("Compared schedules", "Where each method puts each block.", columns, rows)


def _run_figures(found: Comparison, run: Run) -> dict[str, Any]:
    outcome = run.proposal.outcome
    own = {"method": run.method, "status": outcome.status, "gap": outcome.gap, "seconds": run.seconds}
    return own | (_figures(found, run.score) if run.score else {})


def _figures(found: Comparison, schedule: Score) -> dict[str, Any]:
    return {
        "cost": schedule.cost,
        "expected_shortage": schedule.shortage,
        "expected_shortage_per_week": found.weekly_shortage(schedule),
        "extra_rooms": schedule.extra_rooms,
        "odd_even_blocks": schedule.odd_even_blocks,
        "moves": len(schedule.moves),
    }
