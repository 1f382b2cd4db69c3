"""The search: better days first, then passing over, and every answer held against the theatre's checker."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlmss.solving.budget import Budget
from xlmss.theatre.aims import rank
from xlmss.theatre.levelling.bookings import Bookings, Move, Wards
from xlmss.theatre.levelling.days import LEAST_GAIN, best_exchange, pairs_of_lists
from xlmss.theatre.levelling.passing import Queue
from xlmss.theatre.lists import TheatreList
from xlmss.theatre.problem import Problem
from xlmss.theatre.rules import broken_rules
from xlmss.theatre.timetable import Timetable, by_list
from xlmss.theatre.timing.diary import entered
from xlmss.theatre.timing.orders import in_order

_ROUNDS, _SWEEPS = 4, 4
_MOST_PAIRS = 1200  # of lists, for each week that is levelled
_MOST_CHECKS = 40


@dataclass(frozen=True)
class Levelling:
    timetable: Timetable
    passed: dict[int, TheatreList]  # by case, the list that had time for it
    lost_their_turn: set[int]


def search(problem: Problem, timetable: Timetable, wards: Wards, budget: Budget) -> Levelling:
    """The search knows only the lists' minutes. Where other rules bind, it has each move checked instead."""
    budget.monitor.report("Levelling the beds")
    for careful in (False, True):
        attempt = _Search(Bookings(problem, timetable, wards), timetable, budget, careful)
        attempt.run()
        if (found := attempt.timetable()) is not None:
            return Levelling(found, attempt.queue.passed, attempt.queue.lost_their_turn())
        if budget.spent:
            break
    return Levelling(timetable, {}, set())


class _Search:
    def __init__(self, bookings: Bookings, start: Timetable, budget: Budget, careful: bool) -> None:
        self.bookings, self.queue = bookings, Queue(bookings)
        self._start, self._budget, self._careful = start, budget, careful
        self._rank = rank(bookings.problem, start)
        self._pairs_left = _MOST_PAIRS * len({bookings.theatre.week_of(held.date) for held in bookings.lists})
        self._checks_left = _MOST_CHECKS
        self._refused: list[Move] = []

    def run(self) -> None:
        self._better_days(_SWEEPS)
        for _ in range(_ROUNDS):
            if not self._pass_over():
                break
            self._better_days(1)

    def timetable(self) -> Timetable | None:
        """None if it breaks a rule, or loses in an aim that comes before the beds."""
        bookings, problem = self.bookings, self.bookings.problem
        before = {
            held: [problem.numbers[v.case.name] for v in visits]
            for held, visits in by_list(self._start).items()
        }
        changed = {held for held, cases in bookings.cases.items() if set(cases) != set(before.get(held, ()))}
        if not changed:
            return self._start
        plan = [
            held.number if (held := bookings.place.get(case)) else None for case in range(len(problem.cases))
        ]
        orders = in_order(problem, plan) | {
            held.number: cases for held, cases in before.items() if held not in changed
        }
        dates = {held.date for held in changed}
        board = entered(problem, orders, self._budget, admit=False)
        visits = [visit for visit in board.timetable(problem) if visit.date in dates]
        visits += [visit for visit in self._start if visit.date not in dates]
        found = tuple(sorted(visits, key=lambda visit: (visit.held.number, visit.start)))
        if {problem.numbers[visit.case.name]: visit.held for visit in found} != bookings.place:
            return None
        worse = rank(problem, found)._replace(waiting=()) > self._rank._replace(waiting=())
        return None if worse or broken_rules(problem, found) else found

    @property
    def _is_done(self) -> bool:
        return self._checks_left <= 0 or self._budget.spent or self.bookings.prices.shortage < LEAST_GAIN

    def _better_days(self, sweeps: int) -> None:
        for _ in range(sweeps):
            moved = False
            for one, other in list(pairs_of_lists(self.bookings)):
                if self._is_done or self._pairs_left <= 0:
                    return
                self._pairs_left -= 1
                if move := best_exchange(self.bookings, one, other, self._refused):
                    moved |= self._make(move, refill=(one, other))
            if not moved:
                return

    def _pass_over(self) -> bool:
        queue, passed = self.queue, False
        promising = {
            held: found.cost
            for held in queue.lists
            if not self._is_done and (found := queue.best_passing(held))
        }
        for held in sorted(promising, key=promising.__getitem__):
            if not self._is_done and (found := queue.best_passing(held)) and self._make(found.move):
                queue.passed |= found.passed
                passed = True
        return passed

    def _make(self, move: Move, refill: Sequence[TheatreList] = ()) -> bool:
        """Time that a move frees goes to whoever is next, so the move counts only if it gains even then."""
        bookings = self.bookings
        if move in self._refused:
            return False
        before, back = bookings.prices.shortage, bookings.make(move)
        for held in refill:
            back = {**bookings.make(self.queue.filling(held)), **back}
        gains = bookings.prices.shortage < before
        self._checks_left -= self._careful and gains
        if gains and not (self._careful and self.timetable() is None):
            return True
        bookings.make(back)
        self._refused.append(move)
        return False
