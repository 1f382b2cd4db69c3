"""A problem and its aims as the arrays of `state`, with every case still waiting."""

import datetime as dt
import functools
from collections.abc import Hashable
from typing import TypeVar

import numpy as np

from xlmss.forecast.problem import Patient
from xlmss.model.cases import Order
from xlmss.solving.arrays import Wholes
from xlmss.theatre.aims import Aims
from xlmss.theatre.engine import state as kinds
from xlmss.theatre.engine.resources import count_wards
from xlmss.theatre.engine.score import unmet_by
from xlmss.theatre.engine.state import ANY, FIRST, LAST, NONE, Records, Score, State, Terms, records
from xlmss.theatre.list_sets import members
from xlmss.theatre.measures import MEASURES, MINUTE, PATIENT_DAY, SHORTAGE
from xlmss.theatre.policy import Keep
from xlmss.theatre.problem import Problem
from xlmss.theatre.rota import NEVER
from xlmss.theatre.surgeon_days import gap_from

Key = TypeVar("Key", bound=Hashable)

PLACES = {Order.FIRST: FIRST, None: ANY, Order.LAST: LAST}
_DRAFTS = 3
_SPARE_POSITIONS = 2  # on a list, for plans that break rules on their way


def lay_out(problem: Problem, aims: Aims, longest_list: int = 0) -> State:
    theatre, shared = problem.theatre, _Shared(problem)
    lists, days = _lists(problem, shared), len(problem.dates)
    rules: dict[int, int] = {}
    operations, uses = _operations(problem, shared, lists, rules)
    wishes = _wishes(aims)
    stay, stays, nights = _stays(problem, SHORTAGE in aims.level_of)
    cases = _cases(problem, operations, wishes, stay)

    day = np.arange(days)
    day_lists = records(kinds.DAY, days, first_list=np.searchsorted(lists["day"], day))
    day_lists["end_list"] = np.searchsorted(lists["day"], day, side="right")
    rooms = int((day_lists["end_list"] - day_lists["first_list"]).max())
    rows, width = 2 * len(lists) + _DRAFTS, max(longest_list, _most_cases(problem)) + _SPARE_POSITIONS
    beds, length = theatre.settings.recovery_beds, len(lists) // 8 + 1
    beds = NONE if beds is None or beds > rooms * width else beds
    terms = Terms(
        theatre.turnover,
        theatre.emergency,
        theatre.break_minutes,
        beds,
        theatre.rota.day_starts,
        never=days,
        first_night=(problem.dates[0] - problem.wards.dates[0]).days if problem.wards else 0,
        overtime_cost=round(MINUTE * (1 + problem.policy.overtime_cost)),
        slack_factor=float(theatre.slack_factor),
        room_cost=float(problem.policy.room_cost),
        holds_lists=bool(shared.records["held_for_list"][uses].any()),
        limits_beds=problem.limits_beds,
        lone_cases=problem.policy.lone_cases,
    )
    allowed = bytearray(b"".join(where.to_bytes(length, "little") for where in rules))
    state = State(
        terms,
        _score(aims, wishes, days),
        cases,
        operations,
        wishes,
        uses,
        np.frombuffer(allowed, np.uint8).reshape(len(rules), length),
        lists,
        day_lists,
        day_measures=np.zeros((days + 2, len(MEASURES)), np.int64),
        rows=records(kinds.ROW, rows),
        row_measures=np.zeros((rows, len(MEASURES)), np.int64),
        order=np.zeros((rows, width), np.int32),
        holds=np.zeros((rows, width), np.int32),
        resources=shared.records,
        usage=shared.usage(set(uses.tolist())),
        days_worked=np.zeros((len(shared.names), days // 7 + 1), np.int64),
        stays=stays,
        nights=nights,
        wards=_wards(problem, SHORTAGE in aims.level_of),
        drafts=records(kinds.CHANGE, _DRAFTS, row=2 * len(lists) + np.arange(_DRAFTS)),
        remembered=records(kinds.CHANGE, len(lists), row=len(lists) + np.arange(len(lists))),
        notes=records(kinds.NOTES, 1),
        runs=records(kinds.RUN, rooms),
        events=np.zeros(rooms, np.int64),
        unit_free=np.zeros(int(shared.units.sum()), np.int64),
        bed_free=np.zeros(2 * rooms * width + 2, np.int64),
    )
    state.rows["finish"][: len(lists)], state.rows["latest"][: len(lists)] = lists["opens"], lists["closes"]
    if SHORTAGE in aims.level_of:
        count_wards(state)
    return state


def shared_names(problem: Problem) -> list[str]:
    """Of the engine's resources, by their numbers. A surgeon is one, with a unit for each team."""
    return [*problem.hospital.surgeons, *problem.hospital.resources]


def closing_times(problem: Problem) -> list[int]:
    return [held.closes - problem.held_back.get(held.number, 0) for held in problem.lists]


class _Shared:
    def __init__(self, problem: Problem) -> None:
        self._problem, theatre, hospital = problem, problem.theatre, problem.hospital
        surgeons, others = hospital.surgeons.values(), hospital.resources.values()
        self.names = shared_names(problem)
        self.surgeon = {name: number for number, name in enumerate(hospital.surgeons)}
        self.resource = {name: number for number, name in enumerate(hospital.resources, len(surgeons))}
        # More units than cases could never be told apart.
        units = [*(each.teams for each in surgeons), *(max(each.units) for each in others)]
        self.units = np.clip(np.array(units, np.int64), 1, max(1, len(problem.cases)))
        self.records = records(
            kinds.RESOURCE,
            len(self.names),
            first_unit=np.cumsum(self.units) - self.units,
            changeover=[*(theatre.rest for _ in surgeons), *(each.changeover for each in others)],
            held_for_list=[*(False for _ in surgeons), *(each.held_for_list for each in others)],
            max_days=[
                *(NEVER if e.max_days is None else e.max_days for e in surgeons),
                *(NEVER for _ in others),
            ],
        )
        self._seconds = {case.second_surgeon for case in problem.cases}
        self.uses = functools.cache(self._uses)

    def usage(self, used: set[int]) -> Records:
        problem, usage = self._problem, records(kinds.USAGE, (len(self.names), len(self._problem.dates)))
        dates = problem.theatre.open_dates
        days = [(date - problem.dates[0]).days for date in dates]
        for number in used:
            usage[number, days] = [self._on(number, date) for date in dates]
        return usage

    def _on(self, number: int, date: dt.date) -> tuple[int, ...]:
        theatre, name, units = self._problem.theatre, self.names[number], int(self.units[number])
        if number < len(self.surgeon):
            (first, last), most = theatre.rota.free_on(name, date), theatre.rota.minutes_allowed(name, date)
        else:
            resource = theatre.hospital.resources[name]
            (first, last), most, units = resource.free_on(date), NEVER, min(units, resource.units_on(date))
        all_day = first == 0 and last >= 24 * 60
        easy = units * (all_day and self.records[number]["changeover"] <= theatre.turnover)
        return units, first, NEVER if last >= 24 * 60 else last, most, easy, 0, 0, 0, 0

    def _uses(self, surgeon: str, second: str | None, needs: frozenset[str]) -> tuple[int, ...]:
        people = dict.fromkeys([*[surgeon] * self._can_bind(surgeon), *[second] * bool(second)])
        others = self._problem.hospital.needs(needs, surgeon)
        return (*(self.surgeon[str(name)] for name in people), *(self.resource[each.name] for each in others))

    def _can_bind(self, name: str) -> bool:
        """A surgeon who can be in every room at once, and has no limits, is not worth the time to count."""
        problem, surgeon = self._problem, self._problem.hospital.surgeons[name]
        limits = (surgeon.max_days, surgeon.days_off.mornings, surgeon.days_off.afternoons, *surgeon.hours)
        unlimited = all(limit is None for limit in limits) and not problem.theatre.rest
        everywhere = surgeon.teams >= len(problem.hospital.rooms) and name not in self._seconds
        return problem.policy.whole_days or not (unlimited and everywhere)


def _lists(problem: Problem, shared: _Shared) -> Records:
    theatre, rows, first = problem.theatre, [], dict[tuple[dt.date, str], int]()
    for held, closes in zip(problem.lists, closing_times(problem), strict=True):
        room = first.setdefault((held.date, held.room), held.number)
        day, owner = (held.date - problem.dates[0]).days, shared.surgeon.get(held.owner or "", NONE)
        limits = held.opens, closes, held.max_overtime, problem.most_waived(held)
        rows.append(
            (day, room, *limits, owner, gap_from(held), theatre.break_from(held), False, held.number, False)
        )
    lists = np.array(rows, kinds.LIST)
    lists["has_next"][:-1] = lists["room"][1:] == lists["room"][:-1]
    return lists


def _operations(
    problem: Problem, shared: _Shared, lists: Records, rules: dict[int, int]
) -> tuple[Records, Wholes]:
    """With the array that their uses are ranges of. Each new set of lists is numbered in `rules`."""
    rows, uses, policy = [], list[int](), problem.policy
    for number, case in enumerate(problem.cases):
        turn, booked = problem.turns[case.name], policy.is_booked(case)
        claim = problem.is_optional(case), problem.bars_overtime(case)
        lock = case.locked and case.start is not None, case.locked
        home = _home(problem, number, lists) if booked else (NONE,) * 7
        # Of two patients, the one who is ahead in the queue gets the earlier day.
        weight = PATIENT_DAY + 100 * (len(problem.cases) - turn) // len(problem.cases)
        # A booking can be shown as it stands, even if its surgeon has no place for it.
        ways = problem.ways[number]
        for name, where in (ways if case.operator in ways else ways | {case.operator: 0}).items():
            own = shared.uses(name, case.second_surgeon, case.needs)
            rows.append(
                (
                    *(number, shared.surgeon[name], _numbered(rules, where)),
                    *(case.minutes, case.recovery_minutes, PLACES[case.order], turn, *claim, *lock, *home),
                    *(bool(booked and case.booked_with and name != case.operator), name != case.surgeon),
                    *(weight, len(uses), len(uses) + len(own), (case.sd or 0) ** 2),
                )
            )
            uses += own
    return np.array(rows, kinds.OPERATION), np.array(uses, np.int64)


def _home(problem: Problem, number: int, lists: Records) -> tuple[int, ...]:
    """Its booking: the lists on which it stands, and its day, room, list and start.

    A time without a room binds only if it is locked.
    """
    case, held = problem.cases[number], problem.booking[number]
    stands = problem.as_booked_on(case)
    assert case.date
    timed = case.locked or (held and problem.policy.keep in (Keep.ALL, Keep.LOADING))
    start = case.start if timed and case.start is not None else NONE
    where = (int(lists[held.number]["room"]), held.number) if held else (NONE, NONE)
    # To a patient who was told to come in the morning, the afternoon's list is as bad as another room.
    # So is another surgeon's block to a case of a loading.
    keep = problem.policy.keep
    keeps_list = bool(held) and (keep is Keep.LOADING or (keep is Keep.PROMISE and case.start is not None))
    span = next(members(stands), NONE), stands.bit_length() - 1
    return *span, (case.date - problem.dates[0]).days, *where, start, keeps_list


def _wishes(aims: Aims) -> Records:
    """By case, and then by level."""
    wishes = np.array([tuple(wish) for wish in aims.wishes], kinds.WISH)
    return wishes[np.lexsort((wishes["level"], wishes["case"]))]


def _cases(problem: Problem, operations: Records, wishes: Records, stay: list[int]) -> Records:
    cases = records(kinds.CASE, len(problem.cases), on=NONE, day=len(problem.dates), stay=stay)
    for name, owners in (("operation", operations["case"]), ("wish", wishes["case"])):
        bounds = np.searchsorted(owners, np.arange(len(cases) + 1))
        cases[f"first_{name}"], cases[f"end_{name}"] = bounds[:-1], bounds[1:]
    cases["first_list"] = [max(0, (where & -where).bit_length() - 1) for where in problem.allowed]
    cases["end_list"] = [where.bit_length() for where in problem.allowed]
    return cases


def _score(aims: Aims, wishes: Records, never: int) -> Score:
    """Measures that no aim names go to one more level, which is never compared."""
    size, unmet = aims.last + 2, unmet_by(wishes, never)
    priced = wishes["measure"] != NONE
    return Score(
        np.bincount(wishes["level"], unmet, size).astype(np.int64),
        np.bincount(wishes["measure"][priced], unmet[priced], len(MEASURES)).astype(np.int64),
        np.array([aims.level_of.get(measure, size - 1) for measure in MEASURES], np.int64),
        np.array([aims.weight.get(measure, 1) for measure in MEASURES], np.int64),
        np.array([aims.level_of.get(each, size) <= aims.weeks for each in MEASURES]),
        np.full((2, size), NONE, np.int64),
        np.zeros((2, size), np.int64),
        np.zeros(2, np.int64),
    )


def _most_cases(problem: Problem) -> int:
    """That any list can hold."""
    longest = max((held.minutes + held.max_overtime for held in problem.lists), default=0)
    steps = np.sort([case.minutes + problem.theatre.turnover for case in problem.cases])
    return int(np.searchsorted(np.cumsum(steps), longest + problem.theatre.turnover, side="right"))


def _stays(problem: Problem, levels: bool) -> tuple[list[int], Wholes, Records]:
    """Each case's kind of stay; by kind and day, a range of the nights; and the nights."""
    wards, nights, found = problem.wards, list[tuple[int, ...]](), dict[Patient, int]()
    if wards is None or not (levels or problem.limits_beds):
        return [NONE] * len(problem.cases), np.zeros((0, 0, 2), np.int64), np.array(nights, kinds.NIGHT)
    own = (wards.kind_of(case.name) for case in problem.cases)
    stay = [_numbered(found, kind) if kind.ward or kind.name else NONE for kind in own]
    numbers = {name: number for number, name in enumerate(wards.problem.hospital.wards)}
    stays, known = np.zeros((len(found), len(problem.dates), 2), np.int64), {}
    for row, kind in zip(stays, found, strict=True):
        for date in problem.theatre.open_dates:
            if id(some := wards.nights(kind, date)) not in known:
                known[id(some)] = len(nights), len(nights) + len(some)
                nights += ((numbers[ward], offset, chance) for ward, offset, chance in some)
            row[(date - problem.dates[0]).days] = known[id(some)]
    return stay, stays, np.array(nights, kinds.NIGHT)


def _wards(problem: Problem, levels: bool) -> Records:
    if (wards := problem.wards) is None:
        return records(kinds.WARD_DAY, (0, 0))
    found = records(kinds.WARD_DAY, (len(wards.problem.hospital.wards), len(wards.dates)))
    for row, (name, ward) in zip(found, wards.problem.hospital.wards.items(), strict=True):
        if problem.limits_beds:
            row["spare"] = [wards.spare(name, date) for date in wards.dates]
        for cell, day in zip(row, wards.without_a_plan.ward(name).days if levels else (), strict=False):
            cell["free_beds"], cell["other_variance"], cell["weight"] = (
                day.beds - day.mean,
                day.sd**2,
                ward.weight,
            )
    return found


def _numbered(numbers: dict[Key, int], key: Key) -> int:
    return numbers.setdefault(key, len(numbers))
