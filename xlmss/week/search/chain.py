"""One run of the annealing kernel: its state, its cooling, and the way back to a timetable."""

import copy
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from xlmss.solving.budget import Budget
from xlmss.solving.dice import Dice
from xlmss.solving.grace import is_overdue
from xlmss.theatre.problem import Problem
from xlmss.theatre.records import NOWHERE
from xlmss.theatre.timetable import Timetable
from xlmss.theatre.timing.board import Board, Orders
from xlmss.theatre.timing.diary import entered
from xlmss.theatre.timing.kernels import price_all
from xlmss.week.search.anneal import Heat, anneal

_SLICE = 20_000  # steps between two looks at the clock
_ROOMS_OF_A_SLICE = 60  # with more, the steps are fewer
QUICK_TO_MEND = 1000  # cases
_LIGHTEST_BREACH = 4.0
_RELIEF = 30.0  # one move seldom saves more of a day's waits, and hoping for more only costs time


@dataclass(frozen=True)
class Cooling:
    hot: float
    cold: float
    steer: float = 0.0


class Chain:
    def __init__(self, board: Board, dice: Dice) -> None:
        self.board = board.clone()
        self._dice = dice
        self._weight = _LIGHTEST_BREACH
        # A step times a day, which takes as long as the square of its lists.
        self._slice = int(_SLICE * min(1, (_ROOMS_OF_A_SLICE / max(1, len(board.runs))) ** 2))
        # At this weight no case is worth a minute of breach.
        self._heaviest = 10 * float(board.cases["left_out"].max(initial=1)) + 1e4
        self.board.search["best"] = self.board.cases["left_out"].sum()

    @property
    def best(self) -> float:
        """The merit of the best timetable so far. At first that is the empty one."""
        return float(self.board.search["best"][0])

    @property
    def breached(self) -> bool:
        return bool(self.board.search["breach"][0])

    def has_planned(self, cases: list[int]) -> bool:
        """Whether the best timetable holds all of these."""
        return bool((self.board.cases["best_on"][cases] != NOWHERE).all())

    def fork(self, dice: Dice) -> "Chain":
        forked = copy.copy(self)
        forked.board, forked._dice = self.board.clone(), dice
        return forked

    def set_orders(self, lists: Orders, holds: Mapping[int, int] | None = None) -> None:
        self.board.set_orders(lists, holds or {})
        self._run(Heat(0.0, 0.0), 0)

    def steer_to(self, rooms: Collection[int], lures: Mapping[int, float]) -> None:
        """Aim a steered cooling at these room-days, and at the cases with a positive lure."""
        self.board.lists["wanted"] = self.board.cases["lure"] = 0
        self.board.lists["wanted"][list(rooms)] = 1
        self.board.cases["lure"][list(lures)] = list(lures.values())

    def return_to_best(self) -> None:
        cases = self.board.cases
        lists: dict[int, list[int]] = {}
        rooms, holds = cases["best_on"].tolist(), cases["best_hold"].tolist()
        for case in np.argsort(cases["best_position"], kind="stable").tolist():
            if rooms[case] != NOWHERE:
                lists.setdefault(rooms[case], []).append(case)
        self.set_orders(lists, {case: hold for case, hold in enumerate(holds) if hold != NOWHERE})

    def cool(
        self,
        cooling: Cooling,
        steps: int,
        budget: Budget,
        count: Callable[[int], None] | None = None,
        fills_time: bool = True,
    ) -> None:
        """For `steps`, or for the budget's time. Breaches weigh more as long as there are any.

        Without `fills_time`, a time limit can only make it shorter.
        """
        size = max(1, min(self._slice, steps // 100))
        done = 0
        while (progress := max(budget.progress(done / steps), 0 if fills_time else done / steps)) < 1:
            temperature = cooling.hot * (cooling.cold / cooling.hot) ** progress
            relief = math.inf if self.board.terms.timed else _RELIEF
            self._run(Heat(temperature, self._weight, cooling.steer, relief=relief), size)
            done += size
            if count:
                count(size)
            if self.breached:
                self._weight = min(self._heaviest, self._weight * 1.4)
            else:
                self._weight = max(_LIGHTEST_BREACH, temperature / 20, self._weight / 1.4)

    def mend(self, budget: Budget, sparingly: bool = False) -> None:
        """Remove the breaches by ever firmer pressure, so that a case is dropped only as a last resort."""
        size, weight = 20 * len(self.board.cases) + 500, self._weight
        self._run(Heat(0.0, weight), 0)
        for _ in range(60):
            if not self.breached:
                break
            self._run_in_time(Heat(0.0, weight, repairing=sparingly), size, budget)
            if self._has_no_time_to_mend(budget):
                break
            weight = min(self._heaviest, 3 * weight)
        self._run(Heat(0.0, weight), 0)

    def finish(self, problem: Problem, budget: Budget) -> None:
        """Mend. If time runs out for that, the diary leaves out the cases that break a rule."""
        self.mend(budget)
        if self.breached and self._has_no_time_to_mend(budget):
            kept = entered(problem, self.board.orders(), budget, self.board.holds(), admit=False)
            self.set_orders(kept.orders(), kept.holds())

    def polish(self, steps: int, budget: Budget) -> None:
        """From the best timetable, take every move that is no worse. This settles the ties."""
        self.return_to_best()
        if not (budget.spent and len(self.board.cases) > QUICK_TO_MEND):
            self._run_in_time(Heat(0.0, self._heaviest), steps, budget)
        self._run(Heat(0.0, 0.0), 0)

    def timetable(self, problem: Problem) -> Timetable:
        """Of the present lists."""
        self._run(Heat(0.0, 0.0), 0)
        return self.board.timetable(problem)

    def _has_no_time_to_mend(self, budget: Budget) -> bool:
        return is_overdue(budget) and len(self.board.cases) > QUICK_TO_MEND

    def _run_in_time(self, heat: Heat, steps: int, budget: Budget) -> None:
        self._run(heat, min(steps, self._slice))
        for done in range(self._slice, steps, self._slice):
            if is_overdue(budget):
                break
            anneal(
                self.board, heat, min(self._slice, steps - done) if len(self.board.cases) else 0, self._dice
            )

    def _run(self, heat: Heat, steps: int) -> None:
        price_all(self.board, heat.steer)
        anneal(self.board, heat, steps if len(self.board.cases) else 0, self._dice)
