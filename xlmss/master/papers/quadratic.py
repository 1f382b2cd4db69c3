"""The report's quadratic MIP (7.2) and the case study's (12), over all days of the cycle.

A profile's sum over the cycle is fixed, so its squares may as well be taken from its average. The best
schedule is the same, and the gap is no longer hidden behind a large constant. HiGHS has no quadratic MIP, so
each square is held up by tangents, and more are added wherever a solution slips under it.
"""

from functools import partial

import numpy as np

from xlmss.master.papers.model import GAP, Goal, Model, judged
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget
from xlmss.solving.mip import total
from xlmss.solving.outcome import Outcome, Status

# Where tangents go, in units of the most that one block adds to a day.
_COARSE = (-8, -2, 0, 2, 8)
_FINE = (-1, -0.6, -0.35, -0.15, 0, 0.15, 0.35, 0.6, 1)
_RELAXED_ROUNDS = 4
_MOST_ROUNDS = 30


def _solve(model: Model, budget: Budget, start: Schedule) -> tuple[Schedule, Outcome]:
    value = partial(model.value, SQUARES)
    budget.monitor.report("Levelling the wards' days")
    squares = _Squares(model)
    squares.fit_to_relaxation(budget.share(0.3))
    best, bound = start, 0.0
    for _ in range(_MOST_ROUNDS):
        squares.touch([days.tolist() for days in model.figures_of(best)], (0,))
        found, outcome = model.solve(budget, best)
        best, bound = min(found or best, best, key=value), max(bound, outcome.bound or 0)
        solved = outcome.status is Status.OPTIMAL or (outcome.gap is not None and outcome.gap <= GAP)
        if not solved or not squares.touch([days.tolist() for days in model.figures_of(found)], (0,)):
            break
        if value(best) - bound <= GAP * value(best):
            break
    return best, judged(value(best), bound)


SQUARES = Goal("daily squares", lambda profile, days: float(((days - profile.average) ** 2).sum()), _solve)


class _Squares:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._squares = [[model.mip.number() for _ in days] for days in model.figures]
        self._touched: set[tuple[int, int, float]] = set()
        self._steps = [float(np.max(list(profile.adds.values()))) for profile in model.profiles]
        weighted = zip(model.profiles, self._squares, strict=True)
        model.minimise(total(profile.weight * total(days) for profile, days in weighted))

    def fit_to_relaxation(self, budget: Budget) -> None:
        """Whole solutions lie near the best fractional one, so most tangents go there."""
        model = self._model
        figures = [[profile.average] * len(profile.base) for profile in model.profiles]
        self.touch(figures, _COARSE)
        for _ in range(_RELAXED_ROUNDS):
            if budget.spent or not model.mip.solve(budget, options={"solve_relaxation": True}).found:
                break
            figures = [[model.mip.value(figure) for figure in days] for days in model.figures]
            self.touch(figures, (0,))
        if not model.task.budget.spent:
            self.touch(figures, _FINE)

    def touch(self, figures: list[list[float]], offsets: tuple[float, ...]) -> bool:
        """Add tangents at these distances from the figures, and tell whether any is new."""
        before = len(self._touched)
        for number, (profile, days) in enumerate(zip(self._model.profiles, figures, strict=True)):
            for day, figure in enumerate(days):
                for offset in offsets:
                    at = round(figure - profile.average + offset * self._steps[number], 5)
                    if (number, day, at) not in self._touched:
                        self._touched.add((number, day, at))
                        tangent = 2 * at * (self._model.figures[number][day] - profile.average) - at**2
                        self._model.mip.require(self._squares[number][day] >= tangent)
        return len(self._touched) > before
