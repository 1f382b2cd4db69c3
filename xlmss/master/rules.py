"""The hard rules of a master schedule. Every method's answer passes this one checker."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

from xlmss.master.cost import by_name, moves
from xlmss.master.problem import CLOCK_ROUNDING, ROUNDING, MasterProblem
from xlmss.master.starts import held_on, is_away
from xlmss.master.timing import at_once
from xlmss.model.calendar import WEEKDAY_NAMES, DayPart, clock
from xlmss.model.schedule import Block, Schedule
from xlmss.model.weeks import Weeks
from xlmss.model.words import count, listing

Held = list[tuple[Block, int]]  # with their starts


@dataclass(frozen=True)
class Breach:
    message: str
    blocks: tuple[str, ...]


def breaches(problem: MasterProblem, blocks: Schedule) -> list[Breach]:
    """Every rule that these blocks break. Dates off and closed dates do not bind a schedule that repeats."""
    return problem.remembered("breaches", tuple(blocks), lambda: _breaches(problem, blocks), most=8).copy()


def _breaches(problem: MasterProblem, blocks: Schedule) -> list[Breach]:
    when: dict[Breach, set[int]] = defaultdict(set)
    for occasion in problem.occasions():
        for breach in _on_occasion(problem, held_on(problem, blocks, occasion)):
            when[breach] |= {occasion} if problem.monthly else _whole_week(problem, occasion)
    for week in range(problem.cycle.weeks):
        for breach in _too_many_days(problem, blocks, week):
            when[breach] |= _whole_week(problem, week)
    timely = (Breach(f"{each.message}{_in_words(problem, own)}.", each.blocks) for each, own in when.items())
    found = [*_lost_or_doubled(problem, blocks), *_misplaced(problem, blocks), *timely]
    return list(dict.fromkeys([*found, *_changes(problem, blocks)]))


def _whole_week(problem: MasterProblem, week: int) -> frozenset[int]:
    return problem.cycle.occasions(Weeks.of_cycle([week + 1]))


def _in_words(problem: MasterProblem, occasions: set[int]) -> str:
    cycle = problem.cycle
    weeks = cycle.spelt({occasion % cycle.weeks for occasion in occasions})
    if cycle.occasions(weeks) != occasions:
        return " on some dates, as the weeks of the month fall"
    return "" if weeks == Weeks.EVERY else f" in {weeks.phrase}"


def _lost_or_doubled(problem: MasterProblem, blocks: Schedule) -> Iterator[Breach]:
    cycle = problem.cycle

    def lists(rows: tuple[Block, ...]) -> list[tuple[str, float, bool]]:
        return sorted((r.surgeon, r.hours, r.weeks.monthly) for r in rows for _ in cycle.weeks_held(r.weeks))

    before, after = by_name(problem.current), by_name(blocks)
    for name in before | after:
        rows = after.get(name, ())
        if not rows:
            yield Breach(f"Block {name} is missing.", (name,))
        elif name not in before:
            yield Breach(f"Block {name} is not on Blocks.", (name,))
        elif any(cycle.coincide(one.weeks, other.weeks) for one, other in combinations(rows, 2)):
            yield Breach(f"Block {name} is held twice in one week.", (name,))
        elif lists(rows) != lists(before[name]) or any(cycle.misfit(row.weeks) for row in rows):
            yield Breach(f"Block {name} has another surgeon, length or number of weeks than before.", (name,))


def _misplaced(problem: MasterProblem, blocks: Schedule) -> Iterator[Breach]:
    for block in blocks:
        surgeon, names = problem.hospital.surgeons[block.surgeon], (block.name,)
        whose = f"Block {block.name} of {block.surgeon}"
        if block.day is None or block.room is None:
            yield Breach(f"{whose} has no day and room yet.", names)
            continue
        if surgeon.days_off.part_of_every(block.day) is DayPart.ALL_DAY:
            yield Breach(f"{whose} is on {WEEKDAY_NAMES[block.day]}, a day off.", names)
        if not surgeon.may_use(block.room):
            allowed = listing(sorted(surgeon.rooms), "or")
            yield Breach(f"{whose} is in {block.room}, but may only be in {allowed}.", names)


def _on_occasion(problem: MasterProblem, held: Held) -> Iterator[Breach]:
    """The messages lack their full stop, since the weeks may have to be added."""
    rooms: dict[tuple[str, int], Held] = defaultdict(list)
    surgeons: dict[tuple[str, int], Held] = defaultdict(list)
    for block, start in held:
        assert block.day is not None and block.room is not None  # noqa: PT018
        rooms[block.room, block.day].append((block, start))
        surgeons[block.surgeon, block.day].append((block, start))
    for (room, day), own in rooms.items():
        yield from _room_day(problem, room, day, own)
    for (surgeon, day), own in surgeons.items():
        yield from _surgeon_day(problem, surgeon, day, own)


def _room_day(problem: MasterProblem, room: str, day: int, held: Held) -> Iterator[Breach]:
    hours, used = problem.hospital.rooms[room].hours[day], sum(block.hours for block, _ in held)
    names, weekday = _names(block for block, _ in held), WEEKDAY_NAMES[day]
    if not hours:
        yield Breach(f"{room} is closed on {weekday}, but holds {listing(names)}", names)
    elif used > hours + ROUNDING:
        booked = f"but is booked for {used:g} ({listing(names)})"
        yield Breach(f"{room} is open for {count(hours, 'hour')} on {weekday}, {booked}", names)
    else:
        for (one, start), (other, other_start) in combinations(held, 2):
            if len(at_once([(one, start), (other, other_start)], CLOCK_ROUNDING)) > 1:
                both = f"Blocks {one.name} (from {clock(start)}) and {other.name} (from {clock(other_start)})"
                yield Breach(f"{both} overlap in {room} on {weekday}", (one.name, other.name))


def _surgeon_day(problem: MasterProblem, name: str, day: int, held: Held) -> Iterator[Breach]:
    surgeon, weekday, names = problem.hospital.surgeons[name], WEEKDAY_NAMES[day], _names(b for b, _ in held)
    hours, limit = sum(block.hours for block, _ in held), surgeon.hours[day]
    together = at_once(held, CLOCK_ROUNDING)
    if len(held) > surgeon.daily_blocks:
        yield Breach(
            f"{name} has {len(held)} blocks on {weekday}, over the limit of {surgeon.daily_blocks}", names
        )
    elif len(rooms := dict.fromkeys(str(block.room) for block in together)) > surgeon.teams:
        has = f"{name} has {count(surgeon.teams, 'team')} (Teams on Surgeons)"
        yield Breach(f"{has}, but is in {listing(rooms)} at the same time on {weekday}", _names(together))
    if limit is not None and hours > limit + ROUNDING:
        yield Breach(f"{name} has {count(hours, 'hour')} on {weekday}, over the limit of {limit:g}", names)
    off = surgeon.days_off.part_of_every(day)
    for block, start in held:
        if off and off is not DayPart.ALL_DAY and is_away(problem, block, start):
            runs = f"block {block.name} runs from {clock(start)} to {clock(start + block.minutes)}"
            yield Breach(f"{name} is off on {weekday} {off.word}, but {runs}", (block.name,))


def _too_many_days(problem: MasterProblem, blocks: Schedule, week: int) -> Iterator[Breach]:
    owned = defaultdict(list)
    for block in blocks:
        if block.placed and week in problem.cycle.weeks_held(block.weeks):
            owned[block.surgeon].append(block)
    for name, own in owned.items():
        days, limit = len({block.day for block in own}), problem.hospital.surgeons[name].max_days
        if limit is not None and days > limit:
            yield Breach(
                f"{name} operates on {count(days, 'day')} a week, over the limit of {limit}", _names(own)
            )


def _changes(problem: MasterProblem, blocks: Schedule) -> Iterator[Breach]:
    changes, settings, cycle = moves(problem, blocks), problem.settings, problem.cycle
    for move in changes:
        for row in (row for row in move.before if row.placed):
            kept = {each for new in move.after if new.day == row.day for each in cycle.occasions(new.weeks)}
            same_days = cycle.occasions(row.weeks) <= kept
            same_weeks = [new for new in move.after if cycle.coincide(new.weeks, row.weeks)] or move.after
            same_room = all(new.room == row.room for new in same_weeks)
            if row.locked and not (same_days and same_room):
                yield Breach(f"Block {row.name} is locked, but has moved.", (row.name,))
            elif settings.keep == "days" and not same_days:
                yield Breach(f"Block {row.name} has changed its day, but days are kept.", (row.name,))
            elif settings.keep == "rooms" and not same_room:
                yield Breach(f"Block {row.name} has changed its room, but rooms are kept.", (row.name,))
    if settings.max_moves is not None and len(changes) > settings.max_moves:
        message = f"{count(len(changes), 'block')} moved, but Max moves is {settings.max_moves}."
        yield Breach(message, _names(move.before[0] for move in changes))


def _names(blocks: Iterable[Block]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(block.name for block in blocks))
