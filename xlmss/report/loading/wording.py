"""The sentences of a loading's summary and notes. Only `private_lines` names cases."""

from collections.abc import Iterator
from statistics import NormalDist

from xlmss.loading.result import Solution
from xlmss.model.settings.loading import LoadingSettings
from xlmss.model.words import count, listing

_METHODS = {
    "default": "xlmss's own search: annealing, guided and bounded by column generation",
    "first-fit": "First Fit with one SD for each group, the base plan",
    "lpt": "longest expected duration first (LPT)",
    "rs": "random sampling (RS)",
    "brs": "biased random sampling (BRS)",
    "rbrs": "regret-based random sampling (RBRS)",
    "rem": "random exchange (REM)",
    "sa": "simulated annealing (SA)",
    "rbrs+rem": "regret-based random sampling, then random exchange (RBRS+REM)",
}


def headline(solution: Solution) -> str:
    loading, free = solution.loading, solution.loading.free_or_days
    waiting = sum(each.case.date is None for each in solution.left_out)
    or_days = f"{len(loading.used):,} of {count(len(loading.lists), 'OR-day')}"
    loaded = f"{count(loading.loaded, 'case')} loaded into {or_days}"
    loaded += f", with {waiting:,} left waiting." if waiting else "."
    if not loading.loaded:
        return "No case could be loaded. The sheet Left out says why." if solution.left_out else loaded
    freed = f"{count(free, 'OR-day')} freed" if free else "No OR-day freed"
    if free and solution.current and solution.current.free_or_days:
        freed += f" (the current booking leaves {solution.current.free_or_days:,} free)"
    if solution.most_free is None:
        return f"{freed}. {loaded}"
    if solution.proved:
        return f"{freed}, and no plan can free {'more' if free else 'one'}. {loaded}"
    return f"{freed}, and no plan can free more than {solution.most_free:,}. {loaded}"


def advice(solution: Solution) -> Iterator[str]:
    loading = solution.loading
    if loading.used:
        mean, highest = loading.mean_risk, loading.highest_risk
        yield f"A list's risk of overtime is {mean:.0%} on average, and {highest:.0%} at most."
    if solution.changed_date or solution.changed_room:
        yield (
            f"Of the booked cases, {solution.changed_date:,} go to another date and "
            f"{solution.changed_room:,} to another room on the same date."
        )
    if solution.booked_elsewhen:
        dates = loading.problem.theatre.dates
        yield (
            f"This plan runs from {dates[0]} to {dates[-1]}, which leaves aside "
            f"{count(len(solution.booked_elsewhen), 'case')} booked on other dates. "
            "First day and Weeks to plan set the dates."
        )
    if loading.loaded:
        yield "Adopt makes this the booking on Cases, and Plan week then gives each case its time."


def warnings(solution: Solution) -> Iterator[str]:
    loading, problem = solution.loading, solution.loading.problem
    if solution.stranded:
        yield f"The booking of {count(len(solution.stranded), 'case')} cannot stand. See the sheet Left out."
    if solution.due_left_out:
        yield f"{count(len(solution.due_left_out), 'due case')} could not be loaded. See the sheet Left out."
    if loading.overwork:
        days = (f"{each.surgeon} on {each.date} ({each.minutes:,.0f} minutes)" for each in loading.overwork)
        yield f"The booked cases go beyond the hours of {listing(days, most=4)}."
    if problem.too_long:
        yield (
            f"No block is long enough for {count(len(problem.too_long), 'case')}, slack included. "
            "A booked one is loaded with overtime, and any other is left out."
        )
    if overrun := sum(each.overtime > 0 for each in loading.lists):
        minutes = count(max(1, round(loading.overtime)), "minute")
        yield f"Work and slack run past the end of {count(overrun, 'OR-day')}, by {minutes} in all."
    if solution.clashes:
        yield _clashes(solution)
    if solution.late:
        yield f"The deadline of {count(len(solution.late), 'loaded case')} is missed. See the sheet Loading."
    if problem.outside:
        yield (
            f"The booking of {count(len(problem.outside), 'case')} lies outside the blocks. "
            "It is kept as it is, and is in none of the figures."
        )


def _clashes(solution: Solution) -> str:
    surgeons = listing(dict.fromkeys(each.surgeon for each in solution.clashes), most=4)
    certain = sum(each.certain for each in solution.clashes)
    outlook = (
        f"For {certain:,}, no order of the cases avoids it"
        if certain
        else "Plan week may find an order that avoids it"
    )
    return (
        f"This plan has a surgeon in more rooms at once than they have teams on "
        f"{count(len(solution.clashes), 'surgeon-day')} ({surgeons}). {outlook}. "
        "See the sheet Surgeon clashes."
    )


def private_lines(solution: Solution) -> Iterator[str]:
    problem = solution.loading.problem
    for label, names in (
        ("Longer than any block", [case.name for case in problem.cases if case.name in problem.too_long]),
        ("Booking cannot stand", [case.name for case in solution.stranded]),
        ("Due but not loaded", [case.name for case in solution.due_left_out]),
    ):
        if names:
            yield f"{label}: {listing(names)}."


def notes(solution: Solution, settings: LoadingSettings) -> Iterator[str]:
    theatre = solution.loading.problem.theatre
    paper = "" if solution.method == "default" else ", from Hans and others, Robust surgery loading"
    yield f"Method: {_METHODS[solution.method]}{paper}."
    blocks = "any block" if settings.within == "any" else f"the blocks of its {settings.within}"
    moves = "keeps its date" if settings.same_day else "may move within its week"
    first, last = theatre.dates[0], theatre.dates[-1]
    yield f"From {first} to {last}. A case may use {blocks}, and a booked case {moves}."
    yield (
        "An OR-day is one block on one date. A block is not held while its room is closed or its surgeon "
        "is off. A freed OR-day is one that holds no case."
    )
    yield (
        f"Each list keeps {theatre.slack_factor:.3g} SDs of its total time as slack, so a full list has a "
        f"{NormalDist().cdf(-theatre.slack_factor):.0%} risk of overtime. That takes durations to be "
        "independent and their total to be normal. Simulate tries durations with a long tail."
    )
    if theatre.emergency_minutes:
        yield f"{count(theatre.emergency_minutes, 'minute')} of each OR-day are held back for emergencies."
    if theatre.turnover_minutes:
        yield f"Work includes {count(theatre.turnover_minutes, 'minute')} between every two cases."
    if solution.most_free is not None:
        yield (
            "The aims, in order: least planned overtime; cases added by deadline and then by waiting time; "
            "fewest OR-days; least slack. The most OR-days that can be freed is proved for plans that load "
            "the same cases under the same rules, with no more overtime."
        )
