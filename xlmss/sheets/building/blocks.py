"""The master schedule, from the Blocks sheet."""

from collections.abc import Iterator, Mapping
from typing import Any

from xlmss.model.calendar import Weeks
from xlmss.model.errors import Problem
from xlmss.model.schedule import Block
from xlmss.sheets.parsing.text import quoted
from xlmss.sheets.table import Table


def block(row: Mapping[str, Any]) -> Block:
    return Block(
        name=row["Block"],
        surgeon=row["Surgeon"],
        hours=row["Hours"],
        day=row["Day"],
        room=row["Room"],
        weeks=Weeks(row["Weeks"]),
        locked=row["Locked"],
        start=row["Start"],
    )


def half_placed(blocks: Table) -> Iterator[Problem]:
    for index, row in blocks.sound("Day", "Room"):
        if (row["Day"] is None) != (row["Room"] is None):
            has, lacks = ("room", "Day") if row["Day"] is None else ("day", "Room")
            remedy = "Give both, or clear both for a block that is not placed yet."
            yield blocks.problem(index, lacks, f"The block has a {has} but no {lacks.lower()}.", remedy)
        elif row["Locked"] and row["Day"] is None:
            remedy = "Give it a Day and a Room, or clear Locked."
            yield blocks.problem(index, "Locked", "The block is locked, but has no place.", remedy)


def shared_names(blocks: Table) -> Iterator[Problem]:
    """Only a block's Odd row and its Even row share a name."""
    seen: dict[str, list[int]] = {}
    for index, row in blocks.sound("Block", "Weeks"):
        rows = seen.setdefault(row["Block"], [])
        rows.append(index)
        if len(rows) == 1:
            continue
        first, number = blocks.rows[rows[0]], blocks.row_number(rows[0])
        if len(rows) > 2 or {first["Weeks"], row["Weeks"]} != {Weeks.ODD, Weeks.EVEN}:
            remedy = "Rename one. Only an Odd row and an Even row may share a name."
            yield blocks.problem(
                index, "Block", f"Row {number} already has Block {quoted(row['Block'])}.", remedy
            )
            continue
        for column in ("Surgeon", "Hours"):
            if None not in (first[column], row[column]) and first[column] != row[column]:
                message = (
                    f"Block {quoted(row['Block'])} has {column} {quoted(first[column])} in row {number}."
                )
                yield blocks.problem(index, column, message, "Make the two rows agree, or rename one.")


def outside_cycle(blocks: Table, cycle_weeks: int) -> Iterator[Problem]:
    alternating = [index for index, row in blocks.sound("Weeks") if row["Weeks"] != Weeks.EVERY]
    if alternating and cycle_weeks == 1:
        message = "Odd and Even blocks need a two-week cycle."
        yield blocks.problem(
            alternating[0], "Weeks", message, "Set Cycle weeks to 2 on Settings, or clear Weeks."
        )
