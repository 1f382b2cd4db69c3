"""The search levels nurses by day, which takes two half days to be a morning and an afternoon."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import islice

from xlmss.master.cost import moves, nurses_at_once
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches
from xlmss.model.schedule import Block, Schedule
from xlmss.solving.budget import Budget

_MOST_TRIED = 20  # each trial goes through the whole schedule


def staggered(problem: MasterProblem, blocks: Schedule, budget: Budget) -> Schedule:
    """A block that moves anyway, and has its room to itself, takes the end of the day that needs fewer."""
    if not problem.settings.nurse_weight:
        return blocks
    return _turned(problem, blocks, {row for move in moves(problem, blocks) for row in move.after}, budget)


def still_to_stagger(problem: MasterProblem, blocks: Schedule) -> tuple[list[str], float]:
    """The half days whose other half would lower the nurses' peak, and that peak.

    They are the manager's to change, since a new time upsets a surgeon and is not counted as a move.
    """
    peaks, cycle = nurses_at_once(problem, blocks), problem.cycle
    busiest = (
        row
        for row in _loose(problem, blocks).values()
        if any(peaks[day] == max(peaks) for day in row.cycle_days(cycle))
    )
    better = _turned(problem, blocks, set(islice(busiest, _MOST_TRIED)), Budget())
    peak = max(nurses_at_once(problem, better))
    names = dict.fromkeys(old.name for old, new in zip(blocks, better, strict=True) if old != new)
    return list(names) if peak < max(peaks) else [], peak


def _loose(problem: MasterProblem, blocks: Schedule) -> dict[int, Block]:
    """By index, the rows that have their room to themselves, and could be at either end of its day."""
    sharing = Counter((row.room, row.day) for row in blocks)
    loose = {}
    for index, row in enumerate(blocks):
        if row.room is not None and row.day is not None and sharing[row.room, row.day] == 1:
            opens, closes = problem.opening(row.room, row.day)
            if closes - opens >= 2 * row.minutes:
                loose[index] = row
    return loose


def _turned(problem: MasterProblem, blocks: Schedule, rows: Collection[Block], budget: Budget) -> Schedule:
    for index, row in _loose(problem, blocks).items():
        if row not in rows or budget.spent:
            continue
        opens, closes = problem.opening(row.room or "", row.day or 0)
        for start in (opens, closes - row.minutes):
            trial = (*blocks[:index], replace(row, start=start), *blocks[index + 1 :])
            fewer = sum(nurses_at_once(problem, trial)) < sum(nurses_at_once(problem, blocks))
            if fewer and not breaches(problem, trial):
                blocks = trial
    return blocks
