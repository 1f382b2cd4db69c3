"""The search levels nurses by day, which takes two half days to be a morning and an afternoon."""

from collections import Counter
from dataclasses import replace

from xlmss.master.cost import moves, nurses_at_once
from xlmss.master.problem import MasterProblem
from xlmss.master.rules import breaches
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget


def staggered(problem: MasterProblem, blocks: Schedule, budget: Budget) -> Schedule:
    """A block that moves anyway, and has its room to itself, takes the end of the day that needs fewer."""
    if not problem.settings.nurse_weight:
        return blocks
    moved = {row for move in moves(problem, blocks) for row in move.after}
    sharing = Counter((row.room, row.day) for row in blocks)
    for index, row in enumerate(blocks):
        if row not in moved or row.room is None or row.day is None or sharing[row.room, row.day] > 1:
            continue
        opens, closes = problem.opening(row.room, row.day)
        if closes - row.minutes < opens + row.minutes or budget.spent:
            continue
        for start in (opens, closes - row.minutes):
            trial = (*blocks[:index], replace(row, start=start), *blocks[index + 1 :])
            fewer = sum(nurses_at_once(problem, trial)) < sum(nurses_at_once(problem, blocks))
            if fewer and not breaches(problem, trial):
                blocks = trial
    return blocks
