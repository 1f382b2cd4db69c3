"""The use of the blocks, with each figure defined on its sheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlmss.history.block_use import LONGEST_TURNOVER, Use
from xlmss.history.review import UseCheck
from xlmss.report import style
from xlmss.report.canvas import Canvas, Column
from xlmss.report.cells import time_of_day
from xlmss.report.content import Page
from xlmss.report.history.block_and_ward_pages import day_of


@dataclass(frozen=True)
class Measure:
    key: str  # in --json
    name: str
    number: str
    of: Callable[[Use], float | None]
    definition: str  # {grace} is the setting


MEASURES = (
    Measure(
        "blocks_scheduled",
        "Lists scheduled",
        style.WHOLE,
        lambda use: use.held,
        "how often it came round in an open week.",
    ),
    Measure(
        "blocks_used",
        "Lists used",
        style.WHOLE,
        lambda use: use.used,
        "those with an elective case. Only these count in the figures below. A list is the surgeon's cases "
        "in one room: the elective ones, and urgent ones that began in block time.",
    ),
    Measure(
        "utilisation",
        "Utilisation",
        style.PERCENT,
        lambda use: use.utilisation,
        "minutes with a patient in the room, over the minutes of the block. It is uncapped: time before "
        "and after the block counts too, so it can pass 100%.",
    ),
    Measure(
        "capped_utilisation",
        "Capped utilisation",
        style.PERCENT,
        lambda use: use.capped_utilisation,
        "the same, counting only the minutes between the block's start and end.",
    ),
    Measure(
        "late_first_starts",
        "Late first starts",
        style.PERCENT,
        lambda use: use.late_share,
        "lists whose first patient came in more than {grace} minutes after the booked start, or without one "
        "after the start of the block.",
    ),
    Measure(
        "minutes_late",
        "Delay (minutes)",
        style.WHOLE,
        lambda use: use.mean_delay,
        "the mean delay of those lists.",
    ),
    Measure(
        "turnover_minutes",
        "Turnover (minutes)",
        style.WHOLE,
        lambda use: use.turnover,
        f"the mean time from one patient out to the next one in. A gap over {LONGEST_TURNOVER} minutes is "
        "idle time.",
    ),
    Measure(
        "overruns",
        "Overruns",
        style.PERCENT,
        lambda use: use.overrun_share,
        "lists whose last patient left more than {grace} minutes after the end of the block.",
    ),
    Measure(
        "minutes_over",
        "Overrun (minutes)",
        style.WHOLE,
        lambda use: use.mean_overrun,
        "the mean overrun of those lists.",
    ),
)


def measured(found: UseCheck) -> list[Measure]:
    """Those that the log has the columns for."""
    total = found.total
    return [measure for measure in MEASURES if measure.of(total) is not None]


def use_pages(found: UseCheck, grace: float) -> list[Page]:
    measures = measured(found)

    def page(
        name: str, description: str, first: list[Column], rows: Sequence[tuple[Sequence[object], Use]]
    ) -> Page:
        def draw(canvas: Canvas) -> None:
            canvas.landscape = len(first) > 1
            canvas.table(
                [*first, *(Column(measure.name, measure.number) for measure in measures)],
                ([*who, *(measure.of(use) for measure in measures)] for who, use in rows),
                main=True,
            )
            canvas.heading("Definitions")
            for measure in measures:
                canvas.paragraph(f"{measure.name}: {measure.definition.format(grace=f'{grace:g}')}")

        return Page(name, description, draw)

    block_columns = [
        *map(Column, ("Block", "Surgeon", "Day", "Room")),
        Column("Start", style.CLOCK),
        Column("Hours", "0.00"),
    ]
    blocks = [
        (
            (
                b.name,
                b.surgeon,
                day_of(b),
                b.room,
                time_of_day(b.start),
                b.hours,
            ),
            use,
        )
        for b, use in found.blocks
    ]
    surgeons = [((name,), use) for name, use in found.surgeons.items()]
    return [
        page("Use by surgeon", "How each surgeon's blocks were used.", [Column("Surgeon")], surgeons),
        page("Use by block", "How each block was used.", block_columns, blocks),
    ]
