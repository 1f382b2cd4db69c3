"""The least that extra rooms, odd or even blocks and nurses add to any schedule's cost."""

from collections import Counter, defaultdict

from xlmss.master.bound.choices import Part
from xlmss.master.cost import alternates, nursing, odd_even_weight, room_weights
from xlmss.master.problem import MasterProblem

_SLACK = 1e-6  # hours


def least_extras(problem: MasterProblem, parts: list[Part]) -> float:
    groups = defaultdict(list)
    for part in parts:
        groups[problem.hospital.surgeons[part.row.surgeon].group_key].append(part)
    weights, shares = room_weights(problem), Counter(part.row.name for part in parts)
    rooms = sum(weights[group] * (_fewest_rooms(problem, own) - 1) for group, own in groups.items())
    odd_even = sum(
        odd_even_weight(problem, row.surgeon)
        for row, choices, _ in parts
        if shares[row.name] == 1 and all(alternates(problem, choice.weeks) for choice in choices)
    )
    return rooms + odd_even + problem.settings.nurse_weight * _busiest_nurses(problem, parts)


def _weeks_held(problem: MasterProblem, part: Part) -> int:
    return min(len(problem.cycle.weeks_held(choice.weeks)) for choice in part.choices)


def _fewest_rooms(problem: MasterProblem, parts: list[Part]) -> int:
    """Those that a block has to be in, and then the largest, until they hold the group's hours."""
    usable = [set[str]().union(*(choice.rooms for choice in part.choices)) for part in parts]
    needed = {room for rooms in usable if len(rooms) == 1 for room in rooms}
    days = {choice.day for part in parts for choice in part.choices}
    hours = {
        room: sum(problem.hospital.rooms[room].hours[day] for day in days) for room in set().union(*usable)
    }
    left = sum(part.row.hours * _weeks_held(problem, part) for part in parts) / problem.cycle.weeks
    left -= sum(hours.pop(room) for room in sorted(needed))
    others, count = sorted(hours.values()), len(needed)
    while others and left > _SLACK:
        left, count = left - others.pop(), count + 1
    return max(count, 1)


def _busiest_nurses(problem: MasterProblem, parts: list[Part]) -> float:
    """No fewer than on an average day, or than the blocks that cannot move need on one day."""
    cycle, total, fixed = problem.cycle, 0.0, defaultdict[tuple[int, int], float](float)
    for part in parts:
        nurses = nursing(problem, part.row.surgeon, part.row.hours)
        total += nurses * _weeks_held(problem, part)
        for week in cycle.weeks_held(part.choices[0].weeks) if len(part.choices) == 1 else ():
            fixed[week, part.choices[0].day] += nurses
    return max([total / cycle.weeks / len(problem.hospital.open_weekdays), *fixed.values()])
