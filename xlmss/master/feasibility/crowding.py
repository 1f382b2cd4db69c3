"""Proof by counting that some blocks cannot fit into the rooms that are open to them, at any size."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations

from xlmss.master.demands import Kind, access, demands, open_rooms
from xlmss.master.problem import ROUNDING, MasterProblem

Places = int  # a set of room-days of the cycle, a bit for each


def crowded_blocks(problem: MasterProblem) -> set[str]:
    """The fewest blocks found to need more than all their room-days hold. Empty proves nothing."""
    first_bit = {room: problem.cycle.length * number for number, room in enumerate(problem.hospital.rooms)}
    of_length: dict[float, Places] = defaultdict(int)
    for room in problem.hospital.rooms.values():
        for day in range(problem.cycle.length):
            of_length[room.hours[day % 7] + ROUNDING] |= 1 << first_bit[room.name] + day
    needs = _needs(problem, first_bit)
    crowds = []
    for places in dict.fromkeys([*(own for own, _ in needs), *_whole_days(problem, first_bit)]):
        inside = [(own, hours) for own, hours in needs if own | places == places]
        lengths: Counter[float] = Counter()
        used = 0
        for own, hours in inside:
            lengths[hours] += len(needs[own, hours])
            used |= own
        if _too_many(lengths, {hours: (used & each).bit_count() for hours, each in of_length.items()}):
            crowds.append({name for need in inside for name in needs[need]})
    return min(crowds, key=len, default=set())


def _needs(problem: MasterProblem, first_bit: dict[str, int]) -> dict[tuple[Places, float], list[str]]:
    """By the room-days open to them and their length, the blocks: once for each week that they are held."""
    known: dict[object, Places] = {}

    def places(kind: Kind, week: int) -> Places:
        if (key := (access(problem, kind, week), week)) not in known:
            days = open_rooms(problem, kind, week).items()
            known[key] = sum(1 << first_bit[room] + 7 * week + day for day, rooms in days for room in rooms)
        return known[key]

    needs = defaultdict(list)
    for demand in demands(problem):
        by_week = [places(demand.kind, week) for week in range(problem.cycle.weeks)]
        choices = [problem.cycle.weeks_held(weeks) for weeks in demand.kind.weeks]
        anywhere = sum(by_week[week] for week in set().union(*choices))
        for week in choices[0]:
            needs[anywhere if choices[1:] else by_week[week], demand.kind.hours].append(demand.rows[0].name)
    return needs


def _whole_days(problem: MasterProblem, first_bit: dict[str, int]) -> Iterator[Places]:
    """All rooms on each set of weekdays, in each week and in all."""
    all_rooms, weekdays = sum(1 << bit for bit in first_bit.values()), problem.hospital.open_weekdays
    for size in range(1, len(weekdays) + 1):
        for days in combinations(weekdays, size):
            weeks = [sum(all_rooms << 7 * week + day for day in days) for week in range(problem.cycle.weeks)]
            yield from (*weeks, sum(weeks))


def _too_many(blocks: Counter[float], room_days: dict[float, int]) -> bool:
    """Both count things by their hours. Try the hours themselves, then whole places of each block length."""
    if sum(hours * n for hours, n in blocks.items()) > sum(hours * n for hours, n in room_days.items()):
        return True
    return any(
        sum(math.floor(hours / length) * n for hours, n in blocks.items())
        > sum(math.floor(hours / length) * n for hours, n in room_days.items())
        for length in blocks
    )
