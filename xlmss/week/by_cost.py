"""Where waiting cases are chosen by cost, as in the paper: a race of planners that anneal side by side.

The pooled model offers several choices of rooms to open, and each gets a run. The leaders are then heated
again and again. Timing a day is the dear part of a step, so a run first packs its rooms without the clock.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from xlmss.solving.budget import Budget
from xlmss.solving.parallel import cores, in_parallel
from xlmss.theatre import measures
from xlmss.theatre.engine.effort import Goal, Heat, cool
from xlmss.theatre.engine.orders import kept_bookings, ordered
from xlmss.theatre.engine.planner import Entry, Planner
from xlmss.theatre.engine.search import place_pressing
from xlmss.theatre.engine.state import NONE
from xlmss.week.bound import ROUNDING, comparable
from xlmss.week.pooled import Outline, lower_bound, outline

_LARGE = 400  # cases
# One for each outline, since nobody knows how much time scarce beds will cost.
_CROWDING = (0.6, 0.6, 0.3, 0.6, 1.0, 0.6)
_PACKING, _UNTANGLING = Heat(20.0, 0.5, 40), Heat(2.0, 0.2, 8)
_ANOTHER_ROOM = 8.0  # minutes. Without the clock, this price on a surgeon's rooms keeps clashes few
# Where beds are scarce, waits cost single minutes, and a plan only settles well below a temperature of 1.
_REHEATS = (Heat(15.0, 0.5, 60), Heat(10.0, 0.3, 180), Heat(40.0, 0.7, 120))
_ROUNDS = 2
_MOST_ROUNDS = 40  # under a time limit


def search_by_cost(planner: Planner, budget: Budget, seed: int) -> tuple[Planner, float]:
    """The best planner, and a bound on the cost."""
    budget.monitor.report("Placing the booked and the due cases")
    place_pressing(planner, kept_bookings(planner.problem), budget.share(0.2))
    race = _Race(planner, budget, seed)
    race.run([partial(race.open_rooms, shape) for shape in race.outlines()], "Choosing the rooms to open")
    for done in range(_MOST_ROUNDS if budget.seconds else 0 if race.is_large else _ROUNDS):
        if budget.spent or (race.is_proved and done):
            break
        heat = _REHEATS[done % len(_REHEATS)]
        race.run([partial(race.reheat, rank, heat) for rank in range(race.width)], "Improving the timetable")
    return race.leaders[0], race.bound


class _Race:
    def __init__(self, planner: Planner, budget: Budget, seed: int) -> None:
        self._problem, self._budget, self._seed, self._streams = planner.problem, budget, seed, 0
        self.leaders, self.width = [planner], 2 if budget.seconds is None else max(2, cores())
        self.is_large = len(self._problem.cases) > _LARGE
        self._allowed, self._required = comparable(planner)
        budget.monitor.report("Working out the least possible cost")
        self.bound = lower_bound(self._problem, self._allowed, self._required, budget.share(0.1))
        # Those who have no place in any plan wait at their price, which the planner does not count.
        lost = (
            case
            for case in self._problem.cases
            if self._problem.obstacle(case) and not self._problem.is_due(case)
        )
        self._fixed = self._problem.policy.waiting_cost * sum(case.minutes for case in lost)

    @property
    def is_proved(self) -> bool:
        return bool(
            self.leaders[0].totals[measures.COST] / measures.MINUTE + self._fixed <= self.bound + ROUNDING
        )

    def outlines(self) -> list[Outline]:
        found, budget = list[Outline](), self._budget.share(0.15)
        for crowding in _CROWDING[: 1 if self.is_large else None]:
            if found and budget.spent:
                break
            shape = outline(self._problem, self._allowed, self._required, budget.share(0.6), crowding, found)
            if shape is None:
                break
            found.append(shape)
        return found

    def run(self, entrants: Sequence[Callable[[int], Planner]], label: str) -> None:
        first, self._streams = self._streams, self._streams + len(entrants)
        done = in_parallel(
            lambda each: each[1](each[0]), enumerate(entrants, first), self._budget.monitor, label
        )
        depth = self.leaders[0].aims.last + 1
        self.leaders = sorted(
            [*done, *self.leaders], key=lambda each: each.state.score.levels[:depth].tolist()
        )
        del self.leaders[self.width :]

    def open_rooms(self, shape: Outline, stream: int) -> Planner:
        """The outline's cases, the least free first, each in the emptiest of its rooms."""
        planner, problem = self.leaders[0].clone(self._seed, stream), self._problem
        before, cases = planner.totals.copy(), [n for n, case in enumerate(problem.cases) if not case.date]
        planner.take(cases)
        free, lists = planner.free_minutes().astype(float), dict[int, list[Entry]]()
        free[[number for number in range(len(free)) if number not in shape.rooms]] -= 1e6
        chosen = [case for case in cases if case in shape.cases or self._required[case]]
        for case in sorted(chosen, key=lambda each: (self._allowed[each].sum(), -planner.minutes[each])):
            number = int(np.argmax(np.where(self._allowed[case], free, -np.inf)))
            lists.setdefault(number, planner.entries(number)).append(Entry(case))
            free[number] -= planner.minutes[case] + problem.theatre.turnover
        for number, entries in lists.items():
            planner.write(number, ordered(problem, number, entries[: planner.state.order.shape[1]]))
        self._pack(planner, sorted({*shape.rooms, *lists}), before, stream)
        return planner

    def reheat(self, rank: int, heat: Heat, stream: int) -> Planner:
        """Some runs may open and close rooms. A planner that is far behind gives way to the leader."""
        costs = [int(each.totals[measures.COST]) for each in self.leaders]
        is_close = rank < len(costs) and costs[rank] < costs[0] + 15 * measures.MINUTE
        planner = self.leaders[rank if is_close else 0].clone(self._seed, stream)
        used = np.flatnonzero(planner.by_list(measures.LISTS)).tolist()
        if self.is_large and used:
            self._pack(planner, used, planner.totals.copy(), stream)
            return planner
        steered = bool(used) and len(self._problem.cases) > 30 and stream % 4 != 3
        lists = used if steered else list(range(len(self._problem.lists)))
        self._cool(
            planner,
            lists,
            heat if steered else heat._replace(hot=10 * heat.hot),
            planner.totals.copy(),
            steered,
        )
        return planner

    def _pack(self, planner: Planner, lists: Sequence[int], before: np.ndarray, stream: int) -> None:
        rough = planner.clone(self._seed, stream, 1)
        rough.stop_the_clock()
        rough.start_counting(measures.BROKEN_DAYS)
        scale = _PACKING.scale * max(1, len(self._problem.cases) / _LARGE)
        self._cool(rough, lists, _PACKING._replace(scale=scale), before, steered=True)
        planner.restore(rough.snapshot())
        self._cool(planner, lists, _UNTANGLING, before, steered=True)

    def _cool(
        self, planner: Planner, lists: Sequence[int], heat: Heat, before: np.ndarray, steered: bool
    ) -> None:
        """Rooms cost nothing if it is `steered`, since warmth would close some that a good plan needs."""
        aims, rooms = planner.aims, [self._problem.lists[number].minutes for number in lists]
        prices = {measures.COST: 1 / measures.MINUTE, measures.LISTS: -float(np.mean(rooms or [0])) * steered}
        prices[measures.BROKEN_DAYS] = 0 if planner.state.terms.has_clock else _ANOTHER_ROOM
        waiting = np.flatnonzero((planner.on == NONE) & self._allowed.any(axis=1)).tolist()
        level = aims.level_of[measures.COST]
        cool(
            planner,
            planner.scope(lists, waiting),
            heat,
            Goal(level, aims.weeks, level, prices),
            self._budget,
            before,
        )
