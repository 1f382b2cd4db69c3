"""Better days for the same patients: two lists exchange some of their cases, or all."""

import datetime as dt
from collections.abc import Container, Iterator
from functools import reduce
from itertools import combinations
from operator import or_

import numpy as np

from xlmss.solving.arrays import Floats
from xlmss.theatre.eligibility import members, set_of
from xlmss.theatre.levelling.bookings import Bookings, Move
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.policy import Keep

NOT_URGENT = dt.timedelta(weeks=2)  # a case that is due any sooner never waits for a later week
LEAST_GAIN = 0.01  # bed-days, for which a patient is worth moving
NEW_LIST = 0.25  # bed-days, for which one more list is worth opening
_FARTHEST = dt.timedelta(weeks=1)
_TRIED = 12  # exchanges between two lists, the most promising first

Group = tuple[int, ...]


def pairs_of_lists(bookings: Bookings) -> Iterator[tuple[TheatreList, TheatreList]]:
    """Those on different days, at most a week apart, of which one has a case that the other could take."""
    lists, levelled, pairs = bookings.problem.lists, set_of(bookings.lists), set()
    for held in bookings.lists:
        reach = reduce(or_, (bookings.problem.allowed[case] for case in bookings.cases[held]), 0)
        pairs |= {(min(held.number, to), max(held.number, to)) for to in members(reach & levelled)}
    for one, other in sorted(pairs):
        if lists[one].date < lists[other].date <= lists[one].date + _FARTHEST:
            yield lists[one], lists[other]


def best_exchange(
    bookings: Bookings, one: TheatreList, other: TheatreList, refused: Container[Move]
) -> Move | None:
    going, coming = _groups(bookings, one, other), _groups(bookings, other, one)
    (out, here), (into, there) = _totals(bookings, going, one, other), _totals(bookings, coming, other, one)
    net = into[:, None, :] - out[:, :, None]  # by figure, and by the two groups
    promise = out[3][:, None] + into[3]
    sizes = here[0] + net[0], there[0] - net[0]
    opened = (sizes[0] > 0) * 1 + (sizes[1] > 0) - int(here[0] > 0) - int(there[0] > 0)
    hurdle = LEAST_GAIN * np.minimum(out[0][:, None] + into[0], 4) + NEW_LIST * np.maximum(opened, 0)
    possible = _may_fit(bookings, one, here[:3, None, None] + net[:3])
    possible &= _may_fit(bookings, other, there[:3, None, None] - net[:3]) & (promise + hurdle < 0)
    found = np.argwhere(possible)
    best, least = None, -1e-9
    for a, b in found[np.argsort((promise + hurdle)[possible], kind="stable")[:_TRIED]].tolist():
        if promise[a, b] + hurdle[a, b] >= least:
            break
        move = dict.fromkeys(going[a], other) | dict.fromkeys(coming[b], one)
        if move in refused:
            continue
        if (cost := bookings.change(move) + hurdle[a, b]) < least and all(
            bookings.fits(held, [*(case for case in bookings.cases[held] if case not in move), *new])
            for held, new in ((one, coming[b]), (other, going[a]))
        ):
            best, least = move, cost
    return best


def _may_move(bookings: Bookings, number: int, to: TheatreList) -> bool:
    problem, theatre = bookings.problem, bookings.theatre
    case, first = problem.cases[number], bookings.first_place.get(number, to).date
    if case.locked or (problem.policy.is_kept(case) and problem.policy.keep is not Keep.WEEK):
        return False
    if to.date > first and case.deadline:
        later_week = theatre.week_of(to.date) > theatre.week_of(first)
        if case.deadline < to.date or (later_week and case.deadline <= first + NOT_URGENT):
            return False
    return bookings.is_allowed(number, to) and to.date <= first + _FARTHEST


def _groups(bookings: Bookings, held: TheatreList, to: TheatreList) -> list[Group]:
    """Nobody, one case, two, and the whole list. A whole list may go where its team is new."""
    movable = [case for case in bookings.cases[held] if _may_move(bookings, case, to)]
    joining = [case for case in movable if bookings.may_join(case, to)]
    groups = [(), *combinations(joining, 1), *combinations(joining, 2), tuple(joining)]
    if len(movable) == len(bookings.cases[held]) and to.owner is None:
        groups.append(tuple(movable))
    return list(dict.fromkeys(groups))


def _totals(
    bookings: Bookings, groups: list[Group], held: TheatreList, to: TheatreList
) -> tuple[Floats, Floats]:
    """By group and for the whole list: the cases, minutes, variance, and the slope of moving them."""
    cases, slope, moving = bookings.cases[held], bookings.prices.slope, set().union(*groups)
    figures = np.zeros((4, len(cases)))
    for column, number in enumerate(cases):
        case = bookings.problem.cases[number]
        gain = (
            slope(bookings.uses(number, to)) - slope(bookings.uses(number, held)) if number in moving else 0
        )
        figures[:, column] = 1, case.minutes, (case.sd or 0) ** 2, gain
    members = np.array([[case in group for group in groups] for case in cases], float).reshape(
        -1, len(groups)
    )
    return figures @ members, figures.sum(axis=1)


def _may_fit(bookings: Bookings, held: TheatreList, totals: Floats) -> np.ndarray:
    """A quick sieve. `Bookings.fits` has the last word."""
    theatre, (cases, minutes, variance) = bookings.theatre, totals
    needed = (
        minutes + theatre.turnover * (cases - 1) + theatre.slack_factor * np.sqrt(np.maximum(variance, 0))
    )
    return np.asarray(
        needed + theatre.emergency <= max(held.minutes, bookings.minutes(bookings.cases[held])) + 1e-6
    )
