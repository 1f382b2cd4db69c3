"""The report's repetitive MIPs (section 7.2), widened from one ward to several."""

import numpy as np

from xlmss.master.papers.model import Model
from xlmss.master.papers.peaks import aim_at_peaks
from xlmss.model.schedule import Schedule

_PEAK_ROUNDS = 7
_EFFORT = 0.1  # of a single model's work, for each round
# Without a time limit REPMIP2 has fewer rounds on a larger model: rounds times variables, within two limits.
_TROUGH_WORK, _FEWEST_ROUNDS, _MOST_ROUNDS = 10_000, 5, 50
_TROUGH_SHARE = 0.25  # of the time that is left, for each round


def lower_peak_after_peak(model: Model) -> list[Schedule]:
    """REPMIP1, with the schedule of each round. A round settles each ward's highest day of each week."""
    task, rounds = model.task, list[Schedule]()
    open_days = [list(range(len(days))) for days in model.figures]
    for done in range(_PEAK_ROUNDS):
        task.budget.monitor.report("Lowering one peak after another", done / _PEAK_ROUNDS)
        aim_at_peaks(model, open_days)
        # The first round matters most, since the later ones are bound by its peaks.
        budget = task.budget.share(min(1, 1.5 / (_PEAK_ROUNDS - done)))
        start = rounds[-1] if rounds else task.start
        rounds.append(model.solve(budget, start, _EFFORT)[0] or start)
        if task.budget.spent:
            break
        for days, variables, figures in zip(
            open_days, model.figures, model.figures_of(rounds[-1]), strict=True
        ):
            for _ in range(task.problem.cycle.weeks):
                peak = max(days, key=figures.__getitem__)
                days.remove(peak)
                model.mip.require(variables[peak] <= float(figures[peak]) * (1 + task.settings.repeat_margin))
    return rounds


def raise_quietest_day(model: Model) -> list[Schedule]:
    """REPMIP2, with the schedule of each round. A round raises the ward furthest below its average."""
    task = model.task
    most = min(_MOST_ROUNDS, max(_FEWEST_ROUNDS, _TROUGH_WORK // max(1, model.size)))
    aim_at_peaks(model, [range(len(days)) for days in model.figures])
    task.budget.monitor.report("Raising the quietest day", 0)
    rounds = [model.solve(task.budget.share(_TROUGH_SHARE), task.start, _EFFORT)[0] or task.start]
    quietest = [int(figures.argmin()) for figures in model.figures_of(rounds[0])]
    while quietest and (task.budget.seconds or len(rounds) < most):
        task.budget.monitor.report("Raising the quietest day", task.budget.progress(len(rounds) / most))
        now = [float(days[day]) for days, day in zip(model.figures_of(rounds[-1]), quietest, strict=True)]
        below = [each.weight * (each.average - low) for each, low in zip(model.profiles, now, strict=True)]
        ward = int(np.argmax(below))
        if below[ward] <= 0:
            break
        model.mip.require(model.figures[ward][quietest[ward]] >= now[ward] + task.settings.repeat_margin)
        found, _ = model.solve(task.budget.share(_TROUGH_SHARE), (), _EFFORT)
        if not found:
            break
        rounds.append(found)
    return rounds
