"""The hard rules of a master schedule as a mixed-integer model, for methods to add an objective to.

Interchangeable blocks are counted, not told apart, which spares the solver their symmetry. The rules are
those of Beliën, Demeulemeester and Cardoen (2009), with odd and even blocks charged to their own week and
each block linked to its room in place of the big-M of their (14).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from xlmss.master.cost import alternates, nursing, odd_even_weight, room_weights
from xlmss.master.demands import Demand, Kind, Spot, assemble, demands, places, spots_in
from xlmss.master.feasibility.diaries import ANY_ROOM, Diaries
from xlmss.master.problem import ROUNDING, MasterProblem
from xlmss.model.schedule import Schedule
from xlmss.model.weeks import Weeks
from xlmss.solving.budget import Budget
from xlmss.solving.mip import Expression, Mip, Variable, total


class Placement:
    """`counts[kind][spot]` is the number of rows of that kind at that spot, and `held` sums it by day.

    Without `by_room`, blocks that may go anywhere are counted in ANY_ROOM and share variables for their
    rooms. That model is far smaller and just as exact, but it cannot price rooms. `split` lets a weekly block
    become an Odd and an Even row. `count_moves` provides `moves` even when there is no limit on them.
    A `budget` is that of `Mip`.
    """

    def __init__(
        self,
        problem: MasterProblem,
        *,
        by_room: bool = True,
        split: bool = True,
        count_moves: bool = False,
        budget: Budget | None = None,
    ) -> None:
        self.problem, self.mip = problem, Mip(budget)
        self.demands = demands(problem)
        self.kinds: dict[Kind, list[Demand]] = defaultdict(list)
        for demand in self.demands:
            self.kinds[demand.kind].append(demand)
        self._by_room, self._split = by_room, split
        self._count_moves = count_moves or problem.settings.max_moves is not None
        self.counts = {kind: self._variables(kind) for kind in self.kinds}
        self._shared: dict[tuple[float, Spot], Variable] = {}
        self._staying: dict[tuple[Kind, tuple[Spot, ...]], Variable] = {}
        self.held = {kind: self._by_day(kind) for kind in self.kinds}  # by day of the cycle, where possible
        self._place_every_block()
        self._share_rooms()
        self._respect_room_hours()
        Diaries(problem, self.mip, self.kinds, self.counts).respect(self.held)
        if problem.settings.max_moves is not None:
            self.mip.require(self.moves <= problem.settings.max_moves)

    @cached_property
    def moves(self) -> Expression:
        """At least the number of blocks that moved, and equal to it when minimised."""
        assert self._count_moves
        for kind, members in self.kinds.items():
            claims = defaultdict(list)
            for home, blocks in Counter(member.home for member in members if member.home).items():
                self._staying[kind, home] = self.mip.integer(0, blocks)
                for spot in home:
                    claims[spot].append(self._staying[kind, home])
            for spot, staying in claims.items():
                self.mip.require(total(staying) <= self.counts[kind].get(spot, 0))
        return sum(bool(demand.home) for demand in self.demands) - total(self._staying.values())

    @cached_property
    def extra_rooms(self) -> dict[tuple[str, str], Expression]:
        """By group, at least the rooms that it uses beyond its first."""
        assert self._by_room
        uses: dict[tuple[str, str], dict[str, Variable]] = defaultdict(lambda: defaultdict(self.mip.binary))
        hours = defaultdict(list)
        for kind, counts in self.counts.items():
            group, in_room = self.problem.hospital.surgeons[kind.surgeon].group_key, defaultdict(list)
            for spot, rows in counts.items():
                for week in self._weeks(spot) if kind.weekly else (0,):
                    in_room[spot.room, week].append(rows)
                for week in self._weeks(spot):
                    hours[group, spot.room, week, spot.day].append(kind.hours * rows)
            for (room, _), rows in in_room.items():
                self.mip.require(total(rows) <= len(self.kinds[kind]) * uses[group][room])
        for (group, room, _, day), booked in hours.items():
            self.mip.require(total(booked) <= self._open(room, day) * uses[group][room])
        return {group: total(rooms.values()) - 1 for group, rooms in uses.items()}

    @cached_property
    def odd_even_blocks(self) -> dict[Kind, Expression]:
        """By kind, the rows held in odd or in even weeks only."""
        return {
            kind: total(rows for spot, rows in counts.items() if alternates(self.problem, spot.weeks))
            for kind, counts in self.counts.items()
        }

    @cached_property
    def nurse_peak(self) -> Variable:
        """At least the nurse-days of the busiest day."""
        peak = self.mip.number()
        for day in range(self.problem.cycle.length):
            nurses = (
                nursing(self.problem, k.surgeon, k.hours) * held.get(day, 0) for k, held in self.held.items()
            )
            self.mip.require(total(nurses) <= peak)
        return peak

    def room_cost(self) -> Expression:
        weights = room_weights(self.problem)
        return total(weights[group] * extra for group, extra in self.extra_rooms.items())

    def odd_even_cost(self) -> Expression:
        rows = self.odd_even_blocks
        return total(odd_even_weight(self.problem, kind.surgeon) * rows[kind] for kind in rows)

    def keep_days(self, blocks: Schedule) -> None:
        """Hold blocks on the days of this schedule. Moves still count from the current one."""
        days = Counter(
            (demand.kind, self.problem.cycle.day(week, spot.day))
            for demand, spot in self._rows_of(blocks)
            for week in self._weeks(spot)
        )
        for kind, held in self.held.items():
            for day, rows in held.items():
                self.mip.require(rows == days[kind, day])

    def keep_rooms(self, blocks: Schedule) -> None:
        """Hold blocks in the rooms of this schedule. It needs `by_room`."""
        assert self._by_room
        surplus: dict[tuple[Kind, str, int], Expression] = defaultdict(int)
        given = [(demand.kind, spot, -1) for demand, spot in self._rows_of(blocks)]
        chosen = [(kind, spot, rows) for kind in self.counts for spot, rows in self.counts[kind].items()]
        for kind, spot, rows in (*given, *chosen):
            for week in self._weeks(spot):
                surplus[kind, spot.room, week if kind.weekly else 0] += rows
        for rows in surplus.values():
            self.mip.require(rows == 0)

    def start(self, blocks: Schedule) -> dict[Variable, float]:
        """The values of this model's counts for a schedule. The solver completes the other variables."""
        values = {rows: 0.0 for counts in self.counts.values() for rows in counts.values()}
        values |= dict.fromkeys(self._shared.values(), 0.0)
        for demand, spot in self._rows_of(blocks):
            counts = self.counts[demand.kind]
            if spot in counts:
                values[counts[spot]] += 1
            elif (anywhere := spot._replace(room=ANY_ROOM)) in counts:
                values[counts[anywhere]] += 1
                if (demand.kind.hours, spot) in self._shared:
                    values[self._shared[demand.kind.hours, spot]] += 1
        return values

    def schedule(self) -> Schedule:
        """The last solution that was found."""
        rows = self._rows()
        wanted, spots = [], []
        for kind, members in self.kinds.items():
            left = rows[kind]
            own: list[tuple[Spot, ...]] = []
            for home in (member.home for member in members if len(member.home) == 2):
                if all(left[spot] for spot in home):
                    left.subtract(home)
                    own.append(home)
            halves = (Weeks.ODD, Weeks.EVEN) if kind.weekly else ()
            own += [(spot,) for spot in left.elements() if spot.weeks not in halves]
            own += zip(
                *([spot for spot in left.elements() if spot.weeks == half] for half in halves), strict=True
            )
            wanted += members
            spots += own
        return assemble(self.problem, wanted, spots)

    def _rows(self) -> dict[Kind, Counter[Spot]]:
        """The solution's rows, each with a real room: the one that it has now, if possible."""
        rows = {
            kind: Counter({spot: self.mip.whole(count) for spot, count in counts.items()})
            for kind, counts in self.counts.items()
        }
        free = Counter({key: self.mip.whole(count) for key, count in self._shared.items()})
        homes = [(demand.kind, spot) for demand in self.demands for spot in demand.home]
        spare = defaultdict(list)
        for hours, spot in +free:
            spare[hours, spot.weeks, spot.day].append(spot)
        others = (
            (kind, spot)
            for kind in rows
            for anywhere in list(rows[kind].elements())
            if anywhere.room == ANY_ROOM
            for spot in spare[kind.hours, anywhere.weeks, anywhere.day]
        )
        for kind, spot in [*homes, *others]:
            anywhere = spot._replace(room=ANY_ROOM)
            if rows[kind][anywhere] and free[kind.hours, spot]:
                rows[kind].update({anywhere: -1, spot: 1})
                free[kind.hours, spot] -= 1
        return rows

    def _variables(self, kind: Kind) -> dict[Spot, Variable]:
        surgeon = self.problem.hospital.surgeons[kind.surgeon]
        most = min(len(self.kinds[kind]), surgeon.daily_blocks)
        return {spot: self.mip.integer(0, most) for spot in self._spots(kind)}

    def _spots(self, kind: Kind) -> Iterator[Spot]:
        """Days off, allowed rooms, locks and kept days or rooms are met by leaving variables out."""
        problem, surgeon = self.problem, self.problem.hospital.surgeons[kind.surgeon]
        homes = [spot for member in self.kinds[kind] for spot in member.home]
        splits = kind.weekly and problem.cycle.weeks == 2
        splits &= self._split or any(spot.weeks != Weeks.EVERY for spot in homes)
        for weeks in (*kind.weeks, *(Weeks.ODD, Weeks.EVEN) * splits):
            pins = [kind.pins[week] for week in problem.cycle.weeks_held(weeks) or (0,)]
            free = not (self._by_room or surgeon.rooms or any(pin and pin.room for pin in pins))
            for day, rooms in sorted(places(problem, kind, weeks).items()):
                anywhere = free and surgeon.days_off.part_of_every(day) is None
                yield from [Spot(weeks, day, ANY_ROOM)] * anywhere
                if anywhere:
                    own = {spot.room for spot in homes if self._count_moves and spot[:2] == (weeks, day)}
                    rooms = [room for room in rooms if room in own] if own else []
                yield from (Spot(weeks, day, room) for room in rooms)

    def _by_day(self, kind: Kind) -> dict[int, Expression]:
        rows = defaultdict(list)
        for spot, count in self.counts[kind].items():
            for week in self._weeks(spot):
                rows[self.problem.cycle.day(week, spot.day)].append(count)
        held = {}
        for day, counts in rows.items():
            # A whole number of its own lets the solver branch on the day before the room.
            held[day] = counts[0] if len(counts) == 1 else self.mip.integer(0, len(self.kinds[kind]))
            self.mip.require(held[day] == total(counts))
        return held

    def _place_every_block(self) -> None:
        for kind, counts in self.counts.items():
            for week in range(self.problem.cycle.weeks if kind.weekly else 1):
                rows = (
                    count for spot, count in counts.items() if not kind.weekly or week in self._weeks(spot)
                )
                self.mip.require(total(rows) == len(self.kinds[kind]))

    def _share_rooms(self) -> None:
        """The blocks of one length that may be in any room on a day fill that many places in its rooms."""
        anywhere = defaultdict(list)
        for kind, counts in self.counts.items():
            for spot, count in counts.items():
                if spot.room == ANY_ROOM:
                    anywhere[kind.hours, spot].append(count)
        for (hours, spot), wanted in anywhere.items():
            spaces = {
                (hours, spot._replace(room=room)): self.mip.integer(0, fit)
                for room in self.problem.hospital.rooms
                if (fit := math.floor(self._open(room, spot.day) / hours))
            }
            self._shared |= spaces
            self.mip.require(total(spaces.values()) == total(wanted))

    def _respect_room_hours(self) -> None:
        booked = defaultdict(list)
        own = (((kind.hours, spot), rows) for kind in self.counts for spot, rows in self.counts[kind].items())
        for (hours, spot), rows in (*own, *self._shared.items()):
            for occasion in self.problem.occasions(spot.weeks) if spot.room != ANY_ROOM else ():
                booked[spot.room, occasion, spot.day].append((hours, rows))
        for (room, _, day), blocks in booked.items():
            limit = self._open(room, day)
            self.mip.require(total(hours * rows for hours, rows in blocks) <= limit)
            # Implied, but they tighten the relaxation: only so many blocks of at least a length fit.
            shortest = {math.floor(limit / hours): hours for hours in sorted({h for h, _ in blocks})[::-1]}
            for fit, length in shortest.items():
                if fit <= 2:
                    self.mip.require(
                        total(math.floor(hours / length) * rows for hours, rows in blocks) <= fit
                    )

    def _rows_of(self, blocks: Schedule) -> list[tuple[Demand, Spot]]:
        placed = zip(self.demands, spots_in(blocks, self.demands), strict=True)
        return [(demand, spot) for demand, spots in placed for spot in spots]

    def _weeks(self, spot: Spot) -> tuple[int, ...]:
        return self.problem.cycle.weeks_held(spot.weeks)

    def _open(self, room: str, day: int) -> float:
        return self.problem.hospital.rooms[room].hours[day] + ROUNDING
