"""The case study's improvement step (section 4): the most improving swap, a limited number of times.

As in the paper, a swap changes one week of the cycle, and only the limit on swaps holds back odd and even
blocks. The normal approximation shortlists the swaps, and the exact figures choose among them.
"""

import math
from dataclasses import replace
from typing import cast

import numpy as np

from xlmss.master.papers import swaps
from xlmss.master.papers.board import Aim, Board
from xlmss.master.papers.task import Task
from xlmss.master.problem import MasterProblem, Proposal
from xlmss.model.schedule import Schedule
from xlmss.model.words import count
from xlmss.occupancy.ward import occupancy
from xlmss.solving.arrays import Wholes
from xlmss.solving.dice import Dice, new_dice
from xlmss.solving.outcome import Outcome, Status

_SHORTLIST = 8
_TIE_BREAK = 1e-6  # of the penalties, so that they only choose between swaps that are equal for the wards


def improved(task: Task, proposal: Proposal) -> Proposal:
    """`task.start` is the proposal's schedule."""
    blocks, made = _swap(task)
    aim = task.settings.improvement_objective
    if not made:
        return replace(proposal, notes=(*proposal.notes, f"The improvement step made no swap for {aim}."))
    note = (
        f"The improvement step then made {count(made, 'swap')} for {aim}, "
        "without regard to extra rooms or to odd and even blocks."
    )
    return Proposal(blocks, Outcome(Status.FEASIBLE), (*proposal.notes, note))


def _swap(task: Task) -> tuple[Schedule, int]:
    """The improved start, and the number of swaps that it took."""
    aim, most = cast(Aim, task.settings.improvement_objective), task.settings.improvement_swaps
    if task.budget.spent:
        return task.start, 0
    board, dice = Board(task.problem, task.start, aim, _TIE_BREAK), new_dice(task.seed)
    blocks, value = task.start, measure(task.problem, task.start, aim)
    for made in range(most):
        task.budget.monitor.report("Looking for the best swap", made / most)
        trials, values = [], []
        for slots in _shortlist(task, board, dice):
            trials.append((slots, board.schedule(slots)))
            values.append(measure(task.problem, trials[-1][1], aim))
            if task.budget.spent:
                break
        if min(values, default=math.inf) > value - swaps.NO_CHANGE:
            return blocks, made
        value = min(values)
        board.state.slot[:], blocks = trials[values.index(value)]
    return blocks, most


def measure(problem: MasterProblem, blocks: Schedule, aim: Aim) -> float:
    """Exact, and weighted by ward."""
    value = 0.0
    for ward, days in occupancy(problem.hospital, blocks, problem.cycle).items():
        if aim == "levelling":
            own = len(days) * float(np.var([day.mean - day.beds for day in days]))
        else:
            own = math.fsum(day.risk if aim == "risk" else day.expected_shortage for day in days)
        value += problem.hospital.wards[ward].weight * own
    return value


def _shortlist(task: Task, board: Board, dice: Dice) -> list[Wholes]:
    """The slots after each of the most promising swaps."""
    packed, found = (board.rules, board.wards, board.state), {}
    swaps.tally(*packed)
    for turn in range(len(board.state.slot)):
        if task.budget.spent:
            break
        change, size = swaps.find_swap(*packed, turn, False, -math.inf, dice)
        if size:
            slots, rows = board.state.slot.copy(), board.state.chosen[:size]
            slots[rows[:, 0]] = rows[:, 2]
            found[round(change, 9)] = slots  # each swap is found from both of its ends
    return [found[change] for change in sorted(found)[:_SHORTLIST]]
