"""The papers' simulated annealing (the report's 7.4, with the set swaps of the case study's section 4)."""

import sys

from xlmss.master.papers import swaps
from xlmss.master.papers.board import Aim, Board
from xlmss.master.papers.task import Task
from xlmss.model.schedule import Schedule
from xlmss.solving.dice import new_dice

_SLICE = 20_000  # steps times slots between two looks at the clock


def anneal(task: Task, aim: Aim, steps: int | None) -> tuple[Schedule, int]:
    """The best schedule seen, and the steps taken. Without `steps` it runs until the time limit."""
    board, dice, budget = Board(task.problem, task.start, aim), new_dice(task.seed), task.budget
    packed, heat = (board.rules, board.wards, board.state), float(task.settings.start_temperature)
    best, lowest = board.state.slot.copy(), swaps.tally(*packed)
    done, last = 0, steps or sys.maxsize
    while done < last and not budget.spent:
        budget.monitor.report("Swapping blocks", max(done / last, budget.progress(0)))
        until = min(last, done + 1 + _SLICE // len(board.rules.open_hours))
        lowest, done = swaps.anneal(*packed, best, lowest, (done, until), heat, dice), until
    return board.schedule(best), done
