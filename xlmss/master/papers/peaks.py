"""The lowest peaks: MIP1, MIP2 and percentiles (the report's section 3), and the case study's (1)."""

from collections.abc import Iterable, Sequence
from functools import partial

from xlmss.master.papers.model import Goal, Model, judged
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget
from xlmss.solving.mip import total
from xlmss.solving.outcome import Outcome


def _solve(model: Model, budget: Budget, start: Schedule) -> tuple[Schedule, Outcome]:
    budget.monitor.report("Lowering the wards' peaks")
    aim_at_peaks(model, [range(len(days)) for days in model.figures])
    found, outcome = model.solve(budget, start)
    best = min(found or start, start, key=partial(model.value, PEAKS))
    return best, judged(model.value(PEAKS, best), outcome.bound)


PEAKS = Goal("peaks", lambda _, days: float(days.max()), _solve)


def aim_at_peaks(model: Model, days: Sequence[Iterable[int]]) -> None:
    """Minimise the weighted peaks, each taken over its profile's `days`."""
    peaks = []
    for profile, figures, counted in zip(model.profiles, model.figures, days, strict=True):
        peak = model.mip.number()
        for day in counted:
            model.mip.require(figures[day] <= peak)
        peaks.append(profile.weight * peak)
    model.minimise(total(peaks))
