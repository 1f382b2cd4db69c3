"""Python's handle on a plan: reading it, changing it, and going back to an earlier one.

A case is known by its number in the problem, and so is a list. Days count from the first of the horizon.
"""

import copy
import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlmss.solving.arrays import Floats, Wholes
from xlmss.solving.dice import new_dice
from xlmss.theatre import measures
from xlmss.theatre.aims import Aims, aims_of
from xlmss.theatre.engine import edits, placing
from xlmss.theatre.engine.annealing import Cooling, anneal
from xlmss.theatre.engine.layout import closing_times, lay_out, shared_names
from xlmss.theatre.engine.moves import Scope
from xlmss.theatre.engine.score import unmet_by
from xlmss.theatre.engine.state import NONE
from xlmss.theatre.list_sets import ListSet, Mask
from xlmss.theatre.problem import Problem
from xlmss.theatre.timetable import Timetable, Visit, by_list, with_recovery

_FREE = np.zeros(len(measures.MEASURES))


class Entry(NamedTuple):
    """A case on a list."""

    case: int
    hold: int = 0  # it does not start before this time
    surgeon: str | None = None  # None is the list's owner if that is one of its ways, and else its own


Orders = Mapping[int, Sequence[Entry]]  # by list


class Period(NamedTuple):
    """Days that follow each other, and are all the same to a case."""

    unmet: tuple[int, ...]  # by its wishes, in their order
    first: int
    last: int


class Stakes(NamedTuple):
    """The first level that a case would lose by."""

    waiting: int  # if it lost its place. Without a pressing wish, the further back in the queue the higher
    later: int  # if it were a day later


class Snapshot(NamedTuple):
    order: NDArray[np.int32]  # by list and position, NONE beyond its end
    holds: NDArray[np.int32]
    levels: Wholes


class Planner:
    def __init__(
        self, problem: Problem, aims: Aims | None = None, seed: int = 0, longest_list: int = 0
    ) -> None:
        self.problem, self.aims = problem, aims or aims_of(problem)
        self.state = lay_out(problem, self.aims, longest_list)
        own = self.state.operations[self.state.cases["first_operation"]]
        self.minutes, self.turn, self.surgeon = (own[name].copy() for name in ("minutes", "turn", "surgeon"))
        self.pressing_wishes = self.state.wishes[self.state.wishes["level"] <= self.aims.pressing]
        self._wishes: list[list[tuple[int, ...]]] = [[] for _ in problem.cases]
        for case, level, measure, first, last, step, _ in self.state.wishes.tolist():
            if measure == NONE:
                self._wishes[case].append((level, first, last, step))
        self.day_of: Wholes = self.state.lists["day"]  # by list
        self._names, self._days = shared_names(problem), len(problem.dates)
        self._starts = [*self.state.days["first_list"].tolist(), len(problem.lists)]
        self._periods, self._stakes = functools.cache(self._periods_of), functools.cache(self._stakes_of)
        self._begin(seed)

    @classmethod
    def of(cls, problem: Problem, timetable: Timetable, aims: Aims | None = None, seed: int = 0) -> "Planner":
        """With this timetable as its plan, whatever rules that breaks."""
        lists = by_list(timetable)
        planner = cls(problem, aims, seed, max(map(len, lists.values()), default=0))
        for held, visits in lists.items():
            planner.write(
                held.number, [Entry(problem.numbers[v.case.name], v.start, v.surgeon) for v in visits]
            )
        planner.keep()
        return planner

    def clone(self, seed: int, *stream: int) -> "Planner":
        """With the same plan, and dice of its own. Two threads can then search side by side."""
        other = copy.copy(self)
        other.state = copy.deepcopy(self.state)
        other._begin(seed, *stream)
        return other

    def _begin(self, seed: int, *stream: int) -> None:
        self.dice, self.random = new_dice(seed, *stream), np.random.default_rng([seed, *stream])
        self.on: Wholes = self.state.cases["on"]  # by case: its list, and its day
        self.day: Wholes = self.state.cases["day"]
        self.totals, self._row = self.state.score.totals, self.state.lists["row"]
        self._length, self._case = self.state.rows["length"], self.state.operations["case"]

    # Reading the plan

    def lists_between(self, first: int, last: int) -> range:
        return range(self._starts[max(0, first)], self._starts[min(last + 1, self._days)])

    def allowed_between(self, case: int, first: int, last: int) -> ListSet:
        lists = self.lists_between(first, last)
        return self.problem.allowed[case] & (1 << lists.stop) - (1 << lists.start)

    def cases_on(self, lists: Iterable[int]) -> list[int]:
        return [case for number in lists for case in self._case[self._operations(number)].tolist()]

    def entries(self, number: int) -> list[Entry]:
        operations, holds = self._operations(number), self.state.holds[self._row[number]].tolist()
        surgeons = [self._names[each] for each in self.state.operations["surgeon"][operations]]
        return list(map(Entry, self._case[operations].tolist(), holds, surgeons))

    def by_list(self, measure: int) -> Wholes:
        """What each list adds to a measure by itself. Waiting adds to its day's."""
        return np.asarray(self.state.row_measures[self._row, measure])

    def by_day(self, measure: int) -> Wholes:
        return self.state.day_measures[: self._days, measure]

    def free_minutes(self) -> Wholes:
        return np.asarray(self.state.lists["closes"] - self.state.rows["finish"][self._row])

    def spare_minutes(self, case: int, lists: range) -> int:
        return placing.spare_minutes(self.state, case, lists.start, lists.stop)

    def wishes_of(self, case: int, depth: int) -> list[tuple[int, ...]]:
        """The level, days and step of each that is not priced, down to this level."""
        return [wish for wish in self._wishes[case] if wish[0] <= depth]

    def periods(self, case: int, depth: int) -> list[Period]:
        """The best first, by its wishes down to this level. Waiting is one, as the day after the last."""
        return self._periods(tuple(wish[1:] for wish in self.wishes_of(case, depth)))

    def better_periods(self, case: int, depth: int, level: int | None = None) -> list[Period]:
        """Those of `periods` in which it is better off than now, or is so down to an earlier `level`."""
        periods, day = self.periods(case, depth), int(self.day[case])
        counted = None if level is None else len(self.wishes_of(case, level))
        now = next(each.unmet for each in periods if each.first <= day <= each.last)[:counted]
        return [each for each in periods if each.unmet[:counted] < now]

    def stakes(self, case: int) -> Stakes:
        return self._stakes(case, int(self.day[case]))

    def freedom(self, cases: Sequence[int] | Wholes, lists: Sequence[int] | Wholes, firm: int) -> Mask:
        """For each case and list, whether it could go there and be as well off, down to level `firm`."""
        free = np.zeros((len(cases), len(lists)), np.bool_)
        placing.freedom(self.state, np.array(cases, np.int64), np.array(lists, np.int64), firm, _FREE, free)
        return free

    def starts(self) -> Wholes:
        edits.time_every_day(self.state, _FREE)
        return self.state.cases["start"]

    def timetable(self) -> Timetable:
        problem, starts, visits = self.problem, self.starts().tolist(), []
        for number in np.flatnonzero(self._length[self._row]).tolist():
            for index, _, surgeon in self.entries(number):
                case, start = problem.cases[index], starts[index]
                stand_in = None if surgeon == case.surgeon else surgeon
                visits.append(
                    Visit(case, problem.lists[number], start, start + int(case.minutes), None, stand_in)
                )
        return with_recovery(visits, problem.theatre.settings.recovery_beds)

    # Changing it

    def write(self, number: int, entries: Sequence[Entry]) -> None:
        """Make these the cases of a list. None may be on another."""
        operations = [self._operation(entry, number) for entry in entries]
        self._write(number, np.array(operations, np.int32), np.array([e.hold for e in entries], np.int32))

    def take(self, cases: Iterable[int]) -> None:
        """Off their lists, if they are on any."""
        cases = set(cases)
        for number in {int(self.on[case]) for case in cases} - {NONE}:
            operations = self._operations(number)
            stay = [case not in cases for case in self._case[operations].tolist()]
            self._write(number, operations[stay], self.state.holds[self._row[number], : len(stay)][stay])

    def place(self, case: int, lists: range, depth: int, at_random: bool = False) -> bool:
        """Put a waiting case on the best of these lists, if any is better than waiting down to `depth`."""
        how = placing.Placing(lists.start, lists.stop, depth, False, at_random)
        return placing.place(self.state, case, how, _FREE, self.dice)

    def force(self, case: int, lists: range, prices: Floats) -> bool:
        """Put it on the cheapest of these lists that it may use, even if that breaks a rule."""
        how = placing.Placing(lists.start, lists.stop, 0, True, False)
        return placing.place(self.state, case, how, prices, self.dice)

    def scope(
        self, lists: Sequence[int] | Wholes, waiting: Sequence[int] = (), whole_lists: int = 6
    ) -> Scope:
        cases = np.array([*self.cases_on(lists), *waiting], np.int64)
        by_length = cases[np.argsort(self.minutes[cases], kind="stable")]
        by_surgeon = cases[np.argsort(self.surgeon[cases], kind="stable")]
        return Scope(np.array(lists, np.int64), by_length, by_surgeon, whole_lists)

    def anneal(self, scope: Scope, cooling: Cooling, prices: Floats, least: Floats, limits: Wholes) -> bool:
        """Whether it kept a better plan. It stays wherever it has got to, so that it can go on."""
        is_empty = not (len(scope.cases) and len(scope.lists))
        return not is_empty and anneal(self.state, scope, cooling, prices, least, limits, self.dice)

    def start_counting(self, measure: int) -> None:
        """Some measures slow every move, and only break ties. They are left out until the end."""
        with self._emptied():
            self.state.score.counted[measure] = True

    def stop_the_clock(self) -> None:
        """From here on nobody waits, which makes a step far quicker. Such a plan is only a start."""
        with self._emptied():
            self.state = self.state._replace(terms=self.state.terms._replace(has_clock=False))

    def hold_back(self, problem: Problem) -> None:
        """Go on with this problem, which differs only in that it holds time back."""
        with self._emptied():
            self.problem = problem
            self.state.lists["closes"][:] = self.state.rows["latest"][self._row] = closing_times(problem)

    @contextmanager
    def _emptied(self) -> Iterator[None]:
        """The terms of the score may change only while every case waits."""
        plan = self.snapshot()
        self.take(np.flatnonzero(self.on != NONE).tolist())
        yield
        self.restore(plan)
        self.keep()

    # Going back

    def keep(self) -> None:
        edits.keep(self.state)

    def undo(self) -> None:
        """Return to the plan that was last kept."""
        edits.commit(self.state, self.state.remembered, int(self.state.notes["remembered"][0]), _FREE)
        edits.keep(self.state)

    def verdict(self, depth: int) -> int:
        """-1 if the plan is better than the kept one, 0 if as good and 1 if worse, down to `depth`."""
        return edits.against_kept(self.state, depth)

    def settle(self, accept: bool) -> bool:
        self.keep() if accept else self.undo()
        return accept

    def snapshot(self) -> Snapshot:
        beyond = np.arange(self.state.order.shape[1]) >= self._length[self._row, None]
        order, holds = self.state.order[self._row], self.state.holds[self._row]
        order[beyond], holds[beyond] = NONE, 0
        return Snapshot(order, holds, self.state.score.levels.copy())

    def restore(self, plan: Snapshot, lists: Wholes | None = None) -> None:
        """All of it, or these lists. It is not yet kept."""
        now = self.snapshot()
        differing = np.flatnonzero(((now.order != plan.order) | (now.holds != plan.holds)).any(axis=1))
        numbers = (differing if lists is None else np.intersect1d(differing, lists)).tolist()
        self.take(self.cases_on(numbers))
        for number in numbers:
            filled = plan.order[number] != NONE
            self._write(number, plan.order[number, filled], plan.holds[number, filled])

    def _operations(self, number: int) -> NDArray[np.int32]:
        row = self._row[number]
        return self.state.order[row, : self._length[row]]

    def _operation(self, entry: Entry, number: int) -> int:
        record, case = self.state.cases[entry.case], self.problem.cases[entry.case]
        first, end = int(record["first_operation"]), int(record["end_operation"])
        if end == first + 1:
            return first
        names = [self._names[each] for each in self.state.operations["surgeon"][first:end]]
        liked = (entry.surgeon, case.booked_with, self.problem.lists[number].owner, case.operator)
        return first + next(names.index(name) for name in liked if name in names)

    def _write(self, number: int, operations: NDArray[np.int32], holds: NDArray[np.int32]) -> None:
        edits.draft(self.state, number, operations, holds)
        edits.commit(self.state, self.state.drafts, 1, _FREE)

    def _stakes_of(self, case: int, day: int) -> Stakes:
        wishes = self.state.wishes[slice(*self.state.cases[["first_wish", "end_wish"]].item(case))]
        wishes = wishes[wishes["level"] <= self.aims.pressing]
        now, *others = unmet_by(wishes, np.array([[day], [self._days], [day + 1]]))
        last = self.aims.last + 1 + int(self.turn[case])
        return Stakes(*(min(wishes["level"][unmet > now].tolist(), default=last) for unmet in others))

    def _periods_of(self, shape: tuple[tuple[int, ...], ...]) -> list[Period]:
        wishes = np.array([(0, 0, NONE, *each, 1) for each in shape], self.state.wishes.dtype)
        unmet = unmet_by(wishes, np.arange(self._days + 1)[:, None])
        edges = [0, *(np.flatnonzero((unmet[1:-1] != unmet[:-2]).any(axis=1)) + 1).tolist(), self._days]
        spans = [*pairwise(edges), (self._days, self._days + 1)]
        found = (Period(tuple(unmet[first].tolist()), first, end - 1) for first, end in spans)
        return sorted(each for each in found if each.first == self._days or self.lists_between(*each[1:]))


def compared(one: Wholes, other: Wholes, depth: int) -> int:
    """As `verdict`, for the levels of two snapshots."""
    differing = np.flatnonzero(one[: depth + 1] != other[: depth + 1])
    return int(np.sign(one[differing[0]] - other[differing[0]])) if len(differing) else 0
