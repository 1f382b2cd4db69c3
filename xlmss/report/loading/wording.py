"""The sentences of a loading's summary and notes, beyond those that it shares with a week plan."""

from collections.abc import Iterator

from xlmss.loading.result import Solution
from xlmss.model.settings.loading import LoadingSettings
from xlmss.model.words import count
from xlmss.report.theatre.tables import STILL_WAITING
from xlmss.theatre.changes import Kind

NEXT_STEP = (
    "Adopt makes this the booking on Cases. Plan week gives each case its time, and keeps these "
    "days if Bookings to keep is set to days (--keep days)."
)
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
    or_days = f"{len(loading.or_days) - free:,} of {count(len(loading.or_days), 'OR-day')}"
    loaded = f"{count(loading.loaded, 'case')} loaded into {or_days}"
    loaded += f", with {len(loading.waiting):,} left waiting." if loading.waiting else "."
    if not loading.loaded:
        return f"No case is loaded. {STILL_WAITING} says why." if loading.waiting else loaded
    freed = f"{count(free, 'OR-day')} freed" if free else "No OR-day freed"
    if free and solution.current and solution.current.free_or_days:
        freed += f" (the current booking leaves {solution.current.free_or_days:,} free)"
    if solution.proved:
        freed += f", and no plan can free {'more' if free else 'one'}"
    elif solution.most_free is not None:
        freed += f", and no plan can free more than {solution.most_free:,}"
    # While patients wait, they are the news, and nobody expects a list to be free.
    if loading.waiting and not free:
        return loaded
    return f"{loaded} {freed}." if loading.waiting else f"{freed}. {loaded}"


def advice(solution: Solution) -> Iterator[str]:
    loading, problem = solution.loading, solution.loading.problem
    dates, rooms = solution.changed(Kind.DAY), solution.changed(Kind.ROOM)
    if dates or rooms:
        yield (
            f"Of the booked cases, {dates:,} go to another date and {rooms:,} to another room on "
            "the same date."
        )
    if problem.elsewhere:
        yield (
            f"This plan runs from {problem.dates[0]} to {problem.dates[-1]}, which leaves aside "
            f"{count(len(problem.elsewhere), 'case')} booked on other dates. "
            "First day and Weeks to plan set the dates."
        )
    if loading.loaded:
        yield NEXT_STEP


def warnings(solution: Solution) -> Iterator[str]:
    if outside := sum(visit.held.for_booked for visit in solution.loading.timetable):
        yield f"The booking of {count(outside, 'case')} lies outside the blocks. It is kept as it is."


def method(solution: Solution) -> str:
    paper = "" if solution.method == "default" else ", from Hans and others, Robust surgery loading"
    return f"Method: {_METHODS[solution.method]}{paper}."


def notes(solution: Solution, settings: LoadingSettings) -> Iterator[str]:
    dates = solution.loading.problem.dates
    blocks = "any block" if settings.within == "any" else f"the blocks of its {settings.within}"
    moves = "keeps its date" if settings.same_day else "may move within its week"
    yield f"From {dates[0]} to {dates[-1]}. A case may use {blocks}, and a booked case {moves}."
    if solution.most_free is not None:
        yield (
            "The aims, in order: due cases; booked cases; least overtime; the queue; the wards, with "
            "Level beds; "
            "fewest OR-days; least slack. The most OR-days that can be freed is proved for plans that "
            "load the same cases under "
            "the same rules, with no more overtime."
        )
