"""A rough stand-in for the diary, where days of hundreds of lists would take it far past a time limit."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.budget import Budget
from xlmss.theatre.eligibility import Mask
from xlmss.theatre.records import NOWHERE, Records
from xlmss.theatre.timing.board import Board
from xlmss.theatre.timing.kernels import price_all

_SECONDS_A_STEP = 1e-9
_QUICK = 1.0  # seconds, which are always worth taking
_REORDERINGS = 6  # of a list, before it loses a case


def is_too_slow(board: Board, days: Mask, budget: Budget) -> bool:
    """For each case the diary times its whole day, and for each step of that it looks at every list."""
    cases = np.bincount(board.lists["day"], board.rows["length"][board.lists["row"]], len(days))
    seconds = _SECONDS_A_STEP * len(board.runs) * float((cases[days] ** 2).sum())
    return seconds > _QUICK and (budget.monitor.stopped or budget.lacks(seconds))


def trim(board: Board) -> bool:
    """Each list that waits make too long tries other orders, and then the last in turn give way.

    False if that does not mend every rule, or a booked case lacks a place.
    """
    cases, tries = board.cases, np.zeros(len(board.lists), int)
    placed = cases["on"] != NOWHERE
    homeless = ~placed & (cases["booked"] != 0) & (cases["highest"] != NOWHERE)
    if homeless.any() or not board.allowed[cases["rule"][placed], cases["on"][placed]].all():
        return False
    while board.search["breach"][0]:
        leaving, reordered = set[int](), False
        takers = [_bed_takers(board, day) for day in range(len(board.days))]
        crowded: Counter[int] = Counter()  # by day, the lists of due cases that wait for recovery beds
        for number in _too_long(board):
            order, day = _order(board, number), board.lists["day"][number]
            unbooked = order[cases["booked"][order] == 0]
            free = np.flatnonzero((cases["booked"][order] == 0) & (cases["order"][order] == 0))
            tries[number] += 1
            if tries[number] <= _REORDERINGS and len(free):
                order[free], reordered = np.roll(order[free], 1), True
            elif not cases["optional"][order].any() and len(takers[day]) and _is_blocked(cases[order]):
                crowded[day] += 1
            else:
                leaving.update(_last_in_turn(board, unbooked, 1))
        for day, lists in crowded.items():
            leaving.update(_last_in_turn(board, takers[day], lists))
        if not (leaving or reordered):
            return False
        for number in set(cases["on"][list(leaving)].tolist()):
            order = _order(board, number)
            staying = [case for case in order.tolist() if case not in leaving]
            order[: len(staying)] = staying
            board.rows["length"][board.lists["row"][number]] = len(staying)
        price_all(board, 0.0)
    return True


def _order(board: Board, number: int) -> NDArray[np.uint32]:
    row = board.lists["row"][number]
    return board.order[row, : board.rows["length"][row]]


def _last_in_turn(board: Board, cases: NDArray[np.integer], most: int) -> list[int]:
    return [int(case) for case in cases[np.argsort(board.cases["turn"][cases])[-most:]]]


def _is_blocked(cases: Records) -> bool:
    return bool((cases["leaves"] > cases["start"] + cases["minutes"]).any())


def _bed_takers(board: Board, day: int) -> NDArray[np.integer]:
    """The day's cases that need a recovery bed, and may be left waiting."""
    cases, (first, end) = board.cases, board.days[["first_list", "end_list"]][day].item()
    may_wait = (cases["optional"] != 0) & (cases["booked"] == 0) & (cases["recovery"] > 0)
    return np.flatnonzero(may_wait & (first <= cases["on"]) & (cases["on"] < end))


def _too_long(board: Board) -> list[int]:
    """The lists that end too late with their waits, or after one of their surgeons has to leave."""
    cases, lists = board.cases[board.cases["on"] != NOWHERE], board.lists
    on, rows, turnover = cases["on"], board.rows[lists["row"]], board.terms.turnover
    leaves = lists["opens"].copy()
    np.maximum.at(leaves, on, cases["leaves"])
    waits = leaves - lists["opens"] - np.bincount(on, cases["minutes"] + turnover, len(lists)) + turnover
    late = (rows["length"] > 0) & (rows["finish"] + waits > rows["latest"])
    gone = board.limits.work["latest"][cases["surgeon"], lists["day"][on]]
    late[on[cases["start"] + cases["minutes"] > gone]] = True
    return [int(number) for number in np.flatnonzero(late)]
