"""Finding some schedule that keeps the rules, whatever it costs, by moving as little as comes easily.

A block that fits nowhere pushes others out. Blocks that have often been hard to place are pushed out last,
as in Nagata and Bräysy's guided ejection search.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from xlmss.master.demands import Kind, Spot, access, assemble, demands, places
from xlmss.master.problem import ROUNDING, MasterProblem
from xlmss.master.timing import can_be_timed
from xlmss.model.schedule import Block, Schedule
from xlmss.model.weeks import Weeks
from xlmss.solving.monitor import Monitor

_ROOMS_COMPARED = 6  # on each day, when others have to be pushed out
_PLENTY = 10  # places that a block could go
_MOST_PUSHES = 2000
_GAP = 0.01  # hours
_UNINTERRUPTED = 500  # blocks; so many are placed even after a request to stop, since it takes no time

Options = dict[tuple[Weeks, int], NDArray[np.int64]]  # by weeks and weekday, the numbers of the rooms


class Packing:
    """Max moves is left to the caller, and weekly blocks are not split."""

    def __init__(self, problem: MasterProblem) -> None:
        self.problem, self.demands = problem, demands(problem)
        self.spots: dict[int, tuple[Spot, ...]] = {}
        self.trouble: Counter[int] = Counter()  # by demand, how often it fitted nowhere
        self._in_room: dict[tuple[str, int, int], list[int]] = defaultdict(list)
        self._rooms = list(problem.hospital.rooms)
        self._numbers = {room: number for number, room in enumerate(self._rooms)}
        hours = np.array([room.hours for room in problem.hospital.rooms.values()], float).reshape(-1, 7)
        self._free = np.array([hours.T + ROUNDING] * len(problem.occasions()))  # by occasion, weekday, room
        self._on_day: dict[int, dict[int, list[Block]]] = defaultdict(dict)  # by weekday and demand
        self._diary: dict[str, list[int]] = defaultdict(list)  # by surgeon
        self._known: dict[Hashable, Options] = {}  # by kind, and by what kinds have in common

    def fill(self, patience: int, seed: int, monitor: Monitor) -> bool:
        """Place every block. It gives up when one of them has fitted nowhere `patience` times."""
        dice, waiting = random.Random(seed), []
        for index in sorted(range(len(self.demands)), key=self._urgency):
            if len(self.spots) > _UNINTERRUPTED and monitor.stopped:
                return False
            if self._may_stay(index):
                self._place(index, self.demands[index].home)
            else:
                waiting.append(index)
        waiting.reverse()
        while waiting:
            if len(self.spots) > _UNINTERRUPTED and monitor.stopped:
                return False
            index = waiting.pop()
            spot = self._tightest_fit(index)
            if spot is None:
                self.trouble[index] += 1
                tired = self.trouble[index] > patience or self.trouble.total() > _MOST_PUSHES
                if tired or monitor.stopped or not (push := self._gentlest_push(index, dice)):
                    return False
                spot, pushed = push
                for other in pushed:
                    self._lift(other)
                waiting += pushed
            self._place(index, (spot,))
        return True

    def schedule(self) -> Schedule:
        return assemble(self.problem, self.demands, [self.spots[i] for i in range(len(self.demands))])

    def _options(self, kind: Kind) -> Options:
        if (options := self._known.get(kind)) is None:
            alike = kind.weeks, *(access(self.problem, kind, week) for week in range(len(kind.pins)))
            options = self._known.get(alike) or self._find_options(kind)
            self._known[kind] = self._known[alike] = options
        return options

    def _find_options(self, kind: Kind) -> Options:
        return {
            (weeks, day): np.array([self._numbers[room] for room in rooms])
            for weeks in kind.weeks
            for day, rooms in places(self.problem, kind, weeks).items()
        }

    def _freedom(self, index: int) -> int:
        return sum(map(len, self._options(self.demands[index].kind).values()))

    def _urgency(self, index: int) -> tuple[float, ...]:
        """Blocks with few places to go come first, and then the long ones."""
        return min(self._freedom(index), _PLENTY), -self.demands[index].kind.hours, self._freedom(index)

    def _may_stay(self, index: int) -> bool:
        demand = self.demands[index]
        return bool(demand.home) and all(
            self.problem.rooms_for(demand.kind.surgeon, demand.kind.hours, spot.day, [spot.room])
            and self._free_hours(spot.weeks, spot.day)[self._numbers[spot.room]] >= demand.kind.hours
            and not self._too_busy(index, spot.weeks, spot.day, set())
            and not self._untimely(index, spot, set())
            for spot in demand.home
        )

    def _tightest_fit(self, index: int) -> Spot | None:
        """Among equals, on the day with the most hours free."""
        kind, fits = self.demands[index].kind, []
        for (weeks, day), rooms in self._options(kind).items():
            free = self._free_hours(weeks, day)
            spare = np.where(free[rooms] >= kind.hours, free[rooms].round(6), np.inf)
            if spare.min() < np.inf and not self._too_busy(index, weeks, day, set()):
                tightest = np.argsort(spare, kind="stable")[:_ROOMS_COMPARED]
                spots = {n: Spot(weeks, day, self._rooms[rooms[n]]) for n in tightest if spare[n] < np.inf}
                fits += [(spare[n], -free.sum(), spot) for n, spot in spots.items()]
        ranked = (spot for *_, spot in sorted(fits, key=lambda fit: fit[:2]))
        return next((spot for spot in ranked if not self._untimely(index, spot, set())), None)

    def _gentlest_push(self, index: int, dice: random.Random) -> tuple[Spot, list[int]] | None:
        spots = []
        for (weeks, day), rooms in self._options(self.demands[index].kind).items():
            # In a full theatre, the few room-days with time to spare are where a push can gain something.
            for some in (rooms[self._free_hours(weeks, day)[rooms] > _GAP], rooms):
                drawn = dice.sample(some.tolist(), min(len(some), _ROOMS_COMPARED))
                spots += [Spot(weeks, day, self._rooms[room]) for room in drawn]
        dice.shuffle(spots)
        pushes = [
            (spot, gone) for spot in dict.fromkeys(spots) if (gone := self._in_the_way(index, spot, dice))
        ]
        return min(pushes, key=lambda push: sum(map(self._weight, push[1])), default=None)

    def _in_the_way(self, index: int, spot: Spot, dice: random.Random) -> list[int]:
        """The blocks to push out so that this one fits here. Empty if that would not help."""
        gone: set[int] = set()
        while True:
            crowds = [*self._too_busy(index, spot.weeks, spot.day, gone), *self._too_full(index, spot, gone)]
            crowds = crowds or self._untimely(index, spot, gone)
            if not crowds or not all(crowds):
                return [] if crowds else sorted(gone)
            gone.add(min(crowds[0], key=lambda other: self._weight(other) * (1 + dice.random())))

    def _weight(self, index: int) -> float:
        demand, pinned = self.demands[index], self._freedom(index) <= 1
        return demand.kind.hours * (
            1 + self.trouble[index] + (self.spots[index] == demand.home) + 20 * pinned
        )

    def _too_busy(self, index: int, weeks: Weeks, day: int, gone: set[int]) -> list[list[int]]:
        """For each limit of the surgeon that the block would break, the others that count towards it."""
        kind, crowds = self.demands[index].kind, []
        surgeon = self.problem.hospital.surgeons[kind.surgeon]
        diary = {other: self.spots[other] for other in self._diary[kind.surgeon] if other not in gone}
        for occasion in self.problem.occasions(weeks):
            that_day = [
                other
                for other, spots in diary.items()
                if any(spot.day == day and occasion in self.problem.occasions(spot.weeks) for spot in spots)
            ]
            hours = kind.hours + sum(self.demands[other].kind.hours for other in that_day)
            limit = surgeon.hours[day]
            if len(that_day) >= surgeon.daily_blocks or (limit is not None and hours > limit + ROUNDING):
                crowds.append(that_day)
        for week in self.problem.cycle.weeks_held(weeks) if surgeon.max_days is not None else ():
            other_days = defaultdict(list)
            for other, spot in ((other, spot) for other, spots in diary.items() for spot in spots):
                if spot.day != day and week in self.problem.cycle.weeks_held(spot.weeks):
                    other_days[spot.day].append(other)
            if len(other_days) >= (surgeon.max_days or 0):
                crowds.append(
                    min(other_days.values(), key=lambda held: sum(map(self._weight, held)), default=[])
                )
        return crowds

    def _too_full(self, index: int, spot: Spot, gone: set[int]) -> Iterator[list[int]]:
        for occasion in self.problem.occasions(spot.weeks):
            staying = [other for other in self._in_room[spot.room, occasion, spot.day] if other not in gone]
            hours = sum(self.demands[each].kind.hours for each in (index, *staying))
            if hours > self.problem.hospital.rooms[spot.room].hours[spot.day] + ROUNDING:
                yield staying

    def _untimely(self, index: int, spot: Spot, gone: set[int]) -> list[list[int]]:
        """If the day could not be timed with the block there, those that share its room or its surgeon."""
        if not self.problem.clock_matters:
            return []
        new = self._row(index, spot)
        others = [
            (other, row)
            for other, rows in self._on_day[spot.day].items()
            if other not in gone
            for row in rows
        ]
        if can_be_timed(self.problem, [new, *(row for _, row in others)]):
            return []
        return [[other for other, row in others if row.room == new.room or row.surgeon == new.surgeon]]

    def _row(self, index: int, spot: Spot) -> Block:
        row = max(self.demands[index].rows, key=lambda row: row.weeks == spot.weeks)
        return replace(row, weeks=spot.weeks, day=spot.day, room=spot.room)

    def _free_hours(self, weeks: Weeks, day: int) -> NDArray[np.float64]:
        """By room."""
        return np.asarray(self._free[self.problem.occasions(weeks), day].min(axis=0))

    def _place(self, index: int, spots: tuple[Spot, ...]) -> None:
        self.spots[index], kind = spots, self.demands[index].kind
        self._diary[kind.surgeon].append(index)
        for spot in spots:
            self._on_day[spot.day].setdefault(index, []).append(self._row(index, spot))
            for occasion in self.problem.occasions(spot.weeks):
                self._in_room[spot.room, occasion, spot.day].append(index)
                self._free[occasion, spot.day, self._numbers[spot.room]] -= kind.hours

    def _lift(self, index: int) -> None:
        kind = self.demands[index].kind
        self._diary[kind.surgeon].remove(index)
        for spot in self.spots.pop(index):
            self._on_day[spot.day].pop(index, None)
            for occasion in self.problem.occasions(spot.weeks):
                self._in_room[spot.room, occasion, spot.day].remove(index)
                self._free[occasion, spot.day, self._numbers[spot.room]] += kind.hours
