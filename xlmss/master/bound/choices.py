"""The days that each block may take, and the rules that are sums over those choices.

Every schedule that Optimise may propose is one choice for each part, within these limits. The clock, the
packing of rooms, Max days and shared slots are left out, which can only lower the bound.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from xlmss.master.demands import Demand, demands, places
from xlmss.master.problem import ROUNDING, MasterProblem
from xlmss.model.schedule import Block
from xlmss.model.weeks import Weeks


class Choice(NamedTuple):
    weeks: Weeks
    day: int  # weekday
    rooms: list[str]
    moved: bool


class Part(NamedTuple):
    """A row, or in a cycle of two weeks either half of a weekly block. Choices are numbered throughout."""

    row: Block
    choices: list[Choice]
    first: int  # the number of its first choice


class Limit(NamedTuple):
    uses: dict[int, float]  # by choice
    most: float


def parts_of(problem: MasterProblem) -> list[Part]:
    parts, first = [], 0
    for demand in demands(problem):
        splits = problem.cycle.weeks == 2 and demand.kind.weekly
        for weeks in [(Weeks.ODD,), (Weeks.EVEN,)] if splits else [demand.kind.weeks]:
            parts.append(Part(demand.rows[0], list(_choices(problem, demand, weeks)), first))
            first += len(parts[-1].choices)
    return parts


def _choices(problem: MasterProblem, demand: Demand, among: tuple[Weeks, ...]) -> Iterator[Choice]:
    occasions = problem.cycle.occasions
    for weeks in among:
        for day, rooms in places(problem, demand.kind, weeks).items():
            stays = any(spot.day == day and occasions(weeks) <= occasions(spot.weeks) for spot in demand.home)
            moved = bool(demand.home) and not stays
            if not moved or problem.settings.max_moves != 0:
                yield Choice(weeks, day, rooms, moved)


def limits_on(problem: MasterProblem, parts: list[Part]) -> list[Limit]:
    """Only those that some choices could break."""
    hospital, shares = problem.hospital, Counter(part.row.name for part in parts)
    found: dict[tuple[object, ...], Limit] = {}
    peaks: dict[tuple[object, ...], dict[int, float]] = defaultdict(dict)
    open_hours = [sum(room.hours[day] + ROUNDING for room in hospital.rooms.values()) for day in range(7)]

    for row, choices, first in parts:
        surgeon = hospital.surgeons[row.surgeon]
        for number, (weeks, day, rooms, moved) in enumerate(choices, first):
            daily = [("theatre", "", row.hours, open_hours[day])]
            daily.append(("blocks", surgeon.name, 1, surgeon.daily_blocks))
            if (hours := surgeon.hours[day]) is not None:
                daily.append(("hours", surgeon.name, row.hours, hours + ROUNDING))
            if len(rooms) == 1:
                daily.append(("room", rooms[0], row.hours, hospital.rooms[rooms[0]].hours[day] + ROUNDING))
            uses: list[tuple[tuple[object, ...], float, float]] = [
                ((rule, whose, week, day), amount, most)
                for week in problem.cycle.weeks_held(weeks)
                for rule, whose, amount, most in daily
            ]
            if moved and problem.settings.max_moves is not None:  # all parts of a block count as one move
                uses.append((("moves",), 1 / shares[row.name], problem.settings.max_moves))
            for key, amount, most in uses:
                found.setdefault(key, Limit({}, most)).uses[number] = peaks[key][first] = amount
    return [limit for key, limit in found.items() if sum(peaks[key].values()) > limit.most]
