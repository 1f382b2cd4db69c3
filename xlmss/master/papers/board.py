"""A schedule packed into arrays for the compiled swaps, and unpacked again."""

from collections.abc import Hashable, Iterable
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from xlmss.master.cost import odd_even_weight, room_weights
from xlmss.master.demands import Spot, access, assemble, demands, open_rooms, spots_in
from xlmss.master.papers.profiles import moments_by_ward
from xlmss.master.papers.swaps import SET_SIZE, Rules, State, Wards
from xlmss.master.problem import MasterProblem
from xlmss.model.schedule import Schedule
from xlmss.model.weeks import Weeks
from xlmss.solving.arrays import Floats, Wholes

Aim = Literal["shortage", "risk", "levelling", "levelling and risk"]


class Board:
    """`penalties` scales the costs of extra rooms and of odd and even blocks."""

    def __init__(self, problem: MasterProblem, blocks: Schedule, aim: Aim, penalties: float = 1) -> None:
        self._problem, self._demands = problem, demands(problem)
        self._rooms = list(problem.hospital.rooms)
        held = [self._slots(spots) for spots in spots_in(blocks, self._demands)]
        self._owners = [number for number, slots in enumerate(held) for _ in slots]
        self._kinds = [self._demands[owner].kind for owner in self._owners]
        slots = _wholes(slot for slots in held for slot in slots)
        self.rules = self._rules(slots, penalties)
        self.wards = self._wards(aim)
        self.state = self._state(slots)

    def schedule(self, slots: Wholes) -> Schedule:
        cycle = self._problem.cycle
        spots: list[list[Spot]] = [[] for _ in self._demands]
        for owner, slot in zip(self._owners, slots.tolist(), strict=True):
            day, room = divmod(slot, len(self._rooms))
            weeks = Weeks.EVERY if cycle.weeks == 1 else (Weeks.ODD, Weeks.EVEN)[day // 7]
            spots[owner].append(Spot(weeks, cycle.weekday(day), self._rooms[room]))
        return assemble(self._problem, self._demands, spots)

    def _slots(self, spots: Iterable[Spot]) -> list[int]:
        cycle = self._problem.cycle
        return sorted(
            cycle.day(week, spot.day) * len(self._rooms) + self._rooms.index(spot.room)
            for spot in spots
            for week in cycle.weeks_held(spot.weeks)
        )

    def _rules(self, slots: Wholes, penalties: float) -> Rules:
        problem, hospital = self._problem, self._problem.hospital
        weekdays = [problem.cycle.weekday(day) for day in range(problem.cycle.length)]
        surgeons, weights = list(hospital.surgeons.values()), room_weights(problem)
        owners, limit = _wholes(self._owners), problem.settings.max_moves
        first, last = owners.searchsorted(owners), owners.searchsorted(owners, "right") - 1
        homes = (
            self._slots(demand.home) or [-1] * self._owners.count(number)
            for number, demand in enumerate(self._demands)
        )
        most_hours = [[problem.most_hours(name, day) for day in weekdays] for name in hospital.surgeons]
        weeks = (slots // (7 * len(self._rooms))).tolist()
        return Rules(
            hours=_floats([kind.hours for kind in self._kinds]),
            surgeon=_positions((kind.surgeon for kind in self._kinds), hospital.surgeons),
            group=_positions((hospital.surgeons[kind.surgeon].group_key for kind in self._kinds), weights),
            twin=_wholes(first + last - np.arange(len(owners))),
            home=_wholes(slot for home in homes for slot in home),
            split_cost=_floats([2 * penalties * odd_even_weight(problem, k.surgeon) for k in self._kinds]),
            allowed=self._allowed(weeks),
            open_hours=_floats([room.hours[day] for day in weekdays for room in hospital.rooms.values()]),
            daily_blocks=_wholes(surgeon.daily_blocks for surgeon in surgeons),
            max_days=_wholes(7 if surgeon.max_days is None else surgeon.max_days for surgeon in surgeons),
            daily_hours=_floats(
                [[np.inf if hours is None else hours for hours in week] for week in most_hours]
            ),
            room_cost=penalties * _floats(list(weights.values())),
            rooms=len(self._rooms),
            max_moves=len(slots) if limit is None else limit,
        )

    def _allowed(self, weeks: list[int]) -> NDArray[np.bool_]:
        """By turn and slot. The turns of a weekly block each stay in their week."""
        problem, known = self._problem, {}
        allowed = np.zeros((len(weeks), problem.cycle.weeks, 7, len(self._rooms)), bool)
        for turn, (kind, own) in enumerate(zip(self._kinds, weeks, strict=True)):
            for week in [own] if kind.weekly else range(problem.cycle.weeks):
                if (key := access(problem, kind, week)) not in known:
                    rooms = open_rooms(problem, kind, week)
                    by_day = (set(rooms.get(problem.cycle.weekday(day), ())) for day in range(7))
                    known[key] = np.array([[room in day for room in self._rooms] for day in by_day])
                allowed[turn, week] = known[key]
        return allowed.reshape(len(weeks), problem.cycle.length * len(self._rooms))

    def _wards(self, aim: Aim) -> Wards:
        cycle, wards = self._problem.cycle, list(self._problem.hospital.wards.values())
        sources = {(kind.surgeon, kind.hours): None for kind in self._kinds}
        numbers = {source: number for number, source in enumerate(sources)}
        adds = np.zeros((len(sources), len(wards), cycle.length, 2))
        for ward, moments in enumerate(moments_by_ward(self._problem).values()):
            for source, added in moments.items():
                adds[numbers[source], ward] = np.transpose(added)
        source_of = _wholes(numbers[kind.surgeon, kind.hours] for kind in self._kinds)
        emergencies = _floats([ward.emergency_beds for ward in wards])
        beds = _floats([ward.beds[cycle.weekday(day)] for ward in wards for day in range(cycle.length)])
        beds = beds.reshape(len(wards), cycle.length)
        bed_days = adds[..., 0].sum(axis=2)[source_of].sum(axis=0)
        aims = _aims(aim, bed_days, cycle.length) * _floats([ward.weight for ward in wards])[:, None]
        spare = beds.mean(axis=1) - emergencies - bed_days / cycle.length
        return Wards(source_of, np.asarray(adds.any(axis=(2, 3))), adds, emergencies, beds, spare, aims)

    def _state(self, slots: Wholes) -> State:
        def counts(*shape: int) -> Wholes:
            return np.zeros(shape, np.int64)

        rules, wards = self.rules, self.wards
        return State(
            slot=slots,
            first=counts(len(rules.open_hours)),
            following=counts(len(slots)),
            booked=np.zeros_like(rules.open_hours),
            blocks=counts(*rules.daily_hours.shape),
            hours=np.zeros_like(rules.daily_hours),
            in_room=counts(len(rules.room_cost), rules.rooms),
            moved=counts(1),
            moments=np.zeros((*wards.beds.shape, 2)),
            ward_cost=np.zeros(len(wards.beds)),
            sets=counts(2, SET_SIZE),
            trial=counts(4 * SET_SIZE, 3),  # two sets in two weeks
            chosen=counts(4 * SET_SIZE, 3),
        )


def _aims(aim: Aim, bed_days: Floats, days: int) -> Floats:
    aims = np.zeros((len(bed_days), 3))
    if aim == "levelling and risk":
        # SA3 scales the squares from 0 (all days alike) to 1 (all bed-days on one day).
        aims[:, 1], aims[:, 2] = 1, 1 / np.maximum(bed_days**2 * (1 - 1 / days), 1)
    else:
        aims[:, ("shortage", "risk", "levelling").index(aim)] = 1
    return aims


def _positions(keys: Iterable[Hashable], among: Iterable[Hashable]) -> Wholes:
    numbers = {key: number for number, key in enumerate(among)}
    return _wholes(numbers[key] for key in keys)


def _wholes(numbers: Iterable[int]) -> Wholes:
    return np.fromiter(numbers, np.int64)


def _floats(numbers: object) -> Floats:
    return np.array(numbers, np.float64)
