"""What a schedule costs. Every method is scored here, whatever it minimised itself."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from xlmss.master.problem import CLOCK_ROUNDING, MasterProblem
from xlmss.model.schedule import Block, Schedule, timed
from xlmss.model.weeks import Weeks
from xlmss.occupancy.ward import Occupancy, occupancy, total_shortage

_PART_OF_A_DAY = 0.6  # of the usual day: a longer block has its nurses for the whole of it


@dataclass(frozen=True)
class Move:
    """A block whose day, room or weeks changed. Each side holds its rows."""

    before: tuple[Block, ...]
    after: tuple[Block, ...]


@dataclass(frozen=True)
class Score:
    blocks: Schedule
    occupancy: Occupancy
    shortage: float  # expected bed-days over the cycle, unweighted
    extra_rooms: int
    odd_even_blocks: int
    moves: tuple[Move, ...]  # giving a block its first place is not a move
    cost: float
    nurses: tuple[float, ...]  # by day of the cycle, at its busiest time


def score(problem: MasterProblem, blocks: Schedule) -> Score:
    return problem.remembered("scores", tuple(blocks), lambda: _score(problem, blocks), most=8)


def _score(problem: MasterProblem, blocks: Schedule) -> Score:
    wards = occupancy(problem.hospital, blocks, problem.cycle)
    weighted_shortage = math.fsum(
        problem.hospital.wards[ward].weight * day.expected_shortage
        for ward, days in wards.items()
        for day in days
    )
    extra, weights = extra_rooms(problem, blocks), room_weights(problem)
    odd_even = [block for block in blocks if alternates(problem, block.weeks)]
    cost = (
        weighted_shortage
        + sum(weights[group] * rooms for group, rooms in extra.items())
        + sum(odd_even_weight(problem, block.surgeon) for block in odd_even)
        + problem.settings.nurse_weight * max(nurse_days(problem, blocks))
    )
    changes, nurses = moves(problem, blocks), nurses_at_once(problem, blocks)
    return Score(
        blocks, wards, total_shortage(wards), sum(extra.values()), len(odd_even), changes, cost, nurses
    )


def alternates(problem: MasterProblem, weeks: Weeks) -> bool:
    """Whether these are the odd weeks or the even ones, however they are spelt."""
    cycle = problem.cycle
    halves = (cycle.weeks_held(Weeks.ODD), cycle.weeks_held(Weeks.EVEN))
    return not cycle.weeks % 2 and not weeks.monthly and cycle.weeks_held(weeks) in halves


def nurses_at_once(problem: MasterProblem, blocks: Schedule) -> tuple[float, ...]:
    """By day of the cycle, at its busiest time."""
    cycle, surgeons, peaks = problem.cycle, problem.hospital.surgeons, [0.0] * problem.cycle.length
    for week in range(cycle.weeks):
        changes: dict[int, list[tuple[int, float]]] = defaultdict(list)
        held = (block for block in blocks if block.placed and week in cycle.weeks_held(block.weeks))
        for block, start in timed(held, problem.day_starts):
            nurses = surgeons[block.surgeon].nurses
            changes[block.day or 0] += [(start, nurses), (start + block.minutes - CLOCK_ROUNDING, -nurses)]
        for day, own in changes.items():
            peaks[cycle.day(week, day)] = round(max(accumulate(change for _, change in sorted(own))), 9)
    return tuple(peaks)


def nurse_days(problem: MasterProblem, blocks: Schedule) -> list[float]:
    """By day of the cycle, the nurses' days of work. The search levels these, since it chooses no times."""
    days = [0.0] * problem.cycle.length
    for block in blocks:
        for day in block.cycle_days(problem.cycle):
            days[day] += nursing(problem, block.surgeon, block.hours)
    return days


def nursing(problem: MasterProblem, surgeon: str, hours: float) -> float:
    """A block's nurses, times the share of their day that it takes: all, a half, a third and so on."""
    share = hours / problem.hospital.usual_hours
    return problem.hospital.surgeons[surgeon].nurses / (1 if share > _PART_OF_A_DAY else round(1 / share))


def extra_rooms(problem: MasterProblem, blocks: Schedule) -> dict[tuple[str, str], int]:
    """By group, the rooms that it uses beyond its first."""
    used = defaultdict(set)
    for block in blocks:
        if block.placed:
            used[problem.hospital.surgeons[block.surgeon].group_key].add(block.room)
    return {group: len(rooms) - 1 for group, rooms in used.items()}


def room_weights(problem: MasterProblem) -> dict[tuple[str, str], float]:
    """By group, the cost of an extra room: the highest that its surgeons give, or else that of Settings."""
    given: dict[tuple[str, str], list[float]] = {}
    for surgeon in problem.hospital.surgeons.values():
        weights = given.setdefault(surgeon.group_key, [])
        if surgeon.room_weight is not None:
            weights.append(surgeon.room_weight)
    return {group: max(weights, default=problem.settings.room_weight) for group, weights in given.items()}


def odd_even_weight(problem: MasterProblem, surgeon: str) -> float:
    own = problem.hospital.surgeons[surgeon].odd_even_weight
    return problem.settings.odd_even_weight if own is None else own


def moves(problem: MasterProblem, blocks: Schedule) -> tuple[Move, ...]:
    def places(rows: tuple[Block, ...]) -> set[tuple[object, ...]]:
        return {(r.day, r.room, each) for r in rows if r.placed for each in problem.occasions(r.weeks)}

    after = by_name(blocks)
    return tuple(
        Move(before, after[name])
        for name, before in by_name(problem.current).items()
        if name in after and not places(before) <= places(after[name])
    )


def by_name(blocks: Schedule) -> dict[str, tuple[Block, ...]]:
    """Each block's row, or its rows for different weeks."""
    rows: dict[str, tuple[Block, ...]] = {}
    for block in blocks:
        rows[block.name] = (*rows.get(block.name, ()), block)
    return rows
