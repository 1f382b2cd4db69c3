"""The lowest peaks: MIP1, MIP2 and percentiles (the report's section 3), and the case study's (1)."""

from collections.abc import Iterable, Sequence

from xlmss.master.papers.model import Model, judged
from xlmss.model.schedule import Schedule
from xlmss.solving.budget import Budget
from xlmss.solving.mip import total
from xlmss.solving.outcome import Outcome


def lowest_peaks(model: Model, budget: Budget, start: Schedule) -> tuple[Schedule, Outcome]:
    def value(blocks: Schedule) -> float:
        figures = zip(model.profiles, model.figures_of(blocks), strict=True)
        return sum(each.weight * float(days.max()) for each, days in figures) + model.penalties_of(blocks)

    budget.monitor.report("Lowering the wards' peaks")
    aim_at_peaks(model, [range(len(days)) for days in model.figures])
    found, outcome = model.solve(budget, start)
    best = min(found or start, start, key=value)
    return best, judged(value(best), outcome.bound)


def aim_at_peaks(model: Model, days: Sequence[Iterable[int]]) -> None:
    """Minimise the weighted peaks, each taken over its profile's `days`."""
    peaks = []
    for profile, figures, counted in zip(model.profiles, model.figures, days, strict=True):
        peak = model.mip.number()
        for day in counted:
            model.mip.require(figures[day] <= peak)
        peaks.append(profile.weight * peak)
    model.minimise(total(peaks))
