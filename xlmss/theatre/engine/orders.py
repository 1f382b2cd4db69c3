"""Lists that somebody else has made, in an order in which the engine can take them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from xlmss.theatre.engine.layout import PLACES
from xlmss.theatre.engine.planner import Entry, Planner
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable, by_list

Plan = Sequence[int | None]  # for each case, the number of its list


def in_order(problem: Problem, plan: Plan, timed: bool = False) -> dict[int, list[Entry]]:
    """Locked times are held, and if it is `timed`, so are those of all cases on their booked lists."""
    lists = defaultdict(list)
    for case, number in enumerate(plan):
        if number is not None:
            own, home = problem.cases[case], problem.booking[case]
            holds = own.locked or (timed and home is not None and home.number == number)
            lists[number].append(Entry(case, (own.start or 0) * holds))
    return {number: ordered(problem, number, entries) for number, entries in lists.items()}


def ordered(problem: Problem, number: int, entries: Iterable[Entry]) -> list[Entry]:
    """As booked, and otherwise team by team with the owner first and the longest case first."""
    held, cases, entries = problem.lists[number], problem.cases, list(entries)
    leaning: dict[str, int] = defaultdict(int)  # to the start of the list, or to its end
    for entry in entries:
        leaning[entry.surgeon or cases[entry.case].operator] += PLACES[cases[entry.case].order] - PLACES[None]

    def place(entry: Entry) -> tuple[object, ...]:
        case, at_home = cases[entry.case], problem.booking[entry.case] is held or cases[entry.case].locked
        booked = (case.start, case.position) if at_home else (None, None)
        surgeon = entry.surgeon or case.operator
        team = leaning[surgeon], surgeon != held.owner, surgeon
        return PLACES[case.order], *((each is None, each) for each in booked), team, -case.minutes, entry.case

    return sorted(entries, key=place)


def kept_bookings(problem: Problem) -> dict[int, list[Entry]]:
    """Those that are to be kept, and that no rule of their own forbids."""
    plan = [
        held.number if held and problem.policy.is_booked(case) and _may_stay(problem, number) else None
        for number, (case, held) in enumerate(zip(problem.cases, problem.booking, strict=True))
    ]
    return in_order(problem, plan, timed=problem.policy.keep in (Keep.ALL, Keep.LOADING, Keep.PROMISE))


def as_booked(problem: Problem) -> Timetable:
    """The bookings as they would run, whatever rules they break. A case is late if it has to wait."""
    orders = in_order(problem, [held.number if held else None for held in problem.booking], timed=True)
    if not orders:
        return ()
    planner = Planner(problem, longest_list=max(map(len, orders.values())))
    for number, entries in orders.items():
        planner.write(number, entries)
    return planner.timetable()


def with_booked_finishes(problem: Problem) -> Problem:
    """For a replan. A day on which some booking has no list yet is left free."""
    booked = zip(problem.cases, problem.booking, strict=True)
    unsettled = {case.date for case, held in booked if held is None}
    finishes = {
        held.number: visits[-1].leaves + problem.theatre.reserve(visit.case for visit in visits)
        for held, visits in by_list(as_booked(problem)).items()
        if held.date not in unsettled
    }
    return problem.holding(problem.held_back, booked_finish=finishes)


def _may_stay(problem: Problem, number: int) -> bool:
    case, held, ways = problem.cases[number], problem.booking[number], problem.ways[number]
    assert held
    surgeon = next((name for name in (case.booked_with, held.owner) if name in ways), case.operator)
    return bool(ways.get(surgeon, 0) >> held.number & 1)
