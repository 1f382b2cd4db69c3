"""Where waiting cases are chosen by cost, as in the paper: a race of annealing chains on the timetable.

The pooled model offers several choices of rooms to open, and each gets a short run. The leaders are then
shaken in the ways that small moves cannot manage, and the best of all get the rest of the time.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from xlmss.solving.budget import Budget
from xlmss.solving.dice import new_dice
from xlmss.solving.parallel import cores, in_parallel
from xlmss.theatre.aims import Weights
from xlmss.theatre.changes import Kind
from xlmss.theatre.eligibility import Mask
from xlmss.theatre.problem import Problem
from xlmss.theatre.records import NOWHERE
from xlmss.theatre.timetable import Timetable
from xlmss.theatre.timing.layout import lay_out
from xlmss.week.search.bound import Bounds
from xlmss.week.search.chain import Chain, Cooling
from xlmss.week.search.pooled import FEW_CASES, Outline, outline
from xlmss.week.search.start import enough_rooms, first_lists

_STEER = 8.0
_SMALL, _LARGE = 30, 400  # cases
# One for each outline, since nobody knows how much time scarce beds will cost.
_CROWDING = (0.6, 0.6, 0.3, 0.6, 1.0, 0.6)

Stages = Sequence[tuple[Cooling, float]]  # each with its share of a run
Entrant = Callable[[], tuple[Chain, Stages]]

_LOOSELY: Stages = ((Cooling(40, 15, _STEER), 0.15), (Cooling(15, 1), 0.85))
# Warmth favours a plan with less work in it, so a close fit is only found if its cases are held to the end.
_FIRMLY: Stages = (
    (Cooling(40, 15, _STEER), 0.1),
    (Cooling(15, 1.5, _STEER), 0.75),
    (Cooling(2.5, 0.7), 0.15),
)
# Where beds are scarce, waits cost single minutes, and a plan only settles well below a temperature of 1.
_FINALLY: Stages = ((Cooling(12, 0.3), 1.0),)


def search_by_cost(problem: Problem, allowed: Mask, bounds: Bounds, budget: Budget, seed: int) -> Timetable:
    race = _Race(problem, allowed, bounds, budget, seed)
    shaking = 0.3 if len(problem.cases) <= _SMALL else 0.15  # a full week gains more from a long last cooling
    rounds = (
        ("Choosing the rooms to open", race.openings, 0.25),
        ("Moving cases between days and rooms", race.shakes, shaking),
        ("Improving the timetable", race.finals, 0.97),
    )
    for label, entrants, share in rounds:
        budget.monitor.report(label)
        race.run(entrants(), share, label)
        timetable = race.polished()
        if race.spent or (race.has_settled_ties and bounds.proves(timetable)):
            break
    return race.tidied(allowed)


class _Race:
    def __init__(self, problem: Problem, allowed: Mask, bounds: Bounds, budget: Budget, seed: int) -> None:
        self._problem, self._bounds, self._budget, self._seed = problem, bounds, budget, seed
        self._board = lay_out(problem, allowed, by_list=False)
        self._weights = Weights(problem)
        self._random = np.random.default_rng(seed)
        self._streams = 0
        self._chains = [Chain(self._board, new_dice(seed))]
        self._chains[0].set_orders({})  # compiles, before any time is shared out
        if budget.seconds and budget.monitor.compile_seconds > budget.seconds:
            self._budget = budget.share(0.5)  # the user has waited for longer than they asked already
        placeable = np.flatnonzero(allowed.any(axis=1)).tolist()
        self._due = [case for case in placeable if problem.is_due(problem.cases[case])]
        self._optional = sorted(set(placeable) - set(self._due))
        # The fixed amount of work. A step takes longer the more rooms a day has.
        rooms = max(6, len(self._board.runs))
        self._steps = min(3_000 * (len(problem.cases) + 2) ** 2, 13e6 * (6 / rooms) ** 0.7)
        self._width = 2 if budget.seconds is None else max(2, cores())
        self._work_left, self._steps_done = 1.0, 0

    @property
    def spent(self) -> bool:
        return self._budget.spent

    @property
    def has_settled_ties(self) -> bool:
        """On a small list another choice of cases is often as cheap, and only a shake finds it."""
        return self._work_left < 0.7 or not self._optional or len(self._problem.cases) > _SMALL

    def openings(self) -> list[Entrant]:
        outlines: list[Outline] = []
        budget = self._budget.share(0.15)
        for crowding in _CROWDING[: 1 if len(self._problem.cases) > _LARGE else None]:
            if outlines and budget.spent:
                break
            found = outline(self._problem, *self._bounds.hoped_for, budget.share(0.6), crowding, outlines)
            if found is None:
                break
            outlines.append(found)
        if not outlines:
            wanted = self._due + self._optional * (self._problem.policy.waiting_cost > 0)
            outlines.append(Outline(enough_rooms(self._board, wanted), frozenset(self._due)))
        return [
            partial(
                self._open, self._fork(self._chains[0]), outlines[number % len(outlines)], number % 2 == 0
            )
            for number in range(max(len(outlines), self._width))
        ]

    def shakes(self) -> list[Entrant]:
        """Heat, where more than cost is at stake, and one case that is not yet due more or fewer."""
        flips = 0 < len(self._optional) <= FEW_CASES
        steer = _STEER * (len(self._problem.cases) > _SMALL)
        entrants: list[Entrant] = []
        for leader in self._chains[: self._width]:
            for heat in self._heats():
                entrants.append(partial(self._reheat, self._fork(leader), Cooling(heat, 15, steer)))
            if flips:
                entrants += [
                    partial(self._flip, self._fork(leader), more, self._random.random()) for more in (0, 1)
                ]
        return entrants

    def finals(self) -> list[Entrant]:
        """Those far behind give their place to a copy of the leader."""
        leader = self._chains[0]
        close = [chain if chain.best < leader.best + 15 else leader for chain in self._chains[: self._width]]
        return [partial(self._resume, self._fork(chain)) for chain in close]

    def run(self, entrants: Sequence[Entrant], share: float, label: str) -> None:
        """`share` is of the work, or the time, that is left."""
        if not entrants:
            return
        whole, work = self._budget.share(share), share * self._work_left
        self._work_left -= work
        turns = math.ceil(len(entrants) / cores())
        steps = self._steps * work / len(entrants)

        def count(done: int) -> None:
            self._steps_done += done  # a count that two threads lose only moves the progress bar
            whole.monitor.report(label, self._budget.progress(min(0.99, self._steps_done / self._steps)))

        def run_one(entrant: Entrant) -> Chain:
            seconds = None if whole.seconds is None else min(whole.seconds / turns, whole.remaining or 0)
            budget = Budget(seconds, whole.monitor)
            chain, stages = entrant()
            left = 1.0
            for cooling, part in stages:
                chain.cool(cooling, max(1, int(steps * part)), budget.share(min(1.0, part / left)), count)
                left -= part
            chain.finish(self._problem, budget)
            return chain

        self._chains = sorted(
            [*in_parallel(run_one, entrants, whole.monitor), *self._chains], key=lambda c: c.best
        )

    def polished(self) -> Timetable:
        leader = self._chains[0]
        leader.polish(0 if self._budget.monitor.stopped else min(30_000, int(self._steps / 20)), self._budget)
        return leader.timetable(self._problem)

    def tidied(self, allowed: Mask) -> Timetable:
        """Of equally cheap timetables, one with whole days. Counting those would slow the race."""
        leader = self._chains[0].board
        chain = Chain(lay_out(self._problem, allowed), new_dice(self._seed))
        chain.set_orders(leader.orders(), leader.holds())
        chain.polish(0 if self._budget.monitor.stopped else min(60_000, int(self._steps / 10)), self._budget)
        return chain.timetable(self._problem)

    def _heats(self) -> list[float]:
        """Temperatures at which the two most important things that could be better are open to change."""
        problem, weights = self._problem, self._weights
        days_matter = len(problem.cases) <= _SMALL or any(map(problem.is_overdue, problem.cases))
        missing = not self._chains[0].has_planned(self._due)
        heats = (
            0.2 * weights.missed * missing,
            0.2 * weights.points[Kind.DAY] * weights.point * (not missing),
            0.12 * weights.points[Kind.ROOM] * weights.point,
            0.4 * weights.step * (missing or days_matter),
        )
        return [heat for heat in heats if heat][:2]

    def _fork(self, chain: Chain) -> Chain:
        self._streams += 1
        return chain.fork(new_dice(self._seed, self._streams))

    def _open(self, chain: Chain, shape: Outline, strict: bool) -> tuple[Chain, Stages]:
        """Taking or dropping a case is too large a step once the rooms are full, so that is steered too."""
        few = len(self._optional) <= FEW_CASES
        chain.steer_to(shape.rooms, self._lures(shape.cases) if few and strict else {})
        chain.set_orders(first_lists(self._board, self._bounds.hoped_for[0], shape.rooms, shape.cases))
        return chain, _FIRMLY if few and strict else _LOOSELY

    def _flip(self, chain: Chain, more: int, draw: float) -> tuple[Chain, Stages]:
        chain.return_to_best()
        rooms = chain.board.cases["on"].tolist()
        planned = {case for case in self._optional if rooms[case] != NOWHERE}
        choices = [case for case in self._optional if (case in planned) != more]
        flipped = planned ^ set(choices[int(draw * len(choices)) :][:1])
        chain.steer_to(set(rooms) - {NOWHERE}, self._lures(frozenset(flipped)))
        return chain, _LOOSELY

    def _reheat(self, chain: Chain, heat: Cooling) -> tuple[Chain, Stages]:
        chain.return_to_best()
        chain.steer_to(set(chain.board.cases["on"].tolist()) - {NOWHERE}, {})
        return chain, ((heat, 0.7), (Cooling(15, 1), 0.3))

    def _resume(self, chain: Chain) -> tuple[Chain, Stages]:
        chain.return_to_best()
        return chain, _FINALLY

    def _lures(self, planned: frozenset[int]) -> dict[int, float]:
        pull = 3 + self._problem.policy.waiting_cost
        return {
            case: (pull if case in planned else -pull) * self._problem.cases[case].minutes
            for case in self._optional
        }
