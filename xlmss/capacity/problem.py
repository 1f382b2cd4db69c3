"""The queues, the blocks and their rules, and what each set of blocks would deliver."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlmss.capacity.projection import FUTURES
from xlmss.capacity.queues import Basis, Queue
from xlmss.capacity.supply import Supply, list_yield
from xlmss.model.hospital import Hospital
from xlmss.model.schedule import Block, Schedule
from xlmss.theatre.horizon import Theatre
from xlmss.theatre.rota import Slot

WEEKS_SHOWN = 26
WEEKS_JUDGED = 39  # or a block could be taken from patients whose deadlines fall just after the projection


@dataclass(frozen=True, eq=False)
class CapacityProblem:
    theatre: Theatre  # over whole weeks: WEEKS_JUDGED, or up to the target date
    queues: Mapping[str, Queue]  # of every surgeon
    target_date: dt.date
    max_moves: int | None = None
    seed: int = 1
    futures: int = FUTURES
    # These hold whatever the rate of new patients, so a problem that is made from this one shares them.
    _supplies: dict[str, Supply] = field(default_factory=dict, repr=False)
    _yields: dict[tuple[str, int], tuple[float, float]] = field(default_factory=dict, repr=False)

    @property
    def hospital(self) -> Hospital:
        return self.theatre.hospital

    @cached_property
    def current(self) -> Schedule:
        return tuple(self.theatre.rota.blocks)

    @property
    def first_day(self) -> dt.date:
        return self.theatre.dates[0]

    @property
    def weeks(self) -> int:
        return len(self.theatre.dates) // 7

    @property
    def weeks_to_target(self) -> int:
        return ((self.target_date - self.first_day).days + 1) // 7

    def supplies(self, blocks: Schedule) -> dict[str, Supply]:
        """By surgeon, with their extra lists, and without their days off and cancelled lists."""
        if not self._supplies:
            self._supplies.update(self._supplied(self.theatre, self.queues))
        if not (changed := set(blocks) ^ set(self.current)):
            return dict(self._supplies)
        # Only those who share a room with a changed block can gain or lose, and only their rooms matter.
        rota, rooms = self.theatre.rota, {block.room for block in changed}
        owned = [(each.surgeon, each.room) for each in (*changed, *blocks)]
        owned += [(each.surgeon, each.room) for each in rota.sessions]
        names = {name for name, room in owned if room in rooms and name in self.queues}
        rooms = {room for name, room in owned if name in names}
        rota = replace(rota, blocks=[block for block in blocks if block.room in rooms])
        return self._supplies | self._supplied(replace(self.theatre, rota=rota), names)

    def block_supply(self, surgeon: str, block: str) -> Supply:
        """What this block alone would deliver for them. It leaves out that neighbouring blocks interact."""
        lists, free = [], self._free(surgeon)
        for slot in self._slots[block]:
            first, last = free[slot.date]
            lists.append((slot.date, min(last, slot.end) - max(first, slot.start)))
        return self._supply(surgeon, lists)

    @cached_property
    def times(self) -> dict[str, int]:
        """By block, a number that it shares with those that are held on the same dates and hours."""
        kinds: dict[object, int] = {}
        return {
            block.name: kinds.setdefault(
                tuple((slot.date, slot.start, slot.end) for slot in self._slots[block.name]), len(kinds)
            )
            for block in self.current
        }

    def block_hours(self, blocks: Iterable[Block]) -> dict[str, float]:
        """By surgeon, in an average week of the rota."""
        hours = dict.fromkeys(self.queues, 0.0)
        for block in blocks:
            hours[block.surgeon] += block.hours * self._times_a_week[block.day, block.weeks]
        return hours

    def delivered(self, surgeon: str, supply: Supply) -> float:
        """Hours of operating in an average week."""
        return self.attendance[surgeon] * float(supply.minutes[:WEEKS_JUDGED].mean()) / 60

    def usual_list(self, surgeon: str) -> tuple[float, Supply]:
        """The hours of a usual block, and what one a week would deliver."""
        hours = self.hospital.usual_hours
        return hours, self._supply(surgeon, [(date, round(60 * hours)) for date in self.theatre.dates[::7]])

    @cached_property
    def attendance(self) -> dict[str, float]:
        """The chance that a week's lists are held. Dates that are entered as off count in Lists held."""
        held: Counter[str | None] = Counter()
        for each in self.theatre.lists:
            held[each.owner] += each.ends - each.opens
        hours, found = self.block_hours(self.current), {}
        for name, queue in self.queues.items():
            entered = (
                min(1, held[name] / (60 * hours[name] * self.weeks)) if hours[name] and held[name] else 1
            )
            found[name] = min(1.0, (queue.lists_held or 1) / entered)
        return found

    def _supplied(self, theatre: Theatre, surgeons: Iterable[str]) -> dict[str, Supply]:
        lists = defaultdict(list)
        for held in theatre.lists:
            lists[held.owner].append((held.date, held.minutes))
        return {name: self._supply(name, lists[name]) for name in surgeons}

    def _supply(self, surgeon: str, lists: Iterable[tuple[dt.date, int]]) -> Supply:
        means, variances, emergency = [0.0] * self.weeks, [0.0] * self.weeks, self.theatre.emergency
        for date, minutes in lists:
            key, week = (surgeon, minutes - emergency), self.theatre.week_of(date)
            if key not in self._yields:
                self._yields[key] = list_yield(self.theatre, self.queues[surgeon], key[1])
            means[week] += self._yields[key][0]
            variances[week] += self._yields[key][1]
        return Supply(np.array(means), np.array(variances))

    def _free(self, surgeon: str) -> dict[dt.date, tuple[int, int]]:
        if surgeon not in self._presence:
            self._presence[surgeon] = {d: self.theatre.rota.free_on(surgeon, d) for d in self.theatre.dates}
        return self._presence[surgeon]

    @cached_property
    def _presence(self) -> dict[str, dict[dt.date, tuple[int, int]]]:
        return {}

    @cached_property
    def _slots(self) -> dict[str, list[Slot]]:
        slots = defaultdict(list)
        for date in self.theatre.dates:
            for slot in self.theatre.rota.slots(date):
                if not slot.cancelled:
                    slots[slot.name].append(slot)
        return slots

    @cached_property
    def _times_a_week(self) -> dict[tuple[int | None, str], float]:
        cycle, kinds = self.theatre.rota.cycle, {(block.day, block.weeks): block for block in self.current}
        year = [self.first_day + dt.timedelta(day) for day in range(7 * 52)]

        def times(block: Block) -> float:
            if block.weeks.monthly:
                return sum(block.held_on(date, cycle) for date in year) / 52
            return len(block.cycle_days(cycle)) / cycle.weeks

        return {kind: times(block) for kind, block in kinds.items()}


def pose(
    theatre: Theatre, queues: Mapping[str, Queue], target_date: dt.date, max_moves: int | None, seed: int
) -> CapacityProblem:
    """Where nothing tells how many patients join a list, it is taken to be steady."""
    problem = CapacityProblem(theatre, queues, target_date, max_moves, seed)
    supplies, steady = problem.supplies(problem.current), {}
    for name, queue in queues.items():
        if queue.basis is Basis.BLOCKS:
            rate = min(queue.rate, 60 * problem.delivered(name, supplies[name]) / queue.minutes)
            steady[name] = replace(queue, rate=rate, counted=rate * WEEKS_SHOWN)
    return replace(problem, queues={**queues, **steady})
